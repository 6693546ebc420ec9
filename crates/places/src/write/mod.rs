//! The route writers.
//!
//! A route may have millions of stops and is written within the time limit. The writers therefore do
//! not allocate per stop, and read cells from columns that are already in tour order.

mod csv;
mod format;
mod geojson;
mod gpx;
mod number_format;
mod plot;
mod route;
mod string_column;
mod text;

use std::io::{self, BufWriter, Write};

pub use self::format::Format;
pub use self::route::Route;

impl Route<'_> {
    /// Writes the route to `out`. Fails with [`io::ErrorKind::InvalidInput`], before writing, if
    /// [`Format::check_instance`] fails.
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        let to_io_error = |message| io::Error::new(io::ErrorKind::InvalidInput, message);
        format.check_instance(self.instance).map_err(to_io_error)?;
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match format {
            Format::Text => text::write(self, &mut out)?,
            Format::Csv => csv::write(self, &mut out)?,
            Format::GeoJson => geojson::write(self, &mut out)?,
            Format::Gpx => gpx::write(self, &mut out)?,
            Format::Svg => plot::write(self, &mut out)?,
        }
        out.flush()
    }
}
