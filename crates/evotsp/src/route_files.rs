//! Writes an answer in the format that each file's extension selects.

use std::cell::LazyCell;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::time::Duration;

use evotsp_places::{Format, Route};

use crate::answer::Answer;
use crate::error::Error;
use crate::output_file::{OutputFile, has_extension};
use crate::problem::Problem;
use crate::signature;

/// The formats of `output` files, in addition to TOUR.
const FORMATS: [Format; 4] = [Format::Csv, Format::GeoJson, Format::Gpx, Format::Text];

/// A file and its format, where `None` is the TOUR format.
type RouteFile<'a> = (OutputFile<'a>, Option<Format>);

/// The output files of an answer. Unlike [`Answer::save`], it checks the paths before the search, so
/// that an invalid path fails early.
#[derive(Debug)]
pub struct RouteFiles<'a>(Vec<RouteFile<'a>>);

impl Answer {
    /// Saves the tour as a `.tour`, `.csv`, `.geojson`, `.gpx` or `.txt` file, or plots it in an `.svg`
    /// file. The file is replaced atomically. Fails if `path` is the problem's input file, or an
    /// existing `.csv`, `.geojson`, `.gpx` or `.txt` file that is not a route.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let formats = [&FORMATS[..], &[Format::Svg]].concat();
        let file = check_output(path.as_ref(), &formats, self.problem.file.as_deref())?;
        let files = RouteFiles(vec![file]);
        files.check_formats(&self.problem)?;
        let (_, status) = files.write(&LazyCell::new(|| self.route()), self);
        status
    }
}

/// Checks that `path` can be written in the TOUR format or in one of `formats`.
fn check_output<'a>(
    path: &'a Path,
    formats: &[Format],
    input: Option<&Path>,
) -> Result<RouteFile<'a>, Error> {
    let mut extensions = vec!["tour"];
    extensions.extend(formats.iter().map(|format| format.extension()));
    let file = OutputFile::check("output", path, &extensions, input)?;
    let format = formats.iter().copied().find(|format| has_extension(path, format.extension()));
    let is_previous_output = match format {
        Some(Format::Csv | Format::Text) => signature::is_route_table,
        Some(Format::GeoJson) => signature::is_route_geojson,
        Some(Format::Gpx) => signature::is_route_gpx,
        // TOUR and SVG files never hold an instance.
        _ => return Ok((file, format)),
    };
    file.check_existing("a route written by evotsp", &is_previous_output)?;
    Ok((file, format))
}

impl<'a> RouteFiles<'a> {
    /// Checks that each file is writable and is not `input`. `outputs` receive the tour, and `plot` an
    /// SVG plot.
    pub fn check(
        outputs: &'a [PathBuf],
        plot: Option<&'a Path>,
        input: Option<&Path>,
    ) -> Result<Self, Error> {
        let mut files = Vec::new();
        for path in outputs {
            files.push(check_output(path, &FORMATS, input)?);
        }
        if let Some(path) = plot {
            files.push((OutputFile::check("plot", path, &["svg"], input)?, Some(Format::Svg)));
        }
        Ok(Self(files))
    }

    /// Checks that `problem` has the coordinates that each format requires. Warns if GeoJSON would hold
    /// planar coordinates.
    pub fn check_formats(&self, problem: &Problem) -> Result<(), Error> {
        let instance = problem.instance();
        for (file, format) in &self.0 {
            if let Some(format) = format {
                format.check_instance(instance).map_err(|message| file.build_error(message))?;
            }
            if *format == Some(Format::GeoJson) && Format::Gpx.check_instance(instance).is_err() {
                let path = file.path().display();
                tracing::warn!(
                    "{path} will hold planar x and y, which map software reads as degrees"
                );
            }
        }
        Ok(())
    }

    /// Returns the estimated time to write all files.
    pub fn estimate_write_time(&self, problem: &Problem) -> Duration {
        // Like a plot, a TOUR file needs every edge and none of the user's columns.
        let formats = self.0.iter().map(|(_, format)| format.unwrap_or(Format::Svg));
        formats.map(|format| format.estimate_write_time(problem.instance(), problem.table())).sum()
    }

    /// Returns whether at least one file stores the tour, rather than a plot.
    pub fn has_tour_file(&self) -> bool {
        self.0.iter().any(|&(_, format)| is_tour_format(format))
    }

    /// Writes every file, and returns the written paths that store the tour and the first error.
    /// `route` is the route of `answer`; a [`LazyCell`] computes it only if a format needs it.
    pub fn write<'r>(
        &self,
        route: &impl Deref<Target = Route<'r>>,
        answer: &Answer,
    ) -> (Vec<&Path>, Result<(), Error>) {
        let (mut saved_paths, mut status) = (Vec::new(), Ok(()));
        for (file, format) in &self.0 {
            let result = file.write(|out| match format {
                Some(format) => route.write(*format, out),
                None => evotsp_tsplib::write_tour(&answer.tour, answer.instance(), out),
            });
            if result.is_ok() && is_tour_format(*format) {
                saved_paths.push(file.path());
            }
            status = status.and(result);
        }
        (saved_paths, status)
    }
}

fn is_tour_format(format: Option<Format>) -> bool {
    format != Some(Format::Svg)
}
