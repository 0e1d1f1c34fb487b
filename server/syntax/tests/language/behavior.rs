//! What a net does, found by trying every binding.

use net::{Bag, Evaluator, Net, SortId, Transition};

fn tokens_text(net: &Net, sort: SortId, bag: &Bag) -> String {
    let term = |(color, count): (&net::Ordinals, &u64)| match count {
        _ if sort == SortId::DOT => count.to_string(),
        1 => net.color_name(sort, color),
        _ => format!("{count}'{}", net.color_name(sort, color)),
    };
    let terms: Vec<_> = bag.iter().map(term).collect();
    if terms.is_empty() { "empty".to_owned() } else { terms.join(" + ") }
}

/// The tokens on the arcs under each binding that exists, such as `x=1: 2 | empty`.
pub(crate) fn bindings(net: &Net, transition: &Transition) -> Vec<String> {
    let (evaluator, variables) = (Evaluator::new(net, u64::MAX), transition.variables());
    let mut found = Vec::new();
    let mut visit = || {
        if transition.guard.as_ref().is_some_and(|guard| evaluator.holds(guard) != Ok(true)) {
            return Ok(());
        }
        let arcs = transition.arcs.iter().map(|arc| {
            let (bag, sort) = (evaluator.tokens(&arc.tokens).ok()?, net[arc.place].sort);
            let fits = bag.keys().all(|color| evaluator.is_color(sort, color) == Ok(true));
            fits.then(|| tokens_text(net, sort, &bag))
        });
        let Some(arcs) = arcs.collect::<Option<Vec<_>>>() else { return Ok(()) };
        let value = |&variable| {
            let color = evaluator.color(&net::Color::Variable(variable)).unwrap();
            format!("{}={}", net[variable].name, net.color_name(net[variable].sort, &color))
        };
        let mut values: Vec<_> = variables.iter().map(value).collect();
        values.sort();
        let parts = [values.join(" "), arcs.join(" | ")];
        found.push(parts.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join(": "));
        Ok(())
    };
    evaluator.each_binding(&variables, &mut visit).unwrap();
    found
}

pub(crate) fn markings(net: &Net) -> Vec<String> {
    let evaluator = Evaluator::new(net, u64::MAX);
    let text = |place: &net::Place| {
        tokens_text(net, place.sort, &evaluator.tokens(&place.marking).unwrap())
    };
    net.places.iter().map(text).collect()
}

/// Prints a net, reads it back, and holds each marking and binding to what it was.
pub(crate) fn assert_survives_printing(net: &Net) {
    let printed = cpnls_syntax::print(net);
    let again = crate::read_valid(&printed).net;
    assert_eq!(markings(&again), markings(net), "{printed}");
    assert_eq!(again.properties.len(), net.properties.len(), "{printed}");
    for (before, after) in net.transitions.iter().zip(&again.transitions) {
        let [mut before, mut after] =
            [(net, before), (&*again, after)].map(|it| bindings(it.0, it.1));
        before.sort();
        after.sort();
        assert_eq!(after, before, "{printed}");
    }
}
