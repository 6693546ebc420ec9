//! Builds an [`Experiment`] from a plan or a study.

use std::collections::HashSet;
use std::path::Path;

use evotsp_solver::Registry;

use super::control;
use super::expand::Expander;
use super::file::{Header, PlanFile};
use super::files::{Documents, ParsedFiles};
use super::gap_target::check_gap_target;
use super::instances::InstanceSet;
use super::node::Node;
use super::seeds::generate_seeds;
use super::source::Plan;
use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::overrides::Overrides;
use crate::record::Claims;
use crate::statistics::Statistics;
use crate::store::manifest::{ConfigMetadata, Manifest, PlanMetadata, SourceText};

impl Experiment {
    /// Reads and validates a plan or a directory of plans, and the instance files that they name.
    /// Fetches and writes nothing.
    pub fn read(
        path: impl AsRef<Path>,
        overrides: &Overrides,
        registry: &Registry,
    ) -> Result<Self> {
        Self::from_plan(&Plan::from_path(path.as_ref()), overrides, registry)
    }

    /// Like [`Self::read`], for a plan or instances that may be in memory.
    pub fn from_plan(plan: &Plan, overrides: &Overrides, registry: &Registry) -> Result<Self> {
        let build_error = |message: String| Error::input(plan.label(), message);
        let documents = Documents::read(plan)?;
        let extra_documents;
        let mut files = ParsedFiles::parse(&documents, registry)?;
        let profile = files.choose_profile(plan.label(), overrides.profile.as_deref())?;
        let profile = profile.as_deref();
        if let Some(name) = profile {
            extra_documents = files.read_extra_plans(name)?;
            for document in &extra_documents {
                files.plans.push(PlanFile::parse(document, registry)?);
            }
        }
        check_plans(&files)?;

        let seeds = overrides.seeds.map(generate_seeds).transpose().map_err(build_error)?;
        let rules = overrides.stop_rules();
        let mut expander =
            Expander::new(registry, InstanceSet::new(&plan.instances), seeds, rules.as_ref());
        let mut plans = Vec::new();
        for file in &files.plans {
            let get_study_profile = || files.study.as_ref()?.header.profile(profile?);
            let plan_profile = profile.and_then(|name| file.header.profile(name));
            let mut plan = expander.expand(file, plan_profile.or_else(get_study_profile))?;
            plan.statistics = resolve_statistics(&files, file, &plan, &expander.configs, registry)?;
            plan.inspect = is_inspected(&files, file, &plan, &expander.configs)?;
            plans.push(plan);
        }
        let Expander { instance_set, configs, solvers, .. } = expander;
        for (key, _) in overrides.stop_rule_values() {
            if !configs.iter().any(|config| config.get(key).is_some()) {
                return Err(build_error(format!(
                    "no solver of the plan uses the stop rule `{key}`"
                )));
            }
        }

        let (instances, sources) = instance_set.finish();
        // Any plan of a study can set an optimum, so this check runs after all are expanded.
        for (file, plan) in files.plans.iter().zip(&plans) {
            for (instance, config) in plan.pairs() {
                check_gap_target(&configs[config], &instances[instance], &file.header.root)?;
            }
        }
        let profiles = || files.headers().filter_map(|header| header.profile(profile?));
        let claims = if files.headers().all(|header| header.claims == Claims::None) {
            Claims::None
        } else if profiles().any(|profile| profile.withholds_verdicts) {
            Claims::Withheld
        } else {
            Claims::Thesis
        };
        let manifest = Manifest {
            profile: profile.map(String::from),
            profile_description: profiles().find_map(|profile| profile.description.clone()),
            claims,
            files: files.headers().map(to_source_text).collect(),
            configs,
            plans,
            ..Manifest::new(&files.name, instances)
        };
        // The study's table applies to all plans, unless a single plan is run and has its own.
        let slurm = files.active_headers().chain(files.headers()).find_map(|h| h.slurm.clone());
        let has_other_profile = profile.is_some_and(|name| !files.is_default_profile(name));
        Ok(Self { manifest, sources, solvers, slurm: slurm.unwrap_or_default(), has_other_profile })
    }
}

/// Rejects tuning plans and duplicate plan names.
fn check_plans(files: &ParsedFiles) -> Result<()> {
    let mut names = HashSet::new();
    for file in &files.plans {
        let Header { name, root, .. } = &file.header;
        if let Some(tune) = &file.tune {
            return tune.reject("a plan with [tune] is for `evotsp tune`, which writes one to run");
        } else if !names.insert(name) {
            return root.reject(format!("another plan of the study is also named `{name}`"));
        }
    }
    Ok(())
}

/// Returns the `[statistics]` of `file`, whose expansion is `plan`. The study's table supplies
/// defaults.
fn resolve_statistics(
    files: &ParsedFiles,
    file: &PlanFile,
    plan: &PlanMetadata,
    configs: &[ConfigMetadata],
    registry: &Registry,
) -> Result<Statistics> {
    let table = match &files.study {
        Some(study) => file.header.statistics.with_defaults(&study.header.statistics),
        None => file.header.statistics.clone(),
    };
    let mut statistics = table.choices;
    if let Some(control) = &table.control {
        let look_up = |indices: &[usize]| indices.iter().map(|&index| &configs[index]).collect();
        let rows: Vec<_> = plan.rows.iter().map(|(_, indices)| look_up(indices)).collect();
        statistics.control = control::resolve_control(control, &plan.name, &rows, registry)?;
    }
    Ok(statistics)
}

/// Whether the `ga` runs of `file`, whose expansion is `plan`, are sampled. The study's default is
/// ignored for a plan without such runs.
fn is_inspected(
    files: &ParsedFiles,
    file: &PlanFile,
    plan: &PlanMetadata,
    configs: &[ConfigMetadata],
) -> Result<bool> {
    let study_field = files.study.as_ref().and_then(|study| study.header.inspect.as_ref());
    let default = study_field.map_or(Ok(false), Node::as_bool)?;
    let has_ga = || plan.pairs().any(|(_, config)| configs[config].is_inspectable);
    match &file.header.inspect {
        Some(field) if field.as_bool()? && !has_ga() => field.reject(
            "`inspect` applies to no configuration: only `ga` supports population sampling",
        ),
        Some(field) => field.as_bool(),
        None => Ok(default && has_ga()),
    }
}

fn to_source_text(header: &Header) -> SourceText {
    let document = header.root.document;
    let file = document.path.file_name().unwrap_or_default().to_string_lossy().into();
    SourceText { file, text: document.text.clone() }
}
