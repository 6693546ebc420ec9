//! A textbook GA for reference: a sorted list, one allocation per offspring, no hashing or fast paths.

use evotsp_ga_core::Ga;
use evotsp_model::{City, Instance, Rng, Tour};
use evotsp_operators::{Child, Context, Individual, Representation};

use crate::Scheme;

type EvaluatedIndividual<C, R> = (i64, Individual<C, R>);

fn compute_cost<C: City>(instance: &Instance, path: &[C]) -> i64 {
    Tour::from_path(path).unwrap().edges().map(|(from, to)| instance.distance(from, to)).sum()
}

fn contains_tour<C: City, R: Representation>(
    population: &[EvaluatedIndividual<C, R>],
    path: &[C],
) -> bool {
    let normalize = |path| Tour::from_path(path).unwrap().starting_at(0);
    let target = normalize(path);
    population.iter().any(|(_, individual)| normalize(individual.path()) == target)
}

/// The sort is stable, so the older individual is first on ties.
fn sort_by_cost<C: City, R: Representation>(population: &mut [EvaluatedIndividual<C, R>]) {
    population.sort_by_key(|&(cost, _)| cost);
}

fn build_initial_population<C: City, R: Representation>(
    instance: &Instance,
    population_size: usize,
    initial_tours: &[Tour],
    rng: &mut Rng,
) -> Vec<EvaluatedIndividual<C, R>> {
    let (mut population, mut initial_tours) = (Vec::new(), initial_tours.iter());
    let mut path: Vec<C> = (0..instance.cities()).map(C::new).collect();
    while population.len() < population_size {
        match initial_tours.next() {
            Some(tour) => path = tour.iter().map(|&city| C::new(city as usize)).collect(),
            None => rng.shuffle(&mut path),
        }
        if !contains_tour(&population, &path) {
            population.push((compute_cost(instance, &path), Individual::from_path(&path, rng)));
        }
    }
    sort_by_cost(&mut population);
    population
}

/// Returns an offspring and the rank of its worse parent.
fn create_offspring<C: City, R: Representation>(
    ga: &mut Ga<C, R>,
    population: &[EvaluatedIndividual<C, R>],
    context: &mut Context<C>,
) -> (Child<C, R>, usize) {
    let costs: Vec<_> = population.iter().map(|&(cost, _)| cost).collect();
    let [first, second] = ga.selection.select_pair(&costs, &mut context.rng);
    let mut offspring = Child::new(context.instance.cities());
    if context.rng.draw_bool(ga.params.crossover_rate) {
        ga.crossover.cross([&population[first].1, &population[second].1], &mut offspring, context);
    } else {
        offspring.copy_from(&population[first].1);
    }
    if let Some(mutation) = &mut ga.mutation
        && context.rng.draw_bool(ga.params.mutation_rate)
    {
        mutation.mutate(&mut offspring, &population[first.min(second)].1, context);
    }
    (offspring, first.max(second))
}

/// Returns the earliest best tour and the number of completed generations. `instance` must have more
/// distinct tours than the population size.
pub fn run_ga<C: City, R: Representation>(
    mut ga: Ga<C, R>,
    scheme: Scheme,
    instance: &Instance,
    initial_tours: &[Tour],
    seed: u64,
    evaluation_limit: u64,
) -> (Tour, u64) {
    let population_size = ga.params.population.for_cities(instance.cities()) as usize;
    let mut rng = Rng::new(seed);
    let mut population =
        build_initial_population::<C, R>(instance, population_size, initial_tours, &mut rng);
    let mut context = Context::new(instance, rng);
    let mut best = population[0].1.path().to_vec();
    let mut next_generation = Vec::new();
    let offspring_count = match scheme {
        Scheme::Generational { elite_count } => population_size - elite_count,
        _ => population_size,
    };
    for _ in 0..evaluation_limit {
        let (mut offspring, worse_parent) = create_offspring(&mut ga, &population, &mut context);
        let path = offspring.path().to_vec();
        let offspring_cost = compute_cost(instance, &path);
        if offspring_cost < compute_cost(instance, &best) {
            best.clone_from(&path);
        }
        // Only an accepted offspring is encoded, because encoding may consume random values.
        let mut take_offspring = || {
            let mut individual = Individual::with_city_count(path.len());
            offspring.swap_into(&mut individual, &mut context.rng);
            (offspring_cost, individual)
        };
        let replaced_rank = match scheme {
            Scheme::Parent => Some(worse_parent),
            Scheme::Worst => {
                (offspring_cost < population[population_size - 1].0).then_some(population_size - 1)
            }
            Scheme::Generational { elite_count } => {
                next_generation.push(take_offspring());
                if next_generation.len() == offspring_count {
                    population.truncate(elite_count);
                    population.append(&mut next_generation);
                }
                None
            }
        };
        if let Some(rank) = replaced_rank.filter(|_| !contains_tour(&population, &path)) {
            population.remove(rank);
            population.push(take_offspring());
        }
        sort_by_cost(&mut population);
    }
    (Tour::from_path(&best).unwrap(), evaluation_limit / offspring_count as u64)
}
