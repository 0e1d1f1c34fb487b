//! Protocol types to plain data.

use std::fmt::Write;
use std::path::PathBuf;

use ide::{Document, Encoding};
use net::Span;
use ropey::Rope;
use serde_json::Value;
use tower_lsp_server::ls_types::{Position, Range, TextDocumentContentChangeEvent, Uri};

pub(super) fn offset(document: &Document, position: Position, encoding: Encoding) -> u32 {
    let position = ide::Position { line: position.line, column: position.character };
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

/// `None` for an untitled buffer or any other scheme.
pub(super) fn path(uri: &Uri) -> Option<PathBuf> {
    let is_file = uri.scheme().as_str().eq_ignore_ascii_case("file");
    let is_local =
        cfg!(windows) || uri.authority().is_none_or(|it| matches!(it.host(), "" | "localhost"));
    uri.to_file_path().filter(|_| is_file && is_local).map(PathBuf::from)
}

/// The name of a net that declares none.
pub(super) fn stem(uri: &Uri) -> String {
    let stem = uri.to_file_path().and_then(|path| Some(path.file_stem()?.to_string_lossy().into()));
    stem.unwrap_or_else(|| "untitled".to_owned())
}

/// Some editors leave spaces, brackets or accents in a URI as they are, which no `Uri` may hold.
pub(super) fn encode_uris(message: &mut Value) {
    match message {
        Value::Array(items) => items.iter_mut().for_each(encode_uris),
        Value::Object(fields) => {
            for (key, value) in fields {
                match (key.as_str(), value) {
                    ("uri" | "rootUri" | "output", Value::String(uri)) => {
                        if uri.parse::<Uri>().is_err() {
                            *uri = percent_encoded(uri);
                        }
                    }
                    (_, value) => encode_uris(value),
                }
            }
        }
        _ => {}
    }
}

fn percent_encoded(uri: &str) -> String {
    let mut encoded = String::new();
    for (index, byte) in uri.bytes().enumerate() {
        let digits = uri.as_bytes().get(index + 1..index + 3);
        let is_escape =
            byte == b'%' && digits.is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
        if is_escape || byte.is_ascii_alphanumeric() || b"-._~!$&'()*+,;=:@/".contains(&byte) {
            encoded.push(byte.into());
        } else {
            _ = write!(encoded, "%{byte:02X}");
        }
    }
    encoded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_and_requests_agree_on_every_position() {
        let text = "a😀é\r\n\rb\u{2028}\u{c}c\n語";
        let (rope, lines) = (Rope::from_str(text), ide::LineIndex::new(text));
        for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32] {
            for (line, column) in (0..6).flat_map(|line| (0..10).map(move |column| (line, column)))
            {
                let index = character_index(&rope, Position::new(line, column), encoding);
                let offset = lines.offset(ide::Position { line, column }, encoding);
                assert_eq!(
                    rope.char_to_byte(index),
                    offset as usize,
                    "{encoding:?} {line}:{column}"
                );
            }
        }
    }

    #[test]
    fn a_raw_uri_names_the_same_file() {
        let mut message = serde_json::json!([{"uri": "file:///a b/r%C3%A9seau [1] 5% é.cpnet"}]);
        encode_uris(&mut message);
        let uri: Uri = message[0]["uri"].as_str().unwrap().parse().unwrap();
        assert_eq!(stem(&uri), "réseau [1] 5% é");
    }
}
