//! Selects the configurations that get a line in a chart, and their styles.

use std::hash::Hash;

use crate::analysis::{Configuration, Design, Ranking};
use crate::charts::{LegendEntry, Sample, Style};
use crate::collections::{deduplicate, sort_by_number};
use crate::keys::Key;

/// The maximum number of distinguishable lines.
const MAX_LINES: usize = 2 * Style::COLOUR_COUNT;

/// The lines of a ranking's charts. Colour follows one axis, and the dashes follow the others.
pub(super) struct LineSelection<'r> {
    /// The configurations and their styles, best first. Imported ones have no trace, and so no line.
    pub lines: Vec<(&'r Configuration<'r>, Style)>,
    pub legend: Vec<LegendEntry>,
    /// The end of a caption sentence that describes the selection. Empty if all configurations are
    /// shown.
    pub caption_suffix: String,
}

impl<'r> LineSelection<'r> {
    pub fn new(design: &'r Design<'r>, ranking: &Ranking) -> Self {
        let ranked =
            (0..ranking.ranked.len()).map(|index| ranking.get_configuration(design, index));
        Self::from_ranked(design, ranked.filter(|each| !each.is_imported()).collect())
    }

    /// Selects from `ranked`, which is sorted best first.
    pub fn from_ranked(design: &'r Design<'r>, ranked: Vec<&'r Configuration<'r>>) -> Self {
        let axes = Axes::new(design);
        let (shown, caption_suffix) = axes.choose(ranked);
        let styles = axes.assign_styles(&shown);
        let lines: Vec<_> = shown.into_iter().zip(styles).collect();
        let build_entry = |&(configuration, style): &(&Configuration, Style)| LegendEntry {
            label: configuration.label.clone(),
            sample: Sample::Line(style),
        };
        let legend =
            axes.build_legend(&lines).unwrap_or_else(|| lines.iter().map(build_entry).collect());
        Self { lines, legend, caption_suffix }
    }

    /// Returns the style of `configuration`, if it has a line.
    pub fn get_style(&self, configuration: &Configuration) -> Option<Style> {
        let line = self.lines.iter().find(|(each, _)| each.values == configuration.values);
        line.map(|&(_, style)| style)
    }
}

/// The axes on which a plan's non-imported configurations differ.
struct Axes<'r> {
    design: &'r Design<'r>,
    /// The axis that determines the colour, and so a configuration's [`ColourKey`].
    colour_axis: Option<usize>,
    /// The axes that determine the dashes. Their values are a configuration's variant.
    dash_axes: Vec<usize>,
}

/// The value that all lines of one colour share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ColourKey<'r> {
    Value(&'r str),
    /// For a configuration that the axis does not apply to, as `crossover` does not to `nn`.
    Solver(Option<&'r str>),
}

impl<'r> ColourKey<'r> {
    fn new(axis: Option<usize>, configuration: &Configuration<'r>) -> Self {
        let get_solver = || Self::Solver(Key::Setting("solver").value(configuration.record));
        axis.and_then(|axis| configuration.values[axis]).map_or_else(get_solver, Self::Value)
    }
}

impl<'r> Axes<'r> {
    fn new(design: &'r Design<'r>) -> Self {
        let count_colour_keys = |axis: usize| {
            deduplicate(iter_native(design).map(|each| ColourKey::new(Some(axis), each))).len()
        };
        let mut dash_axes: Vec<usize> =
            (0..design.axes.len()).filter(|&axis| count_colour_keys(axis) > 1).collect();
        // Colours are more distinguishable than dashes, so prefer an axis with more than two values.
        let mut colour_axis = dash_axes
            .iter()
            .find(|&&axis| count_colour_keys(axis) > 2)
            .or(dash_axes.first())
            .copied();
        // With a solver-specific axis, such as `crossover`, the other solvers still get distinct
        // colours.
        if let Some(solver) =
            design.find_axis("solver").filter(|&solver| colour_axis == Some(solver))
        {
            let is_solver_specific = |&axis: &usize| {
                count_colour_keys(axis) > count_colour_keys(solver)
                    && iter_native(design).any(|each| each.values[axis].is_none())
            };
            colour_axis = dash_axes.iter().copied().find(is_solver_specific).or(colour_axis);
        }
        dash_axes.retain(|&axis| Some(axis) != colour_axis);
        Self { design, colour_axis, dash_axes }
    }

    fn get_colour_key(&self, configuration: &Configuration<'r>) -> ColourKey<'r> {
        ColourKey::new(self.colour_axis, configuration)
    }

    fn get_variant(&self, configuration: &Configuration<'r>) -> Vec<Option<&'r str>> {
        self.dash_axes.iter().map(|&axis| configuration.values[axis]).collect()
    }

    /// Returns the configurations to show, and the caption suffix. If not all fit, the best few would be
    /// near duplicates, so this selects the best of each colour key, or both if there are two variants.
    fn choose(
        &self,
        mut ranked: Vec<&'r Configuration<'r>>,
    ) -> (Vec<&'r Configuration<'r>>, String) {
        let colour_keys = deduplicate(ranked.iter().map(|each| self.get_colour_key(each)));
        let variant_count = deduplicate(ranked.iter().map(|each| self.get_variant(each))).len();
        let all_fit = colour_keys.len() <= Style::COLOUR_COUNT
            && variant_count <= Style::DASH_COUNT
            && ranked.len() <= MAX_LINES;
        let Some(colour_axis) =
            self.colour_axis.filter(|_| !all_fit && ranked.len() > Style::COLOUR_COUNT)
        else {
            return (ranked, String::new());
        };
        let (key, max_count) = (self.design.axes[colour_axis].name(), Style::COLOUR_COUNT);
        let best_keys = &colour_keys[..colour_keys.len().min(max_count)];
        if variant_count <= 2 {
            ranked.retain(|each| best_keys.contains(&self.get_colour_key(each)));
            return (
                ranked,
                format!(", for the best {max_count} of {} values of {key}", colour_keys.len()),
            );
        }
        let mut caption_suffix = format!(", for the best configuration with each {key}");
        if colour_keys.len() > max_count {
            caption_suffix += &format!(" (the best {max_count} of {})", colour_keys.len());
        }
        let find_best = |colour_key: &ColourKey| {
            ranked.iter().copied().find(|each| self.get_colour_key(each) == *colour_key)
        };
        (best_keys.iter().filter_map(find_best).collect(), caption_suffix)
    }

    fn assign_styles(&self, shown: &[&'r Configuration<'r>]) -> Vec<Style> {
        // A line with a unique colour is solid.
        let has_shared_colour = |target: &Configuration<'r>| {
            shown
                .iter()
                .filter(|each| self.get_colour_key(each) == self.get_colour_key(target))
                .count()
                > 1
        };
        let dashed: Vec<_> = shown.iter().copied().filter(|each| has_shared_colour(each)).collect();
        let colours =
            self.assign_style_indices(shown, Style::COLOUR_COUNT, |each| self.get_colour_key(each));
        let dashes =
            self.assign_style_indices(&dashed, Style::DASH_COUNT, |each| self.get_variant(each));
        let (Some(colours), Some(dashes)) = (colours, dashes) else {
            // This occurs only if there are few enough lines for a colour each.
            let colours =
                self.assign_style_indices(shown, Style::COLOUR_COUNT, |each| each.values.clone());
            let colours = colours.unwrap_or_else(|| (0..shown.len()).collect());
            return colours.into_iter().map(|colour| Style { colour, dashes: 0 }).collect();
        };
        let mut dashes = dashes.into_iter();
        let build_style = |(each, colour): (&&Configuration<'r>, usize)| {
            let dash_index = if has_shared_colour(each) { dashes.next() } else { None };
            Style { colour, dashes: dash_index.unwrap_or(0) }
        };
        shown.iter().zip(colours).map(build_style).collect()
    }

    /// Returns for each of `shown` a style index below `count`, equal where `get_class` is equal. The
    /// indices follow the plan's order where possible, so that a line has the same style in every group.
    fn assign_style_indices<T: Clone + Eq + Hash>(
        &self,
        shown: &[&Configuration<'r>],
        count: usize,
        get_class: impl Fn(&Configuration<'r>) -> T,
    ) -> Option<Vec<usize>> {
        let classes: Vec<T> = shown.iter().map(|each| get_class(each)).collect();
        let mut slots: Vec<Option<T>> = vec![None; count];
        for (index, class) in
            deduplicate(iter_native(self.design).map(&get_class)).into_iter().enumerate()
        {
            if classes.contains(&class) {
                let preferred = Some(index).filter(|&index| index < count);
                let number = preferred.or_else(|| slots.iter().position(Option::is_none))?;
                slots[number] = Some(class);
            }
        }
        classes
            .iter()
            .map(|class| slots.iter().position(|holder| holder.as_ref() == Some(class)))
            .collect()
    }

    /// Returns a legend entry for each colour and dash pattern, if the lines are the full product of two
    /// axes and the plan gives no labels.
    fn build_legend(&self, lines: &[(&Configuration<'r>, Style)]) -> Option<Vec<LegendEntry>> {
        let (colour_axis, [other]) = (self.colour_axis?, self.dash_axes.as_slice()) else {
            return None;
        };
        let build_entries = |axis: usize,
                             number: fn(Style) -> usize,
                             sample: fn(usize) -> Sample| {
            let pairs =
                lines.iter().map(|&(each, style)| Some((number(style), each.values[axis]?)));
            let mut pairs = deduplicate(pairs.collect::<Option<Vec<_>>>()?);
            sort_by_number(&mut pairs, &|&(number, _)| number as f64);
            let get_label = |value| self.design.axes[axis].format_value(value);
            let build_entry =
                |(number, value)| LegendEntry { label: get_label(value), sample: sample(number) };
            Some(pairs.into_iter().map(build_entry).collect::<Vec<_>>())
        };
        let mut colours = build_entries(colour_axis, |style| style.colour, Sample::Colour)?;
        let dashes = build_entries(*other, |style| style.dashes, Sample::Dashes)?;
        let is_grid = dashes.len() > 1 && colours.len() * dashes.len() == lines.len();
        colours.extend(dashes);
        let has_labels = lines.iter().any(|(each, _)| each.is_labelled);
        (is_grid && !has_labels).then_some(colours)
    }
}

fn iter_native<'r>(design: &'r Design<'r>) -> impl Iterator<Item = &'r Configuration<'r>> {
    design.configurations.iter().filter(|each| !each.is_imported())
}
