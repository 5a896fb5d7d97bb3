//! Joins the literals of a product. Each must come after those that bind its slots; Spark reorders the rest.

use datalogo_engine::rule_form::{Factor, Literal, Product, Scan, Slot};
use datalogo_program::{Expr, ExprKind, Term, VarSet};

use super::{Context, Rows};
use crate::algebra::{Algebra, Order};
use crate::refusal::{Translated, Unsupported};
use crate::scalar::{Scalar, Type, all, listed};
use crate::table::{Part, Shape, nested};
use crate::term::{Bindings, fits};

/// A written range that is longer is spread over the executors.
const MAX_ARRAY_OF_RANGE: i64 = 10_000;

/// Earlier goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    PlainTest,
    /// It shares a slot with what is joined so far.
    LinkedScan,
    Computation,
    Scan,
    Listing,
    Solving,
    Alternatives,
    /// It may be vast, and meant only as a test.
    Range,
    /// Outer joins come last, since Spark moves no join past them.
    CostlyTest,
}

impl<'p> Rows<'p> {
    /// The rows of a product that go on from these, with the keys of `head` and the product's value.
    pub(crate) fn part(
        mut self,
        context: Context<'_, 'p>,
        product: &Product<'p>,
        head: &[Slot],
        algebra: Option<Algebra<'p>>,
    ) -> Translated<Part<'p>> {
        let context =
            Context { order: if may_join_by_sums(product) { Order::Ascending } else { context.order }, ..context };
        let is_complete = self.satisfy(context, &product.literals)?;
        let is_known =
            |factor: &Factor<'_>| !matches!(factor, Factor::Expr(expr) if !self.has_all(&expr.free_variables()));
        if !is_complete || !head.iter().all(|&slot| self.has(slot)) || !product.factors.iter().all(is_known) {
            let help = "bind each variable with an atom, outside any `or` and any sum";
            return Err(Unsupported::new("a rule that binds its variables in this way").help(help));
        }
        let mut value = Scalar::new(Type::Truth, "TRUE");
        if let Some(algebra) = algebra {
            let factors = product.factors.iter().map(|factor| match *factor {
                Factor::Row(slot) => Ok(self.key(slot)),
                Factor::Expr(expr) => self.value(context, expr, algebra),
            });
            value = algebra.times(factors.collect::<Translated<_>>()?)?;
        }
        fits(&self.select(&value.sql))?;
        Ok(Part { keys: self.keys(head), value, rows: self })
    }

    /// Joins all the literals that it can, and tells whether any that is left follows from the others.
    fn satisfy(&mut self, context: Context<'_, 'p>, literals: &[Literal<'p>]) -> Translated<bool> {
        let mut pending = Vec::from_iter(literals);
        'next: loop {
            let offers = pending.iter().enumerate().filter_map(|(index, it)| Some((self.rank(it)?, index)));
            let mut offers = Vec::from_iter(offers);
            offers.sort();
            for (_, index) in offers {
                if self.take(context, pending[index])? {
                    fits(&self.select(""))?;
                    // Alternatives may bind more once more is known.
                    if !self.may_bind_more(pending[index]) {
                        pending.remove(index);
                    }
                    continue 'next;
                }
            }
            return Ok(pending.iter().all(|it| matches!(it, Literal::Hint(_) | Literal::Any(..))));
        }
    }

    fn may_bind_more(&self, literal: &Literal<'p>) -> bool {
        match literal {
            Literal::Hint(hint) => self.may_bind_more(hint),
            Literal::Any(variables, _) => !self.has_all(variables),
            _ => false,
        }
    }

    fn rank(&self, literal: &Literal<'p>) -> Option<Rank> {
        let is_known = |term: &Term| self.has_all(&term.variables());
        let unless_bound = |slot: Slot, rank| if self.has(slot) { Rank::PlainTest } else { rank };
        match *literal {
            // As a test, a hint says nothing new.
            Literal::Hint(ref hint) => self.rank(hint).filter(|it| !matches!(it, Rank::PlainTest | Rank::CostlyTest)),
            Literal::Scan(ref scan) if scan.slots.iter().any(|&slot| self.has(slot)) => Some(Rank::LinkedScan),
            Literal::Scan(_) => Some(Rank::Scan),
            Literal::Equal(slot, term) if is_known(term) => Some(unless_bound(slot, Rank::Computation)),
            Literal::Equal(slot, term) if self.has(slot) => {
                let rank = if term.is_arithmetic() { Rank::Solving } else { Rank::Computation };
                term.solvable(&self.bound()).map(|_| rank)
            }
            Literal::InRange(slot, least, greatest) if is_known(least) && is_known(greatest) => {
                Some(unless_bound(slot, Rank::Range))
            }
            Literal::InList(slot, list) if is_known(list) => Some(unless_bound(slot, Rank::Listing)),
            Literal::ValueOf(slot, _, expr) if self.has_all(&expr.free_variables()) => {
                Some(if self.has(slot) { Rank::CostlyTest } else { Rank::Computation })
            }
            Literal::Test(expr, _) if self.has_all(&expr.free_variables()) => {
                Some(if matches!(expr.kind, ExprKind::CompareKeys(..)) { Rank::PlainTest } else { Rank::CostlyTest })
            }
            Literal::Any(ref variables, _) if !self.has_all(variables) => Some(Rank::Alternatives),
            _ => None,
        }
    }

    fn bound(&self) -> VarSet {
        self.slots.keys().copied().collect()
    }

    /// Tells whether the literal had anything to give yet.
    fn take(&mut self, context: Context<'_, 'p>, literal: &Literal<'p>) -> Translated<bool> {
        match *literal {
            Literal::Hint(ref hint) => return self.take(context, hint),
            Literal::Any(ref variables, ref branches) => return self.alternatives(context, variables, branches),
            Literal::Scan(ref scan) => self.scan(context, scan)?,
            Literal::Equal(slot, term) => match term.solvable(&self.bound()) {
                Some(var) => self.equate(var, Bindings(&|var| self.key(var)).solve(term, var, self.key(slot))?),
                None => self.equate(slot, self.term(term)?),
            },
            Literal::InRange(slot, least, greatest) => self.range(slot, [least, greatest])?,
            Literal::InList(slot, list) => self.list(slot, &Bindings(&|var| self.key(var)).members(list)?)?,
            Literal::ValueOf(slot, space, expr) => {
                let number = self.number(context, expr, space)?;
                self.equate(slot, number);
            }
            Literal::Test(condition, truth) => {
                let holds = self.holds(context, condition)?;
                self.require(if truth { holds } else { format!("(NOT {holds})") });
            }
            Literal::Absent(_) | Literal::Compound(..) => return Ok(false),
        }
        Ok(true)
    }

    fn scan(&mut self, context: Context<'_, 'p>, scan: &Scan<'p>) -> Translated<()> {
        let relation = context.lowering.relation(scan).ok_or_else(|| Unsupported::new("this rule"))?;
        let table = &context.tables[relation];
        let view = if scan.is_delta() { table.delta() } else { table.view.clone() };
        let Some(columns) = &scan.projection else {
            let value = self.join_slots(&view, &table.shape, &scan.slots);
            self.atoms.extend(scan.atom.map(|atom| (atom, value.clone())));
            self.slots.insert(scan.row, value);
            return Ok(());
        };
        let kept = columns.iter().enumerate().map(|(place, column)| format!("k{column} AS k{place}"));
        let query = format!("(SELECT DISTINCT {} FROM {view})", listed(kept.chain(["TRUE AS v".into()])));
        let shape =
            Shape { keys: columns.iter().map(|&column| table.shape.keys[column]).collect(), value: Type::Truth };
        self.join_slots(&query, &shape, &scan.slots);
        Ok(())
    }

    fn range(&mut self, slot: Slot, ends: [&Term; 2]) -> Translated<()> {
        let (least, greatest) = (self.term(ends[0])?, self.term(ends[1])?);
        match ends.map(|end| end.as_number()?.to_i64()) {
            _ if self.has(slot) => self.require(self.key(slot).is_in_range(&least, &greatest)),
            [Some(first), Some(last)] if last.saturating_sub(first) > MAX_ARRAY_OF_RANGE => {
                let query = format!("(SELECT id AS k0 FROM range({least}, {greatest} + 1))");
                self.join_slots(&query, &Shape { keys: vec![Type::Whole], value: Type::Never }, &[slot]);
            }
            _ => {
                let [first, last] =
                    [least.rounded("ceil"), greatest.rounded("floor")].map(|it| it.widened(Type::Whole));
                self.explode(slot, Type::Whole, &format!("if({first} <= {last}, sequence({first}, {last}), NULL)"));
            }
        }
        Ok(())
    }

    fn list(&mut self, slot: Slot, members: &[Scalar]) -> Translated<()> {
        if self.has(slot) {
            self.require(self.key(slot).is_among(members));
            return Ok(());
        }
        let of = Type::common(members.iter().map(|member| member.of))?;
        self.require(all(members.iter().map(Scalar::is_there)));
        self.explode(slot, of, &format!("array_distinct(array({}))", listed(members.iter().map(|it| it.exactly(of)))));
        Ok(())
    }

    fn explode(&mut self, slot: Slot, of: Type, array: &str) {
        self.start();
        let alias = format!("t{}", self.sources.len());
        self.sources.push(format!("JOIN LATERAL explode({array}) {alias}(k0)"));
        self.set(slot, Scalar::new(of, format!("{alias}.k0")));
    }

    /// Binds the variables that every branch binds. The branches only find keys, which the rest of the product tests.
    fn alternatives(
        &mut self,
        context: Context<'_, 'p>,
        variables: &VarSet,
        branches: &[Vec<Literal<'p>>],
    ) -> Translated<bool> {
        let known = Vec::from_iter(variables.iter().filter(|&var| self.has(var)));
        for seed in [&[][..], &known] {
            let mut joins = vec![self.seed(seed); branches.len()];
            for (rows, branch) in joins.iter_mut().zip(branches) {
                rows.satisfy(context, branch)?;
            }
            let slots = Vec::from_iter(variables.iter().filter(|&var| joins.iter().all(|rows| rows.has(var))));
            if slots.iter().all(|&slot| self.has(slot)) {
                continue;
            }
            let part = |rows: Rows<'p>| Part { keys: rows.keys(&slots), value: Scalar::new(Type::Truth, "TRUE"), rows };
            let (query, shape) = distinct(&Vec::from_iter(joins.into_iter().map(part)), slots.len())?;
            self.join_slots(&query, &shape, &slots);
            return Ok(true);
        }
        Ok(false)
    }
}

/// A nested query for the distinct keys of parts whose values are true.
pub(super) fn distinct(parts: &[Part<'_>], arity: usize) -> Translated<(String, Shape)> {
    let mut shape = Shape { keys: vec![Type::Never; arity], value: Type::Truth };
    parts.iter().try_for_each(|part| shape.widen(part))?;
    Ok((nested(&format!("SELECT DISTINCT * FROM {}", nested(&shape.union(parts)))), shape))
}

/// Whether a sum becomes a key that another sum may be asked for. It is then evaluated twice, and both must agree.
fn may_join_by_sums(product: &Product<'_>) -> bool {
    let has_sum = |expr: &Expr| {
        let mut found = false;
        expr.walk(&mut |part| found |= matches!(&part.kind, ExprKind::Sum(summed, _) if !summed.is_empty()));
        found
    };
    let (mut keys, mut others) = (0, 0);
    for literal in &product.literals {
        match literal {
            Literal::ValueOf(_, _, expr) => keys += usize::from(has_sum(expr)),
            Literal::Test(expr, _) => others += usize::from(has_sum(expr)),
            _ => {}
        }
    }
    others += product.factors.iter().filter(|factor| matches!(factor, Factor::Expr(expr) if has_sum(expr))).count();
    keys > 0 && keys + others > 1
}
