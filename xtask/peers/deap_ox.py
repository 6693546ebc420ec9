"""Print DEAP's offspring per CPU-second with OX.

Arguments: the CPU limit in seconds. Standard input: the distance matrix, one row per line.
"""

import random
import sys
import time

from deap import algorithms, base, tools  # type: ignore[import-untyped]

POPULATION_SIZE = 100


class TourLength(base.Fitness):  # type: ignore[misc]
    weights = (-1.0,)


class Tour(list[int]):
    def __init__(self, cities: list[int]) -> None:
        super().__init__(cities)
        self.fitness = TourLength()


def main() -> None:
    cpu_limit = float(sys.argv[1])
    matrix = [[int(entry) for entry in line.split()] for line in sys.stdin]
    city_count = len(matrix)

    def evaluate_tours(tours: list[Tour]) -> None:
        for tour in tours:
            edges = zip(tour, tour[1:] + tour[:1], strict=True)
            tour.fitness.values = (sum(matrix[a][b] for a, b in edges),)

    toolbox = base.Toolbox()
    # The default, a deep copy, would take most of DEAP's time.
    toolbox.register("clone", Tour)
    toolbox.register("mate", tools.cxOrdered)
    toolbox.register("mutate", tools.mutInversion)

    random.seed(1)
    population = [
        Tour(random.sample(range(city_count), city_count))
        for _ in range(POPULATION_SIZE)
    ]
    evaluate_tours(population)
    offspring_count = 0
    start_time = time.process_time()
    while time.process_time() - start_time < cpu_limit:
        parents = tools.selTournament(population, POPULATION_SIZE, tournsize=3)
        population = algorithms.varAnd(parents, toolbox, cxpb=1.0, mutpb=0.1)
        evaluate_tours(population)
        offspring_count += len(population)
    print(offspring_count / (time.process_time() - start_time))


if __name__ == "__main__":
    main()
