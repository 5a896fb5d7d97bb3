//! Times the table reader alone: `cargo run --release -p datalogo-data --example time-reading -- FILE KEYS SPACE`.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use datalogo_data::{Format, TableSpec, read_table};
use datalogo_pops::Space;
use datalogo_program::Column;

const RUNS: usize = 9;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, keys, space] = arguments.as_slice() else {
        return Err("give a file, how many keys it has, and a value space".into());
    };
    let spec = TableSpec {
        format: Format::of_path(Path::new(file)).ok_or("the file's extension names no format")?,
        columns: vec![Column::default(); keys.parse()?],
        space: Space::named(space, &[]).map_err(|_| "there is no such space")?,
        value_column: None,
        header: None,
    };
    let bytes = std::fs::read(file)?;
    let mut runs = Vec::new();
    for _ in 0..RUNS {
        let start = Instant::now();
        let facts = read_table(&bytes, &spec)?.facts;
        runs.push((start.elapsed(), facts.len(), facts.bytes()));
    }
    let (time, rows, held) = runs.into_iter().min().unwrap_or_default();
    println!("{rows} rows in {time:.1?} at best: {} MB of file, {} MB of facts", bytes.len() >> 20, held >> 20);
    Ok(())
}
