//! Checks that reading takes linear time and memory in every format, and that decompression bombs are
//! rejected cheaply.

mod bombs;
mod files;
mod growth;

use anyhow::Result;

pub fn measure_readers() -> Result<Vec<String>> {
    Ok([growth::measure_growth()?, bombs::measure_rejection()?].concat())
}
