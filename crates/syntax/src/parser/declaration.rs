//! The parts of `rel` and `pops`.

use super::{Parser, quote};
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};
use crate::ast::FileOption;

impl Parser<'_> {
    pub(super) fn relation(&mut self) {
        if !self.nth(0).is_name() {
            return self.fail(|p| p.expected_after("a relation's name"));
        }
        self.bump_as(IDENT);
        if self.at(L_PAREN) {
            self.parenthesized(COLUMN_LIST, Self::column);
        }
        if self.eat(COLON) {
            self.space();
        }
        let mut seen = Vec::new();
        while let Some((keyword, clause)) = self.clause_kind() {
            let which = (clause, FileOption::named(self.nth_text(0)));
            if seen.contains(&which) {
                self.report(|p| {
                    let name = if clause == HEADER_CLAUSE { "header" } else { p.nth_text(0) };
                    SyntaxError::new(p.here(), format!("this declaration already has a `{name}` clause"))
                });
            } else {
                seen.push(which);
            }
            self.clause(keyword, clause);
        }
    }

    fn clause_kind(&self) -> Option<(SyntaxKind, SyntaxKind)> {
        Some(match self.nth_text(0) {
            "from" => (FROM_KW, FROM_CLAUSE),
            "value" => (VALUE_KW, VALUE_CLAUSE),
            "with" => (WITH_KW, HEADER_CLAUSE),
            "without" => (WITHOUT_KW, HEADER_CLAUSE),
            "within" => (WITHIN_KW, WITHIN_CLAUSE),
            "acyclic" => (ACYCLIC_KW, ACYCLIC_CLAUSE),
            // With a bracket, it starts the next statement after a missing full stop.
            word if FileOption::named(word).is_some() && self.nth(1) != L_PAREN => (FILE_OPTION_KW, FILE_CLAUSE),
            _ => return None,
        })
    }

    fn clause(&mut self, keyword: SyntaxKind, clause: SyntaxKind) {
        let (start, option) = (self.pos, FileOption::named(self.nth_text(0)));
        self.bump_as(keyword);
        match clause {
            ACYCLIC_CLAUSE => {}
            FROM_CLAUSE => self.path(),
            FILE_CLAUSE => option.into_iter().for_each(|option| self.option_arguments(option)),
            VALUE_CLAUSE if self.at(NUMBER) => self.leaf(NUMBER_LITERAL),
            VALUE_CLAUSE => self.column_name(),
            HEADER_CLAUSE if self.nth_text(0) == "header" => self.bump_as(HEADER_KW),
            HEADER_CLAUSE => self.fail(|p| p.expected_after("`header`")),
            _ if self.at(NUMBER) => self.leaf(NUMBER_LITERAL),
            _ => self.fail(|p| p.expected_after("a number such as `1e-9`")),
        }
        self.wrap(start, clause);
    }

    fn option_arguments(&mut self, option: FileOption) {
        let wanted = if option.takes_numbers() { "a whole number" } else { "text in double quotes" };
        loop {
            match self.nth(0) {
                NUMBER if option.takes_numbers() => self.leaf(NUMBER_LITERAL),
                // `"\N"` is a common marker.
                STRING if option == FileOption::Missing => self.path(),
                STRING if !option.takes_numbers() => self.leaf(STRING_LITERAL),
                _ => {
                    let help = format!("write it as in `{}`", option.example());
                    return self.fail(|p| p.expected_after(wanted).with_help(help));
                }
            }
            if !(option.takes_several() && self.eat(COMMA)) {
                return;
            }
        }
    }

    /// A string in which any backslash is allowed.
    pub(super) fn path(&mut self) {
        if !self.at(STRING) {
            return self.fail(|p| p.expected_after("a path in double quotes"));
        }
        self.check_quotes();
        self.bump_joined(STRING, 1);
        self.wrap(self.pos - 1, STRING_LITERAL);
    }

    fn column_name(&mut self) {
        match self.nth(0) {
            STRING => self.bump(),
            kind if kind.is_name() => self.bump_as(IDENT),
            _ => self.fail(|p| p.expected_after("a column's name")),
        }
    }

    fn column(&mut self) {
        let start = self.pos;
        self.column_name();
        if start < self.pos && self.eat(COLON) {
            self.column_type();
        }
        self.wrap(start, COLUMN);
    }

    fn column_type(&mut self) {
        if !self.nth(0).is_name() {
            return self.fail(|p| p.expected_after("`text` or `number`"));
        }
        if !matches!(self.nth_text(0), "text" | "number") {
            self.report(|p| {
                let name = p.nth_text(0);
                let error = SyntaxError::new(p.here(), format!("a column is `text` or `number`, not {}", quote(name)));
                match name.to_lowercase().as_str() {
                    "text" | "symbol" | "string" | "str" => error.with_replacement("text"),
                    "number" | "int" | "integer" | "float" | "unsigned" => error.with_replacement("number"),
                    _ => error.with_help("a value space goes after the columns: `rel Road(from, to): trop.`"),
                }
            });
        }
        self.bump_as(IDENT);
        self.wrap(self.pos - 1, COLUMN_TYPE);
    }

    pub(super) fn space(&mut self) {
        if !self.nth(0).is_name() || self.nth_text(0) == "from" && self.nth(1) == STRING {
            return self.fail(|p| p.expected_after("a value space such as `trop`"));
        }
        let start = self.pos;
        self.bump_as(IDENT);
        if self.at(L_PAREN) {
            self.nested(|p| p.parenthesized(SPACE_ARGS, Self::space_argument));
        }
        self.wrap(start, SPACE);
    }

    fn space_argument(&mut self) {
        let start = self.pos;
        match self.nth(0) {
            STRING => self.leaf(STRING_LITERAL),
            NUMBER | MINUS | PLUS => {
                if !self.at(NUMBER) {
                    self.bump();
                }
                if !self.eat(NUMBER) {
                    self.fail(|p| p.expected_after("a number"));
                }
                self.wrap(start, SIGNED_NUMBER);
            }
            kind if kind.is_name() => self.space(),
            _ => self.fail(|p| p.expected_after("a name, a number or a string")),
        }
    }

    /// `(item, item)` or `()`
    fn parenthesized(&mut self, kind: SyntaxKind, item: fn(&mut Self)) {
        let open = self.pos;
        self.bump();
        let mut more = !self.at(R_PAREN);
        while more {
            item(self);
            if !self.at_stop() && !matches!(self.nth(0), COMMA | R_PAREN) {
                self.fail(|p| p.expected("`,` or `)`"));
                self.skip_until(|p| matches!(p.nth(0), COMMA | R_PAREN));
            }
            more = self.comma();
        }
        self.close(open);
        self.wrap(open, kind);
    }
}
