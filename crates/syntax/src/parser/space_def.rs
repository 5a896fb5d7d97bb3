//! `space name { field; … }`: a value space of the program's own.

use super::Parser;
use super::expr::Within;
use crate::SyntaxError;
use crate::SyntaxKind::*;

impl Parser<'_> {
    /// Whether the `space` that comes next is a keyword. No name or brace can follow a relation or a key.
    pub(super) fn at_space_def(&self) -> bool {
        self.nth(1) == L_BRACE || self.nth(1).is_name() && self.operator_at(1) == self.nth(1)
    }

    /// All that follows the keyword.
    pub(super) fn space_def(&mut self) {
        if self.nth(0).is_name() {
            self.bump_as(IDENT);
        } else {
            self.fail(|p| p.expected_after("the space's name"));
        }
        if !self.at(L_BRACE) {
            return self.fail(|p| {
                p.expected_after("`{`").with_help("`space` defines a space, with its fields in braces; `pops` uses one")
            });
        }
        let open = self.pos;
        self.bump();
        while !self.at(R_BRACE) && !self.at_stop() {
            self.field();
            self.end_of_field();
        }
        if self.at(DOT) && self.tokens[self.pos - 1].kind != SEMICOLON {
            self.fail(|p| p.expected("`;` or `}`").with_help("a field ends with `;`, and the whole space with `}.`"));
        }
        self.close(open);
    }

    fn field(&mut self) {
        if !self.nth(0).is_name() {
            return self.fail(|p| p.expected("a field, such as `one = 1` or `plus(A, B) = A + B`"));
        }
        let start = self.pos;
        self.bump_as(IDENT);
        if self.eat(L_PAREN) {
            if !self.at(R_PAREN) {
                self.items(Within::Arguments);
            }
            self.close(start + 1);
            self.wrap(start + 1, ARG_LIST);
        }
        if self.eat(EQ) {
            self.field_body();
        } else {
            self.fail(|p| p.expected_after("`=`"));
        }
        self.wrap(start, SPACE_FIELD);
    }

    /// Unlike other lists it ends where a comma is missing, since that is where the next field starts.
    fn field_body(&mut self) {
        let start = self.pos;
        self.expr();
        while !self.at_field_after_comma() && self.comma() {
            self.expr();
        }
        self.wrap(start, LIST);
    }

    fn at_field_after_comma(&self) -> bool {
        let is_constant = matches!(self.nth_text(1), "zero" | "one" | "bot" | "values" | "stable") && self.nth(2) == EQ;
        let is_function = matches!(self.nth_text(1), "plus" | "times" | "below" | "valid") && self.nth(2) == L_PAREN;
        self.at(COMMA) && self.starts_line(1) && (is_constant || is_function)
    }

    fn end_of_field(&mut self) {
        if self.eat(SEMICOLON) || self.at(R_BRACE) || self.at_stop() {
            return;
        } else if self.at(COMMA) {
            self.report(|p| p.expected("`;` to end the field").with_replacement(";"));
            return self.leaf(ERROR);
        } else if self.starts_line(0) && self.nth(0).is_name() {
            return self.fail(|p| {
                SyntaxError::new(p.previous(), "expected `;` to end the field").with_insertion(p.previous().end(), ";")
            });
        }
        self.fail(|p| p.expected("an operator, `;` or `}`"));
        self.skip_until(|p| matches!(p.nth(0), SEMICOLON | R_BRACE));
        self.eat(SEMICOLON);
    }
}
