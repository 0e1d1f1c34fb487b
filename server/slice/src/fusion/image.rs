//! What a helper does with many tokens, as one term for each of its other arcs.
//!
//! For `in p: (x, y); out q: y`, the tokens `(A.all, b)` on `p` come to `b` on `q`, once for each
//! color of `A`.

use net::{
    Binder, Choice, Color, Multiset, Net, Number, PlaceId, SortId, Term, TermMut, VariableId,
};

use super::Helper;
use crate::terms::{
    definedness, factor_sorts, factors, is_plain, single, substitute, sum, summands, variable_of,
};

/// The product of the terms on both sides is at most so long.
const MOST_SUMMANDS: usize = 1_000;

/// The helper's other arcs, summed over `tokens`. It must have one binding for each color.
pub(super) fn arcs(
    net: &Net,
    helper: &Helper,
    place: PlaceId,
    tokens: &Multiset,
) -> Option<Vec<net::Arc>> {
    let (transition, sort) = (&net[helper.id], net[place].sort);
    let token = Multiset::One(helper.color.clone());
    let variables: Vec<_> = match variable_of(&token) {
        Some(whole) => vec![whole],
        None => factors(net, &token, sort)?.iter().map(variable_of).collect::<Option<_>>()?,
    };
    let sorts = if variables.len() == 1 { vec![sort] } else { factor_sorts(net, sort) };
    let mut sorted = variables.clone();
    sorted.sort_unstable();
    let takes_each_once = net.is_full(sort)
        && sorted == transition.variables()
        && variables.iter().map(|&id| net[id].sort).eq(sorts)
        && transition.guard.is_none()
        && transition.arcs.iter().all(|arc| definedness(net, arc).is_none());
    if !takes_each_once {
        return None;
    }
    let others = transition.arcs.iter().filter(|arc| arc.place != place).map(|arc| {
        let mapping = Mapping {
            net,
            color: &helper.color,
            variables: &variables,
            from: sort,
            to: net[arc.place].sort,
            result: &arc.tokens,
        };
        Some(net::Arc { tokens: mapping.image(tokens)?, ..arc.clone() })
    });
    others.collect()
}

struct Mapping<'a> {
    net: &'a Net,
    color: &'a Color,
    /// One for each factor of `from`, or one for all of it.
    variables: &'a [VariableId],
    from: SortId,
    to: SortId,
    /// What one token of `color` comes to.
    result: &'a Multiset,
}

impl Mapping<'_> {
    fn image(&self, tokens: &Multiset) -> Option<Multiset> {
        if self.from == self.to && single(self.result).as_ref() == Some(self.color) {
            return Some(tokens.clone());
        }
        let (terms, results) = (summands(tokens), summands(self.result));
        if terms.len().saturating_mul(results.len()) > MOST_SUMMANDS {
            return None;
        }
        let mut image = Vec::new();
        for (count, term) in terms {
            let Some(values) = self.values(term) else {
                image.push((count, self.image_of_other(term)?));
                continue;
            };
            for &(times, result) in &results {
                let (copies, result) = self.with_values(result, &values)?;
                image.push((count.checked_mul(times)?.checked_mul(copies)?, result));
            }
        }
        Some(sum(image))
    }

    /// For each variable, one plain color or all of a sort.
    fn values(&self, term: &Multiset) -> Option<Vec<Multiset>> {
        let values = match (self.variables, term) {
            ([_], Multiset::All(_)) => vec![term.clone()],
            ([_], _) => vec![Multiset::One(single(term)?)],
            _ => factors(self.net, term, self.from)?,
        };
        let is_simple = |(value, &variable): (&Multiset, &VariableId)| match value {
            Multiset::One(color) => {
                is_plain(color) && self.net.sort_of(color) == Some(self.net[variable].sort)
            }
            _ => true,
        };
        values.iter().zip(self.variables).all(is_simple).then_some(values)
    }

    /// One summand of the result, and how often it comes.
    fn with_values(&self, result: &Multiset, values: &[Multiset]) -> Option<(i64, Multiset)> {
        let (mut copies, mut colors, mut spread) = (1i64, Vec::new(), Vec::new());
        for (&variable, value) in self.variables.iter().zip(values) {
            let mut uses = 0;
            result.visit_variables(&mut |other| uses += usize::from(other == variable));
            match (value, uses) {
                (Multiset::One(color), _) => colors.push((variable, color.clone())),
                (_, 0) => copies = copies.checked_mul(self.net.evident_count(value)?)?,
                (_, 1) => {
                    let own = factors(self.net, result, self.to)?;
                    let is_whole = *value == Multiset::All(self.net[variable].sort);
                    let position = own.iter().position(|factor| match factor {
                        // A shift only turns a whole sort round.
                        Multiset::One(Color::Shift { color, .. }) => {
                            is_whole && **color == Color::Variable(variable)
                        }
                        _ => variable_of(factor) == Some(variable),
                    })?;
                    spread.push((position, value));
                }
                _ => return None,
            }
        }
        let mut result = result.clone();
        TermMut::Multiset(&mut result).rewrite(&mut substitute(&colors));
        if !spread.is_empty() {
            let mut own = factors(self.net, &result, self.to)?;
            spread.into_iter().for_each(|(position, value)| own[position] = value.clone());
            result = Multiset::product(own);
        }
        Some((copies, result))
    }

    fn image_of_other(&self, term: &Multiset) -> Option<Multiset> {
        let has_binder = Term::Multiset(self.result).any(&|part| part.binder().is_some());
        let mut is_closed = true;
        self.result.visit_variables(&mut |_| is_closed = false);
        Some(match term {
            Multiset::Scale(factor, part) => {
                Multiset::Scale(factor.clone(), Box::new(self.image(part)?))
            }
            Multiset::If(choice) => Multiset::If(Box::new(Choice {
                condition: choice.condition.clone(),
                then: self.image(&choice.then)?,
                otherwise: self.image(&choice.otherwise)?,
            })),
            Multiset::For(binder, body) if !has_binder => {
                Multiset::For(Box::new(Binder::clone(binder)), Box::new(self.image(body)?))
            }
            _ if is_closed => {
                let count = Number::Cardinality { sort: self.from, of: Box::new(term.clone()) };
                Multiset::Scale(count, Box::new(self.result.clone()))
            }
            _ => return None,
        })
    }
}
