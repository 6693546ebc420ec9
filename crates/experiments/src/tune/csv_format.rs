//! The CSV dialect of the files that a tuning writes.

use evotsp_text::spreadsheet_text;

/// Formats `rows` as CSV. A field that a spreadsheet would evaluate as a formula is escaped.
pub(super) fn format_csv(rows: &[Vec<String>]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        let fields = row.iter().map(|field| spreadsheet_text(field).into_owned());
        writer.write_record(fields).expect("all rows have the same length");
    }
    let bytes = writer.into_inner().expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("all fields are UTF-8")
}
