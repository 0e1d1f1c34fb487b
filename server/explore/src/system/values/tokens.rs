//! The tokens of one marking, and their packed form.
//!
//! That has the cells in the order of their places and numbers, each as a variable-length integer,
//! with its count after it unless that is 1. Zeros fill the rest. Places that no transition changes
//! are left out. A place that starts with too many colors to list has the cells that differ.

use firing::{Change, Engine, Tokens};
use net::{ArcKind, Net, PlaceId, limits};

use super::Cursor;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Token {
    pub(super) cell: u32,
    pub(super) count: u64,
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
        let (place, color) =
            (&self.places[place.index()], |token: &Token| engine.color(token.cell).1);
        let fits = move |token: &Token| {
            prefix.is_empty() || prefix.iter().zip(color(token)).all(|(a, b)| a == b)
        };
        let mut tokens = &place.tokens[..];
        if place.is_fixed {
            tokens = &tokens[tokens.partition_point(|token| color(token) < prefix)..];
            tokens = &tokens[..tokens.partition_point(fits)];
        }
        tokens.iter().filter(move |token| fits(token)).map(|token| Ok(token.cell))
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
        let Cursor { holdings: Holdings { places }, bytes: [bytes, _], starts, .. } = cursor;
        let ground = engine.ground();
        bytes.clear();
        marking.iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
        let (mut reader, mut end) = (Reader { marking, at: 0 }, 0);
        let mut next = reader.next();
        for (index, place) in places.iter_mut().enumerate() {
            starts[index] = end as u32;
            if place.is_fixed {
                continue;
            }
            place.tokens.clear();
            place.total = if place.is_listed { 0 } else { ground.initial_totals[index] };
            while let Some(token) =
                next.filter(|it| ground.owners[it.cell as usize] as usize == index)
            {
                place.total = place.total + u128::from(token.count)
                    - u128::from(place.unlisted(engine, token.cell));
                place.tokens.push(token);
                (end, next) = (reader.at, reader.next());
            }
        }
        starts[places.len()] = end as u32;
        3 * (end + places.len())
    }

    /// The bytes of the marking after an event. It fails with a place that gets too many tokens.
    #[inline]
    pub(super) fn successor<'c>(
        &self,
        engine: &Engine<'_>,
        Cursor { holdings, bytes: [before, after], starts, .. }: &'c mut Cursor<'_>,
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
        let (owner, mut copied) =
            (|change: &Change| ground.owners[change.cell as usize] as usize, 0);
        for changes in ground.changes[event].chunk_by(|one, other| owner(one) == owner(other)) {
            let (index, place) = (owner(&changes[0]), &holdings.places[owner(&changes[0])]);
            after.extend_from_slice(&before[copied..starts[index] as usize]);
            copied = starts[index + 1] as usize;
            let mut tokens = place.tokens.iter().copied().peekable();
            for &Change { cell, by } in changes {
                while let Some(earlier) = tokens.next_if(|token| token.cell < cell) {
                    write(earlier, after);
                }
                let unlisted = place.unlisted(engine, cell);
                let count =
                    tokens.next_if(|token| token.cell == cell).map_or(unlisted, |it| it.count);
                match count.saturating_add_signed(by) {
                    count if count > limits::TOKENS => return Err(PlaceId(index as u32)),
                    count if count == unlisted => {}
                    count => write(Token { cell, count }, after),
                }
            }
            tokens.for_each(|later| write(later, after));
        }
        after.extend_from_slice(&before[copied..starts[holdings.places.len()] as usize]);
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
    fn number(&mut self) -> Option<u64> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.marking.get(self.at / 8)? >> (self.at % 8 * 8);
            number |= (byte & 0x7f) << shift;
            (self.at, shift) = (self.at + 1, shift + 7);
            if byte & 0x80 == 0 {
                return Some(number);
            }
        }
    }
}

impl Iterator for Reader<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        let head = self.number()?;
        let cell = (head >> 1).checked_sub(1)? as u32;
        Some(Token { cell, count: if head & 1 == 0 { 1 } else { self.number()? } })
    }
}
