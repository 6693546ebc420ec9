//! The neighbourhoods that a search may use.

/// The move neighbourhood of a search. Each variant includes those before it.
///
/// All edges that a move adds are candidate edges, except the one that closes the tour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Moves {
    /// Reverses a segment (Croes, 1958). On an asymmetric instance, which allows no reversal, it is
    /// equivalent to [`Self::OrOpt`].
    TwoOpt,
    /// Also relocates a segment of up to three cities, in either orientation (Or, 1976).
    OrOpt,
    /// Any sequential exchange of three edges (Lin, 1965).
    ThreeOpt,
    /// Chains of 3-opt exchanges, whose intermediate tours may be longer (Lin and Kernighan, 1973).
    LinKernighan,
}

impl Moves {
    /// All neighbourhoods.
    pub const ALL: &[Self] = &[Self::TwoOpt, Self::OrOpt, Self::ThreeOpt, Self::LinKernighan];

    /// Returns the name used in settings and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::TwoOpt => "2-opt",
            Self::OrOpt => "or-opt",
            Self::ThreeOpt => "3-opt",
            Self::LinKernighan => "lk",
        }
    }

    /// Returns a one-line description.
    pub fn summary(self) -> &'static str {
        match self {
            Self::TwoOpt => "reverses a segment",
            Self::OrOpt => "2-opt, and moves of up to three cities",
            Self::ThreeOpt => "exchanges two or three edges",
            Self::LinKernighan => "Lin-Kernighan: chains of 3-opt exchanges",
        }
    }
}
