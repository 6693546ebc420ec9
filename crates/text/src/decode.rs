//! Decodes the bytes of a text file.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use crate::bytes::{MAX_BYTES, decompress};
use crate::error::{Error, ParseError, ParseResult};

/// Decodes a file that is UTF-8 or has a byte order mark, and may be gzipped. All line endings become
/// `\n`. Malformed bytes are an error, which names the file as `source_name`.
pub fn decode<'a>(bytes: &'a [u8], source_name: &str) -> Result<Cow<'a, str>, Error> {
    decode_with(bytes, None, MAX_BYTES, |_| false).map_err(|error| error.into_error(source_name))
}

/// Like [`decode`], but replaces malformed bytes with U+FFFD.
pub fn decode_lossy<'a>(bytes: &'a [u8], source_name: &str) -> Result<Cow<'a, str>, Error> {
    decode_with(bytes, None, MAX_BYTES, |_| true).map_err(|error| error.into_error(source_name))
}

/// Like [`decode`], with the `encoding` of a file that has no byte order mark, and a limit on its
/// decompressed size. Malformed bytes become U+FFFD if `allows_malformed` accepts the resulting
/// text. An error has a line number exactly if it concerns the encoding.
pub fn decode_with<'a>(
    bytes: &'a [u8],
    encoding: Option<&'static Encoding>,
    max_bytes: usize,
    allows_malformed: impl FnOnce(&str) -> bool,
) -> ParseResult<Cow<'a, str>> {
    let encoding = encoding.unwrap_or(UTF_8);
    let (mut text, encoding, is_malformed) =
        match decompress(bytes, max_bytes).map_err(ParseError::without_line)? {
            Cow::Borrowed(bytes) => encoding.decode(bytes),
            Cow::Owned(bytes) => {
                let (text, encoding, is_malformed) = encoding.decode(&bytes);
                (text.into_owned().into(), encoding, is_malformed)
            }
        };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let (invalid_char, problem) = if text.contains('\0') {
        let problem =
            "unexpected NUL byte: the file is binary, or UTF-16 without a byte order mark";
        ('\0', problem.into())
    } else if is_malformed && !allows_malformed(&text) {
        (char::REPLACEMENT_CHARACTER, format!("this line is not valid {}", encoding.name()))
    } else {
        return Ok(text);
    };
    let line = 1 + text.chars().take_while(|&c| c != invalid_char).filter(|&c| c == '\n').count();
    Err(ParseError::at_line(line, format!("{problem}; save the file as UTF-8 text")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decode_normalizes_line_endings() {
        assert_eq!(decode(b"1\t\r2\r\n3\n", "f").unwrap(), "1\t\n2\n3\n");
    }

    #[test]
    fn malformed_bytes_fail_decode_but_not_decode_lossy() {
        let bytes = b"Bonn\rK\xf6ln";
        let error = decode(bytes, "f").unwrap_err().to_string();
        assert_eq!(error, "f:2: this line is not valid UTF-8; save the file as UTF-8 text");
        assert_eq!(decode_lossy(bytes, "f").unwrap(), "Bonn\nK\u{fffd}ln");
    }
}
