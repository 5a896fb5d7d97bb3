//! A tuple in one word. Where its keys fit side by side, equal words are equal tuples, and no row need be looked at.

/// No tuple has this word: as two keys it would be an id that no key has, a packed word is less, and a mixed one even.
pub(super) const EMPTY: u64 = 0xbfff_ffff_bfff_ffff;

/// Packed words stay below this one, which is that of any tuple with a key outside its field.
const OUTSIDE: u64 = 1 << 63;

const ODD_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

pub(super) enum Printer {
    /// Up to two keys as they are, and a fingerprint of more.
    Plain,
    /// For each column, the least key of its field, and the field's bits.
    Packed(Vec<(u32, u32)>),
    /// Different tuples may share a word.
    Mixed,
}

impl Printer {
    /// For columns whose keys lie between these ends. The bits left over give each field room to grow both ways.
    pub(super) fn new(ends: &[(i32, i32)]) -> Self {
        if ends.len() <= 2 {
            return Self::Plain;
        }
        let needed = |&(least, greatest): &(i32, i32)| u32::BITS - greatest.abs_diff(least).leading_zeros();
        let Some(spare) = OUTSIDE.ilog2().checked_sub(ends.iter().map(needed).sum()) else { return Self::Mixed };
        let field = |own @ &(least, greatest): &(i32, i32)| {
            let bits = (needed(own) + spare / ends.len() as u32).min(u32::BITS);
            let room = ((1u64 << bits) - 1) as u32 - greatest.abs_diff(least);
            ((least as u32).wrapping_sub(room / 2), bits)
        };
        Self::Packed(ends.iter().map(field).collect())
    }

    pub(super) fn is_exact(&self) -> bool {
        !matches!(self, Self::Mixed)
    }

    /// Whether it has a word for each of these tuples.
    pub(super) fn takes(&self, keys: &[&[u32]]) -> bool {
        let Self::Packed(fields) = self else { return true };
        let fits = |(column, &(least, bits)): (&&[u32], &(u32, u32))| {
            u64::from(column.iter().fold(0, |all, key| all | key.wrapping_sub(least))) >> bits == 0
        };
        keys.iter().zip(fields).all(fits)
    }

    pub(super) fn print(&self, tuple: impl Iterator<Item = u32>) -> u64 {
        match self {
            Self::Plain => tuple.fold(0, mix),
            Self::Packed(fields) => {
                tuple.zip(fields).fold(0, |print, (key, &field)| pack(print, key, field)).min(OUTSIDE)
            }
            Self::Mixed => tuple.fold(0, mix) << 1,
        }
    }

    pub(super) fn prints(&self, keys: &[&[u32]], count: usize) -> Vec<u64> {
        let mut prints = vec![0; count];
        for (index, column) in keys.iter().enumerate() {
            let cells = prints.iter_mut().zip(*column);
            match self {
                Self::Packed(fields) => cells.for_each(|(print, &key)| *print = pack(*print, key, fields[index])),
                _ => cells.for_each(|(print, &key)| *print = mix(*print, key)),
            }
        }
        match self {
            Self::Plain => {}
            Self::Packed(_) => prints.iter_mut().for_each(|print| *print = OUTSIDE.min(*print)),
            Self::Mixed => prints.iter_mut().for_each(|print| *print <<= 1),
        }
        prints
    }
}

#[inline]
fn pack(so_far: u64, key: u32, (least, bits): (u32, u32)) -> u64 {
    let offset = u64::from(key.wrapping_sub(least));
    so_far << bits | offset | so_far & OUTSIDE | u64::from(offset >> bits != 0) << 63
}

/// Takes one more key into a fingerprint. Up to two keys are their own.
#[inline]
pub(super) fn mix(so_far: u64, key: u32) -> u64 {
    (so_far << 32 | u64::from(key)) ^ (so_far >> 32).wrapping_mul(ODD_MULTIPLIER)
}

/// A number below `limit` that looks random.
#[inline]
pub(super) fn scatter(print: u64, limit: usize) -> usize {
    let product = print.wrapping_mul(ODD_MULTIPLIER);
    ((((product ^ product >> 32).wrapping_mul(ODD_MULTIPLIER) >> 32) * limit as u64) >> 32) as usize
}
