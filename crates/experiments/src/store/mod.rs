//! The results directory.
//!
//! Each log is append-only and written by one process. All other files are replaced atomically.

pub(crate) mod directory;
pub(crate) mod generated_files;
pub(crate) mod id;
pub(crate) mod interning;
pub(crate) mod log;
pub(crate) mod manifest;
pub(crate) mod provenance;
pub(crate) mod scan;
pub(crate) mod validation;
