//! Colors that behave alike, and places that never change.

use net::{Code, Item, PlaceId};

use super::{Context, Diagnostic};
use crate::certainty::Certainty;
use crate::explain;
use crate::wording::{brief_colors, counted, fitting, is_one, is_zero};

pub(super) fn check(context: &Context<'_>, found: &mut Vec<Diagnostic>) {
    let Context { net, analysis, .. } = *context;
    let certainty = Certainty::new(net);
    let mut is_used = vec![false; net.places.len()];
    for arc in context.live_transitions().flat_map(|id| &net[id].arcs) {
        is_used[arc.place.index()] |= arc.kind != net::ArcKind::Unless;
    }
    for place in net.place_ids() {
        let size = analysis.place_size(place);
        if is_zero(&size.reachable) || !certainty.knows_arcs(place) {
            continue;
        }
        // The colors of a look-up table share a class because it is folded, not because they are alike.
        if is_used[place.index()] && analysis.never_changes(place) {
            let name = &net[place].name;
            let message = format!("`{name}` never changes: whatever is taken from it is put back.");
            found.push(Diagnostic::about(Code::ConstantPlace, net, Item::Place(place), message));
        } else if size.classes < size.reachable
            && certainty.knows_classes(place)
            && context.is_on(Code::EquivalentColors)
        {
            found.extend(equivalent_colors(context, place));
        }
    }
}

fn equivalent_colors(context: &Context<'_>, place: PlaceId) -> Option<Diagnostic> {
    const SHOWN: usize = 2;
    let Context { net, analysis, .. } = *context;
    let (name, size) = (&net[place].name, analysis.place_size(place));
    let classes = analysis.classes(place, SHOWN + 1);
    let merged: Vec<_> = classes.iter().filter(|class| !is_one(&class.count)).collect();
    let more = match merged[..] {
        [] => return None,
        [_] => String::new(),
        [_, second, ..] if !brief_colors(second).starts_with('{') => {
            ", and so do others".to_owned()
        }
        [_, second] => format!(", and so do {}", brief_colors(second)),
        [_, second, ..] => format!(", and so do {} and other groups", brief_colors(second)),
    };
    let related = explain::distinctions(analysis, place);
    let apart = related.first().map(|(_, why)| format!("; {why}")).unwrap_or_default();
    let first = brief_colors(merged[0]);
    let (first, more) = match first.starts_with('{') {
        true => (format!("Colors {first}"), more),
        false if is_one(&size.classes) => ("All colors".to_owned(), String::new()),
        false => ("Some colors".to_owned(), String::new()),
    };
    let noun = if size.reachable < size.colors { "reachable color" } else { "color" };
    let (colors, places) = (counted(&size.reachable, noun), counted(&size.classes, "place"));
    let wording = |(more, apart): (&str, &str)| {
        format!("{first} behave alike in `{name}`{more}. Its {colors} become {places}{apart}.")
    };
    let message = fitting([(more.as_str(), apart.as_str()), (&more, ""), ("", "")].map(wording));
    let diagnostic = Diagnostic::about(Code::EquivalentColors, net, Item::Place(place), message);
    Some(Diagnostic { related, ..diagnostic })
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    fn check(text: &str, expected: Expect) {
        crate::diagnostics::check(&["equivalent-colors", "constant-place"], text, expected);
    }

    #[test]
    fn says_what_keeps_classes_apart() {
        check(
            "color A = 1..5; var x: A; place p1: A = A.all; place p2: A;
            transition t1 if x < 3 { in p1: x; out p2: x; }
            transition t2 if x <= 1 { in p2: x; }",
            expect![[r#"
                hint equivalent-colors «p1» Colors {3..5} behave alike in `p1`. Its 5 colors become 3 places; the arc from `t1` to `p2` tells 1 from 2.
                  «out p2» the arc from `t1` to `p2` tells 1 from 2
            "#]],
        );
    }

    #[test]
    fn an_arc_that_only_passes_colors_on_is_not_blamed() {
        check(
            "color A = 1..4; var x: A; place p: A = A.all;
            transition t if x > 2 { in p: x; }
            transition w { read p: x; }",
            expect![[r#"
                hint equivalent-colors «p» Colors {1..2} behave alike in `p`, and so do {3..4}. Its 4 colors become 2 places; the guard of `t` tells 1 from 3.
                  «x > 2» the guard of `t` tells 1 from 3
            "#]],
        );
    }

    #[test]
    fn a_table_never_changes() {
        check(
            "color A = 1..5; var x: A; place table: A = 1'1 + 1'2; place p: A = 1'1;
            transition t { read table: x; in p: x; }",
            expect![[r#"
                hint constant-place «table» `table` never changes: whatever is taken from it is put back.
            "#]],
        );
    }

    #[test]
    fn an_unread_guard_downstream_may_tell_colors_apart() {
        check(
            "color A = 1..5; var x: A; place p1: A = A.all; place p2: A; place other: A = A.all;
            transition t1 { in p1: x; out p2: x; }
            transition t2 if x <= { in p2: x; }
            transition t3 { in other: x; }",
            expect![[r#"
                hint equivalent-colors «other» Colors {1..5} behave alike in `other`. Its 5 colors become 1 place.
            "#]],
        );
    }
}
