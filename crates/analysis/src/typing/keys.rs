//! Keys: the arguments of atoms, and the sides of comparisons that hold no atom.

use datalogo_pops::{Key, MAX_LITERAL_DIGITS, Number, Rounding};
use datalogo_program::{Atom, BUILTINS, Expr, ExprKind, KeyKind, Operator, Signature, Sort, Term};

use super::{Typed, Typer, type_error};
use crate::Code;
use crate::finding::{Finding, Part};
use crate::functions::foreign;
use crate::item::{Kind, Node, name_site};
use crate::print::quoted;
use crate::words::closest;

impl Typer<'_> {
    pub(super) fn key(&mut self, node: &Node) -> Typed<Term> {
        self.count_node()?;
        self.note_reading(node.site, None);
        Ok(match &node.kind {
            _ if let Some((shape, parts)) = node.as_compound() => self.compound(node, shape, parts)?,
            Kind::Variable(name) => Term::Var(self.variable(name, node.site)?),
            Kind::Wildcard => Term::Var(self.implicit_variable(&"_".into(), node.site)?),
            Kind::Name(text) | Kind::NameOrAtom(text) | Kind::Text(text) => Term::Const(Key::Text(text.clone())),
            Kind::Number(number) => Term::Const(Key::Number(number.clone())),
            Kind::Paren(inner) => self.key(inner)?,
            Kind::Negative(operand) => {
                folded(Term::Const(Key::Number(Number::ZERO)), vec![(Operator::Subtract, self.operand(operand)?)])
            }
            Kind::Add(chain) | Kind::Mul(chain) => {
                let mut operands = self.chain_operands(node, chain)?;
                let first = operands.remove(0);
                folded(first, chain.operators.iter().map(|(operator, _)| *operator).zip(operands).collect())
            }
            Kind::Binder(binder) if binder.quantifier.is_aggregate() => self.aggregate(node, binder)?,
            Kind::Call(function, arguments) => self.key_call(node, function, arguments)?,
            Kind::Case(arms) => self.key_case(arms, node.site)?,
            // A fact's names are not resolved, so a slip of the pen gets this far.
            Kind::Atom(name, _) if !self.reads_relations && foreign::is_known(name) => {
                let title = format!("no function is named `{name}`");
                let finding = Finding::new(Code::UndefinedRelation, name_site(node.site), title);
                return Err(foreign::translate(finding, node, None).into());
            }
            Kind::Atom(name, _)
                if !self.reads_relations
                    && let Some(meant) = closest(name, BUILTINS.iter().map(|it| it.name)) =>
            {
                let finding = Finding::new(
                    Code::UndefinedRelation,
                    name_site(node.site),
                    format!("no function is named `{name}`"),
                );
                return Err(finding.mean(meant).into());
            }
            Kind::Atom(name, _) => {
                let finding = type_error(node.site, format!("{} is a value, and a key is needed here", quoted(node)));
                return Err(Box::new(match self.relation(name).filter(|_| self.reads_relations) {
                    Some((_, relation)) if relation.space.laws().numeric.is_some() => finding
                        .help(format!("for its number, write `number({node})`"))
                        .rewrite("Take its number", vec![Part::around("number(", node.site, ")")]),
                    Some(_) => {
                        finding.help("an atom gives no key: put a variable in one of its columns, and use that here")
                    }
                    None => finding.help("only a rule can read a relation, and a function is defined with `fn`"),
                }));
            }
            _ => {
                let title = format!("{} is not a key", quoted(node));
                return Err(type_error(node.site, title)
                    .note("a key is text, a finite number, a tuple or a list")
                    .into());
            }
        })
    }

    /// A key in a column, which may be typed.
    pub(super) fn argument(&mut self, node: &Node, signature: &Signature, column: usize) -> Typed<Term> {
        let term = self.key(node)?;
        let (column, found) = (&signature.columns[column], term.sort());
        let holds = match column.kind {
            Some(KeyKind::Text) if !found.overlaps(Sort::Text) => "text",
            Some(KeyKind::Number) if !found.overlaps(Sort::Number) => "numbers",
            _ => return Ok(term),
        };
        let (column, relation) = (column.name.as_deref().unwrap_or_default(), &signature.name);
        let title = format!("column `{column}` of `{relation}` holds {holds}, and {} is {found}", quoted(node));
        let mut finding = type_error(node.site, title);
        if matches!(node.kind, Kind::Number(_)) {
            let edit = Part::around("\"", node.site, "\"");
            finding = finding.help("in quotes it is text").rewrite("Put it in quotes", vec![edit]);
        }
        Err(finding.into())
    }

    pub(super) fn atom(
        &mut self,
        node: &Node,
        (relation, signature, arguments): (usize, &Signature, &[Node]),
    ) -> Typed {
        let arguments = arguments.iter().enumerate().map(|(column, it)| self.argument(it, signature, column));
        Ok(Expr {
            kind: ExprKind::Atom(Atom { relation, arguments: arguments.collect::<Typed<_>>()? }),
            site: node.site,
        })
    }
}

/// Does arithmetic on constants now, if it has an exact answer of a sane size. Otherwise the run reports on it.
fn folded(first: Term, rest: Vec<(Operator, Term)>) -> Term {
    let rounding = Rounding::default();
    let step = |so_far: Number, (operator, operand): &(Operator, Term)| {
        operator.apply(&so_far, operand.as_number()?, &rounding).filter(|it| it.length() <= MAX_LITERAL_DIGITS)
    };
    match first.as_number().and_then(|first| rest.iter().try_fold(first.clone(), step)) {
        Some(answer) if !rounding.happened() => Term::Const(Key::Number(answer)),
        _ => Term::Chain(first.into(), rest),
    }
}
