"""Validates array-like arguments, and converts them to the core's dtypes and layout."""

import numbers
import operator
import reprlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
Tour: TypeAlias = NDArray[np.int64]


class Index(int):
    """A zero-based city index in settings that the package has returned.

    Plans number cities from 1, and convert values of this type, so that the settings identify
    the same city in a plan as in `solve`.
    """


def to_float_array(
    data: Any, argument_name: str, masked_value: float = np.nan
) -> FloatArray:
    """Return a C-ordered float copy of `data`, with masked entries set to `masked_value`."""
    if hasattr(data, "toarray"):
        raise TypeError(
            f"{argument_name} is sparse; expected a dense array, with inf for forbidden edges"
        )
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(f"the rows of {argument_name} differ in length") from None
    if array.dtype.kind not in "biufO" or array.ndim == 0:
        raise TypeError(
            f"{argument_name} must be an array of numbers, not {format_value(data)}"
        )
    if array.dtype.kind == "O":
        for item in array.flat:
            if not isinstance(item, numbers.Number) or isinstance(item, complex):
                raise TypeError(
                    f"{argument_name} must hold only numbers, not {format_value(item)}"
                )
    try:
        copy = np.array(array, dtype=np.float64, order="C")
    except OverflowError:
        raise ValueError(
            f"{argument_name} holds a number that is too large for float64"
        ) from None
    if np.ma.isMaskedArray(data):
        copy[np.ma.getmaskarray(data)] = masked_value
    return copy


def to_integer_array(data: Any) -> Tour | None:
    """Return `data` as a 1-D integer array, or `None`. Integral floats are accepted."""
    try:
        array = np.asarray(data)
    except ValueError:
        return None
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        return None
    if array.dtype.kind == "f":
        is_integral = (array == np.floor(array)) & (np.abs(array) < 2.0**53)
        if not is_integral.all():
            return None
    return array.astype(np.int64)


def to_city_array(
    tour: Any, argument_name: str, city_count: int | None = None
) -> NDArray[np.uint32]:
    """Return `tour` as city indices, without a closing repetition of the first city.

    The core checks for duplicates.
    """
    array = to_integer_array(tour)
    if array is None:
        raise TypeError(
            f"{argument_name} must be a 1-D sequence of integers, not {format_value(tour)}"
        )
    if city_count is None:
        city_count = len(array)
    if len(array) == city_count + 1 and array[0] == array[-1]:
        array = array[:-1]
    if len(array) != city_count:
        raise ValueError(
            f"{argument_name} has {len(array)} cities, expected {city_count}"
        )
    out_of_range = array[(array < 0) | (array >= city_count)]
    if len(out_of_range):
        raise ValueError(
            f"{argument_name} has the city {out_of_range[0]}, "
            f"expected an index from 0 to {city_count - 1}"
        )
    return array.astype(np.uint32)


def validate_integer(value: Any, argument_name: str, minimum: int) -> int | None:
    """Return `value` if it is `None` or an integer in `range(minimum, 2**64)`, or else raise."""
    if value is None:
        return None
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(
            f"{argument_name} must be an integer, not {format_value(value)}"
        )
    number = operator.index(value)
    if number < minimum:
        raise ValueError(f"{argument_name} must be at least {minimum}, not {number}")
    if number >= 2**64:
        raise ValueError(f"{argument_name} must be below 2**64, not {number}")
    return number


def format_value(value: object) -> str:
    """Return a short, single-line representation of `value` for an error message."""
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with the shape {value.shape}"
    return " ".join(reprlib.repr(value).split())
