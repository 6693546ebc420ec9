"""Cost matrices: their row and column labels, and the `no_road` value."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from . import _tables
from ._problem import KeyValues


def align_by_labels(frame: Any) -> tuple[Any, list[str] | None] | None:
    """Return `frame` with its columns in row order, and the city names, if the labels match."""
    rows, columns = _normalize_labels(frame.index), _normalize_labels(frame.columns)
    names = None if _is_default_index(rows) else [str(label) for label in frame.index]
    if rows == columns:
        return frame, names
    if not (len(set(rows)) == len(rows) == len(columns) and set(rows) == set(columns)):
        return None
    # An index from 0 may be pandas's default index. A zero diagonal indicates that.
    if names is None and (frame.to_numpy().diagonal() == 0).all():
        return None
    index_by_label = {label: index for index, label in enumerate(columns)}
    return frame.iloc[:, [index_by_label[label] for label in rows]], names


def get_single_axis_names(frame: Any) -> list[str] | None:
    """Return the city names of a square frame that has labels on at most one axis."""
    axes = [frame.index, frame.columns]
    labelled = [axis for axis in axes if not _is_default_index(_normalize_labels(axis))]
    if len(labelled) == 2 and len(frame.index) == len(frame.columns):
        raise ValueError(
            "the rows and the columns of matrix must have the same labels; "
            "to pair them by position, pass its to_numpy()"
        )
    return [str(label) for label in labelled[0]] if labelled else None


def _normalize_labels(labels: Iterable[Any]) -> list[object]:
    """Normalize `labels`: `read_csv` parses the row label `07` as 7, but not a column's."""

    def normalize_label(label: Any) -> object:
        text = str(label).strip()
        for parse_number in (int, float):
            try:
                return parse_number(text) if text.lower() != "nan" else text
            except ValueError:
                continue
        return text

    return [normalize_label(label) for label in labels]


def _is_default_index(labels: list[object]) -> bool:
    return labels == list(range(len(labels)))


def round_no_road(read_options: KeyValues, data: Any) -> KeyValues:
    """Round `no_road` to the dtype of `data`, because no float32 equals 1e30 exactly."""
    keys = dict(read_options)
    try:
        number = float(keys["no_road"])
        dtypes = [np.asarray(part).dtype for part in _tables.split_by_dtype(data)]
    except (KeyError, ValueError):
        return read_options
    with np.errstate(over="ignore"):
        rounded_values = {
            repr(float(dtype.type(number))) for dtype in dtypes if dtype.kind == "f"
        }
    if len(rounded_values) > 1:
        raise ValueError(
            f"no_road={number} is not the same number in all columns, "
            "as their floats differ in precision; convert them to one dtype"
        )
    if rounded_values and rounded_values != {repr(number)}:
        keys["no_road"] = rounded_values.pop().removesuffix(".0")
    return list(keys.items())
