// Shortest paths from Rust: `cargo run --example library`.

use datalogo::{Error, Program, RunOptions, Table};

const ROUTES: &str = "\
pops trop.
rel Road(from, to).
Dist(Place) :- [Place = home] + sum Via { Dist(Via) * Road(Via, Place) }.
";

fn main() -> Result<(), Error> {
    let roads = Table::rows([("home", "park", 1.0), ("park", "shop", 2.5), ("home", "shop", 5.0)]);
    let program = Program::from_source(ROUTES)?.with_table("Road", roads)?;

    for diagnostic in program.check()? {
        eprintln!("{diagnostic}\n");
    }
    for bound in program.bounds()?.strata() {
        println!("{bound}\n");
    }
    for relation in program.run(&RunOptions::new())?.relations() {
        for (keys, value) in relation.iter() {
            println!("{}({}) = {value}", relation.name(), keys[0]);
        }
    }
    println!("\n{}", program.why("Dist(shop)")?);
    Ok(())
}
