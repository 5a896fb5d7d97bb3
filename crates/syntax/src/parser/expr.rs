//! Lists and operators, loosest first.

use super::{END, Parser};
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};

/// What surrounds a list, which decides what ends it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Within {
    Statement,
    Arguments,
    /// Any brackets that `|` cannot divide, or the part after `|`.
    Brackets,
    /// The first part of `{ … }` or `[ … ]`.
    Braces,
    Arm,
}

impl Parser<'_> {
    pub(super) fn list(&mut self, within: Within) {
        let start = self.pos;
        self.items(within);
        self.wrap(start, LIST);
    }

    /// Expressions between commas. It reads on after an error, to keep the atoms that follow.
    pub(super) fn items(&mut self, within: Within) {
        let start = self.pos;
        self.expr();
        while !self.at_list_end(within) {
            if !self.comma() {
                self.fail(|p| p.missing_separator(within, start));
                self.skip_until(|p| p.operand_at(0) || p.at(COMMA) || p.at_list_end(within));
                if !self.operand_at(0) {
                    continue;
                }
            }
            self.expr();
        }
    }

    pub(super) fn comma(&mut self) -> bool {
        if self.at(COMMA) && matches!(self.nth(1), R_PAREN | R_BRACKET | R_BRACE | DOT) {
            self.fail(|p| {
                SyntaxError::new(p.here(), format!("expected something between `,` and `{}`", p.nth_text(1))).with_fix(
                    "Remove the comma",
                    p.here(),
                    "",
                )
            });
        }
        self.eat(COMMA)
    }

    fn at_list_end(&self, within: Within) -> bool {
        match self.nth(0) {
            DOT | END => true,
            R_PAREN | R_BRACKET | R_BRACE => within != Within::Statement,
            PIPE => within == Within::Braces,
            COLON | SEMICOLON if within == Within::Arm => true,
            SEMICOLON | DOT2 => within == Within::Statement && self.nth(1) == END,
            _ => within == Within::Statement && self.at_next_statement(),
        }
    }

    fn missing_separator(&self, within: Within, list_start: usize) -> SyntaxError {
        let error = |message: &str| SyntaxError::new(self.here(), message);
        match self.nth(0) {
            SEMICOLON if within != Within::Arguments => {
                let error = error("alternatives are joined with `or`, not `;`");
                if self.list_has_comma(list_start) {
                    return error
                        .with_help("`or` binds tighter than `,`: write `(a, b) or (c, d)`, or a rule for each");
                }
                let spaced_before = self.previous().end() < self.here().start();
                let (before, after) =
                    (if spaced_before { "" } else { " " }, if self.touches_next(0) { " " } else { "" });
                error.with_replacement(&format!("{before}or{after}"))
            }
            R_PAREN | R_BRACKET | R_BRACE => error(&format!("this `{}` closes nothing", self.nth_text(0))),
            PIPE => error("`|` goes once between braces, or before the tail of a list")
                .with_help("write `{ body | conditions }` for a guard, and `or` for alternatives"),
            DOT2 => error("a range needs `in`").with_help("write `I in 1..9`"),
            IDENT if self.nth_text(0) == "is" && self.operand_at(1) => {
                error("arithmetic is written with `=`, not `is`").with_replacement("=")
            }
            _ if self.operand_at(0) && self.tokens[self.pos - 1].kind == NUMBER && !self.starts_line(0) => self
                .expected_after("`,` or an operator")
                .with_help("a product needs `*`, and a key that starts with a digit but is no number needs quotes"),
            _ if self.operand_at(0) && self.starts_line(0) => {
                let end = if within == Within::Statement { "`.`" } else { "a closing bracket" };
                SyntaxError::new(self.previous(), format!("expected `,`, an operator or {end} at the end of this line"))
            }
            VAR_IDENT if self.tokens[self.pos - 1].kind == IDENT && self.nth(1) == L_BRACE => self
                .expected_after("`,` or an operator")
                .with_help("the aggregates are `sum`, `count`, `min`, `max`, `avg`, `argmin`, `argmax` and `collect`"),
            _ if self.operand_at(0) => self.expected_after("`,` or an operator"),
            _ => self.expected(match within {
                Within::Statement => "`,`, an operator or `.`",
                Within::Arguments => "`,` or `)`",
                _ => "`,`, an operator or a closing bracket",
            }),
        }
    }

    fn list_has_comma(&self, start: usize) -> bool {
        let mut depth = 0;
        for token in &self.tokens[start..] {
            match token.kind {
                COMMA if depth == 0 => return true,
                R_PAREN | R_BRACKET | R_BRACE if depth == 0 => break,
                L_PAREN | L_BRACKET | L_BRACE => depth += 1,
                R_PAREN | R_BRACKET | R_BRACE => depth -= 1,
                _ => {}
            }
        }
        false
    }

    pub(super) fn expr(&mut self) {
        let start = self.pos;
        self.chain(DISJUNCTION, &[OR_KW], |p| p.chain(CONJUNCTION, &[AND_KW], Self::comparison));
        if self.eat(ARROW) {
            self.nested(Self::expr);
            self.wrap(start, IMPLICATION);
        }
    }

    fn chain(&mut self, kind: SyntaxKind, operators: &[SyntaxKind], operand: fn(&mut Self)) {
        let start = self.pos;
        operand(self);
        let first_end = self.pos;
        while operators.contains(&self.operator_at(0)) {
            self.bump_as(self.operator_at(0));
            operand(self);
        }
        if first_end < self.pos {
            self.wrap(start, kind);
        }
    }

    fn comparison(&mut self) {
        let start = self.pos;
        self.arithmetic();
        let mut kind = None;
        while self.nth(0).is_comparison() || self.operator_at(0) == IN_KW {
            if kind.is_some() {
                self.fail(|p| {
                    SyntaxError::new(p.here(), "comparisons cannot be chained")
                        .with_help("compare two things at a time: `1 < X and X < 5`")
                });
            }
            let operator = self.operator_at(0);
            self.bump_as(operator);
            self.arithmetic();
            if operator == IN_KW && self.eat(DOT2) {
                self.arithmetic();
                kind.get_or_insert(IN_RANGE);
            }
            kind.get_or_insert(if operator == IN_KW { IN_LIST } else { COMPARISON });
        }
        if let Some(kind) = kind {
            self.wrap(start, kind);
        }
    }

    fn arithmetic(&mut self) {
        self.chain(ADDITION, &[PLUS, MINUS], |p| {
            p.chain(MULTIPLICATION, &[STAR, SLASH, MOD_KW, DIV_KW], Self::operand)
        });
    }
}
