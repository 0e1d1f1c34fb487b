//! What a user should know of an output before handing it to another tool.

use net::{Net, grouped};
use queries::Query;

use crate::{Format, Totals};

/// Past this, verifypn wraps a number around.
const LARGEST_32_BIT: u64 = i32::MAX as u64;

impl Totals {
    /// A warning, if these are the totals of all of `net` and it can never start.
    pub fn lack_of_marking(&self, net: &Net) -> Option<String> {
        let needs_tokens = |it: &net::Transition| it.arcs.iter().any(|arc| arc.kind.consumes());
        let is_stuck = self.largest.marking == 0 && net.transitions.iter().all(needs_tokens);
        let outcome = match self.transitions {
            0 => ", so nothing can fire and its unfolding is empty",
            _ => "",
        };
        (is_stuck && !net.places.is_empty())
            .then(|| format!("the net has no initial marking{outcome}"))
    }

    /// One sentence for each way in which another tool may misread the written net.
    pub fn caveats(&self, format: Format) -> Vec<String> {
        let mut caveats = Vec::new();
        let misreaders = match (format, self.largest.threshold) {
            (Format::Pnml, 1) => Some("SMPT and SNAKES misread"),
            (Format::Pnml, 2..) => {
                Some("SMPT and SNAKES misread, as pm4py does one of weight 2 or more")
            }
            (Format::Net, 1..) => Some("SMPT misreads"),
            _ => None,
        };
        caveats.extend(misreaders.map(|who| format!("the output has inhibitor arcs, which {who}")));
        let resets =
            "the output has reset arcs, which pm4py and ProM read and other tools may misread";
        caveats.extend(self.largest.has_resets.then(|| resets.to_owned()));
        let weight = self.largest.weight.max(self.largest.threshold);
        for (what, number) in [("an arc weight", weight), ("a marking", self.largest.marking)] {
            if number > LARGEST_32_BIT && format != Format::Dot {
                caveats.push(format!("the output has {}", too_wide(what, number)));
            }
        }
        caveats
    }
}

/// At most one sentence for each way in which a checker may misread `queries`.
pub fn query_caveats<'q>(queries: impl Iterator<Item = &'q Query> + Clone) -> Vec<String> {
    let largest = queries.clone().map(|query| (query, query.largest_constant().unsigned_abs()));
    let wide = (largest.filter(|&(_, number)| number > LARGEST_32_BIT).take(1))
        .map(|(query, number)| (query, format!("has {}", too_wide("a constant", number))));
    let product = "needs `<integer-product>`, which verifypn reads and other checkers may not";
    let multiplying = queries.filter(|query| query.multiplies()).take(1);
    let found = wide.chain(multiplying.map(|query| (query, product.to_owned())));
    found.map(|(query, what)| format!("the query {} {what}", xml::quoted(query.id()))).collect()
}

fn too_wide(what: &str, number: u64) -> String {
    format!("{what} of {}, which 32-bit readers such as verifypn wrap around", grouped(number))
}
