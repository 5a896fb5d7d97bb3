//! Soufflé's aggregates, such as `count : { edge(x, _) }`: their error, and their translation.

use std::collections::BTreeSet;
use std::ops::Range;

use rowan::TextRange;

use super::Token;
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};

/// Finding the aggregates takes time quadratic in a statement's tokens.
const MAX_TOKENS: usize = 1000;

/// `keyword element : { body }`, by the positions of its tokens.
struct Aggregate {
    whole: Range<usize>,
    element: Range<usize>,
    body: Range<usize>,
}

struct Statement<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// Each token as it is written here.
    words: Vec<String>,
}

/// A better error for a statement, if an aggregate of Soufflé's is what broke it.
pub(super) fn recognise(text: &str, tokens: &[Token], error: &SyntaxError) -> Option<SyntaxError> {
    if tokens.len() > MAX_TOKENS {
        return None;
    }
    let mut statement = Statement { text, tokens, words: Vec::new() };
    let aggregates: Vec<Aggregate> = (0..tokens.len()).filter_map(|at| statement.aggregate_at(at)).collect();
    let opening = |it: &Aggregate| statement.range(it.whole.start..it.element.end + 1);
    let first = aggregates.iter().find(|it| opening(it).contains_inclusive(error.range.start()))?;
    let (keyword, range) = (statement.source(first.whole.start), opening(first));
    let help = match keyword {
        "count" => "list the variables to count: `count … { … }`".into(),
        "sum" => "give the sum a relation of its own in `real`, whose rule is `sum … { … | … }`: the variables, the value, the conditions".into(),
        _ => format!("write `{} … {{ … | … }}`: the variables, the value, the conditions", our_keyword(keyword)),
    };
    let error =
        SyntaxError::new(range, format!("`{keyword}` with a colon is Soufflé's form of an aggregate")).with_help(help);
    statement.words = statement.capitalised(&aggregates);
    Some(match statement.translated(&aggregates) {
        Some((code, first)) => error.with_help(format!("write {first}")).with_fix(
            "Translate the statement from Soufflé",
            statement.range(0..tokens.len()),
            code,
        ),
        None => error,
    })
}

fn our_keyword(keyword: &str) -> &str {
    if keyword == "mean" { "avg" } else { keyword }
}

impl<'a> Statement<'a> {
    fn kind(&self, at: usize) -> Option<SyntaxKind> {
        self.tokens.get(at).map(|it| it.kind)
    }

    fn source(&self, at: usize) -> &'a str {
        &self.text[self.tokens[at].range]
    }

    fn range(&self, span: Range<usize>) -> TextRange {
        self.tokens[span.start].range.cover(self.tokens[span.end - 1].range)
    }

    /// The first token from `start` on that is outside all brackets opened since, and that `ends` accepts.
    fn find_outside(&self, start: usize, ends: impl Fn(SyntaxKind) -> bool) -> Option<usize> {
        let mut depth = 0;
        (start..self.tokens.len()).find(|&at| {
            let (kind, is_outside) = (self.tokens[at].kind, depth == 0);
            depth += i32::from(matches!(kind, L_PAREN | L_BRACKET | L_BRACE)) - i32::from(is_closer(kind));
            is_outside && ends(kind)
        })
    }

    fn aggregate_at(&self, start: usize) -> Option<Aggregate> {
        let keyword = Some(self.source(start)).filter(|it| ["count", "sum", "min", "max", "mean"].contains(it))?;
        let ends_element = |kind: SyntaxKind| {
            matches!(kind, COLON | COMMA | SEMICOLON | L_BRACE) || is_closer(kind) || kind.is_comparison()
        };
        let colon = self.find_outside(start + 1, ends_element).filter(|&at| self.kind(at) == Some(COLON))?;
        let element = Some(start + 1..colon).filter(|it| it.is_empty() == (keyword == "count"))?;
        let (body, end) = match self.kind(colon + 1)? {
            L_BRACE => self.find_outside(colon + 2, is_closer).map(|closer| (colon + 2..closer, closer + 1))?,
            kind if kind.is_name() && self.kind(colon + 2) == Some(L_PAREN) => {
                self.find_outside(colon + 3, is_closer).map(|closer| (colon + 1..closer + 1, closer + 1))?
            }
            _ => return None,
        };
        (!body.is_empty()).then_some(Aggregate { whole: start..end, element, body })
    }

    fn is_bare(&self, at: usize, kind: SyntaxKind) -> bool {
        self.kind(at) == Some(kind) && self.kind(at + 1) != Some(L_PAREN)
    }

    /// In a statement that has none of our variables, the bare names are Soufflé's.
    fn capitalised(&self, aggregates: &[Aggregate]) -> Vec<String> {
        const WORDS: [&str; 10] = ["and", "or", "not", "in", "mod", "div", "true", "false", "inf", "else"];
        let all = 0..self.tokens.len();
        let has_variables = all.clone().any(|at| self.is_bare(at, VAR_IDENT));
        let word = |at: usize| {
            let (word, is_keyword) = (self.source(at), at == 0 || aggregates.iter().any(|it| it.whole.start == at));
            match word.split_at_checked(1) {
                Some((first, rest))
                    if self.is_bare(at, IDENT) && !has_variables && !is_keyword && !WORDS.contains(&word) =>
                {
                    first.to_uppercase() + rest
                }
                _ => word.to_owned(),
            }
        };
        all.map(word).collect()
    }

    fn variables(&self, span: impl Iterator<Item = usize>) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let is_variable = |&at: &usize| self.is_bare(at, VAR_IDENT) || self.words[at] != self.source(at);
        span.filter(is_variable).map(|at| self.words[at].clone()).filter(|it| seen.insert(it.clone())).collect()
    }

    /// The words of some tokens, with the spaces and comments between them.
    fn written(&self, span: Range<usize>) -> String {
        span.clone().flat_map(|at| [if at == span.start { "" } else { self.gap_before(at) }, &self.words[at]]).collect()
    }

    fn gap_before(&self, at: usize) -> &'a str {
        &self.text[TextRange::new(self.tokens[at - 1].range.end(), self.tokens[at].range.start())]
    }

    /// Soufflé ranges over the wildcards too, so they need names. Under a negation they stay.
    fn name_wildcards(&mut self, body: Range<usize>) {
        let mut negated_until = 0;
        for at in body {
            if self.kind(at) == Some(NOT_KW) || self.source(at) == "not" {
                negated_until = self.find_outside(at + 3, is_closer).unwrap_or(at);
            } else if self.kind(at) == Some(UNDERSCORE) && at > negated_until {
                let mut names = std::iter::once("Y".into()).chain((2..).map(|number| format!("Y{number}")));
                self.words[at] = names.find(|it| !self.words.contains(it)).unwrap_or_default();
            }
        }
    }

    /// The whole statement in our form, and for the help, its first aggregate. `None` unless that is mechanical.
    fn translated(&mut self, aggregates: &[Aggregate]) -> Option<(String, String)> {
        let end = self.tokens.len();
        let is_nested = aggregates.windows(2).any(|pair| pair[1].whole.start < pair[0].whole.end);
        if is_nested || aggregates[0].whole.start == 0 || self.kind(end - 1) != Some(DOT) {
            return None;
        }
        let outer = self.variables((0..end).filter(|at| !aggregates.iter().any(|it| it.whole.contains(at))));
        let (mut code, mut sums, mut help, mut done) = (String::new(), Vec::new(), None, 0);
        for Aggregate { whole, element, body } in aggregates {
            self.name_wildcards(body.clone());
            let (groups, own): (Vec<_>, Vec<_>) =
                self.variables(whole.clone()).into_iter().partition(|it| outer.contains(it));
            let own = Some(own.join(", ")).filter(|it| !it.is_empty())?;
            let (keyword, element, body) =
                (our_keyword(self.source(whole.start)), self.written(element.clone()), self.written(body.clone()));
            let mut ours = match keyword {
                "count" => format!("count {own} {{ {body} }}"),
                _ => format!("{keyword} {own} {{ {element} | {body} }}"),
            };
            let mut place = "";
            let shown = ours.split_whitespace().collect::<Vec<_>>().join(" ");
            // Our `sum` is the ⊕ of the space round it, which only a relation of its own can make an addition.
            if keyword == "sum" {
                let number = if sums.is_empty() { String::new() } else { (sums.len() + 1).to_string() };
                let name = format!("{}_sum{number}", self.source(0));
                let columns: Vec<String> = (1..=groups.len()).map(|number| format!("key{number}")).collect();
                let atom = format!("{name}({})", groups.join(", "));
                sums.push(format!("\nrel {name}({}): real.\n{atom} :- {ours}.", columns.join(", ")));
                (ours, place) = (atom, " as the rule of a relation of its own, in `real`");
            }
            help.get_or_insert(format!("`{shown}`{place}"));
            let gap = if done == 0 || done == whole.start { "" } else { self.gap_before(done) };
            code.extend([gap, &self.written(done..whole.start), self.gap_before(whole.start), &ours]);
            done = whole.end;
        }
        code.extend([self.gap_before(done), &self.written(done..end), &sums.concat()]);
        Some((code, help?))
    }
}

fn is_closer(kind: SyntaxKind) -> bool {
    matches!(kind, R_PAREN | R_BRACKET | R_BRACE)
}
