//! What a verdict may take for granted of the tuples that its rules read.

use std::collections::BTreeSet;
use std::sync::Arc;

use datalogo_pops::{Key, Literal, Number, Space};
use datalogo_program::{Comparison, ExprKind, Rows, Source, Stratum, Support, Term, VarSet};

/// Relations are indexes into the stratum's scope.
#[derive(Clone, Default)]
pub(super) struct Premises {
    /// The relations whose first two columns form no cycle.
    pub(super) acyclic: Vec<usize>,
    pub(super) steps: Vec<Step>,
    pub(super) ascents: Vec<Ascent>,
}

/// A column of a finished relation, taken to hold no negative number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Step {
    pub(crate) relation: usize,
    pub(crate) column: usize,
    pub(crate) may_be_zero: bool,
}

/// In each tuple of a member, the key in one column is below that in another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ascent {
    pub(crate) member: usize,
    pub(crate) low: usize,
    pub(crate) high: usize,
}

/// What a verdict needs of the data, which the text cannot promise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Proviso {
    pub(crate) steps: Vec<Step>,
    /// The rules keep these, but an input that is given for a member need not.
    pub(crate) ascents: Vec<Ascent>,
    /// The stratum as the engine may take it where the data meets that.
    pub(crate) stratum: Arc<Stratum>,
}

impl Premises {
    /// The terms that are known to compare so with zero, where a part of a support holds.
    pub(super) fn signs<'a>(&self, part: &Support<'a>) -> Vec<(&'a Term, Comparison)> {
        match part {
            Support::ValueOf(term, space, _) if is_never_negative(space) => vec![(*term, Comparison::GreaterOrEqual)],
            _ => (self.steps.iter())
                .filter_map(|step| Some((tuple_of(part, step.relation)?[step.column], step.comparison())))
                .collect(),
        }
    }

    /// Pairs of terms of which the first is the less.
    pub(super) fn ascending<'a>(&self, part: &Support<'a>) -> Vec<[&'a Term; 2]> {
        let pair = |it: &Ascent| tuple_of(part, it.member).map(|tuple| [tuple[it.low], tuple[it.high]]);
        self.ascents.iter().filter_map(pair).collect()
    }

    /// An acyclic relation, with two terms that it links.
    pub(super) fn link<'a>(&self, part: &Support<'a>) -> Option<(usize, [&'a Term; 2])> {
        self.acyclic.iter().find_map(|&relation| Some((relation, *tuple_of(part, relation)?.first_chunk()?)))
    }
}

/// The arguments, if the part says that the relation is not `bot` there.
fn tuple_of<'s, 'a>(part: &'s Support<'a>, wanted: usize) -> Option<&'s [&'a Term]> {
    match part {
        Support::Rows(Rows { relation, source: Source::Listed, arguments, .. }) if *relation == wanted => {
            Some(arguments)
        }
        _ => None,
    }
}

fn is_never_negative(space: &Space) -> bool {
    !space.is_keys() && space.own().is_none() && space.value(&Literal::Number(Number::ONE.negated())).is_none()
}

impl Step {
    /// The columns of finished relations whose keys a rule computes with, together with another variable.
    pub(super) fn candidates(stratum: &Stratum) -> Vec<Self> {
        let mut found = BTreeSet::new();
        for rule in &stratum.rules {
            let mut operands = VarSet::default();
            rule.body.walk(&mut |expr| {
                expr.each_term(&mut |term| {
                    let variables = term.variables();
                    if variables.iter().nth(1).is_some() {
                        operands.extend(variables.iter());
                    }
                })
            });
            rule.body.walk(&mut |expr| {
                let ExprKind::Atom(atom) = &expr.kind else { return };
                for (column, argument) in atom.arguments.iter().enumerate() {
                    if atom.relation >= stratum.scope.members
                        && matches!(argument, Term::Var(var) if operands.contains(*var))
                    {
                        found.insert(Self { relation: atom.relation, column, may_be_zero: false });
                    }
                }
            });
        }
        found.into_iter().collect()
    }

    fn comparison(&self) -> Comparison {
        if self.may_be_zero { Comparison::GreaterOrEqual } else { Comparison::Greater }
    }

    /// Text passes, as it would pass `K > 0`. Arithmetic on it has no answer, so it makes no step.
    pub(crate) fn accepts(&self, key: &Key) -> bool {
        key.as_number().is_none_or(|number| self.comparison().accepts(number.cmp(&Number::ZERO)))
    }

    /// A clause that can follow "provided that".
    pub(crate) fn describe(&self, stratum: &Stratum) -> String {
        let relation = &stratum.scope.relations[self.relation];
        let column = match &relation.columns[self.column].name {
            _ if relation.arity() == 1 => String::new(),
            Some(name) => format!("`{name}` of "),
            None => format!("column {} of ", self.column + 1),
        };
        format!(
            "the steps in {column}`{}` are positive{}",
            relation.name,
            if self.may_be_zero { " or zero" } else { "" }
        )
    }
}
