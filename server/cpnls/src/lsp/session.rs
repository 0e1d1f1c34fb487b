//! The open documents and the settings.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use analysis::Cancellation;
use ropey::Rope;
use serde_json::Value;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::*;

use super::background::CancelOnDrop;
use super::config::Config;
use super::snapshot::Snapshot;
use super::supports::Supports;
use super::transport::Output;
use super::uris;
use super::waves::{Waves, publication};

#[derive(Clone)]
pub(super) struct Session {
    pub(super) client: Client,
    output: Output,
    explorer: Arc<tokio::sync::Mutex<()>>,
    state: Arc<Mutex<State>>,
}

pub(super) struct State {
    pub(super) supports: Supports,
    pub(super) config: Arc<Config>,
    pub(super) folders: Vec<PathBuf>,
    pub(super) initialization_options: Value,
    /// The work behind each progress indicator that the user may cancel.
    pub(super) jobs: HashMap<ProgressToken, Cancellation>,
    complaints: Vec<String>,
    /// How often the client has announced settings. Only the last time counts.
    announcements: u64,
    documents: HashMap<Uri, OpenDocument>,
    /// The size report after the last save of each document.
    sizing: HashMap<Uri, CancelOnDrop>,
}

struct OpenDocument {
    snapshot: Arc<Snapshot>,
    /// Held during a check. Edits that come meanwhile share the next one, so no timer is needed.
    turn: Arc<tokio::sync::Mutex<()>>,
}

impl Drop for OpenDocument {
    fn drop(&mut self) {
        self.snapshot.supersede();
    }
}

impl Session {
    pub(super) fn new(client: Client, output: Output) -> Session {
        let state = State {
            supports: Supports::new(&Value::Null),
            config: Arc::default(),
            folders: Vec::new(),
            initialization_options: Value::Null,
            jobs: HashMap::new(),
            complaints: Vec::new(),
            announcements: 0,
            documents: HashMap::new(),
            sizing: HashMap::new(),
        };
        Session { client, output, explorer: Arc::default(), state: Arc::new(Mutex::new(state)) }
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn supports(&self) -> Supports {
        self.state().supports
    }

    /// Also finds a file whose URI is spelled with other escapes.
    pub(super) fn snapshot(&self, uri: &Uri) -> Option<Arc<Snapshot>> {
        let documents = &self.state().documents;
        let by_path = || {
            let path = Some(uris::path(uri)?);
            documents.values().find(|open| uris::path(&open.snapshot.uri) == path)
        };
        documents.get(uri).or_else(by_path).map(|open| open.snapshot.clone())
    }

    pub(super) fn snapshots(&self) -> Vec<Arc<Snapshot>> {
        self.state().documents.values().map(|open| open.snapshot.clone()).collect()
    }

    pub(super) fn set_text(&self, uri: Uri, version: i32, text: Rope) {
        let (waves, mut state) = (self.waves(), self.state());
        let before = state.documents.get(&uri);
        let turn = before.map(|open| open.turn.clone()).unwrap_or_default();
        let previous = before.map(|open| &*open.snapshot);
        let snapshot = Snapshot::after(previous, uri.clone(), version, text, state.config.clone());
        let open = OpenDocument { snapshot: snapshot.clone(), turn: turn.clone() };
        let previous = state.documents.insert(uri, open).map(|it| it.snapshot.clone());
        // Freeing a large analysis takes longer than a hover may.
        if let Some(previous) = previous.filter(|it| it.checked_already().is_some()) {
            tokio::task::spawn_blocking(move || drop(previous));
        }
        tokio::spawn(waves.follow(Arc::downgrade(&snapshot), turn));
    }

    fn waves(&self) -> Waves {
        let Session { client, output, explorer, .. } = self.clone();
        Waves { client, output, explorer, supports: self.supports() }
    }

    /// The next save or closing the document cancels it.
    pub(super) fn start_sizing(&self, uri: &Uri) -> Cancellation {
        let cancellation = Cancellation::default();
        self.state().sizing.insert(uri.clone(), CancelOnDrop(cancellation.clone()));
        cancellation
    }

    pub(super) fn close(&self, uri: Uri) {
        self.state().sizing.remove(&uri);
        let was_open = self.state().documents.remove(&uri).is_some();
        if was_open {
            self.output.send_encoded(publication(uri, Vec::new(), None));
        }
    }

    pub(super) fn close_all(&self) {
        self.state().documents.clear();
        self.state().sizing.clear();
    }

    /// `settings` lie over the initialization options.
    pub(super) async fn configure(&self, settings: &Value) {
        let (is_changed, new_complaints) = {
            let mut state = self.state();
            let (config, complaints) = Config::read(&[&state.initialization_options, settings]);
            let is_changed = *state.config != config;
            let is_new = !complaints.is_empty() && complaints != state.complaints;
            (state.config, state.complaints) = (Arc::new(config), complaints);
            (is_changed, is_new.then(|| state.complaints.join("; ")))
        };
        let stale = if is_changed { self.snapshots() } else { Vec::new() };
        for snapshot in &stale {
            self.set_text(snapshot.uri.clone(), snapshot.version, snapshot.text.clone());
        }
        if let Some(complaints) = new_complaints {
            self.show(MessageType::WARNING, &format!("Ignored: {complaints}")).await;
        }
        if !stale.is_empty() {
            self.waves().refresh().await;
        }
    }

    /// VS Code makes a link of `[label](command:...)`, even inside a user's name or setting.
    pub(super) async fn show(&self, kind: MessageType, message: &str) {
        self.client.show_message(kind, message.replace("](", "]\u{200b}(")).await;
    }

    /// Asks the client for its settings, if it can tell them. Otherwise `pushed` holds.
    pub(super) async fn reconfigure(&self, pushed: &Value) {
        self.state().announcements += 1;
        let turn = self.state().announcements;
        if pushed.get("cpnls").is_some() || !self.supports().configuration {
            return self.configure(pushed).await;
        }
        let section = ConfigurationItem { scope_uri: None, section: Some("cpnls".to_owned()) };
        let answers = self.client.configuration(vec![section]).await;
        // A client that fails to answer has not said that it has no settings.
        if self.state().announcements == turn && (answers.is_ok() || !pushed.is_null()) {
            let answer = answers.iter().flatten().next().filter(|it| !it.is_null());
            self.configure(answer.unwrap_or(pushed)).await;
        }
    }
}
