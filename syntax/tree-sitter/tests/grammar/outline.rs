//! The trees of both parsers in one form: each node's depth, kind and range, parents first.

use std::ops::Range;

use datalogo_syntax::{SyntaxElement, SyntaxKind, SyntaxKind::*, SyntaxNode};
use tree_sitter::Node;

pub(crate) type Outline = Vec<(usize, SyntaxKind, Range<usize>)>;

/// Holds the nodes and the comments.
pub(crate) fn of_ours(root: &SyntaxNode) -> Outline {
    let is_listed = |element: &SyntaxElement| element.as_node().is_some() || element.kind().is_comment();
    let entry = |element: SyntaxElement| {
        let depth = element.parent().unwrap().ancestors().count();
        (depth, element.kind(), element.text_range().into())
    };
    root.descendants_with_tokens().skip(1).filter(is_listed).map(entry).collect()
}

pub(crate) fn of_tree_sitter(root: Node) -> Outline {
    let mut outline = Vec::new();
    add_children(root, 1, &mut outline);
    outline
}

fn add_children(parent: Node, depth: usize, outline: &mut Outline) {
    for node in parent.named_children(&mut parent.walk()) {
        let kind = our_kind(node.kind(), parent.kind());
        outline.extend(kind.map(|kind| (depth, kind, node.byte_range())));
        add_children(node, depth + usize::from(kind.is_some()), outline);
    }
}

/// `None` for what only the queries need to be a node.
fn our_kind(kind: &str, parent: &str) -> Option<SyntaxKind> {
    Some(match (kind, parent) {
        ("identifier" | "escape" | "fields" | "scope", _)
        | ("string", "column" | "value_clause")
        | ("number", "signed_number") => return None,
        _ => KINDS.iter().find(|(name, _)| *name == kind).unwrap_or_else(|| panic!("no kind for `{kind}`")).1,
    })
}

pub(crate) const KINDS: &[(&str, SyntaxKind)] = &[
    ("line_comment", LINE_COMMENT),
    ("doc_comment", DOC_COMMENT),
    ("block_comment", BLOCK_COMMENT),
    ("pops_declaration", POPS_DECL),
    ("space_definition", SPACE_DEF),
    ("relation_declaration", REL_DECL),
    ("function_definition", FN_DECL),
    ("fact", FACT),
    ("rule", RULE),
    ("query", QUERY),
    ("expectation", EXPECT),
    ("import", IMPORT),
    ("semantics", SEMANTICS),
    ("numbers", NUMBERS),
    ("field", SPACE_FIELD),
    ("columns", COLUMN_LIST),
    ("column", COLUMN),
    ("column_type", COLUMN_TYPE),
    ("space", SPACE),
    ("space_arguments", SPACE_ARGS),
    ("signed_number", SIGNED_NUMBER),
    ("from_clause", FROM_CLAUSE),
    ("value_clause", VALUE_CLAUSE),
    ("header_clause", HEADER_CLAUSE),
    ("within_clause", WITHIN_CLAUSE),
    ("acyclic_clause", ACYCLIC_CLAUSE),
    ("file_clause", FILE_CLAUSE),
    ("list", LIST),
    ("arguments", ARG_LIST),
    ("arm", CASE_ARM),
    ("else_arm", CASE_ARM),
    ("implication", IMPLICATION),
    ("disjunction", DISJUNCTION),
    ("conjunction", CONJUNCTION),
    ("comparison", COMPARISON),
    ("in_range", IN_RANGE),
    ("in_list", IN_LIST),
    ("addition", ADDITION),
    ("product", MULTIPLICATION),
    ("negation", NOT),
    ("negative", NEGATIVE),
    ("atom", ATOM),
    ("variable", VARIABLE),
    ("wildcard", WILDCARD),
    ("name", NAME),
    ("number", NUMBER_LITERAL),
    ("string", STRING_LITERAL),
    ("path", STRING_LITERAL),
    ("symbol", SYMBOL),
    ("parenthesized", PAREN),
    ("indicator", INDICATOR),
    ("collection", COLLECTION),
    ("guarded", GUARDED),
    ("binder", BINDER),
    ("case", CASE),
];
