//! Programs on the platform in memory. They have a process to themselves, to show that none starts rayon's threads.

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use datalogo::{Code, Error, Handle, InMemory, Program, RunOptions, Table, Workspace};

fn stopped() -> InMemory {
    InMemory::new(|| Duration::ZERO)
}

fn open(platform: InMemory, path: &str) -> Program {
    Workspace::in_memory(platform).open(path).unwrap()
}

#[test]
fn a_program_with_an_import_and_a_table_stays_on_one_thread() {
    // On the operating system, threads would share both the reading and the join.
    let roads: String = (0..150_000).map(|n| format!("town number {},town number {},1\n", n / 3, n + 1)).collect();
    let platform = stopped()
        .with_file(
            "app/main.dlo",
            "import \"../lib/graph.dlo\".\npops trop.\nTwo(X, Z) :- sum Y { Road(X, Y) * Road(Y, Z) }.",
        )
        .with_file("lib/graph.dlo", "pops trop.\nrel Road(from, to) from \"data/roads.csv\".")
        .with_file("lib/data/roads.csv", format!("from,to,km\n{roads}"));
    let caller = thread::current().id();
    let handle = Handle::new().with_progress(move |_| assert_eq!(thread::current().id(), caller));
    let program = open(platform, "app/main.dlo").with_handle(&handle);

    assert!(program.check().unwrap().is_empty());
    assert_eq!(program.bounds().unwrap().of("Two").unwrap().steps, Some(1));
    assert_eq!(program.run(&RunOptions::new()).unwrap().relation("Two").unwrap().len(), 149_997);
    let why = program.why("Two(\"town number 0\", \"town number 4\")").unwrap().to_string();
    assert!(why.contains("= 2") && why.contains("roads.csv:5"), "{why}");
    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok(), "rayon's threads were started");
}

#[test]
fn the_time_limit_of_its_own_configuration_goes_by_its_own_clock() {
    let hours = AtomicU64::new(0);
    let racing = InMemory::new(move || Duration::from_secs(3600 * hours.fetch_add(1, Ordering::Relaxed)));
    let run = |platform: InMemory, seconds: &str| {
        let platform = platform
            .with_file("datalogo.toml", format!("budgets.timeout = {seconds}"))
            .with_file("deep/count.dlo", "N(0).\nN(I + 1) :- N(I), I < 5000.");
        open(platform, "deep/count.dlo").run(&RunOptions::new())
    };
    assert_eq!(run(stopped(), "0.000001").unwrap().relation("N").unwrap().len(), 5001);
    let error = run(racing, "600").unwrap_err();
    assert!(matches!(error, Error::NoFixpoint(_)) && error.to_string().contains("time limit of 600 s"), "{error}");
}

#[test]
fn the_disk_is_out_of_sight() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/shortest-paths.dlo");
    assert!(matches!(Workspace::in_memory(stopped()).open(example), Err(Error::Unreadable { .. })));

    let program = open(stopped().with_file("a.dlo", "rel Part(whole, part).\n?- Part(X, Y)."), "a.dlo");
    let table = Table::file(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/parts.csv"));
    let diagnostics = program.with_table("Part", table).unwrap().check().unwrap();
    assert!(diagnostics.iter().any(|it| it.code() == Code::Data && it.title().ends_with("there is no such file")));
}
