//! Keeps the ids of different colored nodes apart when they spell colors.
//!
//! The color 2 of `p_1` and the color `(1, 2)` of `p` would both be `p_1_2`, so `p_1` becomes `p-1`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::Spelling;

/// Of Tina and of LoLA. A node without colors has its stem as its whole id.
const KEYWORDS: [&str; 15] = [
    "net",
    "tr",
    "pl",
    "lb",
    "pr",
    "nt",
    "PLACE",
    "MARKING",
    "TRANSITION",
    "CONSUME",
    "PRODUCE",
    "SAFE",
    "STRONG",
    "WEAK",
    "FAIR",
];

/// `stems` are distinct XML names, each with the spelling that follows it.
pub(super) fn distinct(stems: &[&str], spellings: &[Spelling]) -> Vec<String> {
    let nodes: FxHashMap<&str, &Spelling> = stems.iter().copied().zip(spellings).collect();
    let may_clash = |stem: &str| {
        stem.match_indices('_').any(|(at, _)| {
            let (shorter, piece) = (nodes.get(&stem[..at]), first_piece(&stem[at + 1..]));
            shorter.is_some_and(|colors| piece == "sum" || colors.may_start_with(piece))
        })
    };
    let mut pool = Pool::reserving(stems.iter().map(|stem| first_piece(stem)).chain(KEYWORDS));
    let settle = |(&stem, colors): (&&str, &Spelling)| {
        // The ids of the net, its page and its arcs have a dot.
        if stem.contains('.') || colors.is_empty() && KEYWORDS.contains(&stem) || may_clash(stem) {
            let start = if stem.starts_with('_') { "n" } else { "" };
            pool.fresh(start.to_owned() + &stem.replace(['_', '.'], "-"))
        } else {
            stem.to_owned()
        }
    };
    stems.iter().zip(spellings).map(settle).collect()
}

fn first_piece(text: &str) -> &str {
    text.split('_').next().unwrap_or_default()
}

/// Hands out each name once.
pub(super) struct Pool {
    taken: FxHashSet<String>,
    last_number: u64,
}

impl Pool {
    pub(super) fn reserving<'n>(names: impl IntoIterator<Item = &'n str>) -> Pool {
        Pool { taken: names.into_iter().map(str::to_owned).collect(), last_number: 1 }
    }

    pub(super) fn fresh(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while !self.taken.insert(name.clone()) {
            self.last_number += 1;
            name = format!("{wanted}-{}", self.last_number);
        }
        name
    }
}
