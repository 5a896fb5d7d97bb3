//! Messages on a stream of bytes: headers, an empty line, and a body.

use std::io::{self, BufRead, Read, Write};

const LENGTH_HEADER: &str = "content-length:";
const MAX_HEADER_BYTES: u64 = 1 << 20;
const MAX_BODY_BYTES: u64 = 512 << 20;

/// A body, or what is wrong with its headers.
pub(super) type Frame = Result<Vec<u8>, &'static str>;

/// `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Frame>> {
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_headers {
            break;
        }
        has_headers |= !line.is_empty();
        // Anywhere in the line, because the rest of a message with a wrong length may stand before it.
        if let Some((_, number)) = line.rsplit_once(LENGTH_HEADER) {
            length = number.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length.filter(|length| *length <= MAX_BODY_BYTES) else {
        return Ok(Some(Err("the message needs a Content-Length header of at most 512 MB")));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok((body.len() as u64 == length).then_some(Ok(body)))
}

pub(super) fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
    output.write_all(body)?;
    output.flush()
}
