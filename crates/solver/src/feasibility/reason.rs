//! The reasons for infeasibility, and their error messages.

use evotsp_model::{Ends, Instance};

/// The maximum number of cities that a message lists per group.
const MAX_LISTED_CITY_COUNT: usize = 3;

/// A reason why no tour avoids the forbidden edges.
pub(super) enum InfeasibilityReason {
    ForbiddenFixedEdge {
        from: usize,
        to: usize,
    },
    /// No edge enters these cities from the others.
    NoIncomingEdge(Vec<usize>),
    /// No edge leaves these cities for the others.
    NoOutgoingEdge(Vec<usize>),
    Isolated(Vec<usize>),
    /// Two components have no incoming edge, so a path would have to start in both.
    TwoSources(Vec<usize>, Vec<usize>),
    /// Two components have no outgoing edge, so a path would have to end in both.
    TwoSinks(Vec<usize>, Vec<usize>),
    /// Neither of two cities can be reached from the other.
    MutuallyUnreachable(usize, usize),
    /// One more leaf block than the tour has free endpoints.
    LeafBlocks(Vec<LeafBlock>),
}

/// Cities that are connected to all others only through `cut_vertex`.
pub(super) struct LeafBlock {
    pub cities: Vec<usize>,
    pub cut_vertex: usize,
}

impl InfeasibilityReason {
    /// The cities that cause the infeasibility.
    pub fn cities(&self) -> Vec<usize> {
        match self {
            Self::ForbiddenFixedEdge { from: a, to: b } | Self::MutuallyUnreachable(a, b) => {
                vec![*a, *b]
            }
            Self::NoIncomingEdge(group) | Self::NoOutgoingEdge(group) | Self::Isolated(group) => {
                group.clone()
            }
            Self::TwoSources(one, other) | Self::TwoSinks(one, other) => [&one[..], other].concat(),
            Self::LeafBlocks(leaf_blocks) => {
                leaf_blocks.iter().flat_map(|leaf_block| leaf_block.cities.clone()).collect()
            }
        }
    }

    /// The reason, as a clause for an error message.
    pub fn describe(&self, instance: &Instance) -> String {
        let formatter = CityFormatter { instance };
        match self {
            Self::ForbiddenFixedEdge { from, to } => {
                let (from, to) = (formatter.format_city(*from), formatter.format_city(*to));
                format!("the edge from {from} to {to} is both fixed and forbidden")
            }
            Self::NoIncomingEdge(group) => formatter.describe_no_incoming_edge(group),
            Self::NoOutgoingEdge(group) => formatter.describe_no_outgoing_edge(group),
            Self::Isolated(group) => {
                format!(
                    "{}, and {}",
                    formatter.describe_no_incoming_edge(group),
                    formatter.describe_no_outgoing_edge(group)
                )
            }
            Self::TwoSources(one, other) => {
                let (one, other) = (
                    formatter.describe_no_incoming_edge(one),
                    formatter.describe_no_incoming_edge(other),
                );
                format!("{one}; {other}; and a path can start in only one of the two")
            }
            Self::TwoSinks(one, other) => {
                let (one, other) = (
                    formatter.describe_no_outgoing_edge(one),
                    formatter.describe_no_outgoing_edge(other),
                );
                format!("{one}; {other}; and a path can end in only one of the two")
            }
            Self::MutuallyUnreachable(a, b) => {
                let (a, b) = (formatter.format_city(*a), formatter.format_city(*b));
                format!("a path can get neither from {a} to {b} nor from {b} to {a}")
            }
            Self::LeafBlocks(leaf_blocks) => formatter.describe_leaf_blocks(leaf_blocks),
        }
    }
}

/// Formats cities by their user-facing names or ids.
struct CityFormatter<'a> {
    instance: &'a Instance,
}

impl CityFormatter<'_> {
    fn format_city(&self, city: usize) -> String {
        let id = self.instance.id(city);
        let Some(names) = self.instance.names() else { return format!("city {id}") };
        let is_ambiguous = names.iter().filter(|&name| *name == names[city]).count() > 1;
        if is_ambiguous {
            format!("{:?} (city {id})", names[city])
        } else {
            format!("{:?}", names[city])
        }
    }

    fn format_group(&self, cities: &[usize]) -> String {
        let mut parts: Vec<_> =
            cities.iter().take(MAX_LISTED_CITY_COUNT).map(|&c| self.format_city(c)).collect();
        if cities.len() > MAX_LISTED_CITY_COUNT {
            parts.push(format!("{} more", cities.len() - MAX_LISTED_CITY_COUNT));
        }
        let last = parts.pop().expect("a group has a city");
        if parts.is_empty() {
            last
        } else {
            format!("the group of {} and {last}", parts.join(", "))
        }
    }

    fn describe_no_incoming_edge(&self, group: &[usize]) -> String {
        let mut clause = format!("no edge leads to {}", self.format_group(group));
        if group.len() > 1 {
            clause += " from outside it";
        }
        if let Some(Ends { end: Some(end), .. }) = self.instance.ends()
            && group.iter().any(|&city| city != end && !self.instance.is_forbidden(end, city))
        {
            clause += &format!(", except from {}, where the path ends", self.format_city(end));
        }
        clause
    }

    fn describe_no_outgoing_edge(&self, group: &[usize]) -> String {
        let mut clause = format!("no edge leads out of {}", self.format_group(group));
        if let Some(Ends { start: Some(start), .. }) = self.instance.ends()
            && group.iter().any(|&city| city != start && !self.instance.is_forbidden(city, start))
        {
            clause += &format!(", except to {}, where the path starts", self.format_city(start));
        }
        clause
    }

    fn describe_leaf_blocks(&self, leaf_blocks: &[LeafBlock]) -> String {
        let mut clauses = Vec::new();
        for LeafBlock { cities, cut_vertex } in leaf_blocks {
            let (group, cut_vertex) = (self.format_group(cities), self.format_city(*cut_vertex));
            clauses.push(format!(
                "{group} is connected to the other cities only through {cut_vertex}"
            ));
        }
        let clauses = clauses.join("; ");
        match (self.instance.ends(), leaf_blocks.len()) {
            (None, _) => format!("{clauses}, which a closed tour cannot visit twice"),
            (Some(_), 1) => format!("{clauses}, so the path would have to start or end there"),
            (Some(_), _) => format!("{clauses}; so the path would have to start or end in each"),
        }
    }
}
