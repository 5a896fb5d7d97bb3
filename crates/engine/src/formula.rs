//! A ground formula: an expression with all that does not depend on the stratum's own atoms worked out.

mod applied;

use datalogo_pops::{Space, Value, positions};
use datalogo_program::{Expr, ExprKind, KeyId};

use self::applied::Applied;
use crate::budget::Limit;
use crate::execute::{Batch, Executor, NO_KEY};
use crate::form::Factor;
use crate::store::Store;
use crate::table::Tuple;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Const(Value),
    Atom(u32),
    Add(Vec<Formula>),
    Mul(Vec<Formula>),
    Not(Box<Formula>),
    /// `bot` if the operand is, and else `zero`: a term with arithmetic that has no answer.
    Void(Box<Formula>),
    Calculate(Box<Applied>, Vec<Formula>),
    /// A whole term, which is void if a calculation in it turns out to have no answer.
    Term(Box<Formula>),
    /// Some function of these, which is not worked out: a recursive comparison, or a tuple.
    Opaque(Vec<Formula>),
}

/// Gives the formula for a tuple of a member of the stratum.
pub(crate) type Resolve<'r> = &'r mut dyn FnMut(usize, &[KeyId]) -> Formula;

impl Formula {
    pub(crate) fn operands(&self) -> &[Formula] {
        match self {
            Self::Const(_) | Self::Atom(_) => &[],
            Self::Add(operands) | Self::Mul(operands) | Self::Opaque(operands) | Self::Calculate(_, operands) => {
                operands
            }
            Self::Not(operand) | Self::Void(operand) | Self::Term(operand) => std::slice::from_ref(operand),
        }
    }

    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Formula)) {
        visit(self);
        self.operands().iter().for_each(|operand| operand.walk(visit));
    }

    pub(crate) fn each_atom(&self, visit: &mut impl FnMut(u32)) {
        self.walk(&mut |part| {
            if let Self::Atom(atom) = part {
                visit(*atom);
            }
        });
    }

    pub(crate) fn replace_atoms(&mut self, replace: &mut impl FnMut(u32) -> Formula) {
        match self {
            Self::Const(_) => {}
            Self::Atom(atom) => *self = replace(*atom),
            Self::Add(operands) | Self::Mul(operands) | Self::Opaque(operands) | Self::Calculate(_, operands) => {
                operands.iter_mut().for_each(|operand| operand.replace_atoms(replace));
            }
            Self::Not(operand) | Self::Void(operand) | Self::Term(operand) => operand.replace_atoms(replace),
        }
    }

    pub(crate) fn is(&self, value: &Value) -> bool {
        matches!(self, Self::Const(constant) if constant == value)
    }

    /// Its value, given those of the atoms.
    pub(crate) fn value(&self, executor: Executor<'_, '_>, space: &Space, atoms: &[Value]) -> Result<Value, Limit> {
        self.value_in_term((executor, space), atoms, &mut false)
    }

    /// `is_void` is raised where arithmetic has no answer.
    fn value_in_term(
        &self,
        (executor, space): (Executor<'_, '_>, &Space),
        atoms: &[Value],
        is_void: &mut bool,
    ) -> Result<Value, Limit> {
        let store = executor.store;
        store.meter.spend(1)?;
        let mut value = |operand: &Formula| operand.value_in_term((executor, space), atoms, is_void);
        let void = |value: Value| if value == *space.bot() { value } else { space.zero().clone() };
        match self {
            Self::Const(value) => Ok(value.clone()),
            Self::Atom(atom) => Ok(atoms[*atom as usize].clone()),
            Self::Add(terms) => {
                terms.iter().try_fold(space.zero().clone(), |sum, term| store.add(space, &sum, &value(term)?))
            }
            Self::Mul(factors) => factors
                .iter()
                .try_fold(space.one().clone(), |product, factor| store.mul(space, &product, &value(factor)?)),
            Self::Not(operand) => Ok(space.not(&value(operand)?)),
            Self::Void(operand) => value(operand).map(void),
            Self::Calculate(applied, operands) => {
                let answer = applied.value(operands, (executor, space), atoms)?;
                *is_void |= answer.is_none();
                Ok(answer.unwrap_or_else(|| space.zero().clone()))
            }
            Self::Term(term) => {
                let mut is_void = false;
                let value = term.value_in_term((executor, space), atoms, &mut is_void)?;
                Ok(if is_void { void(value) } else { value })
            }
            Self::Opaque(_) => Err(Limit::Complexity),
        }
    }

    /// Whether it has arithmetic outside the whole terms within it.
    fn may_lack_answer(&self) -> bool {
        match self {
            Self::Add(operands) | Self::Mul(operands) => operands.iter().any(Self::may_lack_answer),
            _ => matches!(self, Self::Calculate(..)),
        }
    }
}

/// Gathers the operands of a sum or a product, and works out the constant ones.
pub(crate) struct Folder<'s> {
    space: &'s Space,
    is_sum: bool,
    constant: Value,
    operands: Vec<Formula>,
}

impl<'s> Folder<'s> {
    pub(crate) fn sum(space: &'s Space) -> Self {
        Self { space, is_sum: true, constant: space.zero().clone(), operands: Vec::new() }
    }

    fn product(space: &'s Space) -> Self {
        Self { is_sum: false, constant: space.one().clone(), ..Self::sum(space) }
    }

    pub(crate) fn push(&mut self, store: &Store<'_>, operand: Formula) -> Result<(), Limit> {
        match operand {
            Formula::Const(value) if self.is_sum => self.constant = store.add(self.space, &self.constant, &value)?,
            Formula::Const(value) => self.constant = store.mul(self.space, &self.constant, &value)?,
            other => self.operands.push(other),
        }
        Ok(())
    }

    fn is_decided(&self) -> bool {
        if self.is_sum { self.space.decides_sum(&self.constant) } else { self.space.decides_product(&self.constant) }
    }

    pub(crate) fn finish(mut self) -> Formula {
        if self.operands.is_empty() || self.is_decided() {
            return Formula::Const(self.constant);
        }
        if self.constant != *if self.is_sum { self.space.zero() } else { self.space.one() } {
            self.operands.push(Formula::Const(self.constant));
        }
        match self.operands.len() {
            1 => self.operands.remove(0),
            _ if self.is_sum => Formula::Add(self.operands),
            _ => Formula::Mul(self.operands),
        }
    }
}

impl<'p> Executor<'_, 'p> {
    /// Like [`values`](Self::values), but with the stratum's own atoms left open.
    fn formulas(
        self,
        expr: &'p Expr,
        space: &'p Space,
        batch: &Batch,
        resolve: Resolve<'_>,
    ) -> Result<Vec<Formula>, Limit> {
        let (store, zero) = (self.store, || Formula::Const(space.zero().clone()));
        if !expr.mentions_member(self.context.scope.members) {
            let values = self.values(expr, space, batch)?;
            return Ok((0..batch.len).map(|row| Formula::Const(values.get(row))).collect());
        }
        store.meter.spend(batch.len as u64)?;
        Ok(match &expr.kind {
            ExprKind::Atom(atom) => {
                let (keys, own_zero) = (self.arguments(atom, batch)?, self.context.space(atom.relation).zero());
                let formula = |row: usize| {
                    let tuple: Tuple = keys.iter().map(|column| KeyId(column[row])).collect();
                    let resolved = (!tuple.contains(&KeyId(NO_KEY))).then(|| resolve(atom.relation, &tuple));
                    resolved.filter(|formula| !formula.is(own_zero)).unwrap_or_else(zero)
                };
                (0..batch.len).map(formula).collect()
            }
            ExprKind::Add(operands) | ExprKind::Mul(operands) => {
                let new = if matches!(expr.kind, ExprKind::Add(_)) { Folder::sum } else { Folder::product };
                let mut folders: Vec<Folder<'_>> = (0..batch.len).map(|_| new(space)).collect();
                for operand in operands {
                    let open = positions(folders.iter().map(|folder| !folder.is_decided()));
                    if open.is_empty() {
                        break;
                    }
                    for (&row, formula) in
                        open.iter().zip(self.formulas(operand, space, &batch.subset(&open), resolve)?)
                    {
                        folders[row as usize].push(store, formula)?;
                    }
                }
                folders.into_iter().map(Folder::finish).collect()
            }
            ExprKind::Sum(summed, body) if summed.is_empty() => self.whole_formulas(body, space, batch, resolve)?,
            ExprKind::Sum(..) => {
                let (mut sums, mut terms): (Vec<Folder<'_>>, _) =
                    ((0..batch.len).map(|_| Folder::sum(space)).collect(), 0);
                self.each_term(expr, batch, &mut |executor, plan, rows| {
                    let [Factor::Expr(body)] = plan.factors[..] else { return Err(Limit::Complexity.into()) };
                    let formulas = executor.whole_formulas(body, space, &rows, resolve)?;
                    terms += formulas.iter().filter(|formula| !matches!(formula, Formula::Const(_))).count();
                    for (&row, formula) in rows.column(plan.head[0]).iter().zip(formulas) {
                        sums[row as usize].push(store, formula)?;
                    }
                    Ok(store.meter.fits(terms * 128)?)
                })?;
                sums.into_iter().map(Folder::finish).collect()
            }
            ExprKind::Guard { body, condition } => {
                let mut formulas = self.formulas(condition, Space::bool(), batch, resolve)?;
                let open = positions(formulas.iter().map(|condition| !condition.is(&Value::FALSE)));
                let bodies = if open.is_empty() {
                    vec![]
                } else {
                    self.whole_formulas(body, space, &batch.subset(&open), resolve)?
                };
                let mut bodies = bodies.into_iter();
                for formula in &mut formulas {
                    let body = if formula.is(&Value::FALSE) { None } else { bodies.next() }.unwrap_or_else(zero);
                    let is_settled = formula.is(&Value::TRUE) || body.is(space.zero());
                    *formula = if is_settled { body } else { Formula::Opaque(vec![formula.clone(), body]) };
                }
                formulas
            }
            ExprKind::Not(operand) => {
                let negated = |formula| match formula {
                    Formula::Const(value) => Formula::Const(space.not(&value)),
                    open => Formula::Not(Box::new(open)),
                };
                self.formulas(operand, space, batch, resolve)?.into_iter().map(negated).collect()
            }
            ExprKind::Calculate(calculation) if space.laws().bot_absorbs_sums => {
                self.applied(calculation, batch, resolve)?
            }
            ExprKind::Calculate(calculation)
                if space.may_approach_limit()
                    && let Some(place) = calculation.scaled_operand(self.context.scope.members, space) =>
            {
                self.scaled(calculation, place, batch, resolve)?
            }
            // Its matches are other ones at each step.
            ExprKind::Aggregate(_) => return Err(Limit::Complexity),
            _ => self.opaque(expr, space, batch, resolve)?,
        })
    }

    /// Like [`whole_values`](Self::whole_values).
    pub(crate) fn whole_formulas(
        self,
        expr: &'p Expr,
        space: &'p Space,
        batch: &Batch,
        resolve: Resolve<'_>,
    ) -> Result<Vec<Formula>, Limit> {
        let mut formulas = self.formulas(expr, space, batch, resolve)?;
        if space.laws().bot_absorbs_sums {
            for formula in formulas.iter_mut().filter(|formula| formula.may_lack_answer()) {
                *formula = Formula::Term(std::mem::replace(formula, Formula::Atom(0)).into());
            }
            let defined = positions(formulas.iter().map(|formula| !formula.is(space.bot())));
            for row in self.unanswered_among(&defined, (expr, space), batch, self.context.scope.members)? {
                let formula = &mut formulas[row as usize];
                *formula = match std::mem::replace(formula, Formula::Atom(0)) {
                    Formula::Const(_) => Formula::Const(space.zero().clone()),
                    open => Formula::Void(Box::new(open)),
                };
            }
        }
        Ok(formulas)
    }

    /// A tuple or a comparison. It has a value where all its operands have one.
    fn opaque(
        self,
        expr: &'p Expr,
        space: &'p Space,
        batch: &Batch,
        resolve: Resolve<'_>,
    ) -> Result<Vec<Formula>, Limit> {
        let (mut operands, mut rows) = (Vec::new(), vec![Vec::new(); batch.len]);
        expr.each_operand(space, &mut |operand, space| operands.push((operand, space)));
        for (operand, space) in operands {
            rows.iter_mut()
                .zip(self.whole_formulas(operand, space, batch, resolve)?)
                .for_each(|(row, it)| row.push(it));
        }
        let known = positions(rows.iter().map(|row| row.iter().all(|operand| matches!(operand, Formula::Const(_)))));
        let mut formulas: Vec<Formula> = rows.into_iter().map(Formula::Opaque).collect();
        if !known.is_empty() {
            let values = self.values(expr, space, &batch.subset(&known))?;
            known
                .iter()
                .enumerate()
                .for_each(|(place, &row)| formulas[row as usize] = Formula::Const(values.get(place)));
        }
        Ok(formulas)
    }
}
