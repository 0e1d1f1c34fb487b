//! Bytes to text, for every file that the command line reads.
//!
//! Only what a file says about itself is trusted. A code page is never guessed, since a wrong
//! guess would silently change names.

use std::fmt;
use std::io::{self, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use net::limits::FILE_BYTES;

const GZIP: &[u8] = b"\x1f\x8b";

/// What a file is, by the bytes at an offset, and what to do about it.
const UNREADABLE: &[(usize, &[u8], &str)] = &[
    (0, b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
    (0, b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
    (0, b"PK\x03\x04", "a zip archive; extract the net from it"),
    (257, b"ustar\0", "a tar archive; extract the net from it"),
    (257, b"ustar  \0", "a tar archive; extract the net from it"),
    (0, b"\xfd7zXZ\0", "compressed with xz; decompress it first"),
    (4, b"1AY&SY", "compressed with bzip2; decompress it first"),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd; decompress it first"),
    (0, GZIP, "compressed twice; decompress it first"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub message: String,
    /// The line and column, from 1.
    pub position: Option<(usize, usize)>,
}

impl Error {
    fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), position: None }
    }

    /// `before` is all the text before the fault.
    fn after(before: &str, message: impl Into<String>) -> Error {
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        Error { message: message.into(), position: Some((breaks + 1, line.chars().count() + 1)) }
    }

    fn too_large(state: &str) -> Error {
        Error::new(format!("the file is larger than the limit of {} MiB{state}", FILE_BYTES >> 20))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Stops one byte past the size limit, which [`decode`] then refuses.
pub fn read_limited(mut reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        // Growing by hand keeps the buffer from doubling past the limit.
        let step = bytes.len().max(1 << 20).min(FILE_BYTES + 1 - bytes.len());
        bytes.try_reserve_exact(step)?;
        if step == 0 || reader.by_ref().take(step as u64).read_to_end(&mut bytes)? < step {
            return Ok(bytes);
        }
    }
}

/// The text of a file, without its byte-order mark.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, Error> {
    if bytes.len() > FILE_BYTES {
        return Err(Error::too_large(""));
    }
    if bytes.starts_with(GZIP) {
        bytes = read_limited(flate2::bufread::MultiGzDecoder::new(&bytes[..]))
            .map_err(|error| Error::new(format!("the file cannot be decompressed: {error}")))?;
        if bytes.len() > FILE_BYTES {
            return Err(Error::too_large(" once decompressed"));
        }
    }
    for &(offset, mark, what) in UNREADABLE {
        if bytes.get(offset..).is_some_and(|rest| rest.starts_with(mark)) {
            return Err(Error::new(format!("the file is {what}")));
        }
    }
    let (encoding, mark_length) = match Encoding::for_bom(&bytes) {
        Some(marked) => marked,
        None => (unmarked_encoding(&bytes)?, 0),
    };
    bytes.drain(..mark_length);
    let text = if encoding == UTF_8 { from_utf8(bytes)? } else { transcode(&bytes, encoding)? };
    match text.find('\0') {
        Some(at) => Err(Error::after(&text[..at], "the file is not text: it holds a zero byte")),
        None => Ok(text),
    }
}

fn unmarked_encoding(bytes: &[u8]) -> Result<&'static Encoding, Error> {
    // Both formats start with ASCII, which shows UTF-16 by its zero bytes.
    match bytes {
        [1..0x80, 0, ..] => return Ok(UTF_16LE),
        [0, 1..0x80, ..] => return Ok(UTF_16BE),
        _ => {}
    }
    let Some(label) = declared_encoding(bytes) else { return Ok(UTF_8) };
    let encoding = Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let label = label.escape_debug();
        Error::after("", format!("the encoding `{label}` is not known; save the file as UTF-8"))
    })?;
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    Ok(encoding.output_encoding())
}

/// The `encoding` of an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<String> {
    const LONGEST_DECLARATION: usize = 256;
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let head = String::from_utf8_lossy(&rest[..rest.len().min(LONGEST_DECLARATION)]);
    let (_, value) = head.split_once("?>")?.0.split_once("encoding")?;
    value.split(['"', '\'']).nth(1).map(str::to_owned)
}

fn from_utf8(bytes: Vec<u8>) -> Result<String, Error> {
    String::from_utf8(bytes).map_err(|error| {
        let (before, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let before = String::from_utf8_lossy(before);
        let is_xml = before.trim_start().starts_with('<');
        let message = format!(
            "the byte 0x{:02X} is not UTF-8, so the file is in a legacy code page or is not text; \
             save it as UTF-8{}",
            rest[0],
            if is_xml { ", or name its encoding in `<?xml ... encoding=\"...\"?>`" } else { "" }
        );
        Error::after(&before, message)
    })
}

fn transcode(mut bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut chunk) = (String::new(), String::with_capacity(1 << 16));
    loop {
        chunk.clear();
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut chunk, true);
        if text.len() + chunk.len() > FILE_BYTES {
            return Err(Error::too_large(" as UTF-8"));
        }
        text += &chunk;
        match result {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => bytes = &bytes[read..],
            DecoderResult::Malformed(..) => {
                let message = format!("the file is not valid {} here", encoding.name());
                return Err(Error::after(&text, message));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    const TEXT: &str = "place café;\r\nplace \"日本 𝒳\";";

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    fn refusal(bytes: &[u8]) -> Error {
        decode(bytes.to_vec()).unwrap_err()
    }

    #[test]
    fn unicode_reads_the_same_marked_or_not_and_compressed_or_not() {
        let long = TEXT.repeat(10_000);
        for text in [long.clone(), format!("\u{feff}{long}")] {
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [little, big, text.into_bytes()] {
                assert!(decode(gzip(&bytes)).unwrap() == long);
                assert!(decode(bytes).unwrap() == long);
            }
        }
    }

    #[test]
    fn xml_is_read_in_the_encoding_it_declares() {
        let cases: [(&str, &[u8], &str); 4] = [
            ("ISO-8859-1", b"caf\xe9", "café"),
            ("windows-1251", b"\xec\xe8\xf0", "мир"),
            ("Shift_JIS", b"\x93\xfa\x96\x7b", "日本"),
            ("utf-16", "café".as_bytes(), "café"),
        ];
        for (label, bytes, text) in cases {
            let head = format!("<?xml version='1.0' encoding = '{label}'?><a>");
            assert_eq!(decode([head.as_bytes(), bytes].concat()).unwrap(), head + text);
        }
        assert!(refusal(b"<?xml version='1.0' encoding='EBCDIC'?>").message.contains("`EBCDIC`"));
    }

    #[test]
    fn a_code_page_is_refused_where_it_shows() {
        let error = refusal(b"net a;\r\n\rplace caf\xe9;");
        assert_eq!(error.position, Some((3, 10)));
        assert!(error.message.contains("0xE9") && error.message.ends_with("save it as UTF-8"));
        assert!(refusal(b"<a>\xe9</a>").message.contains("encoding="));
    }

    #[test]
    fn damaged_and_binary_files_are_named() {
        assert_eq!(refusal(b"\xff\xfea\0\n\0\0\xd8b\0").position, Some((2, 1)));
        assert!(refusal(&gzip(TEXT.as_bytes())[..20]).message.contains("decompressed"));
        assert!(refusal(b"PK\x03\x04").message.contains("zip"));
        assert!(refusal(&gzip(&[&[b'a'; 257][..], b"ustar\0"].concat())).message.contains("tar"));
        assert!(refusal(b"abc\0").message.contains("zero byte"));
    }

    #[test]
    fn the_size_limit_holds_for_endless_and_for_compressed_input() {
        let endless = read_limited(io::repeat(b' ')).unwrap();
        assert_eq!(endless.capacity(), FILE_BYTES + 1);
        assert_eq!(decode(endless).unwrap_err(), Error::too_large(""));
        let members = gzip(&[b' '; 1 << 20]).repeat((FILE_BYTES >> 20) + 1);
        assert_eq!(refusal(&members), Error::too_large(" once decompressed"));
    }
}
