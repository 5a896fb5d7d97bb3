//! `numbers float.`

use std::path::Path;

use datalogo_analysis::Host;
use datalogo_engine::{Control, Request, Status};

use crate::{apply, codes, diagnostics, study};

#[test]
fn it_holds_for_the_whole_program_whichever_file_says_it() {
    let statement = |says_it| if says_it { "numbers float." } else { "" };
    for (in_root, in_import) in [(false, false), (true, false), (false, true), (true, true)] {
        let mut host = Host::default();
        let root = format!("import \"b.dlo\". rel A(): real. rel Count(): nat. {}", statement(in_root));
        host.set_buffer(Path::new("/floats/a.dlo"), Some(root.into()));
        let import = format!("pops trop. B() = 1. {}", statement(in_import));
        host.set_buffer(Path::new("/floats/b.dlo"), Some(import.into()));
        let checked = host.snapshot().check(Path::new("/floats/a.dlo")).unwrap();
        let are_floats = ["A", "B", "Count"].map(|name| checked.relation(name).unwrap().signature.space.is_float());
        assert_eq!(codes(&checked.diagnostics), "");
        assert_eq!(are_floats, [in_root || in_import, in_root || in_import, false]);
    }
}

#[test]
fn facts_tables_and_constants_are_the_nearest_double() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.csv"), "key,size\na,9007199254740993\nb,0.10000000000000000001\n").unwrap();
    let text = "numbers float. pops real. rel T(key) from \"t.csv\" value size. F() = 9007199254740993.
        expect T(a) = 9007199254740992, T(b) = 0.1, F() = T(a), F() = 9007199254740993.";
    let (mut host, path) = (Host::default(), folder.path().join("p.dlo"));
    host.set_buffer(&path, Some(text.into()));
    let loaded = host.tables().load(&host.snapshot().check(&path).unwrap(), &[]);
    let results = loaded.evaluate(Request::default(), &Control::default());
    assert!(results.verdicts[0].1.as_ref().unwrap().holds);
    assert_eq!(results.evaluation.status(), Status::Approximate);
    assert_eq!(codes(&diagnostics("numbers float. pops real. F() = 1e400.")), "type");
}

#[test]
fn a_slip_has_a_fix_that_mends_it() {
    for (text, code, mended) in [
        ("numbers floats.", "syntax", "numbers float."),
        ("numbers double.", "syntax", "numbers float."),
        ("number float.", "syntax", "numbers float."),
        ("numbers exact.", "syntax", ""),
        ("numbers float. numbers float.", "type", "numbers float."),
    ] {
        let found = diagnostics(text);
        assert_eq!(codes(&found), code, "{text}");
        assert_eq!(apply(text, &found[0].fixes[0]).trim(), mended);
    }
}

#[test]
fn numbers_is_still_a_name() {
    for text in [
        "numbers. x :- numbers or numbers, numbers and x.",
        "numbers(1). numbers(X) :- numbers(X), X != numbers.",
        "pops nat. numbers = 2. x :- numbers * numbers.",
        "rel numbers: nnreal within 0.1. float. x :- float.",
    ] {
        let (checked, _) = study(text);
        assert!(!checked.has_errors() && !checked.has_floats(), "{text}");
    }
}

#[test]
fn a_relation_can_move_to_another_space_of_doubles() {
    let text = "numbers float. pops minplus. rel Start(node): trop.
        E(a, b) = 1. D(Y) :- [Y = a] + D(X) * E(X, Y).";
    let moved = apply(text, &diagnostics(text)[0].fixes[0]);
    let (checked, study) = study(&moved);
    let space = |name| &checked.relation(name).unwrap().signature.space;
    assert_eq!((codes(&study.diagnostics), space("D")), (String::new(), space("Start")));
}
