//! Readers for formats other than TSPLIB and CSV. Each converts a file to cells, which are then
//! interpreted like those of a CSV file.

pub(crate) mod brackets;
pub(crate) mod gpx;
pub(crate) mod json;
pub(crate) mod kml;
mod line_index;
pub(crate) mod networkx;
#[cfg(feature = "npy")]
pub(crate) mod npy;
mod records;
pub(crate) mod route_text;
mod table_selection;
#[cfg(feature = "xlsx")]
pub(crate) mod workbook;
pub(crate) mod xml;

pub(crate) const NPY_MAGIC: &[u8] = b"\x93NUMPY";
pub(crate) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

/// Defines a reader that fails with `$message`, for a format whose cargo feature is disabled.
#[cfg(not(all(feature = "npy", feature = "xlsx")))]
macro_rules! define_disabled_reader {
    ($module:ident, $message:literal) => {
        pub(crate) mod $module {
            pub(crate) fn read_cells(
                _: &[u8],
                _: &evotsp_places::Reading,
            ) -> Result<evotsp_places::Cells, evotsp_text::ParseError> {
                Err(evotsp_text::ParseError::without_line($message))
            }
        }
    };
}

#[cfg(not(feature = "npy"))]
define_disabled_reader!(npy, "this is a NumPy array, which needs the cargo feature `npy`");
#[cfg(not(feature = "xlsx"))]
define_disabled_reader!(
    workbook,
    "this is a workbook, which needs the cargo feature `xlsx`; save the sheet as CSV"
);
