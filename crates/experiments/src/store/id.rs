//! Content-based identifiers.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use sha2::{Digest, Sha256};

/// The first 128 bits of a SHA-256, formatted as 32 hexadecimal digits. A byte array avoids the
/// alignment padding of `u128`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Id([u8; 16]);

impl Id {
    /// Hashes `parts`, each followed by a newline.
    pub fn from_parts(parts: &[&str]) -> Self {
        let mut hasher = Sha256::new();
        for part in parts {
            hasher.update(part);
            hasher.update("\n");
        }
        Self::from_hasher(hasher)
    }

    /// Hashes all bytes of `reader`.
    pub fn from_reader(reader: impl Read) -> io::Result<Self> {
        let (mut reader, mut hasher) = (BufReader::with_capacity(1 << 16, reader), Sha256::new());
        while !reader.fill_buf()?.is_empty() {
            hasher.update(reader.buffer());
            reader.consume(reader.buffer().len());
        }
        Ok(Self::from_hasher(hasher))
    }

    fn from_hasher(hasher: Sha256) -> Self {
        let hash = hasher.finalize();
        Self(std::array::from_fn(|index| hash[index]))
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", u128::from_be_bytes(self.0))
    }
}

impl FromStr for Id {
    type Err = &'static str;

    fn from_str(digits: &str) -> Result<Self, Self::Err> {
        match u128::from_str_radix(digits, 16) {
            Ok(bits) if digits.len() == 32 => Ok(Self(bits.to_be_bytes())),
            _ => Err("expected 32 hexadecimal digits"),
        }
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn id_is_a_prefix_of_the_sha256_digest() {
        assert_eq!(Id::from_parts(&["a", "b"]).to_string(), "911169ddaaf146aff539f58c26c489af");
        assert_eq!(Id::from_reader(&b"a\nb\n"[..]).unwrap(), Id::from_parts(&["a", "b"]));
    }
}
