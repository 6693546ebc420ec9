#![doc = include_str!("../README.md")]

#[cfg(feature = "npy")]
mod array;
mod batch;
mod detect;
mod formats;
mod tour;

use std::borrow::Cow;
use std::path::Path;

use evotsp_model::{Instance, Tour};
use evotsp_places::InputFormat;
pub use evotsp_places::{Reading, Table};
pub use evotsp_text::Error;
use evotsp_text::{MAX_BYTES, Mention, ParseError, decompress, read_file};
use evotsp_tsplib::parse_instance_text;

#[cfg(feature = "npy")]
pub use crate::batch::write_tours_as_array;
pub use crate::batch::{Batch, BatchInstance};
use crate::detect::Content;

/// The key of a [`Reading`] that applies only to TSPLIB files.
const EDGE_WEIGHT_TYPE: &str = "edge_weight_type";

/// An instance, with the other data of its file.
#[derive(Debug)]
pub struct Input {
    /// The instance.
    pub instance: Instance,
    /// The file's columns, unless it is a TSPLIB file or a batch.
    pub table: Option<Table>,
    /// The batch that the instance was selected from, to find its tour in the output for a batch.
    batch: Option<Batch>,
}

impl From<Instance> for Input {
    fn from(instance: Instance) -> Self {
        Self { instance, table: None, batch: None }
    }
}

impl Input {
    /// Reads a TSPLIB file, or points, a matrix or an edge list in any supported format. The file may
    /// be gzipped.
    pub fn read(path: impl AsRef<Path>, options: &Reading) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(&read_file(path, MAX_BYTES)?, &path.display().to_string(), options)
    }

    /// As [`Self::read`], from memory. `source_name` identifies the file in messages.
    pub fn parse(bytes: &[u8], source_name: &str, options: &Reading) -> Result<Self, Error> {
        let bytes = decompress_input(bytes, source_name)?;
        if let Some(batch) = Batch::parse(&bytes, source_name, options)? {
            return Self::from_batch(batch);
        }
        match Content::detect(&bytes, source_name, options)
            .map_err(|e| e.into_error(source_name))?
        {
            Content::Cells(cells) => {
                cells.into_instance(source_name, options).map(Self::from_table)
            }
            Content::Delimited(text) => {
                evotsp_places::parse_text(&text, source_name, options).map(Self::from_table)
            }
            Content::Tsplib(text) => {
                reject_table_options(options, source_name)?;
                Ok(parse_instance_text(&text, source_name, options.get(EDGE_WEIGHT_TYPE))?.into())
            }
        }
    }

    /// Reads points or a matrix from `rows` that are already split into cells, as in a data frame.
    /// `rows` includes any header.
    pub fn from_rows(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
        source_name: &str,
        options: &Reading,
    ) -> Result<Self, Error> {
        evotsp_places::from_rows(rows, source_name, options).map(Self::from_table)
    }

    /// Builds the instance of `batch`. Fails if `batch` has more than one.
    pub fn from_batch(batch: Batch) -> Result<Self, Error> {
        Ok(Self { instance: batch.build_single_instance()?, table: None, batch: Some(batch) })
    }

    fn from_table((instance, table): (Instance, Table)) -> Self {
        Self { instance, table: Some(table), batch: None }
    }

    /// Reads a tour of the instance: a TOUR file, a route that evotsp wrote, or a list of ids or row
    /// numbers. A route's locations are matched even if the table was sorted after it was written. For
    /// an instance of a batch, the file may also contain the tours of the entire batch.
    ///
    /// Fixed edges are not enforced.
    pub fn read_tour(&self, path: impl AsRef<Path>) -> Result<Tour, Error> {
        let path = path.as_ref();
        self.parse_tour(&read_file(path, MAX_BYTES)?, &path.display().to_string())
    }

    /// As [`Self::read_tour`], from memory. `source_name` identifies the file in messages.
    pub fn parse_tour(&self, bytes: &[u8], source_name: &str) -> Result<Tour, Error> {
        let bytes = decompress_input(bytes, source_name)?;
        if let Some(batch) = &self.batch
            && let Some(tour) = batch::tours::find_tour(&bytes, source_name, batch)
                .map_err(|error| error.into_error(source_name))?
        {
            return Ok(tour);
        }
        tour::parse_tour(&bytes, source_name, &self.instance, self.table.as_ref())
    }
}

fn decompress_input<'a>(bytes: &'a [u8], source_name: &str) -> Result<Cow<'a, [u8]>, Error> {
    decompress(bytes, MAX_BYTES)
        .map_err(|error| ParseError::without_line(error).into_error(source_name))
}

/// Returns an error if `options` sets a key that does not apply to the TSPLIB file `source_name`.
pub fn reject_table_options(options: &Reading, source_name: &str) -> Result<(), Error> {
    let is_inapplicable = |&(key, value): &(&str, &str)| {
        ![EDGE_WEIGHT_TYPE, "encoding"].contains(&key)
            && (key, value) != ("format", InputFormat::Tsplib.name())
    };
    let Some((key, _)) = options.values().find(is_inapplicable) else {
        return Ok(());
    };
    let message = format!("{} has no effect, as this is TSPLIB, not a table", Mention::new(key));
    Err(ParseError::without_line(message).into_error(source_name))
}
