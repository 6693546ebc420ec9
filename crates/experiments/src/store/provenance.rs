//! The program version and machine that wrote a file.

use std::env::consts::{ARCH, OS};
use std::path::Path;
use std::{fmt, fs, thread};

use evotsp_model::Simd;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// The format version of the results directory.
pub(super) const FORMAT: u32 = 1;

/// The first fields of the manifest, and the first line of each log. The field names are the file
/// format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub format: u32,
    pub program: String,
    pub machine: String,
}

impl Provenance {
    pub fn current() -> Self {
        let core_count = thread::available_parallelism().map_or(1, usize::from);
        let processor = read_processor_name().map(|name| name + ", ").unwrap_or_default();
        let simd = Simd::detect().name();
        Self {
            format: FORMAT,
            program: concat!("evotsp ", env!("CARGO_PKG_VERSION")).to_owned(),
            machine: format!("{OS} {ARCH} ({processor}{core_count} cores, {simd})"),
        }
    }

    pub fn is_evotsp(&self) -> bool {
        self.program.starts_with("evotsp")
    }
}

/// Rejects a JSON object whose `format` is newer than [`FORMAT`].
pub(super) fn check_format(path: &Path, json: &[u8]) -> Result<()> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    match serde_json::from_slice(json) {
        Ok(Versioned { format }) if format > FORMAT => Err(Error::input(
            path,
            format!("a newer evotsp wrote this in format {format}; this one reads up to {FORMAT}"),
        )),
        _ => Ok(()),
    }
}

/// Returns the processor's model name, if the system provides it.
fn read_processor_name() -> Option<String> {
    let cpu_info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = cpu_info.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

impl fmt::Display for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {}", self.program, self.machine)
    }
}
