//! Ordinary arithmetic on values. It is typed as a key, in which a new variable stands for each operand that is a value.

use datalogo_pops::{Key, Literal, Number, Space, Value};
use datalogo_program::{Calculation, Comparison, Expr, ExprKind, Operand, Operator, Side, Site, Term};

use super::sorts::literal;
use super::values::values_of;
use super::{Typed, Typer, constant, guarded, sum, type_error};
use crate::finding::{Finding, Part};
use crate::item::{Chain, Kind, Name, Node};
use crate::print::{operator_sign, quoted};

/// Whether a node is ordinary arithmetic whatever its operands are. `+` and `*` alone are not.
pub(super) fn is_calculation(node: &Node) -> bool {
    match &node.kind {
        Kind::Negative(_) => true,
        Kind::Call(function, _) => !function.is_condition(),
        Kind::Add(chain) | Kind::Mul(chain) => ordinary_operator(chain).is_some(),
        Kind::Binder(binder) => binder.quantifier.is_aggregate(),
        _ => false,
    }
}

fn ordinary_operator(chain: &Chain) -> Option<Operator> {
    chain.operators.iter().map(|(it, _)| *it).find(|it| !matches!(it, Operator::Add | Operator::Multiply))
}

impl<'a> Typer<'a> {
    /// A calculation as a value of the surrounding space.
    pub(super) fn calculation(&mut self, node: &Node, space: &Space) -> Typed {
        let site = node.site;
        if space.is_bool() {
            let title = format!("{} gives a key, and a condition is needed here", quoted(node));
            let help = "compare it, as in `… > 0`; or name a space for numbers, as in `pops real.`";
            return Err(type_error(site, title).help(help).example(vec![Part::around("(", site, " > 0)")]).into());
        } else if space.own().is_none() && space.value(&Literal::Number(Number::ONE)).is_none() {
            let title = format!("{} stands for a number, and `{space}` has no numbers", quoted(node));
            return Err(type_error(site, title).note(values_of(space)).into());
        }
        let Calculation { term, operands } = self.with_operands(node)?;
        self.note_reading(site, Some(space));
        Ok(match term {
            Term::Const(key) => {
                let title = format!("{} is {key}, which is not a value of `{space}`", quoted(node));
                constant(space.value_of_key(key).ok_or_else(|| type_error(site, title).note(values_of(space)))?, site)
            }
            term if operands.is_empty() => Expr { kind: ExprKind::KeyValue(term), site },
            term => Expr { kind: ExprKind::Calculate(Calculation { term, operands }.into()), site },
        })
    }

    /// A key as a side of a comparison, or as what an aggregate gathers.
    pub(super) fn key_side(&mut self, node: &Node) -> Typed<Side> {
        let mut calculation = self.with_operands(node)?;
        Ok(match (&calculation.term, &calculation.operands[..]) {
            (_, []) => Side::Key(calculation.term),
            (Term::Var(_), [_]) if matches!(node.without_parens().kind, Kind::Binder(_)) => {
                let Operand { space, expr, .. } = calculation.operands.remove(0);
                Side::Value(space, expr)
            }
            _ => calculated_side(calculation, node.site),
        })
    }

    /// A comparison of two keys, either of which may be computed from values.
    pub(super) fn compare_keys(&mut self, comparison: Comparison, nodes: [&Node; 2]) -> Typed<ExprKind> {
        Ok(match [self.key_side(nodes[0])?, self.key_side(nodes[1])?] {
            [Side::Key(left), Side::Key(right)] => ExprKind::CompareKeys(comparison, left, right),
            mut sides => {
                // Beside a value, `inf` is no text.
                for (side, node) in sides.iter_mut().zip(nodes) {
                    if let Some(infinity @ (Value::Infinity | Value::NegativeInfinity)) =
                        literal(node).and_then(|it| it.as_numeric())
                    {
                        *side = Side::Value(Space::keys().clone(), constant(infinity, node.site));
                    }
                }
                ExprKind::CompareValues(comparison, sides.into())
            }
        })
    }

    fn with_operands(&mut self, node: &Node) -> Typed<Calculation> {
        let outer = self.operands.len();
        let term = self.key(node)?;
        Ok(Calculation { term, operands: self.operands.split_off(outer) })
    }

    /// Binds the operands that the keys of an expression hold: `A(B(X) - 1)` is `sum V { A(V - 1) | V = B(X) }`.
    pub(super) fn binding_operands(&mut self, space: &Space, inner: impl FnOnce(&mut Self) -> Typed) -> Typed {
        let outer = self.operands.len();
        let body = inner(self)?;
        if self.operands.len() == outer {
            return Ok(body);
        }
        let binding = |Operand { var, space, expr }| {
            let (site, sides) = (expr.site, [Side::Key(Term::Var(var)), Side::Value(space, expr)]);
            (var, Expr { kind: ExprKind::CompareValues(Comparison::Equal, sides.into()), site })
        };
        let (site, (variables, bindings)) = (body.site, self.operands.drain(outer..).map(binding).unzip());
        Ok(sum(variables, guarded(body, bindings, space, site), site))
    }

    /// An operand of ordinary arithmetic: a key, or a value that stands for its number.
    pub(super) fn operand(&mut self, node: &Node) -> Typed<Term> {
        // As a key, a `case` can test only keys.
        let tests_relations =
            matches!(node.without_parens().kind, Kind::Case(_)) && node.any(|it| self.as_atom(it).is_some());
        if self.is_key(node) && !tests_relations || !self.reads_relations {
            return self.key(node);
        } else if let Kind::Not(_) = node.kind {
            let title = format!("`not` binds tightly, so this is arithmetic on {}", quoted(node));
            let help =
                "to negate a comparison, put it in brackets; for the number of a condition, put it in square ones";
            return Err(type_error(node.site, title).help(help).into());
        }
        let space = self.operand_space(node)?;
        let expr = self.value(node, space)?;
        self.stand_for(space, expr)
    }

    /// A new variable for a value, which whoever asked for the key must bind.
    pub(super) fn stand_for(&mut self, space: &Space, expr: Expr) -> Typed<Term> {
        let var = self.new_variable(&Name::default(), expr.site)?;
        self.operands.push(Operand { var, space: space.clone(), expr });
        Ok(Term::Var(var))
    }

    pub(super) fn operand_space(&self, node: &Node) -> Typed<&'a Space> {
        let space = self.atom_space(node, &|space| !space.is_bool()).unwrap_or(self.home);
        if space.is_bool() {
            let title = format!("{} holds no atom with numbers, so it has no space to be evaluated in", quoted(node));
            let help = "to count, write `count X { … }`; or give it a relation of its own, in a space of numbers";
            return Err(type_error(node.site, title).help(help).into());
        } else if space.laws().numeric.is_none() {
            let title = format!("{} is a value of `{space}`, and a number is needed here", quoted(node));
            return Err(type_error(node.site, title).note(values_of(space)).into());
        }
        Ok(space)
    }

    /// The operands of a chain that stands for a key.
    pub(super) fn chain_operands(&mut self, node: &Node, chain: &Chain) -> Typed<Vec<Term>> {
        let Some(ordinary) = ordinary_operator(chain) else {
            return chain.operands.iter().map(|operand| self.key(operand)).collect();
        };
        let own = chain.operators.iter().find(|(it, _)| matches!(it, Operator::Add | Operator::Multiply));
        for operand in chain.operands.iter().filter(|operand| self.reads_relations && !self.is_key(operand)) {
            let space = self.operand_space(operand)?;
            if let Some(&(own, _)) = own.filter(|(own, _)| !is_plain(*own, space)) {
                return Err(needs_brackets(node, [own, ordinary], space).into());
            } else if matches!(operand.kind, Kind::Mul(_)) && !is_plain(Operator::Multiply, space) {
                return Err(bracketing(needs_brackets(node, [Operator::Multiply, ordinary], space), operand).into());
            }
        }
        chain.operands.iter().map(|operand| self.operand(operand)).collect()
    }
}

pub(super) fn calculated_side(calculation: Calculation, site: Site) -> Side {
    Side::Value(Space::keys().clone(), Expr { kind: ExprKind::Calculate(calculation.into()), site })
}

/// Passes a ⊕, unless it is no addition and has a bare quotient among its operands.
pub(super) fn check_brackets(node: &Node, chain: &Chain, space: &Space) -> Typed<()> {
    for operand in chain.operands.iter().filter(|_| !space.is_bool()) {
        if let Kind::Mul(factors) = &operand.kind
            && let Some(ordinary) = ordinary_operator(factors)
            && !is_plain(Operator::Add, space)
        {
            return Err(bracketing(needs_brackets(node, [Operator::Add, ordinary], space), operand).into());
        }
    }
    Ok(())
}

/// Whether the space's `+` or `*` is that of arithmetic.
fn is_plain(operator: Operator, space: &Space) -> bool {
    let number = |number| space.value_of_key(Key::Number(Number::integer(number)));
    let is_one = number(1).as_ref() == Some(space.one());
    is_one && (operator == Operator::Multiply || number(2) == Some(space.add(space.one(), space.one())))
}

fn needs_brackets(node: &Node, [own, ordinary]: [Operator; 2], space: &Space) -> Finding {
    let meaning = if own == Operator::Add { &space.laws().plus } else { &space.laws().times };
    let [own, ordinary] = [own, ordinary].map(operator_sign);
    let code = format!("number({})", with_numbers(node));
    type_error(
        node.site,
        format!("{} mixes `{ordinary}` with the `{own}` of `{space}`, so it needs brackets", quoted(node)),
    )
    .note(format!("in `{space}`, `{own}` is {meaning}, while `{ordinary}` is always ordinary arithmetic"))
    .help(format!("bracket what is meant to go first; for an ordinary `{own}`, write {}", quoted(&code)))
    .example(vec![(node.site, vec![Part::Text(code)])])
}

/// Arithmetic with `number(…)` round each operand that holds an atom.
fn with_numbers(node: &Node) -> Node {
    let mut copy = node.clone();
    match &node.kind {
        Kind::Add(_) | Kind::Mul(_) | Kind::Paren(_) | Kind::Negative(_) => {
            copy.each_operand_mut(&mut |it| *it = with_numbers(it))
        }
        Kind::Atom(..) | Kind::NameOrAtom(_) | Kind::Binder(_) | Kind::Guarded(_) | Kind::Indicator(_) => {
            copy.kind = Kind::Atom("number".into(), vec![node.clone()]);
        }
        _ => {}
    }
    copy
}

fn bracketing(finding: Finding, operand: &Node) -> Finding {
    let edit = (operand.site, vec!["(".into(), Part::Source(operand.site), ")".into()]);
    finding.rewrite(format!("Put {} in brackets", quoted(operand)), vec![edit])
}
