//! The variables of the statement that can be named at the cursor.

use std::collections::HashSet;

use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::SyntaxToken;

use super::{Completion, CompletionKind, List};
use crate::cursor::name;

impl List<'_> {
    pub(super) fn variables(&mut self) {
        let tokens: Vec<&SyntaxToken> = self.cursor.before.iter().chain(&self.cursor.after).collect();
        let mut seen = HashSet::new();
        for variable in in_scope(&tokens, self.cursor.before.len()) {
            if seen.insert(variable.clone()) {
                self.add(Completion::new(CompletionKind::Variable, variable, ""));
            }
        }
    }
}

pub(super) fn is_binder(token: &SyntaxToken) -> bool {
    matches!(token.kind(), SUM_KW | EXISTS_KW | FORALL_KW)
        || matches!(token.text(), "sum" | "exists" | "forall")
        || token.kind() == AGGREGATE_KW
}

/// Those of the binders round the token at `cursor`, innermost first, then those that no binder names.
fn in_scope(tokens: &[&SyntaxToken], cursor: usize) -> Vec<String> {
    let (mut found, mut free) = (Vec::new(), Vec::new());
    // What each open brace binds, and what the next one will.
    let (mut braces, mut listed): (Vec<Vec<String>>, Option<Vec<String>>) = Default::default();
    for index in 0..=tokens.len() {
        if index == cursor {
            found.extend(braces.iter().rev().flatten().cloned());
        }
        let Some(token) = tokens.get(index) else { break };
        let is_called = index + 1 != cursor && tokens.get(index + 1).is_some_and(|next| next.kind() == L_PAREN);
        match (token.kind(), &mut listed) {
            _ if is_binder(token) => listed = Some(Vec::new()),
            (VAR_IDENT, Some(listed)) if !is_called => listed.push(name(token)),
            (COMMA, _) => {}
            (L_BRACE, _) => braces.push(listed.take().unwrap_or_default()),
            (R_BRACE, _) => _ = braces.pop(),
            (VAR_IDENT, None) if !is_called => {
                free.extend(Some(name(token)).filter(|name| !braces.iter().flatten().any(|bound| bound == name)));
            }
            _ => listed = None,
        }
    }
    found.extend(free);
    found
}
