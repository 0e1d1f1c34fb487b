//! Byte offsets to lines and columns, and back.

/// The unit in which columns are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    fn width(self, character: char) -> u32 {
        match self {
            Encoding::Utf8 => character.len_utf8() as u32,
            Encoding::Utf16 => character.len_utf16() as u32,
            Encoding::Utf32 => 1,
        }
    }
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Lines end in LF, CRLF or CR. A lookup takes logarithmic time, on a one-line file too.
#[derive(Clone, Debug)]
pub struct LineIndex {
    lines: Vec<Line>,
    wide: Vec<WideCharacter>,
}

#[derive(Clone, Copy, Debug)]
struct Line {
    start: u32,
    /// Before the line break.
    end: u32,
}

/// A character of several bytes, and how many units come before it in each encoding.
#[derive(Clone, Copy, Debug)]
struct WideCharacter {
    character: char,
    before: [u32; 3],
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let bytes = text.as_bytes();
        let mut lines = Vec::new();
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            if end >= start {
                lines.push(Line { start: start as u32, end: end as u32 });
                start = end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
            }
        }
        lines.push(Line { start: start as u32, end: bytes.len() as u32 });

        let mut wide = Vec::new();
        if !text.is_ascii() {
            let mut utf16 = 0;
            for (utf32, (utf8, character)) in text.char_indices().enumerate() {
                if !character.is_ascii() {
                    let before = [utf8 as u32, utf16, utf32 as u32];
                    wide.push(WideCharacter { character, before });
                }
                utf16 += Encoding::Utf16.width(character);
            }
        }
        LineIndex { lines, wide }
    }

    pub fn line(&self, offset: u32) -> u32 {
        self.lines.partition_point(|line| line.start <= offset) as u32 - 1
    }

    /// The line that holds `offset`, without its line break.
    pub fn line_span(&self, offset: u32) -> net::Span {
        let Line { start, end } = self.lines[self.line(offset) as usize];
        net::Span { start, end }
    }

    pub fn position(&self, offset: u32, encoding: Encoding) -> Position {
        let line = self.line(offset);
        let Line { start, end } = self.lines[line as usize];
        let units = |offset| self.recount(offset, Encoding::Utf8, encoding);
        Position { line, column: units(offset.min(end)) - units(start) }
    }

    /// A position past the end of its line or of the text, or inside a character, moves back.
    pub fn offset(&self, position: Position, encoding: Encoding) -> u32 {
        let Some(line) = self.lines.get(position.line as usize) else {
            return self.lines[self.lines.len() - 1].end;
        };
        let units = |offset| self.recount(offset, Encoding::Utf8, encoding);
        let target = units(line.start).saturating_add(position.column).min(units(line.end));
        self.recount(target, encoding, Encoding::Utf8)
    }

    /// Measures a prefix of the text in another encoding.
    fn recount(&self, units: u32, from: Encoding, to: Encoding) -> u32 {
        let passed = self.wide.partition_point(|wide| wide.before[from as usize] < units);
        let Some(last) = self.wide[..passed].last() else { return units };
        match (units - last.before[from as usize]).checked_sub(from.width(last.character)) {
            Some(rest) => last.before[to as usize] + to.width(last.character) + rest,
            None => last.before[to as usize],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Encoding::{Utf8, Utf16, Utf32};
    use super::*;

    fn at(line: u32, column: u32) -> Position {
        Position { line, column }
    }

    #[test]
    fn every_line_ending_counts_once() {
        let lines = LineIndex::new("a\nb\r\nc\rd\r\r\ne");
        let starts = [0, 2, 5, 7, 9, 11].map(|offset| lines.position(offset, Utf16));
        assert_eq!(starts, [0, 1, 2, 3, 4, 5].map(|line| at(line, 0)));
        assert_eq!(lines.position(4, Utf16), at(1, 1));
    }

    #[test]
    fn columns_follow_the_encoding() {
        let text = "ü\né😀語x\n";
        let lines = LineIndex::new(text);
        let x = text.find('x').unwrap() as u32;
        for (encoding, column) in [(Utf8, 9), (Utf16, 4), (Utf32, 3)] {
            assert_eq!(lines.position(x, encoding), at(1, column));
            for (offset, _) in text.char_indices() {
                let offset = offset as u32;
                assert_eq!(lines.offset(lines.position(offset, encoding), encoding), offset);
            }
        }
    }

    #[test]
    fn impossible_positions_move_back() {
        let lines = LineIndex::new("a😀b\r\nc");
        assert_eq!(lines.offset(at(0, 2), Utf16), 1);
        assert_eq!(lines.offset(at(0, 4), Utf8), 1);
        assert_eq!(lines.offset(at(0, u32::MAX), Utf16), 6);
        assert_eq!(lines.offset(at(7, 0), Utf16), 9);
        assert_eq!(lines.position(99, Utf16), at(1, 1));
    }
}
