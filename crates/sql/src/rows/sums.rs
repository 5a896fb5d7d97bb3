//! Sums and aggregates within a rule. Each is a query of its own, grouped by its free variables.

use datalogo_engine::rule_form::{Literal, Product, Slot};
use datalogo_pops::Space;
use datalogo_program::{Aggregate, Aggregator, Expr, Side};

use super::literals::distinct;
use super::{Context, Rows};
use crate::algebra::{Algebra, sum};
use crate::refusal::{Translated, Unsupported};
use crate::scalar::{Scalar, Type};
use crate::table::{Part, Shape, nested};

impl<'p> Rows<'p> {
    /// The value of `expr`, which sums `body`.
    pub(super) fn sum(
        &mut self,
        context: Context<'_, 'p>,
        expr: &'p Expr,
        body: &'p Expr,
        algebra: Algebra<'p>,
    ) -> Translated<Scalar> {
        let free = Vec::from_iter(expr.free_variables().iter());
        let products = context.lowering.terms(context.rule, body, algebra.space);
        let parts = products.iter().map(|product| self.inner_part(context, product, (&free, &free), algebra));
        let parts: Vec<Part<'p>> = parts.collect::<Translated<_>>()?;
        let mut shape = Shape::least(free.len(), algebra);
        parts.iter().try_for_each(|part| shape.widen(part))?;
        Ok(self.look_up(&nested(&shape.totals(&parts, algebra, context.order)), &shape, self.keys(&free)))
    }

    /// The rows of a product within these, for at least the keys that `free` holds here.
    fn inner_part(
        &self,
        context: Context<'_, 'p>,
        product: &Product<'p>,
        (free, head): (&[Slot], &[Slot]),
        algebra: Algebra<'p>,
    ) -> Translated<Part<'p>> {
        // Where one scan lists all the free variables, the product needs nothing of the rows outside it.
        let lists_free =
            |it: &Literal<'_>| matches!(it, Literal::Scan(scan) if free.iter().all(|var| scan.slots.contains(var)));
        let start = if product.literals.iter().any(lists_free) { Rows::default() } else { self.seed(free) };
        start.part(context, product, head, Some(algebra))
    }

    pub(super) fn aggregate(
        &mut self,
        context: Context<'_, 'p>,
        expr: &'p Expr,
        aggregate: &'p Aggregate,
    ) -> Translated<Scalar> {
        let (free, (ranged, conditions)) = (Vec::from_iter(expr.free_variables().iter()), aggregate.range());
        let (head, truth) = ([&free, ranged].concat(), Algebra::of(Space::bool())?);
        let products = context.lowering.terms(context.rule, conditions, truth.space);
        let parts = products.iter().map(|product| self.inner_part(context, product, (&free, &head), truth));
        let (query, shape) = distinct(&parts.collect::<Translated<Vec<_>>>()?, head.len())?;

        let mut matches = Rows::default();
        matches.join_slots(&query, &shape, &head);
        let element = match &aggregate.element {
            Side::Key(term) => matches.term(term)?,
            Side::Value(space, element) => matches.number(context, element, space)?,
        };
        matches.require(element.is_there());
        let elements = Shape { value: element.of, ..shape };
        let part = Part { keys: matches.keys(&head), value: element, rows: matches };

        let answer = answer(aggregate.aggregator, &elements, free.len(), context)?;
        let groups = Shape { keys: elements.keys[..free.len()].to_vec(), value: answer.of };
        let (keys, source) = (groups.key_names(), nested(&elements.union(&[part])));
        let query = format!("SELECT {keys}{answer} AS v\nFROM {source}{}", groups.group_by());
        Ok(if answer.of == Type::Never { answer } else { self.look_up(&nested(&query), &groups, self.keys(&free)) })
    }
}

/// What the elements `v` of a group come to. The variables that it ranges over follow so many others.
fn answer(aggregator: Aggregator, elements: &Shape, free: usize, context: Context<'_, '_>) -> Translated<Scalar> {
    let (name, of) = (aggregator.name(), elements.value);
    Ok(match (aggregator, &elements.keys[free..]) {
        (Aggregator::Min | Aggregator::Max, _) => Scalar::new(of, format!("{name}(v)")),
        (Aggregator::Avg, _) if !of.is_number() => Scalar::never(),
        (Aggregator::Avg, _) => {
            let total = sum(&Scalar::new(of, "v").widened(of.max(Type::Decimal(0))), context.order);
            Scalar::new(Type::Double, format!("try_divide({}, count(v))", total.widened(Type::Double))).finite()
        }
        (Aggregator::Argmin, &[key]) => Scalar::new(key, format!("min(struct(v, k{free})).k{free}")),
        (Aggregator::Argmax, _) if of == Type::Text => return Err(Unsupported::new("`argmax` of text")),
        (Aggregator::Argmax, _) if of == Type::Never => Scalar::never(),
        (Aggregator::Argmax, &[key]) => Scalar::new(key, format!("min(struct(-v, k{free})).k{free}")),
        (Aggregator::Collect, _) => return Err(Unsupported::new("`collect`, which gives a list")),
        _ => return Err(Unsupported::new(format!("`{name}` over several variables, which gives a tuple"))),
    })
}
