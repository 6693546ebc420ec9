"""Calls the built-in operators on arrays."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _operators
from ._arrays import Tour, format_value, to_city_array, to_float_array
from ._inputs import build_problem
from ._keywords import Value, format_keyword_value, group_keywords
from ._problem import Problem

RandomSource: TypeAlias = np.random.Generator | int | None


def cross(
    name: str,
    first: ArrayLike,
    second: ArrayLike,
    rng: RandomSource = None,
    *,
    problem: Any = None,
    **parameters: Value,
) -> Tour:
    """Return the offspring of `first` and `second` under the built-in crossover `name`.

    Args:
        rng: A generator or a seed, for the cut points and other random choices.
        problem: The points or the `Problem`, for an operator that uses distances, such
            as `hx`. Without it all distances are equal.
        parameters: The operator's parameters.
    """
    operator = _create_operator(cross, "crossover", name, parameters)
    first_cities = to_city_array(first, "first")
    second_cities = to_city_array(second, "second", len(first_cities))
    return operator.cross(
        _resolve_problem(problem, len(first_cities)),
        first_cities,
        second_cities,
        _draw_seed(rng),
    )


def mutate(
    name: str,
    tour: ArrayLike,
    rng: RandomSource = None,
    *,
    problem: Any = None,
    parent: ArrayLike | None = None,
    **parameters: Value,
) -> Tour:
    """Return a copy of `tour`, mutated by the built-in mutation `name`.

    `parent` is the tour's shorter parent, which `keep-edges` uses. The other arguments are
    those of `cross`.
    """
    cities = to_city_array(tour, "tour")
    if name == "none" and not parameters:
        return cities.astype(np.int64)
    operator = _create_operator(mutate, "mutation", name, parameters)
    parent_cities = (
        cities if parent is None else to_city_array(parent, "parent", len(cities))
    )
    return operator.mutate(
        _resolve_problem(problem, len(cities)), cities, parent_cities, _draw_seed(rng)
    )


def select(
    name: str, lengths: ArrayLike, rng: RandomSource = None, **parameters: Value
) -> int:
    """Return the index of the individual that the built-in selection `name` selects.

    `lengths` are the tour lengths of the population, in any order.
    """
    operator = _create_operator(select, "selection", name, parameters)
    array = to_float_array(lengths, "lengths")
    if array.ndim != 1 or not np.isfinite(array).all():
        raise ValueError(
            f"lengths must be a 1-D sequence of finite numbers, not {format_value(lengths)}"
        )
    # The core compares integers. Scaling by a power of two preserves the ratios.
    _, exponent = np.frexp(np.abs(array).max(initial=0))
    costs = np.rint(np.ldexp(array, 48 - exponent)).astype(np.int64)
    return operator.select(costs, _draw_seed(rng))


def _create_operator(
    function: Callable[..., Any], role: str, name: str, parameters: Mapping[str, Value]
) -> _core.BuiltInOperator:
    name = format_keyword_value("name", name)
    if _operators.is_user_operator(role, name):
        raise ValueError(f"{name} is a user-defined {role}; call its function directly")
    values = group_keywords(function, parameters, ("setting",))["setting"]
    return _core.BuiltInOperator(role, [*values, (role, name)])


def _resolve_problem(problem: Any, city_count: int) -> _core.LazyProblem:
    if problem is None:
        return _create_zero_distance_problem(city_count)._prepare_core_problem()
    return build_problem("points", problem, [])._prepare_core_problem()


@functools.lru_cache(maxsize=1)
def _create_zero_distance_problem(city_count: int) -> Problem:
    return Problem._from_numbers("points", np.zeros((city_count, 2)))


def _draw_seed(rng: RandomSource) -> int:
    return int(np.random.default_rng(rng).integers(2**63))
