//! The functions of a program. A call is written as an atom is, and is one where no relation has its name.

pub(crate) mod foreign;
mod resolve;

use std::sync::Arc;

use datalogo_program::{Builtin, Definition, Function, Scope, components};
use rustc_hash::FxHashMap;

use crate::finding::Finding;
use crate::item::{self, Broken, Item, Name, Role, Use, name_site};
use crate::outline::Outline;
use crate::typing::Typer;
use crate::words::listed;
use crate::{Code, StatementId, StatementKind};

/// A function that the program defines with `fn`.
#[derive(Debug)]
#[non_exhaustive]
pub struct FunctionInfo {
    pub name: Arc<str>,
    pub statement: StatementId,
    /// `None` if it has an error, or calls a function that has one.
    pub definition: Option<Arc<Definition>>,
}

#[derive(Debug, Default)]
pub(crate) struct Functions {
    pub(crate) defined: Vec<FunctionInfo>,
    by_name: FxHashMap<Name, usize>,
    /// The arity of each relation that can hide a function, or be an argument of one.
    relations: FxHashMap<Name, usize>,
}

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
        let callee = match self.info(name) {
            Some(info) => info.definition.clone().map_or(Callee::Broken, |it| Callee::Function(Function::Defined(it))),
            None => Builtin::named(name).map_or(Callee::Other, |it| Callee::Function(Function::Builtin(it))),
        };
        if self.relations.contains_key(name) { Callee::Other } else { callee }
    }

    pub(crate) fn info(&self, name: &str) -> Option<&FunctionInfo> {
        self.by_name.get(name).map(|&index| &self.defined[index])
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.defined.iter().map(|it| &*it.name).chain(datalogo_program::BUILTINS.iter().map(|it| it.name))
    }

    /// Types a definition whose calls are all of functions that are typed already. `None` if one of those is broken.
    pub(crate) fn define(&self, written: &item::Function) -> Result<Option<Definition>, Box<Finding>> {
        let mut body = written.body.clone();
        if !self.resolve_node(&mut body) {
            return Ok(None);
        }
        Typer::new(&Scope::default()).definition(&written.head, &body).map(Some)
    }
}

impl<'a> Outline<'a> {
    /// Gathers the program's `fn` statements and types them, each after those that it calls.
    ///
    /// `arities` are those of the relations, which have no signatures yet.
    pub(crate) fn define_functions(&mut self, arities: &[usize]) {
        let mut functions = self.gather_functions(arities);
        let written = |info: &FunctionInfo| self.item(info.statement).as_function();
        let written: Vec<Option<&'a item::Function>> = functions.defined.iter().map(written).collect();
        let called = |used: &Use| {
            let is_call = used.is_relation(|_| false) && !self.by_name.contains_key(&used.name);
            functions.by_name.get(&used.name).copied().filter(|_| is_call)
        };
        let calls_of = |function: &Option<&item::Function>| -> Vec<_> {
            function.iter().flat_map(|it| &it.uses).filter_map(|used| Some((called(used)?, used.site))).collect()
        };
        let calls: Vec<_> = written.iter().map(calls_of).collect();
        let edges = calls.iter().enumerate().flat_map(|(caller, all)| all.iter().map(move |it| (caller, it.0)));
        for cycle in components(written.len(), edges) {
            let (first, id) = (cycle[0], functions.defined[cycle[0]].statement);
            if let Some(&(_, site)) = calls[first].iter().find(|(callee, _)| cycle.contains(callee)) {
                let names: Vec<&str> = cycle.iter().map(|&it| &*functions.defined[it].name).collect();
                self.report(id, recursion(&names, site));
            } else if let Some(function) = written[first].filter(|it| self.reads_no_relation(id, &it.uses, &functions))
            {
                match functions.define(function) {
                    Ok(definition) => functions.defined[first].definition = definition.map(Arc::new),
                    Err(finding) => self.report(id, *finding),
                }
            }
        }
        self.functions = Arc::new(functions);
    }

    fn gather_functions(&mut self, arities: &[usize]) -> Functions {
        let mut functions = Functions::default();
        for (file, source) in (0..).zip(self.files) {
            for (index, statement) in source.statements_of(&[StatementKind::Function, StatementKind::Broken]) {
                let (name, site) = match statement.item() {
                    Item::Function(function) => (&function.head.name, name_site(function.head.site)),
                    Item::Broken(Broken { role: Role::Function, defines: Some((name, site, _)) }) => (name, *site),
                    _ => continue,
                };
                let id = StatementId { file, index };
                if let Some(first) = functions.info(name) {
                    let finding = Finding::new(Code::Type, site, format!("the function `{name}` is defined twice"))
                        .help("a function has one definition; tell its cases apart with `case { … }`");
                    self.findings.push((id, finding, Some((first.statement, "the first is here".into()))));
                    continue;
                }
                functions.by_name.insert(name.clone(), functions.defined.len());
                functions.defined.push(FunctionInfo { name: name.clone(), statement: id, definition: None });
            }
        }
        let hiding = functions.names().filter_map(|name| self.by_name.get_key_value(name));
        let without_keys = self.by_name.iter().filter(|(_, index)| arities[**index] == 0);
        let relations = hiding.chain(without_keys).map(|(name, &index)| (name.clone(), arities[index]));
        functions.relations = relations.collect();
        functions
    }

    /// Whether each name that a function's body uses is a function or a key. It reports those that are not.
    pub(crate) fn reads_no_relation(&mut self, id: StatementId, uses: &[Use], functions: &Functions) -> bool {
        let is_foreign =
            |used: &&Use| used.is_relation(|_| false) && matches!(functions.callee(&used.name), Callee::Other);
        let Some(used) = uses.iter().find(is_foreign) else { return true };
        let name = &used.name;
        if self.by_name.contains_key(name) {
            let title = format!("a function cannot read the relation `{name}`");
            let finding = Finding::new(Code::Type, used.name_site(), title);
            self.report(id, finding.help("pass what it needs as an argument, or write a rule in its place"));
        } else if !self.lacks_a_file {
            let finding =
                Finding::new(Code::UndefinedRelation, used.name_site(), format!("no function is named `{name}`"));
            let finding = match self.item(id).as_function().and_then(|it| it.body.find(used.site)) {
                Some(call) if foreign::is_known(name) => foreign::translate(finding, call, None),
                _ => finding.suggest(name, functions.names()),
            };
            self.report(id, finding);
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
