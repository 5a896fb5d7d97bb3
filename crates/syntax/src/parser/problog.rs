//! ProbLog's clauses with a probability, such as `0.3::edge(a, b).`: their error, and their translation.

use super::{Parser, quote};
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};

/// Enough for `(1/6)` and `t(0.5)`. A limit keeps parsing linear.
const MAX_PROBABILITY_TOKENS: usize = 8;

impl Parser<'_> {
    /// The length in tokens of the probability that starts the statement, if `::` and a head follow it.
    pub(super) fn probability_len(&self) -> Option<usize> {
        let is_part = |kind: SyntaxKind| matches!(kind, NUMBER | SLASH | L_PAREN | R_PAREN | UNDERSCORE);
        let may_start = is_part(self.nth(0)) || self.nth(0).is_name();
        let len = (1..=MAX_PROBABILITY_TOKENS).find(|&n| !is_part(self.nth(n))).filter(|_| may_start)?;
        let has_mark = (self.nth(len), self.nth(len + 1)) == (COLON, COLON) && self.touches_next(len);
        (has_mark && self.nth(len + 2).is_name()).then_some(len)
    }

    /// Reads on past the probability, so that the clause still defines its relation and no use of that is an error.
    pub(super) fn annotated_clause(&mut self, probability_len: usize) -> SyntaxKind {
        let (probability, head) = (self.here(), probability_len + 2);
        let annotation = probability.cover(self.tokens[head - 1].range);
        self.skip_until(|p| p.pos == head);
        let kind = self.fact_or_rule();
        let error = SyntaxError::new(annotation, "`::` is ProbLog's way to give a probability");
        let is_plain = self.tokens[head..self.pos].iter().all(|token| token.kind != EQ)
            && (probability_len, self.tokens[0].kind) == (1, NUMBER)
            && self.error.is_none();
        self.error = Some(if kind == RULE {
            error.with_help("a rule has none of its own: make the chance a fact in `prob`, and put that in the body")
        } else if self.at(SEMICOLON) {
            error.with_help("facts in `prob` are independent: make one choice a fact, and derive the other with `not`")
        } else if is_plain && self.at_stop() {
            let atom = self.tokens[head].range.cover(self.previous());
            let fact = format!("{} = {}", &self.text[atom], &self.text[probability]);
            let help = format!("write {}, in the space `prob`", quote(&format!("{fact}.")));
            error.with_help(help).with_fix("Translate the fact from ProbLog", annotation.cover(atom), fact)
        } else {
            error.with_help("give it as a decimal after `=`, in the space `prob`")
        });
        kind
    }
}
