"""Run fast-tsp on one thread. Print the CPU-seconds of the call, then the 1-based tour.

Arguments: the wall-clock limit in seconds. Standard input: the distance matrix, one row per line.
"""

import sys
import time

import fast_tsp


def main() -> None:
    time_limit = float(sys.argv[1])
    matrix = [[int(entry) for entry in line.split()] for line in sys.stdin]
    start_time = time.process_time()
    tour = fast_tsp.find_tour(matrix, duration_seconds=time_limit, max_threads=1)
    print(time.process_time() - start_time, *(city + 1 for city in tour))


if __name__ == "__main__":
    main()
