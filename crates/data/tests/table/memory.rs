use datalogo_data::{ReadError, TableSpec, TextEncoding, read_table, read_table_within};

use crate::{csv, edges, roads};

const KB: usize = 1000;

/// With `too_little` memory there is no table, and with `enough` there is all of it.
#[track_caller]
fn assert_needs(spec: &TableSpec, bytes: impl AsRef<[u8]>, too_little: usize, enough: usize) {
    let bytes = bytes.as_ref();
    assert_eq!(read_table_within(bytes.into(), spec, too_little).err(), Some(ReadError::OutOfMemory));
    assert!(read_table_within(bytes.to_vec().into(), spec, enough) == Ok(read_table(bytes, spec).unwrap()));
}

#[test]
fn the_file_counts_even_where_it_gives_no_rows() {
    assert_needs(&edges(), "\n".repeat(100 * KB), 99 * KB, 101 * KB);
}

#[test]
fn rows_count_beside_the_file() {
    for row in ["1,2\n", "a,b\n"] {
        assert_needs(&edges(), format!("from,to\n{}", row.repeat(25 * KB)), 290 * KB, 310 * KB);
    }
}

#[test]
fn the_text_of_keys_counts() {
    let rows: String = (0..100).map(|row| format!("{row:x>1000}\n")).collect();
    assert_needs(&csv("name", "bool"), format!("name\n{rows}"), 200 * KB, 220 * KB);
}

#[test]
fn decoded_text_counts_beside_the_file() {
    let text = format!("from,to\nOrléans,München\n{}", "\n".repeat(100 * KB));
    let utf16 = TextEncoding::Utf16 { big_endian: false, mark: true };
    assert_needs(&edges(), utf16.encode(&text).unwrap(), 290 * KB, 510 * KB);
    let code_page = TextEncoding::CodePage(encoding_rs::WINDOWS_1252);
    assert_needs(&edges(), code_page.encode(&text).unwrap(), 190 * KB, 210 * KB);
}

#[test]
fn a_last_value_that_widens_every_row_counts() {
    let table = format!("from,to,km\n{}1,2,inf\n", "1,2,3\n".repeat(10 * KB));
    assert_needs(&roads(), table, 300 * KB, 500 * KB);
}

#[test]
fn the_cells_of_a_wide_row_count() {
    assert_needs(&edges(), format!("from,to\na,b{}\n", ",".repeat(10 * KB)), 300 * KB, 2000 * KB);
}

#[test]
fn the_members_of_a_long_set_count() {
    let table = format!("from,to,km\na,b,\"{{{}1}}\"\n", "1,".repeat(5 * KB));
    assert_needs(&csv("from to", "trop_p(1)"), table, 300 * KB, 2000 * KB);
}
