//! Builds Excel workbooks and NumPy array files.

use std::io::{self, Cursor, Read};

use anyhow::Result;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// Returns a `.npy` file of `numbers` whose header declares `shape`. The two need not be consistent.
pub fn build_npy(shape: &str, numbers: &[f64]) -> Vec<u8> {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}");
    let mut file = [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat();
    file.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    file
}

/// Returns a workbook with one sheet, from the XML of its `rows` and shared `strings`. The sheet is the
/// archive's first entry.
pub fn build_workbook(rows: impl Read, strings: &str) -> Result<Vec<u8>> {
    const NAMESPACE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let format_relationship = |kind: &str, target: &str| {
        let element =
            format!(r#"<Relationship Id="r1" Type="{NAMESPACE}/{kind}" Target="{target}"/>"#);
        format!("<Relationships>{element}</Relationships>")
    };
    let sheets = r#"<sheets><sheet name="Points" sheetId="1" r:id="r1"/></sheets>"#;
    let other_entries = [
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{NAMESPACE}">{sheets}</workbook>"#)),
        ("xl/sharedStrings.xml", format!("<sst>{strings}</sst>")),
        ("xl/_rels/workbook.xml.rels", format_relationship("worksheet", "worksheets/sheet1.xml")),
        ("_rels/.rels", format_relationship("officeDocument", "xl/workbook.xml")),
    ];

    let options = SimpleFileOptions::default().compression_level(Some(1));
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("xl/worksheets/sheet1.xml", options)?;
    let (prefix, suffix) = ("<worksheet><sheetData>", "</sheetData></worksheet>");
    io::copy(&mut prefix.as_bytes().chain(rows).chain(suffix.as_bytes()), &mut archive)?;
    for (name, content) in other_entries {
        archive.start_file(name, options)?;
        io::copy(&mut content.as_bytes(), &mut archive)?;
    }
    Ok(archive.finish()?.into_inner())
}
