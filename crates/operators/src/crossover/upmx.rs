use evotsp_model::City;

use super::Crossover;
use crate::representation::Path;
use crate::{Child, Context, Individual, Scratch, scan};

/// Uniform partially mapped crossover (Cicirello and Smith, 2000): [`upmx`] at positions that are
/// selected independently with a fixed probability.
#[derive(Clone, Copy, Debug)]
pub struct Upmx {
    probability: f64,
}

impl Upmx {
    /// Returns `None` unless `probability` is in `0.0..=1.0`.
    pub fn new(probability: f64) -> Option<Self> {
        (0.0..=1.0).contains(&probability).then_some(Self { probability })
    }
}

impl<C: City> Crossover<C, Path> for Upmx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        // A local copy stays in registers.
        let mut local_rng = context.rng.clone();
        let threshold = (self.probability * (1_u64 << 32) as f64) as u64;
        let is_selected = |_| local_rng.bits() >> 32 < threshold;
        upmx(
            first.path(),
            second.path(),
            is_selected,
            offspring.write_path(),
            &mut context.scratch,
        );
        context.rng = local_rng;
    }
}

/// Copies `second`, and swaps the city of `first` into each selected position. For a contiguous
/// selection this equals [`pmx`](super::pmx()). `is_selected` is called only where the parents differ.
#[inline]
pub fn upmx<C: City>(
    first: &[C],
    second: &[C],
    mut is_selected: impl FnMut(usize) -> bool,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let Scratch { simd, by_city: positions, list, second_list: selected, .. } = scratch;
    offspring.copy_from_slice(second);
    let mut selected_count = 0;
    for &position in scan::find_differences(*simd, first, second, list) {
        positions[second[position.index()].index()] = position;
        selected[selected_count] = position;
        selected_count += usize::from(is_selected(position.index()));
    }
    for position in &selected[..selected_count] {
        let (incoming, displaced) = (first[position.index()], offspring[position.index()]);
        let source = positions[incoming.index()];
        offspring[source.index()] = displaced;
        offspring[position.index()] = incoming;
        positions[displaced.index()] = source;
    }
}
