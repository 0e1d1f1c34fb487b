//! The net with its colors dropped.

use analysis::Reductions;
use net::{Color, Multiset, Net, Number, SortId};

/// Merges the bindings that move as many tokens, and removes nothing.
pub const SKELETON_REDUCTIONS: Reductions =
    Reductions { approximation: false, folding: false, quotient: true };

/// A net of plain tokens that moves as many of them as `net` does, to be unfolded with
/// [`SKELETON_REDUCTIONS`].
///
/// Where a count may depend on the binding, the transition keeps its guard and variables, and
/// unfolds to one transition for each combination of counts. So the skeleton can follow every
/// step of the colored net.
pub fn skeleton(net: &Net) -> Net {
    let mut plain = net.clone();
    (plain.properties, plain.kept) = (Vec::new(), Vec::new());
    // A transition that only the skeleton enables must outrank none.
    plain.leave_out_priorities();
    for place in &mut plain.places {
        place.marking = dots(net, place.sort, &place.marking);
        place.sort = SortId::DOT;
    }
    for transition in &mut plain.transitions {
        let mut varies = false;
        // Without colors, nothing says whether the tested ones are there.
        transition.arcs.retain(|arc| arc.kind != net::ArcKind::Unless);
        for arc in &mut transition.arcs {
            arc.tokens = dots(net, net[arc.place].sort, &arc.tokens);
            arc.tokens.visit_variables(&mut |_| varies = true);
        }
        if !varies {
            transition.guard = None;
        }
    }
    plain
}

/// As many plain tokens as `tokens` has.
fn dots(net: &Net, sort: SortId, tokens: &Multiset) -> Multiset {
    if let Some(count) = net.evident_count(tokens) {
        return Multiset::dots(count);
    }
    if let Multiset::Sum(terms) = tokens {
        return Multiset::Sum(terms.iter().map(|term| dots(net, sort, term)).collect());
    }
    let count = Number::Cardinality { sort, of: Box::new(tokens.clone()) };
    Multiset::Scale(count, Box::new(Multiset::One(Color::DOT)))
}
