//! Tuples and lists in terms: building a key from its parts, and matching a key against a pattern.

use std::borrow::Cow;

use datalogo_pops::Key;

use crate::{Query, Term};

/// How the parts of a [`Term::Compound`] make a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// `(a, b)`
    Tuple,
    /// `[a, b]`
    List,
    /// `[a, b | T]`: the last part is the list of the remaining members.
    Cons,
}

impl Shape {
    /// The key with these parts, unless its tail is no list.
    pub fn build(self, parts: &[Key]) -> Option<Key> {
        Some(match self {
            Self::Tuple => Key::Tuple(parts.into()),
            Self::List => Key::List(parts.into()),
            Self::Cons => {
                let (tail, first) = parts.split_last()?;
                Key::List(first.iter().chain(tail.as_list()?).cloned().collect())
            }
        })
    }

    /// Whether a key can be built in this shape from so many parts.
    pub fn fits(self, key: &Key, parts: usize) -> bool {
        match (self, key) {
            (Self::Tuple, Key::Tuple(own)) | (Self::List, Key::List(own)) => own.len() == parts,
            (Self::Cons, Key::List(members)) => members.len() + 1 >= parts,
            _ => false,
        }
    }

    /// Whether this one of so many parts is the tail of a list, and not a member.
    pub fn is_tail(self, index: usize, parts: usize) -> bool {
        self == Self::Cons && index + 1 == parts
    }

    /// One of so many parts of a key that [`fits`](Self::fits).
    pub fn part(self, key: &Key, index: usize, parts: usize) -> Cow<'_, Key> {
        match self.is_tail(index, parts) {
            true => Cow::Owned(Key::List(key.parts()[index..].into())),
            false => Cow::Borrowed(&key.parts()[index]),
        }
    }
}

impl Term {
    /// Whether it holds only variables, constants, tuples and lists.
    pub fn is_pattern(&self) -> bool {
        match self {
            Self::Compound(_, parts) => parts.iter().all(Self::is_pattern),
            _ => !self.is_arithmetic(),
        }
    }

    /// Whether a key fits this [pattern](Self::is_pattern). Each variable that has no key in `bindings` gets one.
    pub fn matches(&self, key: &Key, bindings: &mut [Option<Key>]) -> bool {
        match self {
            Self::Var(var) => bindings[*var].get_or_insert_with(|| key.clone()) == key,
            Self::Const(constant) => constant == key,
            Self::Compound(shape, parts) => {
                let matches =
                    |(index, part): (usize, &Self)| part.matches(&shape.part(key, index, parts.len()), bindings);
                shape.fits(key, parts.len()) && parts.iter().enumerate().all(matches)
            }
            _ => false,
        }
    }
}

impl Query {
    /// Whether a row with these keys is an answer.
    pub fn accepts(&self, keys: impl IntoIterator<Item = Key>) -> bool {
        let variables = self.arguments.iter().filter_map(|term| term.variables().iter().last()).max();
        let mut bindings = vec![None; variables.map_or(0, |last| last + 1)];
        self.arguments.iter().zip(keys).all(|(pattern, key)| pattern.matches(&key, &mut bindings))
    }
}
