#![doc = include_str!("../README.md")]

mod atomic_file;
mod bytes;
mod decode;
mod error;
mod escape;
mod mention;
mod normalize;

pub use atomic_file::{AtomicFile, replace_file};
pub use bytes::{MAX_BYTES, decompress, read_file, read_to_limit};
pub use decode::{decode, decode_lossy, decode_with};
pub use encoding_rs::Encoding;
pub use error::{Error, ParseError, ParseResult};
pub use escape::{quote_text, sanitize_text, spreadsheet_text, truncate_middle};
pub use mention::{Mention, find_mentions, spelled};
pub use normalize::{normalize_name, normalize_typography, normalize_whitespace};
