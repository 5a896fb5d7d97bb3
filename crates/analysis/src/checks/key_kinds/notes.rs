//! The words and the fixes of `key-kinds`.

use datalogo_pops::{Key, Number};
use datalogo_program::{KeyKind, Site};
use datalogo_syntax::TextRange;
use datalogo_syntax::ast::{self, AstNode};
use rustc_hash::FxHashSet;

use super::Kinds;
use super::flow::{Clash, ColumnId, Known, Meeting, Meetings};
use crate::finding::Part;
use crate::item::{Head, Item, Kind, Node};
use crate::print::quoted;
use crate::{
    Checked, Code, Diagnostic, Edit, Fix, FixKind, Loaded, LoadedTable, Place, Related, Span, StatementId, counted,
};

/// Text that a `number` column would read otherwise.
const STRAY: Kinds = Kinds::MARKER.or(Kinds::SCIENTIFIC);

pub(super) struct Notes<'a> {
    loaded: &'a Loaded,
    checked: &'a Checked,
    /// The columns in which the program looks for a marker, and so knows of them.
    with_markers_sought: FxHashSet<ColumnId>,
    /// The columns at which some atom has a text constant, which `: number` would make an error.
    with_text_arguments: FxHashSet<ColumnId>,
}

/// A help, with the edits that follow it.
struct Advice {
    help: String,
    fix: Fix,
}

impl Advice {
    fn new(help: String, title: String, edits: Vec<Edit>) -> Self {
        Self { help, fix: Fix { title, edits, keeps_meaning: false, kind: FixKind::Mend } }
    }

    fn add_to(advice: Option<Self>, note: Diagnostic) -> Diagnostic {
        let Some(Self { help, fix }) = advice else { return note };
        Diagnostic { help: Some(help), fixes: vec![fix], ..note }
    }
}

impl<'a> Notes<'a> {
    pub(super) fn new<'m>(loaded: &'a Loaded, meetings: impl Iterator<Item = &'m Meetings>) -> Self {
        let (mut with_markers_sought, mut with_text_arguments) = (FxHashSet::default(), FxHashSet::default());
        for &(column, kinds, is_argument) in meetings.flat_map(|it| &it.sought) {
            with_markers_sought.extend((kinds == Kinds::MARKER).then_some(column));
            with_text_arguments.extend(is_argument.then_some(column));
        }
        Self { loaded, checked: &loaded.checked, with_markers_sought, with_text_arguments }
    }

    fn kinds(&self, column: ColumnId) -> Kinds {
        self.loaded.kinds[column.relation][column.index]
    }

    fn name(&self, column: ColumnId) -> String {
        let signature = &self.checked.relations[column.relation].signature;
        let name = signature.columns[column.index].name.as_ref().map_or_else(|| (column.index + 1).to_string(), quoted);
        format!("column {name} of `{}`", signature.name)
    }

    fn holds(&self, column: ColumnId) -> String {
        format!("{} holds only {}", self.name(column), self.kinds(column))
    }

    pub(super) fn stranger(&self, key: &Key, column: ColumnId) -> String {
        let meant = counterpart(key, self.kinds(column)).map(|key| format!("; did you mean {}?", quoted(&key)));
        let kind = Kinds::of(key).singular();
        format!("{}, and {} is {kind}{}", self.holds(column), quoted(key), meant.unwrap_or_default())
    }

    pub(super) fn clash(&self, id: StatementId, place: Meeting, clash: Clash) -> Diagnostic {
        let written = Written::at(self.checked.statement(id).item(), place);
        let (Clash::Kinds(sides) | Clash::UnevenTimes(sides)) = clash;
        let note = |title: String| Diagnostic::new(Code::KeyKinds, self.checked.span_of_site(id, written.site), title);
        if let Clash::UnevenTimes(_) = clash {
            let note = Diagnostic {
                label: "compares text".into(),
                notes: vec!["text orders letter by letter, so `\"7:33\"` comes after `\"22:00\"`".into()],
                ..note("these times of day are text, and their hours are not all padded with zeros".into())
            };
            let both = written.sides[0].zip(written.sides[1]);
            return Advice::add_to(both.map(|(left, right)| self.convert(id, "seconds", &[left, right])), note);
        }
        let claim = |side: usize| match (sides[side].origin, written.sides[side]) {
            (Some((column, _)), _) => self.holds(column),
            (None, Some(node)) => format!("{} is {}", quoted(node), sides[side].kinds.singular()),
            (None, None) => format!("the other side has only {}", sides[side].kinds),
        };
        let first = usize::from(sides[0].origin.is_none());
        let origins = sides.iter().filter_map(|side| side.origin).filter(|(_, site)| *site != place.site());
        let related = origins.map(|(column, site)| Related {
            place: Place::Text(self.checked.span_of_site(id, site)),
            message: format!("this gives {}", self.kinds(column)),
        });
        let (label, reason) = match written.is_order {
            true => ("the outcome is always the same", "every number orders before every text, tuple and list"),
            false => ("never a match", "keys of different kinds are never equal: `2` is not `\"2\"`"),
        };
        let note = Diagnostic {
            label: label.into(),
            related: related.collect(),
            notes: vec![reason.into()],
            help: Some("see that the keys are in the right columns, and written as the data has them".into()),
            ..note(format!("{}, and {}", claim(first), claim(1 - first)))
        };
        Advice::add_to(self.advice(id, &written, sides), note)
    }

    fn advice(&self, id: StatementId, written: &Written<'_>, sides: [Known; 2]) -> Option<Advice> {
        let each = || (0..2).filter_map(|side| Some((written.sides[side]?, sides[side].kinds, sides[1 - side].kinds)));
        let respell = |(node, _, other): (&Node, Kinds, Kinds)| {
            let meant = match &node.kind {
                Kind::Text(text) => counterpart(&Key::Text(text.clone()), other)?.to_string(),
                // As text, `9` would order after `10`. The digits stay as written, since `007` is not `7` in text.
                Kind::Number(_) if !written.is_order => {
                    let span = self.checked.span_of_site(id, node.site);
                    let digits = Key::text(&self.checked.files[id.file as usize].text[span.range]);
                    other.overlaps(Kinds::of(&digits)).then(|| digits.to_string())?
                }
                _ => return None,
            };
            let edit = self.checked.sources().replace(id, node.site, &[meant.as_str().into()]);
            Some(Advice::new(format!("write `{meant}`"), format!("Write `{meant}`"), vec![edit]))
        };
        let redeclare = |side: usize| {
            let (column, _) = sides[side].origin.filter(|_| sides[1 - side].kinds.overlaps(Kinds::NUMBER))?;
            self.declare_number(column).filter(|_| self.kinds(column).is_only_or_missing(Kinds::NUMERAL))
        };
        let convert = |(node, own, other): (&Node, Kinds, Kinds)| {
            let function = match other.overlaps(Kinds::NUMBER) {
                true if own.is_only(Kinds::NUMERAL) => "number",
                true if own.are_times() => "seconds",
                false if own == Kinds::NUMBER && other.overlaps(Kinds::NUMERAL) && !written.is_order => "text",
                _ => return None,
            };
            Some(self.convert(id, function, &[node]))
        };
        // A query's arguments are patterns, which hold no calls.
        let may_call = !matches!(self.checked.statement(id).item(), Item::Query(..));
        let advice = each().find_map(respell).or_else(|| (0..2).find_map(redeclare));
        advice.or_else(|| each().filter(|_| may_call).find_map(convert))
    }

    fn convert(&self, id: StatementId, function: &str, nodes: &[&Node]) -> Advice {
        let edit = |node: &&Node| {
            let (site, parts) = Part::around(&format!("{function}("), node.site, ")");
            self.checked.sources().replace(id, site, &parts)
        };
        let calls = Vec::from_iter(nodes.iter().map(|node| quoted(&format_args!("{function}({node})"))));
        let edits = nodes.iter().map(edit).collect();
        Advice::new(format!("write {}", calls.join(" and ")), format!("Convert with `{function}`"), edits)
    }

    /// Where each declaration of the relation has the column: its name, and what follows that.
    fn declared(&self, column: ColumnId) -> impl Iterator<Item = (StatementId, Span, Span)> {
        self.checked.relations[column.relation].declarations.iter().filter_map(move |&id| {
            let statement = self.checked.span(id);
            let parsed = datalogo_syntax::parse(&self.checked.files[id.file as usize].text[statement.range]);
            let ast::Statement::Rel(rel) = parsed.statements().next()? else { return None };
            let written = rel.columns().nth(column.index)?;
            let span = |range: TextRange| Span { range: range + statement.range.start(), ..statement.clone() };
            let name = written.name().range();
            Some((id, span(name), span(TextRange::new(name.end(), written.range().end()))))
        })
    }

    /// Only for a column whose text all comes from data files, and is named in no atom.
    fn declare_number(&self, column: ColumnId) -> Option<Advice> {
        let relation = &self.checked.relations[column.relation];
        let written = relation.rows().and_then(|rows| Kinds::of_columns(rows).get(column.index).copied());
        let has_other_text = relation.signature.derived || written.is_some_and(|it| it != Kinds::NUMBER);
        // The clause `missing` takes the place of the usual markers.
        let lists_markers = relation.tables.iter().any(|table| table.spec.missing.is_some());
        if has_other_text
            || lists_markers && self.kinds(column).overlaps(Kinds::MARKER)
            || self.with_text_arguments.contains(&column)
        {
            return None;
        }
        let edits =
            Vec::from_iter(self.declared(column).map(|(.., span)| Edit { span, replacement: ": number".into() }));
        let declared = &relation.signature.columns[column.index];
        let name = quoted(declared.name.as_ref().filter(|_| !edits.is_empty())?);
        let instead = if declared.kind == Some(KeyKind::Text) { ", not `text`" } else { "" };
        let help = format!("give {name} the type `number`{instead}; a row in which it is missing is then left out");
        Some(Advice::new(help, format!("Declare {name} as `number`"), edits))
    }

    /// One note for each column of a data file with text that was hardly meant as text.
    pub(super) fn strays(&self) -> Vec<(StatementId, Diagnostic)> {
        let (mut notes, mut seen) = (Vec::new(), self.with_markers_sought.clone());
        for table in &self.loaded.tables {
            for (index, _) in table.kinds.iter().enumerate().filter(|(_, kinds)| kinds.overlaps(STRAY)) {
                let column = ColumnId { relation: self.checked.by_name[&table.relation], index };
                if !seen.contains(&column)
                    && let Some(note) = self.stray(table, column)
                {
                    seen.insert(column);
                    notes.push((table.source.declaration, note));
                }
            }
        }
        notes
    }

    fn stray(&self, table: &LoadedTable, column: ColumnId) -> Option<Diagnostic> {
        let (kinds, facts) = (self.kinds(column), &table.facts);
        let has_numbers = kinds.overlaps(Kinds::NUMBER) && kinds.is_only(Kinds::NUMBER | STRAY);
        let is_untyped = self.checked.relations[column.relation].signature.columns[column.index].kind.is_none();
        // Among words, `NA` may be one of them. `\N` never is.
        let is_stray = |key: &Key| match key {
            Key::Text(text) => has_numbers || is_untyped && &**text == "\\N",
            _ => false,
        };
        let strays: Vec<bool> = facts.keys.interned().iter().map(is_stray).collect();
        let mut rows =
            (0..facts.len()).filter(|&row| facts.tuple(row)[column.index].index().is_some_and(|it| strays[it]));
        let row = rows.next()?;
        let Key::Text(text) = facts.keys.key(facts.tuple(row)[column.index]) else { return None };
        let (among, help) = match has_numbers {
            true => ("numbers", "list the markers after `missing`, and their rows are left out"),
            false => ("keys", "if it marks a missing cell, list it after `missing`, and its rows are left out"),
        };
        let place = Place::Row { path: table.source.path.clone(), line: facts.origin(row) };
        let declared = self.declared(column).find(|it| it.0 == table.source.declaration);
        let span = declared.map_or(table.source.span.clone(), |it| it.1);
        let title = format!("{} has {} among its {among}", self.name(column), quoted(&text));
        let note = Diagnostic {
            label: format!("{} with such a cell", counted(rows.count() as u64 + 1, "row")),
            related: vec![Related { place, message: "the first is here".into() }],
            notes: vec!["without a type it is text, which joins with itself and orders above every number".into()],
            help: Some(help.into()),
            ..Diagnostic::new(Code::KeyKinds, span, title)
        };
        Some(Advice::add_to(self.declare_number(column).filter(|_| has_numbers), note))
    }
}

/// The same key as a number or as text, if the column holds that kind.
fn counterpart(key: &Key, column: Kinds) -> Option<Key> {
    match key {
        Key::Text(text) if column.overlaps(Kinds::NUMBER) => text.trim().parse::<Number>().ok().map(Key::Number),
        Key::Number(number) if column.overlaps(Kinds::NUMERAL) => Some(Key::text(&number.to_string())),
        _ => None,
    }
}

/// How a meeting stands in the text.
struct Written<'a> {
    site: Site,
    sides: [Option<&'a Node>; 2],
    is_order: bool,
}

impl<'a> Written<'a> {
    fn at(item: &'a Item, place: Meeting) -> Self {
        let site = place.site();
        let kind = match item {
            Item::Rule(rule) => rule.body.find(site),
            Item::Expect(body, _) => body.find(site),
            _ => None,
        };
        let plain = Self { site, sides: [None; 2], is_order: false };
        match (place, item, kind.map(|node| &node.without_parens().kind)) {
            (Meeting::Argument(_, index), Item::Query(Head { arguments, .. }, _), _)
            | (Meeting::Argument(_, index), _, Some(Kind::Atom(_, arguments))) => {
                let argument = arguments.get(index);
                Self { site: argument.map_or(site, |it| it.site), sides: [argument, None], ..plain }
            }
            (Meeting::Comparison(_), _, Some(Kind::Compare(comparison, sides))) => {
                Self { site, sides: sides.each_ref().map(Some), is_order: comparison.is_order() }
            }
            _ => plain,
        }
    }
}
