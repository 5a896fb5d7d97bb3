//! Where words act as keywords, and where statements evidently begin. `n` counts tokens from the parser's position.

use super::{END, Parser};
use crate::SyntaxKind::{self, *};

/// How sure it is that a statement begins at a token.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    /// A keyword or a rule's head.
    Evident,
    /// A fact, or else a part of a body.
    FactLike,
}

impl Parser<'_> {
    pub(super) fn starts_line(&self, n: usize) -> bool {
        self.tokens.get(self.pos + n).is_some_and(|token| token.indent.is_some())
    }

    /// Whether token `n` and the next have nothing between them.
    pub(super) fn touches_next(&self, n: usize) -> bool {
        matches!(self.tokens.get(self.pos + n..), Some([a, b, ..]) if a.range.end() == b.range.start())
    }

    pub(super) fn neck_at(&self, n: usize) -> bool {
        self.nth(n) == COLON && self.nth(n + 1) == MINUS && self.touches_next(n)
    }

    /// The length in tokens of `:-` or of an arrow in its place.
    pub(super) fn any_neck_at(&self, n: usize) -> Option<usize> {
        match (self.nth(n), self.nth(n + 1)) {
            (NECK, _) => Some(1),
            (COLON | LT, MINUS) | (COLON, EQ) if self.touches_next(n) => Some(2),
            _ => None,
        }
    }

    /// The kind of token `n` where an infix operator could stand.
    pub(super) fn operator_at(&self, n: usize) -> SyntaxKind {
        match self.nth(n) {
            IDENT => match self.nth_text(n) {
                "or" => OR_KW,
                "and" => AND_KW,
                "in" => IN_KW,
                "mod" => MOD_KW,
                "div" => DIV_KW,
                _ => IDENT,
            },
            kind => kind,
        }
    }

    pub(super) fn operand_at(&self, n: usize) -> bool {
        (IDENT..=TOP).contains(&self.nth(n))
            || matches!(self.nth(n), L_PAREN | L_BRACKET | L_BRACE | MINUS | NOT_KW | SUM_KW | EXISTS_KW | FORALL_KW)
    }

    /// Whether token `n` is a word like `or` with an operand after it, rather than an atom like `or(X)`.
    fn infix_word_at(&self, n: usize) -> bool {
        // After `not`, `div (X)` has always been an atom.
        let is_atom = self.nth(n + 1) == L_PAREN && (self.touches_next(n) || self.nth_text(n) == "div");
        self.nth(n) != self.operator_at(n) && self.operand_at(n + 1) && !is_atom
    }

    /// The kind of the next token where an operand should start.
    pub(super) fn prefix_kind(&self) -> SyntaxKind {
        if !self.at(IDENT) {
            return self.nth(0);
        }
        let binds = || self.nth(1) == L_BRACE || self.nth(1).is_name() && !self.infix_word_at(1);
        match self.nth_text(0) {
            "not" if self.operand_at(1) && !self.infix_word_at(1) => NOT_KW,
            "sum" if binds() => SUM_KW,
            "exists" if binds() => EXISTS_KW,
            "forall" if binds() => FORALL_KW,
            "count" | "min" | "max" | "avg" | "argmin" | "argmax" | "collect" if binds() => AGGREGATE_KW,
            "case" if self.nth(1) == L_BRACE => CASE_KW,
            _ => IDENT,
        }
    }

    /// Whether the next arm of a `case` is its `else`, and not a condition that starts with that name.
    pub(super) fn at_else(&self) -> bool {
        if self.nth_text(0) != "else" {
            return false;
        }
        let (mut n, mut depth) = (1, 0);
        loop {
            match self.nth(n) {
                COLON if depth == 0 => return n == 1,
                SEMICOLON | R_BRACE if depth == 0 => return true,
                END => return true,
                L_BRACE => depth += 1,
                R_BRACE => depth -= 1,
                _ => {}
            }
            n += 1;
        }
    }

    /// The keyword that the next token is, if it starts a statement.
    pub(super) fn statement_keyword(&self) -> Option<SyntaxKind> {
        let keyword = match self.nth_text(0) {
            "pops" => POPS_KW,
            "space" => return self.at_space_def().then_some(SPACE_KW),
            "rel" => REL_KW,
            "expect" => EXPECT_KW,
            "import" => IMPORT_KW,
            "semantics" => SEMANTICS_KW,
            // No name can follow a relation or a key, unless it is an operator such as `mod`.
            "numbers" => return (self.nth(1).is_name() && self.operator_at(1) == self.nth(1)).then_some(NUMBERS_KW),
            "fn" => return (self.nth(1).is_name() && self.operator_at(1) == self.nth(1)).then_some(FN_KW),
            _ => return None,
        };
        let is_head = match self.nth(1) {
            L_PAREN if keyword == EXPECT_KW => self.head_len().is_some_and(|len| {
                self.neck_at(len) || self.touches_next(0) && matches!(self.nth(len), DOT | EQ | END)
            }),
            L_PAREN | DOT | EQ => true,
            _ => self.neck_at(1),
        };
        (!is_head).then_some(keyword)
    }

    /// The length of the head that starts here, if its brackets close and hold only keys.
    /// The scan ends at the next atom, so scans from the heads of many lines do not overlap.
    fn head_len(&self) -> Option<usize> {
        if self.nth(1) != L_PAREN {
            return Some(1);
        }
        let (mut n, mut depth) = (2, 1);
        while depth > 0 {
            match self.operator_at(n) {
                L_PAREN => depth += 1,
                R_PAREN => depth -= 1,
                MOD_KW | DIV_KW if !self.starts_line(n) => {}
                _ if self.nth(n).is_name() && self.nth(n + 1) == L_PAREN => return None,
                _ if self.nth(n).is_name()
                    && self.nth(n - 1).is_name()
                    && !matches!(self.nth_text(n - 1), "mod" | "div") =>
                {
                    return None;
                }
                NUMBER | STRING | COMMA | PLUS | MINUS | STAR | SLASH => {}
                _ if self.nth(n).is_name() => {}
                _ => return None,
            }
            n += 1;
        }
        Some(n)
    }

    /// The length of the head that starts a line here, whatever its brackets hold: calls, lists or a `case`.
    /// The scan ends with the line, so scans do not overlap.
    fn computed_head_len(&self) -> Option<usize> {
        let (mut n, mut depth) = (2, 1);
        while depth > 0 && self.starts_line(0) {
            match self.nth(n) {
                L_PAREN => depth += 1,
                R_PAREN => depth -= 1,
                END => return None,
                _ if self.starts_line(n) => return None,
                _ => {}
            }
            n += 1;
        }
        // An operator such as `not (…)` or `or (…)` may go on with a body, and is a head only before a neck.
        let is_word = self.operator_at(0) != self.nth(0) || self.prefix_kind() != self.nth(0);
        (depth == 0 && (self.neck_at(n) || !is_word && matches!(self.nth(n), DOT | EQ))).then_some(n)
    }

    fn follows_operand(&self) -> bool {
        self.tokens[..self.pos].last().is_some_and(|token| match token.kind {
            IDENT => !matches!(
                &self.text[token.range],
                "or" | "and" | "in" | "mod" | "div" | "fn" | "not" | "else" | "expect" | "rel"
            ),
            kind => (VAR_IDENT..=TOP).contains(&kind) || matches!(kind, R_PAREN | R_BRACKET | R_BRACE),
        })
    }

    /// Whether a statement seems to begin at the next token.
    pub(super) fn statement_start(&self) -> Option<Start> {
        if matches!(self.nth(0), QUERY_MARK | DIRECTIVE) {
            return Some(Start::Evident);
        }
        if !self.nth(0).is_name() {
            return None;
        }
        if self.statement_keyword().is_some() {
            let is_evident = self.operand_at(1) && !self.infix_word_at(1);
            return Some(if is_evident { Start::Evident } else { Start::FactLike });
        }
        let Some(len) = self.head_len().or_else(|| self.computed_head_len()) else {
            // A half-typed head counts only where the line before cannot lead into it.
            let is_atom = self.operator_at(0) == self.nth(0) && self.prefix_kind() != NOT_KW;
            return (is_atom && self.follows_operand()).then_some(Start::FactLike);
        };
        if self.any_neck_at(len).is_some() {
            // `c:-1` and `X <-1` are more likely an arm and a comparison.
            let is_negative = self.nth(len + 2) == NUMBER && self.touches_next(len + 1);
            return Some(if is_negative { Start::FactLike } else { Start::Evident });
        }
        let meets_next = matches!(self.operator_at(len), IDENT | VAR_IDENT | QUERY_MARK | DIRECTIVE);
        let ends_like_fact = matches!(self.nth(len), DOT | EQ | END) || len > 1 && meets_next;
        (ends_like_fact && (len > 1 || self.at(IDENT))).then_some(Start::FactLike)
    }
}
