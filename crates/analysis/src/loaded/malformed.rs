//! The diagnostic for a table that cannot be read as declared, with the edits to the declaration that would mend it.

use datalogo_data::{Fault, FaultKind};
use datalogo_syntax::{TextRange, TextSize};

use crate::item::Declaration;
use crate::{Checked, Code, Diagnostic, Edit, Fix, FixKind, Place, Related, Span, TableSource};

pub(super) fn report(checked: &Checked, relation: usize, source: &TableSource, error: &Fault) -> Diagnostic {
    let place = error.place.map(|place| format!(", {place}")).unwrap_or_default();
    let column = error.column.as_ref().map(|column| format!(", column {column}")).unwrap_or_default();
    let title = format!("`{}`{place}{column}: {}", source.written, error.message);
    let row = |line| Related { place: Place::Row { path: source.path.clone(), line }, message: "this row".into() };
    let mut diagnostic = Diagnostic {
        related: error.place.map(|place| row(place.number())).into_iter().collect(),
        help: error.help.clone(),
        ..Diagnostic::new(Code::Data, source.span.clone(), title)
    };
    if let Some(declaration) =
        checked.statement(source.declaration).item().as_declaration().filter(|_| is_declared(checked, source))
    {
        let mender = Mender { checked, source, declaration, error };
        let relation = &checked.relations[relation];
        if relation.facts.is_empty() && relation.rules.is_empty() && relation.declarations.len() == 1 {
            mender.offer_bool(&mut diagnostic);
        }
        mender.offer_column(&mut diagnostic);
        mender.offer_clauses(&mut diagnostic);
    }
    diagnostic
}

/// A file that `--input` names is no reason to change the program.
pub(super) fn is_declared(checked: &Checked, source: &TableSource) -> bool {
    source.span != checked.span(source.declaration)
}

pub(super) fn add_clause(checked: &Checked, source: &TableSource, clause: &str) -> Fix {
    let statement = checked.span(source.declaration);
    let end = Span { range: TextRange::empty(statement.range.end() - TextSize::of('.')), ..statement };
    fix(format!("Add `{clause}`"), end, format!(" {clause}"))
}

struct Mender<'a> {
    checked: &'a Checked,
    source: &'a TableSource,
    declaration: &'a Declaration,
    error: &'a Fault,
}

impl Mender<'_> {
    /// A table that has its space only from `pops` is often meant as plain tuples.
    fn offer_bool(&self, diagnostic: &mut Diagnostic) {
        const FIRST_ROW: u32 = 2;
        let Self { declaration, error, .. } = self;
        let has_no_value = match error.kind {
            FaultKind::SeveralValues { .. } => true,
            FaultKind::BadValue => error.place.is_none_or(|place| place.number() <= FIRST_ROW),
            _ => false,
        };
        if !has_no_value
            || declaration.space.is_some()
            || declaration.table.value.is_some()
            || declaration.tolerance.is_some()
        {
            return;
        }
        let (name, space) = (&declaration.name, &self.source.spec.space);
        let heading = self.checked.span_of_site(self.source.declaration, declaration.heading_site);
        let otherwise = diagnostic.help.take().map(|help| format!("; otherwise, {help}")).unwrap_or_default();
        diagnostic
            .notes
            .push(format!("`pops` puts `{name}` in `{space}`, so a column beside its keys is read as its value"));
        diagnostic.help = Some(format!("if its rows have no value, write `: bool` after its columns{otherwise}"));
        let end = Span { range: TextRange::empty(heading.range.end()), ..heading };
        diagnostic.fixes.push(fix(format!("Declare `{name}` as `bool`"), end, ": bool".into()));
    }

    /// Points at a name that the header lacks.
    fn offer_column(&self, diagnostic: &mut Diagnostic) {
        let FaultKind::NoSuchColumn { name: lacking, meant } = &self.error.kind else { return };
        let Some((_, site)) = self.declaration.header_names.iter().find(|(name, _)| **name == **lacking) else {
            return;
        };
        diagnostic.span = self.checked.span_of_site(self.source.declaration, *site);
        let rename = |meant: &str| fix(format!("Change to `{meant}`"), diagnostic.span.clone(), meant.into());
        diagnostic.fixes.extend(writable(meant).map(rename));
    }

    fn offer_clauses(&self, diagnostic: &mut Diagnostic) {
        let mut clauses = Vec::new();
        if let FaultKind::SeveralValues { likeliest } = &self.error.kind {
            let position = likeliest.as_deref().filter(|it| it.parse::<u32>().is_ok());
            clauses.extend(position.or(writable(likeliest)).map(|it| format!("value {it}")));
        }
        if self.error.header_is_unclear && self.source.spec.header.is_none() {
            clauses.extend(["with header".into(), "without header".into()]);
        }
        diagnostic.fixes.extend(clauses.iter().map(|clause| add_clause(self.checked, self.source, clause)));
    }
}

fn writable(column: &Option<Box<str>>) -> Option<&str> {
    column.as_deref().filter(|it| datalogo_syntax::is_plain_name(it))
}

fn fix(title: String, span: Span, replacement: String) -> Fix {
    Fix { title, edits: vec![Edit { span, replacement }], keeps_meaning: false, kind: FixKind::Mend }
}
