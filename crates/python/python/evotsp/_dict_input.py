"""Distinguishes a dict of columns from a dict of named points."""

import numbers
import re
from collections.abc import Mapping
from typing import Any

# The words that commonly occur in the headers of the two coordinate columns.
_AXIS_PATTERNS = (
    re.compile(r"x|xcoord\w*|easting|lat|latitud\w*|breite|breitengrad"),
    re.compile(r"y|ycoord\w*|northing|lon|lng|long|longitud\w*|länge|längengrad"),
)


def is_table(data: object) -> bool:
    """Return whether `data` is a dict of columns or of named points, rather than problems."""

    def is_flat(values: Any) -> bool:
        is_row = (
            isinstance(values, list | tuple | range) or getattr(values, "ndim", 0) == 1
        )
        return is_row and isinstance(next(iter(values), None), str | numbers.Real)

    return isinstance(data, Mapping) and any(map(is_flat, data.values()))


def extract_columns(
    data: Mapping[Any, Any], axis_names: tuple[str, str], has_column_keys: bool
) -> list[tuple[Any, list[Any]]]:
    """Return the header and values of each column of `data`.

    Named points get the headers `axis_names`. `has_column_keys` means that keywords refer to
    columns, so that the dict cannot hold named points.
    """
    values = data.values()
    if any(isinstance(item, str) or not hasattr(item, "__len__") for item in values):
        raise TypeError(
            "a dict must hold a list for each column, or a pair for each city"
        )
    if any(isinstance(item, Mapping) for item in values):
        raise TypeError(
            "a dict of dicts may hold rows or columns; convert it to a DataFrame first"
        )
    value_lists = [list(item) for item in values]
    if not has_column_keys and _are_points(data, value_lists):
        axes = [
            (header, [point[axis_index] for point in value_lists])
            for axis_index, header in enumerate(axis_names)
        ]
        return [("name", list(data)), *axes]
    if len({len(column) for column in value_lists}) > 1:
        raise ValueError(
            f"the columns must have equal lengths, not {[len(column) for column in value_lists]}"
        )
    return list(zip(data, value_lists, strict=True))


def _are_points(data: Mapping[Any, Any], value_lists: list[list[Any]]) -> bool:
    """Return whether `data` holds named points. Raise if it could also be short columns."""
    sizes = {len(values) for values in value_lists}
    if sizes not in ({2}, {3}):
        return False
    if not all(isinstance(x, numbers.Number) for values in value_lists for x in values):
        return False
    headers = [str(key) for key in data]
    words = [word for header in headers for word in _split_words(header)]
    has_axes = all(any(map(axis.fullmatch, words)) for axis in _AXIS_PATTERNS)
    are_tuples = all(isinstance(values, tuple) for values in data.values())
    if sizes == {3}:
        is_ambiguous = are_tuples and not has_axes
    else:
        are_letters = all(len(header) == 1 for header in headers)
        is_ambiguous = has_axes and len(headers) > 2 and (are_letters or are_tuples)
    if is_ambiguous:
        raise ValueError(
            f"this dict could be {len(data)} named points, or columns with "
            f"{len(value_lists[0])} rows; pass a DataFrame with a row for each city"
        )
    return sizes == {2} and not has_axes


def _split_words(header: str) -> list[str]:
    """Split `header` into lower-case words: `stop_lat` and `stopLat` have two each."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    return re.findall(r"[^\W_]+", spaced.lower())
