//! Both parsers accept the same texts, and give them the same trees.

use datalogo_syntax::{NodeOrToken, SyntaxKind};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};
use tree_sitter::Node;

use crate::{CORNERS, corpus, outline};

const MUTANTS: usize = 10_000;

/// Parts of the messages of the errors that the grammar leaves to the server.
const LEFT_TO_THE_SERVER: &[&str] = &["already has a", "levels deep"];

/// Says whether the text is free of errors, or else how the parsers differ.
fn compare(text: &str) -> Result<bool, String> {
    let (ours, tree) = (datalogo_syntax::parse(text), crate::parse(text));
    let root = tree.root_node();
    if !ours.errors().is_empty() {
        let is_left = |message: &str| LEFT_TO_THE_SERVER.iter().any(|part| message.contains(part));
        return match ours.errors().iter().find(|error| !is_left(&error.message)) {
            Some(error) if !root.has_error() => Err(format!("only tree-sitter accepts it: {}", error.message)),
            _ => Ok(false),
        };
    }
    if root.has_error() {
        return Err(format!("only tree-sitter rejects it: {root}"));
    }
    let (ours, theirs) = (outline::of_ours(&ours.syntax()), outline::of_tree_sitter(root));
    match (0..ours.len().max(theirs.len())).find(|&index| ours.get(index) != theirs.get(index)) {
        Some(index) => Err(format!("ours has {:?}, and tree-sitter {:?}", ours.get(index), theirs.get(index))),
        None => Ok(true),
    }
}

/// Returns how many of the texts are free of errors.
fn assert_agreement(texts: impl IntoIterator<Item = impl AsRef<str>>) -> usize {
    let (mut sound, mut differences) = (0, Vec::new());
    for text in texts {
        match compare(text.as_ref()) {
            Ok(is_sound) => sound += usize::from(is_sound),
            Err(difference) => differences.push(format!("{}\n    {difference}", text.as_ref())),
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    sound
}

#[test]
fn on_every_program_of_the_repository() {
    assert!(assert_agreement(corpus::files("dlo")) > 200, "the search has missed programs");
}

/// A block that is no program must fail in both parsers.
#[test]
fn on_every_fenced_block_of_the_docs() {
    let blocks = corpus::files("md").flat_map(|page| corpus::fenced_blocks(&page));
    assert!(assert_agreement(blocks) > 80, "the search has missed programs");
}

#[test]
fn on_every_kind_of_node() {
    assert_eq!(compare(CORNERS), Ok(true));
    let outline = outline::of_tree_sitter(crate::parse(CORNERS).root_node());
    for (name, kind) in outline::KINDS {
        assert!(outline.iter().any(|entry| entry.1 == *kind), "corners.dlo has no {name}");
    }
}

#[test]
fn on_spaces_and_the_ends_of_lines() {
    for text in ["", "\u{feff}a\u{a0}:-\u{200b}b\u{3000}.", "// a\rb. /// c\r\nd. //\re. %"] {
        assert_eq!(compare(text), Ok(true), "{text:?}");
    }
}

#[test]
fn on_the_habits_of_other_languages() {
    let bodies = ["X == 1", "X <> 1", "X =< 1", "a; b", "a && b", "'a'", "“a”", ".5", "1 < X < 5", "a,", r#""\d""#];
    for body in bodies.into_iter().chain(["\"a\nb\"", "a /* b", "a # b\n", "sum x { a }", "case { else: a; b: c }"]) {
        assert_eq!(compare(&format!("a :- {body}.")), Ok(false), "{body}");
    }
}

/// Each statement of `text`, as its tokens.
fn statements(text: &str) -> Vec<Vec<String>> {
    let tokens = |statement: datalogo_syntax::SyntaxNode| {
        let tokens = statement.descendants_with_tokens().filter_map(NodeOrToken::into_token);
        tokens.filter(|token| token.kind() != SyntaxKind::LINE_COMMENT).map(|token| token.text().to_owned()).collect()
    };
    datalogo_syntax::parse(text).syntax().children().map(tokens).collect()
}

/// Whether the text has one of the two oddities that README.md lists.
fn may_differ(text: &str) -> bool {
    fn names_an_operator(node: Node, text: &str) -> bool {
        matches!((node.kind(), &text[node.byte_range()]), ("name" | "identifier", "or" | "and" | "in" | "div" | "mod"))
            || node.named_children(&mut node.walk()).any(|child| names_an_operator(child, text))
    }
    text.contains("*/(") || names_an_operator(crate::parse(text).root_node(), text)
}

#[test]
fn on_statements_with_a_few_tokens_changed() {
    let statements = statements(CORNERS);
    let mut tokens = statements.concat();
    tokens.sort_unstable();
    tokens.dedup();
    // An edit removes up to one token, and puts another, or none, in its place.
    let edit = (any::<Index>(), 0..=1_usize, prop::option::weighted(0.8, select(tokens)));
    let mutant = (select(statements), prop::collection::vec(edit, 1..=2)).prop_map(|(mut tokens, edits)| {
        for (index, removed, inserted) in edits {
            let start = index.index(tokens.len());
            tokens.splice(start..start + removed, inserted);
        }
        tokens.concat()
    });
    let config = ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() };
    let mut runner = TestRunner::new(config);
    let mutants = std::iter::repeat_with(|| mutant.new_tree(&mut runner).unwrap().current());
    let sound = assert_agreement(mutants.take(MUTANTS).filter(|text| !may_differ(text)));
    assert!(sound > MUTANTS / 10, "only {sound} mutants had a tree to compare");
}
