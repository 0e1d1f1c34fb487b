//! The language server: a thin layer over `ide` and `unfold`.
//!
//! One thread handles the protocol, and applies each message to the state before it reads the
//! next. Everything that takes time runs on other threads, on an immutable [`snapshot`].

mod background;
mod behavior;
mod capabilities;
mod command_names;
mod commands;
mod config;
mod files;
mod from_proto;
mod handlers;
mod leniency;
mod parent;
mod progress;
mod server;
mod session;
mod slices;
mod snapshot;
mod supports;
mod to_proto;
mod transport;
mod uris;
mod waves;

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde_json::json;
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tower_lsp_server::LspService;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_service::Service;

use server::Server;
use transport::{Incoming, Output};

/// How long cancelled work may take to end, and the last messages to leave.
const GRACE: Duration = Duration::from_millis(500);

/// Serves on standard input and output until `exit`, the end of the input, or the editor's death.
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(crate::STACK_BYTES)
        .build();
    let runtime = match runtime {
        Ok(runtime) => runtime,
        Err(error) => {
            eprintln!("error: cannot start the language server: {error}");
            return ExitCode::from(2);
        }
    };
    let (output, writer) = Output::start();
    let mut handlers = JoinSet::new();
    let status = runtime.block_on(dispatch(transport::read_input(), output, &mut handlers));
    // Dropping a handler cancels its work.
    runtime.block_on(handlers.shutdown());
    unfold::discard_drafts();
    runtime.shutdown_timeout(GRACE);
    writer.finish(GRACE);
    status
}

async fn dispatch(
    mut input: mpsc::Receiver<Incoming>,
    output: Output,
    handlers: &mut JoinSet<()>,
) -> ExitCode {
    let (mut service, mut socket) = LspService::build(|client| Server::new(client, output.clone()))
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .finish();
    let (finished, mut responses) = mpsc::unbounded_channel();
    let mut is_shut_down = false;
    let mut editor_death = Box::pin(parent::death(None));
    loop {
        // In this order, so that what a handler sends arrives before its response.
        let incoming = tokio::select! {
            biased;
            Some(message) = socket.next() => { output.send(message); continue }
            Some(response) = responses.recv() => { output.send(response); continue }
            Some(_) = handlers.join_next() => continue,
            incoming = input.recv() => incoming,
            () = &mut editor_death => return ExitCode::from(u8::from(!is_shut_down)),
        };
        match incoming {
            None => return ExitCode::SUCCESS,
            Some(Incoming::Request(request)) if request.method() == "exit" => {
                return if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE };
            }
            Some(Incoming::Request(request)) => {
                if let ("initialize", Some(params)) = (request.method(), request.params()) {
                    editor_death.set(parent::death(params["processId"].as_u64()));
                }
                let is_shutdown = request.method() == "shutdown";
                let mut handling = Box::pin(handle(&mut service, request));
                // The first poll applies an edit or takes a snapshot, so these keep their order.
                match (&mut handling).now_or_never() {
                    Some(Some(response)) => {
                        is_shut_down |= is_shutdown && response.is_ok();
                        _ = finished.send(response);
                    }
                    Some(None) => {}
                    None => {
                        let finished = finished.clone();
                        handlers
                            .spawn(async move { _ = handling.await.map(|it| finished.send(it)) });
                    }
                }
            }
            Some(Incoming::Response(response)) => _ = socket.send(response).await,
            Some(Incoming::Malformed(id, error)) => output.send(Response::from_error(id, error)),
        }
    }
}

/// Every request gets a response, whatever happens to its handler.
fn handle(
    service: &mut LspService<Server>,
    request: Request,
) -> impl Future<Output = Option<Response>> + use<> {
    let id: Option<Id> = request.id().cloned();
    let handling = AssertUnwindSafe(service.call(request)).catch_unwind();
    async move {
        let error = match handling.await {
            Ok(Ok(Some(response))) => match response.error() {
                Some(error) if error.code == ErrorCode::RequestCancelled => {
                    Error { data: Some(json!({"reason": "cancelled"})), ..error.clone() }
                }
                _ => return Some(response),
            },
            Ok(Ok(None)) => Error::method_not_found(),
            Ok(Err(_)) => Error::invalid_request(),
            Err(panic) => background::Panic::new(&*panic).into(),
        };
        Some(Response::from_error(id?, error))
    }
}
