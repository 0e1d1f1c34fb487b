//! The elements of a tuple, which are sets: `<x + y>` has one token where `x` is `y`, and
//! `<x - y>` none.

use net::{
    Choice, Code, Color, Comparison, Condition, Guard, Item, Multiset, SortId, Span, SubsetId,
};

use super::colors::Colored;
use crate::expression::{Expr, Kind};
use crate::reader::{Named, Reader, Result};

#[derive(Clone)]
pub enum Set {
    One(Color),
    All,
    Subclass(SubsetId),
    /// The one of these subclasses that holds the color.
    SubclassOf(Color, Vec<SubsetId>),
    Union(Box<Set>, Box<Set>),
    Difference(Box<Set>, Box<Set>),
}

impl<'t> Reader<'t> {
    /// The set, and its class.
    pub fn set(&mut self, expression: &Expr, expected: Option<SortId>) -> Result<(Set, SortId)> {
        use net::Arithmetic::{Add, Subtract};
        let span = expression.span;
        let (set, class) = match &expression.kind {
            Kind::Arithmetic(operation @ (Add | Subtract), left, right) => {
                let (left, class) = self.set(left, expected)?;
                let (left, right) = (Box::new(left), Box::new(self.set(right, Some(class))?.0));
                (
                    if *operation == Add {
                        Set::Union(left, right)
                    } else {
                        Set::Difference(left, right)
                    },
                    class,
                )
            }
            Kind::Call(function, operands) if function == "Subclass" => {
                let [operand] = self.operands(expression, operands)?;
                let Colored { class, color } = self.color(operand, expected)?;
                (Set::SubclassOf(color, self.subclasses(class, span)?), class)
            }
            Kind::Name(name) if name == "All" => {
                let message = "nothing here tells the class of `All`; write the name of the class";
                (
                    Set::All,
                    expected.ok_or_else(|| self.report.error(Code::TypeMismatch, span, message))?,
                )
            }
            Kind::Name(name) if self.classes.subclasses.contains_key(name) => {
                let subclass = self.classes.subclasses[name];
                self.refer(span, Item::Subset(subclass));
                (Set::Subclass(subclass), self.net[subclass].of)
            }
            Kind::Name(name) if self.is_class(name) => (Set::All, self.class_named(name, span)?),
            _ => {
                let Colored { class, color } = self.color(expression, expected)?;
                (Set::One(color), class)
            }
        };
        self.expect_class(span, expected, class)?;
        Ok((set, class))
    }

    fn is_class(&self, name: &str) -> bool {
        matches!(self.names.get(name), Some((Named::Domain(_), _)))
            && self.classes.color(name, None).is_none()
    }

    /// All the parts of a class, for a use at `span`.
    fn subclasses(&mut self, class: SortId, span: Span) -> Result<Vec<SubsetId>> {
        let mut parts = self.classes.classes[&class].parts.clone();
        for (index, (colors, subset)) in parts.iter_mut().enumerate() {
            self.spend(net::Term::Color(&Color::DOT), span)?;
            let name = format!("{} part {}", self.net[class].name, index + 1);
            subset
                .get_or_insert_with(|| self.add_subclass(class, *colors, name, Default::default()));
        }
        let subsets = parts.iter().filter_map(|&(_, subset)| subset).collect();
        self.classes.classes.entry(class).and_modify(|known| known.parts = parts);
        Ok(subsets)
    }
}

impl Set {
    /// One token of each member.
    pub fn tokens(&self, class: SortId, span: Span) -> Multiset {
        let tokens = |set: &Set| set.tokens(class, span);
        match self {
            Set::One(color) => Multiset::One(color.clone()),
            Set::All => Multiset::All(class),
            Set::Subclass(subclass) => Multiset::Subset(*subclass),
            Set::SubclassOf(color, parts) => {
                let part = |&part: &SubsetId| {
                    let condition = Condition { guard: Guard::Member(color.clone(), part), span };
                    let (then, otherwise) = (Multiset::Subset(part), Multiset::EMPTY);
                    Multiset::If(Box::new(Choice { condition, then, otherwise }))
                };
                Multiset::Sum(parts.iter().map(part).collect())
            }
            Set::Difference(left, right) => less(tokens(left), tokens(right)),
            Set::Union(left, right) if left.is_apart_from(right) => {
                Multiset::Sum(vec![tokens(left), tokens(right)])
            }
            Set::Union(left, right) if matches!(**left, Set::One(_) | Set::Subclass(_)) => {
                Multiset::Sum(vec![tokens(left), less(tokens(right), tokens(left))])
            }
            // What is not in neither: this way, no part is written twice.
            Set::Union(left, right) => {
                let neither = vec![Multiset::All(class), tokens(left), tokens(right)];
                less(Multiset::All(class), Multiset::Difference(neither))
            }
        }
    }

    /// Whether their forms show that they share no color.
    fn is_apart_from(&self, other: &Set) -> bool {
        match (self, other) {
            (Set::Union(left, right), _) => left.is_apart_from(other) && right.is_apart_from(other),
            (Set::One(left @ Color::Constant { .. }), Set::One(right @ Color::Constant { .. })) => {
                left != right
            }
            (Set::Subclass(left), Set::Subclass(right)) => left != right,
            _ => false,
        }
    }

    pub fn contains(&self, color: &Color, span: Span) -> Condition {
        let at = |guard| Condition { guard, span };
        let contains = |set: &Set| set.contains(color, span);
        match self {
            Set::One(only) => at(Guard::Colors(Comparison::Equal, color.clone(), only.clone())),
            Set::All => at(Guard::Constant(true)),
            Set::Subclass(subclass) => at(Guard::Member(color.clone(), *subclass)),
            Set::SubclassOf(other, parts) => {
                let both = |&part: &SubsetId| {
                    Condition::all(
                        [color, other].map(|it| at(Guard::Member(it.clone(), part))),
                        span,
                    )
                };
                Condition::any(parts.iter().map(both), span)
            }
            Set::Union(left, right) => Condition::any([contains(left), contains(right)], span),
            Set::Difference(left, right) => {
                Condition::all([contains(left), Condition::negated(contains(right))], span)
            }
        }
    }
}

pub fn less(whole: Multiset, part: Multiset) -> Multiset {
    let mut terms = match whole {
        Multiset::Difference(terms) => terms,
        whole => vec![whole],
    };
    terms.push(part);
    Multiset::Difference(terms)
}
