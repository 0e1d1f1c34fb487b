//! An unfolding that is large, or larger than it has to be.

use analysis::Count;
use net::{Code, Item};

use super::{Context, Diagnostic};
use crate::items;
use crate::size_report::{explain_size, largest_nodes};
use crate::wording::{counted, grouped, listed};

pub(super) fn check(context: &Context<'_>, found: &mut Vec<Diagnostic>) {
    // What could not be read counts as anything, which inflates every size.
    if !context.has_errors {
        found.extend(large_unfolding(context));
        found.extend(inexact_analysis(context));
    }
}

fn large_unfolding(context: &Context<'_>) -> Option<Diagnostic> {
    let Context { net, analysis, .. } = *context;
    let (size, bound) = (analysis.size(), context.settings.large_unfolding);
    if bound == 0 || &size.places + &size.transitions <= Count::from(bound) {
        return None;
    }
    let largest = *largest_nodes(analysis).first()?;
    let related = explain_size(analysis);
    let message = format!(
        "The net unfolds to {}{} and {}, more than {} nodes. Most of all, {}.",
        if size.exact { "" } else { "at most " },
        counted(&size.places, "place"),
        counted(&size.transitions, "transition"),
        grouped(bound),
        related.first()?.1,
    );
    Some(Diagnostic { related, ..Diagnostic::about(Code::LargeUnfolding, net, largest, message) })
}

/// One note for the whole net: a budget that runs out at one node affects its neighbors too.
fn inexact_analysis(context: &Context<'_>) -> Option<Diagnostic> {
    const LINKED: usize = 20;
    let Context { net, analysis, .. } = *context;
    let transitions = net.transition_ids().filter(|&id| !analysis.transition_size(id).exact);
    let places = net.place_ids().filter(|&id| !analysis.place_size(id).exact);
    let nodes: Vec<Item> =
        transitions.map(Item::Transition).chain(places.map(Item::Place)).collect();
    let (&first, rest) = nodes.split_first()?;
    let name = |&node: &Item| format!("`{}`", items::name(net, node));
    let message = format!(
        "The analysis ran out of steps at {}, so the unfolding may not be the smallest. \
         `--effort` or the setting `cpnls.analysis.effort` gives it more.",
        listed(nodes.iter().map(name).collect())
    );
    let note = |node: &Item| (items::site(net, *node).name, format!("{} is affected", name(node)));
    let related = rest.iter().take(LINKED).map(note).collect();
    Some(Diagnostic { related, ..Diagnostic::about(Code::InexactAnalysis, net, first, message) })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::Settings;
    use crate::diagnostics::render;

    #[test]
    fn names_what_contributes_most() {
        let text = "color A = 1..30; var x, y: A; place p: A = A.all; place q: A = A.all;
            transition pair { in p: x; in q: y; out p: y; out q: x + 1; }
            transition same { in p: x; in q: x; }";
        let report = |bound| {
            let mut settings = Settings::default();
            settings.large_unfolding = bound;
            render(text, &settings, &["large-unfolding"])
        };
        expect![[r#"
            warning large-unfolding «pair» The net unfolds to 60 places and 930 transitions, more than 989 nodes. Most of all, `pair` becomes 900 transitions, from 30 values of `x` and 30 values of `y`.
              «pair» `pair` becomes 900 transitions, from 30 values of `x` and 30 values of `y`
              «p» `p` becomes 30 places
              «q» `q` becomes 30 places
        "#]].assert_eq(&report(989));
        assert_eq!([report(990), report(0)], ["", ""]);
    }
}
