//! The value of an expression, as written, once its free variables have keys.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

use datalogo_pops::{Key, Literal, Space, Value};
use datalogo_program::{
    Atom, Blank, Expr, ExprKind, KeyId, Plan, Rule, Scope, Side, Stratum, Support, Supports, Term, VarSet,
};
use rustc_hash::FxHashMap;

use crate::budget::{Limit, Progress};
use crate::join::Flow;
use crate::store::{RelationId, Store};
use crate::table::Tuple;

/// What stays the same while the rules of one scope are evaluated.
pub(crate) struct Context<'p> {
    pub(crate) scope: &'p Scope,
    pub(crate) ids: Vec<RelationId>,
    pub(crate) supports: Supports<'p>,
    pub(crate) progress: Progress<'p>,
    /// Whether the order of a number and a text was asked for.
    pub(crate) compared_with_text: Cell<bool>,
    sum_plans: RefCell<FxHashMap<*const Expr, Rc<Plan<'p>>>>,
}

impl<'p> Context<'p> {
    pub(crate) fn of_scope(store: &Store<'p>, scope: &'p Scope) -> Self {
        let progress = Progress { relation: "", stratum: 0, strata: store.program.strata.len(), step: 0, rows: 0 };
        Self {
            scope,
            ids: store.ids(scope),
            supports: Supports::in_scope(scope),
            progress,
            compared_with_text: Cell::new(false),
            sum_plans: RefCell::default(),
        }
    }

    pub(crate) fn of_stratum(store: &Store<'p>, index: usize) -> Self {
        let stratum: &Stratum = &store.program.strata[index];
        let context = Self::of_scope(store, &stratum.scope);
        let progress = Progress { relation: &stratum.members()[0].name, stratum: index + 1, ..context.progress };
        Self { supports: Supports::in_stratum(stratum), progress, ..context }
    }

    /// Whether its stratum may compute new keys for ever, as far as the work so far shows.
    pub(crate) fn keys_may_not_end(&self, stratum: &Stratum) -> bool {
        stratum.unbounded_keys || stratum.has_limits_from_data && self.compared_with_text.get()
    }

    pub(crate) fn members(&self) -> &[RelationId] {
        &self.ids[..self.scope.members]
    }

    pub(crate) fn space(&self, relation: usize) -> &'p Space {
        &self.scope.relations[relation].space
    }
}

pub(crate) fn plan<'p>(support: &Support<'p>, bound: VarSet) -> Result<Plan<'p>, Limit> {
    Plan::new(support, bound).map_err(|_| Limit::Complexity)
}

/// The keys of a rule's variables.
pub(crate) struct Bindings {
    pub(crate) keys: Vec<KeyId>,
    /// The head and statement of the rule at work, to report with.
    origin: Option<(usize, u32)>,
    /// Whether the product at hand met arithmetic without an answer.
    pub(crate) unanswered: bool,
}

impl Bindings {
    pub(crate) fn new(variables: usize) -> Self {
        Self { keys: vec![KeyId::default(); variables], origin: None, unanswered: false }
    }

    pub(crate) fn of_rule(rule: &Rule, head: &[KeyId]) -> Self {
        let mut bindings = Self { origin: Some((rule.head, rule.statement)), ..Self::new(rule.variables.len()) };
        bindings.keys[..head.len()].copy_from_slice(head);
        bindings
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a, 'p> {
    pub(crate) store: &'a Store<'p>,
    pub(crate) context: &'a Context<'p>,
}

impl<'p> Evaluator<'_, 'p> {
    pub(crate) fn value(self, expr: &'p Expr, space: &'p Space, at: &mut Bindings) -> Result<Value, Limit> {
        let store = self.store;
        store.meter.spend(1)?;
        Ok(match &expr.kind {
            ExprKind::Const(value) => value.clone(),
            ExprKind::Atom(atom) => match self.tuple(atom, at)? {
                None => space.zero().clone(),
                Some(tuple) => {
                    let value = store.lookup(self.context.ids[atom.relation], &tuple)?;
                    if space.is_bool() {
                        Value::Bool(value != *self.context.space(atom.relation).zero())
                    } else {
                        value
                    }
                }
            },
            ExprKind::KeyValue(term) => self.key_value(term, space, at)?,
            ExprKind::Add(operands) => {
                let mut sum = space.zero().clone();
                for operand in operands {
                    sum = store.add(space, &sum, &self.value(operand, space, at)?)?;
                    if space.decides_sum(&sum) {
                        break;
                    }
                }
                sum
            }
            ExprKind::Mul(operands) => {
                let mut product = None;
                for operand in operands {
                    let factor = self.value(operand, space, at)?;
                    if space.decides_product(&factor) {
                        return Ok(factor);
                    }
                    product = Some(product.map_or(Ok(factor.clone()), |product| store.mul(space, &product, &factor))?);
                }
                product.unwrap_or_else(|| space.one().clone())
            }
            ExprKind::Sum(_, body) => {
                let mut sum = space.zero().clone();
                _ = self.each_term(expr, space, at, &mut |at| {
                    sum = store.add(space, &sum, &self.whole_value(body, space, at)?)?;
                    Ok(if space.decides_sum(&sum) { Break(()) } else { Continue(()) })
                })?;
                sum
            }
            ExprKind::Guard { body, condition } if self.holds(condition, at)? => self.whole_value(body, space, at)?,
            ExprKind::Guard { .. } => space.zero().clone(),
            ExprKind::Not(operand) => space.not(&self.value(operand, space, at)?),
            ExprKind::Tuple(parts) => {
                let parts = parts.iter().zip(space.parts()).map(|(part, space)| self.whole_value(part, space, at));
                Value::tuple(parts.collect::<Result<_, _>>()?)
            }
            ExprKind::CompareKeys(comparison, left, right) => {
                let keys = self.key(left, at)?.zip(self.key(right, at)?);
                let is_mixed = |(a, b): &(Key, Key)| a.as_number().is_some() != b.as_number().is_some();
                if comparison.is_order() && keys.as_ref().is_some_and(is_mixed) {
                    self.context.compared_with_text.set(true);
                }
                Value::Bool(keys.is_some_and(|(left, right)| comparison.accepts(left.cmp(&right))))
            }
            ExprKind::InRange(terms) => {
                let [key, least, greatest] = &**terms;
                let keys = self.number(key, at)?.zip(self.number(least, at)?).zip(self.number(greatest, at)?);
                Value::Bool(
                    keys.is_some_and(|((key, least), greatest)| key.is_integer() && least <= key && key <= greatest),
                )
            }
            ExprKind::CompareValues(comparison, sides) => {
                let values = self.side(&sides[0], at)?.zip(self.side(&sides[1], at)?);
                Value::Bool(
                    values.is_some_and(|(left, right)| Side::compare(sides.each_ref(), *comparison, [&left, &right])),
                )
            }
        })
    }

    /// The value of a whole term. Where `bot` absorbs everything, one with unanswered arithmetic contributes nothing:
    /// otherwise `Cost(I - 1) + 5` would be 5 at every text.
    pub(crate) fn whole_value(self, expr: &'p Expr, space: &'p Space, at: &mut Bindings) -> Result<Value, Limit> {
        let outer = std::mem::take(&mut at.unanswered);
        let value = self.value(expr, space, at)?;
        let is_void = std::mem::replace(&mut at.unanswered, outer) && space.laws().bot_absorbs_sums;
        Ok(if is_void && value != *space.bot() { space.zero().clone() } else { value })
    }

    pub(crate) fn holds(self, condition: &'p Expr, at: &mut Bindings) -> Result<bool, Limit> {
        Ok(self.whole_value(condition, Space::bool(), at)? == Value::TRUE)
    }

    /// Binds the variables of a sum in each way that can make its term other than `zero`.
    pub(crate) fn each_term(
        self,
        sum: &'p Expr,
        space: &'p Space,
        at: &mut Bindings,
        visit: &mut dyn FnMut(&mut Bindings) -> Flow,
    ) -> Flow {
        let ExprKind::Sum(vars, body) = &sum.kind else { return visit(at) };
        if vars.is_empty() {
            return visit(at);
        }
        let known = self.context.sum_plans.borrow().get(&std::ptr::from_ref(sum)).cloned();
        let plan = match known {
            Some(plan) => plan,
            None => {
                let plan =
                    Rc::new(plan(&self.context.supports.outside(body, space, Blank::Zero), sum.free_variables())?);
                self.context.sum_plans.borrow_mut().insert(sum, plan.clone());
                plan
            }
        };
        let outer = at.unanswered;
        let flow = self.join(&plan.steps, at, visit);
        at.unanswered = outer;
        flow
    }

    /// `None` if the side is arithmetic without an answer.
    pub(crate) fn side(self, side: &'p Side, at: &mut Bindings) -> Result<Option<Value>, Limit> {
        match side {
            Side::Value(space, expr) => self.whole_value(expr, space, at).map(Some),
            Side::Key(term) => Ok(self.key(term, at)?.map(|key| match key {
                Key::Number(number) => Value::Number(number),
                text => Value::Member(text),
            })),
        }
    }

    pub(crate) fn tuple(self, atom: &Atom, at: &mut Bindings) -> Result<Option<Tuple>, Limit> {
        let mut tuple = Tuple::new();
        for argument in &atom.arguments {
            let Some(key) = self.key_id(argument, at)? else { return Ok(None) };
            tuple.push(key);
        }
        Ok(Some(tuple))
    }

    fn key_value(self, term: &Term, space: &Space, at: &mut Bindings) -> Result<Value, Limit> {
        let Some(key) = self.key(term, at)? else { return Ok(space.zero().clone()) };
        let value = key.as_number().and_then(|number| space.value(&Literal::Number(number.clone())));
        Ok(value.unwrap_or_else(|| {
            self.no_answer(at, &key, || format!("`{key}` is not a value of `{space}`"));
            space.zero().clone()
        }))
    }

    #[inline]
    pub(crate) fn key_id(self, term: &Term, at: &mut Bindings) -> Result<Option<KeyId>, Limit> {
        match term {
            Term::Var(var) => Ok(Some(at.keys[*var])),
            Term::Const(key) => Ok(Some(self.store.intern(key))),
            Term::Chain(..) => Ok(self.key(term, at)?.map(|key| self.store.intern(&key))),
        }
    }

    pub(crate) fn key(self, term: &Term, at: &mut Bindings) -> Result<Option<Key>, Limit> {
        match term {
            Term::Var(var) => Ok(Some(self.store.key(at.keys[*var]))),
            Term::Const(key) => Ok(Some(key.clone())),
            Term::Chain(first, rest) => Ok(self.arithmetic(first, rest, at)?.map(Key::Number)),
        }
    }

    /// Notes that something had no answer, unless only a stand-in for unknown keys was the cause.
    pub(crate) fn no_answer(self, at: &mut Bindings, cause: &Key, example: impl FnOnce() -> String) {
        at.unanswered = true;
        let Some((head, statement)) = at.origin else { return };
        if !self.store.keys.borrow().find(cause).is_some_and(|id| self.store.stand_ins.contains(&id)) {
            // The least example, so that the order of the joins does not show.
            let (mut notes, example) = (self.store.unanswered.borrow_mut(), example());
            let known = notes.entry((self.context.ids[head], statement)).or_default();
            if known.is_empty() || example < *known {
                *known = example;
            }
        }
    }
}
