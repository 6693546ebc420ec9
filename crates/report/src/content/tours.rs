//! Plots of the best tour of each instance.

use crate::analysis::Analysis;
use crate::charts::tour;
use crate::collections::sort_by_number;
use crate::data::{Data, Instance};
use crate::document::{Block, Figure};
use crate::text::{format_count, format_length, format_percent};

/// These limits keep the page to a few megabytes.
const MAX_TOURS: usize = 150;
const MAX_CITIES: usize = 300_000;
/// The number of tours shown outside the collapsed section.
const VISIBLE_TOUR_COUNT: usize = 12;

pub(super) fn build_blocks(data: &Data, plans: &[Analysis]) -> Vec<Block> {
    let mut by_size: Vec<&Instance> = data.instances.iter().collect();
    sort_by_number(&mut by_size, &|instance| instance.cities as f64);
    let mut city_count = 0;
    let is_within_limit = |instance: &&Instance| {
        city_count += instance.layout.map_or(0, <[_]>::len);
        city_count <= MAX_CITIES
    };
    let drawn = by_size
        .into_iter()
        .take_while(is_within_limit)
        .filter_map(|instance| draw_best_tour(instance, plans));
    let mut figures: Vec<Figure> = drawn.take(MAX_TOURS).collect();
    if figures.is_empty() {
        return Vec::new();
    }
    let mut blocks = Vec::new();
    if figures.len() < data.instances.len() {
        blocks.push(Block::Paragraph(format!(
            "Drawn: {} of {}. The others have no coordinates or no tour, or would make the page too large.",
            figures.len(),
            format_count(data.instances.len(), "instance")
        )));
    }
    let collapsed = figures.split_off(figures.len().min(VISIBLE_TOUR_COUNT));
    blocks.push(Block::Figures(figures));
    if !collapsed.is_empty() {
        blocks.push(Block::details(
            format_count(collapsed.len(), "more tour"),
            vec![Block::Figures(collapsed)],
        ));
    }
    blocks
}

fn draw_best_tour(instance: &Instance, plans: &[Analysis]) -> Option<Figure> {
    let (layout, (record, solution)) = (instance.layout?, instance.best?);
    let points = solution.tour.iter().map(|&city| layout.get(city as usize).copied());
    let points = points.collect::<Option<Vec<_>>>().filter(|points| !points.is_empty())?;
    let quality = match instance.fixed_reference().and(instance.compute_gap(solution.length)) {
        Some(0.0) if instance.optimum.is_none() => "the best known".into(),
        Some(0.0) => "optimal".into(),
        Some(gap) => format!("gap {}", format_percent(gap)),
        None => "the best found".into(),
    };
    let result = format!("Length {}, {quality}", format_length(solution.length));
    let mut designs = plans.iter().map(|analysis| &analysis.design);
    let design =
        designs.find(|d| d.plan.records.as_ptr_range().contains(&std::ptr::from_ref(record)))?;
    let plan = if plans.len() > 1 { format!("{}: ", design.plan.name) } else { String::new() };
    Some(Figure {
        name: format!("tour {}", instance.name),
        caption: format!("{result}. {plan}{}, seed {}.", design.find_label(record), record.seed),
        chart: tour::draw(&instance.name, &points, instance.is_open),
    })
}
