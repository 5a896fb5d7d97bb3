//! The relations of a program: their names, arities and spaces, and where each is defined.

mod basis;
mod signature;
mod undefined;
mod uses;

use std::sync::Arc;

use datalogo_pops::Space;
use rustc_hash::FxHashMap;

pub(crate) use self::basis::Basis;
use crate::db::Db;
use crate::finding::{Finding, Remedy};
use crate::functions::Functions;
use crate::item::{Item, Name, Role, WHOLE};
use crate::source::SourceFile;
use crate::{Code, RelationInfo, SpaceInfo, StatementId, StatementKind};

pub(crate) struct Outline<'a> {
    pub(crate) files: &'a [Arc<SourceFile>],
    /// Each file's `pops`; `None` if that is broken.
    default_spaces: Vec<Option<Space>>,
    pub(crate) well_founded: bool,
    /// Whether any file says `numbers float.`
    pub(crate) has_floats: bool,
    /// Whether a statement that bears on the whole program is broken.
    pub(crate) is_incomplete: bool,
    /// Whether an import failed, so that any name may be defined.
    pub(crate) lacks_a_file: bool,
    pub(crate) relations: Vec<RelationInfo>,
    /// Whether each relation's arity and space are known. Nothing that uses one that is not can be typed.
    pub(crate) is_known: Vec<bool>,
    pub(crate) by_name: Arc<FxHashMap<Name, usize>>,
    pub(crate) functions: Arc<Functions>,
    pub(crate) spaces: Arc<[SpaceInfo]>,
    /// Each with an earlier place that it disagrees with, and what that says.
    pub(crate) findings: Vec<(StatementId, Finding, Option<Witness>)>,
}

pub(crate) type Witness = (StatementId, String);

/// The statements that define one relation.
#[derive(Default)]
struct Definitions {
    declarations: Vec<StatementId>,
    facts: Vec<StatementId>,
    rules: Vec<StatementId>,
}

/// The first statement of each kind: in the file at hand, and for `semantics` in the whole program.
#[derive(Default)]
struct Firsts {
    numbers: Option<StatementId>,
    semantics: Option<StatementId>,
}

impl<'a> Outline<'a> {
    pub(crate) fn new(db: &dyn Db, files: &'a [Arc<SourceFile>], lacks_a_file: bool) -> Self {
        let mut outline = Self {
            files,
            default_spaces: vec![Some(Space::bool().clone()); files.len()],
            well_founded: false,
            has_floats: false,
            is_incomplete: lacks_a_file,
            lacks_a_file,
            relations: Vec::new(),
            is_known: Vec::new(),
            by_name: Arc::default(),
            functions: Arc::default(),
            spaces: Arc::default(),
            findings: Vec::new(),
        };
        let all = outline.gather();
        // A function needs to know the relations' arities, a space its functions, and a relation its space.
        let columns: Vec<_> = all.iter().map(|(_, definitions)| outline.columns(definitions)).collect();
        outline.define_functions(&Vec::from_iter(columns.iter().map(|it| it.as_ref().map_or(0, Vec::len))));
        outline.define_spaces(db);
        (0..files.len()).for_each(|file| outline.settle_default_space(file));
        outline.relations.reserve(all.len());
        for ((name, definitions), columns) in all.into_iter().zip(columns) {
            outline.add_relation(name, definitions, columns);
        }
        outline
    }

    pub(crate) fn item(&self, id: StatementId) -> &'a Arc<Item> {
        &self.files[id.file as usize].statements[id.index as usize].lowered.item
    }

    pub(crate) fn report(&mut self, id: StatementId, finding: Finding) {
        self.findings.push((id, finding, None));
    }

    fn gather(&mut self) -> Vec<(&'a Name, Definitions)> {
        let mut all: Vec<(&Name, Definitions)> = Vec::new();
        let statements = self.files.iter().map(|file| file.statements.len()).sum::<usize>();
        let mut by_name = FxHashMap::with_capacity_and_hasher(statements.min(1 << 14), Default::default());
        let mut firsts = Firsts::default();
        for (file, source) in (0..).zip(self.files) {
            firsts = Firsts { numbers: None, ..firsts };
            for (index, statement) in (0..).zip(&source.statements) {
                let (id, item) = (StatementId { file, index }, statement.item());
                let Some((name, _)) = item.defines() else {
                    self.setting(id, &mut firsts);
                    continue;
                };
                let index = by_name.get(name).copied().unwrap_or_else(|| {
                    by_name.insert(name.clone(), all.len());
                    all.push((name, Definitions::default()));
                    all.len() - 1
                });
                let definitions = &mut all[index].1;
                match item {
                    Item::Declaration(_) => definitions.declarations.push(id),
                    Item::Broken(broken) if broken.role == Role::Declaration => definitions.declarations.push(id),
                    Item::Rule(_) => definitions.rules.push(id),
                    Item::Broken(broken) if broken.role == Role::Rule => definitions.rules.push(id),
                    _ => definitions.facts.push(id),
                }
            }
        }
        self.by_name = Arc::new(by_name);
        all
    }

    /// Takes in a file's `pops` statements.
    fn settle_default_space(&mut self, file: usize) {
        let mut first = None;
        for (index, statement) in self.files[file].statements_of(&[StatementKind::Pops]) {
            let (Item::Pops(name, site), id) = (statement.item(), StatementId { file: file as u32, index }) else {
                continue;
            };
            let (named, first) = (self.named_space(id, name), *first.get_or_insert(id));
            self.default_spaces[file] = match self.default_spaces[file].take().zip(named) {
                Some((space, named)) if first != id && space != named => {
                    let finding = Finding::new(Code::Type, *site, "this file already has another `pops`")
                        .help(format!("give single relations their own space, as in `rel R(key): {named}.`"));
                    self.findings.push((id, finding, Some((first, "the first is here".into()))));
                    self.is_incomplete = true;
                    None
                }
                both => both.map(|(_, named)| named),
            };
        }
    }

    /// Takes in a statement that defines no relation.
    fn setting(&mut self, id: StatementId, Firsts { numbers, semantics }: &mut Firsts) {
        let item = self.item(id);
        let space = &mut self.default_spaces[id.file as usize];
        let (first, finding) = match &**item {
            Item::Semantics { well_founded } if semantics.is_none() => {
                (*semantics, self.well_founded) = (Some(id), *well_founded);
                return;
            }
            Item::Semantics { well_founded } if *well_founded != self.well_founded => {
                (*semantics, Finding::new(Code::Type, WHOLE, "this program already has another semantics"))
            }
            Item::Floats if numbers.is_none() => {
                (*numbers, self.has_floats) = (Some(id), true);
                return;
            }
            Item::Floats => {
                let title = "Remove the repeat".into();
                let removal = Remedy::Rewrite { title, edits: vec![(WHOLE, Vec::new())], keeps_meaning: true };
                (*numbers, Finding::new(Code::Type, WHOLE, "this file already says `numbers float`").remedy(removal))
            }
            Item::Broken(broken) => {
                *space = space.take().filter(|_| broken.role != Role::Pops);
                self.lacks_a_file |= broken.role == Role::Import;
                self.is_incomplete |= matches!(broken.role, Role::Import | Role::Semantics | Role::Numbers);
                return;
            }
            _ => return,
        };
        self.is_incomplete = true;
        self.findings.push((id, finding, first.map(|first| (first, "the first is here".into()))));
    }
}
