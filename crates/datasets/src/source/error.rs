//! The errors of a single source.

/// The reason why a source did not provide a file. Each variant contains the error message.
pub(crate) enum SourceError {
    /// The source does not have the file.
    NotFound(String),
    /// The source's copy is unreadable or fails verification.
    Corrupt(String),
    /// The source itself has failed, so requests for other files would fail too.
    Unavailable(String),
}

impl SourceError {
    pub fn into_message(self) -> String {
        let (Self::NotFound(message) | Self::Corrupt(message) | Self::Unavailable(message)) = self;
        message
    }
}

/// Returns the first valid file in `results`, and stops early if the source is unavailable. If all
/// fail, a corrupt copy is reported in preference to a missing one.
pub(super) fn find_first_valid(
    results: impl Iterator<Item = Result<Vec<u8>, SourceError>>,
) -> Result<Vec<u8>, SourceError> {
    let mut reported_error = SourceError::NotFound("no such file".into());
    for result in results {
        match result {
            Ok(_) | Err(SourceError::Unavailable(_)) => return result,
            Err(error) if matches!(reported_error, SourceError::NotFound(_)) => {
                reported_error = error;
            }
            Err(_) => {}
        }
    }
    Err(reported_error)
}
