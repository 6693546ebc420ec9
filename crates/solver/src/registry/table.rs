//! The registry and its name lookup.

use std::fmt;
use std::sync::Arc;

use evotsp_keys::{Key, SettingError, format_choices};

use super::description::{Description, is_same_name};
use super::entry::{EXECUTABLE_HASH, Entry};
use super::guard::OperatorId;
use super::listing::{self, Listing};
use super::solver_guard::GuardedAlgorithm;
use super::suggestion;
use crate::algorithm::Algorithm;
use crate::settings::{GA, SOLVER, Settings, SettingsReader};

pub(super) type BuildSolver = dyn Fn(&mut SettingsReader, &Registry) -> Result<Arc<dyn Algorithm>, SettingError>
    + Send
    + Sync;

#[derive(Clone)]
pub(super) struct SolverEntry {
    pub description: Description,
    /// A built-in solver runs without a guard, and adds its own version to the identity.
    pub is_built_in: bool,
    pub build: Arc<BuildSolver>,
}

/// The solvers and operators that settings may name. The default has the built-in ones, and a program
/// may [add custom ones](Self::add_crossover).
#[derive(Clone)]
pub struct Registry {
    pub(super) entries: Vec<Entry>,
    pub(super) solvers: Vec<SolverEntry>,
}

impl Registry {
    /// A registry of the built-in solvers and operators that `register` adds.
    pub(crate) fn from_built_in(register: impl FnOnce(&mut Self)) -> Self {
        let mut registry = Self { entries: Vec::new(), solvers: Vec::new() };
        register(&mut registry);
        registry.entries.iter_mut().for_each(|entry| entry.is_built_in = true);
        registry.solvers.iter_mut().for_each(|entry| entry.is_built_in = true);
        registry
    }

    /// Returns every valid value of the named settings, grouped by setting.
    pub fn list(&self) -> Vec<Listing> {
        listing::list(self.solvers.iter().map(|entry| &entry.description), &self.entries)
    }

    /// Every setting: [`Settings::KEYS`], then the [parameters](Self::parameters).
    pub fn keys(&self) -> impl Iterator<Item = &Key> + Clone {
        Settings::KEYS.iter().chain(self.parameters())
    }

    /// The parameters of the operators and solvers.
    pub fn parameters(&self) -> impl Iterator<Item = &Key> + Clone {
        let solver_parameters = self.solvers.iter().flat_map(|entry| &entry.description.parameters);
        self.entries.iter().flat_map(|entry| &entry.description.parameters).chain(solver_parameters)
    }

    /// The setting or parameter of this name.
    pub fn key(&self, name: &str) -> Result<&Key, SettingError> {
        Key::find(self.keys(), name)
    }

    /// Returns the name and the algorithm of the solver that the reader's settings name or imply.
    pub(crate) fn build_solver(
        &self,
        reader: &mut SettingsReader,
    ) -> Result<(&'static str, Arc<dyn Algorithm>), SettingError> {
        let name = reader
            .settings
            .get(SOLVER.0.name)
            .unwrap_or_else(|| self.infer_solver(reader.settings));
        let named = self.solvers.iter().find(|entry| is_same_name(entry.description.name, name));
        let entry = named
            .or_else(|| self.solvers.iter().find(|entry| entry.description.has_alias(name)))
            .ok_or_else(|| self.build_unknown_name_error(SOLVER.0, name))?;
        let Description { name, version, .. } = &entry.description;
        let algorithm = (entry.build)(reader, self)?;
        reader.record_value(&SOLVER, name);
        if entry.is_built_in {
            return Ok((name, algorithm));
        }
        reader.identity.add_custom_version(
            SOLVER.0.name,
            version.as_ref().unwrap_or_else(|| &EXECUTABLE_HASH),
        );
        Ok((
            name,
            Arc::new(GuardedAlgorithm { id: OperatorId { key: SOLVER.0.name, name }, algorithm }),
        ))
    }

    /// The solver that a given parameter belongs to, or else the default one.
    fn infer_solver(&self, settings: &Settings) -> &'static str {
        let is_given = |key: &Key| settings.get(key.name).is_some();
        let mut descriptions = self.solvers.iter().map(|entry| &entry.description);
        match descriptions.find(|description| description.parameters.iter().any(is_given)) {
            Some(description) => description.name,
            None if self.keys().any(|key| key.solvers.starts_with(GA) && is_given(key)) => GA[0],
            None => SOLVER.0.default.expect("the setting has a default"),
        }
    }

    /// Returns the error for a `name` that is not a value of `key`.
    pub(crate) fn build_unknown_name_error(&self, key: Key, name: &str) -> SettingError {
        let (valid_rows, other_rows): (Vec<_>, Vec<_>) =
            self.list().into_iter().partition(|row| row.key == key.name);
        let is_operator = self.entries.iter().any(|entry| entry.role.key().name == key.name);
        let has_name = |row: &&Listing| row.name == name || row.aliases.contains(&name);
        let hint =
            match (suggestion::resolve_synonym(key.name, name), other_rows.iter().find(has_name)) {
                (Some(synonym), Some(row)) => {
                    format!("did you mean {synonym:?}? Otherwise, that is a value of {}", row.key)
                }
                (Some(synonym), None) => format!("did you mean {synonym:?}?"),
                (None, Some(row)) => format!("that is a value of {}, not of {}", row.key, key.name),
                _ if name.contains(',') => "a plan takes several as a list: [\"a\", \"b\"]".into(),
                _ if is_operator => format_operator_hint(name, &valid_rows),
                _ => format_choices(name, valid_rows.iter().map(|row| row.name)),
            };
        SettingError::new(key.name, format!("unknown {} {name:?}: {hint}", key.name))
    }

    /// The operator that `text` names as a value of `key`. A colon ends the name.
    pub(crate) fn find(&self, key: Key, text: &str) -> Result<&Entry, SettingError> {
        let name = text.split_once(':').map_or(text, |(name, _)| name.trim());
        let named = self.entries.iter().find(|entry| entry.is_named(key, name));
        named
            .or_else(|| self.entries.iter().find(|entry| entry.has_alias(key, name)))
            .ok_or_else(|| self.build_unknown_name_error(key, name))
    }

    /// Records in `reader` why each unread parameter has no effect.
    pub(crate) fn skip_unused_parameters(&self, reader: &mut SettingsReader) {
        for Entry { description, role, .. } in &self.entries {
            let role = role.key().name;
            for key in &description.parameters {
                reader
                    .mark_unused_if_unread(key, format!("the {role} is not {}", description.name));
            }
            for key in &description.settings {
                reader.mark_unused_if_unread(
                    key,
                    format!("{role} is not {}", self.format_operators_reading(key)),
                );
            }
        }
    }

    /// The names of the operators that read the setting `key`, as in "a, b or c".
    fn format_operators_reading(&self, key: &Key) -> String {
        let mut names = Vec::new();
        for Entry { description, .. } in &self.entries {
            if description.settings.iter().any(|setting| setting.name == key.name) {
                names.push(description.name);
            }
        }
        let last = names.pop().unwrap_or_default();
        if names.is_empty() { last.into() } else { format!("{} or {last}", names.join(", ")) }
    }
}

/// Returns the hint for an `input` that matches none of `operators`.
fn format_operator_hint(input: &str, operators: &[Listing]) -> String {
    let mut names = Vec::new();
    for row in operators {
        names.extend(row.aliases.iter().chain([&row.name]).map(|&name| (name, row.name)));
    }
    let choices = operators.iter().map(|row| row.name).collect::<Vec<_>>().join(", ");
    match suggestion::suggest_operator_name(input, &names) {
        Some(name) => format!("did you mean {name:?}? Otherwise choose from {choices}"),
        None => format!("choose from {choices}"),
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.entries.iter().map(|entry| entry.description.name)).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Parameter, Solver};

    #[test]
    fn new_built_in_parameter_at_its_default_keeps_the_identity() {
        const SIZE: Parameter<u8> = Parameter::new("ox_size", "3", "");
        let mut extended = Registry::default();
        let ox = extended.entries.iter_mut().find(|entry| entry.description.name == "ox").unwrap();
        ox.description = ox.description.clone().with(&SIZE);

        let mut settings = Settings::default().with("solver", "ga").unwrap();
        let expected = Solver::new(&settings, &Registry::default()).unwrap().identity();
        assert_eq!(Solver::new(&settings, &extended).unwrap().identity(), expected);
        settings.set_key(extended.key("ox_size").unwrap(), "4").unwrap();
        assert!(Solver::new(&settings, &extended).unwrap().identity().contains("ox_size=4"));
    }
}
