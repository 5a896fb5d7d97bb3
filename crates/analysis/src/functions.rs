//! The functions of a program. A call is written as an atom is, and is one where no relation has its name.

pub(crate) mod foreign;
mod resolve;

use std::sync::Arc;

use datalogo_program::{Builtin, Definition, Function, Scope, components};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::directory::directory;
use crate::environment::PreambleBuilder;
use crate::finding::Finding;
use crate::item::{self, Broken, Item, Name, Role, Use, name_site};
use crate::outline::Definitions;
use crate::parts::At;
use crate::typing::Typer;
use crate::words::listed;
use crate::{Code, StatementId};

/// A function that the program defines with `fn`.
#[derive(Debug)]
#[non_exhaustive]
pub struct FunctionInfo {
    pub name: Arc<str>,
    pub statement: StatementId,
    /// `None` if it has an error, or calls a function that has one.
    pub definition: Option<Arc<Definition>>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Functions {
    /// A definition is `None` if it has an error, or calls a function that has one.
    pub(crate) defined: Vec<(Name, Option<Arc<Definition>>)>,
    by_name: FxHashMap<Name, usize>,
    /// The functions whose names are those of relations.
    hidden: FxHashSet<Name>,
}

/// Tells whether a name is that of a relation without keys.
pub(crate) type HasNoKeys<'a> = &'a dyn Fn(&str) -> bool;

/// What a name before brackets is.
pub(crate) enum Callee {
    Function(Function),
    /// A function whose definition has an error.
    Broken,
    /// A relation, or nothing.
    Other,
}

impl Functions {
    pub(crate) fn callee(&self, name: &str) -> Callee {
        let callee = match self.by_name.get(name) {
            Some(&index) => {
                self.defined[index].1.clone().map_or(Callee::Broken, |it| Callee::Function(Function::Defined(it)))
            }
            None => Builtin::named(name).map_or(Callee::Other, |it| Callee::Function(Function::Builtin(it))),
        };
        if self.hidden.contains(name) { Callee::Other } else { callee }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.defined.iter().map(|(name, _)| &**name).chain(datalogo_program::BUILTINS.iter().map(|it| it.name))
    }
}

impl<'db> PreambleBuilder<'db> {
    /// Gathers the program's `fn` statements and types them, each after those that it calls. It gives where they are.
    pub(crate) fn define_functions(&mut self) -> Vec<At> {
        let (places, written): (Vec<At>, Vec<Option<&item::Function>>) = self.gather_functions().into_iter().unzip();
        let functions = &self.environment.functions;
        let called = |used: &Use| {
            let is_call = used.is_relation(|_| false) && !functions.hidden.contains(&used.name);
            functions.by_name.get(&used.name).copied().filter(|_| is_call)
        };
        let calls_of = |function: &Option<&item::Function>| -> Vec<_> {
            function.iter().flat_map(|it| &it.uses).filter_map(|used| Some((called(used)?, used.site))).collect()
        };
        let calls: Vec<_> = written.iter().map(calls_of).collect();
        let edges = calls.iter().enumerate().flat_map(|(caller, all)| all.iter().map(move |it| (caller, it.0)));
        for cycle in components(written.len(), edges) {
            let (first, at) = (cycle[0], places[cycle[0]]);
            if let Some(&(_, site)) = calls[first].iter().find(|(callee, _)| cycle.contains(callee)) {
                let names: Vec<&str> = cycle.iter().map(|&it| &*self.environment.functions.defined[it].0).collect();
                self.faults.report(at, recursion(&names, site));
            } else if let Some(function) =
                written[first].filter(|it| self.reads_no_relation(at, &it.uses, Some(&it.body)))
            {
                match self.define(function) {
                    Ok(definition) => self.environment.functions.defined[first].1 = definition.map(Arc::new),
                    Err(finding) => self.faults.report(at, *finding),
                }
            }
        }
        places
    }

    /// Gives the first statement of each function, and what it says unless it is broken.
    fn gather_functions(&mut self) -> Vec<(At, Option<&'db item::Function>)> {
        let (functions, mut all) = (&mut self.environment.functions, Vec::<(At, _)>::new());
        for &(at, item) in self.statements {
            let (name, site) = match item {
                Item::Function(function) => (&function.head.name, name_site(function.head.site)),
                Item::Broken(Broken { role: Role::Function, defines: Some((name, site, _)) }) => (name, *site),
                _ => continue,
            };
            if let Some(&first) = functions.by_name.get(name) {
                let finding = Finding::new(Code::Type, site, format!("the function `{name}` is defined twice"))
                    .help("a function has one definition; tell its cases apart with `case { … }`");
                self.faults.report_against(at, finding, Some((all[first].0, "the first is here".into())));
                continue;
            }
            functions.by_name.insert(name.clone(), all.len());
            functions.defined.push((name.clone(), None));
            all.push((at, item.as_function()));
        }
        let directory = directory(self.db, self.root);
        functions.hidden = functions.names().filter(|name| directory.contains(name)).map(Name::from).collect();
        all
    }

    /// Types a definition whose calls are all of functions that are typed already. `None` if one of those is broken.
    pub(crate) fn define(&self, written: &item::Function) -> Result<Option<Definition>, Box<Finding>> {
        let has_no_keys = |name: &str| {
            Definitions::of(self.db, self.root, name).is_some_and(|it| it.columns().is_none_or(|it| it.is_empty()))
        };
        let mut body = written.body.clone();
        if !self.environment.functions.resolve_node(&mut body, &has_no_keys) {
            return Ok(None);
        }
        Typer::new(&Scope::default()).definition(&written.head, &body).map(Some)
    }

    /// Whether each name that a function's body uses is a function or a key. It reports those that are not.
    pub(crate) fn reads_no_relation(&mut self, at: At, uses: &[Use], body: Option<&item::Node>) -> bool {
        let functions = &self.environment.functions;
        let is_foreign =
            |used: &&Use| used.is_relation(|_| false) && matches!(functions.callee(&used.name), Callee::Other);
        let Some(used) = uses.iter().find(is_foreign) else { return true };
        let name = &used.name;
        if directory(self.db, self.root).contains(name) {
            let title = format!("a function cannot read the relation `{name}`");
            let finding = Finding::new(Code::Type, used.name_site(), title);
            self.faults.report(at, finding.help("pass what it needs as an argument, or write a rule in its place"));
        } else if !self.environment.lacks_a_file {
            let finding =
                Finding::new(Code::UndefinedRelation, used.name_site(), format!("no function is named `{name}`"));
            let finding = match body.and_then(|it| it.find(used.site)) {
                Some(call) if foreign::is_known(name) => foreign::translate(finding, call, None),
                _ => finding.suggest(name, functions.names()),
            };
            self.faults.report(at, finding);
        }
        false
    }
}

fn recursion(cycle: &[&str], call: datalogo_program::Site) -> Finding {
    let title = match cycle {
        [only] => format!("the function `{only}` calls itself"),
        _ => format!("the functions {} call each other", listed(cycle)),
    };
    Finding::new(Code::Type, name_site(call), title)
        .note("a function cannot be recursive")
        .help("write the recursion as rules of a relation, with a column for the result")
}
