"""Time the Python package, alone or against a peer. Print one line of numbers.

Arguments: `call`, `elkai` or `deap`; the number of cities; a seed.
"""

import random
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

import elkai  # type: ignore[import-untyped]
import evotsp
import numpy as np
from deap import algorithms, base, tools  # type: ignore[import-untyped]
from numpy.typing import NDArray

Result = TypeVar("Result")
Cities = NDArray[np.int64]
Points = NDArray[np.int64]

CALL_COUNT = 40
POPULATION_SIZE = 100
CPU_LIMIT = 1.0


def measure_cpu_time(function: Callable[[], Result]) -> tuple[float, Result]:
    """Return the CPU-seconds of all threads during `function`, and its result."""
    start_time = time.process_time()
    result = function()
    return time.process_time() - start_time, result


def measure_call_overhead(points: Points) -> list[float]:
    """Return the solver's CPU time and the call's CPU and wall-clock overhead, in milliseconds."""
    samples = []
    for _ in range(CALL_COUNT):
        start_time = time.perf_counter()
        cpu_time, solution = measure_cpu_time(lambda: evotsp.solve(points, threads=1))
        wall_time, solver_time = time.perf_counter() - start_time, solution.cpu_seconds
        samples.append([solver_time, cpu_time - solver_time, wall_time - solver_time])
    return [1000 * statistics.median(metric) for metric in zip(*samples, strict=True)]


def compare_with_elkai(points: Points) -> list[float]:
    """Return the CPU-seconds and length of evotsp, default elkai, and elkai with one run."""
    cities = {str(city): tuple(point) for city, point in enumerate(points.tolist())}
    solvers: list[Callable[[], Any]] = [
        lambda: evotsp.solve(points, threads=1).tour,
        lambda: elkai.Coordinates2D(cities).solve_tsp(),
        lambda: elkai.Coordinates2D(cities).solve_tsp(runs=1),
    ]
    evotsp.solve(points[:5])  # The first call imports the package's modules.
    metrics = []
    for solver in solvers:
        seconds, tour = measure_cpu_time(solver)
        metrics += [seconds, evotsp.length(points, [int(city) for city in tour])]
    return metrics


def prefix_crossover(first: Cities, second: Cities, rng: np.random.Generator) -> Cities:
    """Return a prefix of `first`, followed by the remaining cities in the order of `second`."""
    prefix = first[: rng.integers(1, len(first))]
    is_remaining = np.ones(len(first), dtype=bool)
    is_remaining[prefix] = False
    return np.concatenate([prefix, second[is_remaining[second]]])


class TourLength(base.Fitness):  # type: ignore[misc]
    weights = (-1.0,)


class Individual:
    """Wraps the tour, as DEAP's ndarray subclass would slow every array operation."""

    def __init__(self, tour: Cities) -> None:
        self.tour = tour
        self.fitness = TourLength()


def measure_deap_throughput(points: Points) -> float:
    rng, city_count = np.random.default_rng(1), len(points)
    distances = evotsp.read(points).distances

    def cross_pair(
        first: Individual, second: Individual
    ) -> tuple[Individual, Individual]:
        first.tour, second.tour = (
            prefix_crossover(first.tour, second.tour, rng),
            prefix_crossover(second.tour, first.tour, rng),
        )
        return first, second

    def invert_segment(individual: Individual) -> tuple[Individual]:
        start, end = sorted(random.sample(range(city_count), 2))
        individual.tour[start:end] = individual.tour[start:end][::-1]
        return (individual,)

    def evaluate_tours(individuals: list[Individual]) -> None:
        for individual in individuals:
            tour = individual.tour
            length = distances[tour[:-1], tour[1:]].sum() + distances[tour[-1], tour[0]]
            individual.fitness.values = (length,)

    toolbox = base.Toolbox()
    # Every individual is mated, which gives it a new array, so a clone needs no copy.
    toolbox.register("clone", lambda individual: Individual(individual.tour))
    toolbox.register("mate", cross_pair)
    toolbox.register("mutate", invert_segment)

    random.seed(1)
    population = [
        Individual(rng.permutation(city_count)) for _ in range(POPULATION_SIZE)
    ]
    evaluate_tours(population)
    offspring_count, start_time = 0, time.process_time()
    while time.process_time() - start_time < CPU_LIMIT:
        parents = tools.selTournament(population, POPULATION_SIZE, tournsize=3)
        population = algorithms.varAnd(parents, toolbox, cxpb=1.0, mutpb=0.1)
        evaluate_tours(population)
        offspring_count += len(population)
    return offspring_count / (time.process_time() - start_time)


def compare_with_deap(points: Points) -> list[float]:
    """Return the offspring per CPU-second with `prefix_crossover` in evotsp and in DEAP."""
    evotsp.crossover("prefix")(prefix_crossover)
    start_time = time.process_time()
    solution = evotsp.solve(
        points,
        crossover="prefix",
        selection="tournament:3",
        replacement="generational",
        population=POPULATION_SIZE,
        cpu_limit=CPU_LIMIT,
    )
    throughput = solution.evaluations / (time.process_time() - start_time)
    return [throughput, measure_deap_throughput(points)]


def main() -> None:
    measure = {
        "call": measure_call_overhead,
        "elkai": compare_with_elkai,
        "deap": compare_with_deap,
    }[sys.argv[1]]
    city_count, seed = map(int, sys.argv[2:])
    # Large integer coordinates make elkai's rounding of distances negligible.
    print(*measure(np.random.default_rng(seed).integers(10**6, size=(city_count, 2))))


if __name__ == "__main__":
    main()
