//! The numerical analysis of a plan's runs.

mod anytime;
mod bars;
mod comparison;
mod configuration_summary;
mod convergence;
mod coverage;
mod design;
mod diagnostics;
mod instance_table;
mod labels;
mod pivot;
mod plan;
mod power;
mod ranking;
mod resource_usage;
mod significance;
mod target;
mod test_options;
mod time_unit;

pub(crate) use anytime::{Anytime, GAP_TARGETS, compute_distribution};
pub(crate) use bars::compute_bars;
pub(crate) use configuration_summary::ConfigurationSummary;
pub(crate) use convergence::Convergence;
pub(crate) use design::{Configuration, Design, FinishedRun};
pub(crate) use diagnostics::{Diagnostic, DiagnosticSummary, is_sampled};
pub(crate) use instance_table::{InstanceStatistics, InstanceTable, Mark};
pub(crate) use pivot::Pivot;
pub(crate) use plan::Analysis;
pub use power::format_power_warning;
pub(crate) use ranking::Ranking;
pub(crate) use resource_usage::{Imbalance, find_imbalances};
pub(crate) use significance::{Family, PairTest, RankingTests, find_min_p_value};
pub(crate) use target::TargetResult;
pub(crate) use test_options::{
    MIN_SIMILAR_INSTANCES, QuestionReason, TestOptions, get_significance_level,
};
pub(crate) use time_unit::TimeUnit;
