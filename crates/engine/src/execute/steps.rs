//! What the planner gives the executor.

use std::sync::Mutex;

use datalogo_pops::Space;
use datalogo_program::{Atom, Comparison, Expr, Shape, Term, Var, VarSet};
use rustc_hash::FxHashMap;

use crate::form::{Factor, Origin, Scan, Slot};
use crate::store::RelationId;
use crate::table::Table;

/// A product, with its literals in the order in which they run.
pub(crate) struct Plan<'p> {
    pub(crate) steps: Vec<Step<'p>>,
    pub(crate) head: Vec<Slot>,
    pub(crate) factors: Vec<Factor<'p>>,
    pub(crate) space: &'p Space,
    pub(crate) frame: Frame<'p>,
    pub(crate) rule: Option<(RelationId, u32)>,
    /// The slots that are bound at the end.
    pub(crate) bound: VarSet,
    /// Whether other threads may run it.
    pub(crate) is_shareable: bool,
}

/// What the expressions of a plan are evaluated with.
#[derive(Default)]
pub(crate) struct Frame<'p> {
    /// The rows that the join finds: the slot of each, its table, and the atom that it is.
    pub(crate) rows: Vec<(Slot, Origin, Option<&'p Atom>)>,
    /// For the [`address`] of each sum, its free variables and its terms. The head of each is the row outside.
    /// An aggregate is here too, with its own variables after that in the head.
    pub(crate) sums: FxHashMap<usize, (Vec<Var>, Vec<Plan<'p>>)>,
    /// For each aggregate over tables that stay as they are, the answers that took long, by its free variables.
    pub(crate) answers: FxHashMap<usize, Mutex<Table>>,
}

/// Expressions stay where they are while a program is evaluated, so an address names one.
pub(crate) fn address(expr: &Expr) -> usize {
    std::ptr::from_ref(expr).addr()
}

#[derive(Clone)]
pub(crate) struct Step<'p> {
    pub(crate) action: Action<'p>,
    /// The slots that are read after it.
    pub(crate) live: Vec<Slot>,
    /// About how many rows it gives for each that it gets.
    pub(crate) fan_out: f64,
    pub(crate) binds: Vec<Slot>,
}

impl<'p> Step<'p> {
    pub(crate) fn new(action: Action<'p>, fan_out: f64, binds: Vec<Slot>) -> Self {
        Self { action, live: Vec::new(), fan_out, binds }
    }
}

/// One that binds a slot only tests it where it is bound already.
#[derive(Clone)]
pub(crate) enum Action<'p> {
    Join(Join<'p>),
    Absent(Scan<'p>),
    Test(&'p Expr, bool),
    Compute(Slot, &'p Term),
    /// Finds the key of the variable for which the term is what the slot holds.
    Solve(Slot, &'p Term, Var),
    ValueOf(Slot, &'p Space, &'p Expr),
    InRange(Slot, &'p Term, &'p Term),
    InList(Slot, &'p Term),
    /// Makes a tuple or a list of the keys in the other slots.
    Build(Slot, Shape, Vec<Slot>),
    /// Gives the other slots the parts of the tuple or list in the first.
    Split(Slot, Shape, Vec<Slot>),
    /// The distinct keys that the branches give to `binds`, from those of `known`. They carry a row's number in `parent`.
    Any {
        parent: Slot,
        known: Vec<Slot>,
        binds: Vec<Slot>,
        branches: Vec<Vec<Step<'p>>>,
    },
    /// Branches that have the same rows. Each starts with a join.
    Smallest(Vec<Vec<Step<'p>>>),
    /// Nothing depends on this key, so any will do.
    Unconstrained(Slot),
}

impl Action<'_> {
    /// Visits the slots in which it puts the number of a row.
    pub(crate) fn each_row_slot(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Self::Join(join) => visit(join.scan.row),
            Self::Smallest(branches) => branches.iter().flatten().for_each(|step| step.action.each_row_slot(visit)),
            _ => {}
        }
    }
}

#[derive(Clone)]
pub(crate) struct Join<'p> {
    pub(crate) scan: Scan<'p>,
    /// The places among its slots of those that are bound.
    pub(crate) known: Vec<usize>,
    pub(crate) window: Option<Window<'p>>,
}

/// Later tests that limit the key at one place of a scan. The join leaves out matches that would fail them.
#[derive(Clone)]
pub(crate) struct Window<'p> {
    pub(crate) place: usize,
    pub(crate) var: Var,
    /// The lower ones come first.
    pub(crate) edges: Vec<Edge<'p>>,
}

/// The variable stands in this comparison to the key at which `term` is `limit`, or minus that.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'p> {
    pub(crate) comparison: Comparison,
    pub(crate) term: &'p Term,
    pub(crate) limit: &'p Term,
    pub(crate) is_negated: bool,
    /// Whether the test computes with the variable, and so has an answer only for numbers.
    pub(crate) needs_numbers: bool,
}

impl Edge<'_> {
    pub(crate) fn is_upper(&self) -> bool {
        matches!(self.comparison, Comparison::Less | Comparison::LessOrEqual)
    }
}
