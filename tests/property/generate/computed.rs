//! Random terms that compute: integers, conditionals, binders, records and lists.

use net::{
    Arithmetic, Binder, Choice, Color, Guard, Multiset, Number, Quantifier, Role, Site, SortId,
    SortKind, Variable,
};

use super::Generator;
use super::terms::COMPARISONS;

/// The most values that a binder may have.
const BOUND_VALUES: usize = 17;

impl Generator {
    pub(super) fn computes(&mut self) -> bool {
        self.is_modern && self.chance(0.12 + self.oddity / 2.0)
    }

    fn choice<T>(&mut self, depth: u8, mut branch: impl FnMut(&mut Self) -> T) -> Box<Choice<T>> {
        Box::new(Choice {
            condition: self.condition(depth),
            then: branch(self),
            otherwise: branch(self),
        })
    }

    fn sort_where(&mut self, test: impl Fn(&net::Net, SortId) -> bool) -> Option<SortId> {
        let fitting: Vec<SortId> =
            self.sorts.iter().copied().filter(|&it| test(&self.net, it)).collect();
        self.random.choice(fitting)
    }

    /// `sort` is no subset.
    pub(super) fn computed_color(&mut self, sort: SortId, inner: u8) -> Option<Color> {
        let boxed = |this: &mut Self, sort| Box::new(this.color(sort, inner));
        Some(match (self.random.u8(..8), self.net[sort].kind.clone()) {
            (0 | 1, _) => Color::If(self.choice(inner, |this| this.color(sort, inner))),
            (2 | 3, _) => {
                let whole = self.sort_where(|net, whole| {
                    !matches!(net[whole].kind, SortKind::Product(_) | SortKind::Subset(_))
                        && net.factors(whole).is_some_and(|factors| factors.contains(&sort))
                })?;
                match self.net.factors(whole)?.iter().position(|&factor| factor == sort)? {
                    _ if self.net.capacity(whole) > 0 => {
                        Color::Head { sort: whole, list: boxed(self, whole) }
                    }
                    index => Color::Field { sort: whole, of: boxed(self, whole), index },
                }
            }
            (4, SortKind::List { .. }) => Color::Tail { sort, list: boxed(self, sort) },
            (_, SortKind::List { .. }) => {
                Color::Concat { sort, front: boxed(self, sort), back: boxed(self, sort) }
            }
            (4, SortKind::Range { .. } | SortKind::Int { .. }) => {
                Color::Integer { sort, value: Box::new(self.varying(inner + 1)) }
            }
            (_, SortKind::Range { .. } | SortKind::Int { .. } | SortKind::Enum(_)) => {
                let own = Number::Value { sort, color: Box::new(self.variable(sort, 0.8)?) };
                Color::Integer { sort, value: Box::new(self.operation(own, inner)) }
            }
            _ => return None,
        })
    }

    fn operation(&mut self, left: Number, inner: u8) -> Number {
        use Arithmetic::*;
        let operators =
            [Add, Add, Subtract, Subtract, Multiply, Divide, Remainder, Modulo, Minimum, Maximum];
        let right = match self.chance(0.5) {
            true => Number::Literal(self.pick(&[1, 1, 2, 3, 5, -1, -2])),
            false => self.varying(inner),
        };
        Number::Arithmetic(self.pick(&operators), Box::new(left), Box::new(right))
    }

    /// A number that mostly depends on a variable, or in a property on the marking.
    pub(super) fn varying(&mut self, depth: u8) -> Number {
        let inner = depth.saturating_sub(1);
        match if depth == 0 { 0 } else { self.random.u8(..12) } {
            3..=5 => {
                let left = self.varying(inner);
                return self.operation(left, inner);
            }
            2 | 6 => return Number::Absolute(Box::new(self.varying(depth))),
            7 => return Number::If(self.choice(inner, |this| this.varying(inner))),
            8 => {
                let sort = self.any_sort();
                let [of, among] = [0, 1].map(|_| Box::new(self.tokens(sort, inner + 1)));
                return Number::Among { sort: self.net.base(sort), of, among };
            }
            _ if self.is_property && self.chance(0.7) => return self.token_count(inner),
            _ => {}
        }
        let is_counted = |net: &net::Net, sort: SortId| {
            matches!(
                net[sort].kind,
                SortKind::Range { .. }
                    | SortKind::Int { .. }
                    | SortKind::Enum(_)
                    | SortKind::List { .. }
            )
        };
        let Some(sort) = self.sort_where(is_counted) else { return Number::Literal(2) };
        let color = Box::new(self.variable(sort, 0.8).unwrap_or_else(|| self.constant(sort)));
        match self.net.capacity(sort) {
            0 => Number::Value { sort, color },
            _ => Number::Length { sort, list: color },
        }
    }

    /// Makes a body in which the variable of a new binder is known.
    pub(super) fn binding<T>(
        &mut self,
        inner: u8,
        body: impl FnOnce(&mut Self) -> T,
    ) -> Option<(Binder, T)> {
        let room = BOUND_VALUES
            / self.bound.iter().map(|&it| self.size(self.net[it].sort)).product::<usize>();
        let sort = self.sort_where(|net, sort| {
            (2..=room).contains(&crate::interpret::color_count(net, sort))
        })?;
        let name = format!("b{}", self.net.variables.len());
        let variable = self.net.add_variable(Variable {
            name,
            sort,
            site: Site::default(),
            role: Role::Bound,
        });
        self.bound.push(variable);
        let is_property = std::mem::take(&mut self.is_property);
        let filter = self.chance(0.6).then(|| self.condition(inner));
        self.is_property = is_property;
        let body = body(self);
        self.bound.pop();
        Some((Binder { variables: vec![variable], filter }, body))
    }

    pub(super) fn computed_tokens(&mut self, sort: SortId, inner: u8) -> Option<Multiset> {
        Some(match self.random.u8(..7) {
            0 => Multiset::If(self.choice(inner, |this| this.tokens(sort, inner))),
            1 | 2 => {
                let mut choice = self.choice(inner, |this| this.tokens(sort, inner));
                choice.otherwise = Multiset::EMPTY;
                Multiset::If(choice)
            }
            3 => {
                let few = Number::Arithmetic(
                    Arithmetic::Remainder,
                    self.varying(inner).into(),
                    Number::Literal(3).into(),
                );
                let count = if self.chance(0.7) { Number::Natural(Box::new(few)) } else { few };
                Multiset::Scale(count, Box::new(self.tokens(sort, inner)))
            }
            _ => {
                let (binder, body) = self.binding(inner, |this| this.tokens(sort, inner))?;
                Multiset::For(Box::new(binder), Box::new(body))
            }
        })
    }

    pub(super) fn computed_guard(&mut self, inner: u8) -> Option<Guard> {
        Some(match self.random.u8(..7) {
            0 => Guard::If(self.choice(inner, |this| this.condition(inner))),
            1 | 2 => {
                let (binder, body) = self.binding(inner, |this| this.condition(inner))?;
                Guard::Quantified(
                    self.pick(&[Quantifier::All, Quantifier::Any]),
                    binder.into(),
                    body.into(),
                )
            }
            _ => Guard::Numbers(
                self.pick(&COMPARISONS),
                self.varying(inner + 1),
                self.varying(inner),
            ),
        })
    }
}
