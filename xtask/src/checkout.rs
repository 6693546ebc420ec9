//! The checkout's paths. Child processes inherit the working directory, so relative arguments stay valid.

use std::env::{self, consts::EXE_SUFFIX};
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use crate::shell::{Result, Shell, TaskError};

/// The Cargo profile that optimises only the searches, and so builds soonest.
pub const EXPERIMENTS_PROFILE: &str = "experiments";

pub struct Checkout {
    root: PathBuf,
    pub target_directory: PathBuf,
    /// The directory of fetched instances.
    pub data_directory: PathBuf,
}

impl Checkout {
    pub fn from_env() -> Result<Self> {
        // The run-time value takes precedence, as the checkout may have moved since the build.
        let manifest_directory =
            read_variable("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
        let root = Path::new(&manifest_directory).parent().unwrap_or(Path::new(".")).to_owned();
        // This program is TARGET/debug/xtask, wherever Cargo's configuration puts TARGET.
        let infer_target = || Some(env::current_exe().ok()?.ancestors().nth(2)?.into());
        let target = read_variable("CARGO_TARGET_DIR").or_else(infer_target);
        let to_absolute = |given: Option<OsString>, default| {
            path::absolute(given.map_or_else(|| root.join(default), PathBuf::from)).map_err(
                |error| TaskError::Io(format!("cannot get the current directory: {error}")),
            )
        };
        let target_directory = to_absolute(target, "target")?;
        let data_directory = to_absolute(read_variable("EVOTSP_DATA"), "datasets/tsplib")?;
        Ok(Self { root, target_directory, data_directory })
    }

    pub fn resolve_path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.root.join(relative)
    }

    /// Returns the command `cargo SUBCOMMAND` for `manifest`, which is relative to the root.
    pub fn create_cargo_command(&self, subcommand: &str, manifest: &str, profile: &str) -> Command {
        let mut cargo = Command::new(read_variable("CARGO").unwrap_or("cargo".into()));
        cargo
            .args([subcommand, "--profile", profile, "--manifest-path"])
            .arg(self.resolve_path(manifest));
        cargo
    }

    pub fn build_evotsp(&self, shell: &Shell, profile: &str) -> Result {
        shell.run_command(
            self.create_cargo_command("build", "Cargo.toml", profile)
                .args(["--package", "evotsp-cli"]),
        )
    }

    pub fn binary_path(&self, profile: &str) -> PathBuf {
        self.target_directory.join(profile).join(format!("evotsp{EXE_SUFFIX}"))
    }

    /// Returns a command that runs `subcommand` of the binary built with [`EXPERIMENTS_PROFILE`].
    pub fn create_evotsp_command(&self, subcommand: &str) -> Command {
        let mut evotsp = Command::new(self.binary_path(EXPERIMENTS_PROFILE));
        evotsp.arg(subcommand).env("EVOTSP_DATA", &self.data_directory);
        evotsp
    }
}

/// Returns the environment variable `name`, unless it is unset or empty.
fn read_variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}
