//! Colors as the end of an id, no two of them alike.
//!
//! Each scalar color and each list follows a `_`, and the items of a list are joined by `.`. A
//! constant may keep the `_` in its name where no other part of the id can have one.

use std::sync::Arc;

use net::{Net, SortId, SortKind};
use rustc_hash::FxHashMap;

use super::is_word;
use super::stems::Pool;
use crate::text::Text;

const EMPTY_LIST: &str = "nil";

pub(super) struct Spelling(Vec<Part>);

enum Part {
    Integer { first: i64 },
    Word(Arc<Words>),
    List(Vec<Part>),
}

/// One for each color of a scalar sort.
struct Words {
    words: Vec<String>,
    has_underscore: bool,
    are_words: bool,
}

impl Spelling {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// It writes only ASCII letters, digits and `_`.
    pub(super) fn is_word(&self) -> bool {
        self.0.iter().all(|part| match part {
            Part::Integer { first } => *first >= 0,
            Part::Word(words) => words.are_words,
            Part::List(_) => false,
        })
    }

    /// Whether `piece`, which has neither `_` nor `.`, may follow the stem and its `_`.
    pub(super) fn may_start_with(&self, piece: &str) -> bool {
        self.0.first().is_some_and(|part| part.may_start_with(piece))
    }

    pub(super) fn write(&self, text: &mut Text, mut ordinals: &[u64]) {
        for part in &self.0 {
            ordinals = part.write(text.str("_"), ordinals, false);
        }
    }
}

impl Part {
    fn may_start_with(&self, piece: &str) -> bool {
        match self {
            Part::Integer { .. } => piece.parse::<i64>().is_ok(),
            Part::Word(table) => table.words.iter().any(|it| it.split('_').next() == Some(piece)),
            Part::List(item) => {
                piece == EMPTY_LIST || piece == "0" || item[0].may_start_with(piece)
            }
        }
    }

    /// Returns the ordinals after its own.
    fn write<'o>(&self, text: &mut Text, ordinals: &'o [u64], is_item: bool) -> &'o [u64] {
        let (ordinal, mut rest) = (ordinals[0], &ordinals[1..]);
        match self {
            Part::Integer { first } => {
                let value = first.wrapping_add_unsigned(ordinal);
                text.str(if value < 0 { "-" } else { "" }).number(value.unsigned_abs());
            }
            Part::Word(table) => _ = text.str(&table.words[ordinal as usize]),
            Part::List(item) => {
                // Inside another list, only its length tells where it ends.
                if is_item {
                    text.number(ordinal);
                } else if ordinal == 0 {
                    text.str(EMPTY_LIST);
                }
                let parts = item.iter().cycle().take(ordinal as usize * item.len());
                for (position, part) in parts.enumerate() {
                    text.str(if is_item || position > 0 { "." } else { "" });
                    rest = part.write(text, rest, true);
                }
            }
        }
        rest
    }
}

pub(super) struct Speller<'n> {
    net: &'n Net,
    /// By sort, and by the character that stands for `_` and for what no id may hold.
    tables: FxHashMap<(SortId, char), Arc<Words>>,
}

impl<'n> Speller<'n> {
    pub(super) fn new(net: &'n Net) -> Speller<'n> {
        Speller { net, tables: FxHashMap::default() }
    }

    /// For one color of each of `sorts`.
    pub(super) fn spelling(&mut self, sorts: &[SortId]) -> Spelling {
        let parts = self.parts(sorts, '_');
        let is_uneven = |part: &&Part| matches!(part, Part::Word(table) if table.has_underscore);
        let is_ambiguous = parts.iter().filter(is_uneven).count() > 1;
        Spelling(if is_ambiguous { self.parts(sorts, '-') } else { parts })
    }

    fn parts(&mut self, sorts: &[SortId], filler: char) -> Vec<Part> {
        let (net, mut parts) = (self.net, Vec::new());
        for sort in sorts.iter().map(|&sort| net.base(sort)) {
            match (&net[sort].kind, net.factors(sort)) {
                (&SortKind::List { item, .. }, _) => {
                    parts.push(Part::List(self.parts(&[item], '-')))
                }
                (_, Some(factors)) => parts.extend(self.parts(&factors, filler)),
                (&(SortKind::Range { first, .. } | SortKind::Int { first, .. }), _) => {
                    parts.push(Part::Integer { first });
                }
                _ => {
                    let table = self.tables.entry((sort, filler));
                    let table = table.or_insert_with(|| Arc::new(words(net, sort, filler)));
                    parts.push(Part::Word(table.clone()));
                }
            }
        }
        parts
    }
}

fn words(net: &Net, sort: SortId, filler: char) -> Words {
    let mut pool = Pool::reserving(["", "sum", EMPTY_LIST]);
    let fill = |it| if xml::continues_name(it) && !matches!(it, '_' | '.') { it } else { filler };
    let word = |ordinal| pool.fresh(net.color_name(sort, &[ordinal]).chars().map(fill).collect());
    let words: Vec<String> = (0..net.scalar_size(sort).unwrap_or(0)).map(word).collect();
    Words {
        has_underscore: words.iter().any(|word| word.contains('_')),
        are_words: words.iter().all(|word| is_word(word)),
        words,
    }
}
