//! `file:` URIs and paths. The protocol crate's own conversion loses the bytes of a name that are
//! not UTF-8, and the server of a Windows share.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;
use tower_lsp_server::ls_types::Uri;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

/// `None` for an untitled buffer, any other scheme, or a host that this system cannot reach.
pub(super) fn path(uri: &Uri) -> Option<PathBuf> {
    let (host, bytes) = (host(uri), Vec::from_iter(percent_decode_str(uri.path().as_str())));
    if !uri.scheme().as_str().eq_ignore_ascii_case("file") || bytes.is_empty() {
        return None;
    }
    if cfg!(windows) {
        return Some(windows_path(&host, &String::from_utf8_lossy(&bytes)).into());
    }
    #[cfg(unix)]
    let name = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    #[cfg(not(unix))]
    let name = String::from_utf8_lossy(&bytes).into_owned();
    host.is_empty().then(|| name.into())
}

/// `path` is absolute.
pub(super) fn of_path(path: &Path) -> Option<Uri> {
    let uri = match cfg!(windows) {
        true => windows_uri(&path.to_string_lossy()),
        false => format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)),
    };
    uri.parse().ok()
}

/// The name of a net that declares none.
pub(super) fn stem(uri: &Uri) -> String {
    let path = percent_decode_str(uri.path().as_str()).decode_utf8_lossy();
    Path::new(&*path).file_stem().map_or("untitled".into(), |it| it.to_string_lossy().into_owned())
}

/// Empty for this machine.
fn host(uri: &Uri) -> String {
    let host = uri.authority().map_or("", |authority| authority.as_str());
    let host = if host.eq_ignore_ascii_case("localhost") { "" } else { host };
    percent_decode_str(host).decode_utf8_lossy().into_owned()
}

fn starts_with_drive(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}

fn windows_path(host: &str, path: &str) -> String {
    let whole = match (host, path.strip_prefix('/')) {
        ("", Some(rest)) if starts_with_drive(rest) => rest.to_owned(),
        // Some editors write `file://c:/`.
        _ if host.is_empty() || starts_with_drive(host) => format!("{host}{path}"),
        _ => format!("//{host}{path}"),
    };
    whole.replace('/', "\\")
}

fn windows_uri(path: &str) -> String {
    let mut path = path.replace('\\', "/");
    if starts_with_drive(&path) {
        path[..1].make_ascii_uppercase();
    }
    let start = if path.starts_with("//") { "file:" } else { "file:///" };
    format!("{start}{}", percent_encode(path.as_bytes(), ESCAPED))
}

/// Some editors leave spaces, brackets or accents in a URI as they are, which no `Uri` may hold.
pub(super) fn encode_all(message: &mut Value) {
    const KEYS: [&str; 7] =
        ["uri", "rootUri", "output", "map", "propertiesOut", "queries", "queriesOut"];
    match message {
        Value::Array(items) => items.iter_mut().for_each(encode_all),
        // A binding's keys are the user's variables.
        Value::Object(fields) => {
            for (key, value) in fields.iter_mut().filter(|(key, _)| *key != "binding") {
                match value {
                    Value::String(uri) if KEYS.contains(&key.as_str()) => {
                        if uri.parse::<Uri>().is_err() {
                            *uri = encoded(uri);
                        }
                    }
                    _ => encode_all(value),
                }
            }
        }
        _ => {}
    }
}

fn encoded(uri: &str) -> String {
    let mut encoded = String::new();
    for (index, byte) in uri.bytes().enumerate() {
        let digits = uri.as_bytes().get(index + 1..index + 3);
        let is_escape =
            byte == b'%' && digits.is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
        if is_escape || byte.is_ascii_alphanumeric() || b"-._~!$&'()*+,;=:@/".contains(&byte) {
            encoded.push(byte.into());
        } else {
            encoded += percent_encoding::percent_encode_byte(byte);
        }
    }
    encoded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_raw_uri_names_the_same_file() {
        let mut message = serde_json::json!([{"uri": "file:///a b/r%C3%A9seau [1] 5% é.cpnet"}]);
        encode_all(&mut message);
        let uri: Uri = message[0]["uri"].as_str().unwrap().parse().unwrap();
        assert_eq!(stem(&uri), "réseau [1] 5% é");
    }

    #[test]
    fn windows_has_drives_and_shares() {
        for (uri, path, back) in [
            ("file:///c%3A/a%20b/n.cpnet", r"c:\a b\n.cpnet", "file:///C%3A/a%20b/n.cpnet"),
            ("file://localhost/C:/n", r"C:\n", "file:///C%3A/n"),
            ("file://c:/n", r"c:\n", "file:///C%3A/n"),
            ("file://server/share/n", r"\\server\share\n", "file://server/share/n"),
            ("file:////server/share/n", r"\\server\share\n", "file://server/share/n"),
            ("file://wsl%24/Debian/n", r"\\wsl$\Debian\n", "file://wsl%24/Debian/n"),
        ] {
            let uri: Uri = uri.parse().unwrap();
            let decoded = percent_decode_str(uri.path().as_str()).decode_utf8_lossy();
            assert_eq!(windows_path(&host(&uri), &decoded), path);
            assert_eq!(windows_uri(path), back);
        }
    }
}
