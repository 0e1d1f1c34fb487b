//! A language client that notes when each message arrives.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    server: Child,
    input: ChildStdin,
    arrivals: Receiver<(Instant, Vec<u8>)>,
    /// Messages that arrived while another was awaited.
    backlog: Vec<(Instant, Value)>,
    requests: u64,
}

impl Client {
    pub fn start(cpnls: &Path) -> Result<Client> {
        let mut server =
            Command::new(cpnls).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let input = server.stdin.take().context("no pipe")?;
        let mut output = BufReader::new(server.stdout.take().context("no pipe")?);
        let (sender, arrivals) = channel();
        std::thread::spawn(move || {
            while receive(&mut output).is_some_and(|arrival| sender.send(arrival).is_ok()) {}
        });
        let mut client = Client { server, input, arrivals, backlog: Vec::new(), requests: 0 };
        let capabilities = json!({
            "general": {"positionEncodings": ["utf-8"]},
            "textDocument": {
                "hover": {"contentFormat": ["markdown"]},
                "publishDiagnostics": {"relatedInformation": true, "versionSupport": true},
            },
        });
        let id = client.request("initialize", json!({"capabilities": capabilities}))?;
        let (_, response) = client.response(id)?;
        let encoding = &response["result"]["capabilities"]["positionEncoding"];
        ensure!(encoding == "utf-8", "the server counts positions in {encoding}");
        client.notify("initialized", json!({}))?;
        Ok(client)
    }

    fn send(&mut self, message: &Value) -> Result<()> {
        let body = message.to_string();
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        Ok(self.input.write_all(frame.as_bytes())?)
    }

    pub fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}))
    }

    /// Returns the id to await with [`Client::response`].
    pub fn request(&mut self, method: &str, params: Value) -> Result<u64> {
        self.requests += 1;
        let id = self.requests;
        self.send(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}))?;
        Ok(id)
    }

    pub fn response(&mut self, id: u64) -> Result<(Instant, Value)> {
        self.wait(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Result<(Instant, Value)> {
        self.wait_for(PATIENCE, is_wanted).context("the server does not answer")
    }

    pub fn wait_for(
        &mut self,
        patience: Duration,
        is_wanted: impl Fn(&Value) -> bool,
    ) -> Option<(Instant, Value)> {
        let deadline = Instant::now() + patience;
        loop {
            if let Some(index) = self.backlog.iter().position(|(_, message)| is_wanted(message)) {
                return Some(self.backlog.remove(index));
            }
            let left = deadline.saturating_duration_since(Instant::now());
            // Parsed here, so that a long message does not delay the arrival of the next.
            let (arrived, body) = self.arrivals.recv_timeout(left).ok()?;
            self.backlog.push((arrived, serde_json::from_slice(&body).ok()?));
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn receive(output: &mut impl BufRead) -> Option<(Instant, Vec<u8>)> {
    let mut length = None;
    for line in output.lines() {
        let line = line.ok()?;
        if line.is_empty() {
            break;
        }
        length = line.strip_prefix("Content-Length: ").and_then(|n| n.parse().ok()).or(length);
    }
    let mut body = vec![0; length?];
    output.read_exact(&mut body).ok()?;
    Some((Instant::now(), body))
}
