//! What an expression means, by docs/language.md: every variable tries every key.

use std::cmp::Ordering;

use datalogo_pops::{Literal, Rounding, Space, Value};

use crate::ast::{Expr, Key, Kind, Program, Rule, Term, Var};
use crate::decimal::{self, UNIT};
use crate::fixpoint::{Domain, State};

pub(crate) struct Meaning<'a> {
    pub(crate) program: &'a Program,
    pub(crate) domain: &'a Domain,
    /// What atoms read under an even and an odd number of negations.
    pub(crate) states: [&'a State; 2],
    pub(crate) rounding: &'a Rounding,
    pub(crate) negated: bool,
    pub(crate) bindings: Vec<(Var, Key)>,
    /// Whether the term at hand met arithmetic without an answer.
    pub(crate) unanswered: bool,
    /// Whether a sum that matters had infinitely many terms.
    pub(crate) endless: bool,
}

fn accepts(comparison: &str, order: Ordering) -> bool {
    match comparison {
        "=" => order.is_eq(),
        "!=" => order.is_ne(),
        "<" => order.is_lt(),
        "<=" => order.is_le(),
        ">" => order.is_gt(),
        _ => order.is_ge(),
    }
}

fn not(value: Value) -> Value {
    if let Value::Bool(truth) = value { Value::Bool(!truth) } else { value }
}

impl Meaning<'_> {
    /// What a rule adds to a tuple.
    pub(crate) fn rule(&mut self, rule: &Rule, tuple: &[Key]) -> Value {
        let space = &self.program.relations[rule.relation].space;
        self.bindings.clear();
        let (scaled, plain): (Vec<_>, Vec<_>) =
            rule.head.iter().zip(tuple).partition(|(term, _)| matches!(term, Term::Arithmetic(_, "*" | "/", _)));
        if !plain.into_iter().all(|(term, &key)| self.bind(term, key)) {
            return space.zero().clone();
        }
        // Rounding cannot be undone, so the variable of a product or a quotient tries every key.
        let mut summed: Vec<Var> = scaled.iter().flat_map(|(term, _)| term.variables()).collect();
        summed.retain(|&var| self.variable(var).is_none());
        self.sum(&summed, space, &mut |this| {
            let is_head = scaled.iter().all(|&(term, &key)| this.key(term) == Some(key));
            if is_head { this.body(rule, space) } else { space.zero().clone() }
        })
    }

    fn body(&mut self, rule: &Rule, space: &Space) -> Value {
        match rule.body.kind {
            Kind::Add(_) => rule
                .body
                .operands
                .iter()
                .fold(space.zero().clone(), |sum, it| space.add(&sum, &self.outermost(it, space))),
            Kind::Case => self.arm(&rule.body).map_or(space.zero().clone(), |arm| self.outermost(arm, space)),
            _ => self.outermost(&rule.body, space),
        }
    }

    fn bind(&mut self, term: &Term, key: Key) -> bool {
        match (term, key) {
            (Term::Var(var), _) if self.variable(*var).is_none() => {
                self.bindings.push((*var, key));
                true
            }
            (Term::Arithmetic(var, sign, _), Key::Number(number)) => {
                self.bind(var, Key::Number(if *sign == "+" { number - UNIT } else { number + UNIT }))
            }
            (Term::Arithmetic(..), Key::Text(_)) => false,
            _ => self.key(term) == Some(key),
        }
    }

    fn outermost(&mut self, term: &Expr, space: &Space) -> Value {
        let mut summed = term.free_variables();
        summed.retain(|&var| self.variable(var).is_none());
        self.sum(&summed, space, &mut |this| this.term(term, space))
    }

    pub(crate) fn sum(&mut self, vars: &[Var], space: &Space, term: &mut dyn FnMut(&mut Self) -> Value) -> Value {
        let Some((&var, rest)) = vars.split_first() else { return term(self) };
        let mut sum = space.zero().clone();
        for key in self.domain.around(self.bindings.iter().map(|binding| binding.1)) {
            self.bindings.push((var, key));
            let value = self.sum(rest, space, term);
            self.bindings.pop();
            if value != *space.zero() {
                // What holds of a key that nothing singles out holds of infinitely many.
                self.endless |= Domain::is_unknown(key) && self.bindings.iter().all(|binding| binding.1 != key);
                sum = space.add(&sum, &value);
            }
        }
        sum
    }

    /// Where `bot` absorbs sums, arithmetic without an answer makes a whole term void.
    pub(crate) fn term(&mut self, expr: &Expr, space: &Space) -> Value {
        let outer = std::mem::take(&mut self.unanswered);
        let value = self.value(expr, space);
        let is_void = std::mem::replace(&mut self.unanswered, outer) && space.laws().bot_absorbs_sums;
        if is_void && value != *space.bot() { space.zero().clone() } else { value }
    }

    pub(crate) fn holds(&mut self, condition: &Expr) -> bool {
        self.term(condition, Space::bool()) == Value::TRUE
    }

    fn arm<'e>(&mut self, case: &'e Expr) -> Option<&'e Expr> {
        case.operands.chunks(2).find(|arm| arm.len() == 1 || self.holds(&arm[0]))?.last()
    }

    fn negation(&mut self, operand: impl FnOnce(&mut Self) -> Value) -> Value {
        self.negated ^= true;
        let value = operand(self);
        self.negated ^= true;
        not(value)
    }

    fn value(&mut self, expr: &Expr, space: &Space) -> Value {
        let (operands, zero, was_endless) = (&expr.operands[..], || space.zero().clone(), self.endless);
        match &expr.kind {
            Kind::Const(value) => value.clone(),
            Kind::Atom(relation, terms) => self.atom(*relation, terms, space).unwrap_or_else(zero),
            Kind::KeyAsValue(var) => {
                let value = self.variable(*var).and_then(Key::number).and_then(|it| space.value(&Literal::Number(it)));
                self.unanswered |= value.is_none();
                value.unwrap_or_else(zero)
            }
            Kind::Add(_) => operands.iter().fold(zero(), |sum, it| space.add(&sum, &self.value(it, space))),
            Kind::Mul(_) => {
                let mut product = space.one().clone();
                for operand in operands {
                    product = space.mul(&product, &self.value(operand, space), self.rounding);
                    if space.laws().zero_absorbs && product == *space.zero() {
                        self.endless = was_endless;
                        break;
                    }
                }
                product
            }
            Kind::Sum(_, vars) => self.sum(vars, space, &mut |this| this.term(&operands[0], space)),
            Kind::Forall(vars) => self.negation(|this| {
                this.sum(vars, space, &mut |this| this.negation(|this| this.term(&operands[0], space)))
            }),
            Kind::Implies => {
                let premise = self.negation(|this| this.value(&operands[0], space));
                space.add(&premise, &self.value(&operands[1], space))
            }
            Kind::Not => {
                self.negation(|this| this.sum(&expr.absent(), space, &mut |this| this.value(&operands[0], space)))
            }
            Kind::Guard { .. } if operands[1..].iter().all(|it| self.holds(it)) => self.term(&operands[0], space),
            Kind::Indicator if self.holds(&operands[0]) => space.one().clone(),
            Kind::Guard { .. } | Kind::Indicator => {
                self.endless = was_endless;
                zero()
            }
            Kind::Case => self.arm(expr).map_or_else(zero, |arm| self.term(arm, space)),
            Kind::Tuple => {
                Value::tuple(operands.iter().zip(space.parts()).map(|(it, part)| self.term(it, part)).collect())
            }
            Kind::CompareKeys(left, comparison, right) => {
                Value::Bool(self.key(left).zip(self.key(right)).is_some_and(|(a, b)| accepts(comparison, a.cmp(&b))))
            }
            Kind::Range(terms) => Value::Bool(match terms.each_ref().map(|term| self.key(term)) {
                [Some(Key::Number(key)), Some(Key::Number(least)), Some(Key::Number(greatest))] => {
                    key % UNIT == 0 && (least..=greatest).contains(&key)
                }
                _ => false,
            }),
            Kind::CompareValues(comparison, spaces) => Value::Bool(self.compare(comparison, operands, spaces)),
            Kind::Numeric(_) => self.numeric_value(expr, space),
            Kind::CompareNumber(comparison, number) => {
                Value::Bool(self.numeric_order(&operands[0], number).is_some_and(|order| accepts(comparison, order)))
            }
            Kind::CompareWithKey(comparison, var, space) => {
                let (value, key) = (self.term(&operands[0], space), self.variable(*var).and_then(Key::number));
                let order = key.and_then(|key| value.compare_numbers(&Value::Number(key)));
                Value::Bool(order.is_some_and(|order| accepts(comparison, order)))
            }
            Kind::ValueAsKey(var, space) => {
                let number = self.variable(*var).and_then(Key::number);
                Value::Bool(number.is_some() && self.term(&operands[0], space).as_number() == number.as_ref())
            }
        }
    }

    fn compare(&mut self, comparison: &str, sides: &[Expr], spaces: &[Space; 2]) -> bool {
        let values = [0, 1].map(|side| self.term(&sides[side], &spaces[side]));
        let undefined = [0, 1].map(|side| !spaces[side].bot_is_zero() && values[side] == *spaces[side].bot());
        let asks_for_bot = (0..2).any(|side| undefined[side] && matches!(sides[side].kind, Kind::Const(_)));
        match comparison {
            _ if undefined.contains(&true) && !asks_for_bot => false,
            "=" | "!=" => accepts(comparison, values[0].cmp(&values[1])),
            _ => values[0].compare_numbers(&values[1]).is_some_and(|order| accepts(comparison, order)),
        }
    }

    fn atom(&mut self, relation: usize, terms: &[Term], space: &Space) -> Option<Value> {
        let mut tuple = [Key::Number(0); 2];
        for (key, term) in tuple.iter_mut().zip(terms) {
            *key = self.key(term)?;
        }
        let (own, tuple) = (&self.program.relations[relation].space, &tuple[..terms.len()]);
        let place = self.domain.place(tuple).or_else(|| {
            let nearest: Vec<Key> = tuple.iter().map(|&key| self.domain.nearest(key)).collect();
            self.domain.place(&nearest).filter(|_| !own.bot_is_zero() && self.program.is_derived(relation))
        });
        let value = place.map_or(own.bot(), |place| &self.states[usize::from(self.negated)][relation][place]);
        Some(if space.is_bool() { Value::Bool(value != own.zero()) } else { value.clone() })
    }

    fn variable(&self, var: Var) -> Option<Key> {
        self.bindings.iter().find(|binding| binding.0 == var).map(|binding| binding.1)
    }

    fn key(&mut self, term: &Term) -> Option<Key> {
        let (left, operator, right) = match term {
            Term::Var(var) | Term::Any(var) => return self.variable(*var),
            Term::Key(key) => return Some(*key),
            Term::Arithmetic(left, operator, right) => (self.key(left)?, *operator, self.key(right)?),
        };
        let answer = match (left, operator, right) {
            (Key::Number(a), "+", Key::Number(b)) => Some(a + b),
            (Key::Number(a), "-", Key::Number(b)) => Some(a - b),
            (Key::Number(a), "*", Key::Number(b)) => Some(decimal::times(a, b)),
            (Key::Number(a), "/", Key::Number(b)) => decimal::divided(a, b),
            (_, "min", _) => return Some(left.min(right)),
            (_, "max", _) => return Some(left.max(right)),
            (_, "unless", _) => return Some(if left == right { Key::whole(0) } else { left }),
            (Key::Number(a), "gap", Key::Number(b)) => Some((a - b).abs()),
            (Key::Number(a), "div", Key::Number(b)) => a.checked_div_euclid(b).map(|it| it * decimal::UNIT),
            (Key::Number(a), _, Key::Number(b)) => a.checked_rem_euclid(b),
            _ => None,
        };
        self.unanswered |= answer.is_none();
        answer.map(Key::Number)
    }
}
