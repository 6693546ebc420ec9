//! Verdicts, and how the verdicts of comparisons combine into that of a claim.

/// The result of a comparison, of an assertion in one group, or of a whole claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    Partly,
    Mixed,
    Fails,
    Undecided,
    Untested,
}

impl Verdict {
    pub const ALL: [Self; 6] =
        [Self::Holds, Self::Partly, Self::Mixed, Self::Fails, Self::Undecided, Self::Untested];

    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Partly => "partly",
            Self::Mixed => "mixed",
            Self::Fails => "fails",
            Self::Undecided => "undecided",
            Self::Untested => "untested",
        }
    }

    /// Returns the definition of this verdict for a claim.
    pub fn description(self) -> &'static str {
        match self {
            Self::Holds => "Every assertion holds in every group.",
            Self::Partly => "Nothing fails and something holds, but the rest is undecided.",
            Self::Mixed => "An assertion holds in some group, and one fails in some group.",
            Self::Fails => "An assertion fails in some group, and none holds in any.",
            Self::Undecided => "No difference is significant.",
            Self::Untested => "The study has no runs for it.",
        }
    }

    /// Combines the comparisons of an assertion that requires all of them. One counterexample refutes
    /// it.
    pub fn combine_all(parts: &[Self]) -> Self {
        match Self::combine_assertions(parts) {
            Self::Mixed => Self::Fails,
            verdict => verdict,
        }
    }

    /// Combines the comparisons of an assertion that requires any one of them.
    pub fn combine_any(parts: &[Self]) -> Self {
        match Self::combine_assertions(parts) {
            Self::Partly | Self::Mixed => Self::Holds,
            Self::Fails if parts.iter().any(|&part| part != Self::Fails) => Self::Undecided,
            verdict => verdict,
        }
    }

    /// Combines the verdicts of a claim's assertions in each group.
    pub fn combine_assertions(parts: &[Self]) -> Self {
        let are_all = |verdict| parts.iter().all(|&part| part == verdict);
        match (parts.contains(&Self::Holds), parts.contains(&Self::Fails)) {
            _ if are_all(Self::Untested) => Self::Untested,
            _ if are_all(Self::Holds) => Self::Holds,
            (true, true) => Self::Mixed,
            (false, true) => Self::Fails,
            (holds, false) if holds || parts.contains(&Self::Partly) => Self::Partly,
            _ => Self::Undecided,
        }
    }
}
