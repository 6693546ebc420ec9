"""Registers Python functions as operators."""

import contextlib
import functools
import inspect
import random
import re
import secrets
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar, overload

import numpy as np

from . import _core
from ._arrays import FloatArray
from ._bytecode import UntrackableDependencyError
from ._errors import emit_warning
from ._fingerprint import compute_fingerprint
from ._sharing import SharingPolicy
from ._signatures import get_signature
from ._state import StateCopier, StateCopyError, collect_discarded_copies

Function = TypeVar("Function", bound=Callable[..., Any])

# The positional arguments of each operator role.
_POSITIONAL_ARGUMENTS = {
    "crossover": ("first", "second", "rng"),
    "mutation": ("tour", "rng"),
    "selection": ("lengths", "rng"),
}
# The supported parameter types, each with the parser for the core's string value.
_PARSERS: dict[str, Callable[[str], object]] = {
    "bool": lambda text: text == "true",
    "int": int,
    "float": float,
    "str": str,
}
_NAME_PATTERN = re.compile(r"[a-z][a-z0-9_-]*")


@dataclass(frozen=True)
class Parameter:
    """A keyword argument of an operator's function, exposed as the setting `key`."""

    keyword: str
    key: str
    kind: str
    default: str
    help: str


@dataclass(frozen=True, eq=False)
class Operator:
    """A user's function with the metadata that the core's registry needs."""

    role: str
    name: str
    summary: str
    function: Callable[..., Any]
    parameters: list[Parameter]
    needs_distances: bool
    version: str | None


class OperatorSnapshot:
    """The state of `operators` during one call of the package. Each run gets a copy of it.

    An operator's state is captured when settings first select it, so later changes by a
    callback or another thread do not reach the runs.
    """

    def __init__(self, operators: tuple[Operator, ...]) -> None:
        packages = {_get_package(operator.function) for operator in operators}
        self._policy = SharingPolicy(packages - {"evotsp", "numpy"})
        self._initial_state = StateCopier(self._policy)
        self._run_state_by_thread: dict[int, StateCopier] = {}

    def capture_state(self, operator: Operator) -> str | None:
        """Capture the state of `operator`. Return an error message if it cannot be copied."""
        try:
            self._initial_state.copy(operator.function, operator.name)
        except StateCopyError as error:
            return str(error)
        return None

    def start_operator(
        self,
        operator: Operator,
        arguments: list[tuple[str, str]],
        seed: int,
        distances: FloatArray | None,
        is_new_run: bool,
    ) -> tuple[Callable[..., Any], np.random.Generator, int]:
        """Return the run's copy of the function with its keywords, its `rng` and thread id.

        A run stays on one thread. Its operators share one copy, as they may share variables.
        """
        thread_id = threading.get_ident()
        if is_new_run:
            self._run_state_by_thread[thread_id] = StateCopier(self._policy)
            collect_discarded_copies()
        function = operator.function
        for state in (self._initial_state, self._run_state_by_thread[thread_id]):
            function = state.copy(function, operator.name)
        values = dict(arguments)
        keywords = {
            parameter.keyword: _PARSERS[parameter.kind](values[parameter.key])
            for parameter in operator.parameters
        }
        if distances is not None:
            distances.flags.writeable = False
            keywords["distances"] = distances
        if keywords:
            function = functools.partial(function, **keywords)
        return function, np.random.default_rng(seed), thread_id


def _get_package(function: object) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    return (getattr(function, "__module__", None) or "").partition(".")[0]


_user_operators: dict[tuple[str, str], Operator] = {}
_BUILT_IN_REGISTRY = _core.OperatorRegistry([], None)


class _Decorator(Protocol):
    def __call__(self, function: Function, /) -> Function: ...


@overload
def crossover(name: Function, /) -> Function: ...
@overload
def crossover(
    name: str | None = None, /, *, version: int | str | None = None
) -> _Decorator: ...
def crossover(name: Any = None, /, *, version: int | str | None = None) -> Any:
    """Register a function `(first, second, rng)` as a crossover for settings and plans.

    It receives copies of two parents and a NumPy generator, and returns one offspring.

        @evotsp.crossover("head")
        def head(first, second, rng, share=0.5): ...

    Each further argument with a bool, int, float or str default is a setting, here
    `head_share`. An argument named `distances` receives the n x n distance matrix.

    Every run works on its own copy of the function's state (globals, closures, defaults and
    attributes), so the caller's variables do not change. To pass data out of a run, use a
    `queue.Queue`, a logger or a file.

    Args:
        name: The name in settings; by default the function's name. Registering a name again
            replaces the operator.
        version: Identifies the code in stored runs, which are reused until it changes.
            Without it they are reused until the function, or anything it uses, changes.
    """
    return _apply_decorator("crossover", name, version)


@overload
def mutation(name: Function, /) -> Function: ...
@overload
def mutation(
    name: str | None = None, /, *, version: int | str | None = None
) -> _Decorator: ...
def mutation(name: Any = None, /, *, version: int | str | None = None) -> Any:
    """Register a function `(tour, rng)` as a mutation; see `crossover`.

    It returns the mutated tour, or mutates `tour` in place and returns `None`.
    """
    return _apply_decorator("mutation", name, version)


@overload
def selection(name: Function, /) -> Function: ...
@overload
def selection(
    name: str | None = None, /, *, version: int | str | None = None
) -> _Decorator: ...
def selection(name: Any = None, /, *, version: int | str | None = None) -> Any:
    """Register a function `(lengths, rng)` as a selection; see `crossover`.

    It receives the population's tour lengths in ascending order, and returns one parent's
    index. For the second parent it is called until the index differs from the first.
    """
    return _apply_decorator("selection", name, version)


def _apply_decorator(role: str, name: Any, version: int | str | None) -> Any:
    if callable(name):
        return _register_operator(role, None, version, name)
    return functools.partial(_register_operator, role, name, version)


def _register_operator(
    role: str, name: str | None, version: int | str | None, function: Function
) -> Function:
    if name is None:
        name = getattr(function, "__name__", "").lower().strip("_")
    _check_name(role, name)
    keywords = _list_keyword_parameters(role, function)
    parameters = [
        parameter
        for keyword in keywords
        if (parameter := _create_parameter(name, keyword)) is not None
    ]
    _check_keys(role, name, parameters)
    summary = (inspect.getdoc(function) or "written in Python").partition("\n")[0]
    _user_operators[_make_registry_key(role, name)] = Operator(
        role,
        name,
        summary,
        function,
        parameters,
        needs_distances=any(keyword.name == "distances" for keyword in keywords),
        version=None if version is None else str(version),
    )
    return function


def _make_registry_key(role: str, name: str) -> tuple[str, str]:
    """Return the registry key of an operator. The core treats `-` and `_` as equal."""
    return role, name.replace("_", "-")


def _check_name(role: str, name: object) -> None:
    if not isinstance(name, str):
        raise TypeError(f"the name of a {role} must be a string, not {name!r}")
    if not _NAME_PATTERN.fullmatch(name):
        raise ValueError(
            f"invalid {role} name {name!r}: it must begin with a letter, and contain "
            "only lower-case letters, digits, hyphens and underscores"
        )
    if (role, name) == ("mutation", "none"):
        raise ValueError("invalid mutation name 'none': it means no mutation")


def _list_keyword_parameters(
    role: str, function: Callable[..., Any]
) -> list[inspect.Parameter]:
    """Return the parameters of `function` that follow the positional arguments of `role`."""
    signature, positional = get_signature(function), _POSITIONAL_ARGUMENTS[role]
    extra = {"distances": None} if "distances" in signature.parameters else {}
    try:
        bound = signature.bind(*positional, **extra).arguments
    except TypeError as error:
        raise TypeError(
            f"a {role} takes ({', '.join(positional)}), and then only `distances` and "
            f"arguments with defaults: {error}"
        ) from None
    return [
        keyword
        for keyword in signature.parameters.values()
        if keyword.kind in (keyword.POSITIONAL_OR_KEYWORD, keyword.KEYWORD_ONLY)
        and (keyword.name in extra or keyword.name not in bound)
    ]


def _create_parameter(name: str, keyword: inspect.Parameter) -> Parameter | None:
    """Return the setting for `keyword`, or `None` if its default is not a TOML scalar."""
    default = keyword.default
    if isinstance(default, np.generic):
        default = default.item()
    kind = type(default).__name__
    if kind not in _PARSERS or keyword.name == "distances":
        return None
    if kind == "int" and keyword.annotation in (float, "float"):
        kind = "float"
    if kind == "int" and not -(2**63) <= default < 2**63:
        raise ValueError(
            f"the default of {keyword.name} must fit in 64 bits, not {default}"
        )
    prefix = name.replace("-", "_") + "_"
    key = prefix + keyword.name.lower().removeprefix(prefix)
    text = str(default).lower() if kind == "bool" else str(default)
    return Parameter(keyword.name, key, kind, text, f"The {keyword.name} of {name}")


def _check_keys(role: str, name: str, parameters: list[Parameter]) -> None:
    used_keys = {row["name"] for row in _BUILT_IN_REGISTRY.list_keys()}
    used_keys |= {"initial_tour", "lat_lon", "lower_bound", "return_exceptions"}
    for other in _user_operators.values():
        if _make_registry_key(other.role, other.name) != _make_registry_key(role, name):
            used_keys |= {parameter.key for parameter in other.parameters}
    for parameter in parameters:
        if not _NAME_PATTERN.fullmatch(parameter.key):
            raise ValueError(
                f"the argument {parameter.keyword} must have an ASCII name"
            )
        if parameter.key in used_keys:
            raise ValueError(
                f"the setting {parameter.key} already exists; "
                f"rename the {role} or its argument {parameter.keyword}"
            )
        used_keys.add(parameter.key)


def operators() -> dict[str, dict[str, str]]:
    """Return the operator names and their summaries for each setting, such as `crossover`."""
    listing: dict[str, dict[str, str]] = {}
    registry = build_registry(list_user_operators())
    for key, name, summary, aliases in registry.list_operators():
        alias_note = f" (also called {', '.join(aliases)})" if aliases else ""
        listing.setdefault(key, {})[name] = summary + alias_note
    return listing


def list_user_operators() -> tuple[Operator, ...]:
    return tuple(_user_operators.values())


def is_user_operator(role: str, name: str) -> bool:
    return _make_registry_key(role, name) in _user_operators


def get_operator_name(function: object) -> str:
    """Return the name under which `function` was most recently registered."""
    for operator in reversed(_user_operators.values()):
        if operator.function is function:
            return operator.name
    raise TypeError(
        f"{getattr(function, '__name__', 'the function')} is not an operator; decorate it "
        "with @evotsp.crossover, @evotsp.mutation or @evotsp.selection"
    )


def build_registry(python_operators: tuple[Operator, ...]) -> _core.OperatorRegistry:
    """Build a registry without fingerprints, for calls that store no runs."""
    if not python_operators:
        return _BUILT_IN_REGISTRY
    return _core.OperatorRegistry(
        [(operator, "") for operator in python_operators],
        OperatorSnapshot(python_operators),
    )


def build_fingerprinted_registry() -> _core.OperatorRegistry:
    """Build a registry with current fingerprints, as a global may have changed."""
    operators = list_user_operators()
    identities = [(operator, _identify_operator(operator)) for operator in operators]
    return _core.OperatorRegistry(identities, OperatorSnapshot(operators))


def _identify_operator(operator: Operator) -> str:
    if operator.version is not None:
        return f"python version {operator.version}"
    try:
        return f"python {compute_fingerprint(operator.function)}"
    except UntrackableDependencyError as error:
        # An operator whose state cannot be copied is rejected when a plan selects it.
        if OperatorSnapshot((operator,)).capture_state(operator) is None:
            emit_warning(
                f"stored runs of the {operator.role} {operator.name} are never reused, as it "
                f"uses {error}, whose changes cannot be detected; set its version to reuse them"
            )
        return f"python {secrets.token_hex(8)}"


@contextlib.contextmanager
def explain_integer_defaults() -> Iterator[None]:
    """Add a hint when an `int` parameter rejects a fraction: its default may need `.0`."""
    try:
        yield
    except ValueError as error:
        parameters = [
            parameter
            for operator in list_user_operators()
            for parameter in operator.parameters
        ]
        for parameter in parameters:
            has_fraction = re.search(rf'\b{parameter.key} "-?\d*\.\d', str(error))
            if has_fraction and parameter.kind == "int":
                raise ValueError(
                    f"{error}; to allow fractions, write "
                    f"{parameter.keyword}={parameter.default}.0 in the function"
                ) from None
        raise


@contextlib.contextmanager
def warn_on_global_rng_use(registry: _core.OperatorRegistry) -> Iterator[None]:
    """Warn if a global random generator, which the run's seed does not control, advances."""
    initial_states = _get_global_rng_states() if _user_operators else None
    yield
    if registry.uses_python_operator() and _get_global_rng_states() != initial_states:
        emit_warning(
            "the global generator of `random` or `numpy.random` was used during the "
            "search; an operator must draw from its `rng`, or its runs are not reproducible"
        )


def _get_global_rng_states() -> tuple[object, ...]:
    state: Any = np.random.get_state(legacy=False)["state"]
    return random.getstate(), *(np.asarray(part).tolist() for part in state.values())
