//! A parsed batch with the hash of its input.

use std::ops::Deref;

use evotsp_input::{Input, Reading};
use sha2::{Digest, Sha256};

use crate::error::Error;
use crate::problem::Problem;

/// The instances of a batch file. It dereferences to the parsed batch, which lists them.
#[derive(Debug)]
pub struct Batch {
    parsed: evotsp_input::Batch,
    /// The SHA-256 of the reading options and the file's content.
    pub(super) input_hash: [u8; 32],
}

impl Batch {
    /// Parses `bytes`, or returns `None` if they are not in a batch format.
    pub fn parse(
        bytes: &[u8],
        source_name: &str,
        reading: &Reading,
    ) -> Result<Option<Self>, Error> {
        Ok(evotsp_input::Batch::parse(bytes, source_name, reading)?.map(|parsed| {
            let options = format!("{:?}\n", Vec::from_iter(reading.values()));
            let input_hash = Sha256::new_with_prefix(options).chain_update(bytes).finalize().into();
            Self { parsed, input_hash }
        }))
    }

    /// Converts a batch of exactly one instance into a problem.
    pub fn into_problem(self) -> Result<Problem, Error> {
        Ok(Input::from_batch(self.parsed)?.into())
    }
}

impl Deref for Batch {
    type Target = evotsp_input::Batch;

    fn deref(&self) -> &Self::Target {
        &self.parsed
    }
}
