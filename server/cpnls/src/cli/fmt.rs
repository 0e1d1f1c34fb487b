//! `cpnls fmt`: formats `.cpnet` files in place.

use std::path::{Path, PathBuf};

use net::{Code, Problem};
use reports::Format;

use super::arguments::{Fmt, Reading};
use super::failure::{self, Failure};
use super::input::{self, Input, is_standard};
use super::output::{self, Output};
use crate::decode;

const BYTE_ORDER_MARK: &str = "\u{feff}";
const GZIP_SIGNATURE: &[u8] = &[0x1f, 0x8b];

pub fn run(arguments: &Fmt) -> Result<(), Failure> {
    input::refuse_repeated_stdin(arguments.files.iter().map(PathBuf::as_path))?;
    let statuses = (arguments.files.iter())
        .map(|path| format(path, arguments.check).map_or_else(Failure::report, |()| 0));
    failure::outcome(statuses.max().unwrap_or(0))
}

fn format(path: &Path, only_check: bool) -> Result<(), Failure> {
    let bytes = input::read_bytes(path)?;
    let text = decode::decode(bytes.clone()).map_err(|error| input::undecodable(path, &error))?;
    let input = Input::new(path, text, &Reading::default())?;
    if input.document.format() != Format::Cpnet {
        return Err(Failure::Input(format!("{} is XML; only .cpnet is formatted", input.name)));
    }
    let is_syntax = |problem: &&Problem| problem.code == Code::SyntaxError;
    let errors: Vec<Problem> =
        input.document.problems().iter().filter(is_syntax).cloned().collect();
    if !errors.is_empty() {
        return Err(input.refuse(&errors));
    }
    let formatted = syntax::format(input.document.text());
    let is_changed = formatted != input.document.text();
    if only_check && is_changed {
        output::print(&format!("{}\n", input.name))?;
        return Err(Failure::INPUT_REPORTED);
    }
    if only_check || !is_changed && !is_standard(path) {
        return Ok(());
    }
    if bytes.starts_with(GZIP_SIGNATURE) && !is_standard(path) {
        return Err(Failure::Input(format!("{} is gzipped; unpack it to format it", input.name)));
    }
    let mut output = Output::create(path)?;
    output.write_all(&encode_like(&bytes, &formatted))?;
    output.commit_durably()
}

/// Keeps a byte-order mark and the encoding it declares. All else is written as UTF-8.
fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let utf16 = || BYTE_ORDER_MARK.encode_utf16().chain(text.encode_utf16());
    match original {
        [0xff, 0xfe, ..] => utf16().flat_map(u16::to_le_bytes).collect(),
        [0xfe, 0xff, ..] => utf16().flat_map(u16::to_be_bytes).collect(),
        [0xef, 0xbb, 0xbf, ..] => [BYTE_ORDER_MARK, text].concat().into_bytes(),
        _ => text.as_bytes().to_vec(),
    }
}
