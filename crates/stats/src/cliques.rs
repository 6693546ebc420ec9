//! The bars of a critical-difference diagram.

/// Returns maximal cliques of the treatments `0..count` such that two treatments share a clique if and
/// only if they do not differ. Each clique is sorted and has at least two treatments.
///
/// Number the treatments by mean rank; `differ(a, b)` is called with `a < b`. Any pairwise test works.
/// Benavoli, Corani and Mangili (2016) recommend the signed-rank test over Nemenyi's, whose result for a
/// pair depends on the other treatments. Such a test need not be monotone in the mean ranks, so a clique
/// need not be contiguous.
pub fn find_cliques(count: usize, differ: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut cliques: Vec<Vec<usize>> = Vec::new();
    for first in 0..count {
        for second in first + 1..count {
            let has_pair =
                |clique: &Vec<usize>| clique.contains(&first) && clique.contains(&second);
            if cliques.iter().any(has_pair) || differ(first, second) {
                continue;
            }
            let mut clique = vec![first, second];
            // Nearest candidates first, so that the clique is contiguous where possible.
            for candidate in (first + 1..count).chain((0..first).rev()) {
                let is_compatible = |&other: &usize| {
                    other != candidate && !differ(other.min(candidate), other.max(candidate))
                };
                if clique.iter().all(is_compatible) {
                    clique.push(candidate);
                }
            }
            clique.sort_unstable();
            cliques.push(clique);
        }
    }
    cliques
}
