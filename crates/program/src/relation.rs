//! Relations, rules and strata.

use std::sync::Arc;

use datalogo_pops::{Number, Space};

use crate::{Bound, Expr, ExprKind, Facts, Site, Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyKind {
    Text,
    Number,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Column {
    /// Present if the relation is declared.
    pub name: Option<Arc<str>>,
    pub kind: Option<KeyKind>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub name: Arc<str>,
    pub columns: Vec<Column>,
    pub space: Space,
    pub tolerance: Option<Number>,
    /// Whether it has rules.
    pub derived: bool,
    /// In a derived relation whose `bot` is not `zero`: the columns that hold finitely many keys where it is not `zero`.
    pub nonzero_columns: Vec<usize>,
    /// Likewise, where it is not `bot`.
    pub defined_columns: Vec<usize>,
}

impl Signature {
    pub fn arity(&self) -> usize {
        self.columns.len()
    }
}

/// The relations that some rules speak of. Numbering them here keeps a stratum independent of the rest of the program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    pub relations: Vec<Arc<Signature>>,
    /// How many of them, from the first, the rules define.
    pub members: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: Arc<str>,
    pub site: Site,
}

/// One term of a rule as written. Its first variables are the head's columns; other head arguments became equalities.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// An index into the [`Scope`].
    pub head: usize,
    /// Which of the head's statements this is a term of.
    pub statement: u32,
    pub variables: Vec<Variable>,
    /// Always a sum, perhaps over no variables.
    pub body: Expr,
}

impl Rule {
    /// The variables summed over the whole term, and what is summed.
    pub fn term(&self) -> (&[Var], &Expr) {
        match &self.body.kind {
            ExprKind::Sum(summed, term) => (summed, term),
            _ => (&[], &self.body),
        }
    }
}

/// A strongly connected component of derived relations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stratum {
    pub scope: Scope,
    /// Sorted by head.
    pub rules: Vec<Rule>,
    /// For each member, whether it has facts too.
    pub has_facts: Vec<bool>,
    pub recursive: bool,
    pub well_founded: bool,
    /// Whether the recursion passes through ⊕ and ⊗ alone: through no condition and no negation.
    pub polynomial: bool,
    /// Whether no product holds two recursive atoms.
    pub linear: bool,
    /// The bound on its steps that holds whenever its keys are finitely many.
    pub bound: Option<Bound>,
    /// Whether it computes new keys with no limit.
    pub unbounded_keys: bool,
    /// Whether its new keys are limited by keys from the data, which limit nothing if they are text.
    pub has_limits_from_data: bool,
    /// For each member, the round in which its `nonzero_columns` were found: only earlier ones may explain them.
    pub nonzero_round: Vec<u32>,
}

impl Stratum {
    pub fn members(&self) -> &[Arc<Signature>] {
        &self.scope.relations[..self.scope.members]
    }

    pub fn rules_of(&self, member: usize) -> &[Rule] {
        let start = self.rules.partition_point(|rule| rule.head < member);
        &self.rules[start..self.rules.partition_point(|rule| rule.head <= member)]
    }

    /// Whether it reaches a fixpoint whatever the data.
    pub fn always_converges(&self) -> bool {
        self.has_bound() && !self.unbounded_keys && !self.has_limits_from_data
    }

    /// A space of its members, or a part of one, whose laws were only tested.
    pub fn tested_space(&self) -> Option<&Space> {
        self.members().iter().find_map(|member| member.space.tested_part())
    }

    /// The least tolerance of its members, which holds for those that name none.
    pub fn tolerance(&self) -> Option<&Number> {
        self.members().iter().filter_map(|member| member.tolerance.as_ref()).min()
    }

    /// Whether it is linear in `nnreal` and has a tolerance. Then its matrix decides whether it has a limit.
    pub fn may_contract(&self) -> bool {
        let members = self.scope.members;
        let is_affine = |space| self.rules.iter().all(|rule| only_scales(&rule.body, members, space));
        self.recursive
            && self.linear
            && self.tolerance().is_some()
            && self.rounds().is_none()
            && self.only_space().is_some_and(|space| space.may_approach_limit() && is_affine(space))
    }

    /// The space of all its members, if they share one.
    pub fn only_space(&self) -> Option<&Space> {
        let space = &self.members().first()?.space;
        self.members().iter().all(|member| member.space == *space).then_some(space)
    }

    /// Whether its relations are just their non-zero tuples. Otherwise they all share one space.
    pub fn is_sparse(&self) -> bool {
        self.members().iter().all(|member| member.space.bot_is_zero())
    }
}

/// A condition without free variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub scope: Scope,
    pub variables: Vec<Variable>,
    pub body: Expr,
}

/// An atom whose constants, patterns and repeated variables filter a relation's rows. It holds no arithmetic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub relation: Arc<str>,
    pub arguments: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub signature: Arc<Signature>,
    pub facts: Vec<Arc<Facts>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    pub relations: Vec<Relation>,
    /// In the order of evaluation.
    pub strata: Vec<Arc<Stratum>>,
}

/// Whether an expression reaches the members only through ⊕, ⊗ and quotients such as `Rank(X) / Degree(X)`.
fn only_scales(expr: &Expr, members: usize, space: &Space) -> bool {
    let holds = |operand: &Expr| only_scales(operand, members, space);
    match &expr.kind {
        ExprKind::Atom(_) => true,
        ExprKind::Add(operands) | ExprKind::Mul(operands) => operands.iter().all(holds),
        ExprKind::Sum(_, body) => holds(body),
        ExprKind::Guard { body, condition } => holds(body) && !condition.mentions_member(members),
        ExprKind::Calculate(it) if let Some(place) = it.scaled_operand(members, space) => {
            holds(&it.operands[place].expr)
        }
        _ => !expr.mentions_member(members),
    }
}
