//! A small editor.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp_server::ls_types::Uri;

/// Only tells a hang from a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub server: Child,
    pub input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// Received, and not yet asked for.
    pub backlog: VecDeque<Value>,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
    pub capabilities: Value,
    last_id: u64,
}

pub fn uri(path: &Path) -> String {
    Uri::from_file_path(path).unwrap().as_str().to_owned()
}

pub fn range(from: (u32, u32), to: (u32, u32)) -> Value {
    json!({"start": {"line": from.0, "character": from.1}, "end": {"line": to.0, "character": to.1}})
}

pub fn at(uri: &str, line: u32, character: u32) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": character}})
}

/// One field of each member of an array.
pub fn each(array: &Value, pointer: &str) -> Value {
    let members = array.as_array().unwrap_or_else(|| panic!("not an array: {array}"));
    members.iter().map(|member| member.pointer(pointer).cloned().unwrap_or_default()).collect()
}

pub fn modern_capabilities() -> Value {
    json!({
        "window": {"workDoneProgress": true},
        "workspace": {"workspaceEdit": {"documentChanges": true}, "inlayHint": {"refreshSupport": true}},
        "textDocument": {
            "hover": {"contentFormat": ["markdown"]},
            "completion": {"completionItem": {"snippetSupport": true}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
            "rename": {"prepareSupport": true},
        },
    })
}

impl Client {
    pub fn spawn() -> Client {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cpnls"));
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while stdout.read_line(&mut header).unwrap() > 0 {
                let length = header.strip_prefix("Content-Length: ").expect("only messages");
                let mut body = vec![0; "\r\n".len() + length.trim().parse::<usize>().unwrap()];
                if stdout.read_exact(&mut body).is_ok() {
                    _ = sender.send(serde_json::from_slice(&body).unwrap());
                }
                header.clear();
            }
        });
        let (input, backlog) = (server.stdin.take(), VecDeque::new());
        Client {
            server,
            input,
            output,
            backlog,
            settings: Value::Null,
            capabilities: Value::Null,
            last_id: 0,
        }
    }

    /// Without the second wave, so that each version is published once.
    pub fn with(mut params: Value) -> Client {
        params["initializationOptions"]["verify"]["states"] = json!(0);
        Client::exploring(params)
    }

    pub fn exploring(params: Value) -> Client {
        let mut client = Client::spawn();
        client.capabilities = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn start() -> Client {
        Client::with(json!({"capabilities": modern_capabilities()}))
    }

    pub fn send_bytes(&mut self, body: &[u8]) {
        let message = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.input.as_ref().unwrap().write_all(&message).unwrap();
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_bytes(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    /// Leaves a request of the server unanswered.
    pub fn receive(&mut self) -> Value {
        self.output.recv_timeout(PATIENCE).expect("the server is silent or gone")
    }

    /// Answers the server's own requests meanwhile.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.backlog.iter().position(&is_wanted) {
            return self.backlog.remove(index).unwrap();
        }
        loop {
            let message = self.receive();
            if let (Some(id), Some(method)) = (message.get("id"), message.get("method")) {
                let result = (method == "workspace/configuration").then_some([&self.settings]);
                self.send(json!({"id": id, "result": result}));
            }
            if is_wanted(&message) {
                return message;
            }
            self.backlog.push_back(message);
        }
    }

    pub fn response(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.response(id)
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.call(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method} failed: {response}")).clone()
    }

    /// The whole response.
    pub fn command(&mut self, command: &str, argument: Value) -> Value {
        self.call("workspace/executeCommand", json!({"command": command, "arguments": [argument]}))
    }

    pub fn notification(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    /// Returns the diagnostics of version 1.
    pub fn open(&mut self, uri: &str, text: &str) -> Value {
        self.open_without_waiting(uri, text);
        self.diagnostics(uri, 1)
    }

    pub fn open_without_waiting(&mut self, uri: &str, text: &str) {
        let document = json!({"uri": uri, "languageId": "cpnet", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn edit(&mut self, uri: &str, version: i32, range: Value, text: &str) {
        let (document, change) =
            (json!({"uri": uri, "version": version}), json!({"range": range, "text": text}));
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
    }

    pub fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    pub fn diagnostics(&mut self, uri: &str, version: i32) -> Value {
        let mut message = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
                && message["params"]["version"] == version
        });
        message["params"]["diagnostics"].take()
    }

    pub fn hover(&mut self, uri: &str, line: u32, character: u32) -> String {
        let hover = self.request("textDocument/hover", at(uri, line, character));
        hover["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// Waits for the server to end by itself.
    pub fn exit_code(&mut self) -> Option<i32> {
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(message) => self.backlog.push_back(message),
                Err(RecvTimeoutError::Disconnected) => return self.server.wait().unwrap().code(),
                Err(RecvTimeoutError::Timeout) => panic!("the server does not exit"),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
