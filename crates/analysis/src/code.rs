//! The diagnostic codes and their levels.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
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
    MaxBound = "max-bound", Error;
    UnstablePops = "unstable-pops", Warning;
    UnboundedKeys = "unbounded-keys", Warning;
    SingletonVariable = "singleton-variable", Warning;
    SuspiciousConstant = "suspicious-constant", Warning;
    DuplicateFact = "duplicate-fact", Warning;
}

impl Code {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
