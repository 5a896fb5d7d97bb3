//! What a product evaluates as it was written. Each atom and each sum in it is an outer join.

use datalogo_pops::{Space, Value};
use datalogo_program::{Atom, Calculation, Comparison, Expr, ExprKind, Side};

use super::{Context, Rows};
use crate::algebra::Algebra;
use crate::refusal::{Translated, Unsupported};
use crate::scalar::{Scalar, Type, all, any};
use crate::term::Bindings;

/// A side of a comparison.
struct Compared {
    key: Scalar,
    /// What it is where the key is `NULL`. Without one, it has no answer there.
    infinity: Option<Value>,
}

impl<'p> Rows<'p> {
    pub(super) fn value(
        &mut self,
        context: Context<'_, 'p>,
        expr: &'p Expr,
        algebra: Algebra<'p>,
    ) -> Translated<Scalar> {
        let mut each = |operands: &'p [Expr]| -> Translated<Vec<Scalar>> {
            operands.iter().map(|operand| self.value(context, operand, algebra)).collect()
        };
        let value = match &expr.kind {
            _ if algebra.space.is_bool() => {
                self.holds(context, expr).map(|holds| Scalar::new(Type::Truth, "TRUE").when(&holds))
            }
            ExprKind::Const(value) => algebra.constant(value),
            ExprKind::Add(operands) => each(operands).and_then(|terms| algebra.plus(terms)),
            ExprKind::Mul(operands) => each(operands).and_then(|factors| algebra.times(factors)),
            ExprKind::Atom(atom) => self.atom(context, atom),
            ExprKind::KeyValue(term) => self.term(term).map(|key| algebra.value(key)),
            ExprKind::Calculate(calculation) => self.calculate(context, calculation).map(|key| algebra.value(key)),
            ExprKind::Aggregate(aggregate) => self.aggregate(context, expr, aggregate),
            ExprKind::Sum(summed, body) if summed.is_empty() => self.value(context, body, algebra),
            ExprKind::Sum(_, body) => self.sum(context, expr, body, algebra),
            ExprKind::Guard { body, condition } => {
                let holds = self.holds(context, condition)?;
                self.value(context, body, algebra).map(|value| value.when(&holds))
            }
            _ => Err(Unsupported::new(format!("this as a value of `{}`", algebra.space))),
        };
        value.map_err(|it| it.within(expr.site))
    }

    /// The key that the value of an expression stands for.
    pub(super) fn number(&mut self, context: Context<'_, 'p>, expr: &'p Expr, space: &'p Space) -> Translated<Scalar> {
        let algebra = Algebra::of(space).map_err(|it| it.within(expr.site))?;
        Ok(algebra.number(&self.value(context, expr, algebra)?))
    }

    pub(super) fn holds(&mut self, context: Context<'_, 'p>, condition: &'p Expr) -> Translated<String> {
        self.condition(context, condition).map_err(|it| it.within(condition.site))
    }

    fn condition(&mut self, context: Context<'_, 'p>, condition: &'p Expr) -> Translated<String> {
        let mut each = |operands: &'p [Expr]| -> Translated<Vec<String>> {
            operands.iter().map(|operand| self.holds(context, operand)).collect()
        };
        Ok(match &condition.kind {
            ExprKind::Const(value) => if *value == Value::TRUE { "TRUE" } else { "FALSE" }.into(),
            ExprKind::Add(operands) => any(each(operands)?),
            ExprKind::Mul(operands) => all(each(operands)?),
            ExprKind::Atom(atom) => self.atom(context, atom)?.is_there(),
            ExprKind::Guard { body, condition } => all([self.holds(context, condition)?, self.holds(context, body)?]),
            ExprKind::Sum(summed, body) if summed.is_empty() => self.holds(context, body)?,
            ExprKind::Sum(_, body) => self.sum(context, condition, body, Algebra::of(Space::bool())?)?.is_there(),
            ExprKind::Not(operand) => format!("(NOT {})", self.holds(context, operand)?),
            ExprKind::CompareKeys(comparison, left, right) => self.term(left)?.compare(*comparison, &self.term(right)?),
            ExprKind::InRange(terms) => Bindings(&|var| self.key(var)).in_range(terms)?,
            ExprKind::InList(member, list) => {
                self.term(member)?.is_among(&Bindings(&|var| self.key(var)).members(list)?)
            }
            ExprKind::CompareValues(comparison, sides) => self.compare_values(context, *comparison, sides)?,
            ExprKind::KeyValue(_) | ExprKind::Tuple(_) | ExprKind::Calculate(_) | ExprKind::Aggregate(_) => {
                "FALSE".into()
            }
        })
    }

    fn atom(&mut self, context: Context<'_, 'p>, atom: &'p Atom) -> Translated<Scalar> {
        if let Some((_, value)) = self.atoms.iter().find(|(known, _)| *known == atom) {
            return Ok(value.clone());
        }
        let keys = atom.arguments.iter().map(|term| self.term(term)).collect::<Translated<_>>()?;
        let table = &context.tables[atom.relation];
        let value = self.look_up(&table.view, &table.shape, keys);
        self.atoms.push((atom, value.clone()));
        Ok(value)
    }

    fn calculate(&mut self, context: Context<'_, 'p>, calculation: &'p Calculation) -> Translated<Scalar> {
        let operands = calculation.operands.iter().map(|it| Ok((it.var, self.number(context, &it.expr, &it.space)?)));
        let operands: Vec<_> = operands.collect::<Translated<_>>()?;
        let key = |var| operands.iter().find(|it| it.0 == var).map_or_else(|| self.key(var), |it| it.1.clone());
        let answer = Bindings(&key).term(&calculation.term)?;
        // A `case` may not look at an operand that has no number, and has no answer there all the same.
        let may_lack = operands.iter().zip(&calculation.operands).filter(|(_, it)| {
            it.space.is_keys() || it.space.is_bool() || Algebra::of(&it.space).is_ok_and(|it| it.infinity().is_some())
        });
        Ok(answer.when(&all(may_lack.map(|((_, number), _)| number.is_there()))))
    }

    fn compare_values(
        &mut self,
        context: Context<'_, 'p>,
        comparison: Comparison,
        sides: &'p [Side; 2],
    ) -> Translated<String> {
        if let [Side::Value(a, left), Side::Value(b, right)] = sides
            && a.is_bool()
            && b.is_bool()
            && !comparison.is_order()
        {
            let [left, right] = [self.holds(context, left)?, self.holds(context, right)?];
            return Ok(Scalar::new(Type::Truth, format!("({left})"))
                .compare(comparison, &Scalar::new(Type::Truth, format!("({right})"))));
        }
        let [left, right] = [self.side(context, &sides[0])?, self.side(context, &sides[1])?];
        let has_text = left.key.of == Type::Text || right.key.of == Type::Text;
        let has_keys = sides.iter().any(|side| matches!(side, Side::Value(space, _) if space.is_keys()));
        if has_text && !has_keys && comparison.is_order() {
            return Ok("FALSE".into());
        }
        // Any number, or any text, compares with an infinity as any other does.
        let cases = |side: &Compared| {
            let finite = if side.key.of == Type::Text { Value::Top } else { Value::integer(0) };
            let infinite = side.infinity.clone().map(|value| (value, format!("(NOT {})", side.key.is_there())));
            [(finite, side.key.is_there())].into_iter().chain(infinite).enumerate()
        };
        let mut ways = vec![left.key.compare(comparison, &right.key)];
        for (left_case, (a, is_a)) in cases(&left) {
            let accepted = cases(&right).filter(|(case, (b, _))| left_case + case > 0 && comparison.accepts(a.cmp(b)));
            ways.extend(accepted.map(|(_, (_, is_b))| all([is_a.clone(), is_b])));
        }
        Ok(any(ways))
    }

    fn side(&mut self, context: Context<'_, 'p>, side: &'p Side) -> Translated<Compared> {
        let (space, expr) = match side {
            Side::Key(term) => return Ok(Compared { key: self.term(term)?, infinity: None }),
            Side::Value(space, expr) => (space, expr),
        };
        Ok(match &expr.kind {
            _ if space.is_bool() => return Err(Unsupported::new("a comparison of a truth value with a number")),
            // A constant need not be a value of the space that it is compared in.
            ExprKind::Const(value @ (Value::Infinity | Value::NegativeInfinity)) => {
                Compared { key: Scalar::never(), infinity: Some(value.clone()) }
            }
            ExprKind::Const(Value::Number(number)) => Compared { key: Scalar::number(number)?, infinity: None },
            ExprKind::Const(value) if side.is_undefined(value) => {
                return Err(Unsupported::new("a comparison with `bot`"));
            }
            _ => Compared { key: self.number(context, expr, space)?, infinity: Algebra::of(space)?.infinity() },
        })
    }
}
