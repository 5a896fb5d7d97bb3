//! Where a step can change something, given what the last step changed.

use datalogo_pops::Space;

use super::{Blank, Rows, Source, Support, Supports};
use crate::{Expr, ExprKind};

impl<'a> Supports<'a> {
    /// For each recursive atom in `expr`, where a change to it can raise `expr`, which must be monotone.
    pub fn changes(self, expr: &'a Expr, space: &'a Space) -> Vec<Support<'a>> {
        self.changes_under(expr, space, Blank::Zero, true)
    }

    /// `rising` says that a change leaves `expr` other than `blank`, so that its support now still covers the change.
    fn changes_under(self, expr: &'a Expr, space: &'a Space, blank: Blank, rising: bool) -> Vec<Support<'a>> {
        let members = self.scope.members;
        let mut operands = Vec::new();
        expr.each_operand(space, &mut |operand, space| operands.push((operand, space)));
        let is_conjunction = match &expr.kind {
            ExprKind::Atom(atom) if atom.relation < members => {
                let (relation, arguments) = (atom.relation, atom.arguments.iter().collect());
                return vec![Support::Rows(Rows {
                    relation,
                    source: Source::Changed,
                    arguments,
                    recent: true,
                    eventual: false,
                })];
            }
            ExprKind::Not(operand) => return self.changes_under(operand, space, blank.negated(), rising),
            ExprKind::Sum(vars, body) => {
                // In "there is none", the terms are read the other way round.
                let inner = self.changes_under(body, space, Blank::Zero, rising && blank == Blank::Zero);
                return inner.into_iter().map(|change| Support::exists(vars, change)).collect();
            }
            ExprKind::CompareValues(..) | ExprKind::Calculate(_) | ExprKind::Aggregate(_) => {
                let sides =
                    operands.iter().flat_map(|(side, space)| self.changes_under(side, space, Blank::Zero, false));
                return sides.collect();
            }
            ExprKind::Mul(_) | ExprKind::Guard { .. } => blank == Blank::Zero && space.laws().zero_absorbs,
            ExprKind::Add(_) => blank == Blank::One,
            _ => false,
        };
        let siblings = if is_conjunction { operands.as_slice() } else { &[] };
        let mut changes = Vec::new();
        for (index, &(operand, operand_space)) in operands.iter().enumerate() {
            let is_implied = is_conjunction && is_positive(operand, blank);
            for change in self.changes_under(operand, operand_space, blank, rising) {
                let others = siblings.iter().enumerate().filter(|(other, (sibling, _))| {
                    !(*other == index && is_implied) && (rising || !sibling.mentions_member(members))
                });
                let others = others.map(|(_, (sibling, space))| self.outside(sibling, space, blank));
                changes.push(Support::and(std::iter::once(change).chain(others)));
            }
        }
        changes
    }

    /// Like [`changes`](Self::changes), for a whole term: each of them binds all that the term's support binds.
    pub fn term_changes(self, term: &'a Expr, space: &'a Space) -> Vec<Support<'a>> {
        let changes = self.changes(term, space).into_iter();
        if is_positive(term, Blank::Zero) {
            return changes.collect();
        }
        changes.map(|change| Support::and([change, self.outside(term, space, Blank::Zero)])).collect()
    }
}

/// Whether the changes of `expr` already say all that its support says.
fn is_positive(expr: &Expr, blank: Blank) -> bool {
    blank == Blank::Zero
        && match &expr.kind {
            ExprKind::Not(_) | ExprKind::CompareValues(..) | ExprKind::Calculate(_) | ExprKind::Aggregate(_) => false,
            ExprKind::Sum(_, body) => is_positive(body, blank),
            ExprKind::Add(operands) | ExprKind::Tuple(operands) => operands.iter().all(|each| is_positive(each, blank)),
            _ => true,
        }
}

impl<'a> Support<'a> {
    /// For each table read here that `grows`, this formula with that table's newest rows in its place.
    pub fn with_recent_rows(&self, grows: &impl Fn(&Rows<'a>) -> bool) -> Vec<Support<'a>> {
        match self {
            Self::Rows(rows) if grows(rows) => vec![Self::Rows(Rows { recent: true, ..rows.clone() })],
            Self::Or(parts) => parts.iter().flat_map(|part| part.with_recent_rows(grows)).collect(),
            Self::Exists(vars, body) => {
                body.with_recent_rows(grows).into_iter().map(|body| Self::exists(vars, body)).collect()
            }
            Self::And(parts) => {
                let variants = |(index, part): (usize, &Support<'a>)| {
                    let others = move || parts[..index].iter().chain(&parts[index + 1..]).cloned();
                    let with_others = move |variant| Self::and(std::iter::once(variant).chain(others()));
                    part.with_recent_rows(grows).into_iter().map(with_others)
                };
                parts.iter().enumerate().flat_map(variants).collect()
            }
            _ => Vec::new(),
        }
    }

    fn reads(&self, is_meant: fn(&Rows<'a>) -> bool) -> bool {
        match self {
            Self::Rows(rows) => is_meant(rows),
            Self::And(parts) | Self::Or(parts) => parts.iter().any(|part| part.reads(is_meant)),
            Self::Exists(_, body) => body.reads(is_meant),
            _ => false,
        }
    }

    pub(crate) fn reads_eventual_rows(&self) -> bool {
        self.reads(|rows| rows.eventual)
    }

    /// Lower is better to start a join with.
    pub(crate) fn urgency(&self) -> u8 {
        match self {
            _ if self.reads(|rows| rows.recent) => 0,
            _ if self.reads_eventual_rows() => 3,
            Self::InRange(_) => 2,
            _ => 1,
        }
    }
}
