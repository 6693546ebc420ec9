//! The files of an experiment: one plan, or the plans of a study.

use std::fs;
use std::path::{Path, PathBuf};

use evotsp_solver::Registry;

use super::file::{Header, PlanFile, StudyFile, get_directory_name};
use super::node::{Document, format_unknown_name};
use super::paths::resolve_path;
use super::source::Plan;
use crate::error::{Error, Result};

/// The unparsed sources of an experiment.
pub(super) struct Documents {
    study: Option<Document>,
    plans: Vec<Document>,
    /// The directory whose plans all run; `None` for a single plan.
    study_directory: Option<PathBuf>,
}

impl Documents {
    pub fn read(plan: &Plan) -> Result<Self> {
        let Some(path) = plan.path() else {
            return Ok(Self {
                study: None,
                plans: vec![plan.read_document()?],
                study_directory: None,
            });
        };
        let parent = path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."));
        let directory = if path.is_dir() { path } else { parent };
        let is_whole_study = path.is_dir() || StudyFile::is_at(path);
        let paths = if is_whole_study { list_plans(directory)? } else { vec![path.to_owned()] };
        let study_path = directory.join(StudyFile::NAME);
        Ok(Self {
            plans: paths.iter().map(|path| Document::read(path)).collect::<Result<_>>()?,
            study: StudyFile::is_at(&study_path)
                .then(|| Document::read(&study_path))
                .transpose()?,
            study_directory: is_whole_study.then(|| directory.to_owned()),
        })
    }
}

pub(super) struct ParsedFiles<'a> {
    pub name: String,
    pub study: Option<StudyFile<'a>>,
    pub plans: Vec<PlanFile<'a>>,
    /// False for a single plan. It may use a profile of the enclosing study, but inherits neither
    /// that study's default profile nor its extra plans.
    is_whole_study: bool,
}

impl<'a> ParsedFiles<'a> {
    pub fn parse(documents: &'a Documents, registry: &Registry) -> Result<Self> {
        let study = documents.study.as_ref().map(StudyFile::parse).transpose()?;
        let is_whole_study = documents.study_directory.is_some();
        let mut ordered = Vec::from_iter(&documents.plans);
        if is_whole_study && let Some(study) = &study {
            study.order_plans(&mut ordered)?;
        }
        let plans = ordered.into_iter().map(|document| PlanFile::parse(document, registry));
        let plans: Vec<_> = plans.collect::<Result<_>>()?;
        let name = match (&documents.study_directory, &study) {
            (None, _) => plans[0].header.name.clone(),
            (Some(_), Some(study)) => study.header.name.clone(),
            (Some(directory), None) => get_directory_name(directory),
        };
        Ok(Self { name, study, plans, is_whole_study })
    }

    /// Yields the study's header, then those of the plans.
    pub fn headers(&self) -> impl Iterator<Item = &Header<'a>> {
        self.study.iter().map(|study| &study.header).chain(self.plans.iter().map(|p| &p.header))
    }

    /// Like [`Self::headers`], without the enclosing study of a single plan.
    pub fn active_headers(&self) -> impl Iterator<Item = &Header<'a>> {
        let skips_study = self.study.is_some() && !self.is_whole_study;
        self.headers().skip(usize::from(skips_study))
    }

    /// Whether `name` is the profile that applies if none is requested.
    pub fn is_default_profile(&self, name: &str) -> bool {
        let default = self.active_headers().find_map(|header| header.default_profile.as_ref());
        default.is_some_and(|default| default.as_text().is_ok_and(|default| default == name))
    }

    /// Returns the name of the profile to apply. An unknown `requested` profile is reported at
    /// `path`.
    pub fn choose_profile(&self, path: &Path, requested: Option<&str>) -> Result<Option<String>> {
        let known_names: Vec<_> =
            self.headers().flat_map(|h| &h.profiles).map(|p| &*p.name).collect();
        let check = |name: &str| match known_names.contains(&name) {
            true => Ok(Some(name.to_owned())),
            false => Err(format_unknown_name("profile", name, &known_names)),
        };
        let default = self.active_headers().find_map(|header| header.default_profile.as_ref());
        match (requested, default) {
            (Some(name), _) => check(name).map_err(|message| Error::input(path, message)),
            (None, Some(default)) => {
                check(default.as_text()?).map_err(|message| default.build_error(message))
            }
            (None, None) => Ok(None),
        }
    }

    /// Reads the `extra_plans` of the profile named `profile`.
    pub fn read_extra_plans(&self, profile: &str) -> Result<Vec<Document>> {
        let profiles = self.active_headers().filter_map(|header| header.profile(profile));
        let mut documents = Vec::new();
        for item in profiles.flat_map(|profile| &profile.extra_plans) {
            let path = resolve_path(item, item.as_text()?)?;
            if !path.is_file() {
                return item.reject(format!("there is no plan {}", path.display()));
            }
            documents.push(Document::read(&path)?);
        }
        Ok(documents)
    }
}

/// Lists the plans in `directory` in alphabetical order.
fn list_plans(directory: &Path) -> Result<Vec<PathBuf>> {
    let to_read_error =
        |error| Error::input(directory, format!("cannot read the directory: {error}"));
    let mut paths = Vec::new();
    for entry in fs::read_dir(directory).map_err(to_read_error)? {
        let path = entry.map_err(to_read_error)?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if name.ends_with(".toml") && !name.starts_with('.') && !StudyFile::is_at(&path) {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err(Error::input(directory, "the directory contains no plan (*.toml)"));
    }
    paths.sort();
    Ok(paths)
}
