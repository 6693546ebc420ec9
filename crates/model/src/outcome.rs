//! The progress and the result of a run.

use std::fmt;

use crate::Tour;

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StopReason {
    /// The wall-clock limit was reached.
    TimeLimit,
    /// The CPU time limit was reached.
    CpuLimit,
    /// The evaluation limit was reached.
    Evaluations,
    /// The generation limit was reached.
    Generations,
    /// The stall limit was reached.
    Stall,
    /// The target length was reached.
    Target,
    /// The solver terminated by its own criterion.
    Completed,
    /// The tour is proven to be the shortest.
    Optimal,
    /// The interrupt flag was set.
    Interrupted,
}

impl StopReason {
    /// The name in result files: that of the budget's key, `completed`, `optimal` or `interrupted`.
    pub fn name(self) -> &'static str {
        match self {
            Self::TimeLimit => "time_limit",
            Self::CpuLimit => "cpu_limit",
            Self::Evaluations => "evaluations",
            Self::Generations => "generations",
            Self::Stall => "stall",
            Self::Target => "target",
            Self::Completed => "completed",
            Self::Optimal => "optimal",
            Self::Interrupted => "interrupted",
        }
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The state of a run at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// Evaluations so far.
    pub evaluations: u64,
    /// The run's CPU time so far.
    pub cpu_seconds: f64,
    /// The best length so far, in the input's unit; infinite before the first tour.
    pub length: f64,
    /// The largest consumed fraction of any limit, from 0 to 1.
    pub fraction: f64,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best tour found.
    pub tour: Tour,
    /// Its length in the input's unit.
    pub length: f64,
    /// The number of offspring and kicks.
    pub evaluations: u64,
    /// Generations completed.
    pub generations: u64,
    /// The run's CPU time.
    pub cpu_seconds: f64,
    /// The wall-clock time.
    pub wall_seconds: f64,
    /// The reason for which the run ended.
    pub stop_reason: StopReason,
    /// The improvements of the best length, each recorded at most 0.01 % of the evaluations late. The
    /// last one is `tour`.
    pub trace: Vec<Progress>,
}
