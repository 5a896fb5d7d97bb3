//! Any file under any clauses gives rows in order or printable faults, and can be described.
//!
//! The first byte chooses the columns, the rest of its line has the clauses of `rel`, and the file follows.
#![no_main]

use std::path::Path;

use datalogo_analysis::Host;
use datalogo_data::{Declaration, Failure, MAX_FAULTS, describe, read};
use datalogo_program::{Column, KeyKind};

const MEMORY: usize = 32 << 20;

fn check(table: &[u8], declaration: &Declaration) {
    if let Ok(description) = describe(table, declaration) {
        assert!(description.first_rows.iter().all(|row| row.len() == description.names.len()));
    }
    match read(table.into(), declaration, MEMORY) {
        Ok(contents) => {
            assert!((0..contents.facts.len()).map(|row| contents.facts.origin(row)).is_sorted());
            assert_eq!(contents.facts.cells().len(), contents.facts.len() * declaration.columns.len());
        }
        Err(Failure::Malformed(faults)) => {
            assert!((1..=MAX_FAULTS).contains(&faults.len()));
            assert!(faults.iter().all(|it| !it.message.is_empty() && !it.message.contains(char::is_control)));
        }
        Err(Failure::OutOfMemory) => {}
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [shape, bytes @ ..] = bytes else { return };
    let (clauses, table) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
    let (mut host, path) = (Host::default(), Path::new("no-such-folder/program.dlo"));
    host.set_buffer(path, Some("".into()));
    let checked = host.snapshot().check(path).expect("a buffer can be read");
    let Some(file) = checked.root().data_file(&String::from_utf8_lossy(clauses)) else { return };

    let kind = [None, None, Some(KeyKind::Text), Some(KeyKind::Number)][usize::from(shape / 4 % 4)];
    let column = |name: &&str| Column { name: Some((*name).into()), kind };
    let mut declaration = file.declaration().clone();
    let arity = declaration.positions.as_ref().map_or(usize::from(shape % 4), Vec::len);
    declaration.columns = ["from", "to", "via"].iter().cycle().take(arity).map(column).collect();
    check(table, &declaration);
});
