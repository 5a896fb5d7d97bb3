//! Compiles the generated parser, as an editor would.

fn main() {
    println!("cargo::rerun-if-changed=src");
    cc::Build::new().include("src").file("src/parser.c").compile("parser");
}
