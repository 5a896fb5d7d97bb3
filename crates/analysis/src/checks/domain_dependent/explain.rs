//! Says why nothing binds a variable, from the places where it stands.

use datalogo_pops::Space;
use datalogo_program::{Comparison, Expr, ExprKind, Scope, Site, Term, Var, VarSet, Variable};

use super::binding;
use crate::Code;
use crate::finding::Finding;
use crate::item::{Head, Kind, Node, Quantifier};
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
    /// This one would bind it, so the cause is elsewhere.
    Binds,
}

impl Unbound<'_> {
    pub(super) fn explain(&self, variables: &[Variable], scope: &Scope, body: &Node, head: Option<&Head>) -> Finding {
        let variable = &variables[self.var];
        if &*variable.name == "_" && variable.site < body.site {
            return super::wildcard_in_head(variable.site);
        }
        let name = if variable.name.is_empty() { "this key" } else { &variable.name };
        let mut appearances = Appearances { var: self.var, scope, first_site: body.site, found: Vec::new() };
        appearances.visit(self.term, self.space, None);
        let shown = |site: Site| quoted(body.find(site).unwrap_or(body));
        // Only under the negation of one atom does `_` mean "there is none".
        let is_atom = |negation: Site| matches!(body.find(negation).map(|it| &it.kind), Some(Kind::Not(it)) if matches!(it.without_parens().kind, Kind::Atom(..)));
        let bind = format!("bind it with a positive atom, as in `Node({name})`, or with a range or an equality");
        let is_bound_elsewhere = appearances.found.iter().any(|(why, _)| *why == Why::Binds);
        let nearest = appearances.found.into_iter().min();
        let mut examples = vec![binding::by_atom(self, variable, body)];
        let (why, help) = match nearest {
            None if self.is_column => (format!("it is in the head, and not in {}", shown(self.term.site)), bind),
            None => (format!("it does not appear in {}", shown(self.term.site)), bind),
            Some((why, site)) => match implied_negation(body, why, site, name, &bind) {
                Some(words) => words,
                None if why == Why::Negated && name != "_" => {
                    let lead = if is_bound_elsewhere { "an alternative has it" } else { "it appears" };
                    let mut uses = 0;
                    body.walk(&mut |it| uses += usize::from(matches!(&it.kind, Kind::Variable(it) if **it == *name)));
                    let is_spare = uses == 1 && head.is_some_and(|head| !mentions(&head.arguments, name));
                    examples.extend((is_spare && is_atom(site)).then(|| vec![(variable.site, vec!["_".into()])]));
                    let none =
                        if is_spare && is_atom(site) { "; for \"there is none\", write `_` in its place" } else { "" };
                    let why =
                        format!("{lead} only under the negation {}, which holds at every unknown key", shown(site));
                    (why, bind + none)
                }
                None => why.in_words(name, &shown(site), self.space, bind),
            },
        };
        let consequence = match head.filter(|_| self.is_column) {
            Some(head) => format!("`{}` would have infinitely many tuples", head.name),
            None => "the sum over it would have infinitely many terms".into(),
        };
        let finding = Finding::new(Code::DomainDependent, variable.site, format!("nothing binds `{name}`: {why}"))
            .label("it could be any key")
            .note(format!(
                "a variable ranges over all possible keys, not just those that facts list, so {consequence}"
            ));
        match (&*variable.name, nearest) {
            ("_", Some((Why::Negated, negation))) => binding::by_exists(finding, variable.site, negation, body, head),
            ("_" | "", _) => finding.help("give it a name, and bind that with a positive atom, a range or an equality"),
            _ => Finding { examples, ..finding.help(help) },
        }
    }
}

fn mentions(nodes: &[Node], name: &str) -> bool {
    nodes.iter().any(|node| node.any(|it| matches!(&it.kind, Kind::Variable(it) if **it == *name)))
}

/// The reason and the help where `->`, `forall` or `case` is the cause: typing turns them into `not` and `or`.
fn implied_negation(body: &Node, why: Why, site: Site, name: &str, bind: &str) -> Option<(String, String)> {
    let mut words = None;
    body.walk(&mut |node| {
        let found = match (&node.kind, why) {
            (Kind::Implication(sides), Why::Negated | Why::OneAlternative)
                if site == if why == Why::Negated { sides[0].site } else { node.site } =>
            {
                let why =
                    format!("{} holds wherever {} does not, so it confines nothing", quoted(node), quoted(&sides[0]));
                (why, format!("{bind}, outside the `->`"))
            }
            (Kind::Binder(binder), Why::Negated) if node.site == site && binder.quantifier == Quantifier::Forall => {
                match binder.variables.iter().any(|(own, _)| **own == *name) {
                    true => (
                        format!("{} would have to try infinitely many keys", quoted(node)),
                        format!("give it a premise that binds it, as in `forall {name} {{ Node({name}) -> … }}`"),
                    ),
                    false => (
                        format!("{} holds wherever it has no key to try, so it confines nothing", quoted(node)),
                        format!("{bind}, outside the `forall`"),
                    ),
                }
            }
            (Kind::Case(arms), Why::Negated) => {
                let Some(test) = arms.iter().flat_map(|arm| &arm.condition).find(|it| it.site == site) else { return };
                let why =
                    format!("the arms after {} apply wherever that fails, as it does at unknown keys", quoted(test));
                (why, format!("{bind}, in every arm or outside the `case`"))
            }
            _ => return,
        };
        words.get_or_insert(found);
    });
    words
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
            Self::NotAbsorbing => (
                format!(
                    "in `{space}`, `{0} * {1}` is not `{0}`, so no factor of {place} confines it",
                    space.zero(),
                    space.bot()
                ),
                guard,
            ),
            Self::Undefined => (format!("at unknown keys {place} is not `{}`", space.zero()), guard),
            Self::Arithmetic => (format!("the arithmetic in {place} cannot be solved for it"), bind),
            Self::Negated => (format!("it is summed outside the negation {place}"), bind),
            Self::BlankPasses => (format!("{place} can hold for missing tuples too"), bind),
            Self::Equality => (format!("{place} equates it with something that is not bound either"), bind),
            Self::Compared => (format!("{place} holds for infinitely many keys"), bind),
            Self::AsValue => ("it is only used as a value".into(), bind),
            Self::Binds => (format!("{place} does not confine it in every case"), bind),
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
            let is_alone = |term: &Term| binds_alone(term, var);
            let is_fixed = |term: &Term| term.variables().iter().next().is_none();
            let own = match &expr.kind {
                ExprKind::Atom(atom) if !atom.arguments.iter().any(|term| is_solvable(term, var)) => Why::Arithmetic,
                ExprKind::Atom(atom) if self.scope.relations[atom.relation].space.bot_is_zero() => {
                    if atom.arguments.iter().any(is_alone) { Why::Binds } else { Why::Arithmetic }
                }
                ExprKind::CompareKeys(Comparison::Equal, a, b)
                    if is_alone(a) && is_fixed(b) || is_fixed(a) && is_alone(b) =>
                {
                    Why::Binds
                }
                ExprKind::InRange(parts) if is_alone(&parts[0]) && parts[1..].iter().all(is_fixed) => Why::Binds,
                ExprKind::InList(member, list) if is_alone(member) && is_fixed(list) => Why::Binds,
                ExprKind::InList(member, _) if member.mentions(var) => Why::Equality,
                ExprKind::Atom(_) => Why::Undefined,
                ExprKind::KeyValue(_) => Why::AsValue,
                ExprKind::CompareKeys(Comparison::Equal, ..) | ExprKind::CompareValues(Comparison::Equal, _) => {
                    Why::Equality
                }
                ExprKind::InRange(_) => Why::Equality,
                _ => Why::Compared,
            };
            let could_bind = own < Why::Compared || own == Why::Binds;
            self.found.push(context.filter(|(why, _)| could_bind || *why == Why::Negated).unwrap_or((own, site)));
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

fn binds_alone(term: &Term, var: Var) -> bool {
    match term {
        Term::Compound(_, parts) => parts.iter().any(|part| binds_alone(part, var)),
        _ => term.solvable(&VarSet::default()) == Some(var),
    }
}

fn is_solvable(term: &Term, var: Var) -> bool {
    let others: VarSet = term.variables().iter().filter(|&other| other != var).collect();
    term.solvable(&others) == Some(var)
}
