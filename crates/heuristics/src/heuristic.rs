//! The construction heuristics and their names.

use evotsp_model::{Instance, Tour};

use crate::insertion::{self, SelectionRule};
use crate::stop_check::StopCheck;
use crate::{fragments, nearest_neighbour};

/// A tour construction heuristic.
///
/// Heuristics compare the instance's integer costs, so distances that round to the same cost are
/// tied. Below, `d(i, j)` is the cost from `i` to `j`. Fixed edges are ignored.
///
/// On a matrix, each takes O(n²) time. On coordinates, all except the two insertion heuristics use
/// a spatial index and typically take O(n log n).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Heuristic {
    /// Nearest neighbour (Rosenkrantz, Stearns and Lewis, 1977): extends the path from its last
    /// city to the nearest unvisited one. Ties go to the lowest index.
    Nn,
    /// Double-ended nearest neighbour (Bentley, 1992): extends the path at whichever end has the
    /// nearer unvisited city, by `d(tail, city)` or `d(city, head)`. The tail wins a tie. The tour
    /// begins at the head.
    Dnn,
    /// Nearest insertion (Rosenkrantz, Stearns and Lewis, 1977): selects the city with the minimum
    /// `d(city, t)` to any tour city `t`, and inserts it at the cheapest position. Ties go to the
    /// lowest index, then to the earliest edge from the start.
    Ni,
    /// Farthest insertion: like [`Self::Ni`], but selects the city farthest from the tour.
    Fi,
    /// Greedy edge, or multiple fragment (Bentley, 1992): adds edges in ascending order of
    /// `(d(i, j), i, j)`, skipping those that would give a city degree 3 or close a subtour.
    ///
    /// On a symmetric instance `i < j`, and the tour runs from city 0 to the lower of its two
    /// neighbours. On an asymmetric instance, edges are directed from `i` to `j`.
    Greedy,
    /// Savings (Clarke and Wright, 1964): like [`Self::Greedy`] on all cities except the start `h`,
    /// in descending order of `d(i, h) + d(h, j) - d(i, j)`. The tour begins at `h`.
    Savings,
}

impl Heuristic {
    /// Every heuristic.
    pub const ALL: &[Self] =
        &[Self::Nn, Self::Dnn, Self::Ni, Self::Fi, Self::Greedy, Self::Savings];

    /// The four heuristics of Bechberger's thesis (2020).
    pub const THESIS: &[Self] = &[Self::Nn, Self::Dnn, Self::Ni, Self::Fi];

    /// Returns the name used in settings and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nn => "nn",
            Self::Dnn => "dnn",
            Self::Ni => "ni",
            Self::Fi => "fi",
            Self::Greedy => "greedy",
            Self::Savings => "savings",
        }
    }

    /// Returns a one-line description.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Nn => "nearest neighbour: move to the nearest unvisited city",
            Self::Dnn => "double-ended nearest neighbour: extend the path at either end",
            Self::Ni => "nearest insertion: insert the city nearest to the tour",
            Self::Fi => "farthest insertion: insert the city farthest from the tour",
            Self::Greedy => "greedy edge: join paths by the shortest edges first",
            Self::Savings => "Clarke-Wright savings: join paths by the largest saving first",
        }
    }

    /// Returns whether the tour depends on the start city.
    pub fn uses_start(self) -> bool {
        self != Self::Greedy
    }

    /// Builds a tour of `instance` from the city `start`.
    ///
    /// # Panics
    /// If `start >= instance.cities()`.
    pub fn build(self, instance: &Instance, start: usize) -> Tour {
        self.try_build(instance, start, &mut || false).expect("`should_stop` never returns true")
    }

    /// Like [`Self::build`], but polls `should_stop` about every millisecond. Returns `None`,
    /// without polling again, once it returns true.
    ///
    /// # Panics
    /// If `start >= instance.cities()`.
    pub fn try_build(
        self,
        instance: &Instance,
        start: usize,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Option<Tour> {
        self.build_with_stop_check(instance, start, &mut StopCheck::new(should_stop))
    }

    pub(crate) fn build_with_stop_check(
        self,
        instance: &Instance,
        start: usize,
        stop_check: &mut StopCheck,
    ) -> Option<Tour> {
        let city_count = instance.cities();
        assert!(start < city_count, "invalid start {start}: expected a city in 0..{city_count}");
        let start = start as u32;
        let path = match self {
            Self::Nn => nearest_neighbour::build_single_ended(instance, start, stop_check),
            Self::Dnn => nearest_neighbour::build_double_ended(instance, start, stop_check),
            Self::Ni => insertion::build_tour(instance, start, SelectionRule::Nearest, stop_check),
            Self::Fi => insertion::build_tour(instance, start, SelectionRule::Farthest, stop_check),
            Self::Greedy => fragments::build_tour(instance, None, stop_check),
            Self::Savings => fragments::build_tour(instance, Some(start), stop_check),
        };
        if stop_check.is_stopped() {
            return None;
        }
        Some(Tour::new(path).expect("no heuristic visits a city twice"))
    }
}
