//! Detects the format of a file from its content. The file name is ignored.

use std::borrow::Cow;

use evotsp_places::{Cells, InputFormat, Reading};
use evotsp_text::{Mention, ParseError};
use evotsp_tsplib::is_tsplib;

use crate::formats::{
    NPY_MAGIC, ZIP_MAGIC, brackets, gpx, json, kml, networkx, npy, route_text, workbook, xml,
};

/// Returns whether `bytes` start with the magic number of a NumPy array or a workbook.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(NPY_MAGIC) || bytes.starts_with(ZIP_MAGIC)
}

/// The content of a file, in the representation that its reader takes.
pub(crate) enum Content<'a> {
    Tsplib(Cow<'a, str>),
    /// Delimited text, such as CSV.
    Delimited(Cow<'a, str>),
    /// The cells that the reader of any other format has extracted.
    Cells(Cells),
}

/// Takes the text, the source name and the options. Returns `None` if the text has another format.
type TextReader = fn(&str, &str, &Reading) -> Result<Option<Cells>, ParseError>;

/// The readers of text formats other than TSPLIB and CSV, with the `format` values that select them.
const TEXT_READERS: [(&[InputFormat], TextReader); 6] = [
    (&[], brackets::read_cells),
    (&[InputFormat::Json, InputFormat::GeoJson], json::read_cells),
    (&[InputFormat::Gpx], gpx::read_cells),
    (&[InputFormat::Kml], kml::read_cells),
    (&[], route_text::read_cells),
    (&[], networkx::read_cells),
];

impl<'a> Content<'a> {
    /// Detects binary formats by their magic numbers, and decodes anything else as text. `bytes` must
    /// already be decompressed.
    pub fn detect(
        bytes: &'a [u8],
        source_name: &str,
        options: &Reading,
    ) -> Result<Self, ParseError> {
        use InputFormat::{Csv, GeoJson, Gpx, Json, Kml, Npy, Tsplib, Xlsx};
        let is_file_format = |format: &InputFormat| {
            matches!(format, Csv | Tsplib | Json | GeoJson | Gpx | Kml | Xlsx | Npy)
        };
        let requested = options.format().filter(is_file_format);
        let is_allowed =
            |formats: &[InputFormat]| requested.is_none_or(|format| formats.contains(&format));
        if is_binary(bytes) {
            options.reject_encoding()?;
        }
        if bytes.starts_with(NPY_MAGIC) && is_allowed(&[Npy]) {
            return npy::read_cells(bytes, options).map(Self::Cells);
        } else if bytes.starts_with(ZIP_MAGIC) && is_allowed(&[Xlsx]) {
            return workbook::read_cells(bytes, options).map(Self::Cells);
        }
        reject_unsupported_format(bytes)?;
        // TSPLIB comments may be in any encoding.
        let text = options
            .decode(bytes, |text| requested.map_or(is_tsplib(text), |format| format == Tsplib))?;
        for (formats, read_cells) in TEXT_READERS {
            if is_allowed(formats)
                && let Some(cells) = read_cells(&text, source_name, options)?
            {
                return Ok(Self::Cells(cells));
            }
        }
        match requested {
            Some(Csv) => Ok(Self::Delimited(text)),
            Some(Tsplib) => Ok(Self::Tsplib(text)),
            Some(format) => {
                let key = Mention::new("format").with_value(format.name());
                Err(ParseError::without_line(format!(
                    "the content of this file does not match {key}"
                )))
            }
            None if is_tsplib(&text) => Ok(Self::Tsplib(text)),
            None => xml::reject_unsupported_document(&text).map(|()| Self::Delimited(text)),
        }
    }
}

/// Rejects a known format that has no reader, with a more specific error than decoding would give.
fn reject_unsupported_format(bytes: &[u8]) -> Result<(), ParseError> {
    const UNSUPPORTED_FORMATS: [(&[u8], &str); 7] = [
        (b"\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password; save it as xlsx or CSV"),
        (b"%PDF-", "a PDF document; copy its table into a spreadsheet"),
        (b"PAR1\x15", "a Parquet file; save it with `to_csv`"),
        (b"\x80\x04\x95", "a Python pickle; save its points with `numpy.save`"),
        (b"\x80\x05\x95", "a Python pickle; save its points with `numpy.save`"),
        (b"SQLite format 3\0", "a database, such as a GeoPackage; export it as CSV or GeoJSON"),
        (b"\0\0\x27\x0a", "a shapefile; export it as CSV or GeoJSON"),
    ];
    match UNSUPPORTED_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        Some((_, description)) => Err(ParseError::without_line(format!("this is {description}"))),
        None => Ok(()),
    }
}
