"""Builds a plan from a path or a dict, including its in-memory problems."""

import contextlib
import datetime
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core, _dict_input, _operators
from ._arrays import Index, format_value, validate_integer
from ._inputs import build_problem
from ._problem import PathArgument, Problem

_INSTANCE_LIST_KEYS = ("instances", "test_instances")


def build_plan(
    plan: PathArgument | Mapping[str, Any],
    problems: Mapping[str, Any] | None,
    output_path: PathArgument | None,
    job_count: int | None,
) -> _core.Plan:
    if not isinstance(problems, Mapping | None):
        raise TypeError(
            "problems must be a dict from names to points or Problems, "
            f"not {format_value(problems)}"
        )
    named_problems = {
        str(name): build_problem("points", data, [])
        for name, data in (problems or {}).items()
    }
    content: PathArgument | dict[str, object]
    if isinstance(plan, Mapping):
        content = _convert_table(plan, named_problems)
    elif isinstance(plan, str | os.PathLike):
        content = os.path.expanduser(plan)
    else:
        raise TypeError(f"plan must be a path or a dict, not {format_value(plan)}")
    core_problems = [
        (name, problem._get_core_problem()) for name, problem in named_problems.items()
    ]
    output_directory = None if output_path is None else os.path.expanduser(output_path)
    return _core.Plan(
        content, core_problems, output_directory, validate_integer(job_count, "jobs", 1)
    )


def _convert_table(
    table: Mapping[Any, Any], named_problems: dict[str, Problem]
) -> dict[str, object]:
    """Convert `table` to TOML types. Problems in it are moved to `named_problems`."""
    converted: dict[str, object] = {}
    for key, value in table.items():
        if key in _INSTANCE_LIST_KEYS:
            value = _replace_problems_with_names(value, named_problems)
        if value is not None:
            converted[str(key)] = _convert_value(str(key), value, named_problems)
    return converted


def _convert_value(key: str, value: Any, named_problems: dict[str, Problem]) -> object:
    if isinstance(value, Index) and key in ("start", "end"):
        return value + 1
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return _convert_table(value, named_problems)
    if isinstance(value, list | tuple | range):
        return [_convert_value(key, item, named_problems) for item in value]
    if callable(value):
        return _operators.get_operator_name(value)
    raise TypeError(f"{key} in a plan cannot be {format_value(value)}")


def _replace_problems_with_names(
    instances: Any, named_problems: dict[str, Problem]
) -> Any:
    """Return `instances` as a list in which each in-memory problem is replaced by a name."""
    if _is_dict_of_problems(instances):
        for name, data in instances.items():
            named_problems[str(name)] = build_problem("points", data, [])
        return [str(name) for name in instances]
    is_batch = isinstance(instances, np.ndarray) and instances.ndim != 2
    if not (is_batch or isinstance(instances, list | tuple)):
        return (
            None
            if instances is None
            else _replace_problems_with_names([instances], named_problems)
        )
    return [
        _assign_name(build_problem("points", item, []), named_problems)
        if _is_problem_data(item)
        else item
        for item in instances
    ]


def _is_dict_of_problems(instances: Any) -> bool:
    """Return whether `instances` maps names to problems, unlike a table or a `file` entry."""
    if not isinstance(instances, Mapping):
        return False
    return "file" not in instances and not _dict_input.is_table(instances)


def _is_problem_data(item: Any) -> bool:
    if isinstance(item, Problem | np.ndarray | list | tuple):
        return True
    return (
        _dict_input.is_table(item) or hasattr(item, "columns") or hasattr(item, "iloc")
    )


def _assign_name(problem: Problem, named_problems: dict[str, Problem]) -> str:
    if problem.optimum is not None:
        # A plan knows the optimum of a TSPLIB instance only if it reads the file itself.
        content, path, _ = problem._recipe[1]
        location = str(problem._path or path)
        with contextlib.suppress(OSError, ValueError):
            if _core.read_file(location) == content:
                return location
    name, suffix = problem.name, 1
    if not problem._is_from_file:
        name = f"{problem.name}-1"
    while name in named_problems:
        suffix += 1
        name = f"{problem.name}-{suffix}"
    named_problems[name] = problem
    return name
