//! The diagnostics for what may surprise in a table that reads well.

use datalogo_data::{Description, Note, NoteKind};

use super::malformed::{add_clause, is_declared};
use crate::{Checked, Code, Diagnostic, TableSource};

pub(super) fn report(
    checked: &Checked,
    source: &TableSource,
    description: &Description,
    note: &Note,
) -> Option<Diagnostic> {
    let code = match note.kind {
        NoteKind::UnreadColumns => Code::UnreadColumns,
        NoteKind::Empty => Code::EmptyTable,
        _ => return None,
    };
    let title = format!("`{}`: {}", source.written, note.message);
    let mut diagnostic = Diagnostic { help: note.help.clone(), ..Diagnostic::new(code, source.span.clone(), title) };
    if code == Code::UnreadColumns && is_declared(checked, source) {
        let positions: Vec<String> = description.keys.iter().map(|key| (key + 1).to_string()).collect();
        diagnostic.fixes.push(add_clause(checked, source, &format!("columns {}", positions.join(", "))));
    }
    checked.unless_allowed(source.declaration, diagnostic)
}
