//! The bars of a critical-difference diagram.

use evotsp_stats::find_cliques;

use super::comparison::compare;
use super::design::Design;
use super::ranking::Ranking;
use super::significance::RankingTests;

/// Returns the rows of each bar, where row `i` shows index `order[i]` of `ranking`. Two rows share a bar
/// if and only if their configurations do not differ significantly.
pub(crate) fn compute_bars(
    design: &Design,
    ranking: &Ranking,
    tests: &RankingTests,
    order: &[usize],
) -> Vec<Vec<usize>> {
    let is_significant = |indices: [usize; 2]| {
        let mut reported = tests.control_pairs.iter().chain(&tests.pairs);
        match reported.find(|pair| indices.iter().all(|index| pair.indices.contains(index))) {
            Some(pair) => pair.significant,
            // A large ranking tests only against the best. Other pairs get Bonferroni's correction.
            None => {
                let pair = indices.map(|index| ranking.get_configuration(design, index));
                let p_value = compare(pair, &ranking.instances, ranking.options).p_value;
                p_value * tests.family.get_max_correction_factor(ranking.ranked.len())
                    <= ranking.options.level
            }
        }
    };
    let test_row = |b: usize| Vec::from_iter((0..b).map(|a| is_significant([order[a], order[b]])));
    let differences: Vec<Vec<bool>> = (0..order.len()).map(test_row).collect();
    find_cliques(order.len(), |a, b| differences[b][a])
}
