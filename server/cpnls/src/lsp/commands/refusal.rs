//! Why a command was not carried out: a message to show, and `data.reason` to act on.

use std::io;
use std::path::Path;

use net::Problem;
use reports::{Document, Encoding, LineIndex};
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Error;
use tower_lsp_server::ls_types::Uri;

use crate::job::{Ignorable, NOTHING_TO_SLICE_FOR, UnknownName};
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

pub(super) fn no_net(reason: &str, error: &reports::NoSuchNet, document: &Document) -> Error {
    let nets: Vec<&str> = document.nets().iter().map(|net| net.name.as_str()).collect();
    refusal(format!("Choose a net: {error}"), json!({"reason": reason, "nets": nets}))
}

fn located(lines: &LineIndex, problem: &Problem) -> String {
    let reports::Position { line, column } = lines.position(problem.span.start, Encoding::Utf32);
    format!("line {}, column {}: {}", line + 1, column + 1, problem.message)
}

pub(super) fn has_errors(document: &Document, first: &Problem) -> Error {
    let message = format!("The net has an error at {}", located(document.lines(), first));
    refusal(message, json!({"reason": "has-errors"}))
}

pub(super) fn ignored_feature(message: &str, features: &[Ignorable]) -> Error {
    refusal(message.to_owned(), json!({"reason": "ignored-feature", "features": features}))
}

pub(super) fn unknown_name(cause: UnknownName) -> Error {
    refusal(format!("Not done: {cause}"), json!({"reason": "unknown-name", "names": cause.known}))
}

pub(super) fn no_properties() -> Error {
    refusal(format!("Not done: {NOTHING_TO_SLICE_FOR}"), json!({"reason": "no-properties"}))
}

pub(super) fn unreadable_queries(path: &Path, cause: &str) -> Error {
    refusal(format!("Cannot read {}: {cause}", path.display()), json!({"reason": "bad-queries"}))
}

pub(super) fn bad_queries(text: &str, first: &Problem) -> Error {
    let message = format!("The queries have an error at {}", located(&LineIndex::new(text), first));
    refusal(message, json!({"reason": "bad-queries"}))
}

/// `text` is the file that the property stands in.
pub(super) fn not_exported(text: &str, error: analysis::Error) -> Error {
    let analysis::Error::Refused(problem) = error else { return cancelled() };
    unsupported(format!(
        "Cannot write the property at {}",
        located(&LineIndex::new(text), &problem)
    ))
}

pub(super) fn not_a_file(field: &str) -> Error {
    Error::invalid_params(format!("`{field}` must be a `file:` URI"))
}

pub(super) fn size_limit(size: &unfold::TooLarge, offer: Option<String>) -> Error {
    let data = json!({
        "reason": "size-limit",
        "places": size.places.to_string(),
        "transitions": size.transitions.to_string(),
    });
    let offer = offer
        .map(|it| format!(" {it}, and the option `reached` unfolds just that."))
        .unwrap_or_default();
    let cause = size.to_string();
    let cause = cause.trim_end_matches('.');
    refusal(
        format!("Not unfolded: {cause}. The setting `cpnls.unfold.limit` lifts the limit.{offer}"),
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

pub(super) fn same_file(path: &Path, complaint: &str) -> Error {
    refusal(format!("{} {complaint}", path.display()), json!({"reason": "same-file"}))
}

pub(super) fn exists(path: &Path, uri: &Uri) -> Error {
    refusal(format!("{} exists already", path.display()), json!({"reason": "exists", "uri": uri}))
}

pub(super) fn io(path: &Path, error: &io::Error) -> Error {
    refusal(format!("Cannot write {}: {error}", path.display()), json!({"reason": "io"}))
}
