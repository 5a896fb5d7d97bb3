use std::io::Write;

use datalogo_data::{Compression, FileFormat, describe};
use flate2::write::GzEncoder;

use crate::{MEMORY, file, read, roads};

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zstd(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    zstd::encode_all(bytes.as_ref(), 1).unwrap()
}

#[test]
fn members_are_joined() {
    let parts = ["from,to,km\na,b,1\nb,", "", "c,2\n"];
    for packed in [parts.map(gzip).concat(), parts.map(zstd).concat(), [gzip(parts.concat()), vec![0; 9]].concat()] {
        assert_eq!(read(packed, &roads()), "a b=1; b c=2");
    }
}

#[test]
fn any_format_may_be_inside() {
    for (name, format) in [("roads.json", FileFormat::Json), ("roads-lz4.parquet", FileFormat::Parquet)] {
        let packed = gzip(zstd(file(name)));
        assert_eq!(read(&packed, &roads()), read(file(name), &roads()));
        let description = describe(&packed, &roads()).unwrap();
        assert_eq!((description.format, description.compression), (format, Some(Compression::Gzip)));
    }
    assert_eq!(read(gzip(gzip(gzip(gzip("a,b")))), &roads()), "it is compressed more than 3 times over");
}

#[test]
fn expansion_stops_at_the_budget_but_a_description_needs_only_the_start() {
    let megabyte = "a,b,1\nb,c,2.500\n".repeat(1 << 16);
    for member in [gzip(&megabyte), zstd(&megabyte)] {
        let bomb = member.repeat(10 * (MEMORY >> 20));
        assert_eq!(read(&bomb, &roads()), "out of memory");
        assert_eq!(describe(&bomb, &roads()).unwrap().first_rows[0], ["a", "b", "1"]);
    }
    let window_of_two_gigabytes = b"\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00a";
    assert_eq!(read(window_of_two_gigabytes, &roads()), "out of memory");
}

#[test]
fn other_binary_formats_are_named() {
    assert_eq!(read(b"BZh91AY&SY\0", &roads()), "this is compressed with bzip2, which cannot be read");
    assert_eq!(read("PAR1,PAR2,3\nPAR2,PAR1,4\n", &roads()), r#""PAR1" "PAR2"=3; "PAR2" "PAR1"=4"#);
}
