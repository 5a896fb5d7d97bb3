//! What gives a variable its keys, by the plans that the domain check asks for.

use datalogo_pops::Space;
use datalogo_program::{Blank, Expr, ExprKind, Match, Plan, Step, Support, Supports, Term, Var, VarSet, Variable};
use datalogo_syntax::TextRange;

use crate::hover::Context;
use crate::relations::typed_rules;

pub(super) struct Binding {
    /// `None` for a column of the head.
    pub(super) summed_over: Option<TextRange>,
    /// Of the sum.
    pub(super) space: Space,
    pub(super) is_bound: bool,
    /// In the order of the text.
    pub(super) binders: Vec<TextRange>,
}

/// A typed term of a rule, or the condition of an `expect`.
struct Body<'a> {
    supports: Supports<'a>,
    expr: &'a Expr,
    space: &'a Space,
    variables: &'a [Variable],
    columns: usize,
}

impl Context<'_> {
    /// Of the variable that is written at `at`. There is none in a statement with a syntax or a type error.
    pub(super) fn binding(&self, name: &str, at: TextRange) -> Option<Binding> {
        let bodies = self.bodies();
        let own = bodies.iter().find(|body| self.site(body.expr).contains_range(at));
        // A variable of the head belongs to every term.
        let bodies = own.map_or(&bodies[..], std::slice::from_ref);
        bodies.iter().filter_map(|body| self.binding_in(body, name, at)).reduce(|mut all, next| {
            all.is_bound &= next.is_bound;
            all.binders.extend(next.binders);
            all
        })
    }

    fn site(&self, expr: &Expr) -> TextRange {
        self.checked.span_of_site(self.id, expr.site).range
    }

    fn bodies(&self) -> Vec<Body<'_>> {
        if let Some((_, it)) = self.checked.expectations.iter().find(|(id, _)| *id == self.id) {
            let supports = Supports::in_scope(&it.scope);
            return vec![Body { supports, expr: &it.body, space: Space::bool(), variables: &it.variables, columns: 0 }];
        }
        let head = self.checked.mentions(self.id).into_iter().find(|mention| mention.defines);
        let Some(relation) = head.and_then(|head| self.checked.relation(&head.name)) else { return Vec::new() };
        let Some((stratum, rules)) = typed_rules(self.checked, relation) else { return Vec::new() };
        let (supports, space, columns) =
            (Supports::in_stratum(stratum), &relation.signature.space, relation.signature.arity());
        let terms = rules.iter().filter(|rule| relation.rules[rule.statement as usize] == self.id);
        terms.map(|rule| Body { supports, expr: &rule.body, space, variables: &rule.variables, columns }).collect()
    }

    fn binding_in(&self, body: &Body<'_>, name: &str, at: TextRange) -> Option<Binding> {
        let is_it = |var: &Var| {
            let variable = &body.variables[*var];
            *variable.name == *name && (name != "_" || self.checked.span_of_site(self.id, variable.site).range == at)
        };
        let mut sum = None;
        each_sum(body.expr, body.space, &mut |expr, vars, term, space| {
            if std::ptr::eq(expr, body.expr) || self.site(expr).contains_range(at) {
                sum = vars.iter().copied().find(is_it).map(|var| (var, expr, term, space)).or(sum);
            }
        });
        let Some((var, expr, term, space)) = sum else {
            let support = body.supports.outside(body.expr, body.space, Blank::ZeroOrBot);
            let mut binding = self.planned(body, &support, VarSet::default(), (0..body.columns).find(is_it)?)?;
            // Where `bot` is not `zero`, the relation's other rules can confine a column too.
            binding.is_bound |= !body.space.bot_is_zero();
            return Some(binding);
        };
        // The head's columns are planned together with a term's own variables, unless the engine lists them first.
        let is_joint = std::ptr::eq(expr, body.expr) && space.bot_is_zero();
        let given = if is_joint { VarSet::default() } else { expr.free_variables() };
        let binding = self.planned(body, &body.supports.outside(term, space, Blank::Zero), given, var)?;
        Some(Binding { summed_over: Some(self.site(expr)), space: space.clone(), ..binding })
    }

    fn planned(&self, body: &Body<'_>, support: &Support<'_>, given: VarSet, var: Var) -> Option<Binding> {
        let plan = Plan::new(support, given).ok()?;
        let (mut terms, mut binders) = (Vec::new(), Vec::new());
        binding_terms(&plan.steps, var, &mut terms);
        body.expr.walk(&mut |expr| {
            expr.each_term(&mut |term| {
                binders.extend(terms.iter().any(|it| std::ptr::eq(*it, term)).then(|| self.site(expr)))
            });
        });
        binders.sort_unstable_by_key(|range| (range.start(), range.end()));
        binders.dedup();
        Some(Binding { summed_over: None, space: body.space.clone(), is_bound: plan.binds(var), binders })
    }
}

/// Outermost first, each with its variables, its term and its space.
fn each_sum<'a>(expr: &'a Expr, space: &'a Space, visit: &mut impl FnMut(&'a Expr, &'a [Var], &'a Expr, &'a Space)) {
    if let ExprKind::Sum(vars, term) = &expr.kind {
        visit(expr, vars, term, space);
    }
    expr.each_operand(space, &mut |operand, space| each_sum(operand, space, visit));
}

/// The terms that are solved for a variable. Any atom that has it as an argument would serve as well as the first.
fn binding_terms<'a>(steps: &[Step<'a>], var: Var, found: &mut Vec<&'a Term>) {
    let solves = |it: &Match<'_>| {
        it.solve_for == Some(var)
            || matches!(it.term, Term::Compound(..)) && it.solve_for.is_some() && it.term.mentions(var)
    };
    for step in steps {
        match step {
            Step::Scan(scan) => {
                found.extend(scan.rows.arguments.iter().filter(|it| ***it == Term::Var(var)));
                found.extend(scan.matches.iter().filter(|(_, it)| solves(it)).map(|(_, it)| it.term));
            }
            Step::Equal(it, _) | Step::InRange(it, ..) | Step::InList(it, _) | Step::ValueOf(it, ..) if solves(it) => {
                found.push(it.term);
            }
            Step::Union(_, branches) => branches.iter().for_each(|branch| binding_terms(branch, var, found)),
            _ => {}
        }
    }
}
