//! The queries compile, speak their editor's language, and colour words by their place.

use std::fs;
use std::path::Path;

use tree_sitter::{Query, QueryCursor, StreamingIterator};

const NEOVIM: &str = "queries/neovim";
const HELIX: &str = "queries/helix";
const ZED: &str = "zed/languages/datalogo";

/// The highlights that all three editors know.
const COMMON: &str = "comment constant function keyword operator punctuation.bracket punctuation.delimiter string \
    string.special.symbol type variable";

/// Of the other captures that an editor documents for a file, those that could be of use here.
fn known_captures(folder: &str, file: &str) -> &'static str {
    match (folder, file) {
        (NEOVIM, "highlights.scm") => {
            "boolean comment.documentation constant.builtin keyword.conditional keyword.function keyword.import \
             keyword.operator number property string.escape string.special.path type.builtin variable.builtin"
        }
        (HELIX, "highlights.scm") => {
            "comment.line.documentation constant.builtin constant.builtin.boolean constant.character.escape \
             constant.numeric keyword.control.conditional keyword.control.import keyword.function keyword.operator \
             string.special.path type.builtin variable.builtin variable.other.member"
        }
        (ZED, "highlights.scm") => "boolean comment.doc number property string.escape variable.special",
        (NEOVIM, "indents.scm") => "indent.auto indent.begin indent.branch indent.end",
        (HELIX, "indents.scm") => "extend extend.prevent-once indent outdent",
        (ZED, "indents.scm") => "end indent",
        (NEOVIM, "folds.scm") => "fold",
        (ZED, "brackets.scm") => "close open",
        _ => panic!("the captures of {folder}/{file} are not listed"),
    }
}

fn query(folder: &str, file: &str) -> Query {
    let source = fs::read_to_string(Path::new(folder).join(file)).unwrap();
    Query::new(&crate::language(), &source).unwrap_or_else(|error| panic!("{folder}/{file}: {error}"))
}

#[test]
fn each_uses_only_the_captures_of_its_editor() {
    for folder in [NEOVIM, HELIX, ZED] {
        let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        for file in files.filter(|file| Path::new(file).extension().is_some_and(|it| it == "scm")) {
            let common = if file == "highlights.scm" { COMMON } else { "" };
            let known: Vec<_> = known_captures(folder, &file).split(' ').chain(common.split(' ')).collect();
            for name in query(folder, &file).capture_names() {
                assert!(name.starts_with('_') || known.contains(name), "{folder}/{file} has @{name}");
            }
        }
    }
}

/// The capture of each byte, where the last pattern wins.
fn highlights<'a>(query: &'a Query, text: &str) -> Vec<&'a str> {
    let (tree, mut cursor, mut names) = (crate::parse(text), QueryCursor::new(), vec![""; text.len()]);
    let mut captures = cursor.captures(query, tree.root_node(), text.as_bytes());
    while let Some((found, index)) = captures.next() {
        let capture = found.captures()[*index];
        names[capture.node.byte_range()].fill(query.capture_names()[capture.index as usize]);
    }
    names
}

#[test]
fn every_token_has_a_colour() {
    for folder in [NEOVIM, HELIX, ZED] {
        let query = query(folder, "highlights.scm");
        let names = highlights(&query, crate::CORNERS);
        for (offset, character) in crate::CORNERS.char_indices() {
            assert!(character.is_whitespace() || !names[offset].is_empty(), "{folder}: {}", &crate::CORNERS[offset..]);
        }
    }
}

#[test]
fn a_word_is_a_keyword_only_where_it_acts_as_one() {
    let query = query(NEOVIM, "highlights.scm");
    for (marked, expected) in [
        ("$rel R(from) from \"a\".", "keyword"),
        ("rel R($from) from \"a\".", "property"),
        ("rel R(from) $from \"a\".", "keyword"),
        ("$rel(a).", "function"),
        ("$rel :- a.", "function"),
        ("$expect(a).", "function"),
        ("$expect(E(a)).", "keyword"),
        ("a :- $max X { X }.", "keyword"),
        ("a :- $max(X, Y).", "function"),
        ("a :- $not(E(X)).", "keyword.operator"),
        ("Colour($not).", "string.special.symbol"),
        ("E(a) = $inf.", "constant.builtin"),
        ("a :- $Édge (X).", "function"),
        ("a :- $Édge.", "variable"),
        ("P(X) :- E(X.\n$rel R(a).", "keyword"),
        ("P(X) :- E(X)\n$rel R(a).", "keyword"),
    ] {
        let (before, after) = marked.split_once('$').unwrap();
        assert_eq!(highlights(&query, &format!("{before}{after}"))[before.len()], expected, "{marked}");
    }
}
