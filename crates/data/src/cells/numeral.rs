//! Numbers as people write them.

use datalogo_pops::{Number, NumberError};

/// What stands before a fraction. The other of the two may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub(crate) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// What a written number shows of its decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numeral {
    Unmarked,
    /// It is a number only if this is the decimal mark.
    Needs(DecimalMark),
    /// `1.234` or `1,234`, with the mark that it holds.
    Either(DecimalMark),
}

impl Numeral {
    pub(crate) fn of(text: &str) -> Option<Self> {
        match (Parts::of(text, DecimalMark::Point).is_some(), Parts::of(text, DecimalMark::Comma).is_some()) {
            (false, false) => None,
            (true, false) => Some(Self::Needs(DecimalMark::Point)),
            (false, true) => Some(Self::Needs(DecimalMark::Comma)),
            _ if text.contains('.') => Some(Self::Either(DecimalMark::Point)),
            _ if text.contains(',') => Some(Self::Either(DecimalMark::Comma)),
            _ => Some(Self::Unmarked),
        }
    }
}

/// Whether there is a minus, typographic or not, and what follows it.
pub(crate) fn split_minus(text: &str) -> (bool, &str) {
    text.strip_prefix(['-', '−', '–']).map_or((false, text), |rest| (true, rest))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether this is a number in an untyped column: `-12` and `3.50`, but not `007`, `+1`, `.5` or `1E5`.
pub(crate) fn is_plain_decimal(text: &str, mark: DecimalMark) -> bool {
    let unsigned = split_minus(text).1;
    if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        return false;
    }
    let (whole, fraction) =
        unsigned.split_once(if mark == DecimalMark::Point { '.' } else { ',' }).unwrap_or((unsigned, "0"));
    // With a decimal comma after them, groups are plain enough: `1.234,5`.
    let is_whole = is_digits(whole) || mark == DecimalMark::Comma && whole != unsigned && is_grouped(whole, '.');
    is_whole && (whole == "0" || !whole.starts_with('0')) && !fraction.is_empty() && is_digits(fraction)
}

/// Groups of three as in `1,234,567`, or the Indian `12,34,567`.
fn is_grouped(whole: &str, mark: char) -> bool {
    let is_separator = |c: char| c == mark || matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’');
    let Some(separator) = whole.chars().find(|&c| is_separator(c)) else { return false };
    let mut groups = whole.split(separator);
    let (first, last) = (groups.next().unwrap_or(""), groups.next_back().unwrap_or(""));
    let between_have = |length: usize| groups.clone().all(|group| group.len() == length);
    whole.split(separator).all(is_digits)
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (between_have(3) || separator == ',' && first.len() < 3 && between_have(2))
}

struct Parts<'a> {
    is_negative: bool,
    whole: &'a str,
    fraction: &'a str,
    exponent: Option<(bool, &'a str)>,
}

impl<'a> Parts<'a> {
    fn of(text: &'a str, mark: DecimalMark) -> Option<Self> {
        let signed = |text: &'a str| text.strip_prefix('+').map_or_else(|| split_minus(text), |rest| (false, rest));
        let (decimal, grouping) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (is_negative, unsigned) = signed(text);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, Some(signed(exponent))),
            None => (unsigned, None),
        };
        let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
        let is_number = whole.len() + fraction.len() > 0
            && (is_digits(whole) || exponent.is_none() && is_grouped(whole, grouping))
            && is_digits(fraction)
            && (mark == DecimalMark::Point || !whole.is_empty() && !mantissa.ends_with(','))
            && exponent.is_none_or(|(_, digits)| !digits.is_empty() && is_digits(digits));
        is_number.then_some(Self { is_negative, whole, fraction, exponent })
    }
}

/// Reads a number with this decimal mark. `scratch` saves an allocation.
pub(crate) fn parse(text: &str, mark: DecimalMark, scratch: &mut String) -> Result<Number, NumberError> {
    let parts = Parts::of(text, mark).ok_or(NumberError::Malformed)?;
    scratch.clear();
    scratch.push_str(if parts.is_negative { "-" } else { "" });
    scratch.extend(parts.whole.chars().filter(char::is_ascii_digit));
    scratch.extend([".", parts.fraction]);
    if let Some((is_negative, digits)) = parts.exponent {
        scratch.extend([if is_negative { "e-" } else { "e" }, digits]);
    }
    scratch.parse()
}
