"""Hashes a function and its dependencies. The hash is part of the ids of stored runs.

It inspects live objects instead of source code, so it works in a notebook and ignores comments,
docstrings, file names and line numbers. User code is traversed through globals, closures,
defaults, classes and imports. An installed library is identified by its version. In an uncertain
case the hash changes, which repeats runs but never reuses a stale result.

The string literals here are hash inputs, and so are the names of the package's public functions
and classes and of the modules that define them. Changing one invalidates stored runs.
"""

import copyreg
import dis
import functools
import gc
import hashlib
import io
import os
import sys
import threading
import types
import weakref
from collections import ChainMap
from collections.abc import ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from typing import Any

import numpy as np

from ._bytecode import Namespace, UntrackableDependencyError, find_dependencies
from ._libraries import Libraries, get_class_module, hash_extension_module
from ._problem import Problem

_ATOMIC_TYPES = (type(None), type(...), bool, int, float, complex, str, bytes)
# These cannot be pickled, but hold no state that affects results. File contents are ignored.
_STATELESS_TYPES = (
    io.IOBase,
    type(threading.Lock()),
    type(threading.RLock()),
    types.GetSetDescriptorType,
)
# Class and module attributes that do not affect behaviour.
_IGNORED_ATTRIBUTES = frozenset(
    [
        "__builtins__",
        "__cached__",
        "__dict__",
        "__doc__",
        "__file__",
        "__firstlineno__",
        "__loader__",
        "__module__",
        "__name__",
        "__package__",
        "__path__",
        "__slotnames__",
        "__spec__",
        "__weakref__",
        "__annotations__",
        "__annotate_func__",
        "__annotations_cache__",
        "__warningregistry__",
        "_abc_impl",
    ]
)


def compute_fingerprint(function: object) -> str:
    """Return 16 hex digits, equal in all processes with the same Python and NumPy versions.

    Raises `UntrackableDependencyError` if `function` uses an object with hidden state.
    """
    user_package = (getattr(function, "__module__", None) or "").partition(".")[0]
    try:
        digest = _ObjectHasher(user_package).compute_digest(function)
    except RecursionError:
        raise UntrackableDependencyError("data that are nested too deeply") from None
    # The methods of `Generator` may return other numbers in another version of NumPy.
    return _hash_parts(str(sys.version_info[:2]), np.__version__, digest).hex()[:16]


def _hash_parts(*parts: str | bytes) -> bytes:
    hasher = hashlib.sha256()
    for part in parts:
        data = part.encode(errors="backslashreplace") if isinstance(part, str) else part
        hasher.update(len(data).to_bytes(8, "little"))
        hasher.update(data)
    return hasher.digest()


class _ObjectHasher:
    """Hashes each reachable object once. `user_package` is the package of the root function."""

    def __init__(self, user_package: str) -> None:
        self.libraries = Libraries(user_package)
        # Maps an id to the object, which is kept alive so that the id is not reused, and its
        # digest.
        self.visited: ChainMap[int, tuple[object, bytes]] = ChainMap()

    def compute_digest(self, value: object) -> bytes:
        if type(value) in _ATOMIC_TYPES:
            return _hash_parts(_format_atom(value))
        if id(value) not in self.visited:
            # Until the digest is known, a cyclic reference hashes the object's visit index.
            self.visited[id(value)] = (
                value,
                _hash_parts("cycle", str(sum(map(len, self.visited.maps)))),
            )
            self.visited[id(value)] = value, _hash_parts(*self.list_parts(value))
        return self.visited[id(value)][1]

    def digest_each(self, values: Iterable[object]) -> list[bytes]:
        return [self.compute_digest(value) for value in values]

    def list_parts(self, value: Any) -> list[str | bytes]:
        cls = type(value)
        if cls in (list, tuple):
            if all(type(item) in _ATOMIC_TYPES for item in value):
                return [cls.__name__, ",".join(map(_format_atom, value))]
            return [cls.__name__, *self.digest_each(value)]
        if cls in (dict, types.MappingProxyType):
            return [
                "dict",
                *self.digest_each(value.keys()),
                *self.digest_each(value.values()),
            ]
        if cls is Namespace:
            return ["globals", self.digest_namespace(value)]
        if value is os.environ or value is os.getenv:
            return ["environment", self.compute_digest(sorted(os.environ.items()))]
        if cls in (set, frozenset):
            return ["set", *sorted(map(self.digest_set_item, value))]
        if cls is np.ndarray:
            content = (
                self.compute_digest(value.tolist())
                if value.dtype.hasobject
                else value.tobytes()
            )
            return ["array", str(value.dtype), str(value.shape), content]
        if cls is Problem:
            return ["problem", self.compute_digest(_get_problem_data(value))]
        if cls is types.CodeType:
            return self.list_code_parts(value)
        if cls is types.FunctionType:
            return self.list_function_parts(value)
        if isinstance(value, types.ModuleType):
            if self.libraries.is_library(value.__name__):
                return [self.identify_module(value.__name__)]
            return [
                "module",
                self.identify_module(value.__name__),
                self.digest_namespace(vars(value)),
            ]
        if isinstance(value, type):
            module_id = self.identify_module(get_class_module(value))
            if self.libraries.is_library(get_class_module(value)):
                return [module_id, value.__qualname__]
            bases = self.digest_each(value.__bases__)
            return ["class", module_id, *bases, self.digest_namespace(vars(value))]
        return self.list_wrapper_parts(value) or self.list_object_parts(value)

    def identify_module(self, module: str) -> str:
        """Return the version or file hash that identifies a module that is not traversed."""
        if self.libraries.is_library(module):
            return self.libraries.identify(module)
        return hash_extension_module(module)

    def digest_set_item(self, item: object) -> bytes:
        """Return a digest that does not depend on the iteration order of the enclosing set."""
        if type(item) in _ATOMIC_TYPES:
            return self.compute_digest(item)
        self.visited = self.visited.new_child()
        digest = self.compute_digest(item)
        self.visited = self.visited.parents
        return digest

    def digest_namespace(self, names: Mapping[str, object]) -> bytes:
        hashed_names = sorted(name for name in names if name not in _IGNORED_ATTRIBUTES)
        return self.compute_digest({name: names[name] for name in hashed_names})

    def list_code_parts(self, code: types.CodeType) -> list[str | bytes]:
        arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        parts: list[str | bytes] = [str(arguments), code.co_exceptiontable]
        for instruction in dis.get_instructions(code):
            # Hash a constant's value, because its index shifts when a docstring is added.
            is_constant = (
                instruction.opcode in dis.hasconst and instruction.arg is not None
            )
            operand = (
                code.co_consts[instruction.arg or 0]
                if is_constant
                else instruction.argrepr or instruction.arg
            )
            parts += [instruction.opname, self.compute_digest(operand)]
        return parts

    def list_function_parts(self, function: types.FunctionType) -> list[str | bytes]:
        code, module = function.__code__, function.__globals__.get("__name__") or ""
        cells = [_get_cell_contents(cell) for cell in function.__closure__ or ()]
        if self.libraries.is_library(module):
            # A library's decorator holds the user's function in its closure.
            return [
                self.identify_module(module),
                code.co_qualname,
                *self.digest_each(cells),
            ]
        attributes = [
            code,
            function.__defaults__,
            function.__kwdefaults__,
            vars(function),
            cells,
        ]
        dependencies = find_dependencies(code, function.__globals__, self.libraries)
        return [*self.digest_each(attributes), *self.digest_each(dependencies)]

    def list_wrapper_parts(self, value: Any) -> list[str | bytes] | None:
        """Return the hash inputs of a method or function wrapper, or `None` for other values."""
        cls = type(value)
        if cls in (types.MethodType, types.BuiltinMethodType) and (
            name := _get_exported_name(value)
        ):
            return [name]
        if cls is types.MethodType:
            return ["method", *self.digest_each([value.__func__, value.__self__])]
        if cls is property:
            return ["property", *self.digest_each([value.fget, value.fset])]
        if cls is functools.cached_property:
            return ["property", self.compute_digest(value.func)]
        if cls in (staticmethod, classmethod):
            return [cls.__name__, self.compute_digest(value.__func__)]
        if cls is functools.partial:
            return [
                "partial",
                *self.digest_each([value.func, value.args, value.keywords]),
            ]
        if cls is np.vectorize:
            options = [value.otypes, value.signature, value.excluded]
            return ["vectorize", *self.digest_each([value.pyfunc, options])]
        if cls is np.ufunc:
            # Only the garbage collector exposes the function behind `frompyfunc`.
            functions = filter(callable, gc.get_referents(value))
            module_id = self.identify_module(getattr(value, "__module__", "numpy"))
            return ["ufunc", module_id, value.__name__, *self.digest_each(functions)]
        wrapped = getattr(value, "__dict__", {}).get("__wrapped__")
        if wrapped is not None and get_class_module(cls).startswith(
            ("functools", "numba.")
        ):
            # A cached or JIT-compiled function, whose internal state changes with use.
            return ["wrapper", *self.digest_each([cls, wrapped])]
        return None

    def list_object_parts(self, value: Any) -> list[str | bytes]:
        state = _get_pickle_state(value)
        if not isinstance(state, str):
            return ["object", *self.digest_each([type(value), state])]
        # The object is pickled by name, like a compiled function.
        attributes = getattr(value, "__dict__", {})
        module_id = self.identify_module(getattr(value, "__module__", None) or "")
        return [
            state,
            module_id,
            *self.digest_each([type(value), attributes.get("__wrapped__")]),
        ]


def _format_atom(value: object) -> str:
    # `repr` rejects an integer with thousands of digits.
    return hex(value) if type(value) is int else repr(value)


def _get_cell_contents(cell: types.CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:
        return ...


def _get_problem_data(problem: Problem) -> object:
    """Return the data that identify `problem`, independently of any file path."""
    if not problem._is_from_file:
        return problem._recipe
    if problem.cities > 2000 and problem.points is not None:
        return [problem.points, problem.length(range(problem.cities))]
    return problem.distances


def _get_exported_name(method: Any) -> str | None:
    """Return the name of a method that a module exports, such as `random.choice`, or `None`.

    Such a method is bound to a global generator, whose state differs in every process.
    """
    module = type(method.__self__).__module__
    is_global = module in ("random", "numpy.random.mtrand")
    if is_global and getattr(sys.modules[module], method.__name__, None) == method:
        return f"{module}.{method.__name__}"
    return None


def _get_pickle_state(value: Any) -> object:
    """Return the pickle state of `value`, or a substitute for some unpicklable types."""
    if isinstance(value, KeysView | ValuesView | ItemsView):
        return list(value)
    if isinstance(value, memoryview):
        return [value.format, value.shape, value.tobytes()]
    if isinstance(value, weakref.ref):
        return [value()]
    try:
        reducer = copyreg.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception:  # noqa: BLE001 - `__reduce_ex__` may raise any exception
        if isinstance(value, _STATELESS_TYPES):
            return None
        raise UntrackableDependencyError(
            f"an object of the type {type(value).__name__}"
        ) from None
    if isinstance(reduced, str):
        return reduced
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]
