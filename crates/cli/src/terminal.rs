//! Writes results to standard output, and everything else to standard error.

use std::io::{self, BufWriter, ErrorKind, Write};

use crate::error::{CliError, Result};
use crate::format::escape_controls;
use crate::progress;

/// Writes `text` to standard output, with control characters escaped.
pub(crate) fn print(text: &str) -> Result {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    ignore_broken_pipe(write_lines(text, &mut out).and_then(|()| out.flush()))
}

/// Writes `bytes` to standard output without escaping. They must not contain text from user files.
pub(crate) fn print_bytes(bytes: &[u8]) -> Result {
    let mut out = io::stdout().lock();
    ignore_broken_pipe(out.write_all(bytes).and_then(|()| out.flush()))
}

/// Writes lines to standard error, above any progress bar.
pub(crate) fn print_stderr(text: &str) {
    // A failure to write to standard error cannot be reported.
    let _ = progress::suspend(|| write_lines(text, &mut BufWriter::new(io::stderr().lock())));
}

/// Converts the `result` of a write to standard output. A broken pipe is not an error, because a reader
/// such as `head` may exit early.
pub(crate) fn ignore_broken_pipe(result: io::Result<()>) -> Result {
    result.or_else(|error| match error.kind() {
        ErrorKind::BrokenPipe => Ok(()),
        _ => Err(CliError::Runtime(format!("cannot write to standard output: {error}"))),
    })
}

fn write_lines(text: &str, out: &mut impl Write) -> io::Result<()> {
    for line in text.split_terminator('\n') {
        out.write_all(escape_controls(line).as_bytes())?;
        out.write_all(b"\n")?;
    }
    Ok(())
}
