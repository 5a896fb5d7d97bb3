//! The layer round tower-lsp's service. It stands in for that crate's own loop, which runs only a few handlers at a
//! time, hangs after a panic or `exit`, and ends at a malformed message.

mod frames;
mod incoming;
mod outgoing;
mod plain_text;
pub(crate) mod spelling;

use std::io::{self, BufRead, Write};
use std::panic::AssertUnwindSafe;
use std::task::{Context, Waker};
use std::time::{Duration, Instant};

use futures::channel::mpsc::{UnboundedSender, unbounded};
use futures::{FutureExt, SinkExt};
use tower::Service;
use tower_lsp::jsonrpc::{Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use self::incoming::Message;
pub(crate) use self::outgoing::verbatim;
use crate::{errors, log};

/// How long the replies that are still due may take once the client leaves.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parting {
    AfterShutdown,
    Abrupt,
}

/// Serves until `exit` or the end of the input.
pub(crate) fn run<S: LanguageServer>(
    mut input: impl BufRead,
    output: impl Write + Send + 'static,
    build: impl FnOnce() -> (LspService<S>, ClientSocket),
) -> io::Result<Parting> {
    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_time().build()?;
    let _context = runtime.enter();
    let (mut service, socket) = build();
    let (to_client, mut from_client) = socket.split();
    let (replies, queued_replies) = unbounded();
    let all_written = outgoing::spawn(output, to_client, queued_replies)?;

    let mut parting = Parting::Abrupt;
    while let Some(frame) = frames::read(&mut input)? {
        match incoming::decode(frame) {
            Message::Call(request) if request.method() == "exit" => break,
            Message::Call(request) => {
                if request.method() == "shutdown" {
                    parting = Parting::AfterShutdown;
                }
                dispatch(&mut service, request, &replies);
            }
            Message::Reply(response) => _ = from_client.send(response).now_or_never(),
            Message::Malformed(id, error) => {
                tracing::warn!(cause = &*error.message, "a message is malformed");
                _ = replies.unbounded_send(Response::from_error(id, error));
            }
        }
    }
    drop(replies);
    _ = all_written.recv_timeout(GRACE);
    runtime.shutdown_background();
    Ok(parting)
}

fn dispatch<S: LanguageServer>(service: &mut LspService<S>, request: Request, replies: &UnboundedSender<Response>) {
    let (id, replies) = (request.id().cloned(), replies.clone());
    let (method, arrival) = (request.method().to_owned(), Instant::now());
    let command = request.params().and_then(|params| params.get("command")?.as_str()).map(str::to_owned);
    tracing::trace!(method, id = id.as_ref().map(tracing::field::display), "received");
    // The service is not ready only while `initialize` runs, and that never waits.
    let call = service.call(request);
    start(async move {
        let reply = match AssertUnwindSafe(call).catch_unwind().await {
            Ok(Ok(Some(reply))) => Some(reply),
            Ok(_) => id.map(unknown_method),
            Err(panic) => id.map(|id| Response::from_error(id, errors::panicked(&*panic))),
        };
        if let Some(reply) = reply {
            log::reply(&method, command.as_deref(), &reply, arrival.elapsed());
            _ = replies.unbounded_send(reply);
        }
    });
}

/// tower-lsp leaves a request for an unknown `$/` method without a reply.
fn unknown_method(id: Id) -> Response {
    Response::from_error(id, tower_lsp::jsonrpc::Error::method_not_found())
}

/// Runs a task up to its first wait before returning, so that what tasks do first happens in order.
pub(crate) fn start(task: impl Future<Output = ()> + Send + 'static) {
    let mut task = Box::pin(task);
    if task.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending() {
        tokio::spawn(task);
    }
}

#[cfg(test)]
mod tests {
    use std::io::BufReader;

    use serde_json::{Value, json};
    use tower_lsp::jsonrpc::Result;

    use super::*;
    use crate::pool::Pool;
    use crate::service::Server;

    async fn panic_in_handler(_: &Server) -> Result<()> {
        panic!("in a handler")
    }

    async fn panic_in_pool(_: &Server) -> Result<()> {
        Pool::new("test", 1).run(|| panic!("in a pool")).await
    }

    #[test]
    fn a_panic_gets_an_error_reply_and_the_server_lives_on() {
        let mut input = Vec::new();
        let calls = [("initialize", json!({"capabilities": {}})), ("a", Value::Null), ("b", Value::Null)];
        for (id, (method, params)) in calls.into_iter().chain([("shutdown", Value::Null)]).enumerate() {
            let message = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
            frames::write(&mut input, message.to_string().as_bytes()).unwrap();
        }
        let (mut replies, output) = io::pipe().map(|(reader, writer)| (BufReader::new(reader), writer)).unwrap();
        let build = || {
            let builder = LspService::build(Server::new);
            builder.custom_method("a", panic_in_handler).custom_method("b", panic_in_pool).finish()
        };
        let (requests, mut client) = io::pipe().unwrap();
        client.write_all(&input).unwrap();
        let server = std::thread::spawn(move || run(BufReader::new(requests), output, build).unwrap());

        let mut next = || serde_json::from_slice(&frames::read(&mut replies).unwrap().unwrap().unwrap()).unwrap();
        let mut replies: [Value; 4] = std::array::from_fn(|_| next());
        replies.sort_by_key(|reply| reply["id"].as_u64());
        for (reply, place) in [(&replies[1], "in a handler"), (&replies[2], "in a pool")] {
            assert_eq!(reply["error"], json!({"code": -32603, "message": format!("datalogo has a bug: {place}")}));
        }
        assert_eq!(replies[3], json!({"jsonrpc": "2.0", "id": 3, "result": null}));
        drop(client);
        assert_eq!(server.join().unwrap(), Parting::AfterShutdown);
    }
}
