//! Numbers as programs write them, such as `12`, `-3` and `0.9731`. Most cells are, so these are read in machine words.

use std::fmt;

use datalogo_pops::Number;

/// So many digits always fit an `i64`.
const MAX_DIGITS: usize = 18;

/// `digits / 10^places`, as it was written: `2.50` has two places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Plain {
    pub(crate) digits: i64,
    pub(crate) places: u32,
}

impl Plain {
    pub(crate) fn of(cell: &str) -> Option<Self> {
        Self::leading(cell.as_bytes()).filter(|(_, rest)| rest.is_empty()).map(|(plain, _)| plain)
    }

    /// The number that `bytes` start with, and what follows it. `007` and `-0` are not plain.
    #[inline(always)]
    pub(crate) fn leading(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let [b'-', unsigned @ ..] = bytes else { return Self::unsigned(bytes) };
        let (Self { digits, places }, rest) = Self::unsigned(unsigned)?;
        (digits != 0).then_some((Self { digits: -digits, places }, rest))
    }

    #[inline(always)]
    fn unsigned(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (whole, length) = leading_digits(bytes);
        if !(1..=MAX_DIGITS).contains(&length) || bytes[0] == b'0' && length > 1 {
            return None;
        }
        let [b'.', rest @ ..] = &bytes[length..] else {
            return Some((Self { digits: whole, places: 0 }, &bytes[length..]));
        };
        let (fraction, places) = leading_digits(rest);
        (places > 0 && length + places <= MAX_DIGITS).then(|| {
            (Self { digits: whole * 10i64.pow(places as u32) + fraction, places: places as u32 }, &rest[places..])
        })
    }

    /// Whether its point could group thousands, as in `1.234`.
    pub(crate) fn may_be_grouped(self) -> bool {
        self.places == 3 && (1_000..1_000_000).contains(&self.digits.abs())
    }

    pub(crate) fn number(self) -> Number {
        Number::scaled(self.digits, self.places)
    }
}

/// As it was written.
impl fmt::Display for Plain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, unit) = (if self.digits < 0 { "-" } else { "" }, 10i64.pow(self.places));
        let (whole, fraction) = (self.digits.abs() / unit, self.digits.abs() % unit);
        match self.places as usize {
            0 => write!(f, "{sign}{whole}"),
            places => write!(f, "{sign}{whole}.{fraction:0places$}"),
        }
    }
}

/// The number that `bytes` start with, if it has at most [`MAX_DIGITS`], and how many digits it has.
#[inline(always)]
fn leading_digits(bytes: &[u8]) -> (i64, usize) {
    // Eight bytes at a time, because a loop over digits mispredicts at the end of most numbers.
    const EACH: u64 = u64::MAX / 255;
    if let Some(&word) = bytes.first_chunk() {
        let digits = u64::from_le_bytes(word) ^ (EACH * u64::from(b'0'));
        let above_nine = (digits.wrapping_add(EACH * (127 - 9)) | digits) & (EACH * 128);
        if let length @ 1..8 = above_nine.trailing_zeros() / 8 {
            let digits = digits << (64 - 8 * length);
            let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
            let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
            return ((fours as u32 * 10_000 + (fours >> 32) as u32).into(), length as usize);
        }
    }
    let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold((0, 0), |(number, length), digit| {
        (number.wrapping_mul(10).wrapping_add((digit - b'0').into()), length + 1)
    })
}
