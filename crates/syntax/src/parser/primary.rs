//! Operands: prefix operators, atoms, literals and everything in brackets.

use super::expr::Within;
use super::{Parser, quote};
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};

impl Parser<'_> {
    /// Takes at least one token if an operand starts here.
    pub(super) fn operand(&mut self) {
        match self.prefix_kind() {
            NOT_KW => self.nested(|p| p.prefix(NOT_KW, NOT)),
            MINUS => self.nested(|p| p.prefix(MINUS, NEGATIVE)),
            keyword @ (SUM_KW | EXISTS_KW | FORALL_KW | AGGREGATE_KW) => self.nested(|p| p.binder(keyword)),
            CASE_KW => self.nested(Self::case),
            L_PAREN => self.nested(Self::parenthesised),
            L_BRACKET => self.nested(Self::square_brackets),
            L_BRACE => self.nested(Self::collection_or_guarded),
            kind if kind.is_name() && self.nth(1) == L_PAREN => self.nested(Self::atom),
            IDENT => self.leaf(NAME),
            VAR_IDENT => self.leaf(VARIABLE),
            UNDERSCORE => self.leaf(WILDCARD),
            NUMBER => self.leaf(NUMBER_LITERAL),
            STRING => self.leaf(STRING_LITERAL),
            INFINITY | BOTTOM | TOP => self.leaf(SYMBOL),
            _ => self.fail(|p| p.expected_after("a value")),
        }
    }

    fn prefix(&mut self, operator: SyntaxKind, kind: SyntaxKind) {
        let start = self.pos;
        self.bump_as(operator);
        self.operand();
        self.wrap(start, kind);
    }

    pub(super) fn atom(&mut self) {
        let start = self.pos;
        self.bump_as(IDENT);
        self.bump();
        if !self.at(R_PAREN) {
            self.items(Within::Arguments);
        }
        self.close(start + 1);
        self.wrap(start + 1, ARG_LIST);
        self.wrap(start, ATOM);
    }

    fn parenthesised(&mut self) {
        let open = self.pos;
        self.bump();
        self.list(Within::Brackets);
        self.close(open);
        self.wrap(open, PAREN);
    }

    /// `[]`, `[list]` or `[list | tail]`. Only its place tells whether the second is a condition or a list.
    fn square_brackets(&mut self) {
        let open = self.pos;
        self.bump();
        if !self.at(R_BRACKET) {
            self.list(Within::Braces);
            if self.eat(PIPE) {
                self.expr();
            }
        }
        self.close(open);
        self.wrap(open, INDICATOR);
    }

    fn collection_or_guarded(&mut self) {
        let start = self.pos;
        let mut has_guard = false;
        if self.nth(1) == R_BRACE {
            self.bump();
            self.bump();
        } else {
            has_guard = self.braces();
        }
        self.wrap(start, if has_guard { GUARDED } else { COLLECTION });
    }

    /// `{ list }` or `{ list | list }`. Returns whether it is the second.
    fn braces(&mut self) -> bool {
        let open = self.pos;
        self.bump();
        self.list(Within::Braces);
        let has_guard = self.eat(PIPE);
        if has_guard {
            self.list(Within::Brackets);
        }
        self.close(open);
        has_guard
    }

    fn binder(&mut self, keyword: SyntaxKind) {
        let start = self.pos;
        self.bump_as(keyword);
        self.bound_variable();
        while self.at(COMMA) || self.at(VAR_IDENT) && self.nth(1) != L_PAREN {
            if !self.eat(COMMA) {
                self.fail(|p| p.expected("`,` between variables").with_insertion(p.previous().end(), ","));
            }
            self.bound_variable();
        }
        if self.at(L_BRACE) {
            self.braces();
        } else {
            self.fail(|p| {
                let keyword = &p.text[p.tokens[start].range];
                p.expected_after("`{`").with_help(format!("the body goes in braces: `{keyword} Y {{ … }}`"))
            });
        }
        self.wrap(start, BINDER);
    }

    fn bound_variable(&mut self) {
        match self.nth(0) {
            VAR_IDENT => self.leaf(VARIABLE),
            IDENT | UNDERSCORE => {
                self.report(|p| {
                    SyntaxError::new(p.here(), format!("expected a variable to bind, found {}", quote(p.nth_text(0))))
                        .with_help("a variable's name starts with a capital letter, as in `sum Y { … }`")
                });
                self.leaf(ERROR);
            }
            _ => self.fail(|p| p.expected_after("a variable")),
        }
    }

    fn case(&mut self) {
        let start = self.pos;
        self.bump_as(CASE_KW);
        self.bump();
        let mut after_else = false;
        loop {
            if after_else {
                self.report(|p| {
                    SyntaxError::new(p.here(), "no arm can follow `else`").with_help("move the `else` arm to the end")
                });
            }
            after_else = self.arm();
            if self.at(COLON) {
                self.fail(|p| p.expected("`;` or `}`").with_help("arms are separated by `;`: `case { c: a; d: b }`"));
                self.leaf(ERROR);
            } else if !self.eat(SEMICOLON) || self.at(R_BRACE) || self.at_stop() {
                break;
            }
        }
        self.close(start + 1);
        self.wrap(start, CASE);
    }

    /// Returns whether it is the `else` arm.
    fn arm(&mut self) -> bool {
        let start = self.pos;
        // Only the first error counts, so a broken statement need not pay for looking ahead.
        let is_else = if self.broken { self.nth_text(0) == "else" } else { self.at_else() };
        if is_else {
            self.bump_as(ELSE_KW);
        } else {
            self.list(Within::Arm);
        }
        if self.eat(COLON) || is_else {
            self.list(Within::Arm);
        } else {
            self.fail(|p| p.expected("`:` after the arm's condition").with_help("write `case { c: a; else: b }`"));
        }
        self.wrap(start, CASE_ARM);
        is_else
    }
}
