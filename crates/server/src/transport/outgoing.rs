//! The thread that writes to the client.

use std::io::{self, BufWriter, Write};
use std::sync::mpsc;

use futures::{Stream, StreamExt, select_biased};
use serde_json::Value;
use tower_lsp::jsonrpc::{Request, Response};

use super::{frames, plain_text, spelling};

const VERBATIM: &str = "$verbatim";

/// A result that is sent as this JSON. As a [`Value`] it would take many times the memory, and round exact numbers.
pub(crate) fn verbatim(json: String) -> Value {
    Value::Object([(VERBATIM.to_owned(), Value::String(json))].into_iter().collect())
}

/// Writes until no reply can come any more, and then closes the channel that it returns.
pub(super) fn spawn(
    output: impl Write + Send + 'static,
    calls: impl Stream<Item = Request> + Unpin + Send + 'static,
    replies: impl Stream<Item = Response> + Unpin + Send + 'static,
) -> io::Result<mpsc::Receiver<()>> {
    let (running, ended) = mpsc::channel();
    std::thread::Builder::new().name("output".into()).spawn(move || {
        // If the client has stopped reading, its input ends next.
        _ = futures::executor::block_on(write_all(BufWriter::new(output), calls, replies));
        drop(running);
    })?;
    Ok(ended)
}

async fn write_all(
    mut output: impl Write,
    calls: impl Stream<Item = Request> + Unpin,
    replies: impl Stream<Item = Response> + Unpin,
) -> io::Result<()> {
    let (mut calls, mut replies) = (calls.fuse(), replies.fuse());
    loop {
        // Biased, so that the end of a request's progress comes before its reply.
        let body = select_biased! {
            call = calls.select_next_some() => serde_json::to_string(&plain_text::call(call))?,
            reply = replies.next() => match reply {
                Some(reply) => encode(&plain_text::reply(reply))?,
                None => return Ok(()),
            },
        };
        frames::write(&mut output, spelling::restore(body).as_bytes())?;
    }
}

fn encode(reply: &Response) -> serde_json::Result<String> {
    let Some(json) = reply.result().and_then(|result| result.get(VERBATIM)?.as_str()) else {
        return serde_json::to_string(reply);
    };
    Ok(format!(r#"{{"jsonrpc":"2.0","id":{},"result":{json}}}"#, serde_json::to_string(reply.id())?))
}
