//! Protocol types to plain data.

use net::Span;
use reports::{Document, Encoding};
use tower_lsp_server::ls_types::{Position, Range, TextDocumentContentChangeEvent};

use ropey::Rope;

pub(super) fn offset(document: &Document, position: Position, encoding: Encoding) -> u32 {
    let position = reports::Position { line: position.line, column: position.character };
    document.lines().offset(position, encoding)
}

pub(super) fn span(document: &Document, range: Range, encoding: Encoding) -> Span {
    let [start, end] = [range.start, range.end].map(|it| offset(document, it, encoding));
    Span { start: start.min(end), end: start.max(end) }
}

pub(super) fn apply_change(
    text: &mut Rope,
    change: &TextDocumentContentChangeEvent,
    encoding: Encoding,
) {
    let Some(range) = change.range else {
        *text = Rope::from_str(&change.text);
        return;
    };
    let [start, end] = [range.start, range.end].map(|it| character_index(text, it, encoding));
    text.remove(start.min(end)..start.max(end));
    text.insert(start.min(end), &change.text);
}

/// A position past the end of its line or of the text, or inside a character, moves back.
fn character_index(text: &Rope, position: Position, encoding: Encoding) -> usize {
    let Some(line) = text.get_line(position.line as usize) else { return text.len_chars() };
    let line_break = line.chars_at(line.len_chars()).reversed();
    let length = line.len_chars() - line_break.take_while(|it| matches!(it, '\r' | '\n')).count();
    let column = position.character as usize;
    let characters = match encoding {
        Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
        Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
        Encoding::Utf32 => column,
    };
    text.line_to_char(position.line as usize) + characters.min(length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_and_requests_agree_on_every_position() {
        let text = "a😀é\r\n\rb\u{2028}\u{c}c\n語";
        let (rope, lines) = (Rope::from_str(text), reports::LineIndex::new(text));
        for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32] {
            for (line, column) in (0..6).flat_map(|line| (0..10).map(move |column| (line, column)))
            {
                let index = character_index(&rope, Position::new(line, column), encoding);
                let offset = lines.offset(reports::Position { line, column }, encoding);
                assert_eq!(
                    rope.char_to_byte(index),
                    offset as usize,
                    "{encoding:?} {line}:{column}"
                );
            }
        }
    }
}
