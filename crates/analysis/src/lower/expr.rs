//! Expressions to [`Node`]s. Here a bare name becomes a key, a value or a relation, by where it stands.

use datalogo_pops::Literal;
use datalogo_program::{Aggregator, Comparison, Operator, Site};
use datalogo_syntax::ast::{self, AstNode, Expr};
use datalogo_syntax::{SyntaxKind, TextRange};

use super::{Lowering, Lowers, number, required};
use crate::item::{Arm, Binder, Chain, Kind, Name, Node, Quantifier, Reading, Use};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Value,
    Key,
    /// A whole side of a comparison, where a bare name is read so.
    Side(Reading),
}

impl Lowering {
    pub(super) fn list(&mut self, list: Option<ast::List>, position: Position) -> Lowers<Node> {
        let list = required(list)?;
        match &list.items().collect::<Vec<_>>()[..] {
            [only] => self.node(only, position),
            items => {
                let site = self.site(list.range());
                Ok(Node { kind: Kind::List(self.nodes(items.iter().cloned(), of_part(position))?), site })
            }
        }
    }

    fn nodes(&mut self, exprs: impl Iterator<Item = Expr>, position: Position) -> Lowers<Vec<Node>> {
        exprs.map(|expr| self.node(&expr, position)).collect()
    }

    fn part(&mut self, expr: Option<Expr>, position: Position) -> Lowers<Node> {
        self.node(&required(expr)?, position)
    }

    pub(super) fn node(&mut self, expr: &Expr, position: Position) -> Lowers<Node> {
        use Position::{Key, Value};
        let site = self.site(expr.range());
        let kind = match expr {
            Expr::Variable(variable) => Kind::Variable(variable.name().text().into()),
            Expr::Wildcard(_) => Kind::Wildcard,
            Expr::Name(name) => self.bare_name(name.name().text().into(), site, expr.range(), position),
            Expr::Number(literal) => Kind::Number(number(&literal.text(), site)?),
            Expr::String(text) => Kind::Text(text.value().into()),
            Expr::Symbol(symbol) => Kind::Symbol(required(Literal::from_word(symbol.token().text()))?),
            Expr::Atom(atom) => {
                let name: Name = atom.name().text().into();
                self.site(atom.name().range());
                self.uses.push(Use {
                    name: name.clone(),
                    arity: atom.args().count(),
                    site,
                    reading: Reading::Relation,
                });
                Kind::Atom(name, self.nodes(atom.args(), Key)?)
            }
            Expr::Negative(prefix) => Kind::Negative(self.part(prefix.operand(), inner(position))?.into()),
            Expr::Not(prefix) => Kind::Not(self.part(prefix.operand(), Value)?.into()),
            Expr::Or(chain) => Kind::Or(self.nodes(chain.operands(), Value)?),
            Expr::And(chain) => Kind::And(self.nodes(chain.operands(), Value)?),
            Expr::Add(chain) => Kind::Add(self.chain(chain, inner(position))?),
            Expr::Mul(chain) => Kind::Mul(self.chain(chain, inner(position))?),
            Expr::Implication(it) => {
                Kind::Implication([self.part(it.premise(), Value)?, self.part(it.conclusion(), Value)?].into())
            }
            Expr::Comparison(comparison) => self.comparison(comparison)?,
            Expr::InRange(it) => Kind::InRange(
                [self.part(it.element(), Key)?, self.part(it.low(), Key)?, self.part(it.high(), Key)?].into(),
            ),
            Expr::Paren(paren) => Kind::Paren(self.list(paren.list(), position)?.into()),
            Expr::InList(it) => Kind::InList([self.part(it.element(), Key)?, self.part(it.list(), Key)?].into()),
            Expr::Indicator(brackets) => match (brackets.list(), brackets.tail()) {
                (None, _) => Kind::EmptyList,
                (list, None) => Kind::Indicator(self.list(list, of_part(position))?.into()),
                (_, tail) => Kind::Cons(self.nodes(brackets.items().chain(tail), Key)?),
            },
            Expr::Collection(braces) if braces.items().all(|item| is_literal(&item)) => {
                Kind::Collection(self.nodes(braces.items(), Key)?)
            }
            Expr::Collection(braces) => Kind::Braces(self.list(braces.list(), Value)?.into()),
            Expr::Guarded(it) => Kind::Guarded([self.list(it.body(), Value)?, self.list(it.guard(), Value)?].into()),
            Expr::Binder(binder) => Kind::Binder(self.binder(binder)?.into()),
            Expr::Case(case) => Kind::Case(case.arms().map(|arm| self.arm(&arm, position)).collect::<Lowers<_>>()?),
        };
        Ok(Node { kind, site })
    }

    fn bare_name(&mut self, name: Name, site: Site, range: TextRange, position: Position) -> Kind {
        let reading = match position {
            _ if Literal::from_word(&name).is_some() => return Kind::Name(name),
            Position::Key => return Kind::Name(name),
            Position::Value => Reading::Relation,
            Position::Side(reading) => reading,
        };
        self.site(range);
        self.uses.push(Use { name: name.clone(), arity: 0, site, reading });
        match reading {
            Reading::Relation => Kind::Atom(name, Vec::new()),
            Reading::Either => Kind::NameOrAtom(name),
            Reading::Key => Kind::Name(name),
        }
    }

    fn chain(&mut self, chain: &ast::Chain, position: Position) -> Lowers<Chain> {
        let (mut operands, mut operators) = (Vec::new(), Vec::new());
        for (token, operand) in chain.links() {
            if let Some(token) = token {
                let operator = match token.kind() {
                    SyntaxKind::PLUS => Operator::Add,
                    SyntaxKind::MINUS => Operator::Subtract,
                    SyntaxKind::STAR => Operator::Multiply,
                    SyntaxKind::SLASH => Operator::Divide,
                    SyntaxKind::DIV_KW => Operator::FloorDivide,
                    _ => Operator::Modulo,
                };
                operators.push((operator, self.site(token.text_range())));
            }
            operands.push(self.node(&operand, position)?);
        }
        Ok(Chain { operands, operators })
    }

    fn comparison(&mut self, node: &ast::Comparison) -> Lowers<Kind> {
        let comparison = match required(node.operator())?.kind() {
            SyntaxKind::EQ => Comparison::Equal,
            SyntaxKind::NE => Comparison::NotEqual,
            SyntaxKind::LT => Comparison::Less,
            SyntaxKind::LE => Comparison::LessOrEqual,
            SyntaxKind::GT => Comparison::Greater,
            _ => Comparison::GreaterOrEqual,
        };
        let beside = |other: &Expr| {
            Position::Side(match other {
                Expr::Variable(_) | Expr::Wildcard(_) | Expr::String(_) if !comparison.is_order() => Reading::Key,
                Expr::Number(_) if comparison == Comparison::Equal => Reading::Relation,
                Expr::Binder(binder) if binder.keyword().kind() == SyntaxKind::AGGREGATE_KW => Reading::Either,
                // A call gives a key, unless a relation has its name.
                Expr::Atom(_) => Reading::Either,
                Expr::Symbol(_) | Expr::Collection(_) | Expr::Binder(_) => Reading::Relation,
                _ => Reading::Either,
            })
        };
        let (left, right) = (required(node.lhs())?, required(node.rhs())?);
        Ok(Kind::Compare(comparison, [self.node(&left, beside(&right))?, self.node(&right, beside(&left))?].into()))
    }

    fn binder(&mut self, binder: &ast::Binder) -> Lowers<Binder> {
        let quantifier = match binder.keyword().kind() {
            SyntaxKind::SUM_KW => Quantifier::Sum,
            SyntaxKind::EXISTS_KW => Quantifier::Exists,
            SyntaxKind::FORALL_KW => Quantifier::Forall,
            _ => (Aggregator::ALL.into_iter().find(|it| it.name() == binder.keyword().text()))
                .map_or(Quantifier::Count, Quantifier::Aggregate),
        };
        let variables = binder.variables().map(|it| (it.name().text().into(), self.site(it.range()))).collect();
        let is_element = matches!(quantifier, Quantifier::Aggregate(_));
        let body =
            self.list(binder.body(), if is_element { Position::Side(Reading::Either) } else { Position::Value })?;
        Ok(Binder { quantifier, variables, body, guard: self.condition(binder.guard())? })
    }

    fn arm(&mut self, arm: &ast::CaseArm, position: Position) -> Lowers<Arm> {
        let position = of_part(position);
        let (site, condition) = (self.site(arm.range()), self.condition(arm.condition())?);
        Ok(Arm { condition, value: self.list(arm.value(), position)?, site })
    }

    fn condition(&mut self, list: Option<ast::List>) -> Lowers<Option<Node>> {
        list.map(|list| self.list(Some(list), Position::Value)).transpose()
    }
}

/// The position of a part of what may be a tuple or a list.
fn of_part(position: Position) -> Position {
    if let Position::Side(_) = position { Position::Side(Reading::Either) } else { position }
}

/// The position of an operand of arithmetic: text has no place there, so in a comparison a name is a relation.
fn inner(position: Position) -> Position {
    if position == Position::Key { Position::Key } else { Position::Value }
}

fn is_literal(expr: &Expr) -> bool {
    match expr {
        Expr::Negative(prefix) => prefix.operand().is_some_and(|operand| is_literal(&operand)),
        _ => matches!(expr, Expr::Name(_) | Expr::Number(_) | Expr::String(_) | Expr::Symbol(_)),
    }
}
