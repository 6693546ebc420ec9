"""Converts in-memory tables to CSV-like cells, so that the core's table reader parses them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from . import _dict_input

# Each column's header and values.
Columns: TypeAlias = list[tuple[Any, list[Any]]]


def is_pandas(data: object) -> bool:
    return hasattr(data, "columns") and hasattr(data, "iloc")


def has_label_column(data: Any) -> bool:
    """Return whether `data` is a DataFrame of a matrix with a column of row labels."""
    if is_pandas(data):
        first_row = data.iloc[0].tolist() if len(data) else []
    elif hasattr(data, "get_columns"):
        first_row = data.row(0) if len(data) else []
    else:
        return False
    if any(isinstance(value, str) for value in first_row):
        return True
    has_headers = all(isinstance(header, str) for header in data.columns)
    return has_headers and len(first_row) == len(data) + 1


def has_rows_with_strings(data: Any) -> bool:
    """Return whether `data` is a list of rows such as `("Depot", 3, 4)` or `("A", "B", 12)`."""
    if not (isinstance(data, list | tuple) and data):
        return False
    if not all(isinstance(row, list | tuple) for row in data):
        return False
    return any(isinstance(value, str) for value in data[0])


def extract_columns(
    data: Any, axis_names: tuple[str, str] = ("x", "y"), has_column_keys: bool = False
) -> Columns | None:
    """Return the columns of `data`, or `None` if it is not a table.

    The other arguments apply to a dict; see `_dict_input.extract_columns`.
    """
    if is_pandas(data):
        return _extract_pandas_columns(data)
    if hasattr(data, "get_columns"):  # Polars
        return [(column.name, column.to_list()) for column in data.get_columns()]
    if isinstance(data, np.ndarray) and data.dtype.names:
        return [(header, data[header].tolist()) for header in data.dtype.names]
    if isinstance(data, Mapping):
        return _dict_input.extract_columns(data, axis_names, has_column_keys)
    if isinstance(data, Sequence) and data and isinstance(data[0], Mapping):
        if not all(isinstance(row, Mapping) for row in data):
            raise TypeError("if one row is a dict, all must be")
        headers = dict.fromkeys(header for row in data for header in row)
        return [(header, [row.get(header) for row in data]) for header in headers]
    return None


def _extract_pandas_columns(frame: Any) -> Columns:
    columns = [(header, _list_values(column)) for header, column in frame.items()]
    # The index is appended, so that the other columns keep their numbers.
    for level, header in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        if header is None and labels.inferred_type == "string":
            header = "name"
        if header is not None and str(header).lower() not in _list_headers(columns):
            columns.append((header, _list_values(labels)))
    return columns


def _list_values(column: Any) -> list[Any]:
    """Return the values of a pandas column, with `None` for every kind of missing value."""
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if is_missing else value for value, is_missing in pairs]


def _list_headers(columns: Columns) -> list[str]:
    return [str(header).lower() for header, _ in columns]


def split_by_dtype(data: Any) -> list[Any]:
    """Split `data` into parts with one dtype each: a table's columns, or the entire array."""
    if is_pandas(data):
        return [column for _, column in data.items()]
    if hasattr(data, "get_columns"):
        return list(data.get_columns())
    return list(data.values()) if isinstance(data, Mapping) else [data]


def format_cells(rows: Sequence[Sequence[Any]], decimal_mark: str) -> list[list[str]]:
    """Format each value of `rows` as a string. A missing value becomes an empty cell."""

    def format_cell(value: Any) -> str:
        if isinstance(value, float | np.floating):
            # Ids that pandas has converted to floats must still parse as integers.
            text = "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
            return text.replace(".", decimal_mark)
        return "" if value is None else str(value)

    return [[format_cell(value) for value in row] for row in rows]
