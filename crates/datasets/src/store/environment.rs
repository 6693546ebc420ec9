//! Configures a store from environment variables.

use std::env;
use std::path::PathBuf;

use etcetera::base_strategy::{BaseStrategy, choose_native_strategy};

use super::Store;
use crate::source::Source;

/// A function that returns the value of an environment variable.
type VariableLookup<'a> = &'a dyn Fn(&str) -> Option<PathBuf>;

impl Store {
    /// Creates a store in `EVOTSP_DATA`, or else in `evotsp/tsplib` under the user's cache directory.
    ///
    /// Its sources are `EVOTSP_MIRROR`, the Cargo registry and the public mirrors, in that order.
    /// `EVOTSP_OFFLINE=1` disables the last two.
    pub fn from_env() -> Self {
        Self::from_variables(&get_env_variable)
    }

    /// Adds the Cargo registry as `CARGO` and `CARGO_HOME` configure it, unless `EVOTSP_OFFLINE=1`.
    pub fn with_registry(self) -> Self {
        self.with_registry_from(&get_env_variable)
    }

    fn from_variables(get_variable: VariableLookup) -> Self {
        let mut store =
            Self::new(get_variable("EVOTSP_DATA").unwrap_or_else(find_default_directory));
        if let Some(mirror) = get_variable("EVOTSP_MIRROR") {
            store = store.with_mirror(mirror);
        }
        store = store.with_registry_from(get_variable);
        if !is_offline(get_variable) {
            store.sources.extend(Source::list_public_mirrors());
        }
        store
    }

    fn with_registry_from(self, get_variable: VariableLookup) -> Self {
        match get_variable("CARGO_HOME").or_else(|| Some(env::home_dir()?.join(".cargo"))) {
            Some(cargo_home) if !is_offline(get_variable) => {
                self.with_cargo(get_variable("CARGO").unwrap_or_else(|| "cargo".into()), cargo_home)
            }
            _ => self,
        }
    }
}

/// A user without a home directory, as in some containers, gets the temporary directory.
fn find_default_directory() -> PathBuf {
    let cache = choose_native_strategy().map_or_else(|_| env::temp_dir(), |base| base.cache_dir());
    cache.join("evotsp").join("tsplib")
}

/// An empty variable counts as unset.
fn get_env_variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn is_offline(get_variable: VariableLookup) -> bool {
    let is_false = |value: &PathBuf| {
        ["0", "false", "no"].iter().any(|word| value.as_os_str().eq_ignore_ascii_case(word))
    };
    get_variable("EVOTSP_OFFLINE").is_some_and(|value| !is_false(&value))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    fn create_store(variables: &[(&str, &str)]) -> Store {
        Store::from_variables(&|name| variables.iter().find(|v| v.0 == name).map(|v| v.1.into()))
    }

    fn list_sources(store: &Store) -> Vec<String> {
        store.sources.iter().map(ToString::to_string).collect()
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn directory_is_evotsp_data_or_in_user_cache() {
        assert_eq!(create_store(&[("EVOTSP_DATA", "data")]).directory(), Path::new("data"));
        let cache = get_env_variable("XDG_CACHE_HOME")
            .unwrap_or_else(|| env::home_dir().unwrap().join(".cache"));
        assert_eq!(create_store(&[]).directory(), cache.join("evotsp/tsplib"));
    }

    #[test]
    fn source_order_is_mirrors_then_registry_then_public_mirrors() {
        let store = create_store(&[("EVOTSP_MIRROR", "mirror"), ("CARGO_HOME", "/crates")]);
        let sources = list_sources(&store.with_mirror("from"));
        assert_eq!(sources[..3], ["from", "mirror", "the Cargo registry"]);
        assert_eq!(sources[3..].iter().filter(|url| url.starts_with("https://")).count(), 5);
    }

    #[test]
    fn offline_mode_keeps_only_user_mirror() {
        let mirror = ("EVOTSP_MIRROR", "http://me:secret@mirror.example/a@b/");
        let offline = create_store(&[("EVOTSP_OFFLINE", "1"), mirror]);
        assert_eq!(list_sources(&offline), ["http://mirror.example/a@b"]);
        let online = create_store(&[("EVOTSP_OFFLINE", "0")]);
        assert_eq!(list_sources(&online), list_sources(&create_store(&[])));
    }

    #[test]
    fn registry_uses_cargo_variables() {
        let store = create_store(&[("CARGO", "/bin/my-cargo"), ("CARGO_HOME", "/crates")]);
        let Source::Registry(registry) = &store.sources[0] else { panic!("{store:?}") };
        assert_eq!(
            [&registry.cargo, &registry.cargo_home],
            ["/bin/my-cargo", "/crates"].map(Path::new)
        );
    }
}
