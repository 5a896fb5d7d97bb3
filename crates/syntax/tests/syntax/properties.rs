use std::fs;
use std::sync::LazyLock;

use datalogo_syntax::ast::AstNode;
use datalogo_syntax::{Parse, SyntaxError, SyntaxKind, TextSize, parse, split};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The name and text of each of the project's cases.
pub(crate) static CASES: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let mut cases: Vec<_> = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/cases"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "dlo"))
        .map(|path| (path.file_name().unwrap().to_string_lossy().into_owned(), fs::read_to_string(path).unwrap()))
        .collect();
    cases.sort();
    cases
});

static STATEMENTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let valid = CASES.iter().map(|(_, text)| parse(text)).filter(|parsed| parsed.errors().is_empty());
    valid.flat_map(|parsed| sources(&parsed)).collect()
});

const WORDS: &str = "( ( ) ) [ ] { } , , . . .. : :- :- ?- ; | -> = < == + - * / ! ⊕ ∑ ∞ ← a f( X _ 1 1.5 .5 \"s\" \" ' “ \\ @ \
    // /* */ # .decl rel pops expect import semantics numbers float fn div from value with header within not sum case else or and in mod is";

fn sources(parsed: &Parse) -> Vec<String> {
    parsed.statements().map(|statement| statement.syntax().to_string()).collect()
}

pub(crate) fn soup() -> impl Strategy<Value = String> {
    let word = prop::sample::select(WORDS.split(' ').collect::<Vec<_>>());
    let gap = prop::sample::select(&["", " ", " ", "\n", "\r\n  "][..]);
    let start = prop::sample::select(&["", "x :- ", "x :- case { ", "rel R(", "expect "][..]);
    (start, prop::collection::vec((word, gap), 0..30))
        .prop_map(|(start, words)| words.into_iter().fold(start.to_owned(), |text, (word, gap)| text + word + gap))
}

fn shifted(mut error: SyntaxError, by: TextSize) -> SyntaxError {
    error.range += by;
    error.statement = error.statement.map(|range| range + by);
    if let Some(fix) = &mut error.fix {
        fix.range += by;
    }
    error
}

fn check_invariants(text: &str) {
    let whole = parse(text);
    assert_eq!(whole.syntax().to_string(), text);
    assert!(whole.syntax().descendants().skip(1).all(|node| !node.text_range().is_empty()));
    assert!(whole.syntax().children_with_tokens().all(|it| it.as_node().is_some() || it.kind().is_trivia()));
    for statement in whole.statements() {
        let own = whole.errors().iter().filter(|error| error.statement == Some(statement.range()));
        assert_eq!(own.collect::<Vec<_>>(), Vec::from_iter(whole.error_in(&statement)));
        if whole.error_in(&statement).is_none() {
            assert_eq!(statement.syntax().last_token().unwrap().kind(), SyntaxKind::DOT);
            assert!(statement.syntax().descendants().all(|node| node.kind() != SyntaxKind::ERROR));
        }
    }

    let (mut children, mut errors) = (Vec::new(), Vec::new());
    for range in split(text) {
        let piece = parse(&text[range]);
        children.extend(piece.green().children().map(|child| child.to_owned()));
        errors.extend(piece.errors().iter().map(|error| shifted(error.clone(), range.start())));
    }
    assert_eq!(whole.green().children().map(|child| child.to_owned()).collect::<Vec<_>>(), children);
    assert_eq!(whole.errors(), errors);
}

#[test]
fn cases_have_only_the_syntax_errors_that_they_announce() {
    assert!(CASES.len() > 50);
    for (name, text) in CASES.iter() {
        assert_eq!(parse(text).errors().len(), text.matches("//~ syntax").count(), "{name}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_text(chars in prop::collection::vec(any::<char>(), 0..40)) {
        check_invariants(&String::from_iter(chars));
    }

    #[test]
    fn any_tokens(text in soup()) {
        check_invariants(&text);
    }

    #[test]
    fn a_truncated_statement_leaves_the_others_intact(picks: [prop::sample::Index; 4], cut: prop::sample::Index) {
        let [before, victim, next, last] = picks.map(|pick| pick.get(&STATEMENTS).as_str());
        let stump = &victim[..victim.floor_char_boundary(cut.index(victim.len()))];
        let text = [before, stump, next, last].join("\n");
        let parsed = parse(&text);
        // A comment at the end of a statement is no part of it.
        let ends_in_comment = stump.trim_end().lines().last().is_some_and(|line| line.contains("//") || line.contains('%'));
        if !parsed.errors().is_empty() && !ends_in_comment {
            // An unclosed string takes the spaces at the end of its line.
            let found: Vec<String> = sources(&parsed).iter().map(|it| it.trim_end().into()).collect();
            prop_assert_eq!(found, [before, stump.trim_end(), next, last], "{}", text);
            prop_assert_eq!(parsed.errors().len(), 1, "{}", text);
            let stump_end = before.len() + 1 + stump.len();
            prop_assert!(usize::from(parsed.errors()[0].range.end()) <= stump_end, "{}", text);
        }
    }
}
