//! Tuples and lists as keys, and `in` on a list.

use datalogo_pops::Key;
use datalogo_program::{Expr, ExprKind, Shape, Sort, Term};

use super::{Typed, Typer, type_error};
use crate::finding::Part;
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
        let refusal =
            || type_error(list.site, format!("`in` takes a range or a list, and {} is neither", quoted(list)));
        let in_square_brackets = || {
            let mut members = Vec::new();
            list.each_operand(&mut |it| members.push(it.site));
            let finding = refusal().help("a list has square brackets");
            if members.is_empty() || !matches!(list.kind, Kind::Collection(_) | Kind::Braces(_) | Kind::Paren(_)) {
                return finding;
            }
            let parts = [vec!["[".into()], Part::joined(members, ", "), vec!["]".into()]].concat();
            finding.rewrite("Use square brackets", vec![(list.site, parts)])
        };
        if matches!(list.kind, Kind::Collection(_) | Kind::Braces(_)) {
            return Err(in_square_brackets().into());
        }
        let written = member;
        let (member, term) = (self.key(member)?, self.key(list)?);
        match term.sort() {
            Sort::Number => Err(refusal()
                .help(format!("a range has two ends: `{written} in 1..{list}`"))
                .example(vec![Part::around("1..", list.site, "")])
                .into()),
            Sort::Text => {
                let call = format!("contains({list}, {written})");
                let finding = refusal().help(format!("`{call}` looks for text in text"));
                Err(finding.example(vec![(node.site, vec![call.as_str().into()])]).into())
            }
            Sort::Tuple => Err(in_square_brackets().into()),
            _ => Ok(Expr { kind: ExprKind::InList(member, term), site: node.site }),
        }
    }
}
