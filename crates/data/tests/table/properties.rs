use datalogo_data::{Format, TableSpec, decode, read_table};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::{csv, roads, rows};

fn specs() -> impl Strategy<Value = TableSpec> {
    let columns = select(&["", "a", "a b", "_ _", "a:text b:number"][..]);
    let spaces = select(&["bool", "trop", "four", "trop_p(1)", "product(trop, bool)"][..]);
    let formats = select(&[Format::Csv, Format::Tsv, Format::Facts][..]);
    (columns, spaces, formats, select(&[None, None, Some("v")][..]), any::<Option<bool>>()).prop_map(
        |(columns, space, format, value, header)| TableSpec {
            format,
            header,
            value_column: value.map(String::from),
            ..csv(columns, space)
        },
    )
}

fn table_like() -> impl Strategy<Value = Vec<u8>> {
    let pieces = "a|b|v|a,b,v\n|1|0|234|.|,|,|;|\t|\n|\n|\r|\"| |\u{a0}|é|−|e|{|}|(|)|\\|inf|sep=|\u{feff}";
    vec(select(pieces.split('|').collect::<Vec<_>>()), 0..24).prop_map(|pieces| pieces.concat().into_bytes())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_give_rows_or_an_error(bytes in prop_oneof![1 => vec(any::<u8>(), 0..24), 4 => table_like()], spec in specs()) {
        match read_table(&bytes, &spec) {
            Ok(table) => prop_assert_eq!(table.facts.cells().len(), table.facts.len() * spec.columns.len()),
            Err(error) => prop_assert!(!error.message.contains(char::is_control), "{error:?}"),
        }
        if let Ok(decoded) = decode(&bytes) {
            prop_assert_eq!(decoded.encoding.encode(&decoded.text), Some(bytes.clone()));
        }
    }

    /// A space after each cell keeps a row off the fast path.
    #[test]
    fn the_fast_path_agrees_with_the_general_one(cells in vec("[0-9]{1,11},[0-9]{1,2},[0-9]{1,11}", 1..4)) {
        let table = cells.join("\n") + "\n";
        prop_assert_eq!(rows(&roads(), &table), rows(&roads(), table.replace(',', " ,")));
    }
}
