//! The metadata of each TSPLIB instance.

use std::fmt;
use std::sync::LazyLock;

use sha2::{Digest, Sha256};

use crate::groups::{GROUPS, THESIS_GROUPS, assign_group};

/// The size limit for reading, downloading and decompressing. Every TSPLIB file is far smaller.
pub(crate) const MAX_FILE_BYTES: usize = 8 << 20;

/// The TSPLIB `TYPE` of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProblemType {
    /// Symmetric.
    Tsp,
    /// Asymmetric.
    Atsp,
}

impl ProblemType {
    /// The file extension, which is also the name of the subdirectory in a mirror.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Tsp => "tsp",
            Self::Atsp => "atsp",
        }
    }
}

impl fmt::Display for ProblemType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.extension().to_ascii_uppercase())
    }
}

/// The metadata of one TSPLIB instance.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The file name without its extension. It can differ from the file's `NAME` field.
    pub name: &'static str,
    /// TSP or ATSP.
    pub problem_type: ProblemType,
    /// The number of cities.
    pub cities: usize,
    /// The `EDGE_WEIGHT_TYPE`, such as `EUC_2D` or `EXPLICIT`.
    pub metric: &'static str,
    /// The size of the uncompressed file in bytes.
    pub file_size: usize,
    /// The length of a shortest closed tour that contains all fixed edges.
    pub optimum: i64,
    /// The length of the tour 1, 2, .., n.
    pub canonical_length: i64,
    /// Whether TSPLIB publishes an optimal tour.
    pub has_opt_tour: bool,
    /// The SHA-256 of the uncompressed file, in hexadecimal.
    pub sha256: &'static str,
    /// The SHA-256 of a widely distributed copy that lacks the comment on the `TYPE` line.
    pub alternate_sha256: Option<&'static str>,
    /// One of [`GROUPS`](crate::GROUPS).
    pub group: &'static str,
}

impl Entry {
    /// Returns whether the thesis reports E_opt, the error relative to the optimum, for this instance.
    pub fn is_in_thesis_e_opt(&self) -> bool {
        self.has_opt_tour && self.name != "tsp225" && THESIS_GROUPS.contains(&self.group)
    }

    /// The instance's file name, such as `berlin52.tsp`.
    pub fn file_name(&self) -> String {
        format!("{}.{}", self.name, self.problem_type.extension())
    }

    pub(crate) fn has_checksum(&self, checksum: &str) -> bool {
        self.sha256 == checksum || self.alternate_sha256 == Some(checksum)
    }

    fn from_row(row: &'static str) -> Option<Self> {
        let fields: [&str; 10] = row.split(',').collect::<Vec<_>>().try_into().ok()?;
        let [
            name,
            type_name,
            cities,
            metric,
            size,
            optimum,
            canonical,
            has_tour,
            sha256,
            alternate,
        ] = fields;
        let problem_type = [ProblemType::Tsp, ProblemType::Atsp]
            .into_iter()
            .find(|problem_type| problem_type.to_string() == type_name)?;
        let city_count = cities.parse().ok()?;
        Some(Self {
            name,
            problem_type,
            cities: city_count,
            metric,
            file_size: size.parse().ok()?,
            optimum: optimum.parse().ok()?,
            canonical_length: canonical.parse().ok()?,
            has_opt_tour: has_tour.parse().ok()?,
            sha256,
            alternate_sha256: Some(alternate).filter(|checksum| !checksum.is_empty()),
            group: assign_group(name, problem_type == ProblemType::Tsp, city_count),
        })
    }
}

/// Returns the 111 symmetric instances in order of size, followed by the 19 asymmetric ones.
pub fn catalogue() -> &'static [Entry] {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let rows = include_str!("catalogue.csv").lines().skip(1);
        rows.map(|row| Entry::from_row(row).expect("the catalogue is well formed")).collect()
    });
    &ENTRIES
}

/// Returns the instances of the group `name`, smallest first. The name is case-insensitive.
pub fn find_group(name: &str) -> Option<Vec<&'static Entry>> {
    let name = GROUPS.iter().find(|group| group.eq_ignore_ascii_case(name))?;
    Some(catalogue().iter().filter(|entry| entry.group == *name).collect())
}

/// Returns the instance `name`. The name is case-insensitive.
pub fn find(name: &str) -> Option<&'static Entry> {
    catalogue().iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
}

/// Returns the instance whose checksum matches `bytes`, which may be gzipped.
pub fn find_by_content(bytes: &[u8]) -> Option<&'static Entry> {
    find_matching_entry(catalogue(), bytes)
}

fn find_matching_entry<'a>(entries: &'a [Entry], bytes: &[u8]) -> Option<&'a Entry> {
    let checksum = compute_checksum(&evotsp_text::decompress(bytes, MAX_FILE_BYTES).ok()?);
    entries.iter().find(|entry| entry.has_checksum(&checksum))
}

/// Returns the SHA-256 of `text` with each `\r\n` replaced by `\n`, since git writes CRLF on Windows.
pub(crate) fn compute_checksum(text: &[u8]) -> String {
    let mut hasher = Sha256::new();
    let mut chunks = text.split(|&byte| byte == b'\r');
    hasher.update(chunks.next().unwrap_or_default());
    for chunk in chunks {
        if !chunk.starts_with(b"\n") {
            hasher.update(b"\r");
        }
        hasher.update(chunk);
    }
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn find_by_content_matches_checksum_and_ignores_name() {
        // The test vector of FIPS 180.
        const SHA256_OF_ABC: &str =
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        let original = "NAME: berlin52\nEOF\n";
        let entries = [Entry {
            sha256: compute_checksum(original.as_bytes()).leak(),
            alternate_sha256: Some(SHA256_OF_ABC),
            ..catalogue()[0].clone()
        }];
        let is_match = |bytes: &[u8]| find_matching_entry(&entries, bytes).is_some();
        assert!(is_match(original.as_bytes()) && is_match(b"abc"));
        assert!(is_match(&crate::store::tests::compress_gzip(original)));
        assert!(is_match(b"NAME: berlin52\r\nEOF\r\n"));
        assert!(!is_match(b"NAME: ber\rlin52\nEOF\n") && !is_match(b"NAME: berlin52\n"));
        assert_eq!(find_by_content(original.as_bytes()), None);
    }
}
