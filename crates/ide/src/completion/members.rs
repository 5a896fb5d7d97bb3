//! The members of `subsets(…)`, inside a set's braces.

use datalogo_pops::{Key, Space, Value};
use datalogo_syntax::SyntaxKind::*;

use super::variables::is_binder;
use super::{List, keys};
use crate::cursor::{Bracket, is_name, name};

impl List<'_> {
    /// Those of the spaces of the statement's relations that the set lacks. It says whether there is such a space.
    pub(super) fn members(&mut self, bracket: &Bracket) -> bool {
        let (outside, inside) = self.cursor.before.split_at(bracket.index);
        let opener = outside.iter().rfind(|token| !matches!(token.kind(), VAR_IDENT | COMMA));
        let is_set = inside[0].kind() == L_BRACE
            && !opener.is_some_and(|it| is_binder(it) || it.text() == "case")
            && inside[1..].iter().all(|token| matches!(token.kind(), IDENT | STRING | NUMBER | COMMA))
            && inside.last().is_some_and(|last| matches!(last.kind(), L_BRACE | COMMA));
        if !is_set {
            return false;
        }
        let mut all = Vec::new();
        for token in outside.iter().chain(&self.cursor.after).filter(|token| is_name(token)) {
            self.checked.relation(&name(token)).into_iter().for_each(|it| gather(&it.signature.space, &mut all));
        }
        all.sort_unstable();
        all.dedup();
        let later = self.cursor.after.iter().take_while(|token| token.kind() != R_BRACE);
        let listed: Vec<&str> = inside.iter().chain(later).map(|token| token.text()).collect();
        let is_in_string = self.cover_string();
        for key in all.iter().filter(|key| !listed.contains(&&*key.to_string())) {
            self.add(keys::item(key, is_in_string));
        }
        !all.is_empty()
    }
}

fn gather(space: &Space, members: &mut Vec<Key>) {
    if space.parts().is_empty() {
        let key = |member: &Value| if let Value::Member(key) = member { Some(key.clone()) } else { None };
        members.extend(space.one().members().iter().filter_map(key));
    }
    space.parts().iter().for_each(|part| gather(part, members));
}
