//! The statements that define one relation, from all the parts that have some.

use datalogo_program::Column;

use crate::db::{Db, File};
use crate::directory::{Definer, Shared, directory, shared};
use crate::item::{Broken, Declaration, Fact, Head, Item, Role, Rule};
use crate::parts::{At, Part, Written, parts};
use crate::source::lowered;

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Definitions {
    pub(crate) declarations: Vec<Written>,
    pub(crate) facts: Vec<Written>,
    pub(crate) rules: Vec<Written>,
    /// The first fact or rule that is not broken, and its arity.
    pub(crate) first_clause: Option<(At, usize)>,
}

impl Definitions {
    /// Those of the relation at a position in its home's chunk.
    pub(super) fn gather<'db>(db: &'db dyn Db, home: Part<'db>, position: u32, shared: &Shared) -> Self {
        let (first, mut all) = (Definer { file: home.file(db), chunk: home.chunk(db), position }, Self::default());
        for &Definer { file, chunk, position } in
            [&first].into_iter().chain(shared.continued.get(&position).into_iter().flatten())
        {
            let lowered = lowered(db, chunk);
            for &index in &lowered.definitions[position as usize].1 {
                all.add(Written {
                    at: At { file, chunk, index },
                    item: lowered.statements[index as usize].item.clone(),
                });
            }
        }
        all
    }

    /// Those of any relation. Unlike its outline, they need no environment.
    pub(crate) fn of(db: &dyn Db, root: File, name: &str) -> Option<Self> {
        let (index, position) = directory(db, root).find(name)?;
        let home = parts(db, root)[index];
        Some(Self::gather(db, home, position, shared(db, home)))
    }

    fn add(&mut self, statement: Written) {
        self.first_clause = self.first_clause.or_else(|| Some((statement.at, head(&statement.item)?.arguments.len())));
        let list = match &*statement.item {
            Item::Declaration(_) | Item::Broken(Broken { role: Role::Declaration, .. }) => &mut self.declarations,
            Item::Rule(_) | Item::Broken(Broken { role: Role::Rule, .. }) => &mut self.rules,
            _ => &mut self.facts,
        };
        list.push(statement);
    }

    /// The facts, and then the rules.
    pub(crate) fn clauses(&self) -> impl Iterator<Item = &Written> {
        self.facts.iter().chain(&self.rules)
    }

    /// The declarations that are not broken.
    pub(crate) fn declared(&self) -> impl Iterator<Item = (At, &Declaration)> {
        self.declarations.iter().filter_map(|it| Some((it.at, it.item.as_declaration()?)))
    }

    /// `None` if a broken statement leaves them open.
    pub(crate) fn columns(&self) -> Option<Vec<Column>> {
        if !self.declarations.is_empty() {
            return self.declared().next().map(|(_, first)| first.columns.clone());
        }
        let of_broken = |clause: &Written| match &*clause.item {
            Item::Broken(Broken { defines: Some((_, _, arity)), .. }) => *arity,
            _ => None,
        };
        let arity = self.first_clause.map(|(_, arity)| arity).or_else(|| self.clauses().find_map(of_broken))?;
        Some(vec![Column::default(); arity])
    }
}

pub(super) fn head(item: &Item) -> Option<&Head> {
    if let Item::Fact(Fact { head, .. }) | Item::Rule(Rule { head, .. }) = item { Some(head) } else { None }
}
