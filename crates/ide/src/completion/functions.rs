//! Functions, with their parameters.

use super::{Completion, CompletionKind, List, MAX_ITEMS, call_snippet};
use crate::functions::Function;

impl List<'_> {
    /// The built-in ones are many, so they wait for a first letter, which must not be a capital.
    pub(super) fn functions(&mut self) {
        let typed = &self.cursor.file.text[self.cursor.typed()];
        let is_offered = |it: &Function<'_>| match it {
            Function::Builtin(_) => typed.starts_with(char::is_lowercase),
            Function::Defined(_, info) => !self.is_at_cursor(info.statement),
        };
        let offered = Function::all(self.checked, |name| self.starts(name)).filter(is_offered);
        for function in offered.take(MAX_ITEMS + 1).collect::<Vec<_>>() {
            // A pattern may hold what a snippet would have to escape.
            let placeholder =
                |it: String| if it.chars().all(|c| c.is_alphanumeric() || c == '_') { it } else { "X".into() };
            let placeholders = function.parameters().into_iter().map(placeholder);
            self.add(Completion {
                snippet: self.lacks_brackets().then(|| call_snippet(function.name(), placeholders)),
                documentation: function.documentation(),
                ..Completion::new(CompletionKind::Function, function.name(), function.signature())
            });
        }
    }
}
