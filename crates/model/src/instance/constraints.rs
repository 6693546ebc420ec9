//! Constraints on a tour: fixed edges, forbidden edges and path endpoints.

use super::ends::Ends;
use super::error::InstanceError;
use super::fixed_edges::validate_fixed_edges;
use super::problem::Instance;
use crate::Tour;

impl Instance {
    /// Requires every tour to contain `edges`, which are directed on an asymmetric instance.
    pub fn with_fixed_edges(self, edges: Vec<(u32, u32)>) -> Result<Self, InstanceError> {
        let fixed_edges = validate_fixed_edges(self.city_count, self.symmetric, edges)?;
        Self { fixed_edges, ..self }.with_checked_ends()
    }

    /// Treats the instance as asymmetric whatever its costs, so that fixed edges keep their direction.
    /// Points are always symmetric.
    pub fn directed(self) -> Self {
        Self { symmetric: self.geometry.is_some(), ..self }
    }

    /// Requests an open path with these `ends` instead of a closed tour.
    pub fn with_ends(self, ends: Ends) -> Result<Self, InstanceError> {
        Self { ends: Some(ends), ..self }.with_checked_ends()
    }

    /// Checks that the endpoints are valid and compatible with the fixed edges.
    fn with_checked_ends(self) -> Result<Self, InstanceError> {
        let Some(Ends { start, end }) = self.ends else { return Ok(self) };
        if let Some(city) = start.max(end)
            && city >= self.city_count
        {
            return Err(InstanceError::NoSuchCity { city });
        }
        if let Some(city) = start
            && start == end
        {
            return Err(InstanceError::SameEnds { city });
        }
        // A path is a closed tour through a dummy city, with fixed edges to its endpoints.
        let dummy = self.city_count as u32;
        let mut edges = Vec::new();
        edges.extend(start.map(|city| (dummy, city as u32)));
        edges.extend(end.map(|city| (city as u32, dummy)));
        edges.extend(&self.fixed_edges);
        validate_fixed_edges(self.city_count + 1, self.symmetric, edges)?;
        Ok(self)
    }

    /// The edges that every tour must contain.
    pub fn fixed_edges(&self) -> &[(u32, u32)] {
        &self.fixed_edges
    }

    /// The endpoints, if a path is requested. The instance is then *open*.
    pub fn ends(&self) -> Option<Ends> {
        self.ends
    }

    /// Whether any edge is forbidden.
    pub fn has_forbidden_edges(&self) -> bool {
        self.penalty.is_some()
    }

    /// The cost of a forbidden edge, if any. Test a tour's cost with [`Self::is_feasible_cost`].
    pub fn penalty(&self) -> Option<i64> {
        self.penalty.map(|penalty| penalty.edge_cost)
    }

    /// Whether the edge from `from` to `to` is forbidden.
    pub fn is_forbidden(&self, from: usize, to: usize) -> bool {
        self.penalty().is_some_and(|penalty| self.distance(from, to) == penalty)
    }

    /// Iterates over the edges of `tour` as `(from, to)`. The closing edge is last, or omitted if the
    /// instance is open.
    pub fn iter_edges<'t>(&self, tour: &'t Tour) -> impl Iterator<Item = (usize, usize)> + use<'t> {
        tour.edges().take(tour.len() - usize::from(self.ends.is_some()))
    }

    /// Whether `tour` has the instance's city count, fixed edges and endpoints.
    pub fn is_valid_tour(&self, tour: &Tour) -> bool {
        if tour.len() != self.city_count {
            return false;
        }
        let mut successors = vec![u32::MAX; self.city_count];
        for (from, to) in self.iter_edges(tour) {
            successors[from] = to as u32;
        }
        let contains_edge = |&(a, b): &(u32, u32)| {
            successors[a as usize] == b || (self.symmetric && successors[b as usize] == a)
        };
        let Ends { start, end } = self.ends.unwrap_or_default();
        self.fixed_edges.iter().all(contains_edge)
            && start.is_none_or(|city| tour[0] as usize == city)
            && end.is_none_or(|city| tour[self.city_count - 1] as usize == city)
    }
}
