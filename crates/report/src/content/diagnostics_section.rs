//! The section on population diagnostics, from the samples of inspected runs.

use std::collections::HashSet;

use evotsp_stats::spearman;

use super::diagnostics_table::{DiagnosticGetter, InspectedConfiguration};
use super::figures::ChartBuilder;
use super::progress::{build_time_axis, describe_bands};
use super::selection::LineSelection;
use super::tables::describe_gap_basis;
use crate::analysis::{Configuration, Design, Diagnostic, TimeUnit, is_sampled};
use crate::charts::lines::{self, Line};
use crate::charts::scatter::{Point, Scatter};
use crate::charts::{Axis, Spacing};
use crate::collections::deduplicate;
use crate::document::{Block, Figure};
use crate::keys::Key;
use crate::text::{format_count, format_list, format_number, format_percent};

/// The maximum number of points that can all have a label.
const MAX_POINTS: usize = 24;
/// The minimum number of points for a correlation.
const MIN_CORRELATION_POINTS: usize = 5;
/// The minimum absolute correlation that the text mentions.
const MIN_NOTABLE_CORRELATION: f64 = 0.6;

pub(super) const EXPLANATION: &str = "A genetic algorithm makes progress while its offspring keep the short \
    edges of their parents, some of them beat both parents, and the population is diverse enough to \
    offer new edges. Diversity is measured as edge entropy, which is 0 when all individuals are one \
    tour. These values describe the runs; they suggest causes, but prove none.";

/// A diagnostic that the gap is plotted against: its name, its axis label and its getter.
type Predictor = (&'static str, &'static str, DiagnosticGetter);

const INHERITANCE: [Predictor; 2] = [
    ("inherited edges", "Edges from either parent, first generation (%)", |d| d.inherited_edges),
    ("inherited positions", "Positions from either parent, first generation (%)", |d| {
        d.inherited_positions
    }),
];
/// The name of the only predictor that covers the whole run instead of the first generation. It is part
/// of a chart's file name.
const OVERALL_SUCCESS: &str = "successful children";
const SUCCESS: [Predictor; 2] = [
    (
        "successful children at first",
        "New offspring that beat both parents, first generation (%)",
        |d| d.successful_at_first,
    ),
    (OVERALL_SUCCESS, "New offspring that beat both parents, whole run (%)", |d| d.successful),
];

/// The diagnostics of one ranking.
pub(super) struct DiagnosticsSection<'r> {
    builder: ChartBuilder<'r>,
    /// The configurations with samples, best first.
    inspected: Vec<InspectedConfiguration<'r>>,
    selection: LineSelection<'r>,
}

/// Returns a warning if the plan sets `inspect` but has stored runs without samples.
pub(super) fn warn_of_missing_samples(design: &Design) -> Option<Block> {
    let is_ga = |each: &&Configuration| {
        !each.is_imported() && each.record.settings.get("solver").is_some_and(|name| name == "ga")
    };
    let ga_configurations = design.configurations.iter().filter(is_ga);
    let runs = ga_configurations.flat_map(|each| each.finished.values().flatten());
    let unsampled_count = runs.filter(|run| !is_sampled(run)).count();
    (design.plan.inspect && unsampled_count > 0).then(|| {
        Block::Warning(format!(
            "There are no samples yet of {}. Run the plan again to take them.",
            format_count(unsampled_count, "stored run")
        ))
    })
}

impl<'r> DiagnosticsSection<'r> {
    pub fn new(builder: ChartBuilder<'r>) -> Option<Self> {
        let ChartBuilder { design, ranking } = builder;
        let inspected = InspectedConfiguration::collect_all(design, ranking);
        let selection = LineSelection::from_ranked(
            design,
            inspected.iter().map(|each| each.configuration).collect(),
        );
        (!inspected.is_empty()).then_some(Self { builder, inspected, selection })
    }

    /// Draws each diagnostic over evaluations.
    pub fn draw_curves(&self) -> impl Iterator<Item = Figure> {
        use Diagnostic::{Entropy, InheritedEdges, PopulationGap, Successful};
        let all = [Entropy, PopulationGap, InheritedEdges, Successful];
        all.into_iter().filter_map(|diagnostic| self.draw_curve(diagnostic))
    }

    fn draw_curve(&self, diagnostic: Diagnostic) -> Option<Figure> {
        let ChartBuilder { design, ranking } = self.builder;
        let mut lines = Vec::new();
        for &(configuration, style) in &self.selection.lines {
            if let Some(curve) =
                diagnostic.compute_curve(design.data, configuration, &ranking.instances)
            {
                lines.push(Line { style, points: curve.points, band: curve.quartiles });
            }
        }
        if lines.iter().all(|line| line.points.first() == line.points.last()) {
            return None;
        }
        let (name, label, spacing, subject) = match diagnostic {
            Diagnostic::Entropy => (
                "Diversity",
                "Edge entropy (bits per city)",
                Spacing::Linear,
                "The entropy of the population's edges".to_owned(),
            ),
            Diagnostic::PopulationGap => (
                "Mean length",
                "Population's gap (%)",
                Spacing::Gaps,
                format!(
                    "How far the population's mean length lies above {}",
                    design.data.describe_reference(&ranking.instances)
                ),
            ),
            Diagnostic::InheritedEdges => (
                "Inheritance",
                "Inherited edges (%)",
                Spacing::Linear,
                "The percentage of an offspring's edges that either parent has, before mutation"
                    .to_owned(),
            ),
            Diagnostic::Successful => (
                "Success",
                "Successful (%)",
                Spacing::Gaps,
                "The percentage of offspring that are new and shorter than both parents".to_owned(),
            ),
        };
        let title = self.builder.format_title(&format!("{name} against evaluations"));
        let axes =
            [build_time_axis(TimeUnit::Evaluations, &self.selection), Axis { label, spacing }];
        let chart = lines::draw(&title, axes, &lines, &self.selection.legend);
        let bands = describe_bands(&lines, &ranking.instances);
        let mut caption = format!("{subject}{}.{bands}", self.selection.caption_suffix);
        if lines.len() < self.selection.lines.len() {
            caption +=
                " A configuration in which a run keeps a forbidden edge to its end has no line.";
        }
        Some(self.builder.build_figure(&format!("why {name}"), chart, caption))
    }

    /// Compares the best and the worst point, and names the predictor that correlates most with the gap.
    pub fn build_summary(&self) -> Option<Block> {
        let (shown, _) = self.select_points();
        let [first, .., last] = shown[..] else { return None };
        let [best, worst] = [first, last].map(|each| &each.configuration.label);
        let format_both = |get_value: DiagnosticGetter| {
            [first, last].map(|each| format_percent(get_value(each.diagnostics)))
        };
        let [edges, other_edges] = format_both(|diagnostics| diagnostics.inherited_edges);
        let [successful, other_successful] =
            format_both(|diagnostics| diagnostics.successful_at_first);
        let mut text = format!(
            "In the first generation of {best}, which ends with a gap of {}, offspring inherit {edges} \
             of their edges, and {successful} of them beat both parents. For {worst}, which ends with \
             {}, these values are {other_edges} and {other_successful}.",
            format_percent(first.gap),
            format_percent(last.gap)
        );
        if let Some(caveat) = self.describe_other_differences(&shown) {
            return Some(Block::Paragraph(text + &caveat));
        }
        let strongest = select_predictors(&shown)
            .filter(|(name, ..)| *name != OVERALL_SUCCESS)
            .filter_map(|&(name, _, get_value)| {
                Some((name, compute_correlation(&shown, get_value)?))
            })
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        if let Some((name, rho)) = strongest.filter(|(_, rho)| rho.abs() >= MIN_NOTABLE_CORRELATION)
        {
            text += &format!(
                " Of the first generation's rates, that of {name} correlates most with the final \
                 gap: the larger it is, the {} the gap tends to be (rank correlation {}).",
                if rho < 0.0 { "smaller" } else { "larger" },
                format_number(rho)
            );
        }
        Some(Block::Paragraph(text))
    }

    /// Returns the axes other than crossover, mutation and budget on which `shown` differ.
    fn find_other_axes(&self, shown: &[&InspectedConfiguration]) -> Vec<usize> {
        let mut axes = Vec::new();
        for (axis, &key) in self.builder.design.axes.iter().enumerate() {
            let values = deduplicate(shown.iter().map(|each| each.configuration.values[axis]));
            let is_exempt = matches!(key, Key::Setting("crossover" | "mutation") | Key::Budget(_));
            if !is_exempt && values.iter().flatten().count() > 1 {
                axes.push(axis);
            }
        }
        axes
    }

    /// Returns a sentence with a leading space if `shown` differ in more than their operators.
    fn describe_other_differences(&self, shown: &[&InspectedConfiguration]) -> Option<String> {
        let axes = self.find_other_axes(shown).into_iter();
        let keys: Vec<_> = axes.map(|axis| self.builder.design.axes[axis].name()).collect();
        (!keys.is_empty()).then(|| {
            format!(
                " These configurations differ in {}, which can change the rates as much as a \
                 crossover does.",
                format_list(&keys, 6)
            )
        })
    }

    /// Plots the final gap against the offspring's inheritance and success rates.
    pub fn draw_scatter_plots(&self) -> Vec<Figure> {
        let (shown, caption_suffix) = self.select_points();
        select_predictors(&shown)
            .map(|predictor| self.draw_scatter_plot(predictor, &shown, &caption_suffix))
            .collect()
    }

    /// Returns the configurations that get a point, and a caption suffix that describes the selection.
    fn select_points(&self) -> (Vec<&InspectedConfiguration<'r>>, String) {
        let mut shown: Vec<_> = self.inspected.iter().collect();
        if shown.len() <= MAX_POINTS {
            return (shown, String::new());
        }
        let crossovers = deduplicate(shown.iter().map(|each| get_crossover(each.configuration)));
        if !(2..=MAX_POINTS).contains(&crossovers.len()) {
            shown.truncate(MAX_POINTS);
            return (shown, format!(", for the best {MAX_POINTS} configurations"));
        }
        let mut caption_suffix = ", for the best configuration with each crossover".to_owned();
        let (filtered, settings) = self.filter_by_first_values(&shown);
        let filtered_crossovers =
            deduplicate(filtered.iter().map(|each| get_crossover(each.configuration)));
        if !settings.is_empty() && filtered_crossovers.len() == crossovers.len() {
            shown = filtered;
            caption_suffix += &format!(" that has {}", format_list(&settings, 6));
        }
        let mut seen = HashSet::new();
        shown.retain(|each| seen.insert(get_crossover(each.configuration)));
        (shown, caption_suffix)
    }

    /// Returns those of `shown` that have the plan's first value on each of the [other
    /// axes](Self::find_other_axes), so that only their operators differ, and these values as text.
    fn filter_by_first_values<'s>(
        &self,
        shown: &[&'s InspectedConfiguration<'r>],
    ) -> (Vec<&'s InspectedConfiguration<'r>>, Vec<String>) {
        let design = self.builder.design;
        let (mut filtered, mut settings) = (shown.to_vec(), Vec::new());
        for axis in self.find_other_axes(shown) {
            let first = design.list_axis_values(axis)[0];
            filtered
                .retain(|each| each.configuration.values[axis].is_none_or(|value| value == first));
            settings.push(format!("{} = {first}", design.axes[axis].name()));
        }
        (filtered, settings)
    }

    fn draw_scatter_plot(
        &self,
        &(name, label, get_value): &Predictor,
        shown: &[&InspectedConfiguration],
        caption_suffix: &str,
    ) -> Figure {
        let build_point = |each: &&InspectedConfiguration| {
            let style = self.selection.get_style(each.configuration);
            Point {
                label: each.configuration.label.clone(),
                position: [get_value(each.diagnostics), each.gap],
                colour: style.map_or(0, |style| style.colour),
                is_excluded: style.is_none(),
            }
        };
        let points: Vec<Point> = shown.iter().map(build_point).collect();
        let axes = [
            Axis { label, spacing: Spacing::Linear },
            Axis { label: "Final mean gap (%)", spacing: Spacing::Gaps },
        ];
        let chart = Scatter { axes, points: &points, has_diagonal: false, has_point_labels: true }
            .draw(&self.builder.format_title(&format!("Gap against {name}")));

        let ChartBuilder { design, ranking } = self.builder;
        let mut caption =
            format!("Mean gap to {}{caption_suffix}.", describe_gap_basis(design, ranking));
        if let Some(rho) = compute_correlation(shown, get_value) {
            caption += &format!(" The rank correlation is {}.", format_number(rho));
        }
        caption.extend(self.describe_other_differences(shown));
        self.builder.build_figure(&format!("why {name}"), chart, caption)
    }
}

/// Returns the predictors that are informative for `shown`.
fn select_predictors(
    shown: &[&InspectedConfiguration],
) -> impl Iterator<Item = &'static Predictor> + use<> {
    let crossovers = deduplicate(shown.iter().map(|each| get_crossover(each.configuration)));
    // With one crossover, the first generation's inheritance differs mostly by sampling noise.
    let inheritance = if crossovers.len() > 1 { &INHERITANCE[..] } else { &[] };
    let success = if shown.len() > 1 { &SUCCESS[..] } else { &[] };
    inheritance.iter().chain(success)
}

/// Returns Spearman's correlation of `get_value` with the gap, if there are enough points.
fn compute_correlation(
    shown: &[&InspectedConfiguration],
    get_value: DiagnosticGetter,
) -> Option<f64> {
    if shown.len() < MIN_CORRELATION_POINTS {
        return None;
    }
    let (values, gaps): (Vec<_>, Vec<_>) =
        shown.iter().map(|each| (get_value(each.diagnostics), each.gap)).unzip();
    Some(spearman(&values, &gaps)?.rho)
}

fn get_crossover<'r>(configuration: &Configuration<'r>) -> Option<&'r String> {
    configuration.record.settings.get("crossover")
}
