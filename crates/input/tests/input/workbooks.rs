//! Excel workbooks.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::*;

const POINTS: &str = "name,x,y\nForge,12,340\nQuarry,455,78\nWeir,230,901\nKiln,777,512";
const MATRIX: &str =
    ",Forge,Quarry,Weir,Kiln\nForge,0,15,23,31\nQuarry,15,0,,52\nWeir,23,47,0,68\nKiln,31,52,68,0";

fn build_archive(entries: &[(String, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Builds a workbook from the name of each sheet and the XML of its rows.
fn build_workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let format_relationship = |id: usize, type_name: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{TYPES}/{type_name}" Target="{target}"/>"#)
    };
    let (mut entries, mut sheet_list, mut relationships) =
        (Vec::new(), String::new(), String::new());
    for (id, (name, rows)) in (1..).zip(sheets) {
        sheet_list += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        relationships += &format_relationship(id, "worksheet", &format!("worksheets/{id}.xml"));
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        entries.push((format!("xl/worksheets/{id}.xml"), sheet));
    }
    let workbook_xml =
        format!(r#"<workbook xmlns:r="{TYPES}"><sheets>{sheet_list}</sheets></workbook>"#);
    entries.push(("xl/workbook.xml".into(), workbook_xml));
    let root_relationship = format_relationship(1, "officeDocument", "xl/workbook.xml");
    for (name, relationships) in
        [("_rels/.rels", root_relationship), ("xl/_rels/workbook.xml.rels", relationships)]
    {
        entries.push((name.into(), format!("<Relationships>{relationships}</Relationships>")));
    }
    build_archive(&entries)
}

/// Converts comma-separated `text` to the XML of worksheet rows.
fn format_rows(text: &str) -> String {
    let format_cell = |text: &str| match text.parse::<f64>() {
        Ok(number) => format!("<c><v>{number}</v></c>"),
        Err(_) if text.is_empty() => "<c/>".into(),
        Err(_) => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let format_row =
        |line: &str| format!("<row>{}</row>", line.split(',').map(format_cell).collect::<String>());
    text.lines().map(format_row).collect()
}

#[test]
fn sheet_parses_like_equivalent_csv() {
    let build_from_csv =
        |text: &str| build_workbook(&[("Sheet1", &format_rows(text)), ("Sheet2", "")]);
    assert_parses_with_names(build_from_csv(POINTS), "", &build_planar());
    assert_parses_with_names(
        build_from_csv(&format!("Monday\n\n,{}", POINTS.replace('\n', "\n,"))),
        "",
        &build_planar(),
    );
    assert_parses_with_names(
        build_from_csv(&format!("1,2,3\n{POINTS}")),
        "skip_rows=1",
        &build_planar(),
    );
    assert_parses_with_names(
        build_from_csv(MATRIX),
        "",
        &build_matrix_with(&[(1, 2, f64::INFINITY)]),
    );
    assert_rejected(
        build_from_csv(&POINTS.replace("901", "")),
        "",
        "f:4: y is missing in the row of `Weir`",
    );
    assert_rejected(
        build_from_csv(&format!("{POINTS}\n,1474,1831")),
        "",
        "f:6: this is a row of totals",
    );
}

#[test]
fn sheet_key_selects_among_several_sheets() {
    let file =
        build_workbook(&[("Road costs", &format_rows(MATRIX)), ("Stops", &format_rows(POINTS))]);
    assert_rejected(&file, "", "this file contains 2 tables");
    assert_hint_resolves(&file, "sheet=Stops", &build_planar());
    assert_hint_resolves(&file, "sheet=1", &build_matrix_with(&[(1, 2, f64::INFINITY)]));
    assert_rejected(&file, "sheet=3", "no table is named `3`");
}

#[test]
fn formula_uses_cached_value_and_is_never_empty() {
    let build_with_cells = |cell: &str| {
        build_workbook(&[("A", &format_rows(MATRIX).replace("<v>0</v></c><c/>", cell))])
    };
    assert_parses_with_names(
        build_with_cells("<v>0</v></c><c><f>C4</f><v>47</v></c>"),
        "",
        &build_matrix(),
    );
    assert_rejected(
        build_with_cells("<v>0</v></c><c><f>C4</f></c>"),
        "",
        "`a formula without a cached value`",
    );
}

#[test]
fn other_zip_archives_are_rejected_by_type() {
    for (entry_name, message) in [
        ("doc.kml", "this is a KMZ file"),
        ("arr_0.npy", "an archive of NumPy arrays"),
        ("content.xml", "a zip archive but not an xlsx workbook"),
    ] {
        assert_rejected(build_archive(&[(entry_name.into(), String::new())]), "", message);
    }
    assert_rejected(&build_workbook(&[("A", &format_rows(POINTS))])[..200], "", "corrupt");
    assert_rejected(build_workbook(&[("A", "")]), "", "this workbook is empty");
}

#[test]
fn oversized_workbook_is_rejected() {
    // The uncompressed size of the first entry is at offset 24 of the central directory.
    let build_with_declared_size = |size: u32| {
        let mut file = build_workbook(&[("A", &format_rows(POINTS))]);
        let directory = file.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        file[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        file
    };
    assert_rejected(
        build_with_declared_size(2_000_000_000),
        "",
        "decompresses to more than the limit of 1 GiB",
    );
    assert_rejected(build_with_declared_size(10), "", "corrupt");

    let format_distant_cell = |row: u32| format!(r#"<row><c r="XFD{row}"><v>1</v></c></row>"#);
    let sparse: String = (1..=9000).map(format_distant_cell).collect();
    assert_rejected(build_workbook(&[("A", &sparse)]), "", "this sheet spans 147456000 cells");
    assert_rejected(
        build_workbook(&[("A", &format_rows(&"1,".repeat(20_000)))]),
        "",
        "more rows or columns",
    );
}
