//! Terms that denote colors and multisets, checked against the sort their position calls for.

use net::{Code, Color, Item, Multiset, Number, SortId, SortKind, VariableId};
use xml::{Attribute, Reported, quoted, quoted_tag};

use super::operators::{Operator, Term};
use super::reader::{Reader, Result};
use crate::tags::{Node, Tag};

impl<'t> Reader<'t> {
    pub fn tokens(&mut self, term: Term<'t>, sort: SortId) -> Result<Multiset> {
        let term = self.resolve(term, Some(sort))?;
        self.resolved_tokens(term, sort)
    }

    pub fn color(&mut self, term: Term<'t>, sort: SortId) -> Result<Color> {
        match self.tokens(term, sort)? {
            Multiset::One(color) => Ok(color),
            _ => Err(self.mismatch(term.node, sort, "a multiset")),
        }
    }

    fn resolved_tokens(&mut self, term: Term<'t>, sort: SortId) -> Result<Multiset> {
        let node = term.node;
        self.nested(node, |reader| match term.tag() {
            Tag::NumberOf => reader.scaled(term, sort),
            Tag::Add => {
                let read = |reader: &mut Self, term| reader.resolved_tokens(term, sort);
                reader.flatten(term, Some(sort), read).map(Multiset::sum)
            }
            Tag::Subtract => reader.difference(term, sort),
            Tag::Tuple => reader.tuple(term, sort),
            Tag::All | Tag::Empty => reader.all_or_none(node, sort),
            _ if reader.shift_step(node).is_some() => reader.shift(term, sort).map(Multiset::One),
            Tag::UserOperator => reader.constant(term, sort),
            // A bare number counts plain tokens, as it does in a P/T net.
            tag if sort == SortId::DOT && (tag == Tag::Number || tag.is_arithmetic()) => {
                Ok(Multiset::scaled(reader.factor(term)?, Multiset::One(Color::DOT)))
            }
            _ => reader.simple_color(term, sort).map(Multiset::One),
        })
    }

    fn simple_color(&mut self, term: Term<'t>, sort: SortId) -> Result<Color> {
        let node = term.node;
        let (color, found) = match term.tag() {
            Tag::Variable => {
                let variable = self.variable(node)?;
                (Color::Variable(variable), self.net[variable].sort)
            }
            Tag::DotConstant => (Color::DOT, SortId::DOT),
            Tag::BoolConstant => {
                let ordinal = self.truth(node)?.into();
                (Color::Constant { sort: SortId::BOOL, ordinal }, SortId::BOOL)
            }
            Tag::RangeConstant | Tag::Number => {
                let value = self.integer_attribute(node, "value")?;
                return self.range_color(node, value, sort);
            }
            Tag::PartOf => {
                let (partition, of) = self.partition_named_by(node)?;
                let [operand] = self.operands(term)?;
                (Color::Part { partition, color: Box::new(self.color(operand, of)?) }, partition)
            }
            tag if tag.is_guard() => {
                self.expect_sort(node, sort, SortId::BOOL)?;
                return Ok(Color::Truth(Box::new(self.condition(term)?)));
            }
            tag if tag.is_arithmetic() => {
                let found = format!("the integer {}", quoted_tag(node.name()));
                return Err(self.mismatch(node, sort, &(found + "; shift with `<successor>`")));
            }
            _ => return Err(self.unexpected(node, "for a term")),
        };
        self.expect_sort(node, sort, found)?;
        Ok(color)
    }

    /// The partition of a `<partitionelementof>`, and the sort that it divides.
    pub fn partition_named_by(&mut self, node: Node<'t>) -> Result<(SortId, SortId)> {
        let (declaration, span) = self.sort_declaration(node, "refpartition")?;
        let partition = self.declared_sort(declaration, span)?;
        self.refer(span, Item::Sort(partition));
        if let SortKind::Partition { of, .. } = self.net[partition].kind {
            return Ok((partition, of));
        }
        let message = format!("{} is not a partition", quoted(&self.net[partition].name));
        Err(self.report.error(Code::TypeMismatch, span, message))
    }

    pub fn variable(&mut self, node: Node<'t>) -> Result<VariableId> {
        let id = self.required(node, "refvariable")?;
        if let Some(context) = self.closed_term {
            let message = format!("{context} cannot use the variable {}", quoted(id.value));
            return Err(self.report.error(Code::TypeMismatch, id.span, message));
        }
        let Some(&(variable, _)) = self.variables.get(id.value) else {
            let known = self.report.candidates(self.variables.keys().copied());
            return Err(self.report.unknown("variable", id.value, id.span, &known));
        };
        variable.inspect(|&variable| self.refer(id.span, Item::Variable(variable)))
    }

    fn range_color(&mut self, node: Node<'t>, value: i64, sort: SortId) -> Result<Color> {
        match self.net[sort].kind {
            SortKind::Range { first, last } if (first..=last).contains(&value) => {
                Ok(Color::Constant { sort, ordinal: value.abs_diff(first) })
            }
            SortKind::Range { first, last } => {
                let name = quoted(&self.net[sort].name);
                let message = format!("{value} is not in {name}, which is {first}..{last}");
                Err(self.error(Code::OutOfRange, node, message))
            }
            _ => Err(self.mismatch(node, sort, &format!("the number {value}"))),
        }
    }

    fn constant(&mut self, term: Term<'t>, sort: SortId) -> Result<Multiset> {
        let node = term.node;
        let id = self.required(node, "declaration")?;
        let operator = self.operators.get(id.value, Some(sort));
        if operator.is_some() {
            self.expect_operands(term, 0)?;
        }
        let color = match operator {
            // TAPAAL refers to the dot, and to integers, as to constants that it never declares.
            _ if sort == SortId::DOT && id.value == "dot" => Color::DOT,
            None if id.value == "dot" => return Err(self.mismatch(node, sort, "the dot")),
            None => {
                let Ok(value) = id.value.parse() else { return Err(self.unknown_constant(id)) };
                self.range_color(node, value, sort)?
            }
            Some(Operator::Constant(found, ordinal)) => {
                self.refer(id.span, Item::Constant(found, ordinal));
                self.expect_sort(node, sort, found)?;
                Color::Constant { sort, ordinal: ordinal.into() }
            }
            Some(Operator::Part(partition, ordinal)) => {
                let parts = self.parts(partition)?;
                self.refer(id.span, Item::Subset(parts.get(ordinal)));
                if self.sorts.same(sort, parts.of) {
                    return Ok(Multiset::Subset(parts.get(ordinal)));
                }
                let is_partition = matches!(self.net[sort].kind, SortKind::Partition { .. });
                let found =
                    if is_partition { self.declared_sort(partition, id.span)? } else { parts.of };
                self.expect_sort(node, sort, found)?;
                Color::Constant { sort, ordinal: ordinal.into() }
            }
            Some(Operator::Named(_) | Operator::Unreadable) => return Err(Reported),
        };
        Ok(Multiset::One(color))
    }

    pub fn unknown_constant(&mut self, id: Attribute<'_>) -> Reported {
        let known = self.report.candidates(self.operators.ids());
        self.report.unknown("constant", id.value, id.span, &known)
    }

    fn all_or_none(&mut self, node: Node<'t>, sort: SortId) -> Result<Multiset> {
        let mut inner = self.only_child(node, "sort")?;
        if inner.tag() == Tag::MultisetSort {
            inner = self.only_child(inner, "sort")?;
        }
        let found = self.sort(inner)?;
        self.expect_sort(node, sort, found)?;
        Ok(if node.tag() == Tag::All { Multiset::All(sort) } else { Multiset::EMPTY })
    }

    fn shift(&mut self, mut term: Term<'t>, sort: SortId) -> Result<Color> {
        let Some(size) = self.net.scalar_size(sort).map(i128::from) else {
            return Err(self.mismatch(term.node, sort, "a shift, which a tuple does not have"));
        };
        let mut total = 0;
        while let Some(step) = self.shift_step(term.node) {
            total += i128::from(step);
            let [operand] = self.operands(term)?;
            term = self.resolve(operand, Some(sort))?;
        }
        Ok(match self.color(term, sort)? {
            Color::Constant { ordinal, .. } => {
                let ordinal = (i128::from(ordinal) + total).rem_euclid(size) as u64;
                Color::Constant { sort, ordinal }
            }
            color => {
                let by = i64::try_from(total).unwrap_or((total % size) as i64);
                Color::Shift { color: Box::new(color), by }
            }
        })
    }

    /// TAPAAL may put several colors after the count, and older files leave the count out.
    fn scaled(&mut self, term: Term<'t>, sort: SortId) -> Result<Multiset> {
        let first = self.first_operand(term)?;
        let mut rest = term.operands().skip(1);
        let Some(second) = rest.next() else {
            if first.tag() == Tag::Number {
                self.expect_operands(term, 2)?;
            }
            return self.tokens(first, sort);
        };
        let factor = self.factor(first)?;
        let mut tokens = self.tokens(second, sort)?;
        if rest.clone().next().is_some() {
            let others = rest.map(|term| self.tokens(term, sort));
            tokens = Multiset::Sum([Ok(tokens)].into_iter().chain(others).collect::<Result<_>>()?);
        }
        Ok(Multiset::scaled(factor, tokens))
    }

    fn factor(&mut self, term: Term<'t>) -> Result<Number> {
        match self.number(term)? {
            Number::Literal(..0) => {
                Err(self.error(Code::OutOfRange, term.node, "a count cannot be negative"))
            }
            factor => Ok(factor),
        }
    }

    fn difference(&mut self, mut term: Term<'t>, sort: SortId) -> Result<Multiset> {
        let mut enclosing = Vec::new();
        while term.tag() == Tag::Subtract {
            enclosing.push(term);
            let first = self.first_operand(term)?;
            term = self.resolve(first, Some(sort))?;
        }
        let mut terms = vec![self.resolved_tokens(term, sort)?];
        for subtracted in enclosing.iter().rev().flat_map(|term| term.operands().skip(1)) {
            terms.push(self.tokens(subtracted, sort)?);
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { Multiset::Difference(terms) })
    }

    fn tuple(&mut self, term: Term<'t>, sort: SortId) -> Result<Multiset> {
        let count = term.operands().count();
        let factors = match &self.net[sort].kind {
            SortKind::Product(factors) if factors.len() == count => factors.clone(),
            SortKind::Dot if count == 0 => return Ok(Multiset::One(Color::DOT)),
            _ => return Err(self.mismatch(term.node, sort, &format!("a tuple of {count}"))),
        };
        let mut parts = Vec::with_capacity(count);
        for (operand, factor) in term.operands().zip(factors) {
            parts.push(self.tokens(operand, factor)?);
        }
        if !parts.iter().all(|part| matches!(part, Multiset::One(_))) {
            return Ok(Multiset::Product(parts));
        }
        let colors = parts.into_iter().filter_map(|part| match part {
            Multiset::One(color) => Some(color),
            _ => None,
        });
        Ok(Multiset::One(Color::Tuple(colors.collect())))
    }
}
