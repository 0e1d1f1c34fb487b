//! The Boolean and temporal operators.

use net::Quantifier::{All, Any};
use net::{Code, Comparison, Formula, Quantifier, Temporal};
use xml::{Node, Vocabulary};

use super::numbers::compared;
use super::{Read, Reader};

impl Reader<'_> {
    pub(super) fn formula(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Formula> {
        self.nested(element, Self::operator)
    }

    fn operator(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Formula> {
        let temporal = |temporal| Formula::Temporal(Box::new(temporal));
        Ok(match element.name() {
            "true" => self.operands(element).map(|[]| Formula::Constant(true))?,
            "false" => self.operands(element).map(|[]| Formula::Constant(false))?,
            "deadlock" => self.operands(element).map(|[]| Formula::Deadlock)?,
            "is-fireable" => Formula::Enabled(self.transitions(element)?),
            "negation" | "not" => self.only_part(element)?.negated(),
            "conjunction" | "and" => Formula::joined(All, self.chain(element, Self::formula)?),
            "disjunction" | "or" => Formula::joined(Any, self.chain(element, Self::formula)?),
            "implication" => {
                let (premise, conclusion) = self.two_parts(element)?;
                Formula::joined(Any, [premise.negated(), conclusion])
            }
            "equivalence" => self.equivalence(element)?,
            "exclusive-disjunction" => self.equivalence(element)?.negated(),
            "all-paths" => self.on_runs(All, element)?,
            "exists-path" => self.on_runs(Any, element)?,
            "invariant" => self.only_part(element)?.always(),
            "possibility" => self.only_part(element)?.reachable(),
            "impossibility" => self.only_part(element)?.negated().always(),
            "next" => temporal(Temporal::Next(self.only_part(element)?)),
            "finally" => temporal(Temporal::Finally(self.only_part(element)?)),
            "globally" => temporal(Temporal::Globally(self.only_part(element)?)),
            "until" => temporal(self.until(element)?),
            "integer-eq" => self.comparison(Comparison::Equal, element)?,
            "integer-ne" => self.comparison(Comparison::NotEqual, element)?,
            "integer-lt" => self.comparison(Comparison::Less, element)?,
            "integer-le" => self.comparison(Comparison::LessOrEqual, element)?,
            "integer-gt" => self.comparison(Comparison::Greater, element)?,
            "integer-ge" => self.comparison(Comparison::GreaterOrEqual, element)?,
            "quasi-liveness" => self.of_every_transition(element, Formula::reachable)?,
            "liveness" => self.of_every_transition(element, |it| it.reachable().always())?,
            "k-safe" => self.safety(element)?,
            "stable-marking" => self.stable_marking(element)?,
            _ => return Err(self.unsupported(element, "a formula")),
        })
    }

    fn only_part(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Formula> {
        let [part] = self.operands(element)?;
        self.formula(part)
    }

    fn two_parts(&mut self, element: Node<'_, impl Vocabulary>) -> Read<(Formula, Formula)> {
        let [left, right] = self.operands(element)?.map(|part| self.formula(part));
        Ok((left?, right?))
    }

    fn equivalence(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Formula> {
        let before = self.nodes;
        let (left, right) = self.two_parts(element)?;
        self.copy(self.nodes - before, element)?;
        let neither = Formula::joined(All, [left.clone().negated(), right.clone().negated()]);
        Ok(Formula::joined(Any, [Formula::joined(All, [left, right]), neither]))
    }

    fn on_runs(
        &mut self,
        quantifier: Quantifier,
        element: Node<'_, impl Vocabulary>,
    ) -> Read<Formula> {
        if let Some(name) = element.attribute("name") {
            let message = "a path with a name is HyperLTL, which cpnls does not read";
            return Err(self.report.error(Code::Unsupported, name.span, message));
        }
        Ok(Formula::Runs(quantifier, Box::new(self.only_part(element)?)))
    }

    fn until(&mut self, element: Node<'_, impl Vocabulary>) -> Read<Temporal<Formula>> {
        let [_, _] = self.operands(element)?;
        let [Some(before), Some(reach)] = ["before", "reach"].map(|it| element.child_named(it))
        else {
            return Err(self.malformed(element, "`<until>` takes a `<before>` and a `<reach>`"));
        };
        let [before, reach] = [before, reach].map(|side| self.only_part(side));
        Ok(Temporal::Until { before: before?, reach: reach? })
    }

    fn comparison(
        &mut self,
        comparison: Comparison,
        element: Node<'_, impl Vocabulary>,
    ) -> Read<Formula> {
        let [left, right] = self.operands(element)?.map(|side| self.number(side));
        Ok(compared(comparison, left?, right?, element.name_span()))
    }
}
