//! Hover on an operator, or on a word for a value: what it means in the space where it stands.

use datalogo_pops::{Literal, Space};
use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::{SyntaxNode, SyntaxToken};

use super::Context;
use super::reading::{Reading, Readings};
use crate::markdown::code;
use crate::spaces::{operation, shown};

impl Context<'_> {
    pub(super) fn operator(&self, token: &SyntaxToken) -> Option<String> {
        let (node, readings) = (token.parent()?, Readings::new(self));
        let meaning = match (node.kind(), token.kind()) {
            (COMPARISON, _) => self.binding_equality(&node, &readings).or_else(|| comparison(&node, &readings))?,
            (IN_RANGE, _) => "gives the whole numbers of a range, both ends included.".into(),
            (IN_LIST, _) => "gives the distinct members of a list, or tests for one.".into(),
            (ARG_LIST | ERROR | RULE | FACT, _) | (BINDER, COMMA) => return None,
            (BINDER, AGGREGATE_KW) => aggregate(token.text()).into(),
            (BINDER, PIPE) if node.first_token().is_some_and(|it| it.kind() == AGGREGATE_KW) => {
                "limits the aggregate to the keys at which the conditions after it hold.".into()
            }
            _ if is_ordinary_arithmetic(&node) && readings.of(&node).is_some_and(|it| !matches!(it, Reading::Key)) => {
                format!("is **{}** here: ordinary arithmetic, on the numbers of values.", operation_of(token, &node)?)
            }
            _ => match readings.of(&node)? {
                Reading::Key => on_keys(token, &node)?,
                Reading::Value(space) if node.kind() == LIST && readings.is_tuple_of(&node, &space) => {
                    format!("separates the parts of a value of {}.", shown(&space))
                }
                Reading::Value(space) => on_values(token, &node, &space)?,
            },
        };
        let sign = if matches!(token.kind(), L_BRACKET | R_BRACKET) { "[ ]" } else { token.text() };
        Some(format!("{} {meaning}", code(sign)))
    }
}

fn comparison(node: &SyntaxNode, readings: &Readings<'_>) -> Option<String> {
    let sides = node.children().filter_map(|side| readings.of(&side));
    let mut spaces: Vec<Space> =
        sides.filter_map(|it| if let Reading::Value(it) = it { Some(it) } else { None }).collect();
    spaces.dedup();
    let undefined = match spaces.iter().all(Space::bot_is_zero) {
        true => "",
        false => " With an undefined value it is false, except in `= bot` and `!= bot`.",
    };
    Some(match &spaces[..] {
        [] => "compares keys. Numbers order before text.".into(),
        [space] if space.laws().numeric.is_some() => {
            format!("compares values of {}, as numbers.{undefined}", shown(space))
        }
        [space] => format!("compares values of {}.{undefined}", shown(space)),
        [left, right, ..] => {
            format!("compares a value of {} with one of {}, as numbers.{undefined}", shown(left), shown(right))
        }
    })
}

fn aggregate(word: &str) -> &'static str {
    match word {
        "count" => "is **how many** distinct keys of its variables meet the conditions. It may lie on a cycle.",
        "min" => "is the **least** of its elements. Over nothing it has no answer.",
        "max" => "is the **greatest** of its elements. Over nothing it has no answer.",
        "avg" => "is the **mean** of its elements, one for each distinct key of its variables.",
        "argmin" => "is the key whose element is **least**; of several, the least key.",
        "argmax" => "is the key whose element is **greatest**; of several, the least key.",
        _ => "is the **list** of its elements, in the order of its variables' keys.",
    }
}

/// One operator other than `+` and `*` makes the whole chain so.
fn is_ordinary_arithmetic(node: &SyntaxNode) -> bool {
    let mut tokens = node.children_with_tokens().filter_map(|it| it.into_token());
    matches!(node.kind(), ADDITION | MULTIPLICATION | NEGATIVE)
        && tokens.any(|it| !it.kind().is_trivia() && !matches!(it.kind(), PLUS | STAR))
        && node.children().any(|it| !is_member(&it) || node.kind() != NEGATIVE)
}

fn on_keys(token: &SyntaxToken, node: &SyntaxNode) -> Option<String> {
    Some(match token.kind() {
        L_BRACKET | R_BRACKET => "is a **list** here. Opposite a key, it is a pattern.".into(),
        PIPE if node.kind() == INDICATOR => "stands before the list of the remaining members.".into(),
        IDENT if Literal::from_word(token.text()).is_some() => "is a key here: plain text.".into(),
        _ => format!("is **{}** here: arithmetic on keys, whatever the value space.", operation_of(token, node)?),
    })
}

fn operation_of(token: &SyntaxToken, node: &SyntaxNode) -> Option<&'static str> {
    Some(match token.kind() {
        PLUS => "addition",
        MINUS if node.kind() == NEGATIVE => "negation",
        MINUS => "subtraction",
        STAR => "multiplication",
        SLASH => "division",
        DIV_KW => "division, rounded down",
        MOD_KW => "the remainder",
        _ => return None,
    })
}

fn on_values(token: &SyntaxToken, node: &SyntaxNode, space: &Space) -> Option<String> {
    let (laws, name) = (space.laws(), shown(space));
    let (plus, times, zero, one) = (operation(&laws.plus), operation(&laws.times), shown(&laws.zero), shown(&laws.one));
    let is_set = || {
        node.parent().is_some_and(|it| it.kind() == COLLECTION)
            && node.children().all(|it| is_member(&it))
            && space.value(&Literal::Set(Vec::new())).is_some()
    };
    Some(match token.kind() {
        PLUS => format!("is **{plus}** in {name}: its ⊕. It combines alternatives, and {zero} changes nothing."),
        STAR => format!(
            "is **{times}** in {name}: its ⊗. It joins the parts of one alternative, and {one} changes nothing."
        ),
        COMMA if is_set() => format!("separates the members of a value of {name}."),
        COMMA if space.is_bool() => "is **and** here: all the conditions must hold.".into(),
        COMMA => format!(
            "is **{times}** in {name}: the ⊗ of the values, where all the conditions hold. Elsewhere it is {zero}."
        ),
        SUM_KW => format!("is **{plus}** in {name}: the ⊕ of its body over all keys. An empty sum is {zero}."),
        L_BRACKET | R_BRACKET => {
            format!("is {one} where the condition holds, and {zero} elsewhere, in {name}.")
        }
        PIPE if node.first_token().is_some_and(|it| it.kind() == FORALL_KW) => {
            "limits `forall` to the keys at which the conditions after it hold.".into()
        }
        PIPE => {
            format!("keeps the body where the conditions after it hold. Elsewhere it is {zero}, in {name}.")
        }
        CASE_KW => format!("is the first arm whose condition holds, or else {zero}, in {name}."),
        ELSE_KW => "is the arm for where no other's condition holds.".into(),
        IDENT | INFINITY | BOTTOM | TOP => word(token.text(), space)?,
        _ if space.is_bool() => condition(token)?.into(),
        _ => own_logic(token, space)?,
    })
}

fn is_member(node: &SyntaxNode) -> bool {
    matches!(node.kind(), NAME | NUMBER_LITERAL | STRING_LITERAL | SYMBOL | NEGATIVE)
}

fn word(text: &str, space: &Space) -> Option<String> {
    let (literal, name) = (Literal::from_word(text)?, shown(space));
    let Some(value) = space.value(&literal) else {
        return (literal == Literal::Top).then(|| format!("is no value of {name}, which has no greatest one."));
    };
    let (plus, times) = (operation(&space.laws().plus), operation(&space.laws().times));
    let empty_sum = format!("what ⊕ ({plus}) ignores, and the value of an empty sum");
    let empty_product = format!("what ⊗ ({times}) ignores, and the value of a fact that names none");
    let role = match literal {
        Literal::Zero => empty_sum,
        Literal::One => empty_product,
        Literal::Bot => "the least value, which a missing tuple has and iteration starts from".into(),
        Literal::Top => "the greatest value".into(),
        _ if value == *space.zero() => empty_sum,
        _ if value == *space.one() => empty_product,
        _ => return Some(format!("is a value of {name}.")),
    };
    let is_its_own_name = Literal::from_word(&value.to_string()) == Some(literal);
    Some(if is_its_own_name {
        format!("is, in {name}, {role}.")
    } else {
        format!("is {} in {name}: {role}.", shown(&value))
    })
}

fn condition(token: &SyntaxToken) -> Option<&'static str> {
    Some(match token.kind() {
        NOT_KW => "negates a condition, in `bool`. An atom counts as true where its relation has that row.",
        AND_KW => "joins conditions, in `bool`: all must hold.",
        OR_KW => "joins conditions, in `bool`: at least one must hold.",
        ARROW => "is implication, in `bool`: `c -> d` is `not c or d`.",
        EXISTS_KW => "is a condition, in `bool`: its body holds for some key.",
        FORALL_KW => "is a condition, in `bool`: its body holds for every key.",
        _ => return None,
    })
}

fn own_logic(token: &SyntaxToken, space: &Space) -> Option<String> {
    let (laws, name) = (space.laws(), shown(space));
    let (plus, times) = (operation(&laws.plus), operation(&laws.times));
    Some(match token.kind() {
        NOT_KW => format!(
            "is the negation of {name}: it swaps `true` and `false`, and keeps the other values. It is monotone, so recursion may pass through it."
        ),
        AND_KW => format!("is **{times}** in {name}: its ⊗."),
        OR_KW => format!("is **{plus}** in {name}: its ⊕."),
        ARROW => format!("is implication in {name}: `c -> d` is `not c or d`."),
        EXISTS_KW => format!("is **{plus}** in {name}, over all keys."),
        FORALL_KW => format!("is **{times}** in {name}, over all keys."),
        _ => return None,
    })
}
