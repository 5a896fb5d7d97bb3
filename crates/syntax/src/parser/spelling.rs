//! Errors within one token, most of them habits from other languages and from word processors.

use rowan::{TextRange, TextSize};

use super::Parser;
use crate::SyntaxKind::*;
use crate::{SyntaxError, lexer, text};

impl Parser<'_> {
    pub(super) fn check_spelling(&mut self) {
        match self.nth(0) {
            STRING => {
                self.check_quotes();
                self.check_escapes();
            }
            NUMBER if self.nth_text(0).starts_with('.') => self.report(|p| {
                SyntaxError::new(p.here(), "a number needs a digit before its point")
                    .with_insertion(p.here().start(), "0")
            }),
            ARROW | EQ | NE | LE | MINUS | STAR | SLASH | NOT_KW | AND_KW | OR_KW => self.check_operator(),
            _ => {}
        }
    }

    fn check_operator(&mut self) {
        let written = self.nth_text(0);
        let (meaning, right) = match written {
            "==" | "===" | "=:=" => ("equality", "="),
            "\\=" | "\\==" | "=\\=" | "!==" | "<>" => ("inequality", "!="),
            "=<" => ("“at most”", "<="),
            "−" | "–" | "—" => ("minus", "-"),
            "×" => ("a product", "*"),
            "÷" => ("division", "/"),
            "~" => ("negation", "not"),
            "&" | "&&" => ("conjunction", "and"),
            "||" => ("disjunction", "or"),
            "=>" => {
                return self.report(|p| {
                    SyntaxError::new(p.here(), "`=>` is not an operator")
                        .with_help("write `>=` to compare, or `->` for an implication")
                });
            }
            _ => return,
        };
        self.report(|p| {
            let is_word = right.starts_with(char::is_alphabetic);
            let pad = |touches: bool| if is_word && touches { " " } else { "" };
            let before = pad(right != "not" && p.previous().end() == p.here().start());
            let typographic = if right == "-" { "the typographic " } else { "" };
            SyntaxError::new(p.here(), format!("{meaning} is written `{right}`, not {typographic}`{written}`"))
                .with_replacement(&format!("{before}{right}{}", pad(p.touches_next(0))))
        });
    }

    pub(super) fn check_quotes(&mut self) {
        let (token, range) = (self.nth_text(0), self.here());
        if !lexer::scan_string(token).closed {
            self.fail(|_| unclosed_string(token, range));
        } else if !token.starts_with('"') {
            self.report(|p| {
                let found = if token.starts_with('\'') { "single" } else { "curly" };
                let inside = text::unquote(token).replace("\\'", "'").replace("\\\"", "\"").replace('"', "\\\"");
                // In `“C:\new”`, the backslash may be meant as itself.
                SyntaxError::new(range, format!("text goes in straight double quotes, not {found} ones"))
                    .with_fix("Use straight double quotes", range, format!("\"{inside}\""))
                    .keeping_meaning(is_plainly_quoted(token, p.nth_text(1)) && !token.contains('\\'))
            });
        }
    }

    fn check_escapes(&mut self) {
        let token = self.nth_text(0);
        if self.error.is_some() || !token.contains('\\') {
            return;
        }
        if let (_, Some(bad)) = text::unescape(token) {
            let range = within(self.here(), bad.start, bad.len());
            let error = match &token[bad] {
                "\\u" => {
                    SyntaxError::new(range, "`\\u` needs a character's hexadecimal code in braces, as in `\\u{e9}`")
                }
                escape => SyntaxError::new(range, format!("unknown escape `{escape}`"))
                    .with_help(r#"the escapes are `\"`, `\\`, `\n`, `\t`, `\r` and `\u{…}`"#)
                    .with_fix("Double the backslash", TextRange::empty(range.start()), "\\"),
            };
            self.report(|_| error);
        }
    }
}

/// Whether curly quotes surely enclose the whole text. Not so in `“say “hi” now”` or `‘it’s’`, which end too early.
fn is_plainly_quoted(token: &str, next: &str) -> bool {
    let pairs = [('“', '”'), ('„', '“'), ('‘', '’')];
    let is_paired = pairs.iter().any(|&(open, close)| token.starts_with(open) && token.ends_with(close));
    let text_may_go_on = next.starts_with(|c: char| c.is_alphanumeric() || "\"'“”„‘’".contains(c));
    let is_keyword = ["and", "or", "value", "with", "without", "within", "acyclic"].contains(&next)
        || crate::ast::FileOption::named(next).is_some();
    is_paired && (!text_may_go_on || is_keyword)
}

fn within(token: TextRange, offset: usize, len: usize) -> TextRange {
    TextRange::at(token.start() + TextSize::new(offset as u32), TextSize::new(len as u32))
}

fn unclosed_string(token: &str, range: TextRange) -> SyntaxError {
    let error = SyntaxError::new(range, "this string has no closing `\"` on its line");
    match token.find('”').filter(|_| token.starts_with('"')) {
        Some(offset) => error.with_help("the curly quote `”` does not close it").with_fix(
            "Use a straight double quote",
            within(range, offset, '”'.len_utf8()),
            "\"",
        ),
        None if token.contains("\\\"") => error.with_help(r#"`\"` is a quote inside the string; a backslash is `\\`"#),
        None => error,
    }
}

pub(crate) fn comment_error(comment: &str, start: TextSize) -> Option<SyntaxError> {
    if let Some(rest) = comment.strip_prefix('#') {
        let error = SyntaxError::new(TextRange::at(start, 1.into()), "a comment starts with `//` or `%`, not `#`");
        return Some(match rest.split(|c: char| !c.is_alphabetic()).next() {
            Some("include") => error.with_help("to use another file, write `import \"file.dlo\".`"),
            Some("show") => error.with_help("to see a relation, write a query: `?- Path(X, Y).`"),
            Some("count" | "sum" | "min" | "max") => error.with_help("to aggregate, write `sum Y { … }`"),
            _ => error.with_replacement("//"),
        });
    }
    (!comment.strip_prefix("/*")?.ends_with("*/")).then(|| {
        SyntaxError::new(TextRange::at(start, 2.into()), "this comment has no closing `*/`")
            .with_help("it hides the rest of the file")
    })
}

pub(super) fn directive(line: &str, range: TextRange) -> SyntaxError {
    let word = line.split(' ').next().unwrap_or(line);
    let error = SyntaxError::new(within(range, 0, word.len()), format!("datalog° has no `{word}` directive"));
    match word {
        ".decl" => error.with_help("declarations are optional, and read `rel edge(from: text, to: text).`"),
        ".input" => error.with_help("to read a file, write `rel edge(from, to) from \"edge.facts\".`"),
        ".output" | ".printsize" => error.with_help("to see a relation, write a query: `?- path(X, Y).`"),
        ".type" => error.with_help("a column is `text`, `number` or untyped"),
        _ => error,
    }
}

pub(super) fn stray(token: &str, range: TextRange) -> SyntaxError {
    let c = token.chars().next().unwrap_or_default();
    let shown = match c {
        _ if c.is_ascii_graphic() => format!("`{c}`"),
        _ if c.escape_debug().len() > 1 => format!("U+{:04X}", u32::from(c)),
        _ => format!("`{c}` (U+{:04X})", u32::from(c)),
    };
    let error = SyntaxError::new(range, format!("unexpected character {shown}"));
    match c {
        '?' => error.with_help("a query reads `?- Path(X, Y).`, and a variable starts with a capital letter"),
        '\'' => error.with_help("a name cannot hold a prime: write `X1` for `X'`"),
        '^' => error.with_help("a power is written `pow(Base, Exponent)`; conjunction is `and`"),
        _ => error,
    }
}
