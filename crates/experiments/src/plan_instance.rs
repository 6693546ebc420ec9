//! An instance of a plan: its metadata and its source.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use evotsp_datasets::{Entry, Store, find_by_content, size_class};
use evotsp_input::{Batch, BatchInstance, Input, Reading};
use evotsp_model::Instance;
use evotsp_solver::PoolRecipe;
use evotsp_text::{MAX_BYTES, decode_lossy, read_file};
use evotsp_tsplib::is_tsplib;
use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::fingerprint::{compute_fingerprint, to_hex};
use crate::store::id::Id;
use crate::store::manifest::InstanceMetadata;

/// Hash input and stored value: marks a TSPLIB file whose `SCALE` changes its distances.
const SCALED_TAG: &str = "scaled";

pub(crate) struct PlanInstance {
    pub metadata: InstanceMetadata,
    pub source: InstanceSource,
}

pub(crate) enum InstanceSource {
    Catalogue(&'static Entry),
    /// The bytes are retained so that runs use the hashed content even if the file changes.
    File(PathBuf, Vec<u8>, Box<Reading>),
    Memory(Arc<Instance>),
    /// The batch's path, the batch, the instance's index in it, and the options that select it.
    Batch(PathBuf, Arc<Batch>, usize, Box<Reading>),
}

impl PlanInstance {
    pub fn from_catalogue(entry: &'static Entry) -> Self {
        Self {
            metadata: make_catalogue_metadata(entry.name, entry),
            source: InstanceSource::Catalogue(entry),
        }
    }

    pub fn in_memory(name: &str, instance: &Arc<Instance>) -> Self {
        let metadata = describe_instance(name, compute_fingerprint(instance), Vec::new(), instance);
        Self { metadata, source: InstanceSource::Memory(instance.clone()) }
    }

    /// Reads and validates a file, which yields one instance unless it is a batch.
    pub fn read(path: &Path, options: &Reading) -> Result<Vec<Self>> {
        let bytes = read_file(path, MAX_BYTES)?;
        let Some(batch) = Batch::parse(&bytes, &path.display().to_string(), options)? else {
            return Ok(vec![Self::from_file(path, bytes, options)?]);
        };
        let batch = Arc::new(batch);
        let from_batch_item = |(index, item): (usize, &BatchInstance)| {
            let mut options = options.clone();
            options
                .set("pick", &item.number().to_string())
                .expect("pick accepts any instance number");
            // Hashing the instance, not the file, keeps its run ids when the batch is extended.
            let instance = batch.build_instance(item)?;
            let metadata = describe_instance(
                &batch.name(),
                compute_fingerprint(&instance),
                Vec::new(),
                &instance,
            );
            let source =
                InstanceSource::Batch(path.to_owned(), batch.clone(), index, options.into());
            Ok(Self { metadata, source })
        };
        batch.instances().iter().enumerate().map(from_batch_item).collect()
    }

    /// The name before duplicates are disambiguated.
    pub fn base_name(&self) -> String {
        match &self.source {
            InstanceSource::Batch(_, batch, index, _) => {
                batch.format_instance_name(&batch.instances()[*index])
            }
            _ => self.metadata.name.clone(),
        }
    }

    /// Names the instance after the file, since `NAME` is often left unchanged in copies.
    fn from_file(path: &Path, bytes: Vec<u8>, options: &Reading) -> Result<Self> {
        let uncompressed_path = if path.extension().is_some_and(|e| e == "gz") {
            path.with_extension("")
        } else {
            path.into()
        };
        let name = uncompressed_path.file_stem().unwrap_or_default().to_string_lossy();
        let options_text =
            Some(options.to_string()).filter(|options_text| !options_text.is_empty());
        let metadata = match find_by_content(&bytes).filter(|_| options_text.is_none()) {
            Some(entry) => make_catalogue_metadata(&name, entry),
            None => {
                let instance = parse_instance(path, &bytes, options)?;
                let tags =
                    options_text.into_iter().chain(is_scaled(&bytes).then(|| SCALED_TAG.into()));
                describe_instance(&name, to_hex(&Sha256::digest(&bytes)), tags.collect(), &instance)
            }
        };
        Ok(Self {
            metadata,
            source: InstanceSource::File(path.to_owned(), bytes, options.clone().into()),
        })
    }
}

impl InstanceSource {
    pub fn entry(&self) -> Option<&'static Entry> {
        match self {
            Self::Catalogue(entry) => Some(entry),
            Self::File(..) | Self::Memory(_) | Self::Batch(..) => None,
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path, ..) | Self::Batch(path, ..) => Some(path),
            Self::Catalogue(_) | Self::Memory(_) => None,
        }
    }

    pub fn load(&self, store: &Store) -> Result<Instance> {
        match self {
            Self::Catalogue(entry) => Ok(store.load(entry)?),
            Self::File(path, bytes, options) => parse_instance(path, bytes, options),
            Self::Memory(instance) => Ok(Instance::clone(instance)),
            Self::Batch(_, batch, index, _) => {
                Ok(batch.build_instance(&batch.instances()[*index])?)
            }
        }
    }
}

fn parse_instance(path: &Path, bytes: &[u8], options: &Reading) -> Result<Instance> {
    Ok(Input::parse(bytes, &path.display().to_string(), options)?.instance)
}

/// Whether this is a TSPLIB file whose `SCALE` changes its distances.
fn is_scaled(bytes: &[u8]) -> bool {
    let is_scale = |line: &str| {
        let mut tokens = line.split([':', '=', ' ', '\t']).filter(|token| !token.is_empty());
        tokens.next().is_some_and(|key| key.eq_ignore_ascii_case("SCALE"))
            && tokens.next() != Some("1")
    };
    decode_lossy(bytes, "").is_ok_and(|text| is_tsplib(&text) && text.lines().any(is_scale))
}

/// `tags` say how the content was read. They and the scaling version are part of each run id, so that
/// runs on other integer costs are not reused.
fn describe_instance(
    name: &str,
    sha256: String,
    mut tags: Vec<String>,
    instance: &Instance,
) -> InstanceMetadata {
    let version = instance.scaling_version();
    tags.extend((version > 1).then(|| format!("scaling v{version}")));
    let options = (!tags.is_empty()).then(|| tags.join(", "));
    make_metadata(name, sha256, options, instance.cities())
}

fn make_catalogue_metadata(name: &str, entry: &Entry) -> InstanceMetadata {
    let metadata = make_metadata(name, entry.sha256.to_owned(), None, entry.cities);
    InstanceMetadata { group: entry.group.into(), optimum: Some(entry.optimum as f64), ..metadata }
}

fn make_metadata(
    name: &str,
    sha256: String,
    options: Option<String>,
    city_count: usize,
) -> InstanceMetadata {
    // The summary contains the heuristics' best length, so its id depends on their version.
    let version = format!("v{};", PoolRecipe::version());
    let parts: Vec<_> = [&*sha256, &version].into_iter().chain(options.as_deref()).collect();
    let summary_id = Id::from_parts(&parts);
    InstanceMetadata {
        name: name.into(),
        sha256,
        read_options: options,
        cities: city_count,
        group: size_class(city_count).into(),
        optimum: None,
        best_known: None,
        best_known_from: None,
        auto_reference: false,
        summary_id,
    }
}
