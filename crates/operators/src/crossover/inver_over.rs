use evotsp_model::{City, Rng, Simd};

use super::Crossover;
use crate::cyclic::{next_index, previous_index};
use crate::representation::Path;
use crate::{Child, Cities, Context, Individual, Members, scan};

/// Inver-over (Tao and Michalewicz, 1998): [`inver_over`] on the first parent, from a random city.
///
/// A city's partner is its successor in a random individual or, occasionally, a random city.
#[derive(Clone, Copy, Debug)]
pub struct InverOver {
    random_probability: f64,
}

impl InverOver {
    /// `random_probability` is that of a random partner. Returns `None` unless it is in `0.0..=1.0`.
    pub fn new(random_probability: f64) -> Option<Self> {
        (0.0..=1.0).contains(&random_probability).then_some(Self { random_probability })
    }

    fn apply_inversions<'a, C: City>(
        self,
        path: &mut [C],
        draw_individual: impl Fn(&mut Rng) -> Cities<'a>,
        context: &mut Context<C>,
    ) {
        let (rng, simd, city_count) = (&mut context.rng, context.scratch.simd, path.len());
        let start = rng.below(city_count);
        let partner_of = |city: usize| {
            if rng.draw_bool(self.random_probability) {
                return (city + 1 + rng.below(city_count - 1)) % city_count;
            }
            match draw_individual(rng) {
                Cities::Narrow(individual) => find_successor(simd, individual, city),
                Cities::Wide(individual) => find_successor(simd, individual, city),
            }
        };
        inver_over(path, start, partner_of, simd);
    }
}

impl<C: City> Crossover<C, Path> for InverOver {
    /// Without a population, successors are taken from the second parent.
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        offspring.copy_from(first);
        self.apply_inversions(offspring.edit_path(), |_| Cities::from_path(second.path()), context);
    }

    fn cross_among(
        &mut self,
        [first, _]: [&Individual<C, Path>; 2],
        population: &dyn Members,
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        offspring.copy_from(first);
        self.apply_inversions(
            offspring.edit_path(),
            |rng| population.path(rng.below(population.size())),
            context,
        );
    }
}

#[inline(always)]
fn find_successor<C: City>(simd: Simd, path: &[C], city: usize) -> usize {
    path[next_index(scan::find_city(simd, path, C::new(city)), path.len())].index()
}

/// Reverses the segment from the successor of `path[start]` to its partner, so that the partner becomes
/// the successor. Repeats this from the partner until a city is already adjacent to its partner.
/// `partner_of` must return a city other than its argument.
#[inline]
pub fn inver_over<C: City>(
    path: &mut [C],
    start: usize,
    mut partner_of: impl FnMut(usize) -> usize,
    simd: Simd,
) {
    // If the segment wraps around, reverse its complement instead. That yields the same tour in the
    // opposite direction.
    let (mut position, mut is_forward) = (start, true);
    loop {
        let partner = C::new(partner_of(path[position].index()));
        let adjacent = [previous_index(position, path.len()), next_index(position, path.len())];
        if adjacent.iter().any(|&other| path[other] == partner) {
            break;
        }
        let target = scan::find_city(simd, path, partner);
        let (low, high) = (position.min(target), position.max(target));
        if is_forward {
            path[low + 1..=high].reverse();
        } else {
            path[low..high].reverse();
        }
        let has_wrapped = is_forward != (position < target);
        if has_wrapped {
            (position, is_forward) = (target, !is_forward);
        } else {
            position = adjacent[usize::from(is_forward)];
        }
    }
    if !is_forward {
        path.reverse();
    }
}
