"""The result of a search."""

import os
from collections.abc import Mapping, Sized
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from . import _core, _operators
from ._arrays import FloatArray, Index, Tour, to_city_array
from ._problem import PathArgument, Problem

Rows = TypeVar("Rows")

# A larger SVG would slow a notebook down. `save` has no such limit.
_MAX_PLOTTED_CITY_COUNT = 50_000


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best tour of a search, with the search's statistics. A notebook plots it.

    Attributes:
        tour: The zero-based city indices. A closed tour begins at `start`, or else at 0.
        length: In the input's unit, and in km for latitudes and longitudes.
        open: Whether the tour is a path, which does not return to its start.
        optimum: The length of the shortest tour, known for TSPLIB instances.
        gap_percent: The excess of `length` over `optimum`, in percent.
        is_optimal: Whether the tour is known to be optimal.
        stop_reason: The stop rule that was met, or `completed`, `optimal` or `interrupted`.
        settings: Every setting that applied, defaults included.
        budget: Every stop rule that applied.
        trace: The `evaluations`, `cpu_seconds` and `length` of each improvement of the best tour.
        population: With `inspect=True`, the columns of `population.csv`.
    """

    problem: Problem
    tour: Tour
    length: float
    open: bool
    optimum: int | None
    gap_percent: float | None
    is_optimal: bool
    seed: int
    evaluations: int
    generations: int
    cpu_seconds: float
    wall_seconds: float
    stop_reason: str
    settings: dict[str, Any]
    budget: dict[str, Any]
    trace: dict[str, NDArray[Any]]
    population: dict[str, FloatArray] | None

    @cached_property
    def names(self) -> list[str] | None:
        """The cities' names in the order of the tour, if they have names."""
        return self._list_names()

    def _list_names(self) -> list[str] | None:
        """Return a new list, as the caller may have modified the cached `names`."""
        names = self.problem.names
        return None if names is None else [names[city] for city in self.tour.tolist()]

    def __getstate__(self) -> dict[str, Any]:
        # Operator fingerprints hash this state, so it must not depend on the cache.
        return {key: value for key, value in vars(self).items() if key != "names"}

    def reorder(self, rows: Rows) -> Rows:
        """Return `rows` in the order of the tour.

        `rows` is a DataFrame, an array, a list or a dict with a row for each city, or a dict of
        columns.
        """
        if self.problem._is_parsed and self.problem._get_core_problem().is_edge_list():
            raise ValueError(
                "the rows of an edge list are edges, not cities; use Result.names"
            )
        if isinstance(rows, Mapping):
            return cast(Rows, self._reorder_dict(rows))
        data: Any = rows
        if len(data) != len(self.tour):
            raise ValueError(
                f"got {len(data)} rows, expected one for each of the {len(self.tour)} cities"
            )
        if hasattr(data, "iloc"):
            return cast(Rows, data.iloc[self.tour])
        if isinstance(data, list | range):
            return cast(Rows, [data[city] for city in self.tour])
        if isinstance(data, tuple):
            return cast(Rows, tuple(data[city] for city in self.tour))
        return cast(Rows, data[self.tour])

    def _reorder_dict(self, data: Mapping[Any, Any]) -> dict[Any, Any]:
        keys, names = {str(key): key for key in data}, self._list_names()
        if names is not None and sorted(keys) == sorted(names):
            return {keys[name]: data[keys[name]] for name in names}

        def is_column(values: Any) -> bool:
            is_list = isinstance(values, Sized) and not isinstance(
                values, str | Mapping
            )
            return is_list and len(values) == len(self.tour)

        if all(map(is_column, data.values())):
            return {header: self.reorder(column) for header, column in data.items()}
        return dict(self.reorder(list(data.items())))

    def lower_bound(self) -> float:
        """Return the Held-Karp lower bound on the tour length, for up to 100,000 cities."""
        return (
            self.length
            if self.is_optimal
            else _core.compute_lower_bound(*self._build_core_arguments())
        )

    def save(self, path: PathArgument) -> None:
        """Write the route as `.csv`, `.tour`, `.geojson`, `.gpx` or `.txt`, or draw an `.svg`.

        The formats are those of the command line, which number cities from 1.
        """
        path = os.path.expanduser(path)
        input_path = self.problem._path
        if input_path and os.path.realpath(path) == os.path.realpath(input_path):
            raise ValueError(
                f"output {path}: this is the input file, which must not be overwritten"
            )
        _core.save_route(*self._build_core_arguments(), path)

    def _build_core_arguments(
        self,
    ) -> tuple[_core.LazyProblem, _core.Request, NDArray[np.uint32]]:
        settings = [("open", "true")] if self.open else []
        endpoints = (self.settings.get("start"), self.settings.get("end"))
        registry = _operators.build_registry(())
        request = _core.Request(registry, settings, endpoints, None, None, None, False)
        tour = to_city_array(self.tour, "tour", self.problem.cities)
        return self.problem._get_core_problem(), request, tour

    def _repr_svg_(self) -> str | None:
        if len(self.tour) > _MAX_PLOTTED_CITY_COUNT:
            return None
        return _core.render_svg(*self._build_core_arguments())

    def __repr__(self) -> str:
        kind = "Path" if self.open else "Tour"
        cities = "1 city" if len(self.tour) == 1 else f"{len(self.tour):,} cities"
        lines = [f"{kind} through {cities} of {self.problem.name}"]
        length = f"{self.length:.10g}"
        if self.is_optimal:
            length += " (optimal)"
        elif self.gap_percent is not None:
            length += f" ({self.gap_percent:.3g} % above the optimum)"
        labels = self._list_names() or self.tour.tolist()
        if len(labels) > 12:
            labels = [*labels[:8], "...", *labels[-3:]]
        settings = ", ".join(f"{key}={value!r}" for key, value in self.settings.items())
        statistics = (
            f"{self.evaluations:,} evaluations, {self.cpu_seconds:.3g} CPU seconds"
        )
        lines += [
            f"  length    {length}",
            f"  tour      {', '.join(map(str, labels))}",
            f"  settings  {settings}, seed={self.seed}",
            f"  stopped   {self.stop_reason}, after {statistics}",
        ]
        return "\n".join(lines)


def build_result(problem: Problem, fields: dict[str, Any]) -> Result:
    """Build a `Result` from the core's `fields`, converting `start` and `end` to indices."""
    settings, tour = fields["settings"], fields["tour"]
    if "start" in settings:
        settings["start"] = Index(tour[0])
    if "end" in settings:
        settings["end"] = Index(tour[-1] if fields["open"] else tour[0])
    return Result(problem=problem, **fields)
