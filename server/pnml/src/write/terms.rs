//! Colors, multisets and integers.

use net::{Arithmetic, Code, Color, Guard, Multiset, Number, Problem, SortId, SortKind};

use super::{Result, Writer, put, subsets};

/// The longest shift that is written as nested `<successor>`s, which every tool reads.
const NESTED_SHIFT: u64 = 32;

/// A sum of more terms has one on each line.
const ONE_LINE_TERMS: usize = 2;

/// An operand of any kind.
#[derive(Clone, Copy)]
pub enum Operand<'a> {
    Color(&'a Color),
    Multiset(&'a Multiset, SortId),
    Number(&'a Number),
    Guard(&'a Guard),
}

impl Writer<'_> {
    pub fn operator<'a>(
        &mut self,
        tag: &str,
        operands: impl IntoIterator<Item = Operand<'a>>,
    ) -> Result<()> {
        if self.out.len() > net::limits::FILE_BYTES {
            let megabytes = net::limits::FILE_BYTES >> 20;
            let message = format!("the PNML form of this net is larger than {megabytes} MiB");
            return Err(Box::new(Problem::new(Code::LimitExceeded, self.position, message)));
        }
        put!(self, "<{tag}>");
        let operands = operands.into_iter();
        let broken = tag != "tuple" && operands.size_hint().0 > ONE_LINE_TERMS;
        for operand in operands {
            self.out += if broken { "\n            <subterm>" } else { "<subterm>" };
            match operand {
                Operand::Color(color) => self.color(color)?,
                Operand::Multiset(Multiset::One(color), _) if tag == "tuple" => {
                    self.color(color)?
                }
                Operand::Multiset(tokens, sort) => self.multiset(tokens, sort)?,
                Operand::Number(number) => self.number(number)?,
                Operand::Guard(guard) => self.guard(guard)?,
            }
            self.out += "</subterm>";
        }
        put!(self, "</{}>", tag.split(' ').next().unwrap_or(tag));
        Ok(())
    }

    /// For an operator whose operands have no sort from their position. A partition element
    /// would be ambiguous there: a color of the partition, or the colors that it holds.
    pub fn inferred_operator<const N: usize>(
        &mut self,
        tag: &str,
        operands: [Operand<'_>; N],
    ) -> Result<()> {
        let outer = std::mem::replace(&mut self.inferred, true);
        let result = self.operator(tag, operands);
        self.inferred = outer;
        result
    }

    pub fn multiset(&mut self, tokens: &Multiset, sort: SortId) -> Result<()> {
        let net = self.net;
        let operand = |tokens| Operand::Multiset(tokens, sort);
        match tokens {
            Multiset::One(color) => self.operator(
                "numberof",
                [Operand::Number(&Number::Literal(1)), Operand::Color(color)],
            ),
            Multiset::All(_) => self.of_sort("all", sort),
            Multiset::Subset(subset) => match self.names.subsets[subset.index()] {
                Some((partition, part)) if !self.inferred => {
                    let id = &self.names.partitions[partition].parts[part].id;
                    put!(self, "<useroperator declaration=\"{id}\"/>");
                    Ok(())
                }
                _ => self.multiset(&subsets::tokens(net, &net[*subset], self.position)?, sort),
            },
            Multiset::Scale(factor, tokens) => {
                let zero = Number::Literal(0);
                let factor =
                    if matches!(constant_value(factor), Some(..0)) { &zero } else { factor };
                let (tag, tokens) = match &**tokens {
                    Multiset::One(color) => ("numberof", Operand::Color(color)),
                    Multiset::All(_) => ("numberof", operand(tokens)),
                    _ => ("scalarproduct", operand(tokens)),
                };
                self.operator(tag, [Operand::Number(factor), tokens])
            }
            Multiset::Sum(terms) | Multiset::Difference(terms) if terms.len() < 2 => {
                match terms.first() {
                    Some(only) => self.multiset(only, sort),
                    None => self.of_sort("empty", sort),
                }
            }
            Multiset::Sum(terms) => self.operator("add", terms.iter().map(operand)),
            // The standard's `subtract` is binary, and `a - b - c` is `a - (b + c)`.
            Multiset::Difference(terms) => {
                let subtracted = Multiset::Sum(terms[1..].to_vec());
                self.operator(
                    "subtract",
                    [operand(&terms[0]), Operand::Multiset(&subtracted, sort)],
                )
            }
            Multiset::Product(terms) => {
                let factors = match &net[sort].kind {
                    SortKind::Product(factors) => &factors[..],
                    _ => &[],
                };
                let operands = terms.iter().zip(factors);
                self.operator("tuple", operands.map(|(term, &sort)| Operand::Multiset(term, sort)))
            }
            _ => Err(self.no_such_term()),
        }
    }

    fn of_sort(&mut self, tag: &str, sort: SortId) -> Result<()> {
        put!(self, "<{tag}>");
        self.sort(sort);
        put!(self, "</{tag}>");
        Ok(())
    }

    pub fn color(&mut self, color: &Color) -> Result<()> {
        match color {
            &Color::Constant { sort, ordinal } => self.constant(sort, ordinal),
            Color::Variable(variable) => {
                put!(
                    self,
                    "<variable refvariable=\"{}\"/>",
                    self.names.variables[variable.index()]
                );
            }
            Color::Shift { color, by } => self.shift(color, *by)?,
            Color::Tuple(colors) => self.operator("tuple", colors.iter().map(Operand::Color))?,
            Color::Truth(condition) => self.guard(&condition.guard)?,
            Color::Part { partition, color } => {
                self.part_of(&self.names.sorts[partition.index()].clone(), color)?;
            }
            _ => return Err(self.no_such_term()),
        }
        Ok(())
    }

    pub fn part_of(&mut self, partition: &str, color: &Color) -> Result<()> {
        self.operator(
            &format!("partitionelementof refpartition=\"{partition}\""),
            [Operand::Color(color)],
        )
    }

    pub fn constant(&mut self, sort: SortId, ordinal: u64) {
        let listed =
            usize::try_from(ordinal).ok().and_then(|at| self.names.constants[sort.index()].get(at));
        match (listed, &self.net[sort].kind) {
            (Some(id), _) => put!(self, "<useroperator declaration=\"{id}\"/>"),
            (_, &SortKind::Range { first, last }) => {
                let value = first.wrapping_add_unsigned(ordinal);
                put!(self, "<finiteintrangeconstant value=\"{value}\">");
                self.range(first, last);
                self.out += "</finiteintrangeconstant>";
            }
            (_, SortKind::Bool) => put!(self, "<booleanconstant value=\"{}\"/>", ordinal == 1),
            _ => self.out += "<dotconstant/>",
        }
    }

    fn shift(&mut self, color: &Color, by: i64) -> Result<()> {
        let sort = self.net.sort_of(color).unwrap_or(SortId::DOT);
        let size = self.net.scalar_size(sort).unwrap_or(1);
        let (mut forwards, mut amount) = (by > 0, by.unsigned_abs() % size);
        if amount > size - amount {
            (forwards, amount) = (!forwards, size - amount);
        }
        if sort == SortId::BOOL && amount == 1 {
            return self.operator("not", [Operand::Color(color)]);
        }
        self.names.shifted.insert(sort);
        let (tag, starts) = if amount <= NESTED_SHIFT {
            let tag = if forwards { "successor" } else { "predecessor" };
            (tag, vec![tag.to_owned(); amount as usize])
        } else {
            let ids = self.shifts.entry((sort, forwards)).or_default();
            for bit in ids.len() as u32..=amount.ilog2() {
                let (sort, sign) = (&self.net[sort].name, if forwards { "plus" } else { "minus" });
                ids.push(self.pool.fresh(&format!("{sort}_{sign}_{}", 1u64 << bit)));
            }
            let used = ids.iter().enumerate().filter(|(bit, _)| amount >> bit & 1 == 1);
            (
                "useroperator",
                used.map(|(_, id)| format!("useroperator declaration=\"{id}\"")).collect(),
            )
        };
        starts.iter().for_each(|start| put!(self, "<{start}><subterm>"));
        self.color(color)?;
        starts.iter().for_each(|_| put!(self, "</subterm></{tag}>"));
        Ok(())
    }

    fn number(&mut self, number: &Number) -> Result<()> {
        match number {
            Number::Literal(value) => {
                let sort = match value {
                    1.. => "positive",
                    0 => "natural",
                    _ => "integer",
                };
                put!(self, "<numberconstant value=\"{value}\"><{sort}/></numberconstant>");
                Ok(())
            }
            Number::Cardinality { sort, of } => {
                self.inferred_operator("cardinality", [Operand::Multiset(of, *sort)])
            }
            Number::Occurrences { sort, of, color } => self.inferred_operator(
                "cardinalityof",
                [Operand::Multiset(of, *sort), Operand::Color(color)],
            ),
            Number::Arithmetic(operation, left, right) => {
                let tag = match operation {
                    Arithmetic::Add => "addition",
                    Arithmetic::Subtract => "subtraction",
                    Arithmetic::Multiply => "mult",
                    Arithmetic::Divide => "div",
                    Arithmetic::Remainder => "mod",
                    _ => return Err(self.no_such_term()),
                };
                self.operator(tag, [Operand::Number(left), Operand::Number(right)])
            }
            _ => Err(self.no_such_term()),
        }
    }
}

/// The value of arithmetic on literals alone.
fn constant_value(number: &Number) -> Option<i64> {
    match number {
        Number::Literal(value) => Some(*value),
        Number::Arithmetic(operation, left, right) => {
            operation.apply(constant_value(left)?, constant_value(right)?)
        }
        _ => None,
    }
}
