//! Whether a word is spelt as people spell. Text that is read in the wrong code page is not.

/// How the languages of a code page are written. An alphabet has a language's small letters beyond ASCII.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Writing {
    Western,
    Latin(&'static [&'static str]),
    /// Letters that share no word with ASCII ones. Without alphabets, any will do.
    OwnLetters(&'static [&'static str]),
    Ideographs,
}

const WESTERN: [&str; 12] = [
    "àâçéèêëîïôœùûüÿ", // French
    "äöüßé",           // German
    "áéíñóúü",         // Spanish
    "áàâãçéêíóôõúü",   // Portuguese
    "àçéèíïóòúü",      // Catalan
    "àéèìíòóù",        // Italian
    "âäéèêëïóöúüû",    // Dutch, Frisian
    "åæøéèêóòô",       // Danish, Norwegian
    "åäöéüšž",         // Swedish, Finnish
    "áðéíóúýþæöø",     // Icelandic, Faroese
    "äöõüšž",          // Estonian
    "áéíšž",           // Slavic names
];

/// A character with the letters just before and after it.
struct Context<'a> {
    before: &'a [char],
    this: char,
    after: &'a [char],
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() && !"ªºµˆˇƒ".contains(c) || ('\u{300}'..='\u{323}').contains(&c)
}

fn small(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

fn is_vowel(c: char) -> bool {
    "aeiouyáàâãäåæéèêëíîïóôõöøúüý".contains(small(c))
}

fn any_beyond_ascii(word: &[char], test: impl Fn(&Context) -> bool) -> bool {
    (0..word.len()).filter(|&at| !word[at].is_ascii()).any(|at| {
        let (before, after) = (&word[..at], &word[at + 1..]);
        let before = before.rsplit(|&c| !is_letter(c)).next().unwrap_or(before);
        let after = after.split(|&c| !is_letter(c)).next().unwrap_or(after);
        test(&Context { before, this: word[at], after })
    })
}

fn is_in_one(alphabets: &[&str], letters: impl Iterator<Item = char> + Clone) -> bool {
    let beyond_ascii = letters.filter(|&c| is_letter(c)).map(small).filter(|c| !c.is_ascii());
    alphabets.is_empty() || alphabets.iter().any(|alphabet| beyond_ascii.clone().all(|c| alphabet.contains(c)))
}

impl Writing {
    fn alphabets(self) -> &'static [&'static str] {
        match self {
            Self::Western => &WESTERN,
            Self::Latin(alphabets) | Self::OwnLetters(alphabets) => alphabets,
            Self::Ideographs => &[],
        }
    }

    /// How many of the words have letters that the language with the most of them lacks.
    pub(crate) fn foreign_among<'a>(self, words: impl Iterator<Item = &'a str> + Clone) -> usize {
        let foreign_to = |alphabet| words.clone().filter(|word| !is_in_one(&[alphabet], word.chars())).count();
        self.alphabets().iter().copied().map(foreign_to).min().unwrap_or(0)
    }

    /// Whether no language of this kind would have the word.
    pub(crate) fn is_odd(self, word: &str) -> bool {
        let word: Vec<char> = word.chars().collect();
        if word.iter().any(|c| matches!(c, '\u{80}'..='\u{9f}' | '\u{e000}'..='\u{f8ff}' | '\u{fffd}')) {
            return true;
        }
        if self == Self::Ideographs {
            // An accent and the letter after it can pass for an ideograph.
            return word.chunk_by(|a, b| a.is_ascii() == b.is_ascii()).all(|run| run[0].is_ascii() || run.len() == 1)
                && word.iter().any(char::is_ascii_alphabetic);
        }
        word.split(|&c| !is_letter(c)).any(|part| !is_in_one(self.alphabets(), part.iter().copied()))
            || any_beyond_ascii(&word, |it| match self {
                // Where Mac Cyrillic has its capitals.
                Self::OwnLetters(_) if "‚†‡€‰‹’•—™".contains(it.this) && it.before.is_empty() => {
                    it.after.len() > 2
                }
                _ if !is_letter(it.this) => it.is_stray_sign(),
                _ if it.is_stray_capital() => true,
                Self::Western => it.is_stray_in_the_west(),
                Self::OwnLetters(_) => it.neighbours().any(|c| c.is_ascii()),
                // Where Mac Roman has `ü`.
                _ => it.this == 'ź' && it.neighbours().filter(|&c| !is_vowel(c) && !"wąę".contains(c)).count() == 2,
            })
    }
}

/// A few words give the detector too little to go on, but these stand where only Western text has them.
pub(crate) fn is_typically_western(word: &str) -> bool {
    !any_beyond_ascii(&word.chars().collect::<Vec<_>>(), |it| {
        let is_typical = match small(it.this) {
            'ø' => !it.previous().is_some_and(is_vowel),
            'è' | 'ê' => it.next().is_none_or(|c| !is_vowel(c)) && !it.previous().is_some_and(|c| "aeo".contains(c)),
            'ï' => it.previous().is_some_and(is_vowel),
            'à' | 'ì' | 'ò' | 'ù' => it.after.is_empty() && !it.previous().is_some_and(|c| "eE".contains(c)),
            'ã' => it.next().is_some(),
            c => "äöüéßçáíóúâîôñå".contains(c) || !is_letter(c),
        };
        !is_typical
    })
}

impl Context<'_> {
    fn previous(&self) -> Option<char> {
        self.before.last().copied()
    }

    fn next(&self) -> Option<char> {
        self.after.first().copied()
    }

    fn neighbours(&self) -> impl Iterator<Item = char> {
        self.previous().into_iter().chain(self.next())
    }

    /// `OrlŽans` and `MŸnchen`, but not `dateÉchéance`.
    fn is_stray_capital(&self) -> bool {
        let goes_on_small = self.next().is_some_and(char::is_lowercase);
        self.this.is_uppercase()
            && self.previous().is_some_and(|previous| previous.is_lowercase() || goes_on_small)
            && !(goes_on_small && "ÄÅÉÖÜ".contains(self.this))
    }

    /// `Orl‚ans` and `£ód`, but not `it’s`, `m³` or `£bn`.
    fn is_stray_sign(&self) -> bool {
        let follows_small = self.previous().is_some_and(char::is_lowercase);
        let precedes_small = self.next().is_some_and(char::is_lowercase);
        let (before, after) = (self.before.len(), self.after.len());
        match self.this {
            '’' | '‘' | '´' | '·' | '…' | '×' | '\u{a0}' | '\u{ad}' => false,
            '–' | '—' => {
                follows_small && before > 1 && precedes_small && after == 1 && (self.this, self.after[0]) != ('—', 'a')
            }
            'µ' | '°' | '²' => before > 2 && precedes_small,
            'ª' | 'º' => precedes_small && self.after != ['s'] || before > 4,
            _ if before > 0 && precedes_small => true,
            '‚' | '„' | '‹' | '¡' | '¿' => follows_small,
            'ˆ' | '˜' | '¨' | '¯' | '¸' | 'ƒ' | 'ˇ' | '˘' | '˛' | '˝' | '˙' => before + after > 0,
            '¢' | '£' | '¤' | '¥' | '¦' | '¬' | '³' | '¹' | '¶' | '¼' | '¾' => before > 3 || after > 2,
            _ => false,
        }
    }

    /// Where Western languages never have a letter, but other code pages have one of theirs for the same byte.
    fn is_stray_in_the_west(&self) -> bool {
        let (previous, next) = (self.previous().map(small), self.next().map(small));
        match small(self.this) {
            _ if self.after.iter().take_while(|c| !c.is_ascii()).count() > 3 => true,
            'ì' | 'ù' => next.is_some(),
            'è' => next.is_some_and(is_vowel),
            'ø' => next.is_some_and(|c| "áíý".contains(c)),
            'ñ' => previous.is_some() && !next.is_some_and(is_vowel) && self.before.len() > 1,
            // Portuguese has `õe`, and Estonian no acute accent.
            'õ' if next == Some('e') => false,
            'õ' => {
                previous.is_some() && next.is_none()
                    || previous == Some('y')
                    || self.before.iter().chain(self.after).any(|&c| "áéíóú".contains(small(c)))
            }
            'ã' => next.is_some_and(|c| !"eiosz".contains(c)),
            'æ' => previous == Some('i') && next.is_none(),
            'ç' => next.is_some_and(|c| "djlmnrstv".contains(c)),
            'œ' => next.is_some_and(|c| !"dilnstu".contains(c)),
            'ð' => previous.map_or(next.is_some(), |c| !is_vowel(c) && !"fglmr".contains(c)),
            'þ' => next.map_or(previous.is_some(), |c| !is_vowel(c) && !"jrv".contains(c)),
            'š' | 'ž' => previous.is_some_and(|c| !"drt".contains(c)) && !self.neighbours().any(is_vowel),
            _ => false,
        }
    }
}
