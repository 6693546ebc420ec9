from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "BuiltInOperator",
    "LazyProblem",
    "OperatorRegistry",
    "Plan",
    "Request",
    "compute_lower_bound",
    "read_file",
    "render_svg",
    "run_command",
    "run_plan",
    "save_route",
    "solve",
    "solve_many",
    "tune_plan",
    "write_report",
]

_KeyValues: TypeAlias = list[tuple[str, str]]
_Path: TypeAlias = str | PathLike[str]
_CityArray: TypeAlias = NDArray[np.uint32]
_FloatArray: TypeAlias = NDArray[np.float64]
_BatchInstance: TypeAlias = tuple[LazyProblem, str, int, NDArray[np.int64] | None]

VERSION: str

@type_check_only
class StudyData(TypedDict):
    name: str
    output_directory: Path
    text: str
    findings: list[tuple[str, str | None, str, list[str]]]
    failures: list[str]
    executed_count: int
    reused_count: int

@final
class LazyProblem:
    @staticmethod
    def from_points(points: _FloatArray) -> LazyProblem: ...
    @staticmethod
    def from_lat_lon(points: _FloatArray) -> LazyProblem: ...
    @staticmethod
    def from_matrix(costs: _FloatArray, names: list[str] | None) -> LazyProblem: ...
    @staticmethod
    def from_cells(
        rows: list[list[str]], has_header: bool, keys: _KeyValues
    ) -> LazyProblem: ...
    @staticmethod
    def from_file(content: bytes, path: _Path, keys: _KeyValues) -> LazyProblem: ...
    @staticmethod
    def parse_batch(
        content: bytes, path: _Path, keys: _KeyValues
    ) -> list[_BatchInstance] | None: ...
    @staticmethod
    def from_numbers(name: str, kind: str, numbers: _FloatArray) -> LazyProblem: ...
    def to_numbers(self) -> tuple[str, str, _FloatArray]: ...
    def with_distances(self) -> LazyProblem: ...
    def get_metadata(self) -> tuple[str, int, int | None]: ...
    def get_names(self) -> list[str] | None: ...
    def is_edge_list(self) -> bool: ...
    def compute_layout(self) -> _FloatArray | None: ...
    def compute_distances(self) -> _FloatArray: ...
    def compute_length(self, tour: _CityArray, open: bool) -> float: ...
    def read_tour(self, path: _Path) -> NDArray[np.int64]: ...

@final
class OperatorRegistry:
    def __new__(
        cls, python_operators: list[tuple[Any, str]], snapshot: object
    ) -> Self: ...
    def uses_python_operator(self) -> bool: ...
    def list_keys(self) -> list[dict[str, Any]]: ...
    def list_operators(self) -> list[tuple[str, str, str, list[str]]]: ...

@final
class BuiltInOperator:
    def __new__(cls, role: str, values: _KeyValues) -> Self: ...
    def cross(
        self, problem: LazyProblem, first: _CityArray, second: _CityArray, seed: int
    ) -> NDArray[np.int64]: ...
    def mutate(
        self, problem: LazyProblem, tour: _CityArray, parent: _CityArray, seed: int
    ) -> NDArray[np.int64]: ...
    def select(self, costs: NDArray[np.int64], seed: int) -> int: ...

@final
class Request:
    def __new__(
        cls,
        operators: OperatorRegistry,
        settings: _KeyValues,
        endpoints: tuple[int | str | None, int | str | None],
        seed: int | None,
        threads: int | None,
        initial_tour: _CityArray | None,
        inspect: bool,
    ) -> Self: ...

@final
class Plan:
    def __new__(
        cls,
        content: _Path | dict[str, object],
        problems: list[tuple[str, LazyProblem]],
        output_directory: _Path | None,
        job_count: int | None,
    ) -> Self: ...
    def resolve_output_directory(self, operators: OperatorRegistry) -> Path: ...

def read_file(file_or_name: _Path) -> bytes: ...
def solve(
    problem: LazyProblem,
    request: Request,
    elapsed_seconds: float,
    on_progress: Callable[[float, int, float, float], object] | None,
) -> tuple[dict[str, Any], BaseException | None]: ...
def solve_many(
    problems: list[LazyProblem],
    request: Request,
    continue_on_error: bool,
    on_progress: Callable[[int], object],
) -> tuple[list[dict[str, Any] | Exception | None], BaseException | None]: ...
def compute_lower_bound(
    problem: LazyProblem, request: Request, tour: _CityArray
) -> float: ...
def save_route(
    problem: LazyProblem, request: Request, tour: _CityArray, path: _Path
) -> None: ...
def render_svg(
    problem: LazyProblem, request: Request, tour: _CityArray
) -> str | None: ...
def run_plan(
    plan: Plan,
    operators: OperatorRegistry,
    profile: str | None,
    seeds: int | None,
    shard: str | None,
    budget: _KeyValues,
    on_progress: Callable[[float, str], object],
) -> StudyData: ...
def tune_plan(
    plan: Plan,
    operators: OperatorRegistry,
    runs: int | None,
    seed: int | None,
    on_progress: Callable[[float, str], object],
) -> tuple[StudyData, dict[str, Any]]: ...
def write_report(
    directories: list[_Path],
    output_directory: _Path | None,
    imports: list[_Path],
    keys: _KeyValues,
    iohanalyzer: bool,
) -> StudyData: ...
def run_command(
    script: _Path, arguments: list[str], operators: OperatorRegistry
) -> int: ...
