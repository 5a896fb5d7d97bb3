//! From typed expressions to products. Sums are multiplied out wherever the laws of the space allow it, so that the
//! planner sees the same literals however a rule was written.

mod changes;

use datalogo_pops::{Space, Value};
use datalogo_program::{
    Atom, Blank, Comparison, Expr, ExprKind, Rows, Rule, Side, Source, Stratum, Support, Term, VarSet,
};

use crate::context::Context;
use crate::form::{Age, Factor, Literal, Origin, Product, Scan, Slot, atoms, offset};
use crate::store::Store;

/// A term is multiplied out into at most so many products. Past that, its sums are evaluated as they stand.
const MAX_PRODUCTS: usize = 32;

/// A product under construction.
#[derive(Clone)]
pub(crate) struct Draft<'a, 'p> {
    context: &'a Context<'p>,
    pub(crate) product: Product<'p>,
    /// The slots of the terms that are no variables.
    terms: Vec<(&'p Term, Slot)>,
    /// Whether the term that it multiplies out passes [`finds_every_solution`].
    is_exact: bool,
}

/// Whether values of a space may be multiplied out, and dropped where they are `zero`.
pub(crate) fn multiplies_out(space: &Space) -> bool {
    space.bot_is_zero() && space.laws().distributive && space.laws().zero_absorbs
}

/// The products of a stratum whose `bot` is `zero`, those of its facts among them.
pub(crate) fn stratum<'p>(store: &Store<'p>, stratum: &'p Stratum, context: &Context<'p>) -> Vec<Product<'p>> {
    let mut products = Vec::new();
    for (member, &id) in context.members().iter().enumerate().filter(|(_, id)| store.facts(**id).len() > 0) {
        let arity = store.facts(id).arity();
        let mut product = Product::new(member, arity, arity, context.space(member));
        product.multiply(Origin::Own(store.facts(id).clone()), product.head.clone());
        products.push(product);
    }
    products.extend(stratum.rules.iter().flat_map(|rule| Draft::of_rule(context, rule).products(rule.term().1)));
    products
}

impl<'a, 'p> Draft<'a, 'p> {
    pub(crate) fn new(context: &'a Context<'p>, product: Product<'p>) -> Self {
        Self { context, product, terms: Vec::new(), is_exact: false }
    }

    pub(crate) fn of_rule(context: &'a Context<'p>, rule: &'p Rule) -> Self {
        let arity = context.scope.relations[rule.head].arity();
        let product = Product::new(rule.head, arity, rule.variables.len(), context.space(rule.head));
        Self::new(context, Product { rule: Some((context.ids[rule.head], rule.statement)), ..product })
    }

    /// Products that add up to `term`.
    pub(crate) fn products(mut self, term: &'p Expr) -> Vec<Product<'p>> {
        if !multiplies_out(self.product.space) {
            return self.with_one_factor(term).into_iter().collect();
        }
        let is_condition = self.product.space.is_bool();
        self.is_exact = finds_every_solution(term);
        Self::multiply(vec![self], term, is_condition).into_iter().map(Self::finish).collect()
    }

    /// The product whose one factor is `term`, with a row wherever that may be other than `zero`.
    pub(crate) fn with_one_factor(mut self, term: &'p Expr) -> Option<Product<'p>> {
        self.product.factors.push(Factor::Expr(term));
        let support = self.context.supports.outside(term, self.product.space, Blank::Zero);
        self.satisfying(&support)
    }

    /// The product with a row for each way to satisfy a support; `None` if there is no way.
    pub(crate) fn satisfying(mut self, support: &Support<'p>) -> Option<Product<'p>> {
        self.add_support(support, false).then_some(self.product)
    }

    fn multiply(mut drafts: Vec<Self>, expr: &'p Expr, is_condition: bool) -> Vec<Self> {
        let Some(&Self { context, ref product, is_exact, .. }) = drafts.first() else { return drafts };
        let space = if is_condition { Space::bool() } else { product.space };
        // A condition that holds in two ways must not count twice.
        let may_repeat = !is_condition || product.space.laws().idempotent;
        match &expr.kind {
            ExprKind::Const(value) if value == space.one() => drafts,
            ExprKind::Mul(operands) => {
                let hints = Support::and(context.supports.constrained_values(operands));
                drafts.retain_mut(|draft| draft.add_support(&hints, true));
                operands.iter().fold(drafts, |drafts, operand| Self::multiply(drafts, operand, is_condition))
            }
            ExprKind::Guard { body, condition } => {
                Self::multiply(Self::multiply(drafts, condition, true), body, is_condition)
            }
            ExprKind::Sum(summed, body) if may_repeat || summed.is_empty() => {
                Self::multiply(drafts, body, is_condition)
            }
            ExprKind::Add(operands)
                if may_repeat
                    && !atoms(expr).is_empty()
                    && drafts.len() * ways(expr) <= MAX_PRODUCTS.max(operands.len()) =>
            {
                operands.iter().flat_map(|operand| Self::multiply(drafts.clone(), operand, is_condition)).collect()
            }
            ExprKind::Add(operands)
                if is_condition
                    && is_exact
                    && joins_in_several_ways(expr, operands)
                    && drafts.len() * operands.len() <= MAX_PRODUCTS =>
            {
                // Each alternative gets only the rows that those before it do not, so those must find all of theirs.
                let mut all = Vec::new();
                for operand in operands {
                    all.extend(Self::multiply(drafts.clone(), operand, true));
                    drafts.iter_mut().for_each(|draft| draft.product.literals.push(Literal::Test(operand, false)));
                }
                all
            }
            _ => {
                drafts
                    .retain_mut(|draft| if is_condition { draft.add_condition(expr) } else { draft.add_factor(expr) });
                drafts
            }
        }
    }

    /// Each of the `add` methods says whether the product can still be other than `zero`.
    fn add_factor(&mut self, factor: &'p Expr) -> bool {
        if let ExprKind::Atom(atom) = &factor.kind {
            let row = self.add_atom(atom, true);
            self.product.factors.push(Factor::Row(row));
            return true;
        }
        self.product.factors.push(Factor::Expr(factor));
        self.add_support(&self.context.supports.outside(factor, self.product.space, Blank::Zero), true)
    }

    fn add_condition(&mut self, condition: &'p Expr) -> bool {
        let is_listed = |atom: &Atom| self.context.space(atom.relation).bot_is_zero();
        let support = self.context.supports.outside(condition, Space::bool(), Blank::Zero);
        let literal = match &condition.kind {
            ExprKind::Const(value) => return *value == Value::TRUE,
            ExprKind::Atom(atom) if is_listed(atom) => {
                self.add_atom(atom, false);
                return true;
            }
            ExprKind::CompareKeys(Comparison::Equal, ..) | ExprKind::InRange(_) | ExprKind::InList(..) => {
                return self.add_support(&support, false);
            }
            ExprKind::Sum(summed, body)
                if let ExprKind::Atom(atom) = &body.kind
                    && is_listed(atom)
                    && let Some(places) = places_without(atom, summed) =>
            {
                let scan = self.scan(atom.relation, Source::Listed, atom.arguments.iter());
                self.product.literals.push(Literal::Scan(scan.projected(&places)));
                return true;
            }
            ExprKind::CompareValues(Comparison::Equal, sides)
                if let [Side::Key(term), Side::Value(space, expr)] | [Side::Value(space, expr), Side::Key(term)] =
                    &**sides
                    && !matches!(term, Term::Const(_)) =>
            {
                Literal::ValueOf(self.slot(term), space, expr)
            }
            _ => Literal::Test(condition, true),
        };
        self.product.literals.push(literal);
        self.add_support(&support, true)
    }

    /// Gives the slot of the atom's row. An atom that is there already is not joined again, unless to multiply by it
    /// again.
    fn add_atom(&mut self, atom: &'p Atom, is_factor: bool) -> Slot {
        let is_free = |row: Slot| {
            !is_factor || !self.product.factors.iter().any(|it| matches!(it, Factor::Row(other) if *other == row))
        };
        if let Some(scan) = self.product.scans().find(|scan| scan.atom == Some(atom) && is_free(scan.row)) {
            return scan.row;
        }
        let scan = Scan { atom: Some(atom), ..self.scan(atom.relation, Source::Listed, atom.arguments.iter()) };
        let row = scan.row;
        self.product.literals.push(Literal::Scan(scan));
        row
    }

    fn scan(&mut self, relation: usize, source: Source, arguments: impl Iterator<Item = &'p Term>) -> Scan<'p> {
        let mut slots = Vec::new();
        for argument in arguments {
            let slot = self.slot(argument);
            slots.push(if slots.contains(&slot) { self.new_slot(argument) } else { slot });
        }
        self.product.new_scan(self.context.origin(relation, source), slots)
    }

    fn slot(&mut self, term: &'p Term) -> Slot {
        if let Term::Var(var) = term {
            return *var;
        }
        self.terms.iter().find(|(known, _)| *known == term).map(|(_, slot)| *slot).unwrap_or_else(|| {
            let slot = self.new_slot(term);
            self.terms.push((term, slot));
            slot
        })
    }

    fn new_slot(&mut self, term: &'p Term) -> Slot {
        let slot = self.product.new_slot();
        let literal = self.equation(slot, term);
        self.product.literals.push(literal);
        slot
    }

    /// Each part of a tuple or a list gets a slot, so that the planner can go from the parts to the whole, or back.
    fn equation(&mut self, slot: Slot, term: &'p Term) -> Literal<'p> {
        let Term::Compound(shape, parts) = term else { return Literal::Equal(slot, term) };
        Literal::Compound(slot, *shape, parts.iter().map(|part| self.slot(part)).collect())
    }

    fn add_support(&mut self, support: &Support<'p>, is_hint: bool) -> bool {
        let hinted = |literal| if is_hint { Literal::Hint(Box::new(literal)) } else { literal };
        let literal = match *support {
            Support::Everywhere => return true,
            Support::Nowhere => return false,
            Support::And(ref parts) => return parts.iter().all(|part| self.add_support(part, is_hint)),
            // A join starts from the recent rows, and may find a tuple more than once.
            Support::Exists(_, ref body) if changes::reads_recent_rows(body) => return self.add_support(body, is_hint),
            Support::Exists(_, ref body) => hinted(self.any(support.free_variables(), std::slice::from_ref(body))),
            Support::Or(ref alternatives) => hinted(self.any(support.free_variables(), alternatives)),
            Support::Rows(ref rows) => return self.add_rows(rows),
            Support::Equal(term @ Term::Var(_), other) | Support::Equal(other, term) => {
                let slot = self.slot(term);
                self.equation(slot, other)
            }
            Support::InList(member, list) => Literal::InList(self.slot(member), list),
            Support::InRange([term, least, greatest]) => Literal::InRange(self.slot(term), least, greatest),
            Support::ValueOf(term, space, expr) => {
                let is_it =
                    |it: &Literal<'_>| matches!(it, Literal::ValueOf(_, _, known) if std::ptr::eq(*known, expr));
                if self.product.literals.iter().any(is_it) {
                    return true;
                }
                // As a filter it adds nothing to its comparison, whose value may not be known yet.
                Literal::Hint(Box::new(Literal::ValueOf(self.slot(term), space, expr)))
            }
            Support::Test(..) if is_hint => return true,
            Support::Test(condition, truth) => Literal::Test(condition, truth),
        };
        self.product.literals.push(literal);
        true
    }

    fn add_rows(&mut self, rows: &Rows<'p>) -> bool {
        let age = if rows.recent && rows.source != Source::Changed { Age::Recent } else { Age::Any };
        let scan = self.scan(rows.relation, rows.source, rows.arguments.iter().copied());
        let is_it = |known: &Scan<'_>| {
            known.slots == scan.slots && known.atom.is_some_and(|atom| atom.relation == rows.relation) && !rows.recent
        };
        if !self.product.scans().any(is_it) {
            self.product.literals.push(Literal::Scan(Scan { age, is_eventual: rows.eventual, ..scan }));
        }
        true
    }

    fn any(&mut self, variables: VarSet, alternatives: &[Support<'p>]) -> Literal<'p> {
        let mut branches = Vec::new();
        for alternative in alternatives {
            let empty = Product::new(0, 0, self.product.variables, Space::bool());
            let branch =
                Self::new(self.context, Product { slots: self.product.slots, ..empty }).satisfying(alternative);
            self.product.slots = branch.as_ref().map_or(self.product.slots, |branch| branch.slots);
            branches.extend(branch.map(|branch| branch.literals));
        }
        Literal::Any(variables, branches)
    }

    /// Lets each expression read its atoms from the rows that the join has found anyway.
    fn finish(self) -> Product<'p> {
        let Self { context, mut product, terms, .. } = self;
        let slot = |term: &Term| match term {
            Term::Var(var) => Some(*var),
            _ => terms.iter().find(|(known, _)| *known == term).map(|(_, slot)| *slot),
        };
        let atoms: Vec<&Atom> = product.expressions().into_iter().flat_map(|(expr, _)| atoms(expr)).collect();
        for literal in &mut product.literals {
            let Literal::Scan(scan @ Scan { atom: None, projection: None, .. }) = literal else { continue };
            scan.atom = atoms.iter().copied().find(|atom| {
                let is_its_table = match scan.origin {
                    Origin::Member(member, _) => member == atom.relation,
                    Origin::Stored(id, source) => id == context.ids[atom.relation] && source == Source::Listed,
                    Origin::Own(_) => false,
                };
                is_its_table && atom.arguments.iter().map(slot).eq(scan.slots.iter().copied().map(Some))
            });
        }
        product
    }
}

/// Whether a condition on keys alone, such as `A = B or C = D`, equates other variables in each alternative. No one
/// index serves it then.
fn joins_in_several_ways(condition: &Expr, alternatives: &[Expr]) -> bool {
    let is_equation = |it: &&Expr| {
        matches!(it.kind, ExprKind::CompareKeys(Comparison::Equal, ..)) && it.free_variables().iter().count() > 1
    };
    atoms(condition).is_empty()
        && alternatives.iter().all(|it| it.conjuncts().iter().any(is_equation))
        && alternatives.iter().any(|it| it.free_variables() != condition.free_variables())
}

/// Whether no equation in an expression can be solved backwards for just one of the keys that rounding takes to it.
fn finds_every_solution(expr: &Expr) -> bool {
    let mut is_exact = true;
    expr.walk(&mut |part| match part.kind {
        ExprKind::KeyValue(_) => {}
        ExprKind::CompareKeys(comparison, ..) if comparison.is_order() => {}
        _ => part.each_term(&mut |term| is_exact &= !term.is_arithmetic() || offset(term).is_some()),
    });
    is_exact
}

/// At most how many products an expression multiplies out to.
fn ways(expr: &Expr) -> usize {
    let many = match &expr.kind {
        ExprKind::Add(operands) if !atoms(expr).is_empty() => operands.iter().map(ways).sum(),
        ExprKind::Mul(operands) => operands.iter().map(ways).fold(1, usize::saturating_mul),
        ExprKind::Guard { body, condition } => ways(body) * ways(condition),
        ExprKind::Sum(_, body) => ways(body),
        _ => 1,
    };
    many.min(u16::MAX.into())
}

/// The places of an atom's other arguments, if each of `summed` is just one of its arguments.
fn places_without(atom: &Atom, summed: &[Slot]) -> Option<Vec<usize>> {
    let is_summed = |term: &Term| matches!(term, Term::Var(var) if summed.contains(var));
    let is_alone = |&var: &Slot| atom.arguments.iter().filter(|term| term.mentions(var)).count() == 1;
    let places: Vec<usize> = (0..atom.arguments.len()).filter(|&place| !is_summed(&atom.arguments[place])).collect();
    (summed.iter().all(is_alone) && places.len() + summed.len() == atom.arguments.len()).then_some(places)
}
