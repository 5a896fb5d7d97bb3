//! The diagnostic codes and their levels. Each has its page in `code/`.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// It fails nothing, not even where warnings do.
    Note,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

macro_rules! codes {
    ($($code:ident = $name:literal, $severity:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code { $($code,)* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$code => $name,)* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Self::$code => Severity::$severity,)* }
            }

            /// Markdown: the summary, an explanation, a failing example and its mended twin.
            pub fn page(self) -> &'static str {
                match self { $(Self::$code => include_str!(concat!("code/", $name, ".md")),)* }
            }
        }
    };
}

codes! {
    Syntax = "syntax", Error;
    Arity = "arity", Error;
    Type = "type", Error;
    UndefinedRelation = "undefined-relation", Error;
    Data = "data", Error;
    NonMonotone = "non-monotone", Error;
    DomainDependent = "domain-dependent", Error;
    Diverges = "diverges", Error;
    PopsLaw = "pops-law", Error;
    MaxBound = "max-bound", Error;
    UnstablePops = "unstable-pops", Warning;
    UnboundedKeys = "unbounded-keys", Warning;
    SingletonVariable = "singleton-variable", Warning;
    SuspiciousConstant = "suspicious-constant", Warning;
    DuplicateFact = "duplicate-fact", Warning;
    AmbiguousOr = "ambiguous-or", Note;
    SuspiciousComment = "suspicious-comment", Note;
    UnreadColumns = "unread-columns", Note;
    EmptyTable = "empty-table", Note;
    KeyKinds = "key-kinds", Note;
    ImplicitBool = "implicit-bool", Note;
    FailedExpect = "failed-expect", Error;
}

impl Code {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }

    /// The code that `name` is a slip for, or else the only one that it is a part of.
    pub fn closest(name: &str) -> Option<Self> {
        let names = || Self::ALL.iter().map(|code| code.name());
        let containing: Vec<&str> = names().filter(|it| it.contains(&name.to_lowercase())).collect();
        Self::named(crate::closest(name, names()).or((containing.len() == 1).then(|| containing[0]))?)
    }

    /// Those that checking can find, with no evaluation.
    pub fn of_checks() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|&code| code != Self::FailedExpect)
    }

    /// One sentence.
    pub fn summary(self) -> &'static str {
        self.page().lines().next().unwrap_or_default()
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
