"""Helpers that the core calls when an operator raises, or returns an unexpected type.

The core appends each returned message to the operator's name in the run's error.
"""

import traceback

from ._arrays import Tour, format_value, to_integer_array

__all__ = ["convert_offspring", "describe_exception", "format_value"]


def convert_offspring(returned: object) -> Tour | str:
    """Return the offspring as an integer array, or else an error message."""
    offspring = to_integer_array(returned)
    if offspring is not None:
        return offspring
    if isinstance(returned, tuple) and len(returned) == 2:
        return "returned a pair, expected one tour"
    return f"returned {format_value(returned)}, expected a tour"


def describe_exception(exception: BaseException) -> str:
    """Return a one-line summary of `exception`, followed by its traceback."""
    message = str(exception).partition("\n")[0]
    headline = f"raised {type(exception).__name__}: {message}".removesuffix(": ")
    return "\n".join([headline, "".join(traceback.format_exception(exception)).strip()])
