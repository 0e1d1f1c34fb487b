//! Guards.

use net::{Color, Comparison, Condition, Guard, SortId, SortKind};

use super::terms::Operand;
use super::{Result, Writer, put, subsets};

impl Writer<'_> {
    pub fn guard(&mut self, guard: &Guard) -> Result<()> {
        let net = self.net;
        match guard {
            Guard::Constant(value) => {
                self.constant(SortId::BOOL, (*value).into());
                Ok(())
            }
            Guard::Not(part) => self.operator("not", [Operand::Guard(&part.guard)]),
            Guard::And(parts) => self.connective("and", parts),
            Guard::Or(parts) => self.connective("or", parts),
            Guard::Colors(comparison, left, right) => self.compare_colors(*comparison, left, right),
            Guard::Numbers(comparison, left, right) => {
                let tag = comparison_tag(*comparison, ["lt", "leq", "gt", "geq"]);
                self.operator(tag, [Operand::Number(left), Operand::Number(right)])
            }
            Guard::Member(color, subset) => {
                let Some((partition, part)) = self.names.subsets[subset.index()] else {
                    return self.guard(&subsets::membership(
                        net,
                        color,
                        &net[*subset],
                        self.position,
                    )?);
                };
                self.out += "<equality><subterm>";
                self.part_of(&self.names.partitions[partition].id.clone(), color)?;
                let id = &self.names.partitions[partition].parts[part].id;
                put!(
                    self,
                    "</subterm><subterm><useroperator declaration=\"{id}\"/></subterm></equality>"
                );
                Ok(())
            }
            Guard::SameTokens { sort, left, right }
            | Guard::Contains { sort, whole: left, part: right } => {
                let tag =
                    if matches!(guard, Guard::Contains { .. }) { "contains" } else { "equality" };
                self.inferred_operator(
                    tag,
                    [left, right].map(|tokens| Operand::Multiset(tokens, *sort)),
                )
            }
            _ => Err(self.no_such_term()),
        }
    }

    /// The standard's `and` and `or` are binary; halving keeps their nesting shallow.
    fn connective(&mut self, tag: &str, parts: &[Condition]) -> Result<()> {
        match parts {
            [] => self.guard(&Guard::Constant(tag == "and")),
            [only] => self.guard(&only.guard),
            _ => {
                let (left, right) = parts.split_at(parts.len().div_ceil(2));
                put!(self, "<{tag}><subterm>");
                self.connective(tag, left)?;
                self.out += "</subterm>\n            <subterm>";
                self.connective(tag, right)?;
                put!(self, "</subterm></{tag}>");
                Ok(())
            }
        }
    }

    fn compare_colors(
        &mut self,
        comparison: Comparison,
        left: &Color,
        right: &Color,
    ) -> Result<()> {
        let operands = [Operand::Color(left), Operand::Color(right)];
        let kind = self.net.sort_of(left).map(|sort| &self.net[sort].kind);
        if !matches!(kind, Some(SortKind::Partition { .. })) {
            let ordered = ["lessthan", "lessthanorequal", "greaterthan", "greaterthanorequal"];
            return self.operator(comparison_tag(comparison, ordered), operands);
        }
        // Partitions have only the strict orders.
        let negated = matches!(comparison, Comparison::LessOrEqual | Comparison::GreaterOrEqual);
        self.out += if negated { "<not><subterm>" } else { "" };
        self.operator(comparison_tag(comparison, ["ltp", "gtp", "gtp", "ltp"]), operands)?;
        self.out += if negated { "</subterm></not>" } else { "" };
        Ok(())
    }
}

/// `ordered` has the tags for `<`, `<=`, `>` and `>=`.
fn comparison_tag(comparison: Comparison, ordered: [&'static str; 4]) -> &'static str {
    match comparison {
        Comparison::Equal => "equality",
        Comparison::NotEqual => "inequality",
        Comparison::Less => ordered[0],
        Comparison::LessOrEqual => ordered[1],
        Comparison::Greater => ordered[2],
        Comparison::GreaterOrEqual => ordered[3],
    }
}
