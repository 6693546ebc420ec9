//! `cargo xtask experiments` and `cargo xtask fetch`.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use crate::checkout::{Checkout, EXPERIMENTS_PROFILE};
use crate::shell::{Result, Shell, TaskError};

const QUICK_PLAN: &str = "configs/quick.toml";
const OFFLINE_PLAN: &str = "configs/offline.toml";

/// The exit status of `evotsp fetch` if its arguments are valid but the download fails.
const FETCH_FAILED_STATUS: u8 = 1;

pub fn run_plans(checkout: &Checkout, shell: &Shell, args: &[OsString]) -> Result {
    let args = Arguments::parse(args);
    let resolve_plan = |arg: &&OsStr| {
        find_plan(checkout, arg).ok_or_else(|| create_unknown_plan_error(checkout, arg))
    };
    let mut plans = args.positionals.iter().map(resolve_plan).collect::<Result<Vec<_>>>()?;
    if plans.len() > 1 && args.find_flag("--out").is_some() {
        return Err(TaskError::Usage("--out requires a single plan or directory of plans".into()));
    }
    checkout.build_evotsp(shell, EXPERIMENTS_PROFILE)?;
    if plans.is_empty() {
        plans.push(select_default_plan(checkout, shell, &args)?);
    }
    let flags = args.flags.concat();
    for plan in plans {
        shell.run_command(checkout.create_evotsp_command("run").arg(plan).args(&flags))?;
    }
    Ok(())
}

pub fn fetch_instances(checkout: &Checkout, shell: &Shell, args: &[OsString]) -> Result {
    let args = Arguments::parse(args);
    let mut fetch = checkout.create_evotsp_command("fetch");
    fetch.args(args.positionals.iter().map(|arg| find_plan(checkout, arg).unwrap_or(arg.into())));
    if args.positionals.is_empty() && args.find_flag("--from").is_none() {
        fetch.arg(checkout.resolve_path(QUICK_PLAN));
    }
    checkout.build_evotsp(shell, EXPERIMENTS_PROFILE)?;
    shell.run_command(fetch.args(args.flags.concat()))
}

/// Returns the quick plan if its instances can be fetched, and otherwise the offline plan.
fn select_default_plan(checkout: &Checkout, shell: &Shell, args: &Arguments) -> Result<PathBuf> {
    let quick = checkout.resolve_path(QUICK_PLAN);
    if ["--dry-run", "--help", "-h"].iter().any(|name| args.find_flag(name).is_some()) {
        return Ok(quick);
    }
    let from_flag = args.find_flag("--from").unwrap_or_default();
    match shell.run_command(checkout.create_evotsp_command("fetch").arg(&quick).args(from_flag)) {
        Err(TaskError::ExitStatus(FETCH_FAILED_STATUS)) => {
            eprintln!(
                "\nAs TSPLIB cannot be fetched, {OFFLINE_PLAN} runs instead of {QUICK_PLAN}."
            );
            Ok(checkout.resolve_path(OFFLINE_PLAN))
        }
        result => result.map(|()| quick),
    }
}

/// Returns the plan file or directory of plans for `arg`, which is a path or a name in `configs/`.
fn find_plan(checkout: &Checkout, arg: &OsStr) -> Option<PathBuf> {
    let config_path = checkout.resolve_path("configs").join(arg);
    // A directory without plans, such as results/thesis, does not hide configs/thesis.
    let candidates = [
        arg.into(),
        config_path.with_added_extension("toml"),
        config_path,
        checkout.resolve_path(arg),
    ];
    candidates.into_iter().find(|candidate| {
        candidate.is_file() || list_directory(candidate).any(|path| is_toml(&path))
    })
}

fn create_unknown_plan_error(checkout: &Checkout, arg: &OsStr) -> TaskError {
    let plans = list_directory(&checkout.resolve_path("configs"))
        .filter(|path| path.is_dir() || is_toml(path));
    let mut names: Vec<_> =
        plans.filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned())).collect();
    names.sort();
    TaskError::Usage(format!(
        "unknown plan {arg:?}; expected a path or one of {}",
        names.join(", ")
    ))
}

fn list_directory(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(directory).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// Arguments for evotsp, in any order.
struct Arguments<'a> {
    positionals: Vec<&'a OsStr>,
    /// Each flag, followed by its value if that is a separate argument.
    flags: Vec<&'a [OsString]>,
}

impl<'a> Arguments<'a> {
    fn parse(mut args: &'a [OsString]) -> Self {
        let (mut positionals, mut flags) = (Vec::new(), Vec::new());
        while let [first, rest @ ..] = args {
            let text = first.to_string_lossy();
            let consumed_count = if takes_value(&text) && !rest.is_empty() { 2 } else { 1 };
            if !text.starts_with('-') {
                positionals.push(first.as_os_str());
            } else if text != "--" {
                flags.push(&args[..consumed_count]);
            }
            args = &args[consumed_count..];
        }
        Self { positionals, flags }
    }

    /// Returns the flag `name` with its value, if it is given.
    fn find_flag(&self, name: &str) -> Option<&'a [OsString]> {
        let has_name =
            |flag: &&[OsString]| flag[0].to_string_lossy().split('=').next() == Some(name);
        self.flags.iter().copied().find(has_name)
    }
}

/// Returns whether `arg` is a flag whose value is the next argument.
fn takes_value(arg: &str) -> bool {
    match arg.strip_prefix("--") {
        Some(name) => {
            !name.contains('=')
                && !matches!(name, "" | "dry-run" | "no-report" | "verbose" | "help")
        }
        None => arg.strip_prefix('-').is_some_and(|letters| letters.trim_start_matches('v') == "j"),
    }
}
