//! The fix that moves relations to another value space.

use datalogo_pops::Space;
use datalogo_syntax::TextRange;

use crate::finding::{Company, Part};
use crate::item::{Declaration, Fact, Item, Kind, Node};
use crate::lookup::Lookup;
use crate::outline::{Defined, Definitions, Relation};
use crate::parts::{At, Written};
use crate::rewrite::Sources;
use crate::rewrite::column_names;
use crate::words::listed;
use crate::{Edit, Fix, FixKind, SourceFile, Span, StatementId, StatementKind, typing};

/// A fix that moves more relations than this is no quick one.
const MAX_RELATIONS: usize = 30;
/// Each fix reads the facts of its relations, so a program with very many findings gets fixes for the first.
const MAX_FIXES: u32 = 40;

pub(crate) struct Respacer<'a> {
    lookup: Lookup<'a>,
    sources: Sources<'a>,
    fixes: std::cell::Cell<u32>,
}

impl<'a> Respacer<'a> {
    pub(crate) fn new(lookup: Lookup<'a>) -> Self {
        Self { lookup, sources: lookup.sources, fixes: 0.into() }
    }

    /// For the relation that the statement at fault defines.
    pub(crate) fn fix(&self, at: StatementId, space: &Space, effect: &str, company: Company) -> Option<Fix> {
        if self.fixes.replace(self.fixes.get().saturating_add(1)) >= MAX_FIXES {
            return None;
        }
        let relation = self.lookup.relation(self.sources.statement(at).item().defines()?.0)?;
        let moved = self.moved_with(&relation.relation, company)?;
        let moved: Vec<&Defined> = moved.iter().filter_map(|it| self.lookup.relation(it.name())).collect();
        if !moved.iter().flat_map(|it| &it.definitions.facts).all(|fact| fact_fits(&fact.item, space)) {
            return None;
        }
        let mut edits = match self.shared_pops(&moved) {
            Some(span) => vec![Edit { span, replacement: space.to_string() }],
            None => moved.iter().flat_map(|relation| self.declare(relation, space)).collect(),
        };
        let is_edited = |file: &SourceFile| edits.iter().any(|edit| edit.span.path == file.path);
        let files = (0..).zip(self.sources.0).filter(|(index, file)| *index == 0 || is_edited(file));
        let tests: Vec<Edit> = files.flat_map(|(index, _)| self.mend_expects(index, &moved, space)).collect();
        edits.extend(tests);
        let others = (0..)
            .zip(self.sources.0)
            .filter(|(index, file)| *index != at.file && edits.iter().any(|edit| edit.span.path == file.path));
        let others = listed(others.map(|(_, file)| file.path.file_name().unwrap_or_default().to_string_lossy()));
        let others = if others.is_empty() { others } else { format!(", editing {others}") };
        let names = listed(moved.iter().map(|it| it.relation.name()));
        let title = format!("Move {names} to `{space}`{others} (changes the meaning: {effect})");
        Some(Fix { title, edits, keeps_meaning: false, kind: FixKind::Move })
    }

    /// An atom that leaves `bool` is no condition any more, so `expect Win(a).` becomes `expect Win(a) = true.`
    fn mend_expects(&self, file: u32, moved: &[&Defined], space: &Space) -> Vec<Edit> {
        let mut edits = Vec::new();
        if !moved[0].relation.signature.space.is_bool() || space.bot_is_zero() {
            return edits;
        }
        let is_moved = |node: &Node| matches!(&node.kind, Kind::Atom(name, _) if moved.iter().any(|it| it.relation.name() == name));
        for (index, statement) in self.sources.0[file as usize].statements_of(&[StatementKind::Expect]) {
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
                edits.extend(is_moved(atom).then(|| self.sources.replace(id, node.site, &parts)));
            }
        }
        edits
    }

    /// A relation, and then its company.
    fn moved_with(&self, relation: &'a Relation, company: Company) -> Option<Vec<&'a Relation>> {
        let (mut moved, mut next) = (vec![relation], 0);
        while let Some(&at) = moved.get(next).filter(|_| company != Company::Nobody) {
            let inputs = self
                .lookup
                .rules(at.name())?
                .uses
                .iter()
                .map(|it| &**it)
                .filter(|_| company == Company::UsersAndInputs);
            for other in self.lookup.users(at).chain(inputs) {
                if other.signature.space == relation.signature.space && moved.iter().all(|it| it.name() != other.name())
                {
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

    /// The space of a `pops` statement, if changing that moves exactly these relations.
    fn shared_pops(&self, moved: &[&Defined]) -> Option<Span> {
        let file = self.first_statement(moved[0]).file;
        let inherits = |Defined { definitions, .. }: &Defined| {
            let has_value = |it: &&Written| !matches!(*it.item, Item::Fact(Fact { value: None, .. }));
            let mut deciding: Vec<&Written> = definitions.declarations.iter().collect();
            if deciding.is_empty() {
                deciding.extend(definitions.clauses().filter(has_value));
            }
            !deciding.is_empty()
                && deciding.iter().all(|it| it.at.file == file)
                && definitions.declared().all(|(_, it)| it.space.is_none())
        };
        let is_exact = moved.iter().all(|it| inherits(it))
            && self.lookup.all_relations().filter(|it| inherits(it)).nth(moved.len()).is_none();
        let statements = self.sources.0[file as usize].statements_of(&[StatementKind::Pops]).filter(|_| is_exact);
        let mut named = statements.filter_map(|(index, statement)| match statement.item() {
            Item::Pops(_, site) => Some(self.sources.span_of_site(StatementId { file, index }, *site)),
            _ => None,
        });
        named.next().filter(|_| named.next().is_none())
    }

    fn declare(&self, defined: &Defined, space: &Space) -> Vec<Edit> {
        let (signature, definitions) = (&defined.relation.signature, &defined.definitions);
        let change = |(at, declaration): (At, &Declaration)| {
            let span = |site| self.sources.span_of_site(self.lookup.id(at), site);
            match declaration.space {
                Some((_, site)) => Edit { span: span(site), replacement: space.to_string() },
                None => {
                    let heading = span(declaration.heading_site);
                    Edit {
                        span: Span { range: TextRange::empty(heading.range.end()), ..heading },
                        replacement: format!(": {space}"),
                    }
                }
            }
        };
        if !definitions.declarations.is_empty() {
            return definitions.declared().map(change).collect();
        }
        let rule = definitions.rules.first().and_then(|it| it.item.as_rule());
        let columns = column_names(signature.arity(), rule.map_or(&[], |rule| &rule.head.arguments));
        let line = format!("rel {}({}): {space}.", signature.name, columns.join(", "));
        vec![self.sources.statement_above(self.first_statement(defined), &line)]
    }

    fn first_statement(&self, defined: &Defined) -> StatementId {
        let Definitions { declarations, facts, rules, .. } = &defined.definitions;
        let firsts = [declarations, facts, rules].into_iter().filter_map(|statements| statements.first());
        firsts.map(|it| self.lookup.id(it.at)).min().expect("a relation exists because a statement defines it")
    }
}

fn fact_fits(fact: &Item, space: &Space) -> bool {
    let Item::Fact(Fact { value: Some(value), .. }) = fact else { return true };
    typing::literal(value).is_some_and(|literal| space.value(&literal).is_some())
}
