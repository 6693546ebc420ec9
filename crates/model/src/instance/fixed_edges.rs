//! Checks that a set of fixed edges is part of some tour.

use std::collections::HashSet;

use super::error::InstanceError;

/// Returns `edges` without duplicates, if they form disjoint paths or one complete tour.
pub(crate) fn validate_fixed_edges(
    city_count: usize,
    symmetric: bool,
    mut edges: Vec<(u32, u32)>,
) -> Result<Vec<(u32, u32)>, InstanceError> {
    let mut seen = HashSet::new();
    edges.retain(|&(a, b)| seen.insert(if symmetric { (a.min(b), a.max(b)) } else { (a, b) }));

    // The out-degree and in-degree of each city, and the opposite endpoint of each path.
    let mut degrees = vec![[0_u8; 2]; city_count];
    let mut other_end: Vec<usize> = (0..city_count).collect();
    for (index, &(from, to)) in edges.iter().enumerate() {
        let (from, to) = (from as usize, to as usize);
        for (side, city) in [from, to].into_iter().enumerate() {
            let degree = degrees.get_mut(city).ok_or(InstanceError::NoSuchCity { city })?;
            degree[side] += 1;
            if degree[0] + degree[1] > 2 || (!symmetric && degree[side] > 1) {
                return Err(InstanceError::TooManyFixedEdges { city });
            }
        }
        let (head, tail) = (other_end[from], other_end[to]);
        let (closes_cycle, is_complete_tour) = (head == to, index + 1 >= city_count);
        if closes_cycle && !is_complete_tour {
            return Err(InstanceError::FixedLoop { city: from });
        }
        (other_end[head], other_end[tail]) = (tail, head);
    }
    Ok(edges)
}

#[cfg(test)]
mod tests {
    use super::*;
    use InstanceError::*;

    #[test]
    fn validation_accepts_paths_and_tours_and_removes_duplicates() {
        assert_eq!(
            validate_fixed_edges(4, true, vec![(0, 1), (1, 0), (2, 1)]),
            Ok(vec![(0, 1), (2, 1)])
        );
        assert!(validate_fixed_edges(3, false, vec![(0, 1), (2, 0), (1, 2)]).is_ok());
    }

    #[test]
    fn validation_error_names_the_city() {
        let star = vec![(1, 0), (1, 2), (3, 1)];
        assert_eq!(validate_fixed_edges(5, true, star), Err(TooManyFixedEdges { city: 1 }));
        assert_eq!(
            validate_fixed_edges(5, false, vec![(1, 0), (1, 2)]),
            Err(TooManyFixedEdges { city: 1 })
        );
        assert_eq!(
            validate_fixed_edges(4, true, vec![(0, 1), (1, 2), (2, 0)]),
            Err(FixedLoop { city: 2 })
        );
        assert_eq!(validate_fixed_edges(4, true, vec![(3, 3)]), Err(FixedLoop { city: 3 }));
        assert_eq!(validate_fixed_edges(4, true, vec![(0, 4)]), Err(NoSuchCity { city: 4 }));
    }
}
