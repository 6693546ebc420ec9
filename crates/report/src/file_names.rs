//! The names of a report's files.

pub(crate) const CHARTS: &str = "charts";
pub(crate) const RUNS: &str = "runs.csv";
pub(crate) const TRACES: &str = "traces.csv";
pub(crate) const POPULATION: &str = "population.csv";
pub(crate) const WHY: &str = "why.csv";
pub(crate) const BY_INSTANCE: &str = "by_instance.csv";
pub(crate) const INSTANCE_TABLE_CSV: &str = "instance_table.csv";
pub(crate) const INSTANCE_TABLE_TEX: &str = "instance_table.tex";
pub(crate) const IOHANALYZER: &str = "iohanalyzer.csv";
pub(crate) const SUMMARY_CSV: &str = "summary.csv";
pub(crate) const SUMMARY_MD: &str = "summary.md";
pub(crate) const SUMMARY_TEX: &str = "summary.tex";
pub(crate) const PAGE: &str = "report.html";
pub(crate) const VERDICTS_MD: &str = "verdicts.md";
pub(crate) const VERDICTS_CSV: &str = "verdicts.csv";
pub(crate) const THESIS_TABLES: &str = "thesis_tables.csv";
pub(crate) const MISSING: &str = "missing.csv";

/// The files that [`write_all`](crate::write_all) may replace or remove, besides its charts.
pub(crate) const FILES: &[&str] = &[
    RUNS,
    TRACES,
    BY_INSTANCE,
    INSTANCE_TABLE_CSV,
    INSTANCE_TABLE_TEX,
    IOHANALYZER,
    SUMMARY_CSV,
    SUMMARY_MD,
    SUMMARY_TEX,
    PAGE,
    VERDICTS_MD,
    VERDICTS_CSV,
    MISSING,
    POPULATION,
    WHY,
    THESIS_TABLES,
];

/// Returns whether a report may use `name` for a chart. The actual charts are known only after the runs.
pub(crate) fn is_reserved_chart_name(name: &str) -> bool {
    const KINDS: &[&str] = &[
        "beside-the-thesis",
        "box-plot",
        "convergence-",
        "critical-difference",
        "heat-map",
        "intervals",
        "run-time-distribution-",
        "why-diversity",
        "why-inherit",
        "why-mean-length",
        "why-success",
    ];
    let name = name.to_lowercase();
    let is_tour = name == "tour.svg" || name.starts_with("tour-");
    let has_known_kind = is_tour || KINDS.iter().any(|kind| name.contains(kind));
    has_known_kind && name.ends_with(".svg")
}
