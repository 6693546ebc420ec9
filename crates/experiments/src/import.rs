//! Imports another tool's results as records of a study.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;

use evotsp_places::{Columns, Reading};
use evotsp_text::{
    MAX_BYTES, ParseError, normalize_name, normalize_whitespace, quote_text, read_file,
};

use crate::error::{Error, Result};
use crate::record::{IMPORTED, InstanceInfo, Record, Solution, Study};
use crate::store::id::Id;

/// The accepted headers of each column. The first two columns are required.
const COLUMNS: [&[&str]; 6] = [
    &["instance", "problem", "file", "name"],
    &["length", "tour length", "cost", "distance", "objective"],
    &["solver", "tool", "algorithm", "method", "heuristic", "program", "configuration", "variant"],
    &["seed"],
    &["cpu seconds", "cpu time", "cpu s", "seconds", "time s", "time", "runtime"],
    &["evaluations", "evals", "function evaluations", "fevals", "nfev"],
];

impl Study {
    /// Adds the closed tours in the table at `path` to each plan that has their instance. The columns
    /// are `instance` and `length`, and optionally `solver`, `seed`, `cpu_seconds` and `evaluations`.
    /// Rows for other instances are skipped with a warning. Only the decimal mark of `reading` is used.
    pub fn import(&mut self, path: impl AsRef<Path>, reading: &Reading) -> Result<()> {
        const MAX_LISTED: usize = 5;
        let path = path.as_ref();
        let (records, unknown_instances) = self.read_records(path, reading)?;
        let listed =
            Vec::from_iter(unknown_instances.iter().take(MAX_LISTED).map(|name| quote_text(name)))
                .join(", ");
        if records.is_empty() {
            let detail = if listed.is_empty() {
                "it has no rows".into()
            } else {
                format!("it has {listed}")
            };
            return Err(Error::input(
                path,
                format!("no row is for an instance of the study; {detail}"),
            ));
        } else if !unknown_instances.is_empty() {
            let (path, count) = (path.display(), unknown_instances.len());
            let suffix = if count > MAX_LISTED {
                format!(" and {} more", count - MAX_LISTED)
            } else {
                "".into()
            };
            tracing::warn!(
                "{path}: skipped the instances that are not in the study: {listed}{suffix}"
            );
        }
        for plan in &mut self.plans {
            let plan_instances: HashSet<_> = plan.instances.iter().map(|info| &info.name).collect();
            plan.records
                .extend(records.iter().filter(|r| plan_instances.contains(&r.instance)).cloned());
        }
        Ok(())
    }

    /// Returns the table's records, and the names of its instances that are not in the study.
    fn read_records(
        &self,
        path: &Path,
        reading: &Reading,
    ) -> Result<(Vec<Record>, BTreeSet<String>)> {
        let source_name = path.display().to_string();
        let table = Columns::parse(&read_file(path, MAX_BYTES)?, &source_name, &COLUMNS, 2)?;
        let (lengths, times) = (table.parse_numbers(1, reading)?, table.parse_numbers(4, reading)?);
        let evaluation_counts = table.parse_numbers(5, reading)?;
        let stem = normalize_whitespace(&path.file_stem().unwrap_or_default().to_string_lossy())
            .into_owned();
        let solvers: Vec<String> =
            table.iter_cells(2).map(|(_, name)| normalize_whitespace(name).into_owned()).collect();
        let stored = self.plans.iter().flat_map(|plan| plan.records.iter().chain(&plan.missing));
        let (mut reserved_solvers, mut seeds) = (HashSet::new(), HashMap::<_, HashSet<u64>>::new());
        for (record, solver) in stored.filter_map(|r| Some((r, &**r.settings.get("solver")?))) {
            match record.is_imported() {
                true => seeds.entry((solver, &record.instance)).or_default().insert(record.seed),
                false => reserved_solvers.insert(solver),
            };
        }
        let instances = self.index_instances_by_name();

        let (mut records, mut unknown_instances) = (Vec::new(), BTreeSet::new());
        let mut has_warned = false;
        let rows = table.iter_cells(0).zip(&solvers).zip(table.iter_cells(3));
        for (row, (((line, name), solver), (_, seed))) in rows.enumerate() {
            let build_error = |message: String| {
                Error::from(ParseError::at_line(line, message).into_error(&source_name))
            };
            let is_anonymous = solver.is_empty() && seed.is_empty();
            let solver = if solver.is_empty() { stem.as_str() } else { solver.as_str() };
            if name.is_empty() {
                return Err(build_error(
                    "the instance cell is empty; expected an instance name".into(),
                ));
            } else if reserved_solvers.contains(solver) {
                let solver = quote_text(solver);
                return Err(build_error(format!(
                    "the study has a solver {solver} already; rename this one"
                )));
            }
            let name_variants = [name.to_owned(), normalize_name(name), normalize_file_name(name)];
            let Some(info) = name_variants.iter().find_map(|variant| instances.get(variant)) else {
                unknown_instances.insert(name.to_owned());
                continue;
            };
            let used_seeds = seeds.entry((solver, &info.name)).or_default();
            if is_anonymous && !used_seeds.is_empty() && !std::mem::replace(&mut has_warned, true) {
                tracing::warn!(
                    "{source_name}:{line}: rows for one instance count as repeats of one tool; if they are several tools', add a column `solver`"
                );
            }
            // A table of floating-point numbers writes seed 1 as `1.0`.
            let seed = match seed.strip_suffix(".0").unwrap_or(seed).parse() {
                Ok(seed) => seed,
                Err(_) if seed.is_empty() => used_seeds.len() as u64 + 1,
                Err(_) => {
                    return Err(build_error(format!(
                        "invalid seed {}: expected a non-negative integer",
                        quote_text(seed)
                    )));
                }
            };
            if !used_seeds.insert(seed) {
                return Err(build_error(format!(
                    "an earlier row has {} with seed {seed}",
                    quote_text(name)
                )));
            }
            let evaluations = evaluation_counts[row].unwrap_or(0.0);
            if evaluations as u64 as f64 != evaluations {
                return Err(build_error(format!(
                    "invalid evaluations {evaluations}: expected an integer from 0 to {}",
                    u64::MAX
                )));
            }
            let result = match (lengths[row], info.optimum, times[row].unwrap_or(f64::NAN)) {
                (.., seconds @ ..0.0) => {
                    return Err(build_error(format!(
                        "invalid cpu_seconds {seconds}: expected at least 0"
                    )));
                }
                (Some(length), Some(optimum), _) if length < optimum - 1e-9 * optimum.abs() => {
                    return Err(build_error(format!(
                        "{length} is below the optimum {optimum} of {}; the tool may round distances differently",
                        quote_text(name)
                    )));
                }
                (Some(length @ ..=0.0), None, _) => {
                    return Err(build_error(format!(
                        "invalid length {length}: expected a positive number, or an empty cell for a failed run"
                    )));
                }
                (Some(length), _, seconds) => {
                    Ok(build_solution(length, evaluations as u64, seconds))
                }
                (None, ..) => Err(format!("{solver} gave no length")),
            };
            let id =
                format!("{IMPORTED}-{}", Id::from_parts(&[solver, &info.name, &seed.to_string()]));
            let mut record = Record::new(&id, &info.name, seed, result);
            record.settings = BTreeMap::from([("solver".into(), solver.into())]).into();
            records.push(record);
        }
        Ok((records, unknown_instances))
    }

    /// Maps each instance's name to it, and also its normalized name if that is unique.
    fn index_instances_by_name(&self) -> HashMap<String, &InstanceInfo> {
        let all = self.plans.iter().flat_map(|plan| &plan.instances);
        let mut by_name: HashMap<_, _> = all.map(|info| (info.name.clone(), info)).collect();
        let mut by_normalized_name = HashMap::<_, Vec<_>>::new();
        for (name, &info) in &by_name {
            by_normalized_name.entry(normalize_name(name)).or_default().push(info);
        }
        for (name, infos) in by_normalized_name {
            if let [only] = infos[..] {
                by_name.insert(name, only);
            }
        }
        by_name
    }
}

/// Returns the normalized `name` without directories or the extension of an instance file.
fn normalize_file_name(name: &str) -> String {
    let name = normalize_name(name.rsplit(['/', '\\']).next().unwrap_or(name));
    let extensions = [".gz", ".tsp", ".atsp", ".csv", ".tsv"];
    extensions
        .iter()
        .fold(&*name, |name, extension| name.strip_suffix(extension).unwrap_or(name))
        .to_owned()
}

fn build_solution(length: f64, evaluations: u64, cpu_seconds: f64) -> Solution {
    Solution {
        length,
        open: false,
        tour: Vec::new(),
        evaluations,
        cpu_seconds,
        wall_seconds: f64::NAN,
        stop_reason: IMPORTED.into(),
        trace: Vec::new(),
        samples: Vec::new(),
    }
}
