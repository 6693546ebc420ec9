//! Convergence charts and run-time distributions.

use super::figures::ChartBuilder;
use super::python;
use super::selection::LineSelection;
use super::tables::describe_gap_basis;
use crate::analysis::{self, Configuration, Convergence, Design, TimeUnit};
use crate::charts::lines::{self, Line};
use crate::charts::{Axis, Chart, Spacing, Style};
use crate::collections::sort_by_number;
use crate::document::{Block, Figure};
use crate::text::format_count;

/// The maximum number of per-instance charts in one plan, and in a whole study.
const MAX_INSTANCES: [usize; 2] = [24, 48];

fn format_time_unit(unit: TimeUnit) -> &'static str {
    match unit {
        TimeUnit::Evaluations => "evaluations",
        TimeUnit::Seconds => "CPU time",
    }
}

pub(super) fn build_time_axis(unit: TimeUnit, selection: &LineSelection) -> Axis<'static> {
    let uses_python = selection.lines.iter().any(|(each, _)| each.record.uses_python);
    let label = match unit {
        // An SVG file has no caption, so the axis label mentions Python.
        TimeUnit::Seconds if uses_python => "CPU seconds (some operators in Python)",
        TimeUnit::Evaluations => "Evaluations",
        TimeUnit::Seconds => "CPU seconds",
    };
    Axis { label, spacing: Spacing::Log }
}

/// Draws the mean gap over `unit`, averaged over a ranking's instances.
pub(super) fn draw_convergence(builder: ChartBuilder, unit: TimeUnit) -> Option<Figure> {
    let ChartBuilder { design, ranking } = builder;
    let selection = LineSelection::new(design, ranking);
    let title = builder.format_title(&format!("Gap against {}", format_time_unit(unit)));
    let (chart, bands) = draw_gap_chart(&title, design, &selection, &ranking.instances, unit)?;
    let caption = format!(
        "Mean gap to {}{}.{bands}",
        describe_gap_basis(design, ranking),
        selection.caption_suffix
    );
    Some(build_figure(
        builder,
        unit,
        &format!("convergence {}", format_time_unit(unit)),
        chart,
        caption,
    ))
}

/// Draws a convergence chart for each instance, or for a sample of the instances.
pub(super) fn draw_instance_convergence(builder: ChartBuilder) -> Option<Block> {
    let ChartBuilder { design, ranking } = builder;
    let instance_count =
        Some(ranking.instances.len()).filter(|&instance_count| instance_count > 1)?;
    let [max_per_plan, max_per_study] = MAX_INSTANCES;
    let count = instance_count
        .min(max_per_plan)
        .min((max_per_study / design.data.study.plans.len()).max(2));
    let mut by_size = ranking.instances.clone();
    sort_by_number(&mut by_size, &|&instance| design.data.instances[instance].cities as f64);

    let (selection, unit) = (LineSelection::new(design, ranking), select_budget_unit(design));
    let draw_instance = |instance: usize| {
        let metadata = &design.data.instances[instance];
        let title = format!("{}: {} cities", metadata.name, metadata.cities);
        let (chart, bands) = draw_gap_chart(&title, design, &selection, &[instance], unit)?;
        let reference = design.data.describe_reference(&[instance]);
        let caption = format!("Mean gap to {reference}{}.{bands}", selection.caption_suffix);
        Some(build_figure(
            builder,
            unit,
            &format!("convergence on {}", metadata.name),
            chart,
            caption,
        ))
    };
    let sample = (0..count).map(|step| by_size[step * (instance_count - 1) / (count - 1)]);
    let figures: Vec<Figure> = sample.filter_map(draw_instance).collect();
    let title = match count < instance_count {
        true => format!(
            "Convergence on {count} of {}, from the smallest to the largest",
            format_count(instance_count, "instance")
        ),
        false => "Convergence on each instance".into(),
    };
    (!figures.is_empty()).then(|| Block::details(title, vec![Block::Figures(figures)]))
}

/// Builds a figure over `unit`, adding the note on Python operators to a caption about CPU time.
fn build_figure(
    builder: ChartBuilder,
    unit: TimeUnit,
    kind: &str,
    chart: Chart,
    mut caption: String,
) -> Figure {
    if unit == TimeUnit::Seconds {
        caption += &python::format_suffix(builder.design, builder.ranking);
    }
    builder.build_figure(kind, chart, caption)
}

/// Returns the time unit in which the plan's budget is comparable.
fn select_budget_unit(design: &Design) -> TimeUnit {
    if design.configurations.iter().any(Configuration::has_time_limit)
        || !TimeUnit::Evaluations.is_comparable(design)
    {
        TimeUnit::Seconds
    } else {
        TimeUnit::Evaluations
    }
}

/// Returns the chart and a sentence on its bands, or `None` if it has no curve.
fn draw_gap_chart(
    title: &str,
    design: &Design,
    selection: &LineSelection,
    instances: &[usize],
    unit: TimeUnit,
) -> Option<(Chart, &'static str)> {
    let build_line = |&(configuration, style): &(&Configuration, Style)| {
        let curve = Convergence::new(design.data, configuration, instances, unit);
        Line { style, points: curve.points, band: curve.quartiles }
    };
    let lines = build_lines(unit, design, selection, build_line)?;
    let bands = describe_bands(&lines, instances);
    let gap = Axis { label: "Mean gap (%)", spacing: Spacing::Gaps };
    Some((
        lines::draw(title, [build_time_axis(unit, selection), gap], &lines, &selection.legend),
        bands,
    ))
}

/// Describes the bands of `lines`. The result is empty or starts with a space.
pub(super) fn describe_bands(lines: &[Line], instances: &[usize]) -> &'static str {
    let has_bands = lines.iter().flat_map(|line| &line.band).any(|[low, high]| low < high);
    match instances {
        _ if !has_bands => "",
        [_] => " A band spans the quartiles over seeds.",
        _ => " A band spans the quartiles over seeds, averaged over the instances.",
    }
}

/// Draws the percentage of gap targets reached over `unit`.
pub(super) fn draw_distribution(builder: ChartBuilder, unit: TimeUnit) -> Option<Figure> {
    let ChartBuilder { design, ranking } = builder;
    let selection = LineSelection::new(design, ranking);
    let build_line = |&(configuration, style): &(&Configuration, Style)| Line {
        style,
        points: analysis::compute_distribution(
            design.data,
            configuration,
            &ranking.instances,
            unit,
        ),
        band: Vec::new(),
    };
    let lines = build_lines(unit, design, &selection, build_line)?;
    // End the axis just above the highest line, so that low lines stay distinguishable.
    let max_percent = lines
        .iter()
        .flat_map(|line| &line.points)
        .fold(10.0, |max_percent, point| point[1].max(max_percent));
    let y_axis = Axis {
        label: "Targets reached (%)",
        spacing: Spacing::Fixed([0.0, (max_percent / 10.0).ceil() * 10.0]),
    };
    let title = builder.format_title(&format!("Targets by {}", format_time_unit(unit)));
    let chart =
        lines::draw(&title, [build_time_axis(unit, &selection), y_axis], &lines, &selection.legend);
    let caption = format!(
        "Run-time distribution for gaps to {}{}.",
        describe_gap_basis(design, ranking),
        selection.caption_suffix
    );
    Some(build_figure(
        builder,
        unit,
        &format!("run time distribution {}", format_time_unit(unit)),
        chart,
        caption,
    ))
}

/// Returns a line for each selected configuration, if `unit` is comparable and any line has more
/// than one distinct point.
fn build_lines<'r>(
    unit: TimeUnit,
    design: &Design,
    selection: &LineSelection<'r>,
    build_line: impl Fn(&(&'r Configuration<'r>, Style)) -> Line,
) -> Option<Vec<Line>> {
    let lines: Vec<Line> =
        unit.is_comparable(design).then(|| selection.lines.iter().map(build_line).collect())?;
    lines.iter().any(|line| line.points.first() != line.points.last()).then_some(lines)
}
