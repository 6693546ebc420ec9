//! Reads and decompresses bytes, up to a size limit.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::error::Error;

/// The maximum size of an instance or tour file, before and after decompression: 1 GiB.
pub const MAX_BYTES: usize = 1 << 30;

/// Reads a file or a pipe. Fails beyond `max_bytes`, without reading if the size is known.
pub fn read_file(path: &Path, max_bytes: usize) -> Result<Vec<u8>, Error> {
    let bytes = File::open(path).and_then(|file| match file.metadata() {
        Ok(metadata) if metadata.len() > max_bytes as u64 => Err(build_size_error(max_bytes)),
        _ => read_to_limit(file, max_bytes),
    });
    bytes.map_err(|cause| Error::Io { path: path.to_owned(), cause })
}

/// Reads `reader` to its end. Fails beyond `max_bytes`.
pub fn read_to_limit(reader: impl Read, max_bytes: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take((max_bytes as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() > max_bytes { Err(build_size_error(max_bytes)) } else { Ok(bytes) }
}

/// Decompresses `bytes` if they start with gzip's magic number. Fails if the result exceeds
/// `max_bytes`.
pub fn decompress(bytes: &[u8], max_bytes: usize) -> io::Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        let is_within_limit = bytes.len() <= max_bytes;
        return if is_within_limit { Ok(bytes.into()) } else { Err(build_size_error(max_bytes)) };
    }
    // Counting first rejects a decompression bomb without the memory to hold it.
    let mut decoder = MultiGzDecoder::new(bytes).take((max_bytes as u64).saturating_add(1));
    match io::copy(&mut decoder, &mut io::sink()) {
        Err(error) => {
            Err(io::Error::other(format!("the gzip data is corrupt or truncated ({error})")))
        }
        Ok(size) if size > max_bytes as u64 => Err(build_size_error(max_bytes)),
        Ok(_) => read_to_limit(MultiGzDecoder::new(bytes), max_bytes).map(Cow::Owned),
    }
}

fn build_size_error(max_bytes: usize) -> io::Error {
    let message = format!("the content is larger than the limit of {max_bytes} bytes");
    io::Error::new(io::ErrorKind::FileTooLarge, message)
}

#[cfg(test)]
mod tests {
    use flate2::Compression;
    use flate2::read::GzEncoder;

    use super::*;

    #[test]
    fn reading_more_than_max_bytes_fails() {
        let error = read_file(Path::new("Cargo.toml"), 10).unwrap_err().to_string();
        assert_eq!(error, "Cargo.toml: the content is larger than the limit of 10 bytes");
        assert_eq!(
            read_to_limit(io::repeat(b'1'), 10).unwrap_err().kind(),
            io::ErrorKind::FileTooLarge
        );
    }

    #[test]
    fn decompress_limits_the_decompressed_size() {
        let text = vec![b'1'; 100_000];
        let compressed =
            read_to_limit(GzEncoder::new(&text[..], Compression::best()), 1000).unwrap();
        assert_eq!(decompress(&compressed, 100_000).unwrap(), text);
        let error = decompress(&compressed, 99_999).unwrap_err().to_string();
        assert_eq!(error, "the content is larger than the limit of 99999 bytes");
    }
}
