//! Several least costs at once: `trop_p`, a bag of the p + 1 least, and `trop_eta`, the set of those near the least.

use super::precision::Precision;
use super::selective::is_not_negative;
use crate::values::BAG_SIZE;
use crate::{Laws, Literal, Number, Pops, Rounding, Space, Stability, Value, WordOps};

struct BestFew {
    keep: Keep,
    precision: Precision,
}

#[derive(Clone)]
enum Keep {
    Least(usize),
    Near(Number),
}

impl BestFew {
    fn best_of(&self, mut costs: Vec<Value>) -> Value {
        costs.sort();
        match &self.keep {
            Keep::Least(count) => costs.truncate(*count),
            Keep::Near(distance) => {
                costs.dedup();
                if let Some(least) = costs.first() {
                    let most = self.precision.sum(least, &Value::Number(distance.clone()), &Rounding::default());
                    costs.retain(|cost| *cost <= most);
                }
            }
        }
        costs.shrink_to_fit();
        Value::bag(costs)
    }
}

impl Pops for BestFew {
    fn add(&self, a: &Value, b: &Value) -> Value {
        self.best_of([a.members(), b.members()].concat())
    }

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        let mut costs = Vec::new();
        for (rank, a) in a.members().iter().enumerate() {
            // The i-th of one bag plus the j-th of the other has i × j - 1 sums that are no greater.
            let useful = if let Keep::Least(count) = self.keep { count / (rank + 1) } else { usize::MAX };
            costs.extend(b.members().iter().take(useful).map(|b| self.precision.sum(a, b, rounding)));
        }
        self.best_of(costs)
    }

    /// The natural order: `b` is `a` plus something.
    fn below(&self, a: &Value, b: &Value) -> bool {
        let mut rest = b.members().to_vec();
        for cost in a.members() {
            if let Ok(index) = rest.binary_search(cost) {
                rest.remove(index);
            }
        }
        self.add(a, &Value::bag(rest)) == *b
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        let members = if let Literal::Set(members) = literal { members } else { std::slice::from_ref(literal) };
        let costs: Option<Vec<Value>> = members.iter().map(|cost| self.precision.read(cost, is_not_negative)).collect();
        Some(self.best_of(costs?.into_iter().filter(|cost| *cost != Value::Infinity).collect()))
    }

    fn with_doubles(&self, exact: &Space) -> Option<Space> {
        Some(exact.computed_by(Self { keep: self.keep.clone(), precision: Precision::Double }))
    }
}

fn laws(stability: Stability, plus: &str, values: &str) -> Laws {
    let (zero, one) = (Value::bag(vec![]), Value::bag(vec![Value::integer(0)]));
    Laws::semiring(zero, one, stability, [plus, "pairwise +", values])
}

pub(super) fn trop_p(p: u32) -> Space {
    let laws = laws(Stability::KeepsBest(p), &format!("the {} least", p + 1), "bags of numbers ≥ 0, such as `{0, 3}`");
    let laws = if p == 0 { Laws { selective: true, ..laws.absorptive() } } else { laws };
    let laws = Laws { words: ((p as usize) < BAG_SIZE).then(|| WordOps::LeastPlus(p as u8 + 1)), ..laws };
    Space::new(format!("trop_p({p})"), laws, BestFew { keep: Keep::Least(p as usize + 1), precision: Precision::Exact })
}

pub(super) fn trop_eta(eta: Number) -> Space {
    let plus = format!("all within {eta} of the least");
    let laws = laws(Stability::KeepsNear(eta.clone()), &plus, "sets of numbers ≥ 0, such as `{0, 3}`");
    let pops = BestFew { keep: Keep::Near(eta.clone()), precision: Precision::Exact };
    Space::new(format!("trop_eta({eta})"), Laws { idempotent: true, ..laws }, pops)
}
