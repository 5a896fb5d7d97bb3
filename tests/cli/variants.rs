//! The examples as people save them. Each gives its clean twin's result, or an error with the place and the cause.

use std::fs::{self, File};
use std::path::Path;
use std::process::Output;

use serde_json::Value;

use crate::folder::Folder;

const JOURNEYS: &str = include_str!("../../examples/k-shortest.dlo");
const TRAINS: &str = include_str!("../../examples/trains.csv");
const COSTS: &str = include_str!("../../examples/bill-of-materials.dlo");
const PARTS: &str = include_str!("../../examples/parts.csv");

type Saving = (&'static str, fn(&str) -> Vec<u8>);

const SAVINGS: [Saving; 11] = [
    ("UTF-8 with a mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE with a mark", |text| utf16(&format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_le_bytes)),
    ("UTF-16BE with a mark", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("UTF-16LE", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(text, u16::to_be_bytes)),
    ("Windows-1252", |text| text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no last line end", |text| text.trim_end().into()),
    ("decomposed accents", |text| decomposed(text).into()),
    ("no-break spaces", |text| text.replace(' ', "\u{a0}").into()),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn decomposed(text: &str) -> String {
    text.replace('é', "e\u{301}").replace('è', "e\u{300}").replace('ü', "u\u{308}")
}

/// Puts accents in keys, a relation, a variable and a column.
fn accented(text: &str) -> String {
    let words =
        [("Aspen", "Zürich"), ("Elm", "Genève Gare"), ("Quickest", "Durée"), ("Via", "Arrivée"), ("rom,", "rüh,")];
    words.into_iter().fold(text.to_owned(), |text, (plain, accented)| text.replace(plain, accented))
}

fn saved(files: &[(&str, &[u8])]) -> Folder {
    let folder = Folder::new(&[]);
    for (name, bytes) in files {
        let path = folder.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

/// The rows of a run that must have nothing to complain of, not even an `expect`.
#[track_caller]
fn rows(form: &str, output: Output) -> Value {
    let remarks = String::from_utf8(output.stderr).unwrap();
    let is_quiet = remarks.lines().all(|line| line.contains("is approximate"));
    assert!(output.status.success() && is_quiet, "{form}: {remarks}");
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["relations"].take()
}

/// Of the first file, with the others beside it.
#[track_caller]
fn result(form: &str, files: &[(&str, &[u8])]) -> Value {
    rows(form, saved(files).command("run --format json").arg(files[0].0).output().unwrap())
}

#[track_caller]
fn costs(form: &str, program: &str, parts: &str) -> Value {
    result(form, &[("p.dlo", program.as_bytes()), ("parts.csv", parts.as_bytes())])
}

/// Rewrites each row of the parts, given its number from 0 for the header.
fn each_row(rewrite: impl Fn(usize, [&str; 3]) -> String) -> String {
    let cells = PARTS.lines().map(|line| line.split(',').collect::<Vec<_>>().try_into().unwrap());
    cells.enumerate().map(|(row, cells)| rewrite(row, cells) + "\n").collect()
}

#[test]
fn every_example_survives_every_way_of_saving_it() {
    let paths =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap().map(|it| it.unwrap().path());
    let programs: Vec<_> = paths.filter(|path| path.extension().is_some_and(|it| it == "dlo")).collect();
    assert!(!programs.is_empty());
    for path in programs {
        let text = fs::read_to_string(&path).unwrap();
        let run = |(form, save): Saving| {
            result(form, &[("p.dlo", &save(&text)), ("trains.csv", &save(TRAINS)), ("parts.csv", &save(PARTS))])
        };
        let clean = run(("clean", |text| text.into()));
        SAVINGS.into_iter().for_each(|saving| assert_eq!(run(saving), clean, "{}: {}", path.display(), saving.0));
    }
}

#[test]
fn accents_match_however_each_file_is_saved() {
    let (program, trains) = (accented(JOURNEYS), accented(TRAINS));
    let clean = result("clean", &[("p.dlo", program.as_bytes()), ("trains.csv", trains.as_bytes())]);
    assert_eq!(clean["Durée"]["rows"][3]["key"][0], "Zürich");
    let importer = "import \"q.dlo\". expect Durée(\"Genève Gare\") = {46, 50, 53}.".as_bytes();
    for (form, save) in SAVINGS {
        let folder = saved(&[("p.dlo", &save(&program)), ("trains.csv", trains.as_bytes())]);
        let piped = folder.command("run - --format json").stdin(File::open(folder.path("p.dlo")).unwrap()).output();
        let results = [
            rows(form, piped.unwrap()),
            result(form, &[("p.dlo", &save(&program)), ("trains.csv", trains.as_bytes())]),
            result(form, &[("p.dlo", program.as_bytes()), ("trains.csv", &save(&trains))]),
            result(form, &[("p.dlo", importer), ("q.dlo", &save(&program)), ("trains.csv", trains.as_bytes())]),
        ];
        results.iter().for_each(|found| assert_eq!(*found, clean, "{form}"));
    }
}

#[test]
fn paths_may_have_spaces_and_accents_in_either_form() {
    let (clean, name) = (costs("clean", COSTS, PARTS), "mes données/pièces de vélo.csv");
    let (apart, mixed) = (decomposed(name), name.replace("pièces", &decomposed("pièces")));
    let backslash = name.replace('/', "\\\\");
    let pasted = name.replace(' ', "\u{a0}");
    for written in [name, &apart, &backslash, &pasted] {
        for on_disk in [name, &apart, &mixed] {
            let (program, table) = (COSTS.replace("parts.csv", written), format!("été 1/{on_disk}"));
            let files = [("été 1/le coût.dlo", program.as_bytes()), (&table, PARTS.as_bytes())];
            assert_eq!(result(&format!("{written:?} for {on_disk:?}"), &files), clean);
        }
    }
}

#[test]
fn a_table_may_be_laid_out_in_many_ways() {
    let with_fraction = |mark: &str, separator: &str| {
        each_row(|row, cells| cells.join(separator) + &if row > 0 { format!("{mark}00") } else { String::new() })
    };
    let forms = [
        ("semicolons", PARTS.replace(',', ";")),
        ("tabs", PARTS.replace(',', "\t")),
        ("a sep= line", format!("sep=;\n{}", PARTS.replace(',', ";"))),
        ("decimal commas", with_fraction(",", ";")),
        ("decimal points", with_fraction(".", ",")),
        ("quotes", each_row(|_, cells| format!("\"{}\"", cells.join("\",\"")))),
        ("quoted separators and line breaks", each_row(|_, [a, b, c]| format!("{a},\"x, \"\"y\"\";\nz\",{b},{c}"))),
        ("spaces round cells", each_row(|_, cells| format!(" {} ", cells.join("\u{a0}, ")))),
        ("title rows", format!("Parts list\nAs of May,,\n\n{PARTS}")),
        ("empty rows", format!("\n{},,\n", PARTS.replace('\n', "\n\n,,\n"))),
        ("trailing separators", PARTS.replace('\n', ",,\n")),
        ("a header in capitals", PARTS.replace("Assembly,Part,Quantity", "ASSEMBLY,part,QUANTITY")),
        ("another order", each_row(|_, [a, b, c]| format!("{c},{b},{a}"))),
    ];
    let clean = costs("clean", COSTS, PARTS);
    forms.iter().for_each(|(form, parts)| assert_eq!(costs(form, COSTS, parts), clean, "{form}"));
}

#[test]
fn thousands_may_be_grouped() {
    let program = COSTS.split("expect").next().unwrap();
    let clean = costs("clean", program, &PARTS.replace("32", "1234567.5"));
    let numbers = ["1,234,567.5", "1.234.567,5", "1 234 567,5", "1\u{202f}234\u{202f}567,5", "1'234'567.5"];
    for (number, separator) in numbers.into_iter().flat_map(|number| [(number, ","), (number, ";")]) {
        let parts = PARTS.replace(',', separator).replace("32", &format!("\"{number}\""));
        assert_eq!(costs(number, program, &parts), clean, "{parts}");
    }
}

#[test]
fn truth_may_be_spelt_in_many_ways() {
    let program = "rel Uses(assembly, part): bool from \"parts.csv\" value quantity.\nUsed(P) :- Uses(_, P).";
    let spelt = |[yes, no]: [&str; 2]| {
        let parts = each_row(|row, [assembly, part, quantity]| {
            let truth = if part == "bolt" { no } else { yes };
            format!("{assembly},{part},{}", if row == 0 { quantity } else { truth })
        });
        costs(yes, program, &parts)
    };
    let clean = spelt(["true", "false"]);
    assert_eq!(clean["Used"]["count"], 5);
    for words in [["TRUE", "FALSE"], ["yes", "no"], ["Yes", "No"], ["1", "0"]] {
        assert_eq!(spelt(words), clean, "{words:?}");
    }
}

#[test]
fn a_doubtful_table_is_an_error_with_its_file_row_column_and_cause() {
    let spoke = |cells: &str| PARTS.replace("wheel,spoke,32", cells).into_bytes();
    let cyrillic = [PARTS.as_bytes(), b"wheel,\xf1\xef\xe8\xf6\xe0 \xea\xee\xeb\xe5\xf1\xe0,1\n"].concat();
    let faults = [
        (spoke("wheel,spoke"), ["line 8", "Quantity", "2 cells"]),
        (spoke("wheel,spoke,1,234"), ["line 8", "column 4", "4 cells"]),
        (spoke("wheel,spoke,\"1,234\""), ["line 8", "Quantity", "1,234"]),
        (spoke("wheel,spoke,?"), ["line 8", "Quantity", "`?`"]),
        (spoke("wheel,\"spoke,32"), ["line 8", "column 2", "quote"]),
        (cyrillic, ["line 10", "0xF1", "UTF-8"]),
    ];
    for (parts, words) in faults {
        let folder = saved(&[("p.dlo", COSTS.as_bytes()), ("parts.csv", &parts)]);
        let message = folder.json("check p.dlo")["diagnostics"][0]["message"].to_string();
        assert!(words.iter().chain(&["parts.csv"]).all(|word| message.contains(word)), "{words:?}: {message}");
        let run = folder.feed("run p.dlo", "");
        assert_eq!((run.status.code(), run.stdout), (Some(1), Vec::new()));
    }
}
