//! `evotsp solve`.

mod batch;
mod batch_summary;
mod json;
mod summary;

use std::cell::LazyCell;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use evotsp::model::Budget;
use evotsp::solver::Settings;
use evotsp::{
    Answer, BatchFiles, Contents, Control, Format, OutputFile, Problem, Progress, Reading, Request,
    RouteFiles, SampleFile,
};

use self::summary::Summary;
use crate::context::Context;
use crate::error::{CliError, Result};
use crate::flags::{KeyFlags, parse_positive};
use crate::input::InstanceArg;
use crate::progress::{Bar, REFRESH_INTERVAL};
use crate::terminal::print;

const AFTER_HELP: &str = "\
With no budget a search stops by itself, after a minute at the latest.
Ctrl-C stops it at any time, and prints the best tour so far.
The instances of a batch are solved in parallel, each with the full budget.
After an interrupt or a crash, the same command resumes a batch from its checkpoint file.

Examples:
  evotsp solve berlin52
  evotsp solve places.csv --start Depot --open --output route.gpx --plot route.svg
  evotsp solve cities.tsp --time-limit 10 --output best.tour
  evotsp solve cities.tsp --initial-tour old.tour --lower-bound
  evotsp solve kroA100 --crossover hx --population 3n --evaluations 1000n --seed 7 --json
  evotsp solve pla85900 --solver greedy --output greedy.tour
  evotsp solve tsp100.txt --pick 1-1000 --output tours.npy";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Solve {
    #[command(flatten)]
    instance: InstanceArg,
    /// The random seed; with a counted budget it determines the tour [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// Use at most this many threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = parse_positive::<NonZeroUsize>, allow_negative_numbers = true)]
    threads: Option<NonZeroUsize>,
    /// Start from this tour: a TOUR file, a CSV route, or a list of ids or row numbers
    #[arg(long, value_name = "FILE")]
    initial_tour: Option<PathBuf>,
    /// After the search, compute the Held-Karp lower bound
    #[arg(long)]
    lower_bound: bool,
    /// Write the route to this file: .tour, .csv, .geojson, .gpx or .txt; for a batch, .jsonl, .npy or
    /// .txt. May be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Plot the route in this file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Sample the population of the solver ga during the search, and write the samples to this file
    #[arg(long, value_name = "FILE.csv")]
    inspect: Option<PathBuf>,
    /// Print one JSON object per instance instead of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    settings: KeyFlags<Settings>,
    #[command(flatten)]
    budget: KeyFlags<Budget>,
    #[command(flatten)]
    reading: KeyFlags<Reading>,
}

impl Solve {
    pub fn execute(&self, context: &Context) -> Result {
        // Validate the arguments before reading the input, which may be large.
        let request = self.build_request(context);
        request.check()?;
        let input = self.instance.input_path();
        let check_route_files =
            || RouteFiles::check(&self.output, self.plot.as_deref(), Some(input));
        if self.output.iter().any(|path| BatchFiles::is_batch_only(path)) {
            BatchFiles::check(&self.output, input)?;
        } else if self.find_single_instance_flag().is_some() {
            check_route_files()?;
        } else {
            // Only the input determines whether these files are for a route or for a batch.
            for path in &self.output {
                OutputFile::check("output", path, &["txt"], Some(input))?;
            }
        }
        let sample_file = self.check_sample_file()?;
        let problem =
            match (self.instance.load_contents(&self.reading)?, self.find_single_instance_flag()) {
                (Contents::Problem(problem), _) => problem,
                (Contents::Batch(batch), None) => {
                    let files = BatchFiles::check(&self.output, input)?;
                    return batch::solve(&batch, &request, &files, self.json, context);
                }
                (Contents::Batch(batch), Some(flag)) => match batch.into_problem() {
                    Ok(problem) => problem,
                    Err(error) => return Err(CliError::Input(format!("{error}, for {flag}"))),
                },
            };
        self.solve_one(&problem, request, &check_route_files()?, sample_file, context)
    }

    /// Returns a given flag that requires a single instance, if there is one.
    fn find_single_instance_flag(&self) -> Option<String> {
        let route_file = self.output.iter().find(|path| !BatchFiles::is_supported(path));
        let flags = [
            (self.initial_tour.is_some(), "--initial-tour"),
            (self.lower_bound, "--lower-bound"),
            (self.plot.is_some(), "--plot"),
            (self.inspect.is_some(), "--inspect"),
        ];
        let flag = flags.into_iter().find(|&(is_given, _)| is_given).map(|(_, flag)| flag.into());
        flag.or(route_file.map(|path| {
            format!("--output {}; a batch is written to .jsonl, .npy or .txt", path.display())
        }))
    }

    fn solve_one(
        &self,
        problem: &Problem,
        mut request: Request,
        files: &RouteFiles,
        sample_file: Option<SampleFile>,
        context: &Context,
    ) -> Result {
        files.check_formats(problem)?;
        if let Some(path) = &self.initial_tour {
            request = request.initial_tour(problem.read_tour(path)?);
        }
        if self.lower_bound {
            problem.check_lower_bound()?;
        }

        let answer =
            &run_search(problem, &request, self.estimate_output_time(problem, files), context)?;

        // The route is lazy, because measuring each edge of a large tour is significant under a time
        // limit.
        let route = LazyCell::new(|| answer.route());
        let (saved_paths, write_result) = files.write(&route, answer);
        let write_result =
            write_result.and(sample_file.map_or(Ok(()), |file| file.write(&[answer])));
        let lower_bound =
            if self.lower_bound { Some(compute_lower_bound(answer, context)?) } else { None };
        let started = context.started;
        let print_result = if self.json {
            print(&json::format_answer(answer, lower_bound, started))
        } else {
            let route = problem.table().map(|_| &*route);
            Summary { answer, route, lower_bound, saved_paths: &saved_paths, started }.print()
        };
        write_result?;
        print_result?;
        if context.signals.is_received() {
            return Err(CliError::Interrupted("this is the best tour so far.".into()));
        }
        Ok(())
    }

    fn build_request(&self, context: &Context) -> Request {
        let mut request = Request::new().registry(context.registry.clone());
        for (key, value) in self.settings.values().chain(self.budget.values()) {
            request = request.set(key, value);
        }
        for key in context.registry.parameters() {
            if let Some(value) = context.arguments.get_one::<String>(key.name) {
                request = request.set(key.name, value);
            }
        }
        if let Some(seed) = self.seed {
            request = request.seed(seed);
        }
        if let Some(threads) = self.threads {
            request = request.threads(threads);
        }
        if self.inspect.is_some() {
            request = request.inspect();
        }
        request
    }

    fn check_sample_file(&self) -> Result<Option<SampleFile<'_>>> {
        let Some(path) = &self.inspect else { return Ok(None) };
        let routes: Vec<_> = self.output.iter().chain(&self.initial_tour).collect();
        Ok(Some(SampleFile::check(path, Some(self.instance.input_path()), &routes)?))
    }

    /// Returns the estimated time to write the files and print the summary.
    fn estimate_output_time(&self, problem: &Problem, files: &RouteFiles) -> Duration {
        const PRINT_TIME_PER_ID: Duration = Duration::from_nanos(200);
        let prints_every_stop = problem.table().is_some() && !self.json && !files.has_tour_file();
        let print_time = if prints_every_stop {
            Format::Text.estimate_write_time(problem.instance(), problem.table())
        } else {
            PRINT_TIME_PER_ID * problem.cities() as u32
        };
        print_time + files.estimate_write_time(problem)
    }
}

/// Solves `problem` with a progress bar, until the budget is exhausted or a signal arrives.
fn run_search(
    problem: &Problem,
    request: &Request,
    output_time: Duration,
    context: &Context,
) -> Result<Answer> {
    let bar = Bar::new();
    bar.set_message("building tours");
    let (mut next_refresh, mut logged_length) = (Instant::now(), f64::INFINITY);
    let mut on_progress = |&Progress { length, evaluations, fraction, .. }: &Progress| {
        if Instant::now() < next_refresh {
            return;
        }
        next_refresh = Instant::now() + REFRESH_INTERVAL;
        bar.set_fraction(fraction);
        if length.is_finite() {
            bar.set_message(&format!("length {length}, {evaluations} evaluations"));
        }
        if length < logged_length {
            tracing::info!("length {length} after {evaluations} evaluations");
            logged_length = length;
        }
    };
    let control = Control::new()
        .started_at(context.started)
        .with_time_reserve(output_time)
        .interrupted_by(context.signals.defer())
        .observed_by(&mut on_progress);
    Ok(evotsp::solve_with(problem, request, control)?)
}

/// Computes the lower bound with a progress bar. After a signal it returns the best bound proven so
/// far.
fn compute_lower_bound(answer: &Answer, context: &Context) -> Result<f64> {
    let bar = Bar::new();
    bar.set_message("computing the lower bound");
    let mut shown_bound = None;
    Ok(answer.lower_bound_observed(&mut |progress| {
        bar.set_fraction(progress.fraction);
        if let Some(bound) = progress.bound
            && shown_bound.replace(bound) != Some(bound)
        {
            bar.set_message(&format!("lower bound {bound}"));
            tracing::info!("lower bound {bound}");
        }
        context.signals.is_received()
    })?)
}
