//! The built-in solvers and operators.

use std::num::NonZeroUsize;

use evotsp_ga_core::survival::{
    Comma, Crowding, Diverse, Generational, Plus, ReplaceParent, ReplaceWorst,
};
use evotsp_heuristics::Heuristic;
use evotsp_model::Count;
use evotsp_operators::crossover::*;
use evotsp_operators::mutation::*;
use evotsp_operators::representation::{Adjacency, Ordinal, Path, RandomKey};
use evotsp_operators::selection::{Bias, Random, Rank, Roulette, Sus, Tournament, Truncation};

use crate::algorithms::{Auto, Construction, EaxSolver, GaSolver, LocalSearchSolver};
use crate::registry::{Arguments, Description, Parameter, Registry};
use crate::settings::{ELITES, OFFSPRING};

const VR_PARENTS: Parameter<usize> = Parameter::new(
    "vr_parents",
    "4",
    "The number of parents in vr, of which more than half must agree",
);
const UPMX_PROBABILITY: Parameter<f64> = Parameter::new(
    "upmx_chance",
    "0.33",
    "The probability that upmx takes a position from the first parent",
);
const INVER_OVER_PROBABILITY: Parameter<f64> = Parameter::new(
    "inver_over_chance",
    "0.02",
    "The probability that an inversion of inver-over ends at a random city",
);
const DIVERSE_CLOSEST: Parameter<NonZeroUsize> = Parameter::new(
    "diverse_closest",
    "5",
    "The number of most similar individuals in the diversity measure of diverse",
);
const DIVERSE_ELITES: Parameter<usize> = Parameter::new(
    "diverse_elites",
    "4",
    "The elite count of diverse; a higher one lowers the weight of diversity",
);

fn build_vr(arguments: &Arguments) -> Result<Vr, String> {
    let describe_error = || format!("vr_parents must be from 2 to {}", Vr::MAX_VOTERS);
    Vr::new(arguments.get(&VR_PARENTS)).ok_or_else(describe_error)
}

fn build_upmx(arguments: &Arguments) -> Result<Upmx, String> {
    Upmx::new(arguments.get(&UPMX_PROBABILITY)).ok_or("upmx_chance must be from 0 to 1".into())
}

fn build_inver_over(arguments: &Arguments) -> Result<InverOver, String> {
    InverOver::new(arguments.get(&INVER_OVER_PROBABILITY))
        .ok_or("inver_over_chance must be from 0 to 1".into())
}

fn build_diverse(arguments: &Arguments) -> Result<Diverse, String> {
    Ok(Diverse::new(
        read_offspring_count(arguments)?,
        arguments.get(&DIVERSE_CLOSEST),
        arguments.get(&DIVERSE_ELITES),
    ))
}

fn read_offspring_count(arguments: &Arguments) -> Result<Option<Count>, String> {
    Ok(arguments.setting(&OFFSPRING)?.map(|count| count.0))
}

impl Default for Registry {
    fn default() -> Self {
        Self::from_built_in(|registry| {
            register_solvers(registry);
            register_operators(registry);
        })
    }
}

#[rustfmt::skip]
fn register_solvers(registry: &mut Registry) {
    let describe = Description::new;
    registry.add_solver(describe("auto", "exact on tiny instances; otherwise Lin-Kernighan search, then EAX"), |reader, _| Ok(Auto::new(reader)));
    registry.add_solver(describe("eax", "the genetic algorithm with edge assembly crossover"), |reader, _| EaxSolver::from_settings(reader));
    registry.add_solver(describe("local-search", "chained Lin-Kernighan search"), LocalSearchSolver::from_settings);
    registry.add_solver(describe("ga", "the classic genetic algorithm"), GaSolver::from_settings);
    for &heuristic in Heuristic::ALL {
        registry.add_solver(describe(heuristic.name(), heuristic.summary()), move |reader, _| Ok(Construction::new(heuristic, reader)));
    }
}

#[rustfmt::skip]
fn register_operators(registry: &mut Registry) {
    let describe = Description::new;
    registry.add_crossover::<Path, _>(describe("pmx", "partially mapped: a segment, with conflicts resolved through its mapping").with_ns_per_city(1.5), |_| Ok(Pmx));
    registry.add_crossover::<Path, _>(describe("cx", "cycle: the first cycle from one parent, the rest from the other").with_ns_per_city(1.3), |_| Ok(Cx::First));
    registry.add_crossover::<Path, _>(describe("cx-multi", "cycle: all cycles, from alternating parents").with_ns_per_city(1.8), |_| Ok(Cx::Multi));
    registry.add_crossover::<Path, _>(describe("cx-random", "cycle: a random cycle from one parent").with_ns_per_city(1.8), |_| Ok(Cx::Random));
    registry.add_crossover::<Path, _>(describe("mx", "modified: a prefix, then the rest in the other parent's order").with_ns_per_city(0.8), |_| Ok(Mx));
    registry.add_crossover::<Path, _>(describe("ox", "order: a segment, then the rest in order from just after it").also_called(&["ox1"]).with_ns_per_city(0.9), |_| Ok(Ox));
    registry.add_crossover::<Path, _>(describe("lox", "linear order: a segment, and the rest in order from the left").with_ns_per_city(0.8), |_| Ok(Lox));
    registry.add_crossover::<Path, _>(describe("obx", "order-based: random cities take the other parent's order").also_called(&["ox2"]).with_ns_per_city(1.6), |_| Ok(Obx));
    registry.add_crossover::<Path, _>(describe("pbx", "position-based: random positions stay, and the rest fill in order").also_called(&["pos"]).with_ns_per_city(1.8), |_| Ok(Pbx));
    registry.add_crossover::<Path, _>(describe("erx", "edge recombination: continues to the neighbour of minimum degree").also_called(&["er"]).with_ns_per_city(18.0), |_| Ok(Erx));
    registry.add_crossover::<Path, _>(describe("eerx", "enhanced edge recombination: erx, but an edge of both parents comes first").also_called(&["eer"]).with_ns_per_city(20.0), |_| Ok(Eerx));
    registry.add_crossover::<Path, _>(describe("mpx", "maximal preservative: a segment of 10 to n/2 cities, then the rest in order").with_ns_per_city(0.8), |_| Ok(Mpx));
    registry.add_crossover::<Path, _>(describe("ap", "alternating position: the next city of each parent in turn").also_called(&["apx"]).with_ns_per_city(3.0), |_| Ok(Ap));
    registry.add_crossover::<Path, _>(describe("vr", "voting: each position's majority among several tours, and the rest at random").with(&VR_PARENTS).with_ns_per_city(4.0), build_vr);
    registry.add_crossover::<Path, _>(describe("upmx", "uniform partially mapped: the exchanges of pmx, at random positions").with(&UPMX_PROBABILITY).with_ns_per_city(1.5), build_upmx);
    registry.add_crossover::<Path, _>(describe("uobx", "uniform order-based: each position stays with probability 1/2, and the rest fill in order").also_called(&["uox"]).with_ns_per_city(1.0), |_| Ok(Uobx));
    registry.add_crossover::<Path, _>(describe("scx", "sequential constructive: the nearer of the parents' next unvisited cities").with_ns_per_city(7.0), |_| Ok(Scx));
    registry.add_crossover::<Path, _>(describe("inver-over", "inversions that give cities the neighbours that they have in random individuals").with(&INVER_OVER_PROBABILITY).with_ns_per_city(2.0), build_inver_over);
    registry.add_crossover::<Path, _>(describe("dpx", "distance-preserving: the shared fragments, joined greedily by new edges").with_ns_per_city(12.0), |_| Ok(Dpx::default()));
    registry.add_crossover::<Path, _>(describe("gpx", "generalised partition: the shorter parent's edges in each independent part").with_ns_per_city(8.0), |_| Ok(Gpx::default()));
    registry.add_crossover::<Path, _>(describe("eax", "edge assembly: one AB-cycle is applied, and the subtours are merged").with_ns_per_city(12.0), |_| Ok(Eax::default()));
    registry.add_crossover::<Path, _>(describe("none", "the first parent, so that mutation alone searches, by default at a rate of 1").with_ns_per_city(0.2), |_| Ok(NoCrossover));
    registry.add_crossover::<Ordinal, _>(describe("opx", "one-point").with_ns_per_city(7.5), |_| Ok(Opx));
    registry.add_crossover::<Ordinal, _>(describe("opx-aligned", "one-point, cut where the suffix decodes to the same cities").with_ns_per_city(9.0), |_| Ok(AlignedOpx));
    registry.add_crossover::<Adjacency, _>(describe("aex", "alternating edges: the parents' successors in turn").with_ns_per_city(11.0), |_| Ok(Aex));
    registry.add_crossover::<Adjacency, _>(describe("hx", "heuristic: the shorter parental edge, else the other").with_ns_per_city(6.0), |_| Ok(Hx::SecondTry));
    registry.add_crossover::<Adjacency, _>(describe("hx-plain", "heuristic: the shorter parental edge, else a random one").with_ns_per_city(6.0), |_| Ok(Hx::Plain));
    registry.add_crossover::<RandomKey, _>(describe("rk-opx", "one-point").with_ns_per_city(8.0), |_| Ok(Opx));
    registry.add_crossover::<RandomKey, _>(describe("rk-uniform", "each key from either parent").with_ns_per_city(8.0), |_| Ok(Uniform));

    registry.add_path_mutation(describe("swap", "two cities are exchanged").also_called(&["em", "exchange"]), |_| Ok(Swap));
    registry.add_path_mutation(describe("scramble", "a segment is shuffled").also_called(&["sm"]), |_| Ok(Scramble));
    registry.add_path_mutation(describe("shift", "a city moves right, wrapping around").also_called(&["ism"]), |_| Ok(Shift));
    registry.add_path_mutation(describe("shift-left", "a city moves left, wrapping around"), |_| Ok(ShiftLeft));
    registry.add_path_mutation(describe("inversion", "a segment is reversed").also_called(&["sim"]), |_| Ok(Inversion));
    registry.add_path_mutation(describe("insertion", "a segment's first city moves to its end"), |_| Ok(Insertion));
    registry.add_path_mutation(describe("displacement", "two adjacent segments are exchanged").also_called(&["dm"]), |_| Ok(Displacement));
    registry.add_path_mutation(describe("displaced-inversion", "a segment is reversed and moved").also_called(&["ivm"]), |_| Ok(DisplacedInversion));
    registry.add_path_mutation(describe("double-bridge", "four edges are replaced, and nothing is reversed"), |_| Ok(DoubleBridge));
    registry.add_path_mutation(describe("three-opt", "three edges are replaced by a random reconnection"), |_| Ok(ThreeOpt));
    registry.add_path_mutation(describe("neighbour-inversion", "an inversion that joins a city to one of its ten nearest").also_called(&["neighbor-inversion"]), |_| Ok(NeighbourInversion::default()));
    registry.add_mutation::<Ordinal, _>(describe("creep", "a gene changes by one, which exchanges two cities"), |_| Ok(Creep));
    registry.add_mutation::<Adjacency, _>(describe("keep-edges", "cuts only edges that the fitter parent lacks"), |_| Ok(KeepEdges));

    registry.add_selection(describe("tournament", "the best of a random sample: tournament:3, or tournament:2-10 for a random size").with_suffix::<Tournament>(Some("2-10")), |arguments| Ok(arguments.suffix::<Tournament>().unwrap_or_default()));
    registry.add_selection(describe("rank", "probability proportional to rank, or rank:1.9 for a linear ranking with that bias").with_suffix::<Bias>(None), |arguments| Ok(arguments.suffix().map_or_else(Rank::default, Rank::with_bias)));
    registry.add_selection(describe("roulette", "probability proportional to 1 / length"), |_| Ok(Roulette));
    registry.add_selection(describe("sus", "stochastic universal sampling: roulette's probabilities, from one random number for many parents"), |_| Ok(Sus::default()));
    registry.add_selection(describe("truncation", "uniform over the best fraction, as in truncation:0.3").with_suffix::<Truncation>(Some("0.5")), |arguments| Ok(arguments.suffix::<Truncation>().unwrap_or_default()));
    registry.add_selection(describe("random", "uniform over the population"), |_| Ok(Random));

    registry.add_replacement(describe("worst", "an offspring replaces the longest tour, if it is shorter and no duplicate"), |_| Ok(ReplaceWorst));
    registry.add_replacement(describe("parent", "an offspring replaces its longer parent, if it is no duplicate (the thesis's scheme)"), |_| Ok(ReplaceParent));
    registry.add_replacement(describe("generational", "the offspring replace the population, except for the elites").with_setting(&ELITES), |arguments| Ok(Generational { elite_count: arguments.setting(&ELITES)? }));
    registry.add_replacement(describe("plus", "(mu + lambda): the shortest of the population and its offspring survive").with_setting(&OFFSPRING), |arguments| Ok(Plus::new(read_offspring_count(arguments)?)));
    registry.add_replacement(describe("comma", "(mu, lambda): the shortest of the offspring replace the population").with_setting(&OFFSPRING), |arguments| Ok(Comma::new(read_offspring_count(arguments)?)));
    registry.add_replacement(describe("crowding", "an offspring replaces its more similar parent, if it is shorter and no duplicate"), |_| Ok(Crowding::default()));
    registry.add_replacement(describe("diverse", "survivors are ranked by length and by distance to the other individuals").with_setting(&OFFSPRING).with(&DIVERSE_CLOSEST).with(&DIVERSE_ELITES), build_diverse);
}
