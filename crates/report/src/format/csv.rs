//! CSV output, escaped against spreadsheet formula injection.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use evotsp_text::spreadsheet_text;

use crate::table::{Table, Value};

/// Writes typed fields through a [`csv::Writer`].
pub(crate) struct CsvWriter<'a> {
    writer: csv::Writer<&'a mut dyn Write>,
    field: String,
}

impl<'a> CsvWriter<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { writer: csv::Writer::from_writer(out), field: String::new() }
    }

    /// Writes each of `texts`, with a leading apostrophe if a spreadsheet would parse it as a formula.
    pub fn write_texts(
        &mut self,
        texts: impl IntoIterator<Item: AsRef<str>>,
    ) -> io::Result<&mut Self> {
        for text in texts {
            self.writer.write_field(&*spreadsheet_text(text.as_ref()))?;
        }
        Ok(self)
    }

    pub fn write_integer(&mut self, number: impl Into<Option<u64>>) -> io::Result<&mut Self> {
        self.write_display(number.into())
    }

    /// Writes `number` at full precision, without a decimal point if it is an integer. NaN is an empty
    /// field.
    pub fn write_exact(&mut self, number: impl Into<Option<f64>>) -> io::Result<&mut Self> {
        // Adding zero turns -0 into 0.
        self.write_display(
            number.into().filter(|number| !number.is_nan()).map(|number| number + 0.0),
        )
    }

    /// Writes `number` with a decimal point, even if it is an integer.
    pub fn write_float(&mut self, number: Option<f64>) -> io::Result<&mut Self> {
        let get_suffix = |number: f64| if number.fract() == 0.0 { ".0" } else { "" };
        self.write_display(number.map(|number| format!("{}{}", number + 0.0, get_suffix(number))))
    }

    /// Writes `number` rounded to six decimals.
    pub fn write_rounded(&mut self, number: impl Into<Option<f64>>) -> io::Result<&mut Self> {
        self.write_exact(number.into().map(|number| (number * 1e6).round() / 1e6))
    }

    pub fn end_row(&mut self) -> io::Result<()> {
        Ok(self.writer.write_record(None::<&[u8]>)?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()
    }

    fn write_display(&mut self, value: Option<impl Display>) -> io::Result<&mut Self> {
        self.field.clear();
        if let Some(value) = value {
            write!(self.field, "{value}").map_err(io::Error::other)?;
        }
        self.writer.write_field(&self.field)?;
        Ok(self)
    }
}

/// Writes `table` with the numeric values of its cells instead of their display text.
pub(crate) fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = CsvWriter::new(out);
    writer.write_texts(&table.columns)?.end_row()?;
    for row in &table.rows {
        for cell in row {
            match cell.value {
                Value::Text | Value::Verdict(_) => writer.write_texts([&cell.text])?,
                // Small p-values would round to zero.
                Value::Number(number) if number.abs() < 1e-3 => writer.write_exact(number)?,
                Value::Number(number) => writer.write_rounded(number)?,
                Value::Missing => writer.write_texts([""])?,
            };
        }
        writer.end_row()?;
    }
    writer.finish()
}
