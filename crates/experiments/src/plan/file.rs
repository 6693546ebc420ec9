//! Parses the top level of a plan and of a `study.toml`.

use std::path::Path;

use evotsp_solver::Registry;

use super::axis::Axis;
use super::budget::parse_budget_axes;
use super::keys::{HEADER_KEYS, PLAN_KEYS, build_misplaced_key_error, is_budget_key};
use super::matrix::Matrix;
use super::node::{Document, Node, format_unknown_name, has_top_level_key};
use super::profile::Profile;
use super::seeds::parse_seeds;

use super::statistics::StatisticsTable;
use crate::error::Result;
use crate::record::Claims;
use crate::slurm_resources::Slurm;

/// The keys that a plan and a study have in common.
pub(super) struct Header<'a> {
    pub root: Node<'a>,
    pub name: String,
    pub claims: Claims,
    pub default_profile: Option<Node<'a>>,
    pub inspect: Option<Node<'a>>,
    pub profiles: Vec<Profile<'a>>,
    pub slurm: Option<Slurm>,
    pub statistics: StatisticsTable<'a>,
}

impl<'a> Header<'a> {
    /// Parses the common keys of the top-level table `root`, and also returns the remaining
    /// entries.
    fn parse(root: Node<'a>, default_name: &str) -> Result<(Self, Vec<Node<'a>>)> {
        let (mut name, mut claims, mut default_profile) = (None, Claims::None, None);
        let (mut profiles, mut slurm, mut others) = (Vec::new(), None, Vec::new());
        let (mut statistics, mut inspect) = (StatisticsTable::default(), None);
        for field in &root.to_fields()? {
            match field.key.as_str() {
                "name" => {
                    name = Some(
                        validate_directory_name(field.as_text()?)
                            .map_err(|message| field.build_error(message))?,
                    )
                }
                "claims" if field.as_text()? == "thesis" => claims = Claims::Thesis,
                "claims" => return Err(field.build_value_error("\"thesis\"")),
                "default_profile" => default_profile = Some(field.clone()),
                "inspect" => inspect = Some(field.clone()),
                "profile" => {
                    let tables = field.to_fields().map_err(|_| {
                        field.build_value_error(
                            "a table, [profile.NAME]; `default_profile` selects one",
                        )
                    })?;
                    profiles = tables.iter().map(Profile::parse).collect::<Result<_>>()?;
                }
                "slurm" => slurm = Some(parse_slurm_resources(field)?),
                "statistics" => statistics = StatisticsTable::parse(field)?,
                _ => others.push(field.clone()),
            }
        }
        let name = match name {
            Some(name) => name,
            None => validate_directory_name(default_name)
                .map_err(|message| root.build_error(message))?,
        };
        let header =
            Self { root, name, claims, default_profile, inspect, profiles, slurm, statistics };
        Ok((header, others))
    }

    pub fn profile(&self, name: &str) -> Option<&Profile<'a>> {
        self.profiles.iter().find(|profile| profile.name == name)
    }
}

/// A parsed plan.
pub(super) struct PlanFile<'a> {
    pub header: Header<'a>,
    pub description: Option<String>,
    pub experiment: Option<String>,
    pub instances: Option<Node<'a>>,
    pub seeds: Vec<u64>,
    pub optima: Vec<Node<'a>>,
    pub references: Vec<Node<'a>>,
    pub budget: Vec<Axis<'a>>,
    pub matrices: Vec<Matrix<'a>>,
    pub tune: Option<Node<'a>>,
}

impl<'a> PlanFile<'a> {
    pub fn parse(document: &'a Document, registry: &Registry) -> Result<Self> {
        let (header, fields) = Header::parse(document.parse()?, &document.default_name)?;
        let mut plan = Self {
            header,
            description: None,
            experiment: None,
            instances: None,
            seeds: vec![1],
            optima: Vec::new(),
            references: Vec::new(),
            budget: Vec::new(),
            matrices: Vec::new(),
            tune: None,
        };
        for field in &fields {
            match field.key.as_str() {
                "description" => plan.description = Some(field.as_text()?.trim().to_owned()),
                "experiment" => plan.experiment = Some(field.as_text()?.trim().to_lowercase()),
                "instances" => plan.instances = Some(field.clone()),
                "seeds" => plan.seeds = parse_seeds(field)?,
                "optimum" => plan.optima = field.to_fields()?,
                "reference" => plan.references = field.to_items()?,
                "budget" => plan.budget = parse_budget_axes(field)?,
                "matrix" => {
                    let items = field.to_items()?;
                    let matrices = items.iter().map(|item| Matrix::parse(item, registry));
                    plan.matrices = matrices.collect::<Result<_>>()?;
                }
                "tune" => plan.tune = Some(field.clone()),
                key if registry.key(key).is_ok() => {
                    return field.reject(format!("`{key}` belongs under [[matrix]]"));
                }
                key if is_budget_key(key) => {
                    return field.reject(format!("`{key}` belongs under [budget]"));
                }
                _ => {
                    return Err(build_misplaced_key_error(
                        field,
                        &[&HEADER_KEYS[..], &PLAN_KEYS].concat(),
                    ));
                }
            }
        }
        if plan.matrices.is_empty() && plan.tune.is_none() {
            return plan.header.root.reject("the plan has no [[matrix]] of settings to run");
        }
        Ok(plan)
    }
}

/// A parsed `study.toml`.
pub(super) struct StudyFile<'a> {
    pub header: Header<'a>,
    /// The file names of the plans that come first.
    pub order: Vec<Node<'a>>,
}

impl<'a> StudyFile<'a> {
    pub const NAME: &'static str = "study.toml";

    /// Whether `path` is a study file rather than a plan with the same file name.
    pub fn is_at(path: &Path) -> bool {
        path.ends_with(Self::NAME) && path.exists() && !has_top_level_key(path, "matrix")
    }

    pub fn parse(document: &'a Document) -> Result<Self> {
        let default_name = get_directory_name(&document.base_directory);
        let (header, fields) = Header::parse(document.parse()?, &default_name)?;
        let mut order = Vec::new();
        for field in &fields {
            match field.key.as_str() {
                "plans" => order = field.to_items()?,
                _ => {
                    return Err(
                        field.build_unknown_key_error(&[&HEADER_KEYS[..], &["plans"]].concat())
                    );
                }
            }
        }
        Ok(Self { header, order })
    }

    /// Moves the plans in `order` to the front of `plans`.
    pub fn order_plans(&self, plans: &mut [&Document]) -> Result<()> {
        for item in self.order.iter().rev() {
            let stems: Vec<_> = plans.iter().map(|plan| plan.default_name.as_str()).collect();
            let name = item.as_text()?.trim_end_matches(".toml");
            let Some(index) = stems.iter().position(|&stem| stem == name) else {
                return item.reject(format_unknown_name("plan", name, &stems));
            };
            plans[..=index].rotate_right(1);
        }
        Ok(())
    }
}

/// Parses a `[slurm]` table.
fn parse_slurm_resources(table: &Node) -> Result<Slurm> {
    let known_keys = Vec::from_iter(Slurm::KEYS.iter().map(|key| key.name));
    let mut slurm = Slurm::default();
    for field in &table.to_fields()? {
        if !known_keys.contains(&&*field.key) {
            return Err(build_misplaced_key_error(field, &known_keys));
        }
        let result = slurm.set(&field.key, field.as_text()?);
        result.map_err(|message| field.build_error(format!("`{}`: {message}", field.key)))?;
    }
    Ok(slurm)
}

/// Returns the name of a study in `directory` that sets no `name`.
pub(super) fn get_directory_name(directory: &Path) -> String {
    let canonical_path = directory.canonicalize().unwrap_or_default();
    let name =
        canonical_path.file_name().and_then(|name| validate_directory_name(name.to_str()?).ok());
    name.unwrap_or_else(|| "study".to_owned())
}

/// Returns `name` if it is a valid directory name on every platform.
fn validate_directory_name(name: &str) -> Result<String, String> {
    const MAX_BYTES: usize = 200;
    let is_forbidden = |c: char| c.is_control() || matches!(c, '/' | '\\' | ':');
    if name.trim_matches(['.', ' ']).is_empty()
        || name.len() > MAX_BYTES
        || name.contains(is_forbidden)
    {
        return Err(format!(
            "invalid name {name:?} for a results directory: expected at most {MAX_BYTES} bytes, \
             not only dots, and without / \\ or :"
        ));
    }
    Ok(name.to_owned())
}
