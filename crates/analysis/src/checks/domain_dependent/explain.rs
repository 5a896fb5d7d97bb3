//! Says why nothing binds a variable, from the places where it stands.

use datalogo_pops::Space;
use datalogo_program::{Comparison, Expr, ExprKind, Scope, Site, Term, Var, VarSet, Variable};

use crate::Code;
use crate::finding::Finding;
use crate::item::{Head, Node};
use crate::print::quoted;

#[derive(Clone, Copy)]
pub(super) struct Unbound<'a> {
    pub(super) var: Var,
    /// What is summed over it, and in which space.
    pub(super) term: &'a Expr,
    pub(super) space: &'a Space,
    pub(super) is_column: bool,
}

/// Why one appearance of a variable does not bind it. Earlier ones are nearer to binding it, and so explain more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Why {
    OneAlternative,
    NotAbsorbing,
    Undefined,
    Arithmetic,
    Negated,
    BlankPasses,
    Equality,
    Compared,
    AsValue,
}

impl Unbound<'_> {
    pub(super) fn explain(&self, variables: &[Variable], scope: &Scope, body: &Node, head: Option<&Head>) -> Finding {
        let variable = &variables[self.var];
        let name = if variable.name.is_empty() { "this key" } else { &variable.name };
        let mut appearances = Appearances { var: self.var, scope, first_site: body.site, found: Vec::new() };
        appearances.visit(self.term, self.space, None);
        let shown = |site: Site| quoted(body.find(site).unwrap_or(body));
        let bind = format!("bind it with a positive atom, as in `Node({name})`, or with a range or an equality");
        let (why, help) = match appearances.found.into_iter().min() {
            None if self.is_column => (format!("it is in the head, and not in {}", shown(self.term.site)), bind),
            None => (format!("it does not appear in {}", shown(self.term.site)), bind),
            Some((why, site)) => why.in_words(name, &shown(site), self.space, bind),
        };
        let consequence = match head.filter(|_| self.is_column) {
            Some(head) => format!("`{}` would have infinitely many tuples", head.name),
            None => "the sum over it would have infinitely many terms".into(),
        };
        Finding::new(Code::DomainDependent, variable.site, format!("nothing binds `{name}`: {why}"))
            .label("it could be any key")
            .note(format!("a variable ranges over all possible keys, not just those that facts list, so {consequence}"))
            .help(help)
    }
}

impl Why {
    /// The reason and the help.
    fn in_words(self, name: &str, place: &str, space: &Space, bind: String) -> (String, String) {
        let guard = format!("guard the value with a condition that binds `{name}`, as in `{{ … | Node({name}) }}`");
        match self {
            Self::OneAlternative => (
                format!("it is missing from an alternative of {place}"),
                format!("{bind}, in every alternative or outside them"),
            ),
            Self::NotAbsorbing => {
                (format!("in `{space}`, `zero * bot` is not `zero`, so no factor of {place} confines it"), guard)
            }
            Self::Undefined => (format!("at unknown keys {place} is not `zero`"), guard),
            Self::Arithmetic => (format!("the arithmetic in {place} cannot be solved for it"), bind),
            Self::Negated if name == "_" => (
                format!("it is summed outside the negation {place}"),
                "write `exists Y { … }` inside the negation, with `Y` for `_`".into(),
            ),
            Self::Negated => (
                format!("it appears only under the negation {place}, which holds at every unknown key"),
                format!("{bind}; for \"there is none\", write `_` in its place"),
            ),
            Self::BlankPasses => (format!("{place} can hold for missing tuples too"), bind),
            Self::Equality => (format!("{place} equates it with something that is not bound either"), bind),
            Self::Compared => (format!("{place} holds for infinitely many keys"), bind),
            Self::AsValue => ("it is only used as a value".into(), bind),
        }
    }
}

struct Appearances<'a> {
    var: Var,
    scope: &'a Scope,
    /// Sites below this are in the head.
    first_site: Site,
    found: Vec<(Why, Site)>,
}

impl Appearances<'_> {
    /// `context` is why an atom here would not bind the variable.
    fn visit(&mut self, expr: &Expr, space: &Space, context: Option<(Why, Site)>) {
        let (var, site) = (self.var, expr.site);
        let mut is_here = false;
        expr.each_term(&mut |term| is_here |= term.mentions(var));
        if is_here && site >= self.first_site {
            let own = match &expr.kind {
                ExprKind::Atom(atom) if !atom.arguments.iter().any(|term| is_solvable(term, var)) => Why::Arithmetic,
                ExprKind::Atom(atom) if self.scope.relations[atom.relation].space.bot_is_zero() => Why::Arithmetic,
                ExprKind::Atom(_) => Why::Undefined,
                ExprKind::KeyValue(_) => Why::AsValue,
                ExprKind::CompareKeys(Comparison::Equal, ..) | ExprKind::CompareValues(Comparison::Equal, _) => {
                    Why::Equality
                }
                ExprKind::InRange(_) => Why::Equality,
                _ => Why::Compared,
            };
            self.found
                .push(context.filter(|(why, _)| own < Why::Compared || *why == Why::Negated).unwrap_or((own, site)));
        }
        let inner = match &expr.kind {
            ExprKind::Not(_) if context.is_some_and(|(why, _)| why == Why::Negated) => None,
            ExprKind::Not(_) if space.bot_is_zero() => Some((Why::Negated, site)),
            ExprKind::CompareValues(..) => context.or(Some((Why::BlankPasses, site))),
            ExprKind::Add(operands) if operands.iter().any(|it| !it.free_variables().contains(var)) => {
                context.or(Some((Why::OneAlternative, site)))
            }
            ExprKind::Mul(_) if !space.laws().zero_absorbs => context.or(Some((Why::NotAbsorbing, site))),
            _ => context,
        };
        expr.each_operand(space, &mut |operand, space| self.visit(operand, space, inner));
    }
}

fn is_solvable(term: &Term, var: Var) -> bool {
    let others: VarSet = term.variables().iter().filter(|&other| other != var).collect();
    term.solvable(&others) == Some(var)
}
