//! The identity text of a solver, which is hashed into run ids.

use evotsp_keys::Key;

/// The parts of a solver's identity other than its setting values.
#[derive(Clone, Default)]
pub(crate) struct Identity {
    /// The version or fingerprint of each custom operator or solver.
    custom_versions: Vec<String>,
    omitted_names: Vec<&'static str>,
    /// The total number of version increments in the code that the solver runs.
    revision_count: u32,
}

impl Identity {
    /// Records that the solver runs code of this `version`, which starts at 1.
    pub fn add_version(&mut self, version: u32) {
        self.revision_count += version - 1;
    }

    /// Records that the setting `key` names custom code of this `version`.
    pub fn add_custom_version(&mut self, key: &str, version: &str) {
        self.custom_versions.push(format!("{key}@{version}"));
    }

    /// Omits the parameter `name`, whose value reproduces the runs from before it existed.
    pub fn omit_parameter(&mut self, name: &'static str) {
        self.omitted_names.push(name);
    }

    /// Returns the identity text for `values`. The defaults of `keys` are omitted, so that a new
    /// setting does not change it.
    pub fn format_text(&self, values: &[(&str, String)], keys: &[Key]) -> String {
        let mut parts = self.custom_versions.clone();
        for (name, value) in values {
            let is_default = keys.iter().any(|key| key.name == *name && key.default == Some(value));
            if !is_default && !self.omitted_names.contains(name) {
                parts.push(format!("{name}={value}"));
            }
        }
        parts.sort();
        format!("v{};{}", 1 + self.revision_count, parts.join(";"))
    }
}
