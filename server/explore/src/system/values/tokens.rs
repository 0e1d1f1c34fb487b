//! The tokens of one marking, and their packed form.
//!
//! That has the cells in the order of their places and numbers, each as a variable-length integer,
//! with its count after it unless that is 1. Zeros fill the rest. Places that no transition changes
//! are left out. A place that starts with too many colors to list has the cells that differ.

use firing::{Change, Engine, Sketch, Tokens};
use net::{ArcKind, Net, PlaceId, limits};

use super::Cursor;

/// More are not gone through where they can be searched.
const FEW_TOKENS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Token {
    pub(super) cell: u32,
    pub(super) count: u64,
}

/// Where the bytes of one token are.
pub(super) struct Span {
    key: u64,
    start: usize,
}

/// What tokens are ordered by.
#[inline]
fn key(place: u32, cell: u32) -> u64 {
    u64::from(place) << 32 | u64::from(cell)
}

#[derive(Clone)]
pub(super) struct Holdings {
    pub(super) places: Vec<Place>,
}

#[derive(Clone)]
pub(super) struct Place {
    /// In the order of their cells.
    pub(super) tokens: Vec<Token>,
    total: u128,
    is_listed: bool,
    /// It never changes, so its cells are in the order of their colors.
    is_fixed: bool,
}

impl Holdings {
    pub(super) fn initial(engine: &mut Engine<'_>) -> Holdings {
        let (net, marking) = (engine.net(), engine.initial().clone());
        let places = net.place_ids().zip(Codec::new(net).is_fixed).map(|(id, is_fixed)| {
            let listed = marking.bag(id).into_iter().flatten();
            let tokens =
                listed.map(|(color, &count)| Token { cell: engine.cell(id, color), count });
            Place {
                tokens: tokens.collect(),
                total: marking.total(id),
                is_listed: marking.is_listed(id),
                is_fixed,
            }
        });
        Holdings { places: places.collect() }
    }

    /// Fails, and does nothing, if a place would get too many tokens.
    pub(super) fn fire(&mut self, engine: &Engine<'_>, event: u32) -> Result<(), PlaceId> {
        let (ground, transition) =
            (engine.ground(), engine.ground().transition(engine.net(), event));
        let owner = |change: &Change| PlaceId(ground.owners[change.cell as usize]);
        let overflows = |it: &&Change| {
            !transition.empties(owner(it))
                && self.count(engine, it.cell).saturating_add_signed(it.by) > limits::TOKENS
        };
        ground.changes[event].iter().find(overflows).map(owner).map_or(Ok(()), Err)?;
        for reset in &transition.resets {
            self.places[reset.place.index()].tokens.clear();
            self.places[reset.place.index()].total = 0;
        }
        for change @ &Change { cell, by } in &ground.changes[event] {
            let count = self.count(engine, cell).wrapping_add_signed(by);
            let place = &mut self.places[owner(change).index()];
            place.total = place.total.wrapping_add_signed(by.into());
            match place.tokens.binary_search_by_key(&cell, |token| token.cell) {
                Ok(at) if count == place.unlisted(engine, cell) => _ = place.tokens.remove(at),
                Ok(at) => place.tokens[at].count = count,
                Err(at) => place.tokens.insert(at, Token { cell, count }),
            }
        }
        Ok(())
    }
}

impl Place {
    /// The count of a cell that is not among its tokens.
    #[inline]
    fn unlisted(&self, engine: &Engine<'_>, cell: u32) -> u64 {
        if self.is_listed { 0 } else { engine.ground().initial[cell as usize] }
    }
}

impl Tokens for Holdings {
    #[inline]
    fn count(&self, engine: &Engine<'_>, cell: u32) -> u64 {
        let place = &self.places[engine.ground().owners[cell as usize] as usize];
        match place.tokens.binary_search_by_key(&cell, |token| token.cell) {
            Ok(at) => place.tokens[at].count,
            Err(_) => place.unlisted(engine, cell),
        }
    }

    #[inline]
    fn total(&self, place: PlaceId) -> u128 {
        self.places[place.index()].total
    }

    #[inline]
    fn fitting<'t>(
        &'t self,
        engine: &'t Engine<'_>,
        place: PlaceId,
        prefix: &'t [u64],
    ) -> impl Iterator<Item = Result<u32, &'t [u64]>> {
        let (place, sketch) = (&self.places[place.index()], Sketch::of(prefix));
        let mut tokens = &place.tokens[..];
        if place.is_fixed && tokens.len() > FEW_TOKENS {
            let color = |token: &Token| engine.color(token.cell).1;
            tokens = &tokens[tokens.partition_point(|token| color(token) < prefix)..];
            tokens = &tokens[..tokens.partition_point(|token| color(token).starts_with(prefix))];
        }
        tokens.iter().filter(move |it| engine.may_start_with(it.cell, sketch)).map(|it| Ok(it.cell))
    }
}

/// The loaded marking, which has a count for every cell.
impl Tokens for Cursor<'_> {
    #[inline]
    fn count(&self, _: &Engine<'_>, cell: u32) -> u64 {
        self.counts[cell as usize]
    }

    #[inline]
    fn total(&self, place: PlaceId) -> u128 {
        self.holdings.total(place)
    }

    #[inline]
    fn fitting<'t>(
        &'t self,
        engine: &'t Engine<'_>,
        place: PlaceId,
        prefix: &'t [u64],
    ) -> impl Iterator<Item = Result<u32, &'t [u64]>> {
        self.holdings.fitting(engine, place, prefix)
    }
}

pub(super) struct Codec {
    /// By place.
    is_fixed: Vec<bool>,
}

impl Codec {
    pub(super) fn new(net: &Net) -> Codec {
        let mut is_fixed = vec![true; net.places.len()];
        for transition in net.firing_ids().map(|id| &net[id]) {
            for arc in
                transition.arcs.iter().filter(|arc| matches!(arc.kind, ArcKind::In | ArcKind::Out))
            {
                let side = |kind| {
                    let own = transition
                        .arcs
                        .iter()
                        .filter(move |it| it.place == arc.place && it.kind == kind);
                    own.map(|it| &it.tokens)
                };
                let own = &mut is_fixed[arc.place.index()];
                *own = *own && side(ArcKind::In).eq(side(ArcKind::Out));
            }
        }
        net.resets().for_each(|reset| is_fixed[reset.place.index()] = false);
        Codec { is_fixed }
    }

    pub(super) fn encode(&self, holdings: &Holdings) -> Vec<u8> {
        let (places, mut bytes) = (holdings.places.iter().filter(|it| !it.is_fixed), Vec::new());
        places.flat_map(|place| &place.tokens).for_each(|&token| write(token, &mut bytes));
        bytes
    }

    /// Returns the work.
    #[inline]
    pub(super) fn decode(
        &self,
        engine: &Engine<'_>,
        marking: &[u64],
        cursor: &mut Cursor<'_>,
    ) -> usize {
        let Cursor { holdings: Holdings { places }, bytes: [bytes, _], spans, counts, .. } = cursor;
        let ground = engine.ground();

        counts.extend_from_slice(&ground.initial[counts.len()..]);
        bytes.clear();
        marking.iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
        spans.clear();
        for (place, &initially) in
            places.iter_mut().zip(&ground.initial_totals).filter(|(place, _)| !place.is_fixed)
        {
            place
                .tokens
                .iter()
                .for_each(|it| counts[it.cell as usize] = place.unlisted(engine, it.cell));
            place.tokens.clear();
            place.total = if place.is_listed { 0 } else { initially };
        }
        let (mut reader, mut end) = (Reader { marking, at: 0 }, 0);
        while let Some(token @ Token { cell, count }) = reader.next() {
            let owner = ground.owners[cell as usize];
            let place = &mut places[owner as usize];
            place.total =
                place.total + u128::from(count) - u128::from(place.unlisted(engine, cell));
            place.tokens.push(token);
            counts[cell as usize] = count;
            spans.push(Span {
                key: key(owner, cell),
                start: std::mem::replace(&mut end, reader.at),
            });
        }
        spans.push(Span { key: u64::MAX, start: end });
        3 * (end + places.len())
    }

    /// The bytes of the marking after an event. It fails with a place that gets too many tokens.
    #[inline]
    pub(super) fn successor<'c>(
        &self,
        engine: &Engine<'_>,
        Cursor { holdings, bytes: [before, after], spans, counts, .. }: &'c mut Cursor<'_>,
        event: u32,
    ) -> Result<&'c mut Vec<u8>, PlaceId> {
        let (ground, transition) =
            (engine.ground(), engine.ground().transition(engine.net(), event));
        after.clear();
        if !transition.resets.is_empty() {
            let mut holdings = holdings.clone();
            holdings.fire(engine, event)?;
            *after = self.encode(&holdings);
            return Ok(after);
        }
        let (mut at, mut copied) = (0, 0);
        for &Change { cell, by } in &ground.changes[event] {
            let owner = ground.owners[cell as usize];
            at += spans[at..].iter().take_while(|span| span.key < key(owner, cell)).count();
            after.extend_from_slice(&before[copied..spans[at].start]);
            at += usize::from(spans[at].key == key(owner, cell));
            copied = spans[at].start;
            match counts[cell as usize].saturating_add_signed(by) {
                count if count > limits::TOKENS => return Err(PlaceId(owner)),
                count if count == holdings.places[owner as usize].unlisted(engine, cell) => {}
                count => write(Token { cell, count }, after),
            }
        }
        after.extend_from_slice(&before[copied..spans[spans.len() - 1].start]);
        Ok(after)
    }

    pub(super) fn total(&self, engine: &Engine<'_>, marking: &[u64], place: PlaceId) -> u128 {
        let (ground, is_listed) = (engine.ground(), engine.initial().is_listed(place));
        let own = Reader { marking, at: 0 }.filter(|it| ground.owners[it.cell as usize] == place.0);
        match is_listed && !self.is_fixed[place.index()] {
            true => own.map(|token| u128::from(token.count)).sum(),
            false => own.fold(ground.initial_totals[place.index()], |total, token| {
                total + u128::from(token.count) - u128::from(ground.initial[token.cell as usize])
            }),
        }
    }
}

/// Whether no cell has fewer tokens in `more` than in `less`.
pub(super) fn covers(engine: &Engine<'_>, more: &[u64], less: &[u64]) -> bool {
    let key = |token: &Token| (engine.ground().owners[token.cell as usize], token.cell);
    let unlisted = |token: &Token| match engine.initial().is_listed(PlaceId(key(token).0)) {
        true => 0,
        false => engine.ground().initial[token.cell as usize],
    };
    let [mut more, less] = [more, less].map(|marking| Reader { marking, at: 0 }.peekable());
    for token in less {
        while let Some(other) = more.next_if(|other| key(other) < key(&token)) {
            if other.count < unlisted(&other) {
                return false;
            }
        }
        if more
            .next_if(|other| other.cell == token.cell)
            .map_or_else(|| unlisted(&token), |it| it.count)
            < token.count
        {
            return false;
        }
    }
    more.all(|other| other.count >= unlisted(&other))
}

/// Appends some bytes as so many words.
#[inline]
pub(super) fn pack(bytes: &mut Vec<u8>, words: usize, packed: &mut Vec<u64>) {
    bytes.resize(8 * words, 0);
    packed.extend(bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)));
}

#[inline]
fn write(Token { cell, count }: Token, bytes: &mut Vec<u8>) {
    write_number((u64::from(cell) + 1) << 1 | u64::from(count != 1), bytes);
    if count != 1 {
        write_number(count, bytes);
    }
}

/// In LEB128.
#[inline]
fn write_number(mut number: u64, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

struct Reader<'m> {
    marking: &'m [u64],
    /// In bytes.
    at: usize,
}

impl Reader<'_> {
    #[inline]
    fn number(&mut self) -> u64 {
        let byte =
            |at: usize| self.marking.get(at / 8).map_or(0, |word| word >> (at % 8 * 8) & 0xff);
        // Whether there is a second byte cannot be predicted, so it takes no branch.
        let (first, mut shift) = (byte(self.at), 14);
        let mut last = byte(self.at + 1) * (first >> 7);
        let (mut number, mut end) =
            (first & 0x7f | (last & 0x7f) << 7, self.at + 1 + (first >> 7) as usize);
        while last >= 0x80 {
            last = byte(end);
            (number, end, shift) = (number | (last & 0x7f) << shift, end + 1, shift + 7);
        }
        self.at = end;
        number
    }
}

impl Iterator for Reader<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        let head = self.number();
        let cell = (head >> 1).checked_sub(1)? as u32;
        Some(Token { cell, count: if head & 1 == 0 { 1 } else { self.number() } })
    }
}
