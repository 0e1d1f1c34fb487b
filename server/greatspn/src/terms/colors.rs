//! Terms that denote one color.
//!
//! A step always wraps in the net. In a class that is not circular, the condition that it stays
//! inside goes with it: for `x++`, that `x` is not the last color.

use net::{Code, Color, Comparison, Condition, Guard, Item, SortId, SortKind, Span};
use xml::{Reported, quoted};

use crate::expression::{Expr, Kind};
use crate::reader::{Named, Reader, Result};

#[derive(Clone)]
pub struct Colored {
    pub class: SortId,
    pub color: Color,
}

impl<'t> Reader<'t> {
    /// A binding under which it leaves its class does not exist.
    pub fn color(&mut self, expression: &Expr, expected: Option<SortId>) -> Result<Colored> {
        let (color, mut inside) = self.stepped(expression, expected)?;
        if self.closed_term.is_some() && !inside.is_empty() {
            let message = "this step leaves its class, which is not circular";
            return Err(self.report.error(Code::OutOfRange, expression.span, message));
        }
        self.needs.defined.append(&mut inside);
        Ok(color)
    }

    /// The color, and the conditions under which all its steps stay inside its class.
    pub fn stepped(
        &mut self,
        expression: &Expr,
        expected: Option<SortId>,
    ) -> Result<(Colored, Vec<Condition>)> {
        let (mut base, mut steps) = (expression, Vec::new());
        while let Kind::Step(inner, by) = &base.kind {
            steps.push(*by);
            base = inner;
        }
        let Colored { class, color } = self.unstepped(base, expected)?;
        self.expect_class(base.span, expected, class)?;
        let (mut by, mut lowest, mut highest) = (0, 0, 0);
        for step in steps.into_iter().rev() {
            by += step;
            (lowest, highest) = (by.min(lowest), by.max(highest));
        }
        let facts = &self.classes.classes[&class];
        let (last, mut inside) = (facts.size as i64 - 1, Vec::new());
        let bound = |comparison: Comparison, ordinal: i64| match color {
            Color::Constant { ordinal: own, .. } => {
                Guard::Constant(comparison.holds(own as i64, ordinal))
            }
            _ if !(0..=last).contains(&ordinal) => Guard::Constant(false),
            _ => {
                let end = Color::Constant { sort: class, ordinal: ordinal as u64 };
                Guard::Colors(comparison, color.clone(), end)
            }
        };
        if !facts.is_circular {
            inside.extend((highest > 0).then(|| bound(Comparison::Less, last + 1 - highest)));
            inside.extend((lowest < 0).then(|| bound(Comparison::Greater, -lowest - 1)));
        }
        inside.retain(|guard| *guard != Guard::Constant(true));
        let inside = inside.into_iter().map(|guard| Condition { guard, span: expression.span });
        let color = match color {
            Color::Constant { sort, ordinal } => {
                Color::Constant { sort, ordinal: (ordinal as i64 + by).rem_euclid(last + 1) as u64 }
            }
            color if by == 0 => color,
            color => Color::Shift { color: Box::new(color), by },
        };
        Ok((Colored { class, color }, inside.collect()))
    }

    fn unstepped(&mut self, expression: &Expr, expected: Option<SortId>) -> Result<Colored> {
        let span = expression.span;
        let name = match &expression.kind {
            Kind::Name(name) => name,
            Kind::Component { class, index } => {
                return self.component(class.as_deref(), *index, span);
            }
            _ => return Err(self.mismatch(span, "a color", "another kind of term")),
        };
        // As in GreatSPN, a color hides whatever else has its name.
        if let Some((class, ordinal)) = self.classes.color(name, expected) {
            if matches!(self.net[class].kind, SortKind::Enum(_)) {
                self.refer(span, Item::Constant(class, ordinal as u32));
            }
            return Ok(Colored { class, color: Color::Constant { sort: class, ordinal } });
        }
        if name == "All" || self.classes.subclasses.contains_key(name) {
            return Err(self.mismatch(span, "one color", &format!("the set {}", quoted(name))));
        }
        match (self.look_up(name, span, "color or variable")?, self.closed_term) {
            (Named::Variable(variable), None) => {
                self.refer(span, Item::Variable(variable));
                self.needs.variables.push(variable);
                Ok(Colored { class: self.net[variable].sort, color: Color::Variable(variable) })
            }
            (Named::Variable(_), Some(context)) => {
                let message = format!("{context} cannot use the variable {}", quoted(name));
                Err(self.report.error(Code::TypeMismatch, span, message))
            }
            (named, _) => Err(self.wrong_name(span, "a color", name, named)),
        }
    }

    fn component(&mut self, class: Option<&str>, index: usize, span: Span) -> Result<Colored> {
        let of_class = |it: &&Colored| class.is_none_or(|name| self.net[it.class].name == name);
        if let Some(found) = self.filtered.iter().filter(of_class).nth(index) {
            return Ok(found.clone());
        }
        let message = if self.filtered.is_empty() {
            "`@` stands for the color that a filter tests, and this is in no filter"
        } else {
            "the tuple of this filter has no such component; they count from 0"
        };
        Err(self.report.error(Code::TypeMismatch, span, message))
    }

    /// Whether the form of an operand shows that it is a color, and no number.
    pub fn is_color(&self, expression: &Expr) -> bool {
        match &expression.kind {
            Kind::Step(..) | Kind::Component { .. } => true,
            Kind::Name(name) => {
                let is_constant =
                    matches!(self.names.get(name.as_str()), Some((Named::Constant(_), _)));
                !is_constant || self.classes.color(name, None).is_some()
            }
            _ => false,
        }
    }

    pub fn expect_class(
        &mut self,
        span: Span,
        expected: Option<SortId>,
        found: SortId,
    ) -> Result<()> {
        match expected {
            Some(expected) if expected != found => Err(self.other_class(span, expected, found)),
            _ => Ok(()),
        }
    }

    fn other_class(&mut self, span: Span, expected: SortId, found: SortId) -> Reported {
        let [expected, found] = [expected, found].map(|class| quoted(&self.net[class].name));
        self.mismatch(span, &format!("a color of {expected}"), &format!("one of {found}"))
    }
}
