//! Why a command was not carried out: a message to show, and `data.reason` to act on.

use std::io;
use std::path::Path;

use ide::{Document, Encoding};
use net::Problem;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Error;
use tower_lsp_server::ls_types::Uri;

use crate::lsp::to_proto;

fn refusal(message: String, data: Value) -> Error {
    Error { data: Some(data), ..to_proto::request_failed(message) }
}

pub(super) fn cancelled() -> Error {
    Error::request_cancelled()
}

pub(super) fn unknown_document(uri: &Uri, cause: &str) -> Error {
    let message = format!("Cannot read {}: {cause}", uri.as_str());
    refusal(message, json!({"reason": "unknown-document"}))
}

pub(super) fn no_net(reason: &str, error: &ide::NoSuchNet, document: &Document) -> Error {
    let nets: Vec<&str> = document.nets().iter().map(|net| net.name.as_str()).collect();
    refusal(format!("Choose a net: {error}"), json!({"reason": reason, "nets": nets}))
}

pub(super) fn has_errors(document: &Document, first: &Problem) -> Error {
    let ide::Position { line, column } = document.position(first.span.start, Encoding::Utf32);
    let position = format!("line {}, column {}", line + 1, column + 1);
    let message = format!("The net has an error at {position}: {}", first.message);
    refusal(message, json!({"reason": "has-errors"}))
}

pub(super) fn size_limit(size: &unfold::TooLarge) -> Error {
    let data = json!({
        "reason": "size-limit",
        "places": size.places.to_string(),
        "transitions": size.transitions.to_string(),
    });
    let cause = size.to_string();
    let cause = cause.trim_end_matches('.');
    refusal(
        format!("Not unfolded: {cause}. The setting `cpnls.unfold.limit` lifts the limit."),
        data,
    )
}

pub(super) fn too_large_to_draw() -> Error {
    let message = format!("An unfolding of more than {} nodes is not drawn", ide::PREVIEW_NODES);
    refusal(message, json!({"reason": "size-limit"}))
}

pub(super) fn unsupported(message: String) -> Error {
    refusal(message, json!({"reason": "unsupported"}))
}

pub(super) fn no_output() -> Error {
    let message = "This document is not a file yet: save it, or name an output file";
    refusal(message.to_owned(), json!({"reason": "no-output"}))
}

pub(super) fn same_file(path: &Path) -> Error {
    let message = format!("{} is the input, and is not overwritten", path.display());
    refusal(message, json!({"reason": "same-file"}))
}

pub(super) fn exists(path: &Path, uri: &Uri) -> Error {
    refusal(format!("{} exists already", path.display()), json!({"reason": "exists", "uri": uri}))
}

pub(super) fn io(path: &Path, error: &io::Error) -> Error {
    refusal(format!("Cannot write {}: {error}", path.display()), json!({"reason": "io"}))
}
