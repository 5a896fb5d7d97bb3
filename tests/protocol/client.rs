//! A small LSP client. It grants the server's requests, and keeps each message until a test takes it.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(30);

pub(crate) struct Client {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<String>,
    unread: VecDeque<Value>,
    last_id: u64,
    folder: tempfile::TempDir,
    /// A server that is killed leaves its temporary files behind.
    _reports: tempfile::TempDir,
    /// The text of the message that came last.
    pub(crate) last_body: String,
    /// The answer to `workspace/configuration`.
    pub(crate) settings: Value,
    /// Whether it picks the first action of a message, or dismisses it.
    pub(crate) accepts_offers: bool,
    /// The answer to `window/showDocument`.
    pub(crate) opens_documents: bool,
    /// The server's, once it is initialized.
    pub(crate) capabilities: Value,
}

impl Client {
    /// An initialized server, in an empty workspace.
    pub(crate) fn start() -> Self {
        let capabilities = json!({
            "textDocument": {
                "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}, "isPreferredSupport": true},
                "publishDiagnostics": {"relatedInformation": true},
            },
            "window": {"workDoneProgress": true},
            "workspace": {"configuration": true, "inlayHint": {"refreshSupport": true}},
        });
        // Results that come by themselves would race with those that a test asks for.
        Self::start_with(json!({"capabilities": capabilities, "initializationOptions": {"evaluateAsYouType": false}}))
    }

    pub(crate) fn start_with(params: Value) -> Self {
        Self::start_from(Command::new(env!("CARGO_BIN_EXE_datalogo")), params)
    }

    /// `command` runs the binary, and lacks its arguments.
    pub(crate) fn start_from(command: Command, mut params: Value) -> Self {
        let mut client = Self::spawn_from(command);
        params["rootUri"] = client.uri("").into();
        client.capabilities = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub(crate) fn spawn() -> Self {
        Self::spawn_from(Command::new(env!("CARGO_BIN_EXE_datalogo")))
    }

    fn spawn_from(mut command: Command) -> Self {
        let reports = tempfile::tempdir().unwrap();
        command.env("TMPDIR", reports.path());
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut stdout, (sender, output)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || std::iter::from_fn(|| read_body(&mut stdout)).try_for_each(|it| sender.send(it)));
        Self {
            input: server.stdin.take(),
            server,
            output,
            unread: VecDeque::new(),
            last_id: 0,
            folder: tempfile::tempdir().unwrap(),
            _reports: reports,
            last_body: String::new(),
            accepts_offers: false,
            opens_documents: true,
            settings: Value::Null,
            capabilities: Value::Null,
        }
    }

    pub(crate) fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Of a file in the workspace. `name` is already percent-encoded.
    pub(crate) fn uri(&self, name: &str) -> String {
        let folder = self.folder().to_str().unwrap().replace('\\', "/").replace(' ', "%20");
        format!("file:///{}/{name}", folder.trim_start_matches('/'))
    }

    pub(crate) fn write_file(&self, name: &str, text: &str) {
        let path = self.folder().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path.with_extension("new"), text).unwrap();
        std::fs::rename(path.with_extension("new"), path).unwrap();
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send_body(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and gives its id.
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send_body(&json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}).to_string());
        self.last_id
    }

    pub(crate) fn reply(&mut self, id: u64) -> Value {
        self.take(|message| message["id"] == id && message["method"].is_null())
    }

    /// The result of a request that must succeed.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut reply = self.reply(id);
        assert!(reply["error"].is_null(), "{method} failed: {reply}");
        reply["result"].take()
    }

    /// Waits for the earliest message that fits.
    pub(crate) fn take(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            if let Some(index) = self.unread.iter().position(&fits) {
                return self.unread.remove(index).unwrap();
            }
            let body = self.output.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            self.last_body = body.unwrap_or_else(|error| panic!("{error}; unread: {:#?}", self.unread));
            let message: Value = serde_json::from_str(&self.last_body).unwrap();
            if message["method"].is_string() && !message["id"].is_null() {
                let result = match message["method"].as_str() {
                    Some("workspace/configuration") => json!([self.settings]),
                    Some("window/showMessageRequest") if self.accepts_offers => message["params"]["actions"][0].clone(),
                    Some("window/showDocument") => json!({"success": self.opens_documents}),
                    Some("workspace/applyEdit") => json!({"applied": true}),
                    _ => Value::Null,
                };
                self.send_body(&json!({"jsonrpc": "2.0", "id": message["id"], "result": result}).to_string());
            }
            self.unread.push_back(message);
        }
    }

    /// The parameters of the server's earliest call of a method that fit.
    pub(crate) fn call(&mut self, method: &str, fits: impl Fn(&Value) -> bool) -> Value {
        self.take(|message| message["method"] == method && fits(&message["params"]))["params"].take()
    }

    /// Takes all the calls of a method that have come so far.
    pub(crate) fn calls_so_far(&mut self, method: &str) -> Vec<Value> {
        let (calls, others): (VecDeque<_>, _) = self.unread.drain(..).partition(|it| it["method"] == method);
        self.unread = others;
        calls.into_iter().map(|mut it| it["params"].take()).collect()
    }

    #[cfg(target_os = "linux")]
    pub(crate) fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub(crate) fn close_input(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end by itself.
    pub(crate) fn exit_code(&mut self) -> Option<i32> {
        let end = std::iter::repeat_with(|| self.output.recv_timeout(TIMEOUT)).find_map(Result::err);
        assert_eq!(end, Some(RecvTimeoutError::Disconnected), "the server is still running");
        self.server.wait().unwrap().code()
    }
}

/// Documents.
impl Client {
    /// Opens a buffer of the workspace as version 1, and gives its URI.
    pub(crate) fn open(&mut self, name: &str, text: &str) -> String {
        let uri = self.uri(name);
        self.open_uri(&uri, text);
        uri
    }

    pub(crate) fn open_uri(&mut self, uri: &str, text: &str) {
        let document = json!({"uri": uri, "languageId": "datalogo", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub(crate) fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    pub(crate) fn edit(&mut self, uri: &str, version: i32, range: [u32; 4], text: &str) {
        self.change(uri, version, json!({"range": self::range(range), "text": text}));
    }

    pub(crate) fn replace(&mut self, uri: &str, version: i32, text: &str) {
        self.change(uri, version, json!({"text": text}));
    }

    fn change(&mut self, uri: &str, version: i32, change: Value) {
        let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]});
        self.notify("textDocument/didChange", params);
    }

    /// Waits until a version's diagnostics have just these codes.
    pub(crate) fn diagnostics(&mut self, uri: &str, version: i32, codes: &[&str]) -> Value {
        let has_codes = |all: &Value| all.as_array().unwrap().iter().map(|it| &it["code"]).eq(codes);
        let fits = |it: &Value| it["uri"] == uri && it["version"] == version && has_codes(&it["diagnostics"]);
        self.call("textDocument/publishDiagnostics", fits)["diagnostics"].take()
    }

    pub(crate) fn hover(&mut self, uri: &str, line: u32, character: u32) -> String {
        let hover = self.request("textDocument/hover", at(uri, line, character));
        hover["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// The hover once it has the verdict for this data.
    pub(crate) fn settled_hover(&mut self, uri: &str, line: u32, character: u32) -> String {
        let deadline = Instant::now() + TIMEOUT;
        let mut hovers = std::iter::repeat_with(|| self.hover(uri, line, character));
        hovers.find(|hover| !hover.contains("working out") || Instant::now() > deadline).unwrap()
    }

    /// Each as "line: label".
    pub(crate) fn hints(&mut self, uri: &str) -> Vec<String> {
        let params = json!({"textDocument": {"uri": uri}, "range": range([0, 0, 9999, 0])});
        let draw = |hint: &Value| format!("{}: {}", hint["position"]["line"], hint["label"].as_str().unwrap());
        self.request("textDocument/inlayHint", params).as_array().unwrap().iter().map(draw).collect()
    }

    pub(crate) fn start_evaluation(&mut self, argument: impl Into<Value>) -> u64 {
        self.ask("workspace/executeCommand", json!({"command": "datalogo.evaluate", "arguments": [argument.into()]}))
    }

    /// The whole reply.
    pub(crate) fn evaluate(&mut self, argument: impl Into<Value>) -> Value {
        let id = self.start_evaluation(argument);
        self.reply(id)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub(crate) fn at(uri: &str, line: u32, character: u32) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": character}})
}

pub(crate) fn range([line, character, end_line, end_character]: [u32; 4]) -> Value {
    json!({"start": {"line": line, "character": character}, "end": {"line": end_line, "character": end_character}})
}

fn read_body(output: &mut impl BufRead) -> Option<String> {
    let header = output.lines().next()?.ok()?;
    let length = header.strip_prefix("Content-Length: ").expect("only messages are written").parse().unwrap();
    output.lines().next()?.ok()?;
    std::io::read_to_string(output.take(length)).ok()
}
