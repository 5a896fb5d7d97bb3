//! The clauses of `rel` that say how its data file is written.

use super::{AstNode, FileClause, Number, Str, children, leading_token};

/// The word that starts a [`FileClause`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileOption {
    Separator,
    Comment,
    Skip,
    Columns,
    Missing,
    Encoding,
    Decimal,
    Table,
}

impl FileOption {
    const WORDS: [(Self, &str, &str); 8] = [
        (Self::Separator, "separator", r#"separator ";""#),
        (Self::Comment, "comment", r##"comment "#""##),
        (Self::Skip, "skip", "skip 2"),
        (Self::Columns, "columns", "columns 3, 5"),
        (Self::Missing, "missing", r#"missing "NA", "?""#),
        (Self::Encoding, "encoding", r#"encoding "koi8-r""#),
        (Self::Decimal, "decimal", r#"decimal ",""#),
        (Self::Table, "table", r#"table "roads""#),
    ];

    pub fn named(word: &str) -> Option<Self> {
        Self::WORDS.iter().find(|(_, known, _)| *known == word).map(|(option, ..)| *option)
    }

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].1
    }

    /// A whole clause that starts with this word.
    pub fn example(self) -> &'static str {
        Self::WORDS[self as usize].2
    }

    pub(crate) fn takes_numbers(self) -> bool {
        matches!(self, Self::Skip | Self::Columns)
    }

    pub(crate) fn takes_several(self) -> bool {
        matches!(self, Self::Columns | Self::Missing)
    }
}

impl FileClause {
    pub fn option(&self) -> Option<FileOption> {
        FileOption::named(leading_token(self.syntax()).text())
    }

    pub fn strings(&self) -> impl Iterator<Item = Str> + use<> {
        children(self.syntax())
    }

    pub fn numbers(&self) -> impl Iterator<Item = Number> + use<> {
        children(self.syntax())
    }
}
