//! Counts, sets and lists as they stand in a sentence.

use std::fmt::Display;

use analysis::{Count, SetText};
pub use net::grouped;

/// Such as `1.2 M`, where space is short. It rounds down.
pub fn compact(count: &Count) -> String {
    let digits = count.to_string();
    let exponent = digits.len() - 1;
    let (whole, unit) = match exponent / 3 {
        0 | 1 => return grouped(count),
        2 => (exponent % 3 + 1, " M".to_owned()),
        3 => (exponent % 3 + 1, " G".to_owned()),
        4 => (exponent % 3 + 1, " T".to_owned()),
        _ => (1, format!("e{exponent}")),
    };
    match &digits[whole..=whole] {
        "0" => format!("{}{unit}", &digits[..whole]),
        tenths => format!("{}.{tenths}{unit}", &digits[..whole]),
    }
}

/// The form of `noun` that follows `count`.
pub fn plural(count: impl Display, noun: &str) -> String {
    match (count.to_string().as_str(), noun.ends_with('s')) {
        ("1", _) => noun.to_owned(),
        (_, true) => format!("{noun}es"),
        (_, false) => format!("{noun}s"),
    }
}

/// Such as `1 place` or `2,000 classes`.
pub fn counted(count: impl Display, noun: &str) -> String {
    format!("{} {}", grouped(&count), plural(&count, noun))
}

/// Such as `3 of 5 colors`.
pub fn share(part: &Count, whole: &Count, noun: &str) -> String {
    format!("{} of {}", grouped(part), counted(whole, noun))
}

/// Such as `1.3 G of 25 G colors`, or `25 G colors` for all of them.
pub fn compact_share(part: &Count, whole: &Count, noun: &str) -> String {
    let total = format!("{} {}", compact(whole), plural(whole, noun));
    if part == whole { total } else { format!("{} of {total}", compact(part)) }
}

pub fn is_zero(count: &Count) -> bool {
    count.bits() == 0
}

pub fn is_one(count: &Count) -> bool {
    count.bits() == 1
}

/// A single color as it is, and several in braces.
pub fn colors(set: &SetText) -> String {
    if is_one(&set.count) { set.text.clone() } else { format!("{{{}}}", set.text) }
}

/// Such as `a, b and c`, or `a, b, c and 7 more`.
pub fn listed(parts: Vec<String>) -> String {
    listed_with("and", parts)
}

pub(crate) fn listed_with(conjunction: &str, mut parts: Vec<String>) -> String {
    const SHOWN: usize = 3;
    if parts.len() > SHOWN + 1 {
        let more = format!("{} more", grouped(parts.len() - SHOWN));
        parts.truncate(SHOWN);
        parts.push(more);
    }
    match parts.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => parts.concat(),
    }
}

/// What the Problems panel shows of a message.
pub(crate) const LONGEST_MESSAGE: usize = 200;

/// The first of some wordings that is short enough for a message, or else the last, cut.
pub(crate) fn fitting(wordings: impl IntoIterator<Item = String>) -> String {
    let mut last = String::new();
    for wording in wordings {
        if wording.chars().count() <= LONGEST_MESSAGE {
            return wording;
        }
        last = wording;
    }
    last.chars().take(LONGEST_MESSAGE - 1).chain(['…']).collect()
}

/// The same as [`colors`], but just their number where that is long.
pub(crate) fn brief_colors(set: &SetText) -> String {
    const LONGEST: usize = 40;
    if set.text.chars().count() <= LONGEST || is_one(&set.count) {
        colors(set)
    } else {
        counted(&set.count, "color")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_read_well() {
        let counts = [0u64, 999_999, 1_290_000, 20_000_000_000, 3_400_000_000_000_000];
        let texts = counts.map(|count| compact(&Count::from(count)));
        assert_eq!(texts, ["0", "999,999", "1.2 M", "20 G", "3.4e15"]);
        assert_eq!([counted(1, "class"), counted(1000, "class")], ["1 class", "1,000 classes"]);
    }

    #[test]
    fn long_lists_are_cut() {
        let list = |length: u32| listed((1..=length).map(|item| item.to_string()).collect());
        assert_eq!([1, 2, 4, 9].map(list), ["1", "1 and 2", "1, 2, 3 and 4", "1, 2, 3 and 6 more"]);
    }
}
