//! The source of a plan: a file, a directory or memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use evotsp_model::Instance;

use super::node::{Document, IN_MEMORY_PATH};
use crate::error::{Error, Result};

/// In-memory instances by the name that a plan uses for them.
pub(super) type InMemoryInstances = BTreeMap<String, Arc<Instance>>;

/// An unparsed plan and the in-memory instances that it can refer to.
///
/// ```
/// use evotsp_experiments::solver::Registry;
/// use evotsp_experiments::solver::model::Instance;
/// use evotsp_experiments::{Experiment, Overrides, Plan};
///
/// let square = Instance::from_plane("", &[[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]])?;
/// let text = "instances = ['square', 'berlin52']\nmatrix = { solver = ['nn', 'greedy'] }";
/// let plan = Plan::from_text(text, ".").with_instance("square", square);
/// let experiment = Experiment::from_plan(&plan, &Overrides::default(), &Registry::default())?;
/// assert_eq!(experiment.plans()[0].run_count, 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    content: Content,
    pub(super) instances: InMemoryInstances,
}

#[derive(Clone, Debug)]
enum Content {
    Path(PathBuf),
    Text { text: String, base_directory: PathBuf },
    Table { table: toml::Table, base_directory: PathBuf },
}

impl Plan {
    /// Refers to the plan in a file, or to the study in a directory of plans.
    pub fn from_path(path: impl Into<PathBuf>) -> Self {
        Self::new(Content::Path(path.into()))
    }

    /// Creates a plan from TOML `text`, whose paths are relative to `base_directory`. Its default
    /// name is `plan`.
    pub fn from_text(text: impl Into<String>, base_directory: impl Into<PathBuf>) -> Self {
        Self::new(Content::Text { text: text.into(), base_directory: base_directory.into() })
    }

    /// Like [`Self::from_text`], for an already parsed `table`.
    pub fn from_table(table: toml::Table, base_directory: impl Into<PathBuf>) -> Self {
        Self::new(Content::Table { table, base_directory: base_directory.into() })
    }

    fn new(content: Content) -> Self {
        Self { content, instances: InMemoryInstances::new() }
    }

    /// Makes `instance` available to `instances` and `[optimum]` as `name`, which shadows a file or
    /// TSPLIB instance of that name. Run ids depend on its content, not on `name`.
    pub fn with_instance(mut self, name: &str, instance: Instance) -> Self {
        let name = name.trim();
        self.instances.insert(name.to_owned(), Arc::new(instance.with_name(name)));
        self
    }

    /// Adds all in-memory instances of `other`.
    pub fn with_instances_of(mut self, other: &Self) -> Self {
        self.instances.extend(other.instances.clone());
        self
    }

    /// The plan's file or directory; `None` if it is in memory.
    pub fn path(&self) -> Option<&Path> {
        match &self.content {
            Content::Path(path) => Some(path),
            Content::Text { .. } | Content::Table { .. } => None,
        }
    }

    /// The path to show in errors.
    pub(super) fn label(&self) -> &Path {
        self.path().unwrap_or(Path::new(IN_MEMORY_PATH))
    }

    /// Returns the TOML source of a single plan.
    pub(super) fn read_document(&self) -> Result<Document> {
        match &self.content {
            Content::Path(path) => Document::read(path),
            Content::Text { text, base_directory } => {
                Ok(Document::from_text(text.clone(), base_directory, true))
            }
            Content::Table { table, base_directory } => {
                let text =
                    toml::to_string(table).map_err(|error| Error::input(self.label(), error))?;
                Ok(Document::from_text(text, base_directory, false))
            }
        }
    }
}
