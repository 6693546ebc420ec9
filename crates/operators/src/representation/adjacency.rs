use evotsp_model::{City, Rng};

use super::Representation;

/// Gene i is the successor of city i (Grefenstette et al., 1985). Decoding begins at city 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Adjacency;

impl Representation for Adjacency {
    type Gene<C: City> = C;
    const NAME: &'static str = "adjacency";

    fn encode<C: City>(&mut self, path: &[C], genome: &mut [C], _: &mut Rng) {
        let Some(mut previous) = path.last().copied() else { return };
        for &city in path {
            genome[previous.index()] = city;
            previous = city;
        }
    }

    fn decode<C: City>(&mut self, genome: &[C], path: &mut [C]) {
        let mut city = C::new(0);
        for target in path {
            *target = city;
            city = genome[city.index()];
        }
    }

    /// Decoding never uses the last city's successor, which must be city 0.
    fn is_decodable<C: City>(genome: &[C]) -> bool {
        genome.contains(&C::new(0)) && genome.iter().all(|gene| gene.index() < genome.len())
    }

    fn align<C: City>(path: &mut [C]) {
        let start = path.iter().position(|city| city.index() == 0);
        path.rotate_left(start.unwrap_or(0));
    }
}
