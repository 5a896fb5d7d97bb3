//! In facts, rules, queries and `expect`s.

use datalogo_pops::{Literal, Space};
use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::SyntaxToken;

use super::variables::is_binder;
use super::{Completion, CompletionKind, List, Word};
use crate::cursor::{is_name, name, open_brackets};

const NOT: Word = ("not", "negation", "");
const CASE: Word = ("case", "the first arm whose condition holds", "case { $1: $2; else: $0 }");
const OPERANDS: &[Word] = &[
    ("sum", "⊕ over all keys", "sum ${1:Y} { $0 }"),
    NOT,
    ("exists", "holds for some key", "exists ${1:Y} { $0 }"),
    ("forall", "holds for every key", "forall ${1:Y} { $2 -> $0 }"),
    CASE,
];

const AGGREGATES: &[Word] = &[
    ("count", "how many keys meet the conditions", "count ${1:Y} { $0 }"),
    ("min", "the least over all matches", "min ${1:Y} { $2 | $0 }"),
    ("max", "the greatest over all matches", "max ${1:Y} { $2 | $0 }"),
    ("avg", "the mean over all matches", "avg ${1:Y} { $2 | $0 }"),
    ("argmin", "the key at which it is least", "argmin ${1:Y} { $2 | $0 }"),
    ("argmax", "the key at which it is greatest", "argmax ${1:Y} { $2 | $0 }"),
    ("collect", "the list over all matches", "collect ${1:Y} { $2 | $0 }"),
];

const MOD: Word = ("mod", "the remainder of two keys", "");
const DIV: Word = ("div", "the quotient of two keys, rounded down", "");
const OPERATORS: &[Word] = &[
    ("and", "both hold", ""),
    ("or", "either holds", ""),
    ("in", "is in a range or a list", "in ${1:1}..${2:9}"),
    MOD,
    DIV,
];

/// How many uses of a variable are asked for their keys.
const MAX_USES: usize = 16;

impl List<'_> {
    pub(super) fn clause(&mut self) {
        let before = &self.cursor.before;
        let Some(last) = before.last() else { return };
        let brackets = self.cursor.brackets();
        let starts_body = before.len() == 1 && self.cursor.keyword().is_some();
        let wants_operator = !starts_body && ends_operand(last);
        let is_function = self.cursor.keyword() == Some("fn");
        if is_function && !before.iter().any(|token| token.kind() == EQ) {
            return;
        }
        let has_body = self.cursor.keyword() == Some("expect") || before.iter().any(|token| token.kind() == NECK);
        // In a body, the braces may yet hold an expression.
        if brackets.last().is_some_and(|bracket| self.members(bracket)) && (!has_body || last.kind() == COMMA) {
            return;
        }
        match brackets.iter().rev().find_map(|bracket| Some((bracket.callee.as_ref()?, bracket.commas))) {
            Some(_) if wants_operator => self.words(&[MOD, DIV]),
            Some((relation, column)) => {
                self.variables();
                if matches!(last.kind(), L_PAREN | COMMA) {
                    self.keys(vec![(relation.as_str().into(), column)]);
                }
                self.functions();
            }
            None if is_function && wants_operator => self.words(OPERATORS),
            None if is_function => {
                self.variables();
                self.functions();
                self.words(&[NOT, CASE]);
            }
            None if last.kind() == QUERY_MARK => self.relations(),
            None if !has_body && !wants_operator && before.iter().any(|token| token.kind() == EQ) => self.values(),
            None if !has_body || self.names_bound_variable() => {}
            None if wants_operator => self.words(OPERATORS),
            None => self.operand(brackets.last().map(|bracket| bracket.index)),
        }
    }

    fn operand(&mut self, bracket: Option<usize>) {
        let before = &self.cursor.before;
        let is_in_case = bracket.and_then(|index| before[..index].last()).is_some_and(|it| it.text() == "case");
        if is_in_case && before.last().is_some_and(|last| last.kind() == SEMICOLON) {
            self.words(&[("else", "where no other arm's condition holds", "else: $0")]);
        }
        self.variables();
        self.words_after(Self::relations, OPERANDS);
        self.values();
        if let [.., variable, sign] = &before[..]
            && variable.kind() == VAR_IDENT
            && matches!(sign.kind(), EQ | NE)
        {
            self.keys(self.columns_of(variable.text()));
        }
        self.words(AGGREGATES);
        self.functions();
    }

    /// Lists the words after what `fill` adds, but lets them in first, so that a long list cannot crowd them out.
    fn words_after(&mut self, fill: fn(&mut Self), words: &[Word]) {
        let start = self.found.items.len();
        self.words(words);
        let count = self.found.items.len() - start;
        fill(self);
        self.found.items[start..].rotate_left(count);
    }

    /// Whether the cursor is among the new names after `sum`.
    fn names_bound_variable(&self) -> bool {
        self.cursor.before.iter().rfind(|token| !matches!(token.kind(), VAR_IDENT | COMMA)).is_some_and(is_binder)
    }

    /// The words for values that the head's space has; in an `expect`, all of them.
    fn values(&mut self) {
        let head = self.cursor.before.first().filter(|_| self.cursor.keyword().is_none());
        let space: Option<&Space> = head.and_then(|it| self.checked.relation(&name(it))).map(|it| &it.signature.space);
        let all = self.checked.spaces().iter().filter_map(|info| info.space());
        self.own_values(all.filter(|own| space.is_none_or(|space| space.contains(own))));
        for word in ["zero", "one", "inf", "true", "false", "bot", "top"] {
            let meaning = space.map(|space| Some(format!("{} in {space}", space.value(&Literal::from_word(word)?)?)));
            if let Some(detail) = meaning.unwrap_or(Some(String::new())) {
                self.add(Completion::new(CompletionKind::Value, word, detail));
            }
        }
    }

    /// The columns in which a variable stands in this statement.
    fn columns_of(&self, variable: &str) -> Vec<(std::sync::Arc<str>, usize)> {
        let tokens = [&self.cursor.before[..], &self.cursor.after].concat();
        let uses = (0..tokens.len()).filter(|&index| tokens[index].text() == variable).take(MAX_USES);
        let brackets = uses.filter_map(|index| open_brackets(&tokens[..index]).pop());
        brackets.filter_map(|bracket| Some((bracket.callee?.into(), bracket.commas))).collect()
    }
}

fn ends_operand(token: &SyntaxToken) -> bool {
    let is_operator = matches!(token.text(), "and" | "or" | "in" | "mod" | "div");
    is_name(token) && !is_operator
        || matches!(
            token.kind(),
            UNDERSCORE | NUMBER | STRING | INFINITY | BOTTOM | TOP | R_PAREN | R_BRACKET | R_BRACE
        )
}
