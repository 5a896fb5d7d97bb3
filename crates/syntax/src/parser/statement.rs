//! Statements, from their first token to their full stop.

use rowan::{TextRange, TextSize};

use super::expr::Within;
use super::lookahead::Start;
use super::{END, Parser, quote, spelling};
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};

impl Parser<'_> {
    /// Takes at least one token.
    pub(super) fn statement(&mut self) {
        let kind = match self.statement_keyword() {
            Some(keyword) => self.keyword_statement(keyword),
            None if self.at(QUERY_MARK) => self.query(),
            None if let Some(len) = self.probability_len() => self.annotated_clause(len),
            None if self.nth(0).is_name() => self.fact_or_rule(),
            None => self.unknown(),
        };
        self.full_stop(kind);
        self.wrap(0, kind);
    }

    fn keyword_statement(&mut self, keyword: SyntaxKind) -> SyntaxKind {
        self.bump_as(keyword);
        match keyword {
            POPS_KW => {
                self.space();
                POPS_DECL
            }
            SPACE_KW => {
                self.space_def();
                SPACE_DEF
            }
            REL_KW => {
                self.relation();
                REL_DECL
            }
            EXPECT_KW => {
                self.list(Within::Statement);
                EXPECT
            }
            IMPORT_KW => {
                self.path();
                IMPORT
            }
            FN_KW => {
                self.function();
                FN_DECL
            }
            NUMBERS_KW => {
                self.bump_as(IDENT);
                NUMBERS
            }
            _ => {
                self.semantics_name();
                SEMANTICS
            }
        }
    }

    /// `name(parameters) = body`
    fn function(&mut self) {
        const EXAMPLE: &str = "a function is written `fn gap(A, B) = abs(A - B).`";
        if self.nth(1) == L_PAREN {
            self.atom();
        } else {
            self.bump_as(IDENT);
            self.wrap(self.pos - 1, NAME);
            self.fail(|p| p.expected_after("`(`").with_help(EXAMPLE));
        }
        if let Some(len) = self.any_neck_at(0) {
            let range = self.here().cover(self.tokens[self.pos + len - 1].range);
            self.fail(|_| SyntaxError::new(range, "a function's body follows `=`").with_replacement("="));
            self.bump_joined(EQ, len);
        } else if !self.eat(EQ) {
            return self.fail(|p| p.expected_after("`=`").with_help(EXAMPLE));
        }
        self.list(Within::Statement);
    }

    fn semantics_name(&mut self) {
        if !self.nth(0).is_name() {
            return self.fail(|p| p.expected_after("`well_founded`"));
        }
        if (self.nth_text(0), self.nth_text(1), self.nth_text(2)) == ("well", "-", "founded") {
            let range = self.here().cover(self.tokens[self.pos + 2].range);
            self.fail(|_| SyntaxError::new(range, "a name cannot hold `-`").with_replacement("well_founded"));
        }
        self.bump_as(IDENT);
    }

    fn query(&mut self) -> SyntaxKind {
        self.bump();
        if self.nth(0).is_name() {
            self.head();
        } else {
            self.fail(|p| p.expected_after("an atom"));
        }
        QUERY
    }

    pub(super) fn fact_or_rule(&mut self) -> SyntaxKind {
        self.head();
        if let Some(len) = self.any_neck_at(0) {
            let range = self.here().cover(self.tokens[self.pos + len - 1].range);
            if &self.text[range] != ":-" {
                self.report(|p| {
                    SyntaxError::new(range, format!("a rule is written with `:-`, not `{}`", &p.text[range]))
                        .with_replacement(":-")
                });
            }
            self.bump_joined(NECK, len);
            self.list(Within::Statement);
            return RULE;
        }
        if self.eat(EQ) {
            self.expr();
        }
        FACT
    }

    fn head(&mut self) {
        if self.nth(1) == L_PAREN {
            return self.atom();
        }
        let ends_head = matches!(self.nth(1), DOT | EQ | END) || self.neck_at(1);
        if !self.at(IDENT) && ends_head {
            self.report(|p| {
                SyntaxError::new(
                    p.here(),
                    format!("{} is a variable, but a relation is needed here", quote(p.nth_text(0))),
                )
                .with_help(format!(
                    "a name with a capital is a relation only when `(` follows: write `{}()`",
                    p.nth_text(0)
                ))
                .with_insertion(p.here().end(), "()")
            });
        }
        self.bump_as(IDENT);
        self.wrap(self.pos - 1, NAME);
    }

    fn unknown(&mut self) -> SyntaxKind {
        self.fail(|p| match p.nth(0) {
            DIRECTIVE => spelling::directive(p.nth_text(0), p.here()),
            DOT => SyntaxError::new(p.here(), "this full stop ends no statement").with_fix("Remove it", p.here(), ""),
            _ if p.neck_at(0) => p
                .expected("a rule's head")
                .with_help("to state that something never holds, write `expect not exists X { … }.`"),
            _ => p.expected("a statement"),
        });
        self.skip_until(|_| false);
        UNKNOWN
    }

    fn full_stop(&mut self, statement: SyntaxKind) {
        if self.eat(DOT) {
            return;
        }
        // `rel R(a) trop.` lacks a colon, but `E(a) E(b).` lacks a full stop.
        let may_end = self.starts_line(0) || statement == FACT && self.pos > 1 && self.nth(1) == L_PAREN;
        if self.at(END)
            || self.at_next_statement()
            || may_end && self.error.is_none() && self.statement_start().is_some()
        {
            return self.fail(Self::missing_full_stop);
        }
        self.fail(|p| p.unexpected_tail(statement));
        self.skip_until(|_| false);
        self.eat(DOT);
    }

    /// Whether the next token ends a body because another statement on the same line follows.
    pub(super) fn at_next_statement(&self) -> bool {
        self.error.is_none() && self.statement_start() == Some(Start::Evident)
    }

    fn missing_full_stop(&self) -> SyntaxError {
        let end = self.previous().end();
        let error = SyntaxError::new(self.previous(), "expected `.` to end the statement");
        let rest = self.text[end.into()..].trim_start_matches(' ');
        let comment = rest.strip_prefix('%').and_then(|rest| rest.split(['\n', '\r']).next());
        if comment.is_some_and(|comment| comment.trim_end().ends_with('.')) {
            let error = error.with_help("`%` starts a comment; the remainder of a division is `mod`");
            let Some(divisor) = comment.filter(|it| it.trim_start().starts_with(|c: char| c.is_ascii_digit())) else {
                return error;
            };
            let percent = TextRange::new(end, TextSize::of(self.text) - TextSize::of(rest) + TextSize::of('%'));
            return error.with_fix(
                "Replace `%` with `mod`",
                percent,
                if divisor.starts_with(' ') { " mod" } else { " mod " },
            );
        }
        error.with_insertion(end, ".")
    }

    fn unexpected_tail(&self, statement: SyntaxKind) -> SyntaxError {
        let is_last = self.nth(1) == END;
        let has_value = || self.tokens[..self.pos].iter().any(|token| token.kind == EQ);
        match (statement, self.nth(0)) {
            (_, SEMICOLON) if is_last => self.expected("`.` to end the statement").with_replacement("."),
            (_, DOT2) if is_last => self.expected("one full stop").with_replacement("."),
            (_, STRAY) => self.expected("`.`"),
            (QUERY, _) => self
                .expected("`.` after the query's atom")
                .with_help("a query is one atom; to ask for more, write a rule and query its head"),
            (FACT, _) if self.neck_at(0) => self
                .expected("`.` after the fact's value")
                .with_help("a rule's value is its body: write `Head(X) :- value, conditions.`"),
            (FACT, COMMA) => self
                .expected("`.` to end the statement")
                .with_help("each fact ends with its own full stop, and a rule has one head"),
            (FACT, _) if self.pos == 1 && self.nth_text(0) == "float" => {
                let word = quote(&self.text[self.previous()]);
                SyntaxError::new(self.previous(), format!("{word} starts no statement")).with_replacement("numbers")
            }
            (FACT, _) if self.pos == 1 && self.operand_at(0) => self.expected_after("`(`, `:-`, `=` or `.`").with_help(
                "the words that start a statement are `pops`, `rel`, `fn`, `expect`, `import`, `semantics` and `numbers`",
            ),
            (FACT, _) if !has_value() => self.expected("`:-`, `=` or `.` after the head"),
            (REL_DECL, _) => self
                .expected("`.` or a clause: `from`, `value`, `with header`, `without header`, `columns`, `separator`, \
                     `comment`, `skip`, `missing`, `encoding`, `decimal`, `table`, `within` or `acyclic`")
                .with_help("a declaration reads `rel Road(from, to): trop from \"roads.csv\" value km.`"),
            _ => self.expected("`.` to end the statement"),
        }
    }
}
