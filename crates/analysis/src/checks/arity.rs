//! `arity`: an atom with another number of arguments than its relation has columns.

use datalogo_program::Site;

use crate::Code;
use crate::fault::Witness;
use crate::finding::Finding;
use crate::item::{Item, name_site};
use crate::outline::Defined;
use crate::words::counted;

pub(crate) fn report(defined: &Defined, item: &Item, site: Site, found: usize) -> (Finding, Option<Witness>) {
    let (signature, definitions) = (&defined.relation.signature, &defined.definitions);
    let (name, arity) = (&signature.name, signature.arity());
    let title = format!("`{name}` has {}, and here it gets {found}", counted(arity as u64, "column"));
    let mut finding = Finding::new(Code::Arity, site, title).label(counted(found as u64, "argument"));
    let is_head = item.defines().is_some_and(|(_, defined)| defined == name_site(site));
    if found < arity && !is_head {
        finding = finding.help("write `_` for a column that does not matter");
    } else if found == arity + 1 && !signature.space.is_bool() {
        finding = finding.help("its value is no column: the atom itself stands for it, and a fact ends in `= value`");
    }
    let first = definitions.declarations.first().map(|it| it.at).or(definitions.first_clause.map(|(at, _)| at));
    (finding, first.map(|first| (first, format!("`{name}` has {} here", counted(arity as u64, "column")))))
}
