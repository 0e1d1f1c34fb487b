//! Tells the editor how far a command has come.

use std::borrow::Cow;
use std::time::Duration;

use analysis::Cancellation;
use tokio::sync::watch;
use tower_lsp_server::ls_types::*;

use super::session::Session;

const INTERVAL: Duration = Duration::from_millis(100);

/// What a command is doing, and the percentage done where that is known.
pub(super) type Stage = (Cow<'static, str>, Option<u32>);

/// Ends when it is dropped.
pub(super) struct Progress {
    session: Session,
    token: ProgressToken,
}

impl Progress {
    /// With no `token` from the request, it makes one if the client allows.
    pub(super) async fn begin(
        session: &Session,
        token: Option<ProgressToken>,
        title: String,
        cancellation: &Cancellation,
    ) -> Option<Progress> {
        let token = match token {
            Some(token) => token,
            None if session.supports().progress => {
                let token =
                    ProgressToken::String(format!("cpnls/{}", session.client.next_request_id()));
                session.client.create_work_done_progress(token.clone()).await.ok()?;
                token
            }
            None => return None,
        };
        session.state().jobs.insert(token.clone(), cancellation.clone());
        let progress = Progress { session: session.clone(), token };
        progress.send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title,
            cancellable: Some(true),
            message: None,
            percentage: Some(0),
        }));
        Some(progress)
    }

    /// Reports the latest stage a few times a second, until the work drops its end.
    pub(super) async fn follow(&self, stages: &mut watch::Receiver<Stage>) {
        while stages.changed().await.is_ok() {
            let (message, percentage) = stages.borrow_and_update().clone();
            self.send(WorkDoneProgress::Report(WorkDoneProgressReport {
                cancellable: Some(true),
                message: Some(message.into_owned()),
                percentage,
            }));
            tokio::time::sleep(INTERVAL).await;
        }
    }

    fn send(&self, value: WorkDoneProgress) {
        let value = ProgressParamsValue::WorkDone(value);
        let params = ProgressParams { token: self.token.clone(), value };
        // The first poll queues the message; the rest would only wait for it to leave.
        let sending = self.session.client.send_notification::<notification::Progress>(params);
        futures_util::FutureExt::now_or_never(sending);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.session.state().jobs.remove(&self.token);
        self.send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
    }
}
