//! The values of `prob` while rules are at work: Boolean functions of independent facts, as binary decision diagrams.
//!
//! A diagram is canonical, so equal events are equal values and an iteration sees its fixpoint. What is certain or
//! impossible is the number 1 or 0, and never an [`Event`].

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use biodivine_lib_bdd::{Bdd, BddNode, BddVariable, BddVariableSet, op_function};

use crate::{Number, Operation, Rounding, Value};

/// The most uncertain facts of one program. The diagrams number their variables with 16 bits.
pub const MAX_EVENTS: usize = 65_000;

/// Something that holds in some of the worlds that the facts allow, and not in all.
#[derive(Clone)]
pub struct Event(Arc<Diagram>);

struct Diagram {
    nodes: Bdd,
    /// For each variable, the probabilities that it is false and that it is true.
    chances: Arc<[[Number; 2]]>,
    /// The probability, and whether it is rounded.
    probability: OnceLock<(Number, bool)>,
}

impl Event {
    /// Independent events with these probabilities, or `None` if they are more than [`MAX_EVENTS`].
    ///
    /// Diagrams test them in this order, which decides how large they get. Events of different calls do not mix.
    pub fn independent(probabilities: &[Number]) -> Option<Vec<Value>> {
        let count = u16::try_from(probabilities.len()).ok().filter(|&count| usize::from(count) <= MAX_EVENTS)?;
        let chances: Arc<[[Number; 2]]> = probabilities.iter().map(|it| [Number::ONE.minus(it), it.clone()]).collect();
        let variables = BddVariableSet::new_anonymous(count);
        Some((0..count.into()).map(|index| value(variables.mk_var(BddVariable::from_index(index)), &chances)).collect())
    }

    /// `or` or `and`, with the steps that it took; `None` if it would take more than `max_steps`.
    pub fn combine(&self, operation: Operation, other: &Self, max_steps: u64) -> Option<(Value, u64)> {
        let on_leaves = if operation == Operation::Plus { op_function::or } else { op_function::and };
        let steps = Cell::new(0);
        // The library limits only the size of a result. Calling each pair a leaf is what cuts the work short.
        let nodes = Bdd::binary_op(&self.0.nodes, &other.0.nodes, |left, right| {
            steps.set(steps.get() + 1);
            if steps.get() > max_steps { Some(false) } else { on_leaves(left, right) }
        });
        (steps.get() <= max_steps).then(|| (value(nodes, &self.0.chances), steps.get()))
    }

    pub(crate) fn negated(&self) -> Value {
        value(self.0.nodes.not(), &self.0.chances)
    }

    /// Whether `other` holds in each world in which this does.
    pub(crate) fn implies(&self, other: &Self) -> bool {
        self.0.nodes.imp(&other.0.nodes).is_true()
    }

    /// It is exact, unless it has more digits than a product keeps.
    pub fn probability(&self, rounding: &Rounding) -> Number {
        let (probability, is_rounded) = self.0.probability.get_or_init(|| self.0.weigh());
        if *is_rounded {
            rounding.note();
        }
        probability.clone()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Diagram>() + self.0.nodes.size() * size_of::<BddNode>()
    }
}

fn value(nodes: Bdd, chances: &Arc<[[Number; 2]]>) -> Value {
    match nodes.as_bool() {
        Some(truth) => Value::integer(truth.into()),
        None => {
            Value::Event(Event(Arc::new(Diagram { nodes, chances: chances.clone(), probability: OnceLock::new() })))
        }
    }
}

impl Diagram {
    /// Goes up from the two leaves, which are the first nodes. Each other node comes after its children.
    fn weigh(&self) -> (Number, bool) {
        let (rounding, mut weights) = (Rounding::default(), vec![Number::ZERO, Number::ONE]);
        for node in self.nodes.pointers().skip(2) {
            let [fails, holds] = &self.chances[self.nodes.var_of(node).to_index()];
            let low = fails.times(&weights[self.nodes.low_link_of(node).to_index()], &rounding);
            let high = holds.times(&weights[self.nodes.high_link_of(node).to_index()], &rounding);
            weights.push(low.plus(&high));
        }
        // Two products that were rounded up may pass 1 together.
        (weights.swap_remove(self.nodes.root_pointer().to_index()).min(Number::ONE), rounding.happened())
    }
}

impl PartialEq for Event {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.nodes == other.0.nodes
    }
}

impl Eq for Event {}

/// An order for sorting. It says nothing of probabilities.
impl Ord for Event {
    fn cmp(&self, other: &Self) -> Ordering {
        Bdd::cmp_structural(&self.0.nodes, &other.0.nodes)
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Event {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.nodes.hash(state);
    }
}

impl fmt::Debug for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an event of probability {}", self.probability(&Rounding::default()))
    }
}
