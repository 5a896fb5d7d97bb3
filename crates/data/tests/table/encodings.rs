use std::borrow::Cow;

use datalogo_data::{TextEncoding, decode};
use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1253, WINDOWS_1254};
use expect_test::expect;

use crate::{errors, roads};

const UNICODE: [TextEncoding; 6] = [
    TextEncoding::Utf8 { mark: false },
    TextEncoding::Utf8 { mark: true },
    TextEncoding::Utf16 { big_endian: false, mark: false },
    TextEncoding::Utf16 { big_endian: false, mark: true },
    TextEncoding::Utf16 { big_endian: true, mark: false },
    TextEncoding::Utf16 { big_endian: true, mark: true },
];

#[track_caller]
fn round_trip(text: &str, encoding: TextEncoding) {
    let bytes = encoding.encode(text).unwrap();
    let decoded = decode(&bytes).unwrap_or_else(|error| panic!("{text:?} in {encoding:?}: {error}"));
    assert_eq!((&*decoded.text, decoded.encoding), (text, encoding));
}

#[test]
fn unicode_comes_back_as_it_was_written() {
    for encoding in UNICODE {
        for text in ["a,b\r\n", "Zürich,🚲\n", "東京都,大阪府\n一宮市,名古屋市\n", "Москва,Тверь\n"]
        {
            round_trip(text, encoding);
        }
    }
    assert_eq!(UNICODE[3].encode("a").unwrap(), b"\xFF\xFEa\0");
    assert!(matches!(decode(b"\xEF\xBB\xBFa").unwrap().text, Cow::Borrowed("a")));
}

#[test]
fn western_text_is_windows_1252() {
    let words = "Zürich|São Paulo|Málaga|A Coruña|Besançon|Genève|Tromsø|Århus|Straße|café|Nîmes|€5|£5|it’s|“a”\
        |a\u{a0}|\u{a0}1|// datalog°|m²|Île-de-France|Città|Reykjavík|Jyväskylä|Crème brûlée|Köln,Düsseldorf|a – b|naïve";
    let refused = words.split('|').filter(|word| {
        let text = format!("from,to,km\n{word},b,1\n");
        !decode(&TextEncoding::Windows1252.encode(&text).unwrap()).is_ok_and(|decoded| decoded.text == text)
    });
    assert_eq!(refused.collect::<Vec<_>>(), [""; 0]);
    round_trip("Zürich", TextEncoding::Windows1252);
    assert_eq!(TextEncoding::Windows1252.encode("a ⊕ b"), None);
}

#[test]
fn other_code_pages_are_refused() {
    let samples = [
        (WINDOWS_1250, "Łódź,Wrocław"),
        (WINDOWS_1250, "Plzeň,České Budějovice"),
        (WINDOWS_1251, "Москва,Тверь"),
        (WINDOWS_1253, "Αθήνα,Πάτρα"),
        (WINDOWS_1254, "Eskişehir,Diyarbakır"),
        (SHIFT_JIS, "東京,おおさか"),
        (GBK, "北京,上海"),
    ];
    let tables = samples.map(|(code_page, row)| code_page.encode(&format!("from,to,km\n{row},1\n")).0.into_owned());
    expect![[r#"
        2:: the byte 0xA3 is not UTF-8, and the file looks like windows-1250, not Windows-1252 | save the file as UTF-8
        2:: the byte 0xF2 is not UTF-8, and the file makes no sense as Windows-1252 either | save the file as UTF-8
        2:: the byte 0xCC is not UTF-8, and the file looks like windows-1251, not Windows-1252 | save the file as UTF-8
        2:: the byte 0xC1 is not UTF-8, and the file looks like windows-1253, not Windows-1252 | save the file as UTF-8
        2:: the byte 0xFE is not UTF-8, and the file looks like windows-1254, not Windows-1252 | save the file as UTF-8
        2:: the byte 0x93 is not UTF-8, and the file looks like Shift_JIS, not Windows-1252 | save the file as UTF-8
        2:: the byte 0xB1 is not UTF-8, and the file looks like GBK, not Windows-1252 | save the file as UTF-8
    "#]]
    .assert_eq(&errors(&roads(), &tables));
}

#[test]
fn mixed_and_binary_files_are_refused() {
    let tables: [&[u8]; 7] = [
        b"Z\xC3\xBCrich,a,1\r\nK\xF6ln,a,1\n",
        b"\xEF\xBB\xBFK\xF6ln,a,1\n",
        b"a,b,1\nb,\0c,2\n",
        b"\x89PNG\x01\x02",
        b"PK\x03\x04",
        b"\xFF\xFEa\0\n\0b",
        b"\xFF\xFE\0\0a\0\0\0",
    ];
    expect![[r#"
        2:: the byte 0xF6 is not UTF-8, though other text in the file is: it mixes encodings or is damaged | save the file as UTF-8
        1:: the byte 0xF6 is not UTF-8, though other text in the file is: it mixes encodings or is damaged | save the file as UTF-8
        2:: the byte 0x00 is not text: the file is binary or damaged | save the file as UTF-8
        1:: the byte 0x01 is not text: the file is binary or damaged | save the file as UTF-8
        1:: this is a workbook or an archive, not text | export or unpack it as UTF-8 text
        2:: this UTF-16 text is damaged or cut short | save the file as UTF-8
        1:: this file is in UTF-32 | save the file as UTF-8
    "#]].assert_eq(&errors(&roads(), &tables));
}
