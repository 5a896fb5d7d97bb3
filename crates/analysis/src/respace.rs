//! The fix that moves relations to another value space.

use std::cell::OnceCell;

use datalogo_pops::Space;
use datalogo_syntax::TextRange;

use crate::assemble::Uses;
use crate::finding::Part;
use crate::item::{Fact, Item, Kind, Node};
use crate::rewrite::column_names;
use crate::words::listed;
use crate::{Checked, Edit, Fix, FixKind, RelationInfo, SourceFile, Span, StatementId, StatementKind, typing};

/// A fix that moves more relations than this is no quick one.
const MAX_RELATIONS: usize = 30;
/// Each fix reads the facts of its relations, so a program with very many findings gets fixes for the first.
const MAX_FIXES: u32 = 40;

pub(crate) struct Respacer<'a> {
    checked: &'a Checked,
    uses: &'a Uses,
    users: OnceCell<Vec<Vec<usize>>>,
    fixes: std::cell::Cell<u32>,
}

impl<'a> Respacer<'a> {
    pub(crate) fn new(checked: &'a Checked, uses: &'a Uses) -> Self {
        Self { checked, uses, users: OnceCell::new(), fixes: 0.into() }
    }

    /// For the relation that the statement at fault defines.
    pub(crate) fn fix(&self, at: StatementId, space: &Space, effect: &str, takes_inputs_along: bool) -> Option<Fix> {
        if self.fixes.replace(self.fixes.get().saturating_add(1)) >= MAX_FIXES {
            return None;
        }
        let relation = self.checked.by_name[self.checked.statement(at).item().defines()?.0];
        let moved = self.moved_with(relation, takes_inputs_along)?;
        let moved: Vec<&RelationInfo> = moved.iter().map(|&index| &self.checked.relations[index]).collect();
        if !moved.iter().flat_map(|relation| &relation.facts).all(|&id| self.fact_fits(id, space)) {
            return None;
        }
        let mut edits = match self.shared_pops(&moved) {
            Some(span) => vec![Edit { span, replacement: space.to_string() }],
            None => moved.iter().flat_map(|relation| self.declare(relation, space)).collect(),
        };
        let is_edited = |file: &SourceFile| edits.iter().any(|edit| edit.span.path == file.path);
        let files = (0..).zip(&self.checked.files).filter(|(index, file)| *index == 0 || is_edited(file));
        let tests: Vec<Edit> = files.flat_map(|(index, _)| self.mend_expects(index, &moved, space)).collect();
        edits.extend(tests);
        let others = (0..)
            .zip(&self.checked.files)
            .filter(|(index, file)| *index != at.file && edits.iter().any(|edit| edit.span.path == file.path));
        let others = listed(others.map(|(_, file)| file.path.file_name().unwrap_or_default().to_string_lossy()));
        let others = if others.is_empty() { others } else { format!(", editing {others}") };
        let names = listed(moved.iter().map(|relation| &relation.signature.name));
        let title = format!("Move {names} to `{space}`{others} (changes the meaning: {effect})");
        Some(Fix { title, edits, keeps_meaning: false, kind: FixKind::Move })
    }

    /// An atom that leaves `bool` is no condition any more, so `expect Win(a).` becomes `expect Win(a) = true.`
    fn mend_expects(&self, file: u32, moved: &[&RelationInfo], space: &Space) -> Vec<Edit> {
        let mut edits = Vec::new();
        if !moved[0].signature.space.is_bool() || space.bot_is_zero() {
            return edits;
        }
        let is_moved = |node: &Node| matches!(&node.kind, Kind::Atom(name, _) if moved.iter().any(|it| it.signature.name == *name));
        for (index, statement) in self.checked.files[file as usize].statements_of(&[StatementKind::Expect]) {
            let Item::Expect(condition, _) = statement.item() else { continue };
            let mut pending = vec![condition];
            while let Some(node) = pending.pop() {
                let (atom, test) = match &node.kind {
                    Kind::And(_) | Kind::Or(_) | Kind::List(_) | Kind::Paren(_) => {
                        node.each_operand(&mut |operand| pending.push(operand));
                        continue;
                    }
                    // `not Win(_)` speaks of all keys, and `Win(_) = false` of some.
                    Kind::Not(operand) if !operand.any(|it| it.kind == Kind::Wildcard) => {
                        (operand.without_parens(), " = false")
                    }
                    _ => (node, " = true"),
                };
                let (id, parts) = (StatementId { file, index }, [Part::Source(atom.site), test.into()]);
                edits.extend(is_moved(atom).then(|| self.checked.replace(id, node.site, &parts)));
            }
        }
        edits
    }

    /// The relations of the same space that use this one, and perhaps those that it uses, and so on.
    fn moved_with(&self, relation: usize, takes_inputs_along: bool) -> Option<Vec<usize>> {
        let users = self.users.get_or_init(|| {
            let mut users = vec![Vec::new(); self.checked.relations.len()];
            self.uses.edges().for_each(|(user, used)| users[used].push(user));
            users
        });
        let space = |index: usize| &self.checked.relations[index].signature.space;
        let (mut moved, mut next) = (vec![relation], 0);
        while let Some(&at) = moved.get(next) {
            for &other in users[at].iter().chain(self.uses.of(at).iter().filter(|_| takes_inputs_along)) {
                if space(other) == space(relation) && !moved.contains(&other) {
                    moved.push(other);
                }
                if moved.len() > MAX_RELATIONS {
                    return None;
                }
            }
            next += 1;
        }
        Some(moved)
    }

    fn fact_fits(&self, id: StatementId, space: &Space) -> bool {
        let Item::Fact(Fact { value: Some(value), .. }) = self.checked.statement(id).item() else { return true };
        typing::literal(value).is_some_and(|literal| space.value(&literal).is_some())
    }

    /// The space of a `pops` statement, if changing that moves exactly these relations.
    fn shared_pops(&self, moved: &[&RelationInfo]) -> Option<Span> {
        let file = first_statement(moved[0]).file;
        let inherits = |relation: &RelationInfo| {
            let declared =
                relation.declarations.iter().filter_map(|&id| self.checked.statement(id).item().as_declaration());
            let has_value =
                |id: &StatementId| !matches!(self.checked.statement(*id).item(), Item::Fact(Fact { value: None, .. }));
            let mut deciding: Vec<&StatementId> = relation.declarations.iter().collect();
            if deciding.is_empty() {
                deciding.extend(relation.rules.iter().chain(relation.facts.iter().filter(|id| has_value(id))));
            }
            !deciding.is_empty()
                && deciding.iter().all(|id| id.file == file)
                && declared.clone().all(|it| it.space.is_none())
        };
        let is_exact = moved.iter().all(|it| inherits(it))
            && self.checked.relations.iter().filter(|it| inherits(it)).nth(moved.len()).is_none();
        let statements = (0..).zip(&self.checked.files[file as usize].statements).filter(|_| is_exact);
        let mut named = statements.filter_map(|(index, statement)| match statement.item() {
            Item::Pops(_, site) => Some(self.checked.span_of_site(StatementId { file, index }, *site)),
            _ => None,
        });
        named.next().filter(|_| named.next().is_none())
    }

    fn declare(&self, relation: &RelationInfo, space: &Space) -> Vec<Edit> {
        let change = |&id: &StatementId| {
            let declaration = self.checked.statement(id).item().as_declaration()?;
            Some(match declaration.space {
                Some((_, site)) => Edit { span: self.checked.span_of_site(id, site), replacement: space.to_string() },
                None => {
                    let heading = self.checked.span_of_site(id, declaration.heading_site);
                    Edit {
                        span: Span { range: TextRange::empty(heading.range.end()), ..heading },
                        replacement: format!(": {space}"),
                    }
                }
            })
        };
        if !relation.declarations.is_empty() {
            return relation.declarations.iter().filter_map(change).collect();
        }
        let rule = relation.rules.first().and_then(|&id| self.checked.statement(id).item().as_rule());
        let columns = column_names(relation.signature.arity(), rule.map_or(&[], |rule| &rule.head.arguments));
        let line = format!("rel {}({}): {space}.", relation.signature.name, columns.join(", "));
        vec![self.checked.statement_above(first_statement(relation), &line)]
    }
}

fn first_statement(relation: &RelationInfo) -> StatementId {
    let firsts = [&relation.declarations, &relation.facts, &relation.rules].into_iter().filter_map(|ids| ids.first());
    *firsts.min().expect("a relation exists because a statement defines it")
}
