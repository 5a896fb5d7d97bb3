use std::fmt::Write;

use datalogo_analysis::Code;
use expect_test::{expect, expect_file};

use crate::folder::Folder;
use crate::manual::examples;

const INTRODUCTION: &str = "\
<!-- Made from crates/analysis/src/code/*.md by `UPDATE_EXPECT=1 cargo test --test cli explain`. -->

# Diagnostics

`datalogo explain CODE` prints a section of this page. In the examples, `//~ code` marks the line that is reported.

An error other than `failed-expect` fails `datalogo check`, and a warning does so under `--deny warnings`. A note fails nothing. `// allow(code)` above a
statement, or at its end, silences a warning or a note there, and [datalogo.toml](configuration.md#levels) sets its level for a project.

| code | level | meaning |
| --- | --- | --- |
";

#[test]
fn the_diagnostics_page_is_made_from_the_codes() {
    let mut page = INTRODUCTION.to_owned();
    for code in Code::ALL {
        writeln!(page, "| [`{code}`](#{code}) | {} | {} |", code.severity().name(), code.summary()).unwrap();
    }
    for code in Code::ALL {
        write!(page, "\n## {code}\n\n{}", code.page().replace("\r\n", "\n")).unwrap();
    }
    expect_file!["../../docs/diagnostics.md"].assert_eq(&page);
}

#[test]
fn each_example_gives_just_its_code_and_its_twin_none() {
    for code in Code::ALL {
        let [failing, mended] = &examples(code.page())[..] else { panic!("`{code}` needs two examples") };
        let found: Vec<String> = failing.diagnostics().into_iter().map(|(_, code)| code).collect();
        assert_eq!(found, [code.name()]);
        assert_eq!(mended.diagnostics(), [], "{code}");
    }
}

/// The manual opens them in the playground, which shows the answers to queries, or else the relations with rules.
#[test]
fn each_mended_example_has_a_result_to_show() {
    for code in Code::ALL {
        let mended = &examples(code.page())[1].text;
        assert!(mended.contains("?-") || mended.contains(":-"), "{code}");
    }
}

#[test]
fn the_list_has_every_code_and_each_has_a_page() {
    let folder = Folder::new(&[]);
    let print = |call: &str| {
        let output = folder.feed(call, "");
        assert!(output.status.success(), "{call}");
        String::from_utf8(output.stdout).unwrap()
    };
    let list = print("explain");
    assert_eq!(list.lines().count(), Code::ALL.len());
    for (line, code) in list.lines().zip(Code::ALL) {
        assert!(line.starts_with(code.name()) && line.ends_with(code.summary()), "{line}");
        assert!(print(&format!("explain {code}")).contains(code.summary()));
    }
}

#[test]
fn a_page_is_plain_text() {
    Folder::new(&[]).check(
        "explain singleton-variable",
        0,
        expect![[r#"
            singleton-variable  (warning)

            A variable occurs only once in its rule.

            Such a variable joins nothing, so it is often a misspelling of another, and the
            rule then derives too much. If any key will do, write `_`, or start the name
            with `_`. `check --fix` does that, unless a name in the rule is spelt much like
            it, or another singleton stands outside its atom: the two may be meant to join.
            Nor does it touch what looks like a key: that needs quotes, as in `"AUS"`.

            Example

                Parent(ann, bob).
                HasChild(X) :- Parent(X, Child). //~ singleton-variable

            Mended

            Say that the child does not matter.

                Parent(ann, bob).
                HasChild(X) :- Parent(X, _).
                expect HasChild(ann).
        "#]],
    );
}

#[test]
fn an_unknown_code_gets_a_suggestion() {
    let folder = Folder::new(&[]);
    folder.check(
        "explain non_monotonic",
        2,
        expect![[r#"
        --- stderr
        error: there is no code `non_monotonic`
        help: did you mean `non-monotone`?
    "#]],
    );
    folder.check(
        "explain singleton",
        2,
        expect![[r#"
        --- stderr
        error: there is no code `singleton`
        help: did you mean `singleton-variable`?
    "#]],
    );
    folder.check(
        "explain E0308",
        2,
        expect![[r#"
        --- stderr
        error: there is no code `E0308`
        help: `datalogo explain` lists the codes
    "#]],
    );
}
