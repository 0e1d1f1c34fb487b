//! Which colors a property tells apart.
//!
//! `count(busy, (1, Job.all)) <= 1` cannot tell the jobs of worker 1 from each other, nor any two
//! colors of other workers. So it splits `busy` in two, however large that is.

use std::borrow::Cow;

use net::{
    Binder, Formula, Guard, Multiset, Net, Number, PlaceId, Property, Question, Statement, Term,
    VariableId,
};

use super::{Compiler, Layout, Variables};
use crate::coding::Coding;
use crate::diagram::{Fields, Node, Op, Store};
use crate::error::Cause;

/// What one term sees of one place.
#[derive(Clone, Copy)]
enum Sight<'a> {
    /// How many tokens have a color of this term, which reads no marking.
    Total(Term<'a>),
    /// How many tokens there are of each color of this term, and of all others together.
    Each(&'a Multiset),
    Everything,
}

struct Observation<'a> {
    place: PlaceId,
    sight: Sight<'a>,
    /// The binders around it, the outermost first.
    binders: Vec<&'a Binder>,
}

/// The places whose sum a term is, if it is just that.
pub(crate) fn summed_places(tokens: &Multiset) -> Option<Vec<PlaceId>> {
    match tokens {
        Multiset::Marking(place) => Some(vec![*place]),
        Multiset::Sum(terms) if !terms.is_empty() => {
            Some(terms.iter().map(summed_places).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}

/// For a count of tokens in some places, those and the term that selects their colors.
pub(crate) fn counted_places(number: &Number) -> Option<(Vec<PlaceId>, Option<Term<'_>>)> {
    let (of, selection) = match number {
        Number::Cardinality { of, .. } => (of, None),
        Number::Occurrences { of, color, .. } => (of, Some(Term::Color(color))),
        Number::Among { of, among, .. } => (of, Some(Term::Multiset(among))),
        _ => return None,
    };
    summed_places(of)
        .filter(|_| !selection.is_some_and(Term::reads_marking))
        .map(|it| (it, selection))
}

#[derive(Default)]
struct Collector<'a> {
    found: Vec<Observation<'a>>,
    binders: Vec<&'a Binder>,
}

impl<'a> Collector<'a> {
    fn formula(&mut self, formula: &'a Formula) {
        match formula {
            Formula::Atom(Statement::Guard(condition)) => self.term(condition.into()),
            Formula::Atom(Statement::Quantified(_, binder, body)) => {
                self.binders.push(binder);
                self.formula(body);
                self.binders.pop();
            }
            _ => formula.parts(&mut |part| self.formula(part)),
        }
    }

    fn see(&mut self, place: PlaceId, sight: Sight<'a>) {
        self.found.push(Observation { place, sight, binders: self.binders.clone() });
    }

    fn term(&mut self, term: Term<'a>) {
        match term {
            Term::Multiset(&Multiset::Marking(place)) => return self.see(place, Sight::Everything),
            Term::Number(number) => {
                if let Some((places, selection)) = counted_places(number) {
                    let seen = places.into_iter().filter_map(|place| Some((place, selection?)));
                    return seen.for_each(|(place, term)| self.see(place, Sight::Total(term)));
                }
            }
            Term::Guard(
                Guard::SameTokens { left, right, .. }
                | Guard::Contains { whole: left, part: right, .. },
            ) => {
                if let (&Multiset::Marking(place), other) | (other, &Multiset::Marking(place)) =
                    (left, right)
                    && !Term::Multiset(other).reads_marking()
                {
                    return self.see(place, Sight::Each(other));
                }
            }
            _ => {}
        }
        self.binders.extend(term.binder());
        term.parts(&mut |part| self.term(part));
        if term.binder().is_some() {
            self.binders.pop();
        }
    }
}

/// The term of [`counted_places`], as a multiset.
pub(crate) fn selected_tokens(term: Term<'_>) -> Result<Cow<'_, Multiset>, Cause> {
    match term {
        Term::Multiset(tokens) => Ok(Cow::Borrowed(tokens)),
        Term::Color(color) => Ok(Cow::Owned(Multiset::One(color.clone()))),
        _ => Err(Cause::Unsupported("counts something that is no color")),
    }
}

/// The colors of a place that a term selects, for each value of the term's free variables.
pub(crate) struct Selection {
    pub(crate) variables: Variables,
    /// Of the color.
    pub(crate) fields: Fields,
    pub(crate) colors: Node,
    /// The values that leave the term undefined.
    pub(crate) undefined: Node,
}

impl Selection {
    /// It selects nothing for values that one of the `binders` around it filters out.
    pub(crate) fn new(
        store: &Store,
        net: &Net,
        layout: &Layout,
        (place, term): (PlaceId, Term<'_>),
        binders: &[&Binder],
    ) -> Result<Selection, Cause> {
        let tokens = &*selected_tokens(term)?;
        let filters = binders.iter().filter_map(|binder| binder.filter.as_ref());
        let filters: Vec<_> = filters.filter(|&it| !Term::from(it).reads_marking()).collect();
        let guards = filters.iter().map(|&filter| Term::from(filter));
        // A filter's own term may bind the variables of a binder inside it.
        let mut free = Vec::<VariableId>::new();
        guards.clone().chain([term]).for_each(|it| it.visit_variables(&mut |id| free.push(id)));
        free.sort_unstable();
        free.dedup();
        let sort = net[place].sort;
        let variables =
            Variables::new(net, layout, &free, guards, [(place, sort, tokens)].into_iter())?;
        let fields = variables.port(place, &layout.color(net, sort));
        let compiler = Compiler::new(store, net, layout, &variables);
        let values = compiler.domain_of(free.into_iter());
        let values = filters.iter().fold(values, |values, filter| compiler.passing(filter, values));
        let (colors, undefined) =
            compiler.checking(values, || compiler.checked_support(tokens, &fields));
        let colors = store.and(colors, store.without(values, undefined));
        Ok(Selection { variables, fields, colors, undefined })
    }
}

/// For each place that a property looks into, pairs of colors (lanes 0 and 1) that it tells apart.
pub(crate) fn told_apart(
    store: &Store,
    coding: &Coding,
    layout: &Layout,
    property: &Property,
) -> Vec<(PlaceId, Node)> {
    let (net, mut collector) = (&*coding.shape, Collector::default());
    if let Question::Holds(formula) = &property.question {
        collector.formula(formula);
    }
    let apart = |Observation { place, sight, binders }: &Observation<'_>| {
        let own = layout.color(net, net[*place].sort);
        let different = store.not(store.identity(&own));
        let term = match *sight {
            _ if coding.is_listed() => return (*place, different),
            Sight::Total(term) => term,
            Sight::Each(tokens) => Term::Multiset(tokens),
            Sight::Everything => return (*place, different),
        };
        let pairs = store.optional(crate::budget::ROUND_STEPS, || {
            let Selection { variables, fields, colors, .. } =
                Selection::new(store, net, layout, (*place, term), binders).ok()?;
            let other = store.change_lane(colors, &fields, 0, 1);
            let op = if matches!(sight, Sight::Total(_)) { Op::Differ } else { Op::Or };
            let pairs = store.somewhere(op, colors, other, &variables.fields);
            Some(store.and(store.rename_relation(pairs, &fields, &own), different))
        });
        (*place, pairs.flatten().unwrap_or(different))
    };
    collector.found.iter().map(apart).collect()
}
