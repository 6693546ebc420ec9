//! Detects and parses a batch file.

use std::path::Path;

use evotsp_model::Instance;
use evotsp_places::{InputFormat, Reading};
use evotsp_text::{Error, MAX_BYTES, ParseError, decompress};

use super::instance::BatchInstance;
use super::lines;
use super::options::{allows_points, reject_unused_options};
use super::selection::{PICK_KEY, Selection};

/// The selected instances of a batch file: a three-dimensional array, or text with one line
/// `x y x y ... output tour` per instance. It is never empty.
///
/// ```
/// use evotsp_input::{Batch, Reading};
///
/// let text = b"0 0 3 0 3 4 output 1 2 3 1\n0 0 0 1 output 2 1 2\n";
/// let batch = Batch::parse(text, "two.txt", &Reading::default())?.expect("it is a batch");
/// let first = &batch.instances()[0];
/// assert_eq!(batch.build_instance(first)?.length(first.tour().unwrap()), 12.0);
/// # Ok::<(), evotsp_input::Error>(())
/// ```
#[derive(Debug)]
pub struct Batch {
    source_name: String,
    instances: Vec<BatchInstance>,
    /// The number of instances in the file, including those that are not selected.
    #[cfg_attr(not(feature = "npy"), expect(dead_code, reason = "only arrays of tours need it"))]
    pub(super) total_count: usize,
}

impl Batch {
    /// Returns the batch in `bytes`, or `None` if they have another format. `source_name` identifies
    /// the file in messages. `options` may set `pick` and `format`, and for matrices `no_road` and
    /// `matrix`.
    pub fn parse(
        bytes: &[u8],
        source_name: &str,
        options: &Reading,
    ) -> Result<Option<Self>, Error> {
        let add_source_name = |error: ParseError| error.into_error(source_name);
        let is_requested = options.format() == Some(InputFormat::Batch);
        let selection = Selection::from_options(options).map_err(add_source_name)?;
        // The other readers report errors in decompression and decoding.
        let Ok(bytes) = decompress(bytes, MAX_BYTES) else { return Ok(None) };
        let result = match &*bytes {
            #[cfg(feature = "npy")]
            bytes if bytes.starts_with(crate::formats::NPY_MAGIC) => {
                options.reject_encoding().map_err(add_source_name)?;
                super::array::read_instances(bytes, source_name, &selection, options)
            }
            _ if !allows_points(options) => Ok(None),
            bytes => match options.decode(bytes, |_| false) {
                Ok(text) if is_requested || lines::is_batch(&text) => {
                    lines::read_instances(&text, source_name, &selection, options).map(Some)
                }
                _ => Ok(None),
            },
        };
        let Some((instances, total_count)) = result.map_err(add_source_name)? else {
            return Ok(None);
        };
        let Some(first) = instances.first() else {
            return Err(add_source_name(ParseError::without_line("the batch has no instances")));
        };
        reject_unused_options(&first.data, options).map_err(add_source_name)?;
        Ok(Some(Self { source_name: source_name.to_owned(), instances, total_count }))
    }

    /// The selected instances, in the file's order.
    pub fn instances(&self) -> &[BatchInstance] {
        &self.instances
    }

    /// The file name, without its directory and its extensions.
    pub fn name(&self) -> String {
        let path = Path::new(self.source_name.strip_suffix(".gz").unwrap_or(&self.source_name));
        path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Returns the name of `instance`, such as `tsp100#7`.
    pub fn format_instance_name(&self, instance: &BatchInstance) -> String {
        format!("{}#{}", self.name(), instance.number())
    }

    /// Builds the [`Instance`], with its distances, for one of [`Self::instances`].
    pub fn build_instance(&self, instance: &BatchInstance) -> Result<Instance, Error> {
        let number = instance.number();
        instance.to_instance(self.format_instance_name(instance)).map_err(|error| {
            ParseError::without_line(format!("instance {number}: {error}"))
                .into_error(&self.source_name)
        })
    }

    /// Builds the only selected instance. Fails if there are several.
    pub(crate) fn build_single_instance(&self) -> Result<Instance, Error> {
        if let [instance] = self.instances() {
            return self.build_instance(instance);
        }
        let (count, first_number) = (self.instances.len(), self.instances[0].number().to_string());
        let hint = PICK_KEY.with_value(&first_number);
        let message = format!("this is a batch of {count} instances; choose one, as with {hint}");
        Err(ParseError::without_line(message).into_error(&self.source_name))
    }
}
