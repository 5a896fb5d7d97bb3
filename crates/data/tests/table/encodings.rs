use std::borrow::Cow;

use datalogo_data::{TextEncoding, decode};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, IBM866, ISO_8859_2, KOI8_R, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251,
    WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1257, X_MAC_CYRILLIC,
};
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
        |a\u{a0}|\u{a0}1|// datalog°|m²|Île-de-France|Città|Reykjavík|Jyväskylä|Crème brûlée|Köln,Düsseldorf|a – b|naïve\
        |Forlì,Cantù|Washer ¾|Genève,Liège,Tromsø,Bodø,Forlì,Málaga|Nº 5|50 µm|£bn|cm³|Acme™|Šibenik|dateÉchéance\
        |Þórshöfn,Ísafjörður|Põhja-Tallinn|Midwayøerne|Albanês|L’Haÿ-les-Roses|Barœul|cost–benefit|¿Qué?";
    let refused = words.split('|').filter(|word| {
        let text = format!("from,to,km\n{word},b,1\n");
        !decode(&TextEncoding::CodePage(WINDOWS_1252).encode(&text).unwrap()).is_ok_and(|decoded| decoded.text == text)
    });
    assert_eq!(refused.collect::<Vec<_>>(), [""; 0]);
    round_trip("Zürich", TextEncoding::CodePage(WINDOWS_1252));
    assert_eq!(TextEncoding::CodePage(WINDOWS_1252).encode("a ⊕ b"), None);
}

/// A table with a row for each of the names.
fn saved(page: &'static Encoding, names: &str) -> (String, Vec<u8>) {
    let text = names.split(',').fold("from;to;km\r\n".to_owned(), |text, name| format!("{text}{name};b;1\r\n"));
    let bytes = TextEncoding::CodePage(page).encode(&text).unwrap();
    (text, bytes)
}

const POLISH: &str = "Kraków,Łódź,Wrocław,Poznań,Gdańsk,Białystok,Śląsk";
const RUSSIAN: &str = "Москва,Тверь,Тула,Орёл";

#[test]
fn other_code_pages_are_read_where_the_words_show_them() {
    for (page, names) in [
        (WINDOWS_1250, POLISH),
        (WINDOWS_1250, "Plzeň,České Budějovice,Hradec Králové,Ústí nad Labem,Zlín,Havířov"),
        (WINDOWS_1250, "Pécs,Győr,Nyíregyháza,Kecskemét,Székesfehérvár,Gödöllő,Hódmezővásárhely"),
        (WINDOWS_1250, "Bucureşti,Iaşi,Timişoara,Constanţa,Bacău"),
        (WINDOWS_1251, RUSSIAN),
        (WINDOWS_1253, "Αθήνα,Πάτρα,Θεσσαλονίκη,Ηράκλειο"),
        (WINDOWS_1254, "İzmir,Muğla,Eskişehir,Aydın,Diyarbakır,Şanlıurfa,Muş,Elazığ,Kahramanmaraş,Çankırı"),
        (WINDOWS_1257, "Klaipėda,Šiauliai,Panevėžys,Marijampolė,Mažeikiai,Kėdainiai"),
        (SHIFT_JIS, "東京,大阪,京都,奈良,さいたま,名古屋,札幌,横浜"),
        (GBK, "北京,上海,广州,深圳,天津,重庆,成都,武汉"),
        (EUC_KR, "서울,부산,인천,대구,대전,광주,울산,수원"),
        (BIG5, "台北,高雄,台中,台南,新竹,基隆,嘉義,花蓮"),
    ] {
        round_trip(&saved(page, names).0, TextEncoding::CodePage(page));
    }
}

#[test]
fn weak_evidence_and_other_systems_are_refused() {
    let samples = [
        (WINDOWS_1250, "Łódź,Kraków,Gdańsk,Poznań"),
        (WINDOWS_1250, "Plzeň,Třebíč"),
        (WINDOWS_1250, "Győr,Pécs,Gödöllő"),
        (WINDOWS_1251, "Тверь"),
        (WINDOWS_1254, "Eskişehir,Diyarbakır"),
        (SHIFT_JIS, "東京,おおさか"),
        (GBK, "北京,上海"),
        (MACINTOSH, "Göteborg,Malmö,Västerås,Umeå,Gävle,Linköping,Norrköping,Jönköping,Borås,Växjö"),
        (MACINTOSH, "Orléans,Béziers,Créteil,Périgueux"),
        (MACINTOSH, "München,Düsseldorf,Nürnberg,Zürich,Lübeck,Würzburg"),
        (MACINTOSH, "A Coruña"),
        (ISO_8859_2, POLISH),
        (IBM866, RUSSIAN),
        (KOI8_R, RUSSIAN),
        (X_MAC_CYRILLIC, RUSSIAN),
    ];
    for (page, names) in samples {
        assert_eq!(decode(&saved(page, names).1).ok(), None, "{names} in {}", page.name());
    }
    let in_dos = b"from,to,km\nOrl\x82ans,B\x82ziers,1\n".to_vec();
    let mixed = [saved(WINDOWS_1251, &[RUSSIAN; 3].join(",")).1, "Казань;b;1\n".into()].concat();
    expect![[r#"
        2:: the byte 0xF2 is not UTF-8, and the file may be in windows-1250, but too little of it shows that | save the file as UTF-8, or if that is its encoding, say so with `encoding "windows-1250"`
        2:: the byte 0x82 is not UTF-8, and the file is not plainly in a Windows code page either | save the file as UTF-8, or name its encoding with the clause `encoding "…"`
        2:: the byte 0xCC is not UTF-8, though other text in the file is: it mixes encodings or is damaged | save the file as UTF-8, or name its encoding with the clause `encoding "…"`
    "#]].assert_eq(&errors(&roads(), &[saved(WINDOWS_1250, "Plzeň,Třebíč").1, in_dos, mixed]));
}

#[test]
fn the_help_names_the_encoding_that_is_guessed() {
    expect![[r#"
        2:: the byte 0xCC is not UTF-8, and the file may be in windows-1251, but too little of it shows that | save the file as UTF-8, or if that is its encoding, say so with `encoding "windows-1251"`
    "#]].assert_eq(&errors(&roads(), &[saved(WINDOWS_1251, "Москва").1]));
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
        2:: the byte 0xF6 is not UTF-8, though other text in the file is: it mixes encodings or is damaged | save the file as UTF-8, or name its encoding with the clause `encoding "…"`
        1:: the byte 0xF6 is not UTF-8, though other text in the file is: it mixes encodings or is damaged | save the file as UTF-8
        2:: the byte 0x00 is not text: the file is binary or damaged | a data file is delimited text, JSON, Parquet, SQLite or a workbook, and text may be in gzip or zstd
        1:: the byte 0x01 is not text: the file is binary or damaged | a data file is delimited text, JSON, Parquet, SQLite or a workbook, and text may be in gzip or zstd
        0:: this Excel file is truncated or damaged: invalid Zip archive: Could not find EOCD | download or export it again
        2:: this UTF-16 text is damaged or cut short | save the file as UTF-8
        1:: this file is in UTF-32 | save the file as UTF-8
    "#]].assert_eq(&errors(&roads(), &tables));
}
