//! How integer costs represent real-valued lengths and forbidden edges.

use std::sync::Arc;

use super::length_matrix::LengthMatrix;
use crate::metric::CENTIMETRES_PER_KILOMETRE;

/// An edge costs `round((length - offset) * scale)`, unless it is above the `knee`.
#[derive(Clone, Debug)]
pub(super) struct Scaling {
    pub scale: f64,
    pub offset: f64,
    pub is_rounded: bool,
    pub knee: Option<Knee>,
    pub source: LengthSource,
}

impl Scaling {
    /// On the sphere, costs are centimetres and lengths are kilometres.
    pub const SPHERE: Self = Self::from_point_scale(CENTIMETRES_PER_KILOMETRE, false);

    pub const fn from_point_scale(scale: f64, is_wide: bool) -> Self {
        let source = LengthSource::Points { is_wide };
        Self { scale, offset: 0.0, is_rounded: true, knee: None, source }
    }
}

/// Where the unrounded lengths come from.
#[derive(Clone, Debug)]
pub(super) enum LengthSource {
    /// `is_wide` is set if close points needed costs of more than 32 bits.
    Points {
        is_wide: bool,
    },
    Matrix(Arc<LengthMatrix>),
}

/// The cost above which costs grow with the logarithm of the length. Such edges are *compressed*.
#[derive(Clone, Copy, Debug)]
pub(super) struct Knee {
    pub edge_cost: i64,
    /// A lower bound on the cost of a tour that uses a compressed edge.
    pub min_tour_cost: i64,
}

/// The cost of a forbidden edge, which makes a tour with fewer such edges the cheaper one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Penalty {
    pub edge_cost: i64,
    /// Exactly the tours that cost more use a forbidden edge.
    pub max_feasible_cost: i64,
}
