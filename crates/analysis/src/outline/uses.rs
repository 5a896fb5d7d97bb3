//! Resolves the names in bodies, and reports a wrong `arity`.

use datalogo_program::Site;

use super::Outline;
use super::signature::head_arity;
use crate::checks::suspicious_constant;
use crate::finding::Finding;
use crate::functions::Callee;
use crate::item::{Item, Kind, Node, Reading, Rule};
use crate::words::counted;
use crate::{Code, StatementId};

impl Outline<'_> {
    /// Adds the relations that a statement uses to `used`, and says whether the statement can be typed.
    pub(crate) fn resolve(&mut self, id: StatementId, used: &mut Vec<usize>) -> bool {
        let item = self.item(id);
        let mut can_be_typed = !matches!(**item, Item::Broken(_));
        let mut has_calls = false;
        for name in item.uses() {
            let found = self.by_name.get(&name.name).copied();
            let arity = found.map(|relation| self.relations[relation].signature.arity());
            let must_be_relation =
                name.reading == Reading::Either && arity != Some(0) && self.is_beside_a_relation(item, name.site);
            match (if must_be_relation { Reading::Relation } else { name.reading }, found) {
                (Reading::Relation, None) => match self.functions.callee(&name.name) {
                    Callee::Function(_) if !matches!(**item, Item::Query(..)) => has_calls = true,
                    Callee::Broken => can_be_typed = false,
                    _ if name.arity == 0 && !matches!(**item, Item::Query(..)) && self.may_be_value(&name.name) => {}
                    _ => {
                        self.undefined(id, name);
                        can_be_typed = false;
                    }
                },
                (Reading::Key, Some(_)) if arity == Some(0) => self.report(id, suspicious_constant::shadowed(name)),
                (Reading::Key, _) => {}
                (Reading::Either, _) if arity != Some(0) => {}
                (_, None) => {}
                (_, Some(relation)) => {
                    used.push(relation);
                    can_be_typed &= self.is_known[relation] && arity == Some(name.arity);
                    if self.is_known[relation] && arity != Some(name.arity) {
                        self.wrong_arity(id, name.site, name.arity, relation);
                    }
                }
            }
        }
        can_be_typed && (!has_calls || self.add_bare_arguments(id, used))
    }

    /// Whether a site is a side of a comparison whose other side is an atom, and no call.
    fn is_beside_a_relation(&self, item: &Item, site: Site) -> bool {
        let (Item::Rule(Rule { body, .. }) | Item::Expect(body, _)) = item else { return false };
        let is_relation = |side: &Node| matches!(&side.kind, Kind::Atom(name, _) if matches!(self.functions.callee(name), Callee::Other));
        body.any(|node| {
            let Kind::Compare(_, sides) = &node.kind else { return false };
            sides.iter().any(|side| side.without_parens().site == site) && sides.iter().any(is_relation)
        })
    }

    /// Adds the relations without keys that are arguments of calls, and says whether they are all known.
    fn add_bare_arguments(&self, id: StatementId, used: &mut Vec<usize>) -> bool {
        let (resolved, start) = (self.functions.resolve(self.item(id)), used.len());
        let mut add = |node: &Node| {
            if let Kind::NameOrAtom(name) = &node.kind {
                used.extend(self.by_name.get(name).filter(|&&it| self.relations[it].signature.arity() == 0));
            }
        };
        match resolved.as_deref() {
            Some(Item::Rule(rule)) => rule.walk(&mut add),
            Some(Item::Expect(condition, _)) => condition.walk(&mut add),
            _ => {}
        }
        used[start..].iter().all(|&relation| self.is_known[relation])
    }

    pub(super) fn wrong_arity(&mut self, id: StatementId, site: Site, found: usize, relation: usize) {
        let info = &self.relations[relation];
        let (name, arity) = (&info.signature.name, info.signature.arity());
        let title = format!("`{name}` has {}, and here it gets {found}", counted(arity as u64, "column"));
        let mut finding = Finding::new(Code::Arity, site, title).label(counted(found as u64, "argument"));
        let is_head = self.item(id).defines().is_some_and(|(_, defined)| defined == crate::item::name_site(site));
        if found < arity && !is_head {
            finding = finding.help("write `_` for a column that does not matter");
        } else if found == arity + 1 && !info.signature.space.is_bool() {
            finding =
                finding.help("its value is no column: the atom itself stands for it, and a fact ends in `= value`");
        }
        let fits = |id: &&StatementId| head_arity(self.item(**id)) == Some(arity);
        let first = info
            .declarations
            .first()
            .or([&info.facts, &info.rules].into_iter().filter_map(|ids| ids.iter().find(fits)).min());
        let witness = first.map(|&first| (first, format!("`{name}` has {} here", counted(arity as u64, "column"))));
        self.findings.push((id, finding, witness));
    }
}
