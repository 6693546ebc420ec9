//! The command line with two alternative interpretations of the thesis's order crossover.
//!
//! The thesis does not specify the distribution of the two cut points. `ox` samples every pair
//! uniformly. The crossovers here differ from it only in that distribution, and so show its influence.
//! `studies/thesis.md` has the command and the results.

use std::ops::Range;

use evotsp_cli::solver::model::{City, Rng};
use evotsp_cli::solver::operators::crossover::ox;
use evotsp_cli::solver::operators::representation::Path;
use evotsp_cli::solver::operators::{Child, Context, Crossover, Individual};
use evotsp_cli::solver::{Description, Registry};

/// Order crossover on the segment that the function samples for a city count.
#[derive(Clone)]
struct OxWithSampler(fn(usize, &mut Rng) -> Range<usize>);

impl<C: City> Crossover<C, Path> for OxWithSampler {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        Context { rng, scratch, .. }: &mut Context<C>,
    ) {
        let segment = self.0(first.path().len(), rng);
        ox(first.path(), second.path(), segment, offspring.write_path(), scratch);
    }
}

fn sample_end_first(city_count: usize, rng: &mut Rng) -> Range<usize> {
    let end = 2 + rng.below(city_count - 1);
    rng.below(end - 1)..end
}

fn sample_length_first(city_count: usize, rng: &mut Rng) -> Range<usize> {
    let length = 2 + rng.below(city_count - 1);
    let start = rng.below(city_count - length + 1);
    start..start + length
}

fn main() -> std::process::ExitCode {
    let mut registry = Registry::default();
    let summary = "as ox, but the segment's end is drawn first, and then a start before it";
    registry.add_crossover(Description::new("ox-end", summary), |_| {
        Ok(OxWithSampler(sample_end_first))
    });
    let summary = "as ox, but the segment's length is drawn first, and then its position";
    registry.add_crossover(Description::new("ox-length", summary), |_| {
        Ok(OxWithSampler(sample_length_first))
    });
    evotsp_cli::main(&registry, std::env::args_os())
}

#[test]
fn samplers_cover_every_segment_with_a_uniform_first_draw() {
    let mut rng = Rng::new(1);
    let by_end: Vec<_> = (0..9000).map(|_| sample_end_first(4, &mut rng)).collect();
    let by_length: Vec<_> = (0..9000).map(|_| sample_length_first(4, &mut rng)).collect();
    for segments in [&by_end, &by_length] {
        let distinct: std::collections::HashSet<_> = segments.iter().cloned().collect();
        assert_eq!(distinct, [0..2, 0..3, 0..4, 1..3, 1..4, 2..4].into());
    }
    for value in 2..=4 {
        let end_count = by_end.iter().filter(|segment| segment.end == value).count();
        let length_count = by_length.iter().filter(|segment| segment.len() == value).count();
        assert!(
            end_count.abs_diff(3000) < 200 && length_count.abs_diff(3000) < 200,
            "{end_count}, {length_count}"
        );
    }
}
