use datalogo_data::{Format, TableSpec, decode, read_table};
use datalogo_pops::Number;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::{csv, rows};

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

    /// A space at its end keeps a row off the fast path.
    #[test]
    fn the_fast_path_agrees_with_the_general_one(
        cells in vec(vec("-?[0-9]{1,3}(\\.[0-9]{1,4})?|-?[0-9]{1,20}(\\.[0-9]{1,18})?", 3), 1..4),
        separator in select(&[",", ";", "\t"][..]),
        columns in select(&["a b", "a:number b:number"][..]),
        space in select(&["minplus", "nat", "viterbi", "bool"][..]),
    ) {
        let read = |end: &str| {
            let row = |cells: &Vec<String>| cells.join(separator) + end;
            let header = ["a", "b", "c\n"].join(separator);
            read_table((header + &cells.iter().map(row).collect::<String>()).as_bytes(), &csv(columns, space))
        };
        prop_assert_eq!(read("\n"), read(" \n"));
    }

    #[test]
    fn a_plain_number_is_read_as_a_program_reads_it(text in "-?(0|[1-9][0-9]{0,19})(\\.[0-9]{1,20})?") {
        let number: Number = text.parse().unwrap();
        let table = format!("a,b\n{text},{text}\n");
        prop_assert_eq!(rows(&csv("a", "minplus"), table), format!("{number}={number}"));
    }
}
