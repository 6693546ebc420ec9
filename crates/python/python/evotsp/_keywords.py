"""Validates keyword arguments and formats their values. The core defines the keywords."""

import datetime
import difflib
import functools
import inspect
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, SupportsFloat, TypeAlias

import numpy as np

from . import _operators
from ._arrays import format_value
from ._problem import KeyValues

# A keyword's value. `None` selects the default, and a function selects its operator.
Value: TypeAlias = (
    str | SupportsFloat | datetime.timedelta | Sequence[str] | Callable[..., Any] | None
)

# Command-line flags that correspond to methods of `Result`.
_RESULT_METHODS = {"output": "save", "plot": "save", "lower_bound": "lower_bound"}


class Keyword(NamedTuple):
    """A keyword of `solve`, which is also a plan's key and a flag of the command line."""

    name: str
    group: str
    """`setting`, `budget` or `reading`."""
    value: str
    """The placeholder for the value, such as `COUNT`. It is empty for a boolean flag."""
    default: object
    help: str


def keywords() -> dict[str, Keyword]:
    """Return every setting, stop rule, reading key and operator parameter, by name."""
    return dict(_build_keyword_table(_operators.list_user_operators()))


@functools.lru_cache(maxsize=1)
def _build_keyword_table(
    python_operators: tuple[_operators.Operator, ...],
) -> dict[str, Keyword]:
    rows = _operators.build_registry(python_operators).list_keys()
    return {row["name"]: Keyword(**row) for row in rows}


def group_keywords(
    function: Callable[..., Any],
    arguments: Mapping[str, Value],
    groups: tuple[str, ...],
) -> dict[str, KeyValues]:
    """Format the keyword `arguments` of `function`, split into the `groups` that it accepts."""
    table = _build_keyword_table(_operators.list_user_operators())
    grouped: dict[str, KeyValues] = {group: [] for group in groups}
    for name, value in arguments.items():
        keyword = table.get(name)
        if keyword is None or keyword.group not in groups:
            known = [row.name for row in table.values() if row.group in groups]
            raise TypeError(_describe_unknown_keyword(function, name, known))
        if value is not None:
            grouped[keyword.group].append(
                (name, format_keyword_value(name, value, keyword.value))
            )
    return grouped


def _describe_unknown_keyword(
    function: Callable[..., Any], name: str, known: list[str]
) -> str:
    *declared, _ = inspect.signature(function).parameters
    matches = difflib.get_close_matches(name, known + declared, n=1)
    hint = f"did you mean {matches[0]!r}?" if matches else "see evotsp.keywords()"
    if name in _RESULT_METHODS and function.__name__.startswith("solve"):
        hint = f"call {_RESULT_METHODS[name]}() on the result"
    return f"{function.__name__}() has no keyword {name!r}; {hint}"


def format_keyword_value(name: str, value: object, placeholder: str = "") -> str:
    """Format `value` as in a plan. A `placeholder` such as `A+B` allows a list."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        # An integral float is formatted as an integer, so that a count may be written as 1e6.
        number = float(value)
        is_integral = number.is_integer() and abs(number) < 2**64
        return str(int(number)) if is_integral else str(number)
    if callable(value):
        return _operators.get_operator_name(value)
    if isinstance(value, list | tuple | range):
        if "+" in placeholder:
            return "+".join(format_keyword_value(name, item) for item in value)
        raise TypeError(
            f"{name} takes one value, not {format_value(value)}; use a plan to compare several"
        )
    raise TypeError(f"{name} must be a number or a string, not {format_value(value)}")
