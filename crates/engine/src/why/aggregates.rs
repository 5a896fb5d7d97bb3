//! Why arithmetic on values, or an aggregate, has its answer.

use std::ops::ControlFlow::Continue;

use datalogo_pops::{Key, Space, Value};
use datalogo_program::{Aggregate, Aggregator, Expr, ExprKind, Operand, Side};

use super::reasons::{Reader, Reason};
use super::{Claim, Finding};
use crate::budget::Limit;
use crate::evaluator::Bindings;

impl<'p> Reader<'_, 'p> {
    pub(super) fn of_calculation(self, expr: &'p Expr, space: &'p Space, at: &mut Bindings) -> Result<Reason, Limit> {
        let value = self.evaluator.value(expr, space, at)?;
        let why = match &expr.kind {
            ExprKind::Aggregate(aggregate) => self.of_matches(aggregate, at)?,
            ExprKind::Calculate(it) => {
                it.operands.iter().map(|it| self.of_operand(it, at)).collect::<Result<_, _>>()?
            }
            _ => Vec::new(),
        };
        let finding = if space.is_keys() && value == *space.zero() { Finding::Fails } else { Finding::Is(value) };
        Ok(self.part(expr, &expr.free_variables(), at, finding, why))
    }

    /// A `count` tells its number, however few its terms.
    fn of_operand(self, Operand { expr, space, .. }: &'p Operand, at: &mut Bindings) -> Result<Reason, Limit> {
        let why = self.reason(expr, space, at)?;
        if !matches!(expr.kind, ExprKind::Sum(..)) {
            return Ok(why);
        }
        let finding = Finding::Is(self.evaluator.value(expr, space, at)?);
        Ok(self.part(expr, &expr.free_variables(), at, finding, vec![why]))
    }

    /// A line for each match that the answer rests on: the best one, or all of them.
    fn of_matches(self, aggregate: &'p Aggregate, at: &mut Bindings) -> Result<Vec<Reason>, Limit> {
        let (evaluator, (variables, conditions)) = (self.evaluator, aggregate.range());
        let mut matches = Vec::new();
        _ = evaluator.each_term(&aggregate.matches, Space::bool(), at, &mut |at| {
            if evaluator.holds(conditions, at)? {
                let element = evaluator.side(&aggregate.element, at)?;
                let element =
                    element.filter(|it| aggregate.element_space().key_of_value(it).is_some() || *it == Value::Bot);
                let keys: Vec<Key> = variables.iter().map(|&var| evaluator.store.key(at.keys[var])).collect();
                matches.extend(element.map(|element| (keys, element, at.keys.clone())));
            }
            evaluator.store.meter.fits(matches.len() * 256).map(Continue)
        })?;
        if matches.is_empty() {
            return self.failures(&aggregate.matches, Space::bool(), at, true);
        }
        matches.sort_by(|a, b| a.0.cmp(&b.0));
        let elements = matches.iter().map(|it| &it.1);
        let deciding = match aggregate.aggregator {
            _ if elements.clone().any(|element| *element == Value::Bot) => Some(&Value::Bot),
            Aggregator::Min | Aggregator::Argmin => elements.min(),
            Aggregator::Max | Aggregator::Argmax => elements.max(),
            Aggregator::Avg | Aggregator::Collect => None,
        };
        if let Some(place) = matches.iter().position(|it| Some(&it.1) == deciding) {
            matches = vec![matches.swap_remove(place)];
        }
        let count = matches.split_off(self.width.min(matches.len())).len() as u64;
        let (mut lines, mut parts) = (Vec::new(), Vec::new());
        parts.extend(conditions.conjuncts().into_iter().map(|condition| (condition, Space::bool())));
        if let Side::Value(space, element) = &aggregate.element {
            parts.insert(0, (element, space));
        }
        for (_, value, keys) in matches {
            let at = &mut Bindings::of_rule(self.rule, &keys);
            let why = parts.iter().map(|(part, space)| self.reason(part, space, at)).collect::<Result<_, _>>()?;
            let element = match &aggregate.element {
                Side::Value(_, element) => (element, Finding::Is(value)),
                Side::Key(_) => (conditions, Finding::Holds),
            };
            let mut line = self.part(element.0, &variables.iter().copied().collect(), at, element.1, why);
            // An atom often stands on both sides of the `|`.
            line.drop_repeats(&mut Vec::new());
            lines.push(line);
        }
        lines.extend((count > 0).then(|| Reason::line(Claim::MoreFailures { count, is_exact: true }, Vec::new())));
        Ok(lines)
    }
}
