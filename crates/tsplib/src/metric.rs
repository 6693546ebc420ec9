//! The `EDGE_WEIGHT_TYPE` names of the metrics in TSPLIB, Concorde and LKH.

use evotsp_model::Metric;

pub(crate) const EXPLICIT: &str = "EXPLICIT";

pub(crate) const METRICS: [(&str, Metric); 13] = [
    ("EUC_2D", Metric::Euc2d),
    ("EUC_3D", Metric::Euc3d),
    ("MAX_2D", Metric::Max2d),
    ("MAX_3D", Metric::Max3d),
    ("MAN_2D", Metric::Man2d),
    ("MAN_3D", Metric::Man3d),
    ("CEIL_2D", Metric::Ceil2d),
    ("GEO", Metric::Geo),
    ("ATT", Metric::Att),
    ("CEIL_3D", Metric::Ceil3d),
    ("FLOOR_2D", Metric::Floor2d),
    ("FLOOR_3D", Metric::Floor3d),
    ("GEOM", Metric::Geom),
];

/// The types that do not round, unless the file has a `SCALE`.
pub(crate) const EXACT_METRICS: [(&str, Metric); 2] =
    [("EXACT_2D", Metric::Euc2d), ("EXACT_3D", Metric::Euc3d)];

/// Returns the `EDGE_WEIGHT_TYPE` of `metric`, if it has one.
pub(crate) fn find_edge_weight_type(metric: Metric) -> Option<&'static str> {
    METRICS.iter().find(|(_, candidate)| *candidate == metric).map(|&(name, _)| name)
}
