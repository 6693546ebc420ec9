"""Decides which objects the runs of an operator share, and which each run gets a copy of."""

import ctypes
import io
import sys
import threading
import types
from collections.abc import Iterable
from typing import Any

import numpy as np

from ._libraries import Libraries, get_class_module, is_extension_module
from ._problem import Problem

ATOMIC_TYPES = frozenset(
    [type(None), type(...), bool, int, float, complex, str, bytes, range, object]
)
# `Py_TPFLAGS_IMMUTABLETYPE`, which only compiled types have.
_IMMUTABLE_TYPE_FLAG = 1 << 8
_SHARED_TYPES = (
    Problem,
    ctypes.CDLL,
    np.dtype,
    np.number,
    types.CodeType,
    types.GenericAlias,
    types.UnionType,
    type(threading.Lock()),
    type(threading.RLock()),
)
# Instances of classes from these modules and packages connect an operator to the rest of the
# program.
_SHARED_MODULE_PREFIXES = (
    "IPython.",
    "_queue.",
    "concurrent.futures.",
    "logging.",
    "multiprocessing.queues.",
    "multiprocessing.synchronize.",
    "queue.",
    "socket.",
    "tempfile.",
    "threading.",
)


class SharingPolicy:
    """`user_packages` count as user code even if they are installed like libraries."""

    def __init__(self, user_packages: Iterable[str]) -> None:
        self._libraries = Libraries("__main__", *user_packages)
        self._is_library_by_module: dict[str, bool] = {}

    def is_library(self, module: str | None) -> bool:
        """Return whether `module` is a library or compiled, so that its state is not copied."""
        name = module or ""
        if name not in self._is_library_by_module:
            is_library = self._libraries.is_library(name) or is_extension_module(name)
            self._is_library_by_module[name] = is_library
        return self._is_library_by_module[name]

    def is_shared(self, value: Any) -> bool:
        """Return whether `value` is immutable, is for I/O, or belongs to a library."""
        if isinstance(value, types.ModuleType):
            # `importlib` is copied so that `import_module` returns copies of user modules.
            return value.__name__ != "importlib" and self.is_library(value.__name__)
        if isinstance(value, types.FunctionType):
            # A library's decorator returns a closure that holds the user's function.
            return (
                self.is_library(value.__globals__.get("__name__"))
                and self.is_library(value.__module__)
                and "<locals>" not in value.__qualname__
            )
        if isinstance(value, type):
            # An `except` clause outside the operator must match its exceptions.
            return (
                self.is_library(get_class_module(value))
                or bool(value.__flags__ & _IMMUTABLE_TYPE_FLAG)
                or issubclass(value, BaseException)
                or get_class_module(type(value)).startswith(("_ctypes", "numba."))
            )
        if isinstance(value, io.IOBase):
            # The position in an input file is state, and so is the content of a buffer.
            is_buffer = isinstance(value, io.StringIO | io.BytesIO)
            return value.closed or (value.writable() and not is_buffer)
        return isinstance(value, _SHARED_TYPES) or self._is_shared_instance(value)

    def _is_shared_instance(self, value: object) -> bool:
        cls = type(value)
        modules = (f"{base.__module__}." for base in cls.__mro__)
        if any(module.startswith(_SHARED_MODULE_PREFIXES) for module in modules):
            return True
        module = get_class_module(cls)
        if module == "builtins" or not self.is_library(module):
            return False
        if module == "typing" or (module.startswith("numba.") and callable(value)):
            return True
        # The finalizer of a copy would release the original's resource, such as a file.
        if isinstance(getattr(cls, "__del__", None), types.FunctionType):
            return True
        # A singleton, such as `os.environ` or the generator behind `random.choice`.
        library_globals = getattr(sys.modules.get(module), "__dict__", {})
        return id(value) in map(id, list(library_globals.values()))
