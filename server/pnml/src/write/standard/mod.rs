//! Says a net in the terms of symmetric nets, or names the construct that they lack.
//!
//! PNML's terms always have a value, so where ours may have none, the condition under which they
//! do joins the guard: `out p: n + 1` on `int 0..3` becomes a successor, and `n <= 2`.

mod cases;
mod colors;
mod guards;
mod logic;
mod multisets;
mod numbers;

use std::borrow::Cow;

use net::{
    ArcKind, Code, Color, Comparison, Condition, Evaluator, Guard, Interval, Multiset, Net, Number,
    Problem, Role, SortId, SortKind, Span, Term, Transition, Variable, VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};
use xml::quoted;

use super::Result;
use crate::boxes;
use cases::Case;
pub use colors::constant;

/// How many terms the rewriting may make, and how many steps closed terms may take.
const STEPS: u64 = 1_000_000;

struct Rewriter<'n> {
    source: &'n Net,
    /// It holds the values of the bound variables, whose terms are written out for each.
    evaluator: &'n Evaluator<'n>,
    /// PNML cannot take a variable apart, so these become tuples of new ones.
    split: FxHashMap<VariableId, Color>,
    position: Span,
}

pub fn standard(source: &Net) -> Result<Cow<'_, Net>> {
    let is_plain_sort = |sort: SortId| {
        use SortKind::*;
        !matches!(source[sort].kind, Int { .. } | Record(_) | List { .. } | Subset(_))
    };
    let mut terms = source.places.iter().map(|place| Term::Multiset(&place.marking));
    if source.sort_ids().all(is_plain_sort)
        && source.subsets.iter().all(|subset| subset.rule.is_none())
        && terms.all(|term| is_standard(source, term))
        && source.transitions.iter().all(|transition| {
            terms_of(transition).all(|term| is_standard(source, term))
                && transition.arcs.iter().all(|arc| arc.kind != ArcKind::Unless)
        })
    {
        return Ok(Cow::Borrowed(source));
    }
    let (mut net, evaluator) = (source.clone(), Evaluator::new(source, STEPS));
    rewrite_sorts(source, &mut net)?;
    let split = split_variables(source, &mut net);
    let mut rewriter = Rewriter { source, evaluator: &evaluator, split, position: Span::default() };
    for subset in net.subsets.iter_mut() {
        let Some(rule) = subset.rule.take() else { continue };
        rewriter.position = subset.site.name;
        for color in rewriter.closed(evaluator.tokens(&rule))?.unwrap_or_default().keys() {
            let sides = color.iter().map(|&first| Interval { first, last: first });
            boxes::push_merged(&mut subset.members, sides.collect());
        }
    }
    for place in &mut net.places {
        rewriter.position = place.marking_span;
        place.marking = rewriter.tokens(&place.marking)?.value;
    }
    net.transitions.iter_mut().try_for_each(|transition| rewriter.transition(transition))?;
    Ok(Cow::Owned(net))
}

fn terms_of(transition: &Transition) -> impl Iterator<Item = Term<'_>> {
    let arcs = transition.arcs.iter().map(|arc| Term::Multiset(&arc.tokens));
    transition.guard.iter().map(Term::from).chain(arcs)
}

fn is_standard(net: &Net, term: Term<'_>) -> bool {
    use net::Arithmetic::{Maximum, Minimum, Modulo};
    !term.any(&|term| match term {
        Term::Color(color) => {
            use Color::*;
            !matches!(color, Constant { .. } | Variable(_) | Shift { .. } | Tuple(_))
                && !matches!(color, Truth(_) | Part { .. })
        }
        Term::Multiset(tokens) => matches!(tokens, Multiset::If(_) | Multiset::For(..)),
        Term::Number(Number::Arithmetic(operation, ..)) => {
            matches!(operation, Modulo | Minimum | Maximum)
        }
        Term::Number(number) => {
            use Number::*;
            !matches!(number, Literal(_) | Cardinality { .. } | Occurrences { .. })
        }
        Term::Guard(guard) => {
            matches!(guard, Guard::If(_) | Guard::Quantified(..)) || orders_tuples(net, guard)
        }
    })
}

fn orders_tuples(net: &Net, guard: &Guard) -> bool {
    let Guard::Colors(comparison, left, _) = guard else { return false };
    let is_scalar = net.sort_of(left).is_some_and(|sort| net.scalar_size(sort).is_some());
    !is_scalar && !matches!(comparison, Comparison::Equal | Comparison::NotEqual)
}

fn rewrite_sorts(source: &Net, net: &mut Net) -> Result<()> {
    for sort in source.sort_ids() {
        let lacking = |what| {
            let places = source.places.iter().map(|place| (place.sort, place.site));
            let mut users = places.chain(source.variables.iter().map(|it| (it.sort, it.site)));
            let user = users.find(|&(used, _)| used == sort).map(|(_, site)| site.name);
            let own = Some(source[sort].site.name).filter(|span| !span.is_empty());
            let span = if what == "lists" { own.or(user) } else { user.or(own) };
            let what = format!("{what}, such as {}", quoted(&source[sort].name));
            Err(lacks(&what, span.unwrap_or_default()))
        };
        net[sort].kind = match &source[sort].kind {
            &SortKind::Int { first, last } => SortKind::Range { first, last },
            SortKind::Record(fields) => {
                SortKind::Product(fields.iter().map(|it| it.sort).collect())
            }
            SortKind::List { .. } => return lacking("lists"),
            SortKind::Subset(_) => return lacking("subsets as types"),
            _ => continue,
        };
    }
    Ok(())
}

/// Splits the variables of which a field is read, or which are compared by their order.
fn split_variables(source: &Net, net: &mut Net) -> FxHashMap<VariableId, Color> {
    let mut wanted = Vec::new();
    for term in source.transitions.iter().flat_map(terms_of) {
        term.walk(&mut |term| match term {
            Term::Color(Color::Field { .. }) => term.visit_variables(&mut |it| wanted.push(it)),
            Term::Guard(guard) if orders_tuples(source, guard) => {
                term.visit_variables(&mut |it| wanted.push(it));
            }
            _ => {}
        });
    }
    let mut split = FxHashMap::default();
    for variable in wanted {
        let Variable { name, sort, role, .. } = &source[variable];
        if *role != Role::Bound && source.factors(*sort).is_some() {
            split.entry(variable).or_insert_with(|| parts(source, net, name.clone(), *sort));
            // It is in no binding now, so it is not declared.
            net[variable].role = Role::Bound;
        }
    }
    split
}

fn parts(source: &Net, net: &mut Net, name: String, sort: SortId) -> Color {
    let Some(factors) = source.factors(sort) else {
        let (site, role) = (Default::default(), Role::Declared);
        return Color::Variable(net.add_variable(Variable { name, sort, site, role }));
    };
    let part = |(index, factor): (usize, SortId)| {
        let name = match &source[sort].kind {
            SortKind::Record(fields) => format!("{name}_{}", fields[index].name),
            _ => format!("{name}_{}", index + 1),
        };
        parts(source, net, name, factor)
    };
    Color::Tuple(factors.into_iter().enumerate().map(part).collect())
}

pub fn lacks(what: &str, span: Span) -> Box<Problem> {
    let message = format!(
        "PNML's symmetric nets have no {what}; `cpnls unfold` writes this net as a P/T net"
    );
    Box::new(Problem::new(Code::Unsupported, span, message))
}

impl Rewriter<'_> {
    fn transition(&mut self, transition: &mut Transition) -> Result<()> {
        let mut before = Vec::new();
        for variable in transition.variables() {
            self.variable(variable).visit_variables(&mut |variable| before.push(variable));
        }
        let mut conditions = Vec::new();
        if let Some(condition) = &transition.guard {
            self.position = condition.span;
            let Case { when, value } = self.guard(condition)?;
            conditions.extend([when, value]);
        }
        for arc in &mut transition.arcs {
            self.position = arc.site.name;
            if arc.kind == ArcKind::Unless {
                return Err(self.lacks("`unless` arcs"));
            }
            let Case { when, value } = self.tokens(&arc.tokens)?;
            arc.tokens = value;
            conditions.push(when);
        }
        let guard = logic::all(conditions);
        transition.guard = Some(Condition::from(guard.clone()));
        // A transition binds the variables that it mentions, so none may drop out.
        let after: FxHashSet<VariableId> = transition.variables().into_iter().collect();
        let lost = before.into_iter().filter(|variable| !after.contains(variable));
        let mention =
            |it| Guard::Colors(Comparison::Equal, Color::Variable(it), Color::Variable(it));
        let guard = logic::all([guard].into_iter().chain(lost.map(mention)));
        transition.guard = (guard != logic::TRUE).then(|| Condition::from(guard));
        Ok(())
    }

    fn variable(&self, variable: VariableId) -> Color {
        self.split.get(&variable).cloned().unwrap_or(Color::Variable(variable))
    }

    fn lacks(&self, what: &str) -> Box<Problem> {
        lacks(what, self.position)
    }
}
