//! Tuples and lists as keys, and `in` on a list.

use datalogo_pops::Key;
use datalogo_program::{Expr, ExprKind, Shape, Sort, Term};

use super::{Typed, Typer, type_error};
use crate::item::{Kind, Node};
use crate::print::quoted;

impl Typer<'_> {
    pub(super) fn compound(&mut self, node: &Node, shape: Shape, parts: &[Node]) -> Typed<Term> {
        let terms = parts.iter().map(|part| self.key(part)).collect::<Typed<Vec<Term>>>()?;
        if let Some((tail, term)) = parts.last().zip(terms.last())
            && shape == Shape::Cons
            && !term.sort().overlaps(Sort::List)
        {
            let title = format!("the tail of a list is a list, and {} is {}", quoted(tail), term.sort());
            return Err(type_error(tail.site, title).help("for one more member, write `,` in place of `|`").into());
        }
        let constant = |term: &Term| if let Term::Const(key) = term { Some(key.clone()) } else { None };
        let keys: Option<Vec<Key>> = terms.iter().map(constant).collect();
        let Some(key) = keys.and_then(|keys| shape.build(&keys)) else { return Ok(Term::Compound(shape, terms)) };
        match key.size() {
            Ok(_) => Ok(Term::Const(key)),
            Err(limit) => Err(type_error(node.site, format!("this {} is past {limit}", key.kind()))
                .help("give its parts a relation of their own")
                .into()),
        }
    }

    pub(super) fn membership(&mut self, node: &Node, [member, list]: &[Node; 2]) -> Typed {
        let refusal = |help: &str| {
            let title = format!("`in` takes a range or a list, and {} is neither", quoted(list));
            Err(type_error(list.site, title).help(help).into())
        };
        if matches!(list.kind, Kind::Collection(_) | Kind::Braces(_)) {
            return refusal("a list has square brackets: `X in [a, b]`");
        }
        let (member, term) = (self.key(member)?, self.key(list)?);
        match term.sort() {
            Sort::Number => refusal("a range has two ends: `I in 1..9`"),
            Sort::Text => refusal("`contains(Text, Part)` looks for text in text"),
            Sort::Tuple => refusal("a list has square brackets: `X in [a, b]`"),
            _ => Ok(Expr { kind: ExprKind::InList(member, term), site: node.site }),
        }
    }
}
