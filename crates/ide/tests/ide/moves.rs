use crate::fixture::Fixture;

const FILES: &str = r#"import "lib/a.dlo". rel R(x) from "./r.csv".
    //- lib/a.dlo
    import "b.dlo". rel S(x) from "../r.csv".
    //- lib/b.dlo
    B(b)."#;

/// Each path that changes, and what it becomes.
fn after_moving(old: &str, new: &str) -> Vec<String> {
    let fixture = Fixture::new(FILES);
    let (project, folder) = (fixture.project(), fixture.checked.root().path.parent().unwrap());
    let edits = datalogo_ide::follow_moves(&project, &[(folder.join(old), folder.join(new))]);
    let written = |it: &datalogo_analysis::Span| fixture.checked.file(&it.path).unwrap().text[it.range].to_owned();
    edits.iter().map(|it| format!("{} → {}", written(&it.span), it.replacement)).collect()
}

#[test]
fn paths_follow_files_and_folders() {
    assert_eq!(after_moving("r.csv", "data/r 2.csv"), ["./r.csv → data/r 2.csv", "../r.csv → ../data/r 2.csv"]);
    assert_eq!(after_moving("lib/a.dlo", "a.dlo"), ["lib/a.dlo → a.dlo", "b.dlo → lib/b.dlo", "../r.csv → r.csv"]);
    assert_eq!(after_moving("lib", "src"), ["lib/a.dlo → src/a.dlo"]);
    assert_eq!(after_moving("main.dlo", "other.dlo"), [""; 0]);
    assert_eq!(after_moving("li", "x"), [""; 0]);
}
