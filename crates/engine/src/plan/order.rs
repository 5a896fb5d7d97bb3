//! A greedy order: tests first, then what has one answer, then the join that adds the fewest rows.

use datalogo_program::{ExprKind, Operator, Term, Var, VarSet};

use super::{Planner, windows};
use crate::budget::Limit;
use crate::execute::{Action, Join, Step};
use crate::form::{Age, Literal, Product, Scan, Slot, is_nested_sum, offset};

/// Guesses, where no table tells: the share of rows that pass a test, and the length of a range or a list.
const SHARE_PASSING: f64 = 0.5;
const ROWS_OF_RANGE: f64 = 100.0;
const ROWS_OF_LIST: f64 = 8.0;
/// What a sum over a member costs for a row, beside a row that only passes through a step. Other sums are not charged:
/// the plan that made the fewest would often make them for rows that the join drops.
const COST_OF_RECURSIVE_SUM: f64 = 32.0;
/// Keys of one rule are seldom independent, so no join is taken to match fewer of its rows than this.
const LEAST_SHARE_MATCHING: f64 = 0.05;

/// With fewer matches for a row, testing them all takes less than a search among them.
const MATCHES_OF_WINDOW: f64 = 16.0;

/// A join that costs more is planned again from each of its first few scans.
const COST_OF_SECOND_THOUGHTS: f64 = 2000.0;
const MAX_STARTS: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Order<'p> {
    pub(super) steps: Vec<Step<'p>>,
    pub(super) bound: VarSet,
    /// About how many rows there are at the end, at the most, and in all.
    pub(super) rows: f64,
    pub(super) most_rows: f64,
    pub(super) cost: f64,
    /// About how many different keys each slot holds, where a scan tells.
    distinct: Vec<(Slot, f64)>,
    /// Whether every literal has its step.
    pub(super) is_complete: bool,
    /// Whether it binds a slot in a way that any join would be better than.
    pub(super) needs_last_resort: bool,
}

impl Order<'_> {
    /// About how many different tuples these slots hold.
    pub(super) fn distinct(&self, slots: impl IntoIterator<Item = Slot>) -> Option<f64> {
        slots.into_iter().map(|slot| self.distinct.iter().find(|it| it.0 == slot).map(|it| it.1)).product()
    }
}

/// Earlier goes first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Delta,
    PlainTest,
    Probe,
    /// After the others, which may be there to keep it from dividing by zero.
    CostlyTest,
    Computation,
    /// A key that is built stays in memory, so all that may drop a row goes first.
    Building,
    Join,
    /// Rounding takes many keys to one, so this finds only one of them. Any join is better.
    SolveProduct,
    /// It may be vast, and meant only as a test.
    OpenRange,
    Eventual,
}

#[derive(Clone)]
struct Choice<'p> {
    rank: Rank,
    fan_out: f64,
    /// None if the literal has become needless.
    action: Option<Action<'p>>,
    binds: Vec<Slot>,
}

struct Pending<'l, 'p> {
    literal: &'l Literal<'p>,
    slots: VarSet,
    /// What it offered when so many of its slots were bound.
    choice: Option<(u32, Option<Choice<'p>>)>,
}

impl<'p> Planner<'_, 'p> {
    pub(super) fn best_order(&mut self, product: &mut Product<'p>, rows: f64) -> Result<Order<'p>, Limit> {
        let start = Order { bound: product.given.clone(), rows, most_rows: rows, ..Order::default() };
        let literals: Vec<&Literal<'p>> = product.literals.iter().collect();
        let mut best = self.order(&literals, start.clone(), None, (product.variables, &mut product.slots))?;
        let is_start = |&index: &usize| matches!(literals[index], Literal::Scan(_) | Literal::InRange(..));
        let starts: Vec<usize> = (0..literals.len()).filter(is_start).take(MAX_STARTS).collect();
        let has_delta = literals.iter().any(|literal| matches!(literal, Literal::Scan(scan) if scan.is_delta()));
        for &first in starts.iter().filter(|_| starts.len() > 1 && !has_delta) {
            if best.cost * self.runs > COST_OF_SECOND_THOUGHTS {
                let other =
                    self.order(&literals, start.clone(), Some(first), (product.variables, &mut product.slots))?;
                best = if other.cost < best.cost { other } else { best };
            }
        }
        Ok(best)
    }

    /// `first` is the literal to prefer as the first join. `slots` is the number of variables, and of slots in use.
    fn order(
        &mut self,
        literals: &[&Literal<'p>],
        mut order: Order<'p>,
        first: Option<usize>,
        (variables, slots): (usize, &mut usize),
    ) -> Result<Order<'p>, Limit> {
        let mut pending: Vec<Pending<'_, 'p>> =
            literals.iter().map(|&literal| Pending { literal, slots: literal.slots(), choice: None }).collect();
        let mut first = first.map(|index| literals[index]);
        while !pending.is_empty() {
            self.fuel = self.fuel.checked_sub(pending.len() as u64).ok_or(Limit::Complexity)?;
            self.executor.store.meter.spend(1 + pending.len() as u64 / 8)?;
            for part in &mut pending {
                let shared = part.slots.count_shared(&order.bound);
                if part.choice.as_ref().is_none_or(|(then, _)| *then != shared) {
                    part.choice = Some((shared, self.choice(part.literal, &part.slots, &order, (variables, slots))?));
                }
            }
            let offers = pending.iter().enumerate().filter_map(|(index, part)| {
                let choice = part.choice.as_ref()?.1.as_ref()?;
                let is_first = first.is_some_and(|first| std::ptr::eq(first, part.literal));
                Some((index, (choice.rank, !is_first, choice.fan_out), choice))
            });
            let choice = match offers.reduce(|best, other| if other.1 < best.1 { other } else { best }) {
                Some((index, _, choice)) => {
                    let choice = choice.clone();
                    first = first.filter(|_| choice.rank < Rank::Join);
                    self.intersection(index, &mut pending, &order).unwrap_or_else(|| {
                        let is_bound = |slot| order.bound.contains(slot) || choice.binds.contains(&slot);
                        if pending[index].slots.iter().all(is_bound) {
                            pending.remove(index);
                        }
                        self.with_window(choice, &pending, &order)
                    })
                }
                None => match self.distribute(&pending, &order, (variables, slots))? {
                    Some(choice) => choice,
                    None => break,
                },
            };
            self.take(choice, &mut order);
        }
        Ok(Order { is_complete: pending.is_empty(), ..order })
    }

    /// Lets a join with many matches skip those that the tests to come would drop.
    fn with_window(&self, mut choice: Choice<'p>, pending: &[Pending<'_, 'p>], order: &Order<'p>) -> Choice<'p> {
        if let Some(Action::Join(join)) = &mut choice.action
            && choice.rank == Rank::Join
            && choice.fan_out > MATCHES_OF_WINDOW
            && self.stays_as_it_is(&join.scan)
            && let Some(window) = windows::narrowest(join, pending.iter().map(|part| part.literal), &order.bound)
        {
            choice.fan_out =
                if windows::is_closed(&window) { choice.fan_out.sqrt() } else { choice.fan_out * SHARE_PASSING };
            join.window = Some(window);
        }
        choice
    }

    fn take(&mut self, Choice { rank, fan_out, action, binds }: Choice<'p>, order: &mut Order<'p>) {
        let Some(action) = action else { return };
        order.needs_last_resort |= rank > Rank::Join;
        if let Action::Test(expr, _) | Action::ValueOf(_, _, expr) = action {
            expr.walk(&mut |part| {
                if is_nested_sum(part) && part.mentions_member(self.executor.context.scope.members) {
                    order.cost += order.rows * COST_OF_RECURSIVE_SUM;
                }
            });
        }
        order.rows *= fan_out;
        (order.cost, order.most_rows) = (order.cost + order.rows, order.most_rows.max(order.rows));
        match &action {
            Action::Join(Join { scan, .. }) => {
                for (place, slot) in scan.slots.iter().enumerate().filter(|(_, slot)| binds.contains(slot)) {
                    let distinct = self.fan_out(scan, &[]) / self.fan_out(scan, &[place]);
                    order.distinct.push((*slot, distinct.min(order.rows).max(1.0)));
                }
            }
            Action::Split(slot, ..) => {
                let wholes = order.distinct([*slot]);
                order.distinct.extend(binds.iter().filter_map(|&part| Some((part, wholes?))));
            }
            Action::Compute(slot, term) => {
                order.distinct.extend(order.distinct(term.variables().iter()).map(|it| (*slot, it)))
            }
            _ => {}
        }
        order.bound.extend(binds.iter().copied());
        order.steps.push(Step::new(action, fan_out, binds));
    }

    /// What a literal can do with the slots that are bound.
    fn choice(
        &mut self,
        literal: &Literal<'p>,
        own: &VarSet,
        order: &Order<'p>,
        slots: (usize, &mut usize),
    ) -> Result<Option<Choice<'p>>, Limit> {
        let bound = &order.bound;
        let (is_test, is_known) = (own.is_subset(bound), |term: &Term| term.variables().is_subset(bound));
        let test = |rank, action| Some(Choice { rank, fan_out: SHARE_PASSING, action, binds: Vec::new() });
        let bind =
            |rank, fan_out, action, slot| Some(Choice { rank, fan_out, action: Some(action), binds: vec![slot] });
        Ok(match *literal {
            Literal::Hint(_) if is_test => test(Rank::PlainTest, None),
            Literal::Hint(ref hint) => self.choice(hint, own, order, slots)?,
            Literal::Scan(ref scan) if is_test && scan.is_eventual => test(Rank::PlainTest, None),
            Literal::Scan(ref scan) => Some(self.join(scan, order)),
            Literal::Absent(ref scan) if is_test => test(Rank::Probe, Some(Action::Absent(scan.clone()))),
            Literal::Test(condition, truth) if is_test => {
                let mut is_costly = condition.has_arithmetic();
                condition.walk(&mut |part| {
                    is_costly |= matches!(part.kind, ExprKind::Sum(..) | ExprKind::KeyValue(_) | ExprKind::Calculate(_))
                });
                test(if is_costly { Rank::CostlyTest } else { Rank::PlainTest }, Some(Action::Test(condition, truth)))
            }
            Literal::Equal(slot, term) if is_known(term) => match (is_test, term.is_arithmetic()) {
                (true, false) => test(Rank::PlainTest, Some(Action::Compute(slot, term))),
                (true, true) => test(Rank::CostlyTest, Some(Action::Compute(slot, term))),
                (false, false) => bind(Rank::PlainTest, 1.0, Action::Compute(slot, term), slot),
                (false, true) => bind(Rank::Computation, 1.0, Action::Compute(slot, term), slot),
            },
            Literal::Equal(slot, term) if bound.contains(slot) => term.solvable(bound).and_then(|var| {
                let rank = match term {
                    Term::Var(_) => Rank::PlainTest,
                    _ if scales(term, var) => Rank::SolveProduct,
                    _ => Rank::Computation,
                };
                bind(rank, 1.0, Action::Solve(slot, term, var), var)
            }),
            Literal::ValueOf(slot, space, expr) if is_test => {
                test(Rank::CostlyTest, Some(Action::ValueOf(slot, space, expr)))
            }
            Literal::ValueOf(slot, space, expr) if expr.free_variables().is_subset(bound) => {
                bind(Rank::Computation, 1.0, Action::ValueOf(slot, space, expr), slot)
            }
            Literal::InRange(slot, least, greatest) if is_test => {
                test(Rank::Probe, Some(Action::InRange(slot, least, greatest)))
            }
            Literal::InRange(slot, least, greatest) if is_known(least) && is_known(greatest) => {
                let ends = offset(least).zip(offset(greatest)).filter(|(least, greatest)| least.0 == greatest.0);
                let length = ends.map(|(least, greatest)| (greatest.1 - least.1 + 1).max(1) as f64);
                let rank = if length.is_some_and(|length| length < 1e6) { Rank::Join } else { Rank::OpenRange };
                bind(rank, length.unwrap_or(ROWS_OF_RANGE), Action::InRange(slot, least, greatest), slot)
            }
            Literal::InList(slot, list) if is_test => test(Rank::CostlyTest, Some(Action::InList(slot, list))),
            Literal::InList(slot, list) if is_known(list) => {
                bind(Rank::Join, ROWS_OF_LIST, Action::InList(slot, list), slot)
            }
            Literal::Compound(slot, shape, ref parts) if bound.contains(slot) => {
                let binds: Vec<Slot> = parts.iter().copied().filter(|&part| !bound.contains(part)).collect();
                let fan_out = if binds.len() < parts.len() { SHARE_PASSING } else { 1.0 };
                Some(Choice {
                    rank: Rank::Computation,
                    fan_out,
                    action: Some(Action::Split(slot, shape, parts.clone())),
                    binds,
                })
            }
            Literal::Compound(slot, shape, ref parts) if parts.iter().all(|&part| bound.contains(part)) => {
                bind(Rank::Building, 1.0, Action::Build(slot, shape, parts.clone()), slot)
            }
            Literal::Any(_, ref branches) => self.any(branches, &[], own, order, slots)?,
            _ => None,
        })
    }

    fn join(&mut self, scan: &Scan<'p>, order: &Order<'p>) -> Choice<'p> {
        let (known, unknown): (Vec<usize>, Vec<usize>) =
            (0..scan.slots.len()).partition(|&place| order.bound.contains(scan.slots[place]));
        let matches = self.fan_out(scan, &known);
        let offered = order.distinct(known.iter().map(|&place| scan.slots[place]));
        let share = offered.map_or(1.0, |offered| self.fan_out(scan, &[]) / matches / offered);
        let rank = match scan {
            _ if scan.is_delta() => Rank::Delta,
            Scan { is_eventual: true, .. } => Rank::Eventual,
            _ if unknown.is_empty() => Rank::Probe,
            _ => Rank::Join,
        };
        let binds = unknown.iter().map(|&place| scan.slots[place]).collect();
        let action = Some(Action::Join(Join { scan: scan.clone(), known, window: None }));
        Choice { rank, fan_out: matches * share.clamp(LEAST_SHARE_MATCHING, 1.0), action, binds }
    }

    /// About how many rows of a scan match keys at these places.
    fn fan_out(&mut self, scan: &Scan<'p>, places: &[usize]) -> f64 {
        let table = self.executor.table(&scan.origin);
        let estimate = self.estimates.iter().find(|(stand_in, ..)| std::ptr::eq(&**stand_in, table));
        let mut of = |columns: Vec<usize>| match table.len() {
            _ if let Some((_, rows, distinct)) = estimate => {
                (rows / columns.iter().map(|&column| distinct[column]).product::<f64>()).max(1.0)
            }
            len if columns.is_empty() => len.max(1) as f64,
            ..=1 => 1.0,
            _ => *self
                .fan_outs
                .entry((std::ptr::from_ref(table).addr(), columns))
                .or_insert_with_key(|it| table.fan_out(&it.1)),
        };
        match &scan.projection {
            Some(columns) => (of(places.iter().map(|&place| columns[place]).collect()) / of(columns.clone())).max(1.0),
            None => of(places.to_vec()),
        }
    }

    /// Where the chosen scan and others all lead from bound slots to one more, the join is cyclic. That slot is then
    /// bound alone, by whichever scan has the fewest keys for it in each row.
    fn intersection(
        &mut self,
        chosen: usize,
        pending: &mut Vec<Pending<'_, 'p>>,
        order: &Order<'p>,
    ) -> Option<Choice<'p>> {
        let leads_to = |literal: &Literal<'p>, slot: Slot| {
            let Literal::Scan(scan) = literal else { return None };
            let is_linked = scan.slots.contains(&slot) && scan.slots.iter().any(|&other| order.bound.contains(other));
            let is_kept = |&place: &usize| scan.slots[place] == slot || order.bound.contains(scan.slots[place]);
            let places: Vec<usize> = (0..scan.slots.len()).filter(is_kept).collect();
            (is_linked && scan.age == Age::Any && !scan.is_eventual && !scan.is_delta())
                .then(|| scan.projected(&places))
        };
        let is_shared = |&slot: &Slot| {
            !order.bound.contains(slot)
                && leads_to(pending[chosen].literal, slot).is_some()
                && pending.iter().filter(|part| leads_to(part.literal, slot).is_some()).count() > 1
        };
        let slot = pending[chosen].slots.iter().find(is_shared)?;
        let scans: Vec<Scan<'p>> =
            pending.iter().filter_map(|part| leads_to(part.literal, slot)).take(MAX_STARTS).collect();
        let is_joined = |own: &Scan<'_>| scans.iter().any(|scan| scan.row == own.row && scan.slots == own.slots);
        pending.retain(|part| !matches!(part.literal, Literal::Scan(own) if is_joined(own)));
        let joins: Vec<Choice<'p>> = scans.iter().map(|scan| self.join(scan, order)).collect();
        let step = |action| Step::new(action, 1.0, Vec::new());
        let branch = |(index, join): (usize, &Choice<'p>)| {
            let others = scans.iter().enumerate().filter(|(other, _)| *other != index);
            let probes = others.map(|(_, it)| {
                Action::Join(Join { scan: it.clone(), known: (0..it.slots.len()).collect(), window: None })
            });
            join.action.clone().into_iter().chain(probes).map(step).collect()
        };
        let action = Some(Action::Smallest(joins.iter().enumerate().map(branch).collect()));
        let fan_out = joins.iter().map(|join| join.fan_out).fold(f64::INFINITY, f64::min) * SHARE_PASSING;
        Some(Choice { rank: Rank::Join, fan_out, action, binds: vec![slot] })
    }

    /// The last resort: in `(A(X) + B(Y)) * [X = Y]` nothing binds a variable until the product is multiplied out.
    fn distribute(
        &mut self,
        pending: &[Pending<'_, 'p>],
        order: &Order<'p>,
        (variables, slots): (usize, &mut usize),
    ) -> Result<Option<Choice<'p>>, Limit> {
        let mut others: Vec<&Literal<'p>> = pending.iter().map(|part| part.literal).collect();
        let alternatives = others.iter().enumerate().find_map(|(index, literal)| match literal {
            Literal::Any(_, branches) if branches.len() > 1 => Some((index, branches)),
            Literal::Hint(hint) if let Literal::Any(_, branches) = &**hint => {
                (branches.len() > 1).then_some((index, branches))
            }
            _ => None,
        });
        let Some((index, branches)) = alternatives.filter(|_| others.len() > 1) else { return Ok(None) };
        others.remove(index);
        let wanted: VarSet = pending.iter().flat_map(|part| part.slots.iter()).collect();
        Ok(self.any(branches, &others, &wanted, order, (variables, slots))?.filter(|choice| !choice.binds.is_empty()))
    }

    /// Binds those of the `wanted` variables that every branch binds, or tests them if all are bound.
    fn any(
        &mut self,
        branches: &[Vec<Literal<'p>>],
        beside: &[&Literal<'p>],
        wanted: &VarSet,
        outer: &Order<'p>,
        (variables, slots): (usize, &mut usize),
    ) -> Result<Option<Choice<'p>>, Limit> {
        let (known, mut binds): (Vec<Slot>, Vec<Slot>) = wanted.iter().partition(|&slot| outer.bound.contains(slot));
        let (is_test, start) =
            (binds.is_empty(), Order { bound: known.iter().copied().collect(), rows: 1.0, ..Order::default() });
        let (mut planned, mut fan_out, mut rank) = (Vec::new(), 0.0, Rank::Join);
        for branch in branches {
            let literals: Vec<&Literal<'p>> = branch.iter().chain(beside.iter().copied()).collect();
            let order = self.order(&literals, start.clone(), None, (variables, slots))?;
            binds.retain(|&slot| slot < variables && order.bound.contains(slot));
            if binds.is_empty() && !is_test {
                return Ok(None);
            }
            for step in &order.steps {
                let own = match &step.action {
                    Action::Join(join) if join.scan.is_eventual => Rank::Eventual,
                    Action::Solve(_, term, var) if scales(term, *var) => Rank::SolveProduct,
                    Action::InRange(..) if step.fan_out >= ROWS_OF_RANGE => Rank::OpenRange,
                    _ => Rank::Join,
                };
                rank = if own > rank { own } else { rank };
            }
            fan_out += order.rows;
            planned.push(order.steps);
        }
        *slots += 1;
        let action = Action::Any { parent: *slots - 1, known, binds: binds.clone(), branches: planned };
        Ok(Some(match is_test {
            true => Choice {
                rank: Rank::CostlyTest,
                fan_out: SHARE_PASSING,
                action: Some(action).filter(|_| rank != Rank::Eventual),
                binds,
            },
            false => Choice { rank, fan_out, action: Some(action), binds },
        }))
    }
}

/// Whether a term multiplies or divides a variable.
fn scales(term: &Term, var: Var) -> bool {
    let Term::Chain(first, rest) = term else { return false };
    let mut is_reached = first.mentions(var);
    scales(first, var)
        || term.repeated_slope(var).is_some()
        || rest.iter().any(|(operator, operand)| {
            is_reached |= operand.mentions(var);
            is_reached && matches!(operator, Operator::Multiply | Operator::Divide) || scales(operand, var)
        })
}
