//! A file's outline, and the search for a relation in the workspace.

use std::collections::HashMap;

use datalogo_analysis::{Checked, SourceFile, Span, Statement, StatementKind, counted};
use datalogo_syntax::TextRange;

use crate::Project;

const LABEL_CHARS: usize = 60;
const MAX_MATCHES: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    pub name: String,
    pub detail: String,
    pub kind: SymbolKind,
    pub range: TextRange,
    /// Within `range`.
    pub focus: TextRange,
    pub children: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Relation,
    Space,
    Rule,
    Query,
    Expect,
    Import,
    Function,
}

/// Neighbouring statements of one relation make one symbol, so a thousand facts are one line.
pub fn document_symbols(checked: &Checked) -> Vec<Symbol> {
    let file = checked.root();
    let symbol = |run: &[Statement]| {
        let kind = match run[0].kind() {
            _ if let Some((name, focus)) = run[0].defines_space() => {
                return Some(Symbol { name: name.into(), focus, ..of_statement(file, &run[0], SymbolKind::Space) });
            }
            StatementKind::Query => SymbolKind::Query,
            StatementKind::Expect => SymbolKind::Expect,
            StatementKind::Import => SymbolKind::Import,
            StatementKind::Function => SymbolKind::Function,
            _ => return relation(checked, run),
        };
        Some(of_statement(file, &run[0], kind))
    };
    file.statements.chunk_by(define_the_same).filter_map(symbol).collect()
}

pub(crate) fn define_the_same(a: &Statement, b: &Statement) -> bool {
    a.defines().zip(b.defines()).is_some_and(|(a, b)| a.0 == b.0)
}

fn relation(checked: &Checked, run: &[Statement]) -> Option<Symbol> {
    let (name, focus) = run[0].defines()?;
    let of_kind = |kind| run.iter().filter(move |it| it.kind() == kind);
    let mut detail = vec![checked.relation(name)?.signature.space.to_string()];
    for (kind, noun) in [(StatementKind::Fact, "fact"), (StatementKind::Rule, "rule")] {
        detail.extend(Some(of_kind(kind).count() as u64).filter(|&count| count > 0).map(|count| counted(count, noun)));
    }
    let rules = of_kind(StatementKind::Rule).filter(|_| run.len() > 1);
    Some(Symbol {
        name: name.to_owned(),
        detail: detail.join(", "),
        kind: SymbolKind::Relation,
        range: run[0].range().cover(run.last()?.range()),
        focus,
        children: rules.map(|it| of_statement(checked.root(), it, SymbolKind::Rule)).collect(),
    })
}

fn of_statement(file: &SourceFile, statement: &Statement, kind: SymbolKind) -> Symbol {
    let range = statement.range();
    let words: Vec<&str> = file.text[range].trim_end_matches('.').split_whitespace().take(LABEL_CHARS).collect();
    let mut name = words.join(" ");
    if let Some((cut, _)) = name.char_indices().nth(LABEL_CHARS) {
        name.replace_range(cut.., "…");
    }
    let focus = statement.defines().map_or(range, |(_, name)| name);
    Symbol { name, detail: String::new(), kind, range, focus, children: Vec::new() }
}

/// The relations whose names hold the query's letters in order, best first, once for each file that defines them.
pub fn workspace_symbols(project: &Project<'_>, query: &str) -> Vec<(String, Span)> {
    let (query, mut found) = (query.trim().to_lowercase(), Vec::new());
    for file in project.sources() {
        let mut places = HashMap::new();
        let declarations = file.statements.iter().filter(|it| it.kind() == StatementKind::Declaration);
        for (name, range) in declarations.chain(&file.statements).filter_map(Statement::defines) {
            places.entry(name).or_insert(range);
        }
        found.extend(places.into_iter().filter_map(|(name, range)| {
            Some((rank(&name.to_lowercase(), &query)?, name.to_owned(), Span { path: file.path.clone(), range }))
        }));
    }
    found.sort_by(|a, b| (a.0, a.1.len(), &a.1, &a.2.path).cmp(&(b.0, b.1.len(), &b.1, &b.2.path)));
    found.into_iter().take(MAX_MATCHES).map(|(_, name, span)| (name, span)).collect()
}

fn rank(name: &str, query: &str) -> Option<usize> {
    let mut letters = name.chars();
    let is_scattered = query.chars().all(|wanted| letters.any(|it| it == wanted));
    [name == query, name.starts_with(query), name.contains(query), is_scattered].iter().position(|&fits| fits)
}
