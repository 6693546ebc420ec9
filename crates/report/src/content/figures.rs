//! Selects the data for a ranking's charts.

use evotsp_stats::median;

use super::tables::{describe_gap_basis, format_pivot_caption, iter_rows};
use crate::analysis::{
    Configuration, Design, Family, Pivot, Ranking, compute_bars, find_min_p_value,
};
use crate::charts::rows::{Estimate, draw_box_plots, draw_intervals};
use crate::charts::{Chart, critical_difference, heat_map};
use crate::collections::sort_by_number;
use crate::document::Figure;
use crate::text::{format_count, format_group_name, format_level};

/// The maximum number of configurations that a chart shows in full.
const MAX_ROWS: usize = 24;
/// The number of best configurations shown if there are more than [`MAX_ROWS`].
const TRUNCATED_ROW_COUNT: usize = 16;

/// Builds the charts of one ranking, which covers a whole plan or one group.
#[derive(Clone, Copy)]
pub(super) struct ChartBuilder<'r> {
    pub design: &'r Design<'r>,
    pub ranking: &'r Ranking<'r>,
}

/// Draws a heat map for each ranking that has a pivot table, all with the same colour scale.
pub(super) fn draw_heat_maps<'r>(builders: impl Iterator<Item = ChartBuilder<'r>>) -> Vec<Figure> {
    let build_pivot =
        |builder: ChartBuilder<'r>| Some((Pivot::new(builder.design, builder.ranking)?, builder));
    let maps: Vec<(Pivot, ChartBuilder)> = builders.filter_map(build_pivot).collect();
    let means: Vec<f64> =
        maps.iter().flat_map(|(pivot, _)| pivot.entries()).map(|entry| entry.mean).collect();
    let mut figures = Vec::new();
    for (pivot, builder) in &maps {
        let [row, column] = pivot.keys.map(|key| key.name());
        let chart = heat_map::draw(
            &builder.format_title(&format!("Gap by {row} and {column}")),
            pivot,
            &means,
        );
        let mut caption = format_pivot_caption(pivot, builder.design, builder.ranking);
        if maps.len() > 1 {
            caption += " The maps share one colour scale.";
        }
        figures.push(builder.build_figure("heat map", chart, caption));
    }
    figures
}

impl ChartBuilder<'_> {
    pub fn draw_intervals(&self) -> Option<Figure> {
        let tests = self.ranking.tests.as_ref()?;
        let estimates: Vec<Estimate> = (iter_rows(self.design, self.ranking).enumerate())
            .take(self.count_shown())
            .map(|(index, row)| Estimate {
                label: &row.configuration.label,
                mean: row.summary.mean,
                interval: row.summary.interval,
                is_highlighted: !tests.is_significant_pair(0, index),
            })
            .collect();
        let caption = format!(
            "Mean gaps of {} with {} intervals. A hollow mark differs significantly from the \
             first. The tests compare ranks, so intervals may overlap even then.",
            self.describe_selection(),
            format_level(1.0 - self.ranking.options.level)
        );
        Some(self.build_figure(
            "intervals",
            draw_intervals(&self.format_title("Ranking"), &estimates),
            caption,
        ))
    }

    pub fn draw_critical_difference(&self) -> Option<Figure> {
        let tests = self.ranking.tests.as_ref()?;
        if find_min_p_value(&tests.pairs).min(find_min_p_value(&tests.control_pairs))
            > self.ranking.options.level
        {
            return None;
        }
        let mut order: Vec<usize> = (0..self.count_shown()).collect();
        sort_by_number(&mut order, &|&index| tests.mean_ranks[index]);
        let bars = compute_bars(self.design, self.ranking, tests, &order);
        let mut explanation = "Two configurations have dots on the same bar if and only if they do not differ significantly.".to_owned();
        if bars.iter().any(|bar| bar.array_windows().any(|[from, to]| from + 1 < *to)) {
            explanation += " A dashed segment crosses configurations that are not part of its bar.";
        }
        if tests.control.is_some() {
            explanation += " A pair that includes the control uses the test against the control.";
        }
        if tests.family == Family::AgainstBest {
            explanation += " Pairs that have no p-value in the ranking use Bonferroni's correction for all pairs.";
        }
        let get_rank =
            |&index: &usize| (self.get_ranked(index).label.as_str(), tests.mean_ranks[index]);
        let ranks: Vec<_> = order.iter().map(get_rank).collect();
        let chart =
            critical_difference::draw(&self.format_title("Critical differences"), &ranks, &bars);
        let caption =
            format!("Critical-difference diagram of {}. {explanation}", self.describe_selection());
        Some(self.build_figure("critical difference", chart, caption))
    }

    /// Draws a box for each configuration or, above [`MAX_ROWS`], for each value of each axis.
    pub fn draw_box_plots(&self) -> Vec<Figure> {
        let (design, ranking) = (self.design, self.ranking);
        let iter_ranked = || (0..ranking.ranked.len()).map(|index| self.get_ranked(index));
        let get_gaps = |configuration: &Configuration| -> Vec<f64> {
            ranking
                .instances
                .iter()
                .flat_map(|&i| configuration.get_runs(i))
                .map(|r| r.gap)
                .collect()
        };
        let caption = format!("Gaps of single runs to {}", describe_gap_basis(design, ranking));
        let draw_axis = |axis: usize| {
            let values =
                Some(design.list_axis_values(axis)).filter(|values| values.len() <= MAX_ROWS)?;
            let pool_gaps = |value: &str| {
                let gaps: Vec<f64> = iter_ranked()
                    .filter(|c| c.values[axis] == Some(value))
                    .flat_map(get_gaps)
                    .collect();
                Some((median(&gaps)?, (value.to_owned(), gaps)))
            };
            let mut samples: Vec<_> = values.into_iter().filter_map(pool_gaps).collect();
            sort_by_number(&mut samples, &|&(median, _)| median);
            let samples: Vec<_> = samples.into_iter().map(|(_, sample)| sample).collect();
            let key = design.axes[axis].name();
            let chart = draw_box_plots(&self.format_title(&format!("Gap by {key}")), &samples);
            let caption =
                format!("{caption}, pooled over the ranked configurations with each {key}.");
            (samples.len() > 1)
                .then(|| self.build_figure(&format!("box plot {key}"), chart, caption))
        };
        let axes = if ranking.ranked.len() > MAX_ROWS { design.axes.len() } else { 0 };
        let mut figures: Vec<Figure> = (0..axes).filter_map(draw_axis).collect();
        if figures.is_empty() {
            let samples: Vec<_> = iter_ranked()
                .take(self.count_shown())
                .map(|c| (c.label.clone(), get_gaps(c)))
                .collect();
            let chart = draw_box_plots(&self.format_title("Gap by configuration"), &samples);
            figures.push(self.build_figure(
                "box plot",
                chart,
                format!("{caption}, for {}.", self.describe_selection()),
            ));
        }
        figures
    }

    fn get_ranked(&self, index: usize) -> &Configuration<'_> {
        &self.design.configurations[self.ranking.ranked[index].configuration]
    }

    /// Returns the number of best configurations that get a row.
    fn count_shown(&self) -> usize {
        Some(self.ranking.ranked.len())
            .filter(|&total| total <= MAX_ROWS)
            .unwrap_or(TRUNCATED_ROW_COUNT)
    }

    fn describe_selection(&self) -> String {
        let total = format_count(self.ranking.ranked.len(), "configuration");
        match self.count_shown() {
            shown_count if shown_count < self.ranking.ranked.len() => {
                format!("the best {shown_count} of {total}")
            }
            _ => total,
        }
    }

    pub fn format_title(&self, subject: &str) -> String {
        let instances = format_count(self.ranking.instances.len(), "instance");
        match self.ranking.group {
            Some(group) => format!("{subject}: {}, {instances}", format_group_name(group)),
            None => format!("{subject}: {instances}"),
        }
    }

    pub fn build_figure(&self, kind: &str, chart: Chart, caption: String) -> Figure {
        let has_several_plans = self.design.data.study.plans.len() > 1;
        let plan = if has_several_plans { self.design.plan.name.as_str() } else { "" };
        Figure {
            name: format!("{plan} {kind} {}", self.ranking.group.unwrap_or_default()),
            caption,
            chart,
        }
    }
}
