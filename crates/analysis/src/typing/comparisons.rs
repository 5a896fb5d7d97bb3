//! Comparisons: of keys, or of values if a side holds an atom.

use datalogo_pops::{Key, Literal, Number, Space};
use datalogo_program::{Comparison, Expr, ExprKind, Side, Term};

use super::calculations::is_calculation;
use super::sorts::{is_logical, literal};
use super::{Typed, Typer, constant, type_error};
use crate::finding::Part;
use crate::item::{Kind, Node};
use crate::print::{comparison_sign, quoted};

/// Whether a side has a `case` and only `+` and `*`. Where it can be a value it is one, and `+` in it is ⊕.
fn is_plain_case(side: &Node) -> bool {
    let (mut has_case, mut pending) = (false, vec![side]);
    while let Some(node) = pending.pop() {
        match &node.kind {
            _ if is_calculation(node) && literal(node).is_none() => return false,
            Kind::Case(arms) => {
                has_case = true;
                pending.extend(arms.iter().map(|arm| &arm.value));
            }
            Kind::Add(_) | Kind::Mul(_) | Kind::Paren(_) => node.each_operand(&mut |operand| pending.push(operand)),
            _ => {}
        }
    }
    has_case
}

impl<'a> Typer<'a> {
    pub(super) fn comparison(&mut self, node: &Node, comparison: Comparison, sides: &[Node; 2]) -> Typed {
        self.compare(node, comparison, sides).map_err(|finding| {
            let Kind::Not(operand) = &sides[0].kind else { return finding };
            let sign = format!(" {} ", comparison_sign(comparison));
            let parts = vec![
                "not (".into(),
                Part::Source(operand.site),
                Part::Text(sign),
                Part::Source(sides[1].site),
                ")".into(),
            ];
            type_error(node.site, format!("`not` binds tightly, so this compares {}", quoted(&sides[0])))
                .help("to negate the comparison, put it in brackets")
                .rewrite("Negate the whole comparison", vec![(node.site, parts)])
                .into()
        })
    }

    fn compare(&mut self, node: &Node, comparison: Comparison, [left, right]: &[Node; 2]) -> Typed {
        let site = node.site;
        if !(self.is_key(left) && self.is_key(right)) {
            return self.compare_values(node, comparison, [left, right]);
        }
        let may_be_values = is_plain_case(left) || is_plain_case(right);
        match may_be_values.then(|| self.attempt(|this| this.compare_values(node, comparison, [left, right]).ok())) {
            Some(Some(values)) => Ok(values),
            _ => Ok(Expr { kind: self.compare_keys(comparison, [left, right])?, site }),
        }
    }

    /// What `typed` gives, or else `None` and no new variables.
    pub(super) fn attempt<T>(&mut self, typed: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (variables, bound, implicit) = (self.variables.len(), self.bound.len(), self.implicit.len());
        let operands = self.operands.len();
        let outcome = typed(self);
        if outcome.is_none() {
            self.variables.truncate(variables);
            self.operands.truncate(operands);
            self.bound.truncate(bound);
            self.implicit.truncate(implicit);
        }
        outcome
    }

    fn compare_values(&mut self, node: &Node, comparison: Comparison, [left, right]: [&Node; 2]) -> Typed {
        let site = node.site;
        let own = [left, right].map(|side| self.space_of(side));
        let Some(shared) = own[0].or(own[1]).or(Some(self.home).filter(|home| !home.is_bool())) else {
            let title =
                format!("neither side of {} holds an atom, so it has no space to be evaluated in", quoted(node));
            return Err(type_error(site, title).help("give the side a relation of its own, in `nat` to count").into());
        };
        let spaces = own.map(|space| space.unwrap_or(shared));
        let not_numeric = spaces.into_iter().find(|space| space.laws().numeric.is_none());
        if let Some(space) = not_numeric.filter(|_| comparison.is_order()) {
            let title = format!(
                "`{}` compares numbers, and `{space}` has {}",
                comparison_sign(comparison),
                space.laws().values
            );
            let help = if space.is_bool() {
                "to count, give the sum a relation of its own in `nat`"
            } else {
                "use `=` or `!=`"
            };
            return Err(type_error(site, title).help(help).into());
        } else if not_numeric.is_some() && spaces[0] != spaces[1] {
            let title = format!("a value of `{}` cannot be compared with one of `{}`", spaces[0], spaces[1]);
            return Err(type_error(site, title).note("only numbers compare across spaces").into());
        }
        let sides = [self.side(left, spaces[0])?, self.side(right, spaces[1])?];
        Ok(Expr { kind: ExprKind::CompareValues(comparison, sides.into()), site })
    }

    fn space_of(&self, side: &Node) -> Option<&'a Space> {
        let side = side.without_parens();
        if matches!(side.kind, Kind::Compare(..) | Kind::InRange(_) | Kind::InList(_))
            || is_logical(side) && !self.is_many_valued(side)
        {
            return Some(Space::bool());
        }
        self.atom_space(side, &|space| !space.is_bool()).or_else(|| self.atom_space(side, &|_| true))
    }

    fn side(&mut self, node: &Node, space: &Space) -> Typed<Side> {
        let is_numeric = space.laws().numeric.is_some();
        let is_variable = |node: &Node| matches!(node.kind, Kind::Variable(_) | Kind::Wildcard);
        let value = match literal(node) {
            Some(Literal::Number(number)) if is_numeric => {
                // Beside a double, a number means the double that it would be in a fact.
                let double = space.is_float().then(|| Number::from_f64(number.to_f64())).flatten();
                return Ok(Side::Key(Term::Const(Key::Number(double.unwrap_or(number)))));
            }
            Some(literal) => match literal.as_numeric().filter(|_| is_numeric) {
                Some(infinity) => constant(infinity, node.site),
                None => self.value(node, space)?,
            },
            None if is_plain_case(node) => self.value(node, space)?,
            None if space.own().is_some() && self.is_key(node) && node.any(is_variable) => return self.key_side(node),
            // Beside a value, `(A, B)` is one too.
            None if node.as_compound().is_some() => self.value(node, space)?,
            None if self.is_key(node) && is_numeric && !matches!(node.kind, Kind::NameOrAtom(_)) => {
                return self.key_side(node);
            }
            None if self.is_key(node) && node.any(is_variable) => {
                let title =
                    format!("{} is a key, and a value of `{space}` is not a number that could be one", quoted(node));
                return Err(type_error(node.site, title).into());
            }
            None => self.value(node, space)?,
        };
        Ok(Side::Value(space.clone(), value))
    }

    pub(super) fn range(&mut self, node: &Node, parts: &[Node; 3]) -> Typed {
        let terms = [self.key(&parts[0])?, self.key(&parts[1])?, self.key(&parts[2])?];
        let is_text = |(_, term): &(&Node, &Term)| matches!(term, Term::Const(Key::Text(_)));
        if let Some((end, _)) = parts.iter().zip(&terms).skip(1).find(is_text) {
            let finding = type_error(end.site, format!("a range runs between numbers, and {} is text", quoted(end)));
            return Err(Box::new(match end.kind {
                Kind::Name(_) => finding
                    .help(format!(
                        "a variable starts with a capital; for the number of a relation, write `number({end})`"
                    ))
                    .example(vec![Part::around("number(", end.site, ")")]),
                _ => finding,
            }));
        }
        Ok(Expr { kind: ExprKind::InRange(terms.into()), site: node.site })
    }
}
