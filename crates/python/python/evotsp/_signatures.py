"""Determines the effective signature of a wrapped function."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

_VARIADIC_KINDS = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


def get_signature(function: Callable[..., Any]) -> inspect.Signature:
    """Like `inspect.signature`, but a wrapper's defaults override the wrapped function's."""
    if isinstance(function, functools.partial):

        def placeholder(*_: object, **__: object) -> None: ...

        vars(placeholder)["__signature__"] = get_signature(function.func)
        unwrapped = functools.partial(placeholder, *function.args, **function.keywords)
        return inspect.signature(unwrapped)
    if inspect.isfunction(function) and hasattr(function, "__wrapped__"):
        wrapper_signature = inspect.signature(function, follow_wrapped=False)
        if not any(
            parameter.kind in _VARIADIC_KINDS
            for parameter in wrapper_signature.parameters.values()
        ):
            return wrapper_signature
        return _override_defaults(
            wrapper_signature, get_signature(function.__wrapped__)
        )
    return inspect.signature(function)


def _override_defaults(
    wrapper: inspect.Signature, wrapped: inspect.Signature
) -> inspect.Signature:
    parameters = []
    for parameter in wrapped.parameters.values():
        override = wrapper.parameters.get(parameter.name, parameter)
        if (
            override.default is not override.empty
            and parameter.default is not parameter.empty
        ):
            parameter = parameter.replace(default=override.default)
        parameters.append(parameter)
    return wrapped.replace(parameters=parameters)
