//! Work off the protocol thread, where a panic ends that work alone.

use std::any::Any;
use std::fmt;

use analysis::Cancellation;
use tower_lsp_server::jsonrpc::Error;

#[derive(Clone, Debug)]
pub(super) struct Panic(String);

impl Panic {
    pub(super) fn new(payload: &(dyn Any + Send)) -> Panic {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        Panic(text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned())
    }
}

impl fmt::Display for Panic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "cpnls failed on this file, which is a bug in cpnls: {}", self.0)
    }
}

impl From<Panic> for Error {
    fn from(panic: Panic) -> Error {
        Error { message: panic.to_string().into(), ..Error::internal_error() }
    }
}

pub(super) async fn run<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Panic> {
    tokio::task::spawn_blocking(work).await.map_err(|error| match error.try_into_panic() {
        Ok(payload) => Panic::new(&*payload),
        Err(error) => Panic(error.to_string()),
    })
}

/// `$/cancelRequest` and `exit` both drop a handler; this passes that on to its work.
#[derive(Default)]
pub(super) struct CancelOnDrop(pub(super) Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
