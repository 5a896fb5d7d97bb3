//! zstd without C, for a browser. It is slower, so it is not used elsewhere.

use std::io::{self, BufRead, Read};

use ruzstd::decoding::StreamingDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};

use super::fill;

/// The library reads one frame, and leaves its checksum to the caller.
pub(super) fn unzstd(mut packed: impl BufRead, bytes: &mut Vec<u8>, length: usize, memory: usize) -> io::Result<()> {
    /// What every level but `--ultra` keeps to.
    const USUAL_WINDOW: usize = 1 << 23;
    while bytes.len() < length && !packed.fill_buf()?.is_empty() {
        match StreamingDecoder::new_with_max_window_size(&mut packed, memory.max(USUAL_WINDOW) as u64) {
            Ok(mut frame) => {
                fill(&mut frame, bytes, length)?;
                let stated = frame.decoder.get_checksum_from_data().filter(|_| bytes.len() < length);
                if stated.is_some() && stated != frame.decoder.get_calculated_checksum() {
                    return Err(io::Error::other("its checksum is wrong"));
                }
            }
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut packed.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => return Err(io::ErrorKind::OutOfMemory.into()),
            Err(error) => return Err(io::Error::other(error)),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn frame(text: &str) -> Vec<u8> {
        let mut encoder = zstd::Encoder::new(Vec::new(), 3).unwrap();
        encoder.include_checksum(true).unwrap();
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    }

    fn expanded(packed: &[u8], length: usize) -> Option<String> {
        let mut bytes = Vec::new();
        unzstd(packed, &mut bytes, length, 1 << 20).ok().map(|()| String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn frames_are_joined_and_skipped() {
        let packed = [b"\x50\x2a\x4d\x18\x02\0\0\0xy".to_vec(), frame("a,b\n"), frame("c,d\n")].concat();
        assert_eq!(expanded(&packed, 100).unwrap(), "a,b\nc,d\n");
        assert_eq!(expanded(&packed, 6).unwrap(), "a,b\nc,");
    }

    #[test]
    fn a_cut_or_changed_frame_is_refused() {
        let packed = frame("a,b\n");
        assert!((1..packed.len()).all(|length| expanded(&packed[..length], 100).is_none()));
        let changed = Vec::from_iter(packed.iter().map(|&byte| if byte == b'b' { b'c' } else { byte }));
        assert_eq!(expanded(&changed, 100), None);
    }
}
