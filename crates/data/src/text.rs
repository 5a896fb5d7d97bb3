//! Bytes to text, for programs and tables alike.

mod code_page;
mod spelling;

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Fault;
use code_page::Doubt;

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

/// How much of a file is looked at to tell its encoding.
const SAMPLE_BYTES: usize = 1 << 16;

/// How a file was written. `mark` is whether it starts with a byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextEncoding {
    Utf8 { mark: bool },
    Utf16 { big_endian: bool, mark: bool },
    CodePage(&'static Encoding),
}

impl TextEncoding {
    /// The bytes of `text` in this encoding, or `None` if it lacks one of the characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let start = |mark| if mark { "\u{feff}" } else { "" };
        match self {
            Self::Utf8 { mark } => Some([start(mark), text].concat().into_bytes()),
            Self::Utf16 { big_endian, mark } => {
                let units = start(mark).encode_utf16().chain(text.encode_utf16());
                Some(units.flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect())
            }
            Self::CodePage(page) => {
                let (bytes, _, lacks_some) = page.encode(text);
                (!lacks_some).then(|| bytes.into_owned())
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded<'a> {
    /// Without the byte-order mark, and otherwise as written.
    pub text: Cow<'a, str>,
    pub encoding: TextEncoding,
}

/// Why some bytes are not text. It displays as the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    /// From 1.
    pub line: u32,
    pub(crate) cause: String,
    pub(crate) fix: &'static str,
    is_binary: bool,
    /// The code page that the bytes hint at, though too weakly to be read in it.
    guess: Option<&'static Encoding>,
}

impl DecodeError {
    fn after(before: &[u8], cause: impl Into<String>) -> Self {
        let line = line_breaks(before).saturating_add(1);
        Self { line, cause: cause.into(), fix: SAVE_AS_UTF8, is_binary: false, guess: None }
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause, self.fix)
    }
}

impl std::error::Error for DecodeError {}

/// How many of LF, CRLF and CR there are.
pub(crate) fn line_breaks(bytes: &[u8]) -> u32 {
    let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    (0..bytes.len()).filter(ends_line).count().try_into().unwrap_or(u32::MAX)
}

/// Reads UTF-8 (without a copy), UTF-16 and Windows code pages, and refuses what is something else or cannot be told.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
    let refuse = |cause: &str, fix| Err(DecodeError { fix, ..DecodeError::after(&[], cause) });
    let (body, mark) = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, 0xA1, ..] => {
            return refuse("this is a workbook or an archive, not text", "export or unpack it as UTF-8 text");
        }
        [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] => return refuse("this file is compressed", "unpack it"),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return refuse("this file is in UTF-32", SAVE_AS_UTF8),
        [0xFF, 0xFE, body @ ..] => return utf16(body, false, true),
        [0xFE, 0xFF, body @ ..] => return utf16(body, true, true),
        [0xEF, 0xBB, 0xBF, body @ ..] => (body, true),
        _ => (bytes, false),
    };
    if memchr::memchr(0, body).is_some() {
        return match unmarked_utf16_is_big_endian(body).filter(|_| !mark) {
            Some(big_endian) => utf16(body, big_endian, false),
            None => Err(binary(body, |byte| byte == 0)),
        };
    }
    match str::from_utf8(body) {
        Ok(text) => Ok(Decoded { text: text.into(), encoding: TextEncoding::Utf8 { mark } }),
        Err(error) => not_utf8(body, error.valid_up_to(), mark),
    }
}

/// Decodes a table in the encoding that its declaration names, if it does. A byte-order mark is surer still.
pub(crate) fn decode_table<'a>(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> Result<Decoded<'a>, Fault> {
    let Some(encoding) = encoding.filter(|_| Encoding::for_bom(bytes).is_none()) else {
        return decode(bytes).map_err(|error| match error.fix {
            _ if error.is_binary => Fault::from(error).with_help(
                "a data file is delimited text, JSON, Parquet, SQLite or a workbook, and text may be in gzip or zstd",
            ),
            SAVE_AS_UTF8 if Encoding::for_bom(bytes).is_none() => {
                let otherwise = match error.guess {
                    Some(page) => format!("if that is its encoding, say so with `encoding \"{}\"`", page.name()),
                    None => "name its encoding with the clause `encoding \"…\"`".into(),
                };
                Fault::from(error).with_help(format!("{SAVE_AS_UTF8}, or {otherwise}"))
            }
            _ => error.into(),
        });
    };
    if encoding == UTF_16LE || encoding == UTF_16BE {
        return Ok(utf16(bytes, encoding == UTF_16BE, false)?);
    }
    let (text, is_broken) = encoding.decode_without_bom_handling(bytes);
    if let Some(at) = text.find('\0').or_else(|| is_broken.then(|| text.find(char::REPLACEMENT_CHARACTER))?) {
        return Err(Fault::new(format!("this line is not text in {}", encoding.name()))
            .on_line(line_breaks(&text.as_bytes()[..at]).saturating_add(1))
            .with_help("correct the `encoding` clause, or remove it"));
    }
    let encoding =
        if encoding == UTF_8 { TextEncoding::Utf8 { mark: false } } else { TextEncoding::CodePage(encoding) };
    Ok(Decoded { text, encoding })
}

/// Whether any copy that [`decode`] makes is sure to fit in so many bytes.
pub(crate) fn decodes_within(bytes: &[u8], free: usize) -> bool {
    // A byte of a code page becomes at most three in UTF-8, and so do two bytes of UTF-16.
    let beyond_ascii = || bytes.iter().filter(|byte| !byte.is_ascii()).count();
    bytes.len() <= free / 3
        || match bytes.contains(&0) || matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
            true => bytes.len() / 2 * 3 <= free,
            false => str::from_utf8(bytes).is_ok() || bytes.len() + 2 * beyond_ascii() <= free,
        }
}

fn binary(bytes: &[u8], is_culprit: impl Fn(u8) -> bool) -> DecodeError {
    let at = bytes.iter().position(|&byte| is_culprit(byte)).unwrap_or(0);
    let cause = format!("the byte 0x{:02X} is not text: the file is binary or damaged", bytes[at]);
    DecodeError { is_binary: true, ..DecodeError::after(&bytes[..at], cause) }
}

/// In any script, separators and line ends are ASCII, and the side of their zero bytes gives the byte order.
fn unmarked_utf16_is_big_endian(bytes: &[u8]) -> Option<bool> {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let units = sample.as_chunks::<2>().0;
    let mostly = |is_sought: fn(&u8) -> bool, out_of: usize| {
        let big = units.iter().filter(|[high, low]| *high == 0 && is_sought(low)).count();
        let little = units.iter().filter(|[low, high]| *high == 0 && is_sought(low)).count();
        (big != little && big.max(little) * 2 > out_of).then_some(big > little)
    };
    let is_separator = |byte: &u8| b",;\n".contains(byte);
    mostly(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace(), units.len())
        .or_else(|| mostly(is_separator, sample.iter().copied().filter(is_separator).count()))
}

fn utf16(bytes: &[u8], big_endian: bool, mark: bool) -> Result<Decoded<'_>, DecodeError> {
    let (units, odd_byte) = bytes.as_chunks::<2>();
    let units = units.iter().copied().map(if big_endian { u16::from_be_bytes } else { u16::from_le_bytes });
    let broken = |text: &str| DecodeError::after(text.as_bytes(), "this UTF-16 text is damaged or cut short");
    let mut text = String::with_capacity(bytes.len() / 2);
    for decoded in char::decode_utf16(units) {
        text.push(decoded.ok().filter(|&c| c != '\0').ok_or_else(|| broken(&text))?);
    }
    if !odd_byte.is_empty() {
        return Err(broken(&text));
    }
    Ok(Decoded { text: text.into(), encoding: TextEncoding::Utf16 { big_endian, mark } })
}

fn not_utf8(bytes: &[u8], first_bad: usize, marked_as_utf8: bool) -> Result<Decoded<'_>, DecodeError> {
    let is_control = |byte: u8| byte < b' ' && !byte.is_ascii_whitespace() && byte != 0x1A;
    if bytes.iter().any(|&byte| is_control(byte)) {
        return Err(binary(bytes, is_control));
    }
    let refuse = |reason: &str| {
        let cause = format!("the byte 0x{:02X} is not UTF-8, {reason}", bytes[first_bad]);
        Err(DecodeError::after(&bytes[..first_bad], cause))
    };
    let (mut in_utf8, mut not_in_utf8) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        in_utf8 += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        not_in_utf8 += chunk.invalid().len();
    }
    let mixed = "though other text in the file is: it mixes encodings or is damaged";
    if marked_as_utf8 || in_utf8 >= not_in_utf8 {
        return refuse(mixed);
    }
    match code_page::read(bytes) {
        Ok((page, text)) => Ok(Decoded { text, encoding: TextEncoding::CodePage(page) }),
        Err(Doubt::MixedWithUtf8) => refuse(mixed),
        Err(Doubt::TooLittleOf(page)) => {
            refuse(&format!("and the file may be in {}, but too little of it shows that", page.name()))
                .map_err(|error| DecodeError { guess: Some(page), ..error })
        }
        Err(Doubt::NoSense) => refuse("and the file is not plainly in a Windows code page either"),
    }
}

/// The start of a file, which ends with a line if the file may have been cut. Half a character would not decode.
pub(crate) fn first_lines(bytes: &[u8]) -> &[u8] {
    const MOST_BYTES: usize = 1 << 18;
    if bytes.len() < SAMPLE_BYTES {
        return bytes;
    }
    let start = &bytes[..bytes.len().min(MOST_BYTES)];
    let end = start.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
    let end = end.or_else(|| start.iter().rposition(u8::is_ascii)).unwrap_or(start.len());
    // In UTF-16 a line ends at an even length.
    &start[..if start.contains(&0) { end / 2 * 2 } else { end }]
}

/// The encoding with this label, as the web or Python spells it.
pub fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let label = label.to_ascii_lowercase().replace('_', "-");
    let label = match label.as_str() {
        "utf-8-sig" | "utf-8-bom" => "utf-8",
        "mac-roman" | "macroman" => "macintosh",
        "mac-cyrillic" => "x-mac-cyrillic",
        "utf-16-le" => "utf-16le",
        "utf-16-be" => "utf-16be",
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        label => label,
    };
    [label, &label.replace('-', "")].into_iter().find_map(|it| Encoding::for_label_no_replacement(it.as_bytes()))
}
