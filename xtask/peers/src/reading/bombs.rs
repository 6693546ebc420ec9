//! Decompression bombs: small workbooks and arrays whose declared or decompressed size exceeds the limits.

use std::fs;
use std::io::{self, Read};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::read::GzEncoder;

use super::files::{build_npy, build_workbook};
use crate::environment::read_variable;
use crate::table::{print_cells, print_header};

/// The limit on the process's address space, which is an upper bound on its resident memory.
const MAX_ADDRESS_SPACE_MIB: usize = 256;
const MAX_SECONDS: f64 = 2.0;

/// Slightly above the limit on a file's decompressed size.
const OVERSIZED_MIB: usize = 1100;

/// Returns each file's description, its content, and a substring of the expected error message.
fn build_bombs() -> Result<[(&'static str, Vec<u8>, &'static str); 7]> {
    let spaces = io::repeat(b' ').take((OVERSIZED_MIB as u64) << 20);
    let oversized = build_workbook(spaces, "")?;
    // The sheet's uncompressed size is at offset 24 of its header in the ZIP central directory.
    let mut understated = oversized.clone();
    let name = b"xl/worksheets/sheet1.xml";
    let header_offset =
        understated.windows(name.len()).rposition(|bytes| bytes == name).context("no sheet")? - 46;
    understated[header_offset + 24..][..4].copy_from_slice(&1000_u32.to_le_bytes());

    let format_last_column = |row: u32| format!(r#"<row><c r="XFD{row}"><v>1</v></c></row>"#);
    let sparse =
        build_workbook((1..=100_000).map(format_last_column).collect::<String>().as_bytes(), "")?;
    let long_text = format!("<si><t>{}</t></si>", "a".repeat(30_000));
    let rows = r#"<row><c t="s"><v>0</v></c></row>"#.repeat(100_000);
    let repeating = build_workbook(rows.as_bytes(), &long_text)?;

    // Concatenated gzip members decompress to the concatenation of their contents.
    let mut zeros = compress_gzip(&build_npy(&format!("{}, 2", OVERSIZED_MIB << 16), &[]))?;
    zeros.extend(compress_gzip(&vec![0; 1 << 20])?.repeat(OVERSIZED_MIB));
    Ok([
        (
            "a workbook that decompresses to 1.1 GiB",
            oversized,
            "decompresses to more than the limit",
        ),
        ("the same, declaring 1 kB", understated, "corrupt"),
        ("a sheet that spans 1.6 billion cells", sparse, "this sheet spans"),
        ("a sheet that repeats a string to 3 GB", repeating, "larger than the limit"),
        (
            "an array that declares 16 GB",
            build_npy("1000000000, 2", &[]),
            "declares more than the limit",
        ),
        (
            "a header that declares 4 GB",
            b"\x93NUMPY\x02\0\xff\xff\xff\xff".into(),
            "its header declares",
        ),
        ("a gzipped array of 1.1 GiB", zeros, "larger than the limit"),
    ])
}

fn compress_gzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut compressed = Vec::new();
    GzEncoder::new(bytes, Compression::best()).read_to_end(&mut compressed)?;
    Ok(compressed)
}

pub fn measure_rejection() -> Result<Vec<String>> {
    print_header(
        &format!("Decompression bombs, within {MAX_ADDRESS_SPACE_MIB} MiB of address space"),
        &["file, kB", "seconds", "rejected"],
    );
    let script = format!("ulimit -v {} && exec \"$0\" solve \"$1\"", MAX_ADDRESS_SPACE_MIB << 10);
    let mut missed_targets = Vec::new();
    for (name, content, expected_error) in build_bombs()? {
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, &content)?;
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).arg(read_variable("EVOTSP_BIN")?).arg(file.path());
        let start_time = Instant::now();
        let output = shell.output()?;
        let seconds = start_time.elapsed().as_secs_f64();
        let stderr = String::from_utf8_lossy(&output.stderr);
        let is_rejected = output.status.code() == Some(2) && stderr.contains(expected_error);
        let size = format!("{:.1}", content.len() as f64 / 1e3);
        let verdict = if is_rejected { "yes" } else { "no" };
        print_cells(name, [size, format!("{seconds:.2}"), verdict.into()]);
        if !is_rejected {
            missed_targets.push(format!(
                "{name}: expected {expected_error:?}, got {}: {}",
                output.status,
                stderr.trim()
            ));
        } else if seconds > MAX_SECONDS {
            missed_targets.push(format!("{name} takes more than {MAX_SECONDS} s to reject"));
        }
    }
    Ok(missed_targets)
}
