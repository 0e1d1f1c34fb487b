//! Writing a net in either format and reading it back keeps its meaning.

use std::collections::BTreeMap;

use net::{
    ArcKind, Code, Color, Formula, Guard, Multiset, Net, Number, Problem, Question, SortId,
    SortKind, Statement, Term,
};

use crate::logic::Graph;

use crate::ground::Ground;
use crate::interpret::Bag;
use crate::{Outcome, ensure, for_all_nets};

/// How many bindings of each transition have each input and output. Variables may be reordered.
fn moves<'a>(ground: &'a Ground) -> BTreeMap<(usize, [&'a Bag; 3]), usize> {
    let mut moves = BTreeMap::new();
    for binding in &ground.bindings {
        *moves
            .entry((binding.transition, [&binding.inputs, &binding.outputs, &binding.tests]))
            .or_default() += 1;
    }
    moves
}

/// What each transition has that does not depend on its binding.
fn plain_parts(net: &Net) -> Vec<impl PartialEq> {
    let of = |it: &net::Transition| {
        let inhibitors = Vec::from_iter(it.inhibitors.iter().map(|arc| (arc.place, arc.threshold)));
        (inhibitors, Vec::from_iter(it.resets.iter().map(|arc| arc.place)), it.priority)
    };
    net.transitions.iter().map(of).collect()
}

fn check_same(net: &Net, read_back: Option<&Net>, problems: &[Problem]) -> Outcome {
    let (Some(read_back), []) = (read_back, problems) else {
        return Err(crate::Failure { check: "reading", detail: format!("{problems:?}") });
    };
    let (before, after) = (Ground::new(net), Ground::new(read_back));
    let same_places = (&before.cells, &before.marking) == (&after.cells, &after.marking);
    ensure!(same_places, "marking", "it reads back as {}", after.marking_name(&after.marking));
    let same_moves = moves(&before) == moves(&after) && plain_parts(net) == plain_parts(read_back);
    for property in read_back.properties.iter().filter(|_| same_moves) {
        let own = net.properties.iter().find(|it| it.name == property.name).map(|it| &it.question);
        if let (Some(Question::Holds(own)), Question::Holds(other)) = (own, &property.question) {
            let is_same = Graph::new(&before, 30).holds(own)
                == Graph::new(&before, 30).in_terms_of(&after, other);
            ensure!(is_same, "property", "it reads back as /*\n{}*/", syntax::print(read_back));
        }
    }
    ensure!(same_moves, "bindings", "it reads back as /*\n{}*/", syntax::print(read_back));
    Ok(())
}

#[test]
fn text_round_trip_keeps_the_meaning() {
    for_all_nets(|net| {
        let mut net = net.clone();
        net.properties
            .retain(|it| !matches!(&it.question, Question::Holds(it) if it.any(&is_lenient)));
        let source = syntax::read(&syntax::print(&net), "net", &[]);
        check_same(&net, Some(&source.net), &source.problems)
    });
}

#[test]
fn priorities_and_resets_survive_writing() {
    crate::runner::check_seeds(
        crate::runner::seeds().step_by(8),
        |seed| crate::generate::with_priorities_and_resets(crate::processes::generate(seed), seed),
        |net| {
            let source = syntax::read(&syntax::print(net), "net", &[]);
            check_same(net, Some(&source.net), &source.problems)?;
            let mut net = net.clone();
            net.leave_out_priorities();
            let Ok(document) = pnml::write(&net).map(|text| pnml::read(&text)) else {
                return Ok(());
            };
            check_same(&net, document.nets.first().map(|element| &*element.net), &document.problems)
        },
    );
}

/// Text cannot say this: there, an undefined atom takes the formula around it along.
fn is_lenient(formula: &Formula) -> bool {
    let is_partial = |part: &Formula| matches!(part, Formula::Atom(Statement::Guard(it)) if Term::from(it).may_be_undefined());
    match formula {
        Formula::Not(part) | Formula::Atom(Statement::Quantified(_, _, part)) => is_partial(part),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().any(is_partial),
        _ => false,
    }
}

/// It uses nothing that the standard lacks, inhibitor arcs aside.
fn is_symmetric(net: &Net) -> bool {
    let is_new = |term: Term| match term {
        Term::Color(color) => !matches!(
            color,
            Color::Constant { .. }
                | Color::Variable(_)
                | Color::Shift { .. }
                | Color::Tuple(_)
                | Color::Truth(_)
                | Color::Part { .. }
        ),
        Term::Multiset(tokens) => matches!(tokens, Multiset::If(_) | Multiset::For(..)),
        Term::Number(number) => !matches!(
            number,
            Number::Literal(_) | Number::Cardinality { .. } | Number::Occurrences { .. }
        ),
        Term::Guard(guard) => matches!(guard, Guard::If(_) | Guard::Quantified(..)),
    };
    let arcs = || net.transitions.iter().flat_map(|it| &it.arcs);
    let tokens = arcs().map(|arc| &arc.tokens).chain(net.places.iter().map(|it| &it.marking));
    let guards = net.transitions.iter().flat_map(|it| &it.guard).map(Term::from);
    let is_old_sort = |sort: SortId| {
        net.is_full(sort) && !matches!(net[sort].kind, SortKind::Int { .. } | SortKind::Record(_))
    };
    net.sort_ids().all(is_old_sort)
        && net.subsets.iter().all(|subset| subset.rule.is_none())
        && arcs().all(|arc| arc.kind != ArcKind::Unless)
        && !tokens.map(Term::Multiset).chain(guards).any(|term| term.any(&is_new))
}

#[test]
fn pnml_round_trip_keeps_the_meaning() {
    for_all_nets(|net| {
        let text = match pnml::write(net) {
            Ok(text) => text,
            Err(problem) => {
                let is_fair = problem.code == Code::Unsupported && !is_symmetric(net);
                ensure!(is_fair, "writing", "{}", problem.message);
                return Ok(());
            }
        };
        let document = pnml::read(&text);
        check_same(net, document.nets.first().map(|element| &*element.net), &document.problems)
    });
}
