//! Holds the tree-sitter grammar to `datalogo-syntax`, and its queries to their editors.

mod agreement;
mod corpus;
mod outline;
mod queries;

use tree_sitter::{Language, Parser, Tree};
use tree_sitter_language::LanguageFn;

const CORNERS: &str = include_str!("corners.dlo");

#[expect(unsafe_code, reason = "the generated parser is C, which only an `extern` block can reach")]
fn language() -> Language {
    #[link(name = "parser", kind = "static")]
    unsafe extern "C" {
        fn tree_sitter_datalogo() -> *const ();
    }
    // SAFETY: tree-sitter generated this function, which is all that `from_raw` asks.
    unsafe { LanguageFn::from_raw(tree_sitter_datalogo) }.into()
}

fn parse(text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&language()).unwrap();
    parser.parse(text, None).unwrap()
}
