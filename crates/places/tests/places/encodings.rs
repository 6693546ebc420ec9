//! The key `encoding`.

use evotsp_places::{Reading, from_rows};

use crate::try_parse;

/// Each file with its encoding and the name of its first city.
const FILES: [(&[u8], &str, &str); 3] = [
    (include_bytes!("../data/cyrillic.csv"), "windows-1251", "Склад"),
    (include_bytes!("../data/japanese.csv"), "shift_jis", "倉庫"),
    (include_bytes!("../data/western.csv"), "windows-1252", "Dépôt"),
];

#[test]
fn parse_decodes_names_with_the_given_encoding() {
    for (file, encoding, first_name) in FILES {
        let (instance, _) = try_parse(file, &format!("encoding={encoding}")).unwrap();
        let expected = ["", "1", "2", "3", "4", "5", "6"].map(|n| format!("{first_name}{n}"));
        assert_eq!(instance.names().unwrap(), expected);
        let expected_length = f64::hypot(642.5 - 276.5, 535.8 - 880.5);
        assert!((instance.edge_length(0, 1) - expected_length).abs() < 1e-9, "{encoding}");
    }
}

#[test]
fn decoding_errors_name_the_line_and_the_key() {
    let without_key = FILES.map(|(file, ..)| (file, "", "f:2: this line is not valid UTF-8"));
    let others: [(&[u8], _, _); 2] = [
        (b"name,x,y\nA,0,0\n\x91,3,4", "encoding=sjis", "f:3: this line is not valid Shift_JIS"),
        (b"x\0,\0y\0\n\0", "", "f:1: unexpected NUL byte"),
    ];
    for (file, keys, expected) in without_key.into_iter().chain(others) {
        let actual = try_parse(file, keys).unwrap_err().to_string();
        assert!(actual.starts_with(expected) && actual.contains("⟨encoding⟩"), "{actual}");
    }
}

#[test]
fn byte_order_mark_overrides_the_key() {
    let (instance, _) = try_parse("\u{feff}name,x,y\nKöln,0,0", "encoding=windows-1251").unwrap();
    assert_eq!(instance.names().unwrap(), ["Köln"]);
}

/// Run ids hash this text.
#[test]
fn reading_displays_the_canonical_encoding_name_only_if_set() {
    let mut reading = Reading::default();
    reading.set("decimal", "comma").unwrap();
    assert_eq!(reading.to_string(), r#"decimal="comma""#);
    reading.set("encoding", "Latin1").unwrap();
    assert_eq!(reading.to_string(), r#"encoding="windows-1252", decimal="comma""#);
}

#[test]
fn unknown_or_unused_encoding_is_rejected() {
    let mut reading = Reading::default();
    assert!(reading.set("encoding", "ansi").unwrap_err().contains("expected an encoding label"));
    reading.set("encoding", "utf-8").unwrap();
    let error = from_rows([["x", "y"], ["0", "0"]], "f", &reading).unwrap_err().to_string();
    assert!(error.starts_with("f: ⟨encoding⟩ has no effect"), "{error}");
}
