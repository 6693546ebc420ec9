"""Solving one problem or a batch of problems."""

import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _operators, _tables
from ._arrays import format_value, validate_integer
from ._inputs import build_problem, read_problems, select_input
from ._keywords import Value, group_keywords
from ._problem import KeyValues, PathArgument, Problem
from ._progress import Progress, StatusLine
from ._result import Result, build_result

_KEYWORD_GROUPS = ("setting", "budget", "reading")


def solve(
    points: Any = None,
    *,
    matrix: Any = None,
    lat_lon: Any = None,
    start: int | str | None = None,
    end: int | str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    initial_tour: ArrayLike | PathArgument | None = None,
    inspect: bool = False,
    progress: bool = False,
    callback: Callable[[Progress], object] | None = None,
    **settings: Value,
) -> Result:
    """Find a short tour. Without a budget the search stops by itself, within a minute.

    The search releases the GIL. Ctrl-C stops it, and the `KeyboardInterrupt` has the best
    result so far as its attribute `result`. A second Ctrl-C does not wait for the search, and
    sets that attribute to `None`.

    Args:
        points: An n x 2 or n x 3 array or list, a DataFrame with the column headers of a CSV
            file, a path, a TSPLIB name such as `"berlin52"`, or a `Problem`.
        matrix: Instead of points, the cost from each city (the row) to each other (the
            column). `inf` forbids an edge. `True` means that `points` is such a matrix.
        lat_lon: Instead of points, latitudes and longitudes in degrees.
        start: The city at which the tour begins, as a zero-based index or a name.
        end: The city at which it ends, which makes it a path.
        seed: The same seed gives the same tour, unless the budget is a time. The default is 1.
        threads: The maximum number of threads; by default one for each core.
        initial_tour: A tour to start from, or its file. The result is never longer than it.
        inspect: Samples the population of the solver `ga`, for `Result.population`.
        progress: Shows the progress on standard error.
        callback: Is called with a `Progress` twenty times a second, and once at the end.
            If it returns true, the search stops with the best tour so far.
        settings: Any of `keywords()`, such as `open=True`, `time_limit=5`,
            `crossover="hx"` or `x_column="east"`.

    Raises:
        ValueError: The problem or a value is invalid, or the problem is infeasible.
        TypeError: A keyword is unknown, or an argument has the wrong type.
        OperatorError: A user-defined operator failed.
        RuntimeError: The search found no tour that avoids the forbidden edges.
    """
    start_time = time.perf_counter()
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function, not {format_value(callback)}")
    keys = group_keywords(solve, settings, _KEYWORD_GROUPS)
    problem = build_problem(*select_input(points, matrix, lat_lon), keys["reading"])
    initial_cities = None
    if initial_tour is not None:
        initial_cities = problem._to_city_array(initial_tour, "initial_tour")
    endpoints = (
        _validate_endpoint(start, "start", [problem]),
        _validate_endpoint(end, "end", [problem]),
    )
    registry, request = _build_request(
        keys, endpoints, seed, threads, initial_cities, inspect
    )

    with (
        StatusLine(progress) as status_line,
        _operators.warn_on_global_rng_use(registry),
    ):

        def report_progress(
            length: float, evaluations: int, seconds: float, fraction: float
        ) -> object:
            status_line.update(
                fraction, f"length {length:.10g}, {evaluations:,} evaluations"
            )
            return callback and callback(
                Progress(length, evaluations, seconds, fraction)
            )

        is_observed = progress or callback is not None
        core_problem = problem._get_core_problem()
        elapsed_seconds = time.perf_counter() - start_time
        try:
            fields, interruption = _core.solve(
                core_problem,
                request,
                elapsed_seconds,
                report_progress if is_observed else None,
            )
        except KeyboardInterrupt as second_interrupt:
            vars(second_interrupt)["result"] = None
            raise
        result = build_result(problem, fields)
        if isinstance(interruption, KeyboardInterrupt):
            vars(interruption)["result"] = result
        if interruption is not None:
            raise interruption
        if is_observed:
            report_progress(result.length, result.evaluations, result.cpu_seconds, 1.0)
    return result


def _build_request(
    keys: dict[str, KeyValues],
    endpoints: tuple[int | str | None, int | str | None],
    seed: int | None,
    threads: int | None,
    initial_cities: NDArray[np.uint32] | None,
    inspect: bool,
) -> tuple[_core.OperatorRegistry, _core.Request]:
    registry = _operators.build_registry(_operators.list_user_operators())
    settings = keys["setting"] + keys["budget"]
    seed = validate_integer(seed, "seed", 0)
    threads = validate_integer(threads, "threads", 1)
    with _operators.explain_integer_defaults():
        return registry, _core.Request(
            registry, settings, endpoints, seed, threads, initial_cities, bool(inspect)
        )


def _validate_endpoint(
    city: Any, argument_name: str, problems: list[Problem]
) -> int | str | None:
    if not isinstance(city, str):
        return validate_integer(city, argument_name, 0)
    for problem in problems:
        # The core would interpret digits as a one-based row number.
        if problem._is_from_file:
            continue
        if problem.names is None:
            hint = "a zero-based index" + (
                ", or name_column" if problem._kind == "cells" else ""
            )
            raise ValueError(
                f"{argument_name}: the cities have no names, so pass {hint}"
            )
        if city.strip().lstrip("+").isdigit() and city.strip() not in problem.names:
            raise ValueError(
                f"{argument_name}: no city has the name {city!r}; pass a zero-based index as an int"
            )
    return city


@overload
def solve_many(
    points: Any = None,
    *,
    return_exceptions: Literal[False] = False,
    **keywords: Any,
) -> list[Result]: ...
@overload
def solve_many(
    points: Any = None, *, return_exceptions: bool, **keywords: Any
) -> list[Result | Exception]: ...
def solve_many(
    points: Any = None,
    *,
    matrix: Any = None,
    lat_lon: Any = None,
    start: int | str | None = None,
    end: int | str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    inspect: bool = False,
    progress: bool = False,
    return_exceptions: bool = False,
    **settings: Value,
) -> list[Result] | list[Result | Exception]:
    """Solve several problems in parallel, each as `solve` would.

    After Ctrl-C the `KeyboardInterrupt` has the list as its attribute `results`, with `None`
    for each problem that was not started.

    Args:
        points: A k x n x 2 array, a list of anything that `solve` takes, or the path of
            a batch. Likewise `matrix` and `lat_lon`.
        threads: The threads that all problems share. The budget and seed apply to each problem.
        return_exceptions: Puts the exception of a problem that cannot be solved in the
            list and continues. Without it the first such exception is raised at once.
    """
    keys = group_keywords(solve_many, settings, _KEYWORD_GROUPS)
    kind, batch = select_input(points, matrix, lat_lon)
    entries = _read_batch(kind, batch, keys["reading"], return_exceptions)
    problems = [problem for problem in entries if isinstance(problem, Problem)]
    endpoints = (
        _validate_endpoint(start, "start", problems),
        _validate_endpoint(end, "end", problems),
    )
    registry, request = _build_request(keys, endpoints, seed, threads, None, inspect)

    with (
        StatusLine(progress) as status_line,
        _operators.warn_on_global_rng_use(registry),
    ):

        def report_progress(completed_count: int) -> None:
            status_line.update(
                completed_count / max(len(problems), 1),
                f"{completed_count}/{len(problems)} problems",
            )

        core_problems = [problem._get_core_problem() for problem in problems]
        try:
            outcomes, interruption = _core.solve_many(
                core_problems, request, bool(return_exceptions), report_progress
            )
        except KeyboardInterrupt as second_interrupt:
            vars(second_interrupt)["results"] = [None] * len(entries)
            raise
        report_progress(len(outcomes) - outcomes.count(None))

    results = _merge_outcomes(entries, outcomes)
    if isinstance(interruption, KeyboardInterrupt):
        vars(interruption)["results"] = results
    if interruption is not None:
        raise interruption
    errors = [result for result in results if isinstance(result, Exception)]
    if errors and not return_exceptions:
        raise errors[0]
    # A result is `None` only after an error or an interrupt.
    return [result for result in results if result is not None]


def _merge_outcomes(
    entries: Sequence[Problem | Exception],
    outcomes: list[dict[str, Any] | Exception | None],
) -> list[Result | Exception | None]:
    """Merge the core's `outcomes`, one for each valid problem, with the errors in `entries`."""
    results: list[Result | Exception | None] = []
    remaining = iter(outcomes)
    for index, problem in enumerate(entries):
        if isinstance(problem, Exception):
            results.append(problem)
            continue
        outcome = next(remaining)
        if isinstance(outcome, Exception):
            _add_index_note(outcome, index)
        results.append(
            build_result(problem, outcome) if isinstance(outcome, dict) else outcome
        )
    return results


def _read_batch(
    kind: str, batch: Any, read_options: KeyValues, continue_on_error: bool
) -> Sequence[Problem | Exception]:
    if isinstance(batch, str | os.PathLike):
        return read_problems(kind, batch, read_options)
    is_single = isinstance(batch, Mapping) or _tables.is_pandas(batch)
    if is_single or not isinstance(batch, Iterable) or getattr(batch, "ndim", 3) == 2:
        raise TypeError(
            f"{kind} must be a list or an array of problems, not {format_value(batch)}"
        )

    problems: list[Problem | Exception] = []
    for index, item in enumerate(batch):
        try:
            problems.append(build_problem(kind, item, read_options))
        except (TypeError, ValueError) as error:
            _add_index_note(error, index)
            if not continue_on_error:
                raise
            problems.append(error)
    return problems


def _add_index_note(error: Exception, index: int) -> None:
    error.add_note(f"Raised for the problem at index {index} of the batch.")


def lower_bound(points: Any = None, **keywords: Any) -> float:
    """Return the Held-Karp lower bound on the tour length.

    The computation needs a good tour, so this first solves the problem with the arguments of
    `solve`. For an existing result, use `Result.lower_bound`.
    """
    return solve(points, **keywords).lower_bound()
