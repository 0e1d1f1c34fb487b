//! The message for a node that some colors never reach, or that some bindings never fire.
//!
//! It leads with what is lost, and adds the cause and the root cause as far as they fit.

use analysis::{Analysis, Count, SetText};
use net::Item;

use crate::analyses::Analyzed;
use crate::causes::{Loss, loss};
use crate::explain::{self, Explanation};
use crate::items;
use crate::wording::{colors, counted, fitting, is_one, listed_with, share};

/// A longer set is left to the hover.
const LONGEST_SET: usize = 48;

pub(super) fn headline(analysis: &Analysis, node: Item) -> String {
    let name = items::name(analysis.net(), node);
    let shorter = |lost: SetText, kept: SetText| {
        let is_lost = lost.text.chars().count() <= kept.text.chars().count();
        let set = if is_lost { lost } else { kept };
        (set.text.chars().count() <= LONGEST_SET).then_some((is_lost, set))
    };
    match (node, loss(analysis, node)) {
        (Item::Place(place), Loss::Some) => {
            let size = analysis.place_size(place);
            match shorter(analysis.unreachable(place), analysis.reachable(place)) {
                Some((true, set)) if is_one(&set.count) => {
                    format!("Color {} never reaches `{name}`", set.text)
                }
                Some((true, set)) => format!("Colors {} never reach `{name}`", colors(&set)),
                Some((false, set)) => format!("Only {} can reach `{name}`", colors(&set)),
                None => format!(
                    "Only {} can reach `{name}`",
                    share(&size.reachable, &size.colors, "color")
                ),
            }
        }
        (Item::Transition(id), Loss::Some) => {
            let size = analysis.transition_size(id);
            let of_all = |count: &Count| share(count, &size.bindings, "binding");
            match shorter(analysis.dead_bindings(id), analysis.live_bindings(id)) {
                Some((true, set)) => {
                    format!("`{name}` never fires with {} ({})", set.text, of_all(&set.count))
                }
                Some((false, set)) => {
                    format!("`{name}` can fire only with {} ({})", set.text, of_all(&set.count))
                }
                None => format!("`{name}` can fire with only {}", of_all(&size.live)),
            }
        }
        _ => explain::verdict(analysis, node),
    }
}

pub(super) fn with_reasons(analyzed: &Analyzed, node: Item, why: &Explanation) -> String {
    let (net, head) = (analyzed.analysis.net(), headline(&analyzed.analysis, node));
    if let Some((places, revived)) = analyzed.causes().unmarked_cycle(node) {
        let others = places[1..].iter().map(|&place| format!("in `{}`", net[place].name));
        let wheres = listed_with("or", ["there".to_owned()].into_iter().chain(others).collect());
        let cause = format!("{head}: it starts so, and only a cycle through it could fill it.");
        let repair = |wheres: &str| {
            format!("{cause} Tokens {wheres} would unblock {}.", counted(revived, "transition"))
        };
        return fitting([repair(&wheres), repair("there"), cause.clone()]);
    }
    let cause = why.lead.as_ref().map_or(format!("{head}."), |lead| format!("{head}: {lead}."));
    let root = match (why.chain.as_slice(), why.reaches_root, why.candidates.as_slice()) {
        ([_, .., (_, root)], true, _) => Some(format!("Root cause: {root}.")),
        (_, false, names @ [_, _, ..]) => {
            Some(format!("Look at {}.", listed_with("and", names.to_vec())))
        }
        _ => None,
    };
    let with_root =
        root.iter().flat_map(|root| [format!("{cause} {root}"), format!("{head}. {root}")]);
    fitting(with_root.chain([cause.clone(), format!("{head}.")]))
}
