//! The order in which cities are assigned to nodes.

use evotsp_model::Instance;
use evotsp_model::spatial::{KdTree, Site};

use crate::candidates::{MAX_LEAF_SIZE, SiteTree};

/// Sorting more points than this is slow enough to poll `should_stop` first.
const MAX_POINTS_WITHOUT_POLL: usize = 100_000;

/// The cities that have nodes.
pub(super) struct NodeOrder {
    /// In node order.
    pub cities: Vec<u32>,
    /// The spatial index of `cities`, if they have coordinates.
    pub tree: Option<SiteTree>,
}

impl NodeOrder {
    /// Sorts points in k-d tree order, so that spatial neighbours are close in memory. The cities
    /// of a matrix instance keep their order.
    pub(super) fn new(
        instance: &Instance,
        cities: Vec<u32>,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Self {
        let is_stopped = cities.len() > MAX_POINTS_WITHOUT_POLL && should_stop();
        let (Some((metric, points)), false) = (instance.geometry(), is_stopped) else {
            return Self { cities, tree: None };
        };
        let site = |city: u32| Site::new(metric, points[city as usize], city);
        let mut tree =
            KdTree::new(cities.into_iter().map(site).collect(), MAX_LEAF_SIZE, should_stop);

        // From here on, a site's `city` field holds its node.
        let cities = tree.items.iter().map(|site| site.city).collect();
        for (node, site) in tree.items.iter_mut().enumerate() {
            site.city = node as u32;
        }
        Self { cities, tree: Some(SiteTree::new(metric, tree)) }
    }
}
