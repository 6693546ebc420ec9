//! Finds the tour of one instance in a file that contains the tours of a batch.

use evotsp_model::Tour;
use evotsp_text::{ParseError, decode};
use serde::Deserialize;

use super::file::Batch;
use super::instance::BatchInstance;
use super::lines;

/// Returns the tour of the first selected instance of `batch`, or `None` if `bytes` are not in an
/// output format for batches.
pub(crate) fn find_tour(
    bytes: &[u8],
    source_name: &str,
    batch: &Batch,
) -> Result<Option<Tour>, ParseError> {
    let instance = &batch.instances()[0];
    #[cfg(feature = "npy")]
    if bytes.starts_with(crate::formats::NPY_MAGIC) {
        return super::array::find_tour(bytes, instance, batch.total_count).map(Some);
    }
    let Ok(text) = decode(bytes, source_name) else { return Ok(None) };
    if lines::is_batch(&text) {
        return lines::find_tour(&text, instance).map(Some);
    }
    find_tour_in_json_lines(&text, instance)
}

/// The fields of a JSON Lines record that identify an instance and its tour.
#[derive(Deserialize)]
struct TourRecord {
    number: usize,
    tour: Vec<u32>,
}

fn find_tour_in_json_lines(
    text: &str,
    instance: &BatchInstance,
) -> Result<Option<Tour>, ParseError> {
    let mut records =
        serde_json::Deserializer::from_str(text).into_iter::<TourRecord>().flatten().peekable();
    if records.peek().is_none() {
        return Ok(None);
    }
    let number = instance.number();
    let Some(record) = records.find(|record| record.number == number) else {
        return Err(ParseError::without_line(format!("there is no tour of instance {number}")));
    };
    instance.build_tour(record.tour).map(Some).ok_or_else(|| instance.build_tour_error())
}
