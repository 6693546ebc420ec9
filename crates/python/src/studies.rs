//! Plans, tuning and reports.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use evotsp::plans::{
    self, Event, Job, Options, Outcome, Overrides, RunSummary, Study, Watch, toml,
};
use evotsp::tuning::{Contest, Races};
use evotsp::{Error, Mention, Scalar, reports};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString};

use crate::conversions::{KeyValues, scalar_to_object};
use crate::errors::to_exception;
use crate::operators::OperatorRegistry;
use crate::problem::LazyProblem;
use crate::sync::lock;
use crate::task::{Task, run_in_background};
use crate::warnings::emit_warning;

/// A plan with its output directory and job count.
#[pyclass(frozen, module = "evotsp._core")]
pub struct Plan {
    plan: plans::Plan,
    output_directory: Option<PathBuf>,
    job_count: Option<NonZeroUsize>,
}

#[pymethods]
impl Plan {
    /// `content` is a path, or a dict of TOML values whose paths are relative to the current
    /// directory.
    #[new]
    fn new(
        content: Bound<PyAny>,
        problems: Vec<(String, PyRef<LazyProblem>)>,
        output_directory: Option<PathBuf>,
        job_count: Option<NonZeroUsize>,
    ) -> PyResult<Self> {
        let mut plan = match content.cast::<PyDict>() {
            Ok(dict) => plans::Plan::from_table(dict_to_toml(dict)?, "."),
            Err(_) => plans::Plan::from_path(content.extract::<PathBuf>()?),
        };
        for (name, problem) in problems {
            plan = plan
                .with_instance(&name, problem.build_without_gil(content.py())?.instance().clone());
        }
        Ok(Self { plan, output_directory, job_count })
    }

    /// Returns the output directory that `run_plan` would use.
    fn resolve_output_directory(
        &self,
        py: Python,
        operators: &OperatorRegistry,
    ) -> PyResult<PathBuf> {
        Ok(self.validate(py, operators, Options::new(), Job::new)?.output_directory().into())
    }
}

fn dict_to_toml(dict: &Bound<PyDict>) -> PyResult<toml::Table> {
    dict.iter().map(|(key, value)| Ok((key.extract()?, value_to_toml(&value)?))).collect()
}

fn value_to_toml(value: &Bound<PyAny>) -> PyResult<toml::Value> {
    Ok(if value.is_instance_of::<PyBool>() {
        toml::Value::Boolean(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        // A plan also accepts a number as a string, such as a seed beyond TOML's 63 bits.
        value
            .extract()
            .map_or_else(|_| toml::Value::String(value.to_string()), toml::Value::Integer)
    } else if value.is_instance_of::<PyFloat>() {
        toml::Value::Float(value.extract()?)
    } else if value.is_instance_of::<PyString>() {
        toml::Value::String(value.extract()?)
    } else if let Ok(dict) = value.cast::<PyDict>() {
        toml::Value::Table(dict_to_toml(dict)?)
    } else {
        toml::Value::Array(
            value.try_iter()?.map(|item| value_to_toml(&item?)).collect::<PyResult<_>>()?,
        )
    })
}

impl Plan {
    /// Validates the plan with `validate`. If that selects a Python operator, the default job count
    /// changes, so the plan is validated again with the new count.
    fn validate<T: Send + 'static>(
        &self,
        py: Python,
        operators: &OperatorRegistry,
        options: Options,
        validate: impl Fn(&plans::Plan, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let mut options = options.registry(operators.registry.clone()).with_report();
        if let Some(output_directory) = &self.output_directory {
            options = options.out(output_directory);
        }
        let (plan, job_count, call_state) =
            (self.plan.clone(), self.job_count, operators.call_state.clone());
        run_in_background(py, move || {
            if let Some(job_count) = job_count {
                return validate(&plan, &options.jobs(job_count));
            }
            let validated = validate(&plan, &options)?;
            call_state
                .default_thread_count()
                .map_or(Ok(validated), |job_count| validate(&plan, &options.jobs(job_count)))
        })
    }
}

/// The fields of Python's `Study`, apart from the files in its output directory.
#[derive(IntoPyObject)]
pub struct StudyData {
    name: String,
    output_directory: PathBuf,
    text: String,
    /// The plan name, group, headline and notes of each finding.
    findings: Vec<(String, Option<String>, String, Vec<String>)>,
    /// The error message of each failed run.
    failures: Vec<String>,
    executed_count: usize,
    reused_count: usize,
}

impl StudyData {
    fn new(study: &Study, output_directory: &Path, summary: RunSummary) -> Self {
        let records = study.plans.iter().flat_map(|plan| &plan.records);
        let findings = reports::findings(study).into_iter();
        Self {
            name: study.name.clone(),
            output_directory: output_directory.into(),
            text: reports::terminal_summary(study),
            findings: findings
                .map(|finding| (finding.plan, finding.group, finding.headline, finding.notes))
                .collect(),
            failures: records.filter_map(|record| record.result.as_ref().err().cloned()).collect(),
            executed_count: summary.done,
            reused_count: summary.reused,
        }
    }
}

/// Runs the plan and writes its report. `on_progress` is called with the completed fraction and a
/// status message.
#[pyfunction]
pub fn run_plan(
    plan: PyRef<Plan>,
    operators: &OperatorRegistry,
    profile: Option<String>,
    seeds: Option<u64>,
    shard: Option<String>,
    budget: KeyValues,
    on_progress: Bound<PyAny>,
) -> PyResult<StudyData> {
    let (py, mut overrides) = (plan.py(), Overrides::default());
    (overrides.profile, overrides.seeds) = (profile, seeds);
    for (key, value) in &budget {
        overrides.set_stop_rule(key, value).map_err(to_exception)?;
    }
    let mut options = Options::new().overrides(overrides);
    if let Some(shard) = shard {
        let to_error =
            |message| to_exception(Error::Request(format!("{}: {message}", Mention::new("shard"))));
        options = options.shard(shard.parse().map_err(to_error)?);
    }
    let job = plan.validate(py, operators, options, Job::new)?;
    let job = run_in_background(py, || {
        for warning in job.list_power_warnings() {
            tracing::warn!("{warning}");
        }
        job.fetch().map(|()| job)
    })?;
    Ok(run_job(py, operators, &on_progress, job)?.1)
}

/// Races the candidates and tests the winner. Returns the study of that test, and the winner's
/// settings.
#[pyfunction]
pub fn tune_plan<'py>(
    py: Python<'py>,
    plan: &Plan,
    operators: &OperatorRegistry,
    runs: Option<usize>,
    seed: Option<u64>,
    on_progress: Bound<PyAny>,
) -> PyResult<(StudyData, Bound<'py, PyDict>)> {
    let races = runs.map_or(Races::new(), |runs| Races::new().runs(runs));
    let races = seed.map_or(races, |seed| races.seed(seed));
    let validate = move |plan: &plans::Plan, options: &Options| Contest::new(plan, races, options);
    let contest = plan.validate(py, operators, Options::new(), validate)?;
    let contest = run_in_background(py, || contest.fetch().map(|()| contest))?;
    let winner = run_with_progress(py, operators, &on_progress, |watch| contest.race(watch))?;
    if let Some((count, message)) = &winner.tuned.failures {
        emit_warning(
            py,
            &format!("{count} runs failed during racing and lost; the last error was: {message}"),
        )?;
    }
    let (study, data) = run_job(py, operators, &on_progress, winner.test)?;
    let settings = PyDict::new(py);
    for (name, text) in &winner.tuned.winner {
        let value = match *name {
            "start" | "end" => convert_endpoint(&study, name, text),
            _ => operators.registry.key(name).map_err(to_exception)?.kind.scalar(text),
        };
        settings.set_item(name, scalar_to_object(py, value)?)?;
    }
    Ok((data, settings))
}

/// Converts `label`, the value of a plan's `start` or `end`, to the argument of `solve`: a
/// zero-based index if `label` is a one-based city number, and otherwise the label itself. A name
/// may be numeric too, so the stored tours decide.
fn convert_endpoint<'a>(study: &Study, key: &str, label: &'a str) -> Scalar<'a> {
    let Ok(number) = label.parse::<i128>() else { return Scalar::Text(label) };
    let records = study.plans.iter().flat_map(|plan| &plan.records);
    let matching_records =
        records.filter(|record| record.settings.get(key).is_some_and(|value| value == label));
    let mut cities = matching_records.filter_map(|record| {
        let solution = record.result.as_ref().ok()?;
        if key == "end" && solution.open { solution.tour.last() } else { solution.tour.first() }
    });
    if cities.all(|&city| i128::from(city) + 1 == number) {
        Scalar::Integer(number - 1)
    } else {
        Scalar::Text(label)
    }
}

/// Writes the report of the runs in `directories`. `imports` are tables of other tools' results.
#[pyfunction]
pub fn write_report(
    py: Python,
    directories: Vec<PathBuf>,
    output_directory: Option<PathBuf>,
    imports: Vec<PathBuf>,
    keys: KeyValues,
    iohanalyzer: bool,
) -> PyResult<StudyData> {
    let mut options = imports.into_iter().fold(reports::Options::new(), reports::Options::with);
    for (key, value) in &keys {
        options = options.set(key, value).map_err(to_exception)?;
    }
    if let Some(output_directory) = output_directory {
        options = options.out(output_directory);
    }
    if iohanalyzer {
        options = options.iohanalyzer();
    }
    run_in_background(py, move || {
        let report = reports::report(&directories, &options)?;
        Ok(StudyData::new(&report.study, &report.directory, RunSummary::default()))
    })
}

/// Executes the job's runs and writes its report.
fn run_job(
    py: Python,
    operators: &OperatorRegistry,
    on_progress: &Bound<PyAny>,
    job: Job,
) -> PyResult<(Study, StudyData)> {
    run_with_progress(py, operators, on_progress, move |watch| {
        let Outcome { reported_study: reported, summary, .. } = job.run(watch)?;
        Ok(reported.map(|study| {
            let data = StudyData::new(&study, job.output_directory(), summary);
            (study, data)
        }))
    })
}

/// Runs `work` on a background thread, and reports its status to `on_progress`. `work` returns
/// `None` only if it is interrupted.
fn run_with_progress<T: Send + 'static>(
    py: Python,
    operators: &OperatorRegistry,
    on_progress: &Bound<PyAny>,
    work: impl FnOnce(Watch) -> Result<Option<T>, Error> + Send + 'static,
) -> PyResult<T> {
    let status = Arc::new(Mutex::new(Status::default()));
    let (call_state, shared_status) = (operators.call_state.clone(), status.clone());
    let task = Task::start(move |stop| {
        let on_event = |event: &Event| lock(&shared_status).update(event);
        call_state
            .with_thread_state(|| work(Watch::new().interrupted_by(stop).observed_by(&on_event)))
    })?;
    let report_progress = || {
        let Status { fraction, message, .. } = lock(&status).clone();
        on_progress.call1((fraction, message)).map(|_| false)
    };
    match task.wait_for_result(py, report_progress, || operators.call_state.abort_operators(py))? {
        (_, Some(exception)) => Err(exception),
        (result, None) => {
            report_progress()?;
            Ok(result.map_err(to_exception)?.expect("only an exception stops the work"))
        }
    }
}

#[derive(Clone, Default)]
struct Status {
    fraction: f64,
    message: String,
    /// The number of runs to execute, which is unknown during a race.
    pending_count: Option<usize>,
}

impl Status {
    fn update(&mut self, event: &Event) {
        match (*event, self.pending_count) {
            (Event::Waiting, _) => {
                tracing::warn!("waiting for another process to finish in the output directory");
            }
            (Event::Started { pending_count: pending, .. }, _) => {
                self.pending_count = Some(pending);
                self.fraction = if pending == 0 { 1.0 } else { 0.0 };
                self.message = format!("0/{pending} runs");
            }
            (
                Event::Finished { finished_count: finished, progress: fraction, .. },
                Some(pending),
            ) => {
                (self.fraction, self.message) = (fraction, format!("{finished}/{pending} runs"));
            }
            (Event::Racing { race_number: race, alive_count: alive, progress: fraction }, _) => {
                (self.fraction, self.message) = (fraction, format!("race {race}, {alive} left"));
            }
            (Event::Ablating { step, progress: fraction }, _) => {
                (self.fraction, self.message) = (fraction, format!("ablation, step {step}"));
            }
            _ => {}
        }
    }
}
