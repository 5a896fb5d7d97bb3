//! Gives a body its meaning in its head's space: which parts are values, conditions and keys.

mod aggregates;
mod calculations;
mod calls;
mod comparisons;
mod compounds;
mod conditions;
mod events;
mod held_values;
mod keys;
mod ordered_cases;
mod own_values;
mod sorts;
mod terms;
mod values;

use datalogo_pops::{Space, Value};
use datalogo_program::{Expr, ExprKind, Operand, Scope, Signature, Site, Var, Variable};
use rustc_hash::FxHashMap;

pub(crate) use self::own_values::key_literal;
pub(crate) use self::sorts::literal;
use crate::Code;
use crate::finding::Finding;
use crate::item::{Name, WHOLE};

/// Planning a term takes time quadratic in its variables.
const MAX_VARIABLES: usize = 1000;

/// Each arm of a `case` repeats the conditions before it, so a typed body can be far larger than its text.
const MAX_TYPED_NODES: u32 = 1_000_000;

pub(crate) type Typed<T = Expr> = Result<T, Box<Finding>>;

pub(crate) struct Typer<'a> {
    scope: &'a Scope,
    by_name: FxHashMap<&'a str, usize>,
    /// The space of the head.
    home: &'a Space,
    variables: Vec<Variable>,
    /// The head's columns and the variables of enclosing binders, innermost last.
    bound: Vec<Var>,
    /// The variables that no binder names, which are summed over their term.
    implicit: Vec<Var>,
    /// The values that stand in the keys at hand, each for a variable of its own.
    operands: Vec<Operand>,
    /// For the site of each aggregate, the variables that stand nowhere else in its term.
    private_variables: FxHashMap<Site, Vec<Name>>,
    /// Whether the statement is a rule or an `expect`.
    reads_relations: bool,
    /// Whether a `case` on a recursive condition becomes a sum of what each arm adds to a lower one.
    pub(crate) orders_cases: bool,
    nodes_left: u32,
    is_in_fact: bool,
    /// If present, it gathers the space in which each node is read; `None` for a key.
    pub(crate) readings: Option<FxHashMap<Site, Option<Space>>>,
}

fn type_error(site: Site, title: impl Into<String>) -> Finding {
    Finding::new(Code::Type, site, title)
}

impl<'a> Typer<'a> {
    /// Every relation that the statements use must be in the scope, with the arity at which they use it.
    pub(crate) fn new(scope: &'a Scope) -> Self {
        let by_name = scope.relations.iter().enumerate().map(|(index, it)| (&*it.name, index)).collect();
        let (variables, bound, implicit) = Default::default();
        Self {
            scope,
            by_name,
            home: Space::bool(),
            variables,
            bound,
            implicit,
            operands: Vec::new(),
            private_variables: FxHashMap::default(),
            reads_relations: false,
            orders_cases: false,
            nodes_left: MAX_TYPED_NODES,
            is_in_fact: false,
            readings: None,
        }
    }

    fn relation(&self, name: &str) -> Option<(usize, &'a Signature)> {
        self.by_name.get(name).map(|&index| (index, &*self.scope.relations[index]))
    }

    fn start_statement(&mut self, home: &'a Space) {
        (self.home, self.nodes_left, self.is_in_fact) = (home, MAX_TYPED_NODES, false);
        self.reads_relations = false;
        self.start_term();
    }

    fn start_term(&mut self) {
        self.variables.clear();
        self.bound.clear();
        self.implicit.clear();
        self.operands.clear();
    }

    /// A condition among values is read twice, and the later reading is its own.
    fn note_reading(&mut self, site: Site, space: Option<&Space>) {
        if let Some(readings) = &mut self.readings {
            readings.insert(site, space.cloned());
        }
    }

    fn count_node(&mut self) -> Typed<()> {
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or_else(|| {
            type_error(WHOLE, format!("this statement is past the limit of {MAX_TYPED_NODES} operations"))
                .help("split it, or put the arms of a long `case` in a relation")
        })?;
        Ok(())
    }

    fn new_variable(&mut self, name: &Name, site: Site) -> Typed<Var> {
        if self.variables.len() == MAX_VARIABLES {
            let title = format!("this term is past the limit of {MAX_VARIABLES} variables");
            return Err(type_error(site, title).help("move a part of it to a relation of its own").into());
        }
        self.variables.push(Variable { name: name.clone(), site });
        Ok(self.variables.len() - 1)
    }

    fn variable(&mut self, name: &Name, site: Site) -> Typed<Var> {
        let known = self.bound.iter().rev().chain(&self.implicit).find(|&&var| self.variables[var].name == *name);
        known.copied().map_or_else(|| self.implicit_variable(name, site), Ok)
    }

    fn implicit_variable(&mut self, name: &Name, site: Site) -> Typed<Var> {
        let var = self.new_variable(name, site)?;
        self.implicit.push(var);
        Ok(var)
    }

    /// Sums what `inner` types over these variables.
    fn summed(&mut self, variables: &[(Name, Site)], site: Site, inner: impl FnOnce(&mut Self) -> Typed) -> Typed {
        let outer = self.bound.len();
        for (name, site) in variables {
            if self.bound[outer..].iter().any(|&var| self.variables[var].name == *name) {
                return Err(type_error(*site, format!("`{name}` is listed twice")).into());
            }
            let var = self.new_variable(name, *site)?;
            self.bound.push(var);
        }
        let body = inner(self)?;
        Ok(sum(self.bound.split_off(outer), body, site))
    }

    /// Sums what `inner` types over those of its new implicit variables that `closes` picks.
    fn closed(&mut self, closes: impl Fn(&Variable) -> bool, inner: impl FnOnce(&mut Self) -> Typed) -> Typed {
        let outer = self.implicit.len();
        let body = inner(self)?;
        let (closed, open): (Vec<Var>, Vec<Var>) =
            self.implicit.drain(outer..).partition(|&var| closes(&self.variables[var]));
        self.implicit.extend(open);
        let site = body.site;
        Ok(if closed.is_empty() { body } else { sum(closed, body, site) })
    }
}

fn is_wildcard(variable: &Variable) -> bool {
    &*variable.name == "_"
}

fn constant(value: Value, site: Site) -> Expr {
    Expr { kind: ExprKind::Const(value), site }
}

fn sum(variables: Vec<Var>, body: Expr, site: Site) -> Expr {
    Expr { kind: ExprKind::Sum(variables, body.into()), site }
}

fn not(operand: Expr, site: Site) -> Expr {
    Expr { kind: ExprKind::Not(operand.into()), site }
}

fn add(mut operands: Vec<Expr>, site: Site) -> Expr {
    if operands.len() == 1 { operands.remove(0) } else { Expr { kind: ExprKind::Add(operands), site } }
}

/// ⊗ is associative, so nested products become one: a plan then sees all the factors together.
fn mul(factors: Vec<Expr>, space: &Space, site: Site) -> Expr {
    let mut flat = Vec::with_capacity(factors.len());
    for factor in factors {
        match factor.kind {
            ExprKind::Mul(inner) => flat.extend(inner),
            _ => flat.push(factor),
        }
    }
    match flat.len() {
        0 => constant(space.one().clone(), site),
        1 => flat.remove(0),
        _ => Expr { kind: ExprKind::Mul(flat), site },
    }
}

/// The body where all the conditions hold.
fn guarded(body: Expr, mut conditions: Vec<Expr>, space: &Space, site: Site) -> Expr {
    if conditions.is_empty() {
        return body;
    } else if space.is_bool() {
        conditions.push(body);
        return mul(conditions, space, site);
    }
    let body = match body.kind {
        ExprKind::Guard { body, condition } => {
            conditions.push(*condition);
            body
        }
        _ => body.into(),
    };
    Expr { kind: ExprKind::Guard { body, condition: mul(conditions, Space::bool(), site).into() }, site }
}

/// `[condition]`
fn indicator(condition: Expr, space: &Space, site: Site) -> Expr {
    if space.is_bool() { condition } else { guarded(constant(space.one().clone(), site), vec![condition], space, site) }
}

/// Whether ⊗ adds numbers and ⊕ picks among them, so that `+` is not what a beginner takes it for.
pub(crate) fn adds_weights(space: &Space) -> bool {
    let number = |number| space.value(&datalogo_pops::Literal::Number(datalogo_pops::Number::integer(number)));
    number(1).zip(number(2)).is_some_and(|(one, two)| Some(space.mul(&one, &two, &Default::default())) == number(3))
}
