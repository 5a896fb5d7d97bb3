//! In a `space` statement, and the names of the spaces and the values that those define.

use datalogo_pops::own::Field;
use datalogo_pops::{Key, Space};
use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::SyntaxToken;

use super::{Completion, CompletionKind, List, Word};
use crate::cursor::open_brackets;
use crate::hover::own_space::describe;

pub(super) const SPACE: Word = (
    "space",
    "define a value space of your own",
    "space ${1:name} {\n    zero = ${2:none};\n    one = ${3:0};\n    plus(A, B) = ${4:min(A, B)};\n    \
     times(A, B) = ${5:A + B};\n}.",
);

const CASE: Word = ("case", "the first arm whose condition holds", "case { $1: $2; else: $0 }");

impl List<'_> {
    pub(super) fn space_def(&mut self) {
        let before = &self.cursor.before;
        let field_starts = |tokens: &[SyntaxToken], index: usize| {
            matches!(tokens[index].kind(), L_BRACE | SEMICOLON) && open_brackets(&tokens[..=index]).len() == 1
        };
        let Some(start) = (0..before.len()).rfind(|&index| field_starts(before, index)) else { return };
        match &before[start + 1..] {
            _ if self.cursor.brackets().is_empty() => {}
            [] => {
                let tokens = [&before[..], &self.cursor.after].concat();
                let starts = (1..tokens.len()).filter(|&index| field_starts(&tokens, index - 1));
                self.fields(&Vec::from_iter(starts.map(|index| tokens[index].text())));
            }
            field => {
                let Some(sign) = field.iter().position(|token| token.kind() == EQ) else { return };
                for parameter in field[..sign].iter().filter(|token| token.kind() == VAR_IDENT) {
                    self.add(Completion::new(CompletionKind::Variable, parameter.text(), "parameter"));
                }
                self.words(&[CASE]);
                self.functions();
            }
        }
    }

    /// Those that are not written yet.
    fn fields(&mut self, written: &[&str]) {
        for field in Field::ALL.into_iter().filter(|field| !written.contains(&field.name())) {
            let body = if field == Field::Values { "[$0]" } else { "$0" };
            let snippet = (!self.line_goes_on()).then(|| format!("{} = {body};", field.heading()));
            let item = Completion::new(CompletionKind::Keyword, field.name(), field.meaning().replace('`', ""));
            self.add(Completion { snippet, ..item });
        }
    }

    pub(super) fn own_spaces(&mut self) {
        for info in self.checked.spaces() {
            let item = Completion::new(CompletionKind::Space, &*info.name, "defined in this program");
            self.add(Completion { documentation: Some(describe(self.checked, info)), ..item });
        }
    }

    /// The values that have names in these spaces, such as `high`.
    pub(super) fn own_values<'s>(&mut self, spaces: impl Iterator<Item = &'s Space>) {
        for (space, own) in spaces.filter_map(|space| Some((space, space.own()?))) {
            let mut names: Vec<&Key> = own.named_values().filter(|key| matches!(key, Key::Text(_))).collect();
            names.sort_unstable();
            names.dedup();
            for name in names.into_iter().map(Key::to_string).filter(|name| !name.starts_with('"')) {
                self.add(Completion::new(CompletionKind::Value, name, format!("a value of {space}")));
            }
        }
    }
}
