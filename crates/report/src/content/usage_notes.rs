//! Notes on unequal resource usage among the top configurations.

use super::python;
use crate::analysis::{Configuration, Design, Imbalance, Ranking, TimeUnit, find_imbalances};
use crate::text::{
    format_integer, format_list, format_number, format_percent, format_small_number,
};

/// Returns a note for each time unit in which the usage differs by more than a factor of 1.5, and the
/// note on Python operators if CPU time differs or is the budget.
pub(super) fn collect_notes(design: &Design, ranking: &Ranking) -> Vec<String> {
    let get_label = |index: usize| ranking.get_configuration(design, index).label.as_str();
    let format_note = |imbalance: &Imbalance| {
        let unit_name = match imbalance.unit {
            TimeUnit::Evaluations => "evaluations",
            TimeUnit::Seconds => "CPU time",
        };
        format!(
            "The top configurations use unequal resources: {}. At equal {unit_name}, {}.",
            describe_usage(imbalance, imbalance.indices.map(get_label)),
            describe_equal_usage(imbalance, get_label)
        )
    };
    let imbalances = find_imbalances(design, ranking);
    let mut notes: Vec<String> = imbalances.iter().map(format_note).collect();
    if imbalances.iter().any(|imbalance| imbalance.unit == TimeUnit::Seconds)
        || design.configurations.iter().any(Configuration::has_time_limit)
    {
        notes.extend(python::format_note(design, ranking));
    }
    notes
}

fn describe_usage(imbalance: &Imbalance, [max_label, min_label]: [&str; 2]) -> String {
    let [max, min] = imbalance.usages;
    let [first, second] = match imbalance.unit {
        TimeUnit::Evaluations => {
            [format!("makes {} evaluations", format_integer(max)), format_integer(min)]
        }
        TimeUnit::Seconds => {
            [format!("takes {} CPU seconds", format_small_number(max)), format_small_number(min)]
        }
    };
    if min > 0.0 {
        let ratio = format_number(max / min);
        format!("a run of {max_label} {first}, which is {ratio} times the {second} of {min_label}")
    } else {
        format!("a run of {max_label} {first}, against {second} for {min_label}")
    }
}

fn describe_equal_usage<'a>(imbalance: &Imbalance, get_label: impl Fn(usize) -> &'a str) -> String {
    let ranking = &imbalance.at_equal_usage;
    let list_labels = |indices: &[usize]| {
        format_list(&indices.iter().map(|&p| get_label(p)).collect::<Vec<_>>(), 3)
    };
    let mut clauses = Vec::new();
    match ranking.gaps[..] {
        [] => clauses.push("the best is unknown".into()),
        [_] if ranking.without_tour.is_empty() => clauses.push("the best is unknown".into()),
        [(only, gap)] => {
            clauses.push(format!("{} leads with {}", get_label(only), format_percent(gap)))
        }
        [(first, gap), (second, _), ..] if imbalance.is_tied => {
            clauses.push(format!(
                "{} are about equal at {}",
                list_labels(&[first, second]),
                format_percent(gap)
            ));
        }
        [(first, gap), (second, second_gap), ..] => clauses.push(format!(
            "{} leads with {}, against {} for {}",
            get_label(first),
            format_percent(gap),
            format_percent(second_gap),
            get_label(second)
        )),
    }
    if !ranking.without_tour.is_empty() {
        clauses.push(format!(
            "some runs of {} have no tour by then",
            list_labels(&ranking.without_tour)
        ));
    }
    if !ranking.without_trace.is_empty() {
        clauses.push(format!(
            "only the final results of {} are known",
            list_labels(&ranking.without_trace)
        ));
    }
    if !imbalance.incomparable.is_empty() {
        clauses.push(format!(
            "{} cannot be compared in this way",
            list_labels(&imbalance.incomparable)
        ));
    }
    clauses.join("; ")
}
