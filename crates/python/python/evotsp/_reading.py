"""Reading a problem, and evaluating a tour of it."""

from typing import Any

from numpy.typing import ArrayLike

from ._inputs import build_problem, select_input
from ._keywords import Value, group_keywords
from ._problem import PathArgument, Problem


def read(
    points: Any = None, *, matrix: Any = None, lat_lon: Any = None, **reading: Value
) -> Problem:
    """Read and validate a problem once, so that it can be inspected and solved repeatedly.

    The arguments are those of `solve`. The keywords, such as `x_column`, control how a file or
    a table is read; `keywords()` lists them in the group `reading`.
    """
    keys = group_keywords(read, reading, ("reading",))
    problem = build_problem(*select_input(points, matrix, lat_lon), keys["reading"])
    problem._prepare_core_problem()
    return problem


def length(
    points: Any = None,
    tour: ArrayLike | PathArgument | None = None,
    *,
    matrix: Any = None,
    lat_lon: Any = None,
    open: bool = False,
    **reading: Value,
) -> float:
    """Return the length of the closed `tour`, or of the path if `open` is true.

    `tour` may be a file, and defaults to the input order. The problem is specified as for
    `solve`. To evaluate many tours, `read` the problem once and use `Problem.length`.
    """
    keys = group_keywords(length, reading, ("reading",))
    problem = build_problem(*select_input(points, matrix, lat_lon), keys["reading"])
    return problem.length(range(problem.cities) if tour is None else tour, open=open)
