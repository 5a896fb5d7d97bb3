//! Nodes as they would be typed, for messages that speak in the user's own names.

use std::fmt::{self, Display, Formatter, Write};

use datalogo_pops::{Key, Literal};
use datalogo_program::{Comparison, Operator};

use crate::item::{Chain, Head, Kind, Node};

/// How much of an expression a message shows.
const MAX_CHARS: usize = 60;

/// The text in backticks, cut short if it is long.
pub(crate) fn quoted(shown: &impl Display) -> String {
    struct Short(String, usize);
    impl Write for Short {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.chars().try_for_each(|c| {
                self.1 += 1;
                if self.1 > MAX_CHARS { Err(fmt::Error) } else { self.0.write_char(c) }
            })
        }
    }
    let mut short = Short(String::new(), 0);
    let ellipsis = if write!(short, "{shown}").is_err() { "…" } else { "" };
    format!("`{}{ellipsis}`", short.0)
}

/// Code that can stand for the node, unless a part of it is shown only in outline.
pub(crate) fn in_full(node: &Node) -> Option<String> {
    (!node.any(|it| matches!(it.kind, Kind::Case(_)))).then(|| node.to_string())
}

pub(crate) fn comparison_sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "!=",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}

pub(crate) fn operator_sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Modulo => "mod",
        Operator::FloorDivide => "div",
    }
}

struct Joined<'a>(&'a [Node], &'a str);

impl Display for Joined<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(index, node)| write!(f, "{}{node}", if index > 0 { self.1 } else { "" }))
    }
}

fn atom(f: &mut Formatter<'_>, name: &str, arguments: &[Node]) -> fmt::Result {
    if arguments.is_empty() && datalogo_syntax::is_plain_name(name) && Literal::from_word(name).is_none() {
        f.write_str(name)
    } else {
        write!(f, "{name}({})", Joined(arguments, ", "))
    }
}

impl Display for Head {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        atom(f, &self.name, &self.arguments)
    }
}

impl Display for Chain {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.operands[0].fmt(f)?;
        let mut links = self.operators.iter().zip(&self.operands[1..]);
        links.try_for_each(|((operator, _), operand)| write!(f, " {} {operand}", operator_sign(*operator)))
    }
}

impl Display for Node {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Variable(name) | Kind::Name(name) | Kind::NameOrAtom(name) => f.write_str(name),
            Kind::Wildcard => f.write_str("_"),
            Kind::Number(number) => number.fmt(f),
            Kind::Text(text) => write!(f, "\"{}\"", Key::Text(text.clone()).to_string().trim_matches('"')),
            Kind::Symbol(Literal::Bot) => f.write_str("⊥"),
            Kind::Symbol(Literal::Top) => f.write_str("⊤"),
            Kind::Symbol(_) => f.write_str("∞"),
            Kind::Atom(name, arguments) => atom(f, name, arguments),
            Kind::Call(function, arguments) => write!(f, "{}({})", function.name(), Joined(arguments, ", ")),
            Kind::Negative(operand) => write!(f, "-{operand}"),
            Kind::Not(operand) => write!(f, "not {operand}"),
            Kind::Or(operands) => Joined(operands, " or ").fmt(f),
            Kind::And(operands) => Joined(operands, " and ").fmt(f),
            Kind::Add(chain) | Kind::Mul(chain) => chain.fmt(f),
            Kind::Implication(sides) => Joined(&**sides, " -> ").fmt(f),
            Kind::Compare(comparison, sides) => write!(f, "{} {} {}", sides[0], comparison_sign(*comparison), sides[1]),
            Kind::InRange(parts) => write!(f, "{} in {}..{}", parts[0], parts[1], parts[2]),
            Kind::InList(sides) => Joined(&**sides, " in ").fmt(f),
            Kind::EmptyList => f.write_str("[]"),
            Kind::Cons(parts) => {
                write!(f, "[{} | {}]", Joined(&parts[..parts.len() - 1], ", "), parts[parts.len() - 1])
            }
            Kind::List(items) => Joined(items, ", ").fmt(f),
            Kind::Paren(inner) => write!(f, "({inner})"),
            Kind::Braces(inner) => write!(f, "{{ {inner} }}"),
            Kind::Indicator(inner) => write!(f, "[{inner}]"),
            Kind::Collection(members) => write!(f, "{{{}}}", Joined(members, ", ")),
            Kind::Guarded(parts) => write!(f, "{{ {} }}", Joined(&**parts, " | ")),
            Kind::Binder(binder) => {
                let keyword = binder.quantifier.word();
                let variables: Vec<&str> = binder.variables.iter().map(|(name, _)| &**name).collect();
                write!(f, "{keyword} {} {{ {}", variables.join(", "), binder.body)?;
                binder.guard.iter().try_for_each(|guard| write!(f, " | {guard}"))?;
                f.write_str(" }")
            }
            Kind::Case(_) => f.write_str("case { … }"),
        }
    }
}
