//! A byte buffer for appending very many short pieces.

/// Spare bytes past the end. They let a short piece be copied as one block of constant size,
/// which takes a few instructions where `memcpy` takes a call.
const SLACK: usize = 64;

/// The ASCII digits of 0000 to 9999, the first digit in the lowest byte.
static FOUR_DIGITS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut n = 0;
    while n < 10_000 {
        let digits = [(n / 1000) as u8, (n / 100 % 10) as u8, (n / 10 % 10) as u8, (n % 10) as u8];
        table[n] = u32::from_le_bytes(digits) + u32::from_le_bytes(*b"0000");
        n += 1;
    }
    table
};

pub(crate) struct Text {
    /// At least `SLACK` long.
    storage: Vec<u8>,
    len: usize,
}

impl Default for Text {
    fn default() -> Text {
        Text { storage: vec![0; SLACK], len: 0 }
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        let len = text.len();
        let mut storage = text.into_bytes();
        storage.resize(len.max(SLACK), 0);
        Text { storage, len }
    }
}

impl Text {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.storage[..self.len]
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn clear(&mut self) -> &mut Text {
        self.len = 0;
        self
    }

    #[inline(always)]
    pub(crate) fn str(&mut self, text: &str) -> &mut Text {
        self.block(text.as_bytes(), text.len())
    }

    #[inline(always)]
    pub(crate) fn text(&mut self, other: &Text) -> &mut Text {
        if other.len <= SLACK / 2 {
            self.block(&other.storage[..SLACK / 2], other.len)
        } else if other.len <= SLACK {
            self.block(&other.storage[..SLACK], other.len)
        } else {
            self.block(other.bytes(), other.len)
        }
    }

    #[inline(always)]
    pub(crate) fn number(&mut self, number: u64) -> &mut Text {
        if number >= 100_000_000 {
            return self.long_number(number);
        }
        let (high, low) = (number as usize / 10_000, number as usize % 10_000);
        let digits = u64::from(FOUR_DIGITS[high]) | u64::from(FOUR_DIGITS[low]) << 32;
        // The last digit stays even when it is a zero.
        let significant = (digits ^ u64::from_le_bytes(*b"00000000")) | 1 << 56;
        let leading_zeros = significant.trailing_zeros() / 8;
        self.block(&(digits >> (8 * leading_zeros)).to_le_bytes(), 8 - leading_zeros as usize)
    }

    #[inline(never)]
    fn long_number(&mut self, number: u64) -> &mut Text {
        self.str(itoa::Buffer::new().format(number))
    }

    /// Copies all of `block` and keeps its first `kept` bytes.
    #[inline(always)]
    fn block(&mut self, block: &[u8], kept: usize) -> &mut Text {
        let start = self.len;
        match self.storage.get_mut(start..start + block.len()) {
            Some(room) => room.copy_from_slice(block),
            None => self.grow_for(block),
        }
        self.len = start + kept;
        self
    }

    #[cold]
    fn grow_for(&mut self, block: &[u8]) {
        self.storage.truncate(self.len);
        self.storage.extend_from_slice(block);
        self.storage.resize(self.storage.len() * 5 / 4 + SLACK, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::Text;

    #[test]
    fn numbers_print_as_in_the_standard_library() {
        let powers = (0..20).map(|exponent| 10_u64.pow(exponent));
        let edges = powers.flat_map(|power| [power - 1, power, power + 1]);
        let (mut text, mut expected) = (Text::default(), String::new());
        for number in (0..20_100).chain(edges).chain([12_030_405, u64::MAX]) {
            text.number(number).str(" ");
            expected += &format!("{number} ");
        }
        assert_eq!(text.bytes(), expected.as_bytes());
    }

    #[test]
    fn pieces_of_every_length_are_copied_exactly() {
        let (mut text, mut expected) = (Text::default(), String::new());
        for length in 0..200 {
            let piece: String = ('a'..='z').cycle().skip(length).take(length).collect();
            text.text(&Text::from(piece.clone()));
            expected += &piece;
        }
        assert_eq!(text.bytes(), expected.as_bytes());
    }
}
