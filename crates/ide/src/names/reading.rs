//! What the place of a name says of it. The analysis reads whole statements by the same rules.

use datalogo_program::{Builtin, Sort};
use datalogo_syntax::SyntaxKind::{self, *};
use datalogo_syntax::SyntaxNode;
use datalogo_syntax::ast::{self, AstNode, Expr};

pub(super) enum Reading {
    /// A key, even if it is spelt like a value.
    Argument,
    Key,
    Relation,
    /// A relation if one without keys has that name, else a key.
    Either,
}

/// Of a bare lower-case name.
pub(super) fn of(name: &SyntaxNode) -> Reading {
    let (mut node, mut is_operand, mut is_part) = (name.clone(), false, false);
    // A space reads no relation.
    if name.ancestors().any(|it| it.kind() == SPACE_FIELD) {
        return Reading::Argument;
    }
    while let Some(parent) = node.parent() {
        match parent.kind() {
            INDICATOR if ast::Delimited::cast(parent.clone()).is_some_and(|it| it.tail().is_some()) => {
                return Reading::Argument;
            }
            ARG_LIST if is_numeric_call(&parent) => return Reading::Either,
            ARG_LIST | IN_RANGE | IN_LIST | FN_DECL => return Reading::Argument,
            COLLECTION if node.children().all(|it| is_literal(&it)) => return Reading::Key,
            COMPARISON if is_part && !is_operand => return Reading::Either,
            COMPARISON if !is_operand => return as_side(&parent, &node),
            ADDITION | MULTIPLICATION | NEGATIVE => is_operand = true,
            LIST => is_part |= parent.children().nth(1).is_some(),
            INDICATOR => is_part = true,
            CASE_ARM if !precedes(&node, COLON) => is_part = true,
            PAREN | CASE => {}
            _ => break,
        }
        node = parent;
    }
    Reading::Relation
}

/// Whether these are the arguments of a built-in function that takes a number.
fn is_numeric_call(arguments: &SyntaxNode) -> bool {
    let builtin = arguments.parent().and_then(ast::Atom::cast).and_then(|it| Builtin::named(&it.name().text()));
    builtin.is_some_and(|it| it.parameter(0).sort.overlaps(Sort::Number))
}

fn is_literal(node: &SyntaxNode) -> bool {
    match node.kind() {
        NEGATIVE => node.first_child().is_some_and(|it| is_literal(&it)),
        kind => matches!(kind, NAME | NUMBER_LITERAL | STRING_LITERAL | SYMBOL),
    }
}

fn as_side(comparison: &SyntaxNode, side: &SyntaxNode) -> Reading {
    let operator = ast::Comparison::cast(comparison.clone()).and_then(|it| it.operator()).map(|it| it.kind());
    match (comparison.children().find(|it| it != side).and_then(Expr::cast), operator) {
        (Some(Expr::Variable(_) | Expr::Wildcard(_) | Expr::String(_)), Some(EQ | NE)) => Reading::Key,
        (Some(Expr::Number(_)), Some(EQ)) => Reading::Relation,
        (Some(Expr::Binder(binder)), _) if binder.keyword().kind() == AGGREGATE_KW => Reading::Either,
        (Some(Expr::Atom(call)), _) if datalogo_syntax::is_plain_name(&call.name().text()) => Reading::Either,
        (Some(Expr::Atom(_) | Expr::Symbol(_) | Expr::Collection(_) | Expr::Binder(_)), _) => Reading::Relation,
        _ => Reading::Either,
    }
}

/// Whether an atom stands under an odd number of negations, or in a condition that a later arm needs to fail.
pub(super) fn is_negated(atom: &SyntaxNode) -> bool {
    let mut negated = false;
    for (node, parent) in atom.ancestors().zip(atom.ancestors().skip(1)) {
        match parent.kind() {
            NOT => negated = !negated,
            IMPLICATION => negated ^= precedes(&node, ARROW),
            BINDER if parent.first_token().is_some_and(|it| it.kind() == FORALL_KW) => {
                negated ^= ast::Binder::cast(parent).and_then(|it| it.guard()).is_some_and(|it| *it.syntax() == node);
            }
            CASE_ARM if precedes(&node, COLON) && parent.next_sibling().is_some() => return true,
            _ => {}
        }
    }
    negated
}

fn precedes(node: &SyntaxNode, separator: SyntaxKind) -> bool {
    std::iter::successors(node.next_sibling_or_token(), |it| it.next_sibling_or_token())
        .any(|it| it.kind() == separator)
}
