"""Run LKH on a TSPLIB file. Print the CPU-seconds of the call, then the 1-based tour.

With --optimum it stops at that length, and SIGPROF terminates the process at --cpu-limit.
Without it, it returns its best tour after about --cpu-limit.
"""

import argparse
import signal
import time
from pathlib import Path

from elkai import _elkai  # type: ignore[import-untyped]

UNLIMITED = 1_000_000_000

Parameters = dict[str, object]


def run_lkh(problem: str, parameters: Parameters) -> tuple[float, list[int]]:
    text = "".join(f"{key} = {value}\n" for key, value in parameters.items())
    # LKH is single-threaded. The thread's clock stays precise while a process timer is set.
    start_time = time.thread_time()
    tour = _elkai.solve_problem(text, problem)
    return time.thread_time() - start_time, tour


def configure_optimum_stop(optimum: int, cpu_limit: float) -> Parameters:
    # LKH's TIME_LIMIT excludes preprocessing, and restarts with each run.
    signal.setitimer(signal.ITIMER_PROF, cpu_limit)
    # Runs keep their default length. With no population the optimum ends only the current
    # run; with a population of one it ends them all, and the trials are the same.
    return {
        "RUNS": UNLIMITED,
        "POPULATION_SIZE": 1,
        "OPTIMUM": optimum,
        "STOP_AT_OPTIMUM": "YES",
    }


def configure_time_stop(
    problem: str, parameters: Parameters, cpu_limit: float
) -> Parameters:
    # A calibration run, which is not counted, measures the preprocessing time.
    # Below a millisecond LKH may stop before it has a tour.
    min_time_limit = 0.001
    preprocessing_seconds, _ = run_lkh(
        problem, parameters | {"RUNS": 1, "TIME_LIMIT": min_time_limit}
    )
    limit = max(cpu_limit - preprocessing_seconds, 10 * min_time_limit)
    return {"RUNS": 1, "MAX_TRIALS": UNLIMITED, "TIME_LIMIT": limit}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--cpu-limit", type=float, required=True, help="CPU-seconds")
    parser.add_argument("--optimum", type=int)
    parser.add_argument("--popmusic", action="store_true")
    args = parser.parse_args()

    problem = args.file.read_text()
    # Seeds are spread out, so that one seed's later runs do not repeat the next seed's.
    parameters: Parameters = {
        "PROBLEM_FILE": ":stdin:",
        "TRACE_LEVEL": 0,
        "SEED": args.seed * 100_000,
    }
    if args.popmusic:
        parameters |= {"CANDIDATE_SET_TYPE": "POPMUSIC", "INITIAL_PERIOD": 100}
    if args.optimum is None:
        parameters |= configure_time_stop(problem, parameters, args.cpu_limit)
    else:
        parameters |= configure_optimum_stop(args.optimum, args.cpu_limit)
    seconds, tour = run_lkh(problem, parameters)
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(seconds, *tour)


if __name__ == "__main__":
    main()
