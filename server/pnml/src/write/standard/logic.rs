//! Builds guards without constant or repeated parts, which is sound as PNML's are never undefined.

use net::{Color, Condition, Guard, Multiset, Number, Quantifier, SortId, Span};

pub const TRUE: Guard = Guard::Constant(true);
pub const FALSE: Guard = Guard::Constant(false);

/// How many parts before it one is compared with.
const REPEAT_DISTANCE: usize = 16;

pub fn not(guard: Guard) -> Guard {
    Condition::from(guard).negated().guard
}

pub fn all(parts: impl IntoIterator<Item = Guard>) -> Guard {
    join(true, parts)
}

pub fn any(parts: impl IntoIterator<Item = Guard>) -> Guard {
    join(false, parts)
}

pub fn implies(premise: Guard, conclusion: Guard) -> Guard {
    any([not(premise), conclusion])
}

/// A conjunction if `neutral` is true, else a disjunction.
pub fn join(neutral: bool, parts: impl IntoIterator<Item = Guard>) -> Guard {
    let mut kept: Vec<Condition> = Vec::new();
    for part in parts {
        let more = match (part, neutral) {
            (Guard::And(more), true) | (Guard::Or(more), false) => more,
            (part, _) => vec![Condition::from(part)],
        };
        for part in more {
            let opposite = not(part.guard.clone());
            let recent = || kept.iter().rev().take(REPEAT_DISTANCE).map(|it| &it.guard);
            if opposite == Guard::Constant(neutral) || recent().any(|it| *it == opposite) {
                return Guard::Constant(!neutral);
            }
            if part.guard != Guard::Constant(neutral) && !recent().any(|it| *it == part.guard) {
                kept.push(part);
            }
        }
    }
    let how = if neutral { Quantifier::All } else { Quantifier::Any };
    Condition::joined(how, kept, Span::default()).guard
}

/// 1 where the guard holds, else 0: how often `true` is in the multiset of its value.
pub fn indicator(guard: Guard) -> Number {
    let of = Box::new(Multiset::One(Color::Truth(Box::new(Condition::from(guard)))));
    let color = Box::new(Color::Constant { sort: SortId::BOOL, ordinal: 1 });
    Number::Occurrences { sort: SortId::BOOL, of, color }
}
