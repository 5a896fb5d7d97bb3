//! Settles one relation's signature from the statements that define it.

use std::path::Path;
use std::sync::Arc;

use datalogo_pops::Space;
use datalogo_program::{Column, Signature};

use super::{Definitions, Outline};
use crate::checks::acyclic;
use crate::finding::Finding;
use crate::item::{Broken, Declaration, Fact, Item, Name, Role, Rule};
use crate::{Code, RelationInfo, Span, StatementId, TableSource, disk};

impl Outline<'_> {
    /// `None` if a broken statement leaves them open.
    pub(super) fn columns(&self, Definitions { declarations, facts, rules }: &Definitions) -> Option<Vec<Column>> {
        if declarations.is_empty() {
            return self.implied_arity(facts.iter().chain(rules).copied()).map(|arity| vec![Column::default(); arity]);
        }
        declarations.iter().find_map(|&id| self.item(id).as_declaration()).map(|first| first.columns.clone())
    }

    pub(super) fn add_relation(&mut self, name: &Name, definitions: Definitions, columns: Option<Vec<Column>>) {
        let Definitions { declarations, facts, rules } = definitions;
        let findings = self.findings.len();
        let is_broken = |id: &StatementId| matches!(**self.item(*id), Item::Broken(_));
        // A broken rule counts later, when its names fail to resolve.
        let (has_broken_declaration, has_broken_fact) =
            (declarations.iter().any(is_broken), facts.iter().any(is_broken));
        let declared: Vec<(StatementId, &Declaration)> =
            declarations.iter().filter_map(|&id| Some((id, self.item(id).as_declaration()?))).collect();
        let space = match declared.first() {
            Some(_) => self.declared_space(&declared),
            None if has_broken_declaration => None,
            None => self.implied_space(name, facts.iter().chain(&rules).copied()),
        };
        let space = space.map(|space| if self.has_floats { space.in_floats() } else { space });
        let is_known = columns.is_some() && space.is_some();
        let signature = Signature {
            name: name.clone(),
            columns: columns.unwrap_or_default(),
            space: space.unwrap_or_else(|| Space::bool().clone()),
            tolerance: declared.iter().filter_map(|(_, it)| it.tolerance.clone()).map(|(it, _)| it).min(),
            derived: !rules.is_empty(),
            nonzero_columns: Vec::new(),
            defined_columns: Vec::new(),
        };
        let mut tables: Vec<TableSource> = Vec::new();
        for &(id, declaration) in declared.iter().filter(|_| is_known) {
            self.check_tolerance(id, declaration, &signature.space);
            acyclic::misplaced(declaration, &signature).into_iter().for_each(|finding| self.report(id, finding));
            let table = self.table(id, declaration, &signature);
            tables
                .extend(table.filter(|new| tables.iter().all(|old| (&old.path, &old.spec) != (&new.path, &new.spec))));
        }
        let is_sound = is_known && !has_broken_declaration && !has_broken_fact && !self.is_incomplete;
        let signature = Arc::new(signature);
        let relation =
            RelationInfo { signature, declarations, facts, rules, tables, stratum: None, is_sound, rows: None };
        self.relations.push(relation);
        self.is_known.push(is_known);
        let index = self.relations.len() - 1;
        if is_known {
            self.check_heads(index);
        }
        self.relations[index].is_sound &= self.findings.len() == findings;
    }

    fn declared_space(&mut self, declared: &[(StatementId, &Declaration)]) -> Option<Space> {
        let space_of = |&(id, declaration): &(StatementId, &Declaration)| match &declaration.space {
            Some((name, _)) => self.named_space(id, name),
            None => self.default_spaces[id.file as usize].clone(),
        };
        let spaces: Vec<Option<Space>> = declared.iter().map(space_of).collect();
        let (first, space) = (declared[0], spaces[0].clone()?);
        for (&(id, again), named) in declared.iter().zip(spaces).skip(1) {
            let kinds = |it: &Declaration| it.columns.iter().map(|column| column.kind).collect::<Vec<_>>();
            let (code, difference) = match named {
                _ if again.columns.len() != first.1.columns.len() => (Code::Arity, "another number of columns".into()),
                _ if kinds(again) != kinds(first.1) => (Code::Type, "other types of columns".into()),
                Some(other) if other != space => (Code::Type, format!("the space `{other}` in place of `{space}`")),
                _ => continue,
            };
            let finding = Finding::new(
                code,
                again.heading_site,
                format!("`{}` is declared again, with {difference}", again.name),
            );
            self.findings.push((id, finding, Some((first.0, "first declared here".into()))));
        }
        Some(space)
    }

    /// The arity of the first clause; of a broken one only if there is no other.
    fn implied_arity(&self, clauses: impl Iterator<Item = StatementId> + Clone) -> Option<usize> {
        let whole = clauses.clone().filter_map(|id| Some((id, head_arity(self.item(id))?))).min();
        whole.map(|(_, arity)| arity).or_else(|| {
            clauses.into_iter().find_map(|id| match &**self.item(id) {
                Item::Broken(Broken { defines: Some((_, _, arity)), .. }) => *arity,
                _ => None,
            })
        })
    }

    /// The `pops` of the files with its rules and its facts with values; `bool` if there are none.
    fn implied_space(&mut self, name: &Name, clauses: impl Iterator<Item = StatementId>) -> Option<Space> {
        let (mut first, mut has_plain_fact): (Option<(StatementId, Space)>, bool) = (None, false);
        for id in clauses {
            match &**self.item(id) {
                Item::Fact(Fact { value: None, .. }) => has_plain_fact = true,
                Item::Broken(broken) if broken.role == Role::Fact => {}
                _ if first.as_ref().is_some_and(|(first, _)| first.file == id.file) => {}
                item => {
                    let space = self.default_spaces[id.file as usize].clone()?;
                    let (first, theirs) = first.get_or_insert((id, space.clone())).clone();
                    if theirs != space {
                        let title =
                            format!("`{name}` is in `{space}` by this file's `pops`, and in `{theirs}` by another's");
                        let finding = Finding::new(Code::Type, item.defines()?.1, title)
                            .help(format!("declare its space, as in `rel {name}(…): {theirs}.`"));
                        self.findings.push((id, finding, Some((first, format!("here it is in `{theirs}`")))));
                        return None;
                    }
                }
            }
        }
        first.map(|(_, space)| space).or_else(|| has_plain_fact.then(|| Space::bool().clone()))
    }

    fn check_heads(&mut self, relation: usize) {
        let info = &self.relations[relation];
        let is_off = |id: &StatementId| head_arity(self.item(*id)).is_some_and(|it| it != info.signature.arity());
        for id in info.facts.iter().chain(&info.rules).copied().filter(is_off).collect::<Vec<_>>() {
            if let Item::Fact(Fact { head, .. }) | Item::Rule(Rule { head, .. }) = &**self.item(id) {
                self.wrong_arity(id, head.site, head.arguments.len(), relation);
            }
        }
    }

    fn check_tolerance(&mut self, id: StatementId, declaration: &Declaration, space: &Space) {
        fn has_numbers(space: &Space) -> bool {
            space.value(&datalogo_pops::Literal::Number(datalogo_pops::Number::ONE)).is_some()
                || space.parts().iter().any(has_numbers)
        }
        if let Some((_, site)) = declaration.tolerance.as_ref().filter(|_| !has_numbers(space)) {
            self.report(
                id,
                Finding::new(Code::Type, *site, format!("`within` measures numbers, and `{space}` has none")),
            );
        }
    }

    fn table(&mut self, id: StatementId, declaration: &Declaration, signature: &Signature) -> Option<TableSource> {
        let Some((written, site)) = &declaration.file else {
            if declaration.table.value.is_some() || declaration.table.header.is_some() {
                let title = "`value` and `header` describe a data file, and this declaration names none";
                self.report(id, Finding::new(Code::Data, crate::item::WHOLE, title).help("add `from \"file.csv\"`"));
            }
            return None;
        };
        let file = &self.files[id.file as usize];
        let path = disk::resolve(&file.path, written);
        let mut spec = declaration.table.clone().for_path(Path::new(written));
        spec.space = signature.space.clone();
        let span = Span { path: file.path.clone(), range: file.statements[id.index as usize].range_of(*site) };
        Some(TableSource { path, written: written.clone(), span, declaration: id, spec })
    }
}

pub(super) fn head_arity(item: &Item) -> Option<usize> {
    match item {
        Item::Fact(Fact { head, .. }) | Item::Rule(Rule { head, .. }) => Some(head.arguments.len()),
        _ => None,
    }
}
