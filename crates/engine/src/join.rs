//! Runs a plan: nested loops over indexed tables.

mod arithmetic;

use std::ops::ControlFlow::{self, Break, Continue};

use datalogo_pops::{Key, Number};
use datalogo_program::{KeyId, Match, Scan, Step, Term, Var};

use crate::budget::Limit;
use crate::evaluator::{Bindings, Evaluator};
use crate::table::{Table, Tuple};

/// `Break` ends the loops early because enough was seen.
pub(crate) type Flow = Result<ControlFlow<()>, Limit>;

type Visit<'v> = &'v mut dyn FnMut(&mut Bindings) -> Flow;

/// The most numbers that one range may list.
const MAX_RANGE: u64 = 50_000_000;
/// The most combinations of nested ranges. Listing as many takes hours, and may fill no memory that would stop it.
const MAX_COMBINATIONS: u64 = 100_000_000_000;

impl<'p> Evaluator<'_, 'p> {
    /// Calls `visit` once for each way to satisfy the steps.
    pub(crate) fn join(self, steps: &[Step<'p>], at: &mut Bindings, visit: Visit<'_>) -> Flow {
        self.store.meter.spend(1)?;
        // A step with at most one answer needs no loop, and so no recursion.
        for (index, step) in steps.iter().enumerate() {
            let rest = &steps[index + 1..];
            let passes = match step {
                Step::Fail => false,
                Step::Test(condition, truth) => self.holds(condition, at)? == *truth,
                Step::Equal(unknown, known) => match self.key_id(known, at)? {
                    Some(key) => self.unify(unknown, key, at)?,
                    None => false,
                },
                Step::ValueOf(unknown, space, value) => match self.whole_value(value, space, at)?.as_number() {
                    Some(number) => self.unify(unknown, self.store.intern(&Key::Number(number.clone())), at)?,
                    None => false,
                },
                Step::InRange(unknown, least, greatest) => {
                    match self.number(least, at)?.zip(self.number(greatest, at)?) {
                        Some(ends) if unknown.solve_for.is_some() => return self.range(unknown, ends, rest, at, visit),
                        Some((least, greatest)) => self
                            .number(unknown.term, at)?
                            .is_some_and(|key| key.is_integer() && least <= key && key <= greatest),
                        None => false,
                    }
                }
                Step::Scan(scan) if scan.matches.is_empty() => {
                    self.scan(scan, &[], at, &mut |_| Ok(Break(())))?.is_break()
                }
                Step::Scan(scan) => return self.scan(scan, rest, at, visit),
                Step::Union(vars, branches) if vars.is_empty() => {
                    self.union(vars, branches, &[], at, &mut |_| Ok(Break(())))?.is_break()
                }
                Step::Union(vars, branches) => return self.union(vars, branches, rest, at, visit),
            };
            if !passes {
                return Ok(Continue(()));
            }
        }
        visit(at)
    }

    #[inline]
    fn unify(self, unknown: &Match<'_>, key: KeyId, at: &mut Bindings) -> Result<bool, Limit> {
        let Some(var) = unknown.solve_for else { return Ok(self.key_id(unknown.term, at)? == Some(key)) };
        if let Term::Var(_) = unknown.term {
            at.keys[var] = key;
            return Ok(true);
        }
        let Key::Number(target) = self.store.key(key) else { return Ok(false) };
        let solution = self.solve(unknown.term, var, target, at)?;
        Ok(solution.map(|number| at.keys[var] = self.store.intern(&Key::Number(number))).is_some())
    }

    fn scan(self, scan: &Scan<'p>, rest: &[Step<'p>], at: &mut Bindings, visit: Visit<'_>) -> Flow {
        let table = self.store.table(self.context.ids[scan.rows.relation], scan.rows.source);
        let mut known = Tuple::new();
        for &column in &scan.known {
            let Some(key) = self.key_id(scan.rows.arguments[column], at)? else { return Ok(Continue(())) };
            known.push(key);
        }
        'rows: for row in table.matching(&scan.known, &known, if scan.rows.recent { table.recent_from } else { 0 }) {
            self.store.meter.spend(1)?;
            let tuple = table.tuple(row);
            for (column, unknown) in &scan.matches {
                if !self.unify(unknown, tuple[*column], at)? {
                    continue 'rows;
                }
            }
            if self.join(rest, at, visit)?.is_break() {
                return Ok(Break(()));
            }
        }
        if !scan.rows.eventual {
            return Ok(Continue(()));
        }
        scan.matches
            .iter()
            .filter_map(|(_, unknown)| unknown.solve_for)
            .for_each(|var| at.keys[var] = self.store.stand_ins[2]);
        self.join(rest, at, visit)
    }

    fn range(
        self,
        unknown: &Match<'_>,
        ends: (Number, Number),
        rest: &[Step<'p>],
        at: &mut Bindings,
        visit: Visit<'_>,
    ) -> Flow {
        let (first, last) = (ends.0.ceiling(), ends.1.floor());
        if last < first {
            return Ok(Continue(()));
        }
        let span = last.minus(&first).to_i64().map(i64::unsigned_abs).filter(|&span| span < MAX_RANGE);
        let outer = self.store.open_ranges.get();
        let combinations = outer.saturating_mul(span.ok_or(Limit::Range(MAX_RANGE))? + 1);
        if combinations > MAX_COMBINATIONS {
            return Err(Limit::NestedRanges(MAX_COMBINATIONS));
        }
        self.store.open_ranges.set(combinations);
        let flow = self.each_number(unknown, (first, last), rest, at, visit);
        self.store.open_ranges.set(outer);
        flow
    }

    fn each_number(
        self,
        unknown: &Match<'_>,
        (mut next, last): (Number, Number),
        rest: &[Step<'p>],
        at: &mut Bindings,
        visit: Visit<'_>,
    ) -> Flow {
        while next <= last {
            self.store.meter.spend(1)?;
            self.store.meter.fits(self.store.keys.borrow().bytes())?;
            let key = self.store.intern(&Key::Number(next.clone()));
            if self.unify(unknown, key, at)? && self.join(rest, at, visit)?.is_break() {
                return Ok(Break(()));
            }
            next = next.plus(&Number::ONE);
        }
        Ok(Continue(()))
    }

    fn union(
        self,
        vars: &[Var],
        branches: &[Vec<Step<'p>>],
        rest: &[Step<'p>],
        at: &mut Bindings,
        visit: Visit<'_>,
    ) -> Flow {
        let mut found = Table::new(vars.len());
        for branch in branches {
            let flow = self.join(branch, at, &mut |at| {
                found.insert(&vars.iter().map(|&var| at.keys[var]).collect::<Tuple>());
                self.store.meter.fits(found.bytes())?;
                Ok(if vars.is_empty() { Break(()) } else { Continue(()) })
            })?;
            if flow.is_break() {
                break;
            }
        }
        for row in 0..found.len() {
            vars.iter().zip(found.tuple(row)).for_each(|(&var, &key)| at.keys[var] = key);
            if self.join(rest, at, visit)?.is_break() {
                return Ok(Break(()));
            }
        }
        Ok(Continue(()))
    }
}
