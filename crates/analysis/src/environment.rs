//! What holds throughout a program: its settings, its functions and its value spaces.

use std::sync::Arc;

use datalogo_pops::Space;

use crate::chunks::Chunk;
use crate::db::{Db, File};
use crate::fault::Faults;
use crate::finding::{Finding, Remedy};
use crate::functions::Functions;
use crate::item::{Broken, Item, Role, WHOLE};
use crate::parts::{At, parts};
use crate::source::lowered;
use crate::spaces::OwnSpace;
use crate::{Code, StatementKind, imports};

/// It says nothing of where the statements are. A change to it has every part resolved again.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Environment {
    /// Each file's `pops`; `None` if that is broken.
    pub(crate) default_spaces: Vec<Option<Space>>,
    /// The files that have a `pops`.
    pub(crate) files_with_pops: Vec<u32>,
    pub(crate) well_founded: bool,
    /// Whether any file says `numbers float.`
    pub(crate) has_floats: bool,
    /// Whether a statement that bears on the whole program is broken.
    pub(crate) is_incomplete: bool,
    /// Whether an import failed, so that any name may be defined.
    pub(crate) lacks_a_file: bool,
    pub(crate) functions: Functions,
    pub(crate) spaces: Vec<OwnSpace>,
}

/// The environment, with where it comes from and what is wrong there.
pub(crate) struct Preamble {
    pub(crate) environment: Arc<Environment>,
    /// The statement of each of its functions.
    pub(crate) functions: Vec<At>,
    /// Likewise, of its spaces.
    pub(crate) spaces: Vec<At>,
    pub(crate) faults: Faults,
}

pub(crate) struct PreambleBuilder<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) root: File,
    pub(crate) statements: &'db [(At, &'db Item)],
    pub(crate) environment: Environment,
    pub(crate) faults: Faults,
}

/// The statements of a chunk that bear on the environment, with their indexes.
#[salsa::tracked]
fn settings(db: &dyn Db, chunk: Chunk) -> Vec<(u32, Arc<Item>)> {
    use StatementKind::{Function, Numbers, Pops, Semantics, Space};
    let lowered = lowered(db, chunk);
    let indexes = lowered.indexes_of(&[Pops, Space, Semantics, Numbers, Function, StatementKind::Broken]);
    let is_local = |item: &Item| {
        matches!(item, Item::Broken(Broken { role: Role::Declaration | Role::Fact | Role::Rule | Role::Other, .. }))
    };
    let all = indexes.map(|index| (index, lowered.statements[index as usize].item.clone()));
    all.filter(|(_, item)| !is_local(item)).collect()
}

#[salsa::tracked(no_eq)]
pub(crate) fn preamble(db: &dyn Db, root: File) -> Preamble {
    let mut statements = Vec::new();
    for part in parts(db, root) {
        let chunk = part.chunk(db);
        let placed =
            settings(db, chunk).iter().map(|(index, item)| (At { file: part.file(db), chunk, index: *index }, &**item));
        statements.extend(placed);
    }
    let program = imports::program_files(db, root);
    let environment = Environment {
        default_spaces: vec![Some(Space::bool().clone()); program.files.len()],
        is_incomplete: program.lacks_a_file,
        lacks_a_file: program.lacks_a_file,
        ..Environment::default()
    };
    let mut builder = PreambleBuilder { db, root, statements: &statements, environment, faults: Faults::default() };
    let mut firsts = Firsts::default();
    statements.iter().for_each(|&(at, item)| builder.setting(at, item, &mut firsts));
    // A space needs the functions, and a `pops` the spaces.
    let functions = builder.define_functions();
    let spaces = builder.define_spaces();
    statements.chunk_by(|a, b| a.0.file == b.0.file).for_each(|of_file| builder.settle_default_space(of_file));
    Preamble { environment: Arc::new(builder.environment), functions, spaces, faults: builder.faults }
}

#[salsa::tracked]
pub(crate) fn environment(db: &dyn Db, root: File) -> Arc<Environment> {
    preamble(db, root).environment.clone()
}

/// The first statement of each kind: in the latest file that has one, and for `semantics` in the whole program.
#[derive(Default)]
struct Firsts {
    numbers: Option<At>,
    semantics: Option<At>,
}

impl PreambleBuilder<'_> {
    /// Takes in a file's `pops` statements.
    fn settle_default_space(&mut self, statements: &[(At, &Item)]) {
        let (environment, mut first) = (&mut self.environment, None);
        for &(at, item) in statements {
            let Item::Pops(name, site) = item else { continue };
            let (named, first) = (environment.named_space(at, name, &mut self.faults), *first.get_or_insert(at));
            let default = &mut environment.default_spaces[at.file as usize];
            *default = match default.take().zip(named) {
                Some((space, named)) if first != at && space != named => {
                    let finding = Finding::new(Code::Type, *site, "this file already has another `pops`")
                        .help(format!("give single relations their own space, as in `rel R(key): {named}.`"));
                    self.faults.report_against(at, finding, Some((first, "the first is here".into())));
                    environment.is_incomplete = true;
                    None
                }
                both => both.map(|(_, named)| named),
            };
        }
        environment.files_with_pops.extend(first.map(|at| at.file));
    }

    fn setting(&mut self, at: At, item: &Item, Firsts { numbers, semantics }: &mut Firsts) {
        let environment = &mut self.environment;
        let (first, finding) = match item {
            Item::Semantics { well_founded } if semantics.is_none() => {
                (*semantics, environment.well_founded) = (Some(at), *well_founded);
                return;
            }
            Item::Semantics { well_founded } if *well_founded != environment.well_founded => {
                (*semantics, Finding::new(Code::Type, WHOLE, "this program already has another semantics"))
            }
            Item::Floats if numbers.is_none_or(|first| first.file != at.file) => {
                (*numbers, environment.has_floats) = (Some(at), true);
                return;
            }
            Item::Floats => {
                let title = "Remove the repeat".into();
                let removal = Remedy::Rewrite { title, edits: vec![(WHOLE, Vec::new())], keeps_meaning: true };
                (*numbers, Finding::new(Code::Type, WHOLE, "this file already says `numbers float`").remedy(removal))
            }
            Item::Broken(broken) => {
                environment.default_spaces[at.file as usize].take_if(|_| broken.role == Role::Pops);
                environment.lacks_a_file |= broken.role == Role::Import;
                environment.is_incomplete |= matches!(broken.role, Role::Import | Role::Semantics | Role::Numbers);
                return;
            }
            _ => return,
        };
        environment.is_incomplete = true;
        self.faults.report_against(at, finding, first.map(|first| (first, "the first is here".into())));
    }
}
