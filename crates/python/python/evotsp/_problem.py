"""The public `Problem` class."""

import os
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import FloatArray, Tour, to_city_array

PathArgument: TypeAlias = str | os.PathLike[str]
KeyValues: TypeAlias = list[tuple[str, str]]
# The suffix of a `_core.LazyProblem.from_*` constructor, with its arguments. Unlike the core's
# object it can be pickled. Operator fingerprints hash it, so its layout must not change.
Recipe: TypeAlias = tuple[str, tuple[Any, ...]]
# A batch instance gets its recipe when it is pickled, so that it holds only its own numbers.
BATCH_RECIPE: Recipe = ("batch", ())


class Problem:
    """Cities and the costs between them. `read` returns one, and every function accepts one.

    It is immutable. For other costs, modify a copy of `distances` and solve that matrix.

    Attributes:
        name: The name in messages and reports.
        cities: The number of cities.
        optimum: The length of the shortest closed tour, known for TSPLIB instances.
        file_tour: The tour in the batch file, if `solve_many` has read one.
    """

    name: str
    cities: int
    optimum: int | None
    file_tour: Tour | None
    # The absolute path of the input file. It is never read again.
    _path: str | None = None
    _core_problem: _core.LazyProblem | None = None

    def __init__(
        self,
        recipe: Recipe,
        metadata: tuple[str, int, int | None] | None = None,
        core_problem: _core.LazyProblem | None = None,
        file_tour: Tour | None = None,
        path: str | None = None,
    ) -> None:
        self._recipe, self._core_problem = recipe, core_problem
        self._path = os.path.abspath(path) if path and os.path.isfile(path) else None
        name, cities, optimum = metadata or self._prepare_core_problem().get_metadata()
        vars(self).update(
            name=name, cities=cities, optimum=optimum, file_tour=file_tour
        )

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"cannot set {name}, as a Problem is immutable")
        super().__setattr__(name, value)

    @classmethod
    def _from_numbers(
        cls, kind: str, numbers: FloatArray, *extra_arguments: object
    ) -> Self:
        """Create a problem whose distances are computed on first use."""
        return cls((kind, (numbers, *extra_arguments)), (kind, len(numbers), None))

    def _get_core_problem(self) -> _core.LazyProblem:
        """Return the core's problem. It is not cached for an array, to avoid a second copy."""
        if self._core_problem is not None:
            return self._core_problem
        kind, arguments = self._recipe
        core_problem: _core.LazyProblem = getattr(_core.LazyProblem, f"from_{kind}")(
            *arguments
        )
        if self._is_parsed:
            self._core_problem = core_problem
        return core_problem

    def _prepare_core_problem(self) -> _core.LazyProblem:
        """Return the core's problem with its distances computed, and cache it."""
        self._core_problem = self._get_core_problem().with_distances()
        return self._core_problem

    @cached_property
    def names(self) -> list[str] | None:
        """The cities' names, if they have any."""
        kind, arguments = self._recipe
        if self._is_parsed:
            return self._get_core_problem().get_names()
        return list(arguments[1]) if kind == "matrix" and arguments[1] else None

    @cached_property
    def points(self) -> FloatArray | None:
        """The plot coordinates of each city (x and y, or longitude and latitude), if known."""
        layout = self._get_core_problem().compute_layout()
        return None if layout is None else _make_read_only(layout)

    @cached_property
    def distances(self) -> FloatArray:
        """The length of the edge from each city (the row) to each other city (the column)."""
        return _make_read_only(self._get_core_problem().compute_distances())

    def _to_city_array(
        self, tour: ArrayLike | PathArgument, argument_name: str
    ) -> NDArray[np.uint32]:
        if isinstance(tour, str | os.PathLike):
            tour = self.read_tour(tour)
        return to_city_array(tour, argument_name, self.cities)

    def length(self, tour: ArrayLike | PathArgument, *, open: bool = False) -> float:
        """Return the length of a closed tour, or of a path if `open` is true.

        `tour` holds zero-based city indices, or is a file that `read_tour` reads.
        """
        return self._prepare_core_problem().compute_length(
            self._to_city_array(tour, "tour"), bool(open)
        )

    def read_tour(self, path: PathArgument) -> Tour:
        """Read a TOUR file, a route that was saved as CSV, or a list of ids from 1."""
        return self._prepare_core_problem().read_tour(os.path.expanduser(path))

    def __len__(self) -> int:
        return self.cities

    def __repr__(self) -> str:
        suffix = "" if self.optimum is None else f", optimum {self.optimum}"
        return f"<Problem {self.name}: {self.cities} cities{suffix}>"

    def __getstate__(self) -> dict[str, object]:
        recipe = self._recipe
        if recipe == BATCH_RECIPE:
            recipe = ("numbers", self._get_core_problem().to_numbers())
        attributes = ("name", "cities", "optimum", "file_tour", "_path")
        state = {key: getattr(self, key) for key in attributes}
        return state | {"_recipe": recipe}

    @property
    def _kind(self) -> str:
        return self._recipe[0]

    @property
    def _is_from_file(self) -> bool:
        return self._kind in ("file", "batch", "numbers")

    @property
    def _is_parsed(self) -> bool:
        """Whether the core's readers made the problem, so that it may have a table."""
        return self._kind in ("file", "cells")


def _make_read_only(array: FloatArray) -> FloatArray:
    """Make `array` read-only, because the core would ignore changes to it."""
    array.flags.writeable = False
    return array
