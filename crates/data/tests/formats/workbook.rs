use std::io::{Cursor, Write};

use expect_test::expect;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{declared, file, in_table, read, render, roads};

fn sheet(name: &str, columns: &str, space: &str) -> String {
    read(file("sheets.xlsx"), &in_table(name, declared(columns, space)))
}

#[test]
fn the_header_is_found_as_in_text() {
    assert_eq!(sheet("Titled", "from to", "trop"), r#"a "7"=1.5; -0 -1"#);
    assert_eq!(sheet("bare", "from to", "trop"), "1 2=0.5; 2 3=4");
    assert_eq!(sheet("Far", "from:text to:text", "bool"), "a b=true");
    assert_eq!(sheet("Empty", "from to", "bool"), "");
}

#[test]
fn dates_are_text() {
    expect![[r#""2024-02-29"; "2024-01-05T07:33:00"; "07:33:00"; "30:00:00"; "1900-01-01"; "true""#]]
        .assert_eq(&sheet("Dates", "at", "bool").replace("=true", ""));
}

#[test]
fn faults_name_their_rows() {
    let faults =
        [sheet("Errors", "from to", "trop"), sheet("Totals", "town", "nat"), read(file("sheets.xlsx"), &roads())];
    expect![[r#"
        row 2: km: this cell holds the error `#DIV/0!`
        row 3: km: this cell holds a formula whose result was not saved
        row 4: km: `far` is not a value of `trop`
        row 4: town: the row `Total` adds up the rows above it
        this file has several sheets: `Titled`, `Bare`, `Dates`, `Errors`, `Totals`, `Far`"#]]
    .assert_eq(&faults.join("\n"));
}

#[test]
fn an_archive_is_measured_before_it_is_parsed() {
    let archive = |name: &str| {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(&vec![b' '; 1 << 20]).unwrap();
        archive.finish().unwrap().into_inner()
    };
    assert_eq!(read(archive("roads.csv"), &roads()), "this zip archive is not an Excel workbook");
    let mut bomb = archive("xl/workbook.xml");
    assert_eq!(render(datalogo_data::read(bomb.as_slice().into(), &roads(), 2 << 20)), "out of memory");
    while let Some(size) = bomb.windows(4).rposition(|bytes| bytes == (1u32 << 20).to_le_bytes()) {
        bomb[size..size + 4].copy_from_slice(&100u32.to_le_bytes());
    }
    assert!(read(bomb, &roads()).starts_with("this Excel file is truncated or damaged"));
}
