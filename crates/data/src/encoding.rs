//! Bytes to text, for programs and tables alike.

use std::borrow::Cow;
use std::fmt;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

/// How much of a file is looked at to tell its encoding.
const SAMPLE_BYTES: usize = 1 << 16;

/// How a file was written. `mark` is whether it starts with a byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextEncoding {
    Utf8 { mark: bool },
    Utf16 { big_endian: bool, mark: bool },
    Windows1252,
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
            Self::Windows1252 => {
                let (bytes, _, lacks_some) = WINDOWS_1252.encode(text);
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
}

impl DecodeError {
    fn after(before: &[u8], cause: impl Into<String>) -> Self {
        Self { line: line_breaks(before).saturating_add(1), cause: cause.into(), fix: SAVE_AS_UTF8 }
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

/// Reads UTF-8 (without a copy), UTF-16 and Windows-1252, and refuses what is evidently something else.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
    let refuse = |cause: &str, fix| Err(DecodeError { line: 1, cause: cause.into(), fix });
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
    if body.contains(&0) {
        return match unmarked_utf16_is_big_endian(body).filter(|_| !mark) {
            Some(big_endian) => utf16(body, big_endian, false),
            None => Err(binary(body, |byte| byte == 0)),
        };
    }
    match str::from_utf8(body) {
        Ok(text) => Ok(Decoded { text: text.into(), encoding: TextEncoding::Utf8 { mark } }),
        Err(error) => code_page(body, error.valid_up_to(), mark),
    }
}

fn binary(bytes: &[u8], is_culprit: impl Fn(u8) -> bool) -> DecodeError {
    let at = bytes.iter().position(|&byte| is_culprit(byte)).unwrap_or(0);
    DecodeError::after(&bytes[..at], format!("the byte 0x{:02X} is not text: the file is binary or damaged", bytes[at]))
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

fn code_page(bytes: &[u8], first_bad: usize, marked_as_utf8: bool) -> Result<Decoded<'_>, DecodeError> {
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
    let text = WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let guess = guess_code_page(bytes);
    if guess != WINDOWS_1252 && guess.decode_without_bom_handling(bytes).0 != text && !is_typically_western(&text) {
        return refuse(&format!("and the file looks like {}, not Windows-1252", guess.name()));
    }
    if in_utf8 > 0 {
        return refuse(mixed);
    }
    if !is_western(&text) {
        return refuse("and the file makes no sense as Windows-1252 either");
    }
    Ok(Decoded { text, encoding: TextEncoding::Windows1252 })
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE_BYTES).collect();
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    detector.guess(None, Utf8Detection::Deny)
}

/// Each character beyond ASCII, with the characters on either side.
fn in_context(text: &str) -> impl Iterator<Item = (char, char, char)> {
    text.char_indices().filter(|(_, c)| !c.is_ascii()).map(|(at, c)| {
        (text[..at].chars().next_back().unwrap_or(' '), c, text[at + c.len_utf8()..].chars().next().unwrap_or(' '))
    })
}

/// A few lone characters give the detector too little to go on, but these stand where only Western text has them.
fn is_typically_western(text: &str) -> bool {
    let is_vowel = |c: char| "aeiouy".contains(c.to_ascii_lowercase());
    in_context(text).all(|(before, c, after)| match c {
        _ if !before.is_ascii() || !after.is_ascii() => false,
        'ø' | 'Ø' => (before.is_alphabetic() || after.is_alphabetic()) && !is_vowel(before) && !is_vowel(after),
        'ï' => is_vowel(before) && after.is_alphabetic(),
        'ä' | 'ö' | 'ü' | 'é' | 'ß' | 'ç' | 'Ä' | 'Ö' | 'Ü' | 'É' => {
            before.is_alphabetic() || after.is_alphabetic()
        }
        '£' => !before.is_alphabetic() && !after.is_alphabetic(),
        _ => "\u{a0}‘’“”–—…€°§«»".contains(c),
    })
}

/// Other code pages' letters turn into unassigned bytes, long runs of accents, or what no Western word has inside it.
fn is_western(text: &str) -> bool {
    let is_accent = |c: char| c.is_alphabetic() && !c.is_ascii();
    let is_out_of_place = |(before, c, after): (char, char, char)| {
        before.is_alphabetic() && "¡¢£¤¥¦¨¬¯±³¶¸¹¼½¾¿÷ì".contains(c) && after.is_alphabetic()
            || ('\u{80}'..'\u{a0}').contains(&c)
    };
    text.split(|c| !is_accent(c)).all(|run| run.chars().count() < 5) && !in_context(text).any(is_out_of_place)
}
