//! Relations, with their columns.

use datalogo_analysis::RelationInfo;

use super::{Completion, CompletionKind, List, MAX_ITEMS, call_snippet};
use crate::relations::{column_labels, column_names, documentation};

impl<'a> List<'a> {
    pub(super) fn relations(&mut self) {
        for relation in self.matching_relations(|_| true) {
            let (name, mut item) = (&relation.signature.name, self.relation(relation));
            if relation.signature.arity() > 0 {
                let variables = as_variables(column_names(self.checked, relation));
                item.snippet = Some(call_snippet(name, variables.iter())).filter(|_| self.lacks_brackets());
            } else if !datalogo_syntax::is_plain_name(name) && self.lacks_brackets() {
                item.text += "()";
            }
            self.add(item);
        }
    }

    /// After `rel`.
    pub(super) fn undeclared_relations(&mut self) {
        let is_here = |it: &_| self.is_at_cursor(*it);
        for relation in self.matching_relations(|it| it.declarations.iter().all(is_here)) {
            let columns = column_names(self.checked, relation).into_iter().map(|name| name.to_lowercase());
            let has_columns = relation.signature.arity() > 0 && self.lacks_brackets();
            let snippet = has_columns.then(|| call_snippet(&relation.signature.name, columns));
            self.add(Completion { snippet, ..self.relation(relation) });
        }
    }

    pub(super) fn lacks_brackets(&self) -> bool {
        !self.cursor.rest().starts_with('(')
    }

    pub(super) fn is_at_cursor(&self, id: datalogo_analysis::StatementId) -> bool {
        id.file == 0 && self.checked.statement(id).range().contains_inclusive(self.cursor.offset)
    }

    /// Those that start with the typed text first, by name, and one more than a list holds at most.
    fn matching_relations(&self, wanted: impl Fn(&RelationInfo) -> bool) -> Vec<&'a RelationInfo> {
        let all = self.checked.relations.iter();
        let all = all.filter(|it| self.matches(&it.signature.name) && wanted(it) && !self.is_half_typed(it));
        let mut found: Vec<_> = all.map(|it| ((!self.starts(&it.signature.name), &it.signature.name), it)).collect();
        if found.len() > MAX_ITEMS {
            found.select_nth_unstable_by_key(MAX_ITEMS, |(rank, _)| *rank);
            found.truncate(MAX_ITEMS + 1);
        }
        found.sort_unstable_by_key(|(rank, _)| *rank);
        found.into_iter().map(|(_, relation)| relation).collect()
    }

    /// Whether only the word at the cursor makes it a relation.
    fn is_half_typed(&self, relation: &RelationInfo) -> bool {
        let mut statements = relation.declarations.iter().chain(&relation.facts).chain(&relation.rules);
        self.cursor.before.len() <= 1 && statements.all(|id| self.is_at_cursor(*id))
    }

    fn relation(&self, relation: &RelationInfo) -> Completion {
        let (name, columns) = (&*relation.signature.name, column_labels(self.checked, relation).join(", "));
        let detail = format!("{name}({columns}): {}", relation.signature.space);
        let documentation = documentation(self.checked, relation);
        Completion { documentation, ..Completion::new(CompletionKind::Relation, name, detail) }
    }
}

/// Distinct variables: a column's own lower-case name would be a key.
fn as_variables(columns: Vec<String>) -> Vec<String> {
    let mut variables: Vec<String> = Vec::new();
    for (number, column) in (1..).zip(columns) {
        let mut letters = column.chars().filter(|c| c.is_alphabetic() || c.is_ascii_digit() || *c == '_');
        let name: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        let is_usable = name.starts_with(char::is_uppercase) && !variables.contains(&name);
        variables.push(if is_usable { name } else { format!("X{number}") });
    }
    variables
}
