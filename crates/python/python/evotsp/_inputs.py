"""Builds a `Problem` from any supported input."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core, _matrices, _tables
from ._arrays import FloatArray, to_float_array
from ._errors import emit_warning
from ._problem import BATCH_RECIPE, KeyValues, PathArgument, Problem


def select_input(points: Any, matrix: Any, lat_lon: Any) -> tuple[str, Any]:
    """Return the name and value of the one argument of `solve` that specifies the problem."""
    if isinstance(matrix, bool):
        points, matrix = (None, points) if matrix else (points, None)
    arguments = {"points": points, "matrix": matrix, "lat_lon": lat_lon}
    provided = [(kind, data) for kind, data in arguments.items() if data is not None]
    if len(provided) != 1:
        raise TypeError(
            f"expected exactly one of points, matrix and lat_lon, got {len(provided)}"
        )
    return provided[0]


def build_problem(kind: str, data: Any, read_options: KeyValues) -> Problem:
    """Build a problem from `data`, the value of the argument named `kind`."""
    if isinstance(data, Problem):
        if read_options:
            raise ValueError(
                f"{read_options[0][0]} has no effect, as the Problem has already been read"
            )
        return data
    if isinstance(data, str | os.PathLike):
        path, keys = os.path.expanduser(data), _add_kind_option(kind, read_options)
        return _parse_file(_core.read_file(path), path, keys)
    converters = {
        "points": _convert_points,
        "matrix": _convert_matrix,
        "lat_lon": _convert_lat_lon,
    }
    return converters[kind](data, _matrices.round_no_road(read_options, data))


def read_problems(
    kind: str, file: PathArgument, read_options: KeyValues
) -> list[Problem]:
    """Return each instance of a batch file, or the single instance of any other file."""
    path, keys = os.path.expanduser(file), _add_kind_option(kind, read_options)
    content = _core.read_file(path)
    instances = _core.LazyProblem.parse_batch(content, path, keys)
    if instances is None:
        return [_parse_file(content, path, keys)]
    return [
        Problem(BATCH_RECIPE, (name, city_count, None), core_problem, tour, path)
        for core_problem, name, city_count, tour in instances
    ]


def _add_kind_option(kind: str, read_options: KeyValues) -> KeyValues:
    """Return `read_options` with the option that the argument name `kind` implies."""
    if kind == "matrix":
        return [*read_options, ("matrix", "true")]
    if kind == "points":
        return read_options
    format_name = dict(read_options).get("format")
    if format_name is None:
        return [*read_options, ("format", "lat-lon")]
    if format_name.lower() not in ("lat-lon", "lon-lat"):
        raise ValueError(
            f"format={format_name!r} conflicts with lat_lon; pass the data as points"
        )
    return read_options


def _parse_file(content: bytes, path: str, read_options: KeyValues) -> Problem:
    return Problem(("file", (content, path, read_options)), path=path)


def _convert_points(data: Any, read_options: KeyValues) -> Problem:
    labelled = (
        _tables.is_pandas(data) and _is_square(data) and _matrices.align_by_labels(data)
    )
    if labelled and labelled[1] is not None:
        return _convert_matrix(data, read_options)
    if columns := _extract_named_columns(data, read_options, ("x", "y")):
        is_named = isinstance(data, Mapping) and columns[0] == ("name", list(data))
        if is_named and not read_options:
            read_options = [("x_column", "x"), ("y_column", "y")]
        return _parse_table(columns, read_options)

    data = _materialize_rows(data)
    if _tables.has_rows_with_strings(data):
        return _parse_rows(data, _add_planar_columns(data[0], read_options))
    points = to_float_array(_split_complex(data), "points")
    has_points_format = read_options == [("format", "points")]
    if read_options and not has_points_format:
        return _parse_array(points, read_options)
    _check_shape(points, "points", (2, 3))
    if points.shape == (3, 3) and not has_points_format:
        raise ValueError(
            "a 3 x 3 array could be a matrix or 3-D points; "
            'pass it as matrix=..., or add format="points"'
        )
    if points.shape[1] == 3 and len(points) > 1 and (np.diff(points[:, 0]) == 1).all():
        emit_warning(
            "the first column increases by 1 in each row, but is read as x; drop it if it holds ids"
        )
    return Problem._from_numbers("points", points)


def _is_square(frame: Any) -> bool:
    return len(frame.index) == len(frame.columns)


def _add_planar_columns(first_row: Sequence[Any], read_options: KeyValues) -> KeyValues:
    """Declare a name and two numbers as x and y, so that they are not read as degrees."""
    names = [i for i, value in enumerate(first_row, 1) if isinstance(value, str)]
    if read_options or (len(first_row), len(names)) != (3, 1):
        return read_options
    x, y = (column for column in (1, 2, 3) if column not in names)
    return [("name_column", str(names[0])), ("x_column", str(x)), ("y_column", str(y))]


def _materialize_rows(data: Any) -> Any:
    """Convert a Series of pairs, or an iterator such as `zip`, to a list."""
    is_flat = hasattr(data, "__next__") or getattr(data, "ndim", None) == 1
    return list(data) if is_flat else data


def _split_complex(data: Any) -> Any:
    """Convert a list of complex numbers to x and y columns."""
    if isinstance(data, list | tuple) and any(
        isinstance(item, complex | np.complexfloating) for item in data
    ):
        return np.column_stack([np.real(data), np.imag(data)])
    return data


def _convert_lat_lon(data: Any, read_options: KeyValues) -> Problem:
    if columns := _extract_named_columns(data, read_options, ("lat", "lon")):
        return _parse_table(columns, _add_kind_option("lat_lon", read_options))
    data = _materialize_rows(data)
    if _tables.has_rows_with_strings(data):
        return _parse_rows(data, _add_kind_option("lat_lon", read_options))
    coordinates = to_float_array(data, "lat_lon")
    if read_options:
        return _parse_array(coordinates, _add_kind_option("lat_lon", read_options))
    _check_shape(coordinates, "lat_lon", (2,))
    return Problem._from_numbers("lat_lon", coordinates)


def _convert_matrix(data: Any, read_options: KeyValues) -> Problem:
    names = None
    if _tables.has_label_column(data) and (columns := _tables.extract_columns(data)):
        # `read_csv` returns this layout for a matrix with row labels. A header in the first
        # column distinguishes numeric labels from costs.
        if columns[0][0] in ("", "Unnamed: 0"):
            columns[0] = ("name", columns[0][1])
        return _parse_table(columns, [("format", "matrix"), *read_options])
    if _tables.is_pandas(data):
        labelled = _matrices.align_by_labels(data)
        data, names = labelled or (data, _matrices.get_single_axis_names(data))
    costs = to_float_array(data, "matrix", masked_value=np.inf)
    if costs.ndim != 2 or costs.shape[0] != costs.shape[1]:
        raise ValueError(f"matrix must be square, but has the shape {costs.shape}")

    keys = dict(read_options)
    if "no_road" in keys:
        costs[_mask_equal_costs(costs, keys.pop("no_road"))] = np.inf
    if keys:
        raise ValueError(f"{next(iter(keys))} has no effect on a matrix of numbers")
    np.fill_diagonal(costs, 0)
    if np.isnan(costs).any():
        row, column = np.argwhere(np.isnan(costs))[0]
        raise ValueError(
            f"matrix[{row}, {column}] is nan; to forbid an edge, use inf "
            "or pass no_road=math.nan"
        )
    return Problem._from_numbers("matrix", costs, names)


def _mask_equal_costs(costs: FloatArray, text: str) -> Any:
    try:
        number = float(text)
    except ValueError:
        raise ValueError(
            f"no_road must be a number for a numeric matrix, not {text!r}"
        ) from None
    return np.isnan(costs) if np.isnan(number) else costs == number


def _check_shape(
    points: FloatArray, argument_name: str, column_counts: tuple[int, ...]
) -> None:
    if points.size == 0:
        raise ValueError(f"{argument_name} has no cities")
    if points.ndim == 2 and points.shape[1] in column_counts:
        return
    hint = ""
    if points.ndim == 3:
        hint = "; solve_many takes a batch"
    elif points.ndim == 2 and points.shape[0] == points.shape[1]:
        hint = "; pass distances as matrix=..."
    elif points.ndim == 2 and points.shape[0] in column_counts:
        hint = "; transpose it"
    raise ValueError(
        f"{argument_name} must be an n x 2 array, but has the shape {points.shape}{hint}"
    )


def _extract_named_columns(
    data: Any, read_options: KeyValues, axis_names: tuple[str, str]
) -> _tables.Columns | None:
    """Return the columns of a table, or `None` for an array or a frame with default headers."""
    if _tables.is_pandas(data) and data.columns.inferred_type == "integer":
        return None
    keys = dict(read_options)
    is_edge_list = keys.get("format", "").lower() in ("edges", "one-way", "two-way")
    has_column_keys = is_edge_list or any(key.endswith("_column") for key in keys)
    return _tables.extract_columns(data, axis_names, has_column_keys)


def _parse_table(columns: _tables.Columns, read_options: KeyValues) -> Problem:
    headers = [header for header, _ in columns]
    rows = zip(*(values for _, values in columns), strict=True)
    return _parse_cells([headers, *rows], True, dict(read_options))


def _parse_array(array: FloatArray, read_options: KeyValues) -> Problem:
    """Parse `array` with the table reader, which implements the reading keys."""
    if array.ndim != 2:
        raise ValueError(f"the array must be 2-D, but has the shape {array.shape}")
    return _parse_rows(array.tolist(), read_options)


def _parse_rows(rows: Sequence[Sequence[Any]], read_options: KeyValues) -> Problem:
    return _parse_cells(rows, False, {"skip_rows": "0"} | dict(read_options))


def _parse_cells(
    rows: Sequence[Sequence[Any]], has_header: bool, keys: dict[str, str]
) -> Problem:
    # The point in a formatted float is always a decimal mark, never a thousands separator.
    keys = {"decimal": "point"} | keys
    cells = _tables.format_cells(
        rows, "," if keys["decimal"].lower() == "comma" else "."
    )
    problem = Problem(("cells", (cells, has_header, list(keys.items()))))
    return _check_row_count(problem, len(cells) - 1 if has_header else len(cells))


def _check_row_count(problem: Problem, row_count: int) -> Problem:
    """Raise if the reader skipped rows of points, because a tour would not index the rows."""
    if problem.cities != row_count and problem.points is not None:
        raise ValueError(
            f"only {problem.cities} of the {row_count} rows are cities; "
            "remove the other rows, such as empty ones"
        )
    return problem
