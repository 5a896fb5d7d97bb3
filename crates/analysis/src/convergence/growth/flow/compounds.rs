//! Whether the tuples, lists and texts that a rule builds are finitely many.
//!
//! They are if the numbers and texts in them are, and their depth and their length have bounds. The depth has one if
//! no part of a recursive key is put deeper than it was found. The length has one if a list grows only under a test
//! of its length, or only by a member that it lacks and that is one of finitely many.

use datalogo_program::{Builtin, ExprKind, Function, Shape, Sort, Support, Term};

use super::{Keys, Meaning};
use crate::convergence::algebra::{Form, Opaque, Symbol};

/// How many keys within keys are looked at. Equations can share them, and so make a vast tree.
const FUEL: u32 = 1000;

/// A key that is made of the members of other keys, and of new members.
pub(super) struct Built {
    /// Lists or texts whose members it takes over.
    pub(super) wholes: Vec<Form>,
    pub(super) members: Vec<Form>,
    /// Whether it can be longer than the one whole.
    lengthens: bool,
}

/// The way in which a key can grow for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Enlargement {
    Longer,
    Deeper,
    /// A part of it takes endlessly many keys.
    NewParts,
}

fn call_of<'t>(term: &'t Term, wanted: &str) -> Option<&'t [Term]> {
    match term {
        Term::Call(Function::Builtin(Builtin { name, .. }), arguments) if *name == wanted => Some(arguments),
        _ => None,
    }
}

impl<'a> Keys<'a> {
    /// Says more of a term than that it is computed, if it builds a key from others or takes a member out.
    pub(super) fn refine(&mut self, term: &'a Term, form: &Form) -> Option<()> {
        let symbol = form.as_symbol().filter(|&symbol| matches!(self.meanings[symbol], Meaning::Computed { .. }))?;
        let (wholes, members, lengthens): (&[Term], &[Term], bool) = match term {
            Term::Compound(Shape::Cons, parts) => (&parts[parts.len() - 1..], &parts[..parts.len() - 1], true),
            Term::Compound(_, parts) => (&[], parts, false),
            Term::Call(Function::Builtin(builtin), arguments) => match builtin.name {
                "append" => (&arguments[..1], &arguments[1..], true),
                "concat" => (arguments, &[], true),
                "reverse" | "sort" | "slice" => (&arguments[..1], &[], false),
                "nth" => {
                    let list = self.form(&arguments[0])?;
                    self.meanings[symbol] = self.part_of(&list, 1);
                    return Some(());
                }
                _ => return None,
            },
            _ => return None,
        };
        let mut forms = |terms: &'a [Term]| terms.iter().map(|term| self.form(term)).collect::<Option<Vec<Form>>>();
        let built = Built { wholes: forms(wholes)?, members: forms(members)?, lengthens };
        self.meanings[symbol] = Meaning::Built(built);
        Some(())
    }

    /// What a part of a key is, so many levels down. Finitely many keys have finitely many parts.
    pub(super) fn part_of(&self, whole: &Form, levels: usize) -> Meaning {
        match whole.as_symbol().map(|symbol| &self.meanings[symbol]) {
            Some(&Meaning::Column { column, depth }) => Meaning::Column { column, depth: depth + levels },
            _ => self.computed(vec![whole.clone()], false, false),
        }
    }

    /// Gives a form to each variable that a pattern binds.
    pub(super) fn bind_parts(&mut self, shape: Shape, parts: &'a [Term], key: &Form) {
        let is_recursive = key.as_symbol().is_some_and(|it| matches!(self.meanings[it], Meaning::Column { .. }));
        let binds_tail = matches!(parts.last(), Some(Term::Var(tail)) if self.forms[*tail].is_none());
        for (index, part) in parts.iter().enumerate() {
            if part.variables().iter().any(|var| self.forms[var].is_none()) {
                let inner = self.fresh(self.part_of(key, usize::from(!shape.is_tail(index, parts.len()))));
                self.bind(part, &inner);
            }
        }
        if shape == Shape::Cons
            && is_recursive
            && binds_tail
            && let Some(mut members) = parts.iter().map(|part| self.form(part)).collect::<Option<Vec<Form>>>()
            && let Some(tail) = members.pop()
        {
            self.split_lists.push((members, tail));
        }
    }

    /// Notes the keys whose length has a bound, and the members that lists lack.
    pub(super) fn learn_lengths(&mut self, parts: &[&Support<'a>]) {
        let measured = |(opaque, symbol): &(Opaque<'a>, Symbol)| match opaque {
            Opaque::Call { term, .. } => Some((call_of(term, "length")?.first()?, Form::symbol(*symbol))),
            _ => None,
        };
        for (term, length) in self.opaque.iter().filter_map(measured).collect::<Vec<_>>() {
            if self.has_bound(&length) {
                let form = self.form(term);
                self.short.extend(form);
            }
        }
        for part in parts {
            if let Support::Test(test, false) = part
                && let ExprKind::InList(member, list) = &test.kind
                && let Some(pair) = self.form(member).zip(self.form(list))
            {
                self.lacking.push(pair);
            }
        }
    }

    pub(super) fn as_built(&self, form: &Form) -> Option<&Built> {
        if let Meaning::Built(built) = &self.meanings[form.as_symbol()?] { Some(built) } else { None }
    }

    /// Whether this is a choice among keys, as by `max`, that need not be numbers. No comparison limits its depth.
    fn may_be_compound(&self, form: &Form) -> bool {
        let is_it = |(opaque, symbol): &(Opaque<'a>, Symbol)| {
            form.as_symbol() == Some(*symbol)
                && matches!(opaque, Opaque::Call { term, .. } if term.sort() != Sort::Number)
        };
        self.opaque.iter().any(is_it)
    }

    /// Whether each member is one of finitely many and not in the list, but for those that a pattern took off its front.
    /// Then no member can occur ever more often.
    fn adds_what_it_lacks(&self, members: &[Form], list: &Form) -> bool {
        let is_lacking =
            |member: &Form| self.is_finite(member) && self.lacking.contains(&(member.clone(), list.clone()));
        let taken_off = self.split_lists.iter().filter(|(_, tail)| tail == list).map(|(front, _)| &front[..]);
        let mut added = taken_off.filter_map(|front| members.strip_suffix(front)).chain([members]);
        !members.is_empty() && added.any(|added| added.iter().all(is_lacking))
    }

    /// How a key that is built can grow for ever, if it can.
    pub(super) fn enlargement(&self, form: &Form) -> Option<Enlargement> {
        self.enlargement_at(form, 0, false, &mut { FUEL })
    }

    /// `depth` is how far down in the new key this one stands. If `is_short`, what holds its members has a bounded length.
    fn enlargement_at(&self, form: &Form, depth: usize, is_short: bool, fuel: &mut u32) -> Option<Enlargement> {
        let Some(left) = fuel.checked_sub(1) else { return Some(Enlargement::Deeper) };
        *fuel = left;
        let Some(Built { wholes, members, lengthens }) = self.as_built(form) else {
            return match form.as_symbol().map(|symbol| &self.meanings[symbol]) {
                _ if self.is_finite(form) => None,
                Some(&Meaning::Column { depth: found, .. }) => (found < depth).then_some(Enlargement::Deeper),
                _ if self.may_be_compound(form) => Some(Enlargement::NewParts),
                _ if self.keeps_places(form) && self.is_capped(form, false) && self.is_capped(form, true) => None,
                _ => Some(Enlargement::NewParts),
            };
        };
        let is_short = is_short || self.short.contains(form);
        let has_bounded_wholes = wholes.iter().all(|whole| self.is_finite(whole) || self.short.contains(whole));
        let adds_what_it_lacks = matches!(&wholes[..], [list] if self.adds_what_it_lacks(members, list));
        if *lengthens && !(is_short || has_bounded_wholes || adds_what_it_lacks) {
            return Some(Enlargement::Longer);
        }
        let inner = wholes.iter().map(|whole| (whole, depth, is_short && *lengthens));
        let mut inner = inner.chain(members.iter().map(|member| (member, depth + 1, false)));
        inner.find_map(|(form, depth, is_short)| self.enlargement_at(form, depth, is_short, fuel))
    }
}
