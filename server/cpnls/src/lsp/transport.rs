//! Messages on standard input and output.
//!
//! The transport of `tower-lsp-server` stops at the first message that is not valid JSON, and
//! editors do send such: half a surrogate pair, or the bytes of a file in another encoding.

use std::io::{self, BufRead, Read, Write};
use std::sync::{Arc, mpsc as blocking};
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc;
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_lsp_server::ls_types::notification::Notification;

use super::leniency;

/// How many messages are read ahead of the server.
const BACKLOG: usize = 64;
const LONGEST_HEADER: u64 = 4096;

#[derive(Debug, PartialEq)]
pub(super) enum Incoming {
    Request(Request),
    Response(Response),
    Malformed(Id, Error),
}

pub(super) fn read_input() -> mpsc::Receiver<Incoming> {
    let (sender, receiver) = mpsc::channel(BACKLOG);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(body)) = read_body(&mut input) {
            if sender.blocking_send(parse(&body)).is_err() {
                break;
            }
        }
    });
    receiver
}

/// Skips whatever comes before the next `Content-Length` header.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            let read = input.take(length).read_to_end(&mut body)?;
            return Ok((read as u64 == length).then_some(body));
        }
    }
}

fn parse(body: &[u8]) -> Incoming {
    let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_slice(&repair(body)));
    let Ok(mut message): Result<Value, _> = parsed else {
        return Incoming::Malformed(Id::Null, Error::parse_error());
    };
    leniency::apply(&mut message);
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let is_response = message.get("result").or(message.get("error")).is_some();
    let incoming = match message.get("method") {
        Some(_) => serde_json::from_value(message).map(Incoming::Request).ok(),
        None if is_response => serde_json::from_value(message).map(Incoming::Response).ok(),
        None => None,
    };
    let id = id.filter(|_| !is_response).unwrap_or(Id::Null);
    incoming.unwrap_or(Incoming::Malformed(id, Error::invalid_request()))
}

/// Replaces what is not Unicode, unit for unit, so that the editor's positions still hold.
fn repair(body: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(body.len());
    for chunk in body.utf8_chunks() {
        bytes.extend(chunk.valid().bytes().chain(chunk.invalid().iter().map(|_| b'?')));
    }
    let unit = |bytes: &[u8], at: usize| {
        let digits = bytes.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < bytes.len() {
        at += match unit(&bytes, at) {
            Some(0xD800..=0xDBFF) if matches!(unit(&bytes, at + 6), Some(0xDC00..=0xDFFF)) => 12,
            Some(0xD800..=0xDFFF) => {
                bytes[at..at + 6].copy_from_slice(b"\\ufffd");
                6
            }
            _ if bytes[at] == b'\\' => 2,
            _ => 1,
        };
    }
    bytes
}

type Message = Box<dyn FnOnce() -> Option<Arc<Vec<u8>>> + Send>;

/// Writes on a thread of its own, so that a client that is slow to read stalls nothing.
#[derive(Clone)]
pub(super) struct Output {
    messages: blocking::Sender<Message>,
}

/// The thread behind an [`Output`], which ends once every clone of that is dropped.
pub(super) struct Writer {
    finished: blocking::Receiver<()>,
}

/// A message that was serialized off the protocol thread, since it may be long.
#[derive(Clone, PartialEq)]
pub(super) struct Encoded(Option<Arc<Vec<u8>>>);

impl Encoded {
    pub(super) fn notification<N: Notification>(params: &N::Params) -> Encoded {
        #[derive(Serialize)]
        struct Envelope<'a, P> {
            jsonrpc: &'static str,
            method: &'static str,
            params: &'a P,
        }
        let envelope = Envelope { jsonrpc: "2.0", method: N::METHOD, params };
        Encoded(serde_json::to_vec(&envelope).ok().map(Arc::new))
    }
}

impl Output {
    pub(super) fn start() -> (Output, Writer) {
        let (messages, queue) = blocking::channel::<Message>();
        let (running, finished) = blocking::channel();
        std::thread::spawn(move || -> io::Result<()> {
            let _running = running;
            let mut output = io::stdout().lock();
            for body in queue.into_iter().filter_map(|message| message()) {
                write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
                output.write_all(&body)?;
                output.flush()?;
            }
            Ok(())
        });
        (Output { messages }, Writer { finished })
    }

    pub(super) fn send(&self, message: impl Serialize + Send + 'static) {
        // A client that has closed its end will close ours too.
        _ = self.messages.send(Box::new(move || serde_json::to_vec(&message).ok().map(Arc::new)));
    }

    pub(super) fn send_encoded(&self, message: Encoded) {
        _ = self.messages.send(Box::new(move || message.0));
    }
}

impl Writer {
    pub(super) fn finish(self, patience: Duration) {
        _ = self.finished.recv_timeout(patience);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_next_message_after_noise() {
        let mut input = &b"noise\r\n\r\n}content-length: 2\r\nContent-Type: x\r\n\r\n{}"[..];
        assert_eq!(read_body(&mut input).unwrap().unwrap(), b"{}");
        assert_eq!(read_body(&mut &b"Content-Length: 99999999999999\r\n\r\n{}"[..]).unwrap(), None);
    }

    #[test]
    fn repairs_only_what_is_broken() {
        let repaired = repair(b"\"\\ud83d \\ud83d\\ude00 \\\\ud83d \\ude00 caf\xe9\"");
        let text: String = serde_json::from_slice(&repaired).unwrap();
        assert_eq!(text, "\u{fffd} \u{1f600} \\ud83d \u{fffd} caf?");
    }
}
