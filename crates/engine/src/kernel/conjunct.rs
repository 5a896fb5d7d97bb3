//! Multiplies a rule out into conjuncts: products of atoms, with comparisons and negated atoms of earlier strata.

use datalogo_pops::{Space, Value};
use datalogo_program::{Atom, Comparison, Expr, ExprKind, KeyId, Rule, Side, Stratum, Term};
use rustc_hash::FxHashMap;

use crate::store::Store;

pub(super) const MAX_ARITY: usize = 32;
/// Multiplying out, and planning a join for each recursive atom, grow faster than the rule.
const MAX_CONJUNCTS: usize = 64;
const MAX_PARTS: usize = 32;

/// Holds a key during a join: a rule's variable, or after all those, a constant.
pub(super) type Slot = usize;

pub(super) struct Slots {
    variables: usize,
    constants: Vec<KeyId>,
    by_key: FxHashMap<KeyId, Slot>,
}

impl Slots {
    pub(super) fn new(stratum: &Stratum) -> Self {
        let variables = stratum.rules.iter().map(|rule| rule.variables.len()).max().unwrap_or(0).max(MAX_ARITY);
        Self { variables, constants: Vec::new(), by_key: FxHashMap::default() }
    }

    fn of_constant(&mut self, key: KeyId) -> Slot {
        *self.by_key.entry(key).or_insert_with(|| {
            self.constants.push(key);
            self.variables + self.constants.len() - 1
        })
    }

    pub(super) fn constant(&self, slot: Slot) -> Option<KeyId> {
        slot.checked_sub(self.variables).map(|index| self.constants[index])
    }

    pub(super) fn constants(&self) -> &[KeyId] {
        &self.constants
    }

    pub(super) fn initial(&self) -> Vec<KeyId> {
        [&vec![KeyId::default(); self.variables][..], &self.constants].concat()
    }
}

#[derive(Clone)]
pub(super) struct Literal {
    pub(super) relation: usize,
    pub(super) slots: Vec<Slot>,
    /// Whether its value is multiplied in; otherwise it only has to be there.
    pub(super) is_factor: bool,
    pub(super) is_recursive: bool,
}

#[derive(Clone, Default)]
pub(super) struct Conjunct {
    pub(super) head: usize,
    pub(super) head_slots: Vec<Slot>,
    pub(super) atoms: Vec<Literal>,
    /// A relation and the columns that no row of it may match.
    pub(super) absent: Vec<(usize, Vec<(usize, Slot)>)>,
    pub(super) comparisons: Vec<(Comparison, Slot, Slot)>,
    /// Keys whose numbers are multiplied in.
    pub(super) key_factors: Vec<Slot>,
    pub(super) coefficients: Vec<Value>,
    /// The slots that hold constants.
    pub(super) given: Vec<Slot>,
    /// `V = Atom`, until it is seen that `V` is only a factor.
    numbers: Vec<(Slot, Literal)>,
}

impl Conjunct {
    /// Adds a member's facts to it.
    pub(super) fn copy(member: usize, arity: usize, is_factor: bool) -> Self {
        let atom = Literal { relation: member, slots: (0..arity).collect(), is_factor, is_recursive: false };
        Self { head: member, head_slots: atom.slots.clone(), atoms: vec![atom], ..Self::default() }
    }

    pub(super) fn is_recursive(&self) -> bool {
        self.atoms.iter().any(|atom| atom.is_recursive)
    }

    fn times(mut self, other: &Self) -> Option<Self> {
        self.atoms.extend_from_slice(&other.atoms);
        self.absent.extend_from_slice(&other.absent);
        self.comparisons.extend_from_slice(&other.comparisons);
        self.key_factors.extend_from_slice(&other.key_factors);
        self.coefficients.extend_from_slice(&other.coefficients);
        self.numbers.extend_from_slice(&other.numbers);
        let tests = self.absent.len() + self.comparisons.len() + self.numbers.len();
        (self.atoms.len() + tests + self.key_factors.len() + self.coefficients.len() <= MAX_PARTS).then_some(self)
    }

    fn each_slot(&mut self, mut visit: impl FnMut(&mut Slot)) {
        let atoms = self.atoms.iter_mut().chain(self.numbers.iter_mut().map(|(_, atom)| atom));
        atoms
            .flat_map(|atom| &mut atom.slots)
            .chain(&mut self.head_slots)
            .chain(&mut self.key_factors)
            .for_each(&mut visit);
        self.absent.iter_mut().flat_map(|(_, columns)| columns).for_each(|(_, slot)| visit(slot));
        self.comparisons.iter_mut().flat_map(|(_, left, right)| [left, right]).for_each(visit);
    }

    pub(super) fn uses_of(&self, slot: Slot) -> usize {
        let mut uses = 0;
        self.clone().each_slot(|used| uses += usize::from(*used == slot));
        uses
    }

    /// In `V = Dist(X), V` the atom itself is the factor.
    fn multiply_numbers(&mut self) -> Option<()> {
        while let Some((slot, atom)) = self.numbers.pop() {
            self.key_factors.remove(self.key_factors.iter().position(|&factor| factor == slot)?);
            self.atoms.push(Literal { is_factor: true, ..atom });
            (self.uses_of(slot) == 0).then_some(())?;
        }
        Some(())
    }

    /// Gives equal slots one number. Says whether the equalities can hold.
    fn unify(&mut self, slots: &Slots) -> bool {
        while let Some(index) = self.comparisons.iter().position(|it| it.0 == Comparison::Equal) {
            let (_, left, right) = self.comparisons.remove(index);
            let (variable, kept) = (left.min(right), left.max(right));
            if variable != kept && slots.constant(variable).is_some() {
                return false;
            }
            self.each_slot(|slot| *slot = if *slot == variable { kept } else { *slot });
        }
        let mut given = Vec::new();
        self.each_slot(|slot| given.extend(slots.constant(*slot).map(|_| *slot)));
        self.given = given;
        true
    }
}

/// `None` if the rule has a part that is beyond the kernel.
pub(super) fn of_rule(store: &Store<'_>, stratum: &Stratum, rule: &Rule, slots: &mut Slots) -> Option<Vec<Conjunct>> {
    let head = &stratum.members()[rule.head];
    let mut expansion = Expansion { store, stratum, slots, is_idempotent: head.space.laws().idempotent };
    let mut conjuncts = expansion.expand(&rule.body, &head.space)?;
    for conjunct in &mut conjuncts {
        (conjunct.head, conjunct.head_slots) = (rule.head, (0..head.arity()).collect());
        conjunct.multiply_numbers()?;
    }
    conjuncts.retain_mut(|conjunct| conjunct.unify(slots));
    Some(conjuncts)
}

struct Expansion<'a, 'p> {
    store: &'a Store<'p>,
    stratum: &'a Stratum,
    slots: &'a mut Slots,
    /// If not, a condition that holds in two ways must still count once, which a join cannot do.
    is_idempotent: bool,
}

impl Expansion<'_, '_> {
    fn expand(&mut self, expr: &Expr, space: &Space) -> Option<Vec<Conjunct>> {
        let mut only = Conjunct::default();
        match &expr.kind {
            ExprKind::Const(value) if value == space.zero() => return Some(Vec::new()),
            ExprKind::Const(value) => only.coefficients.extend((value != space.one()).then(|| value.clone())),
            ExprKind::Atom(atom) => only.atoms.push(self.literal(atom, !space.is_bool())?),
            ExprKind::KeyValue(term) => only.key_factors.push(self.slot(term)?),
            ExprKind::Add(_) | ExprKind::Sum(..) if space.is_bool() && !self.is_idempotent => return None,
            ExprKind::Sum(_, body) => return self.expand(body, space),
            ExprKind::Add(terms) if terms.len() <= MAX_CONJUNCTS => {
                let all = terms.iter().map(|term| self.expand(term, space)).collect::<Option<Vec<_>>>()?.concat();
                return (all.len() <= MAX_CONJUNCTS).then_some(all);
            }
            ExprKind::Mul(factors) => return self.product(factors.iter().map(|factor| (factor, space))),
            ExprKind::Guard { body, condition } => return self.product([(&**condition, Space::bool()), (body, space)]),
            ExprKind::CompareKeys(comparison, left, right) => {
                only.comparisons.push((*comparison, self.slot(left)?, self.slot(right)?))
            }
            ExprKind::CompareValues(Comparison::Equal, sides) => only.numbers.push(self.number(sides)?),
            ExprKind::Not(operand) => match &operand.kind {
                ExprKind::CompareKeys(comparison, left, right) => {
                    only.comparisons.push((comparison.negated(), self.slot(left)?, self.slot(right)?))
                }
                ExprKind::Sum(any, atom) => only.absent.push(self.absent(atom, any)?),
                _ => only.absent.push(self.absent(operand, &[])?),
            },
            _ => return None,
        }
        Some(vec![only])
    }

    fn product<'e>(&mut self, factors: impl IntoIterator<Item = (&'e Expr, &'e Space)>) -> Option<Vec<Conjunct>> {
        factors.into_iter().try_fold(vec![Conjunct::default()], |so_far, (factor, space)| {
            let next = self.expand(factor, space).filter(|next| so_far.len() * next.len() <= MAX_CONJUNCTS)?;
            so_far.iter().flat_map(|left| next.iter().map(|right| left.clone().times(right))).collect()
        })
    }

    fn slot(&mut self, term: &Term) -> Option<Slot> {
        match term {
            Term::Var(var) => Some(*var),
            Term::Const(key) => Some(self.slots.of_constant(self.store.intern(key))),
            Term::Chain(..) => None,
        }
    }

    fn literal(&mut self, atom: &Atom, is_factor: bool) -> Option<Literal> {
        let slots = atom.arguments.iter().map(|term| self.slot(term)).collect::<Option<_>>()?;
        Some(Literal {
            relation: atom.relation,
            slots,
            is_factor,
            is_recursive: atom.relation < self.stratum.scope.members,
        })
    }

    /// `V = Atom`, in a space where a missing tuple is no number and so gives no `V`.
    fn number(&mut self, sides: &[Side; 2]) -> Option<(Slot, Literal)> {
        let ([Side::Key(Term::Var(var)), Side::Value(space, value)]
        | [Side::Value(space, value), Side::Key(Term::Var(var))]) = sides
        else {
            return None;
        };
        let ExprKind::Atom(atom) = &value.kind else { return None };
        space.zero().as_number().is_none().then_some((*var, self.literal(atom, false)?))
    }

    fn absent(&mut self, expr: &Expr, any: &[Slot]) -> Option<(usize, Vec<(usize, Slot)>)> {
        let ExprKind::Atom(atom) = &expr.kind else { return None };
        let slots = self.literal(atom, false)?.slots;
        let known: Vec<(usize, Slot)> =
            slots.iter().copied().enumerate().filter(|(_, slot)| !any.contains(slot)).collect();
        let stands_once = |var: &Slot| slots.iter().filter(|slot| *slot == var).count() == 1;
        any.iter().all(stands_once).then_some((atom.relation, known))
    }
}
