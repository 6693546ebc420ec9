//! A file to fetch, and its verification.

use evotsp_model::Instance;

use crate::catalogue::{Entry, MAX_FILE_BYTES, compute_checksum};

/// The instance file or the optimal tour file of a catalogue entry.
#[derive(Clone, Copy)]
pub(crate) struct FetchTarget<'a> {
    pub entry: &'a Entry,
    /// For a tour file, the instance to evaluate it on. Tours are verified by their length, because
    /// their copies differ in formatting.
    pub tour_instance: Option<&'a Instance>,
}

impl<'a> FetchTarget<'a> {
    /// Creates the target for the instance file of `entry`.
    pub fn from_entry(entry: &'a Entry) -> Self {
        Self { entry, tour_instance: None }
    }

    pub fn file_name(self) -> String {
        match self.tour_instance {
            Some(_) => format!("{}.opt.tour", self.entry.name),
            None => self.entry.file_name(),
        }
    }

    /// Returns the uncompressed content if `bytes` are a valid copy, and an error message otherwise.
    pub fn verify_content(self, bytes: &[u8]) -> Result<Vec<u8>, String> {
        let content = evotsp_text::decompress(bytes, MAX_FILE_BYTES).map_err(|e| e.to_string())?;
        let Entry { file_size, optimum, .. } = *self.entry;
        if content.trim_ascii_start().starts_with(b"<") {
            return Err("an HTML page, not a TSPLIB file".into());
        } else if let Some(instance) = self.tour_instance {
            let tour = evotsp_tsplib::parse_tour(&content, &self.file_name(), instance);
            let length = instance.cost(&tour.map_err(|error| error.to_string())?);
            if length != optimum {
                return Err(format!("tour length is {length}, expected the optimum {optimum}"));
            }
        } else if !self.entry.has_checksum(&compute_checksum(&content)) {
            let size = content.len();
            return Err(format!("wrong checksum ({size} bytes, the original has {file_size})"));
        }
        Ok(content.into_owned())
    }
}
