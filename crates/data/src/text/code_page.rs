//! Which Windows code page a file is in. Nothing in the file says, so its words must.

use std::borrow::Cow;
use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1250, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1257};

use crate::text::spelling::{Writing, is_typically_western};

const SAMPLE_WORDS: usize = 4000;
const MAX_WORD_CHARS: usize = 100;

/// To be sure of another code page takes this many words that Windows-1252 would read otherwise.
const TELLING_WORDS: usize = 4;

/// Why no code page is chosen.
pub(crate) enum Doubt {
    MixedWithUtf8,
    TooLittleOf(&'static Encoding),
    NoSense,
}

/// How the languages of a code page other than 1252 are written, if Windows saves text in it.
fn writing(page: &'static Encoding) -> Option<Writing> {
    Some(match page.name() {
        "windows-1250" => Writing::Latin(&[
            "ąćęłńóśźż",
            "áčďéěíňóřšťúůýž",
            "áäčďéíĺľňóôŕšťúýž",
            "áéíóöőúüű",
            "čćđšž",
            "ăâîşţ",
            "äöüßçëé",
        ]),
        "windows-1254" => Writing::Latin(&["âçğıîöşûü", "äöüßé"]),
        "windows-1257" => Writing::Latin(&["ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšžåé"]),
        "windows-1258" => Writing::Latin(&["ăâđêôơưàáèéíóùú\u{300}\u{301}\u{303}\u{309}\u{323}"]),
        "windows-1251" => {
            Writing::OwnLetters(&["абвгдеёжзийклмнопрстуфхцчшщъыьэюяґєіїў", "абвгдђѓежзѕијклљмнњопрстћќуфхцчџш"])
        }
        "windows-1253" | "windows-1255" | "windows-1256" | "windows-874" => Writing::OwnLetters(&[]),
        "Shift_JIS" | "GBK" | "EUC-KR" | "Big5" => Writing::Ideographs,
        _ => return None,
    })
}

/// The code page of bytes that are not UTF-8, and their text, which encodes to the same bytes again.
pub(crate) fn read(bytes: &[u8]) -> Result<(&'static Encoding, Cow<'_, str>), Doubt> {
    let words = sample(bytes);
    let western = Reading::new(&words, WINDOWS_1252, Writing::Western);
    let guessed = guess(words.iter().copied());
    let chosen = match Contest::of(&words, &western, guessed) {
        Some(contest) if contest.is_won(&words) => contest.rival,
        Some(contest) if !western.makes_sense() || contest.is_open() => {
            return Err(Doubt::TooLittleOf(contest.rival.page));
        }
        _ if western.makes_sense() => western,
        _ if words.iter().any(|word| is_utf8(word)) => return Err(Doubt::MixedWithUtf8),
        _ => return Err(Doubt::NoSense),
    };
    if chosen.is_mixed_with_utf8(bytes) {
        return Err(Doubt::MixedWithUtf8);
    }
    let text = chosen.page.decode_without_bom_handling_and_without_replacement(bytes).ok_or(Doubt::NoSense)?;
    // The first are bytes that the code page leaves unassigned; the second, characters that have two codes.
    if text.contains(|c| ('\u{80}'..'\u{a0}').contains(&c))
        || !chosen.page.is_single_byte() && chosen.page.encode(&text).0 != bytes
    {
        return Err(Doubt::NoSense);
    }
    Ok((chosen.page, text))
}

/// The words with bytes beyond ASCII. No code page has a byte below `0` as the second of a character.
fn all_words(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(|&byte| byte < b'0' || byte == b';').filter(|word| !word.is_ascii())
}

/// Each once, since a name that fills a column is no more evidence than its first mention.
fn sample(bytes: &[u8]) -> Vec<&[u8]> {
    let mut seen = HashSet::new();
    all_words(bytes).filter(|word| seen.insert(*word)).take(SAMPLE_WORDS).collect()
}

fn is_utf8(word: &[u8]) -> bool {
    str::from_utf8(word).is_ok()
}

/// The detector's guess. It may name an ISO standard where that agrees with a Windows code page.
fn guess<'a>(words: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    let text: Vec<u8> = words.flat_map(|word| word.iter().chain(b" ")).copied().take(1 << 16).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&text, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let twin = match guess.name() {
        "ISO-8859-2" => WINDOWS_1250,
        "ISO-8859-7" => WINDOWS_1253,
        "ISO-8859-8" => WINDOWS_1255,
        "ISO-8859-4" | "ISO-8859-13" => WINDOWS_1257,
        _ => return guess,
    };
    if twin.decode_without_bom_handling(&text) == guess.decode_without_bom_handling(&text) { twin } else { guess }
}

/// The sample in one code page.
struct Reading {
    page: &'static Encoding,
    writing: Writing,
    words: Vec<String>,
    odd_words: usize,
    /// The odd words, and those that are not of the main language.
    misfits: usize,
}

fn word_in(page: &'static Encoding, word: &[u8]) -> String {
    page.decode_without_bom_handling(word).0.chars().take(MAX_WORD_CHARS).collect()
}

impl Reading {
    fn new(words: &[&[u8]], page: &'static Encoding, writing: Writing) -> Self {
        let words: Vec<String> = words.iter().map(|word| word_in(page, word)).collect();
        let sound: Vec<&str> = words.iter().map(String::as_str).filter(|word| !writing.is_odd(word)).collect();
        let odd_words = words.len() - sound.len();
        Self { page, writing, odd_words, misfits: odd_words + writing.foreign_among(sound.into_iter()), words }
    }

    /// A long list has a few strange names.
    fn makes_sense(&self) -> bool {
        self.odd_words * 12 <= self.words.len()
    }

    /// Outside Windows-1252, some words are UTF-8 by chance.
    fn is_mixed_with_utf8(&self, bytes: &[u8]) -> bool {
        let mut in_utf8 = all_words(bytes).filter(|word| is_utf8(word));
        match self.writing {
            Writing::Western => bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()),
            Writing::Ideographs => in_utf8.any(|word| word.iter().filter(|&&byte| byte >= 0xE0).count() > 1),
            _ => in_utf8.any(|word| self.writing.is_odd(&word_in(self.page, word))),
        }
    }
}

/// Windows-1252 against the likeliest other code page.
struct Contest {
    rival: Reading,
    /// Whether the detector names the rival.
    is_guessed: bool,
    /// Whether a third code page reads otherwise, and as well.
    is_tied: bool,
    /// The places of the words that the two read differently, and how many of them are odd in Windows-1252.
    telling: Vec<usize>,
    odd_in_the_west: usize,
    is_typically_western: bool,
    /// How many more misfits Windows-1252 has.
    lead: isize,
}

impl Contest {
    /// The detector tells scripts apart well, but Latin code pages poorly, so all of those compete.
    fn of(words: &[&[u8]], western: &Reading, guessed: &'static Encoding) -> Option<Self> {
        let pages = [guessed, WINDOWS_1250, WINDOWS_1254, WINDOWS_1257].into_iter();
        let readings = pages.filter_map(|page| Some(Reading::new(words, page, writing(page)?)));
        let mut rivals: Vec<Reading> = readings.filter(|it| it.words != western.words && it.makes_sense()).collect();
        rivals.sort_by_key(|it| it.misfits);
        let mut rivals = rivals.into_iter();
        let rival = rivals.next()?;
        let is_guessed = rival.page == guessed;
        let telling: Vec<usize> = (0..words.len()).filter(|&at| rival.words[at] != western.words[at]).collect();
        let in_the_west = || telling.iter().map(|&at| western.words[at].as_str());
        Some(Self {
            is_guessed,
            is_tied: !is_guessed && rivals.any(|other| other.misfits == rival.misfits && other.words != rival.words),
            odd_in_the_west: in_the_west().filter(|word| Writing::Western.is_odd(word)).count(),
            is_typically_western: in_the_west().all(is_typically_western),
            lead: western.misfits.cast_signed() - rival.misfits.cast_signed(),
            telling,
            rival,
        })
    }

    fn is_won(&self, words: &[&[u8]]) -> bool {
        let telling = || self.telling.iter().map(|&at| words[at]);
        let is_odd_in_the_west = self.odd_in_the_west >= 2 && self.odd_in_the_west * 4 >= self.telling.len();
        if let Writing::Latin(_) = self.rival.writing {
            let is_one_language = self.rival.misfits * 8 <= words.len();
            let signs = [is_odd_in_the_west, is_one_language && self.lead >= 3, self.is_guessed];
            // ISO-8859-2 is much like Windows-1250, but has letters for these.
            let is_iso = |word: &String| word.contains(['±', '¶', '¦', '¬']) && self.rival.writing.is_odd(word);
            // Words that read alike in both count too, if they show the language.
            let is_enough =
                self.telling.len() >= TELLING_WORDS || is_odd_in_the_west && self.lead >= 3 && words.len() >= 6;
            return is_enough
                && !self.is_tied
                && !self.rival.words.iter().any(is_iso)
                && self.odd_in_the_west > 0
                && signs.into_iter().filter(|&sign| sign).count() >= 2;
        }
        let half_agrees = |start| guess(telling().skip(start).step_by(2)) == self.rival.page;
        let bytes = telling().flatten().filter(|byte| !byte.is_ascii()).count();
        is_odd_in_the_west && bytes >= 4 * TELLING_WORDS && half_agrees(0) && half_agrees(1)
    }

    /// Whether the rival is too likely for Windows-1252 to be taken, though that makes sense too.
    fn is_open(&self) -> bool {
        let is_one_language = self.rival.misfits * 8 <= self.rival.words.len();
        !self.is_typically_western
            && match self.lead {
                ..0 => false,
                // Turkish has its letters where Icelandic has its own.
                0 => {
                    self.rival.page == WINDOWS_1254
                        || self.is_guessed && (self.telling.len() >= TELLING_WORDS || self.odd_in_the_west > 0)
                }
                lead => is_one_language && (self.is_guessed || self.odd_in_the_west > 0 || lead >= 3),
            }
    }
}
