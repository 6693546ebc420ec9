"""Copies an operator with all the state that it can reach, so that runs are independent.

`copy.deepcopy` treats functions, classes and modules as immutable. Here they are copied too,
with their globals, closures, defaults and attributes. The originals are never modified.
"""

import abc
import builtins
import copyreg
import enum
import functools
import gc
import importlib
import sys
import threading
import types
import weakref
from collections.abc import Callable, ItemsView, KeysView, ValuesView
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._bytecode import list_global_references
from ._sharing import ATOMIC_TYPES, SharingPolicy

_MODULE_METADATA = ("__file__", "__loader__", "__package__", "__path__", "__spec__")
# Class attributes that `type.__new__` needs, and those that a copy must not take over. The
# finalizer of a copied instance would release resources that the original still uses.
_CLASS_METADATA = ("__module__", "__slots__", "__orig_bases__", "__doc__")
_SKIPPED_CLASS_ATTRIBUTES = (*_CLASS_METADATA, "_abc_impl", "__del__")
# These are copied first, because other class attributes may hold instances of the class.
_INSTANCE_PROTOCOL = ("__new__", "__hash__", "__eq__")
_CACHED_FUNCTION_TYPE = type(functools.cache(len))
# Deeper instances are filled in later, so that a linked structure does not exhaust the stack.
_MAX_RECURSION_DEPTH = 40
# Copies form reference cycles, and the garbage collector counts objects rather than bytes.
_COLLECTION_THRESHOLD_BYTES = 128 << 20
_uncollected_bytes = 0


class StateCopyError(Exception):
    """A variable that an operator uses cannot be copied. The message names the variable."""

    def __init__(self, variable: str, reason: str) -> None:
        super().__init__(
            f"every run starts from a copy of the operator's state, but the variable "
            f"`{variable}` cannot be copied ({reason}); create the value inside the "
            "operator, or in a function decorated with functools.cache"
        )


@dataclass(frozen=True)
class _Importer:
    """Wraps an import function so that it returns the copy of a user module."""

    copier: "StateCopier"
    function: Callable[..., types.ModuleType]

    def __call__(self, name: str, *args: Any, **kwargs: Any) -> Any:
        return self.copier.copy(self.function(name, *args, **kwargs), name)


def collect_discarded_copies() -> None:
    """Run the garbage collector if much data has been copied since it last ran."""
    global _uncollected_bytes
    if _uncollected_bytes > _COLLECTION_THRESHOLD_BYTES:
        _uncollected_bytes = 0
        gc.collect()


class StateCopier:
    """Makes one consistent copy: objects that share state still share it afterwards."""

    def __init__(self, policy: SharingPolicy) -> None:
        self._policy = policy
        # By the id of the original, which is kept alive so that its id is not reused.
        self._copies: dict[int, tuple[object, Any]] = {}
        self._modules: dict[int, types.ModuleType] = {}
        self._deferred: list[tuple[object, object, str]] = []
        self._depth = 0
        self._error: StateCopyError | None = None
        self._lock = threading.RLock()

    def copy(self, value: Any, name: str) -> Any:
        """Return the copy of `value`. `name` is its variable's name, for `StateCopyError`."""
        with self._lock:
            # A failure leaves incomplete copies behind, which must not be returned.
            if self._error is not None:
                raise self._error
            try:
                result = self._copy(value, name)
                while self._deferred and self._depth == 0:
                    self._copy_attributes(*self._deferred.pop())
            except StateCopyError as error:
                self._error = error
                raise
            return result

    def _copy(self, value: Any, name: str) -> Any:
        if type(value) in ATOMIC_TYPES:
            return value
        if id(value) in self._copies:
            return self._copies[id(value)][1]
        self._depth += 1
        try:
            return self._register(value, self._create_copy(value, name))
        except StateCopyError:
            raise
        except Exception as error:
            raise StateCopyError(name, str(error)) from error
        finally:
            self._depth -= 1

    def _register(self, value: object, result: Any) -> Any:
        """Record the copy of `value`. If a reference cycle has made one already, return that."""
        global _uncollected_bytes
        if result is not value and type(result) in (list, dict, set, np.ndarray):
            _uncollected_bytes += sys.getsizeof(result)
        return self._copies.setdefault(id(value), (value, result))[1]

    def _create_copy(self, value: Any, name: str) -> Any:
        cls = type(value)
        if cls in (list, tuple, set, frozenset):
            return self._copy_collection(value, name)
        if cls is dict:
            return self._copy_dict(value, name)
        if cls is _Importer or value is importlib.import_module:
            return _Importer(self, value)
        if self._policy.is_shared(value):
            return value
        if isinstance(value, types.ModuleType):
            return self._copy_module(vars(value))
        if isinstance(value, type):
            return self._copy_class(value)
        if isinstance(value, np.ndarray):
            return self._copy_array(value, name)
        if cls is types.FunctionType:
            return self._copy_function(value)
        if not self._policy.is_shared(cls):
            return self._copy_instance(value, name)
        wrapper = self._copy_wrapper(value, name)
        return self._copy_by_reduction(value, name) if wrapper is None else wrapper

    def _copy_collection(self, items: Any, name: str) -> Any:
        cls = type(items)
        if ATOMIC_TYPES.issuperset(map(type, items)):
            return cls(items)
        if cls is not list:
            return cls([self._copy(item, name) for item in items])
        result = self._register(items, [])
        result.extend([self._copy(item, name) for item in items])
        return result

    def _copy_dict(self, items: dict[Any, Any], name: str) -> dict[Any, Any]:
        if "__builtins__" in items and "__name__" in items:
            return self._copy_all_globals(items)
        result: dict[Any, Any] = self._register(items, {})
        for key, item in list(items.items()):
            item_name = _qualify_name(name, key) if isinstance(key, str) else name
            result[self._copy(key, name)] = self._copy(item, item_name)
        return result

    def _copy_array(self, array: Any, name: str) -> Any:
        base = array
        while isinstance(base.base, np.ndarray):
            base = base.base
        has_objects = array.dtype.hasobject
        if not (has_objects or array.flags.writeable or base.flags.writeable):
            return array
        if type(array) is not np.ndarray or has_objects:
            return self._copy_by_reduction(array, name)
        if base is array or array.size == 0 or not base.flags.forc:
            result = array.copy(order="K")
        else:
            # A view must see what the operator writes to its base.
            buffer = np.asarray(self._copy(base, name)).ravel(order="K").view(np.uint8)
            offset = array.ctypes.data - base.ctypes.data
            result = np.ndarray(array.shape, array.dtype, buffer, offset, array.strides)
        if not array.flags.writeable:
            result.flags.writeable = False
        return result

    def _copy_module(self, source: dict[str, Any]) -> types.ModuleType:
        """Return a module for the globals `source`, whose variables are copied on first use."""
        if id(source) in self._modules:
            return self._modules[id(source)]
        module = types.ModuleType(source.get("__name__") or "")
        self._modules[id(source)] = module
        namespace = vars(module)

        def copy_attribute(name: str) -> Any:
            if name not in source and "__getattr__" not in source:
                raise AttributeError(
                    f"module {module.__name__!r} has no attribute {name!r}"
                )
            value = source[name] if name in source else source["__getattr__"](name)
            qualified_name = _qualify_name(module.__name__, name)
            return namespace.setdefault(name, self.copy(value, qualified_name))

        source_builtins = source.get("__builtins__", builtins)
        new_builtins = dict(getattr(source_builtins, "__dict__", source_builtins))
        import_function = new_builtins.get("__import__", builtins.__import__)
        new_builtins["__import__"] = _Importer(self, import_function)
        namespace.update(
            {key: source[key] for key in _MODULE_METADATA if key in source}
        )
        namespace.update(
            __builtins__=new_builtins,
            __getattr__=copy_attribute,
            # With a registry of its own, each run would repeat the operator's warnings.
            __warningregistry__=source.setdefault("__warningregistry__", {}),
        )
        return module

    def _copy_all_globals(self, source: dict[str, Any]) -> dict[str, Any]:
        namespace = vars(self._copy_module(source))
        for name in list(source):
            if name not in namespace:
                namespace[name] = self._copy(source[name], name)
        return namespace

    def _copy_globals(self, code: types.CodeType, source: dict[str, Any]) -> None:
        """Copy the variables of `source` that `code` loads."""
        namespace = vars(self._copy_module(source))
        for name, *attributes in list_global_references(code):
            if name not in source:
                if name in ("globals", "eval", "exec"):
                    self._copy_all_globals(source)
                continue
            if name not in namespace:
                namespace[name] = self._copy(source[name], name)
            # Copies `helpers.table` now, so that an error is raised before the first run.
            value = namespace[name]
            for attribute in attributes:
                if value is sys and attribute == "modules":
                    raise StateCopyError("sys.modules", "it holds every loaded module")
                if isinstance(value, types.ModuleType):
                    is_shared = self._policy.is_shared(value)
                    value = None if is_shared else getattr(value, attribute, None)

    def _copy_function(self, function: types.FunctionType) -> types.FunctionType:
        code, source = function.__code__, function.__globals__
        is_library = self._policy.is_library(source.get("__name__"))
        cells = function.__closure__ or ()
        new_cells = [cell for cell in cells if id(cell) not in self._copies]
        result = types.FunctionType(
            code,
            source if is_library else vars(self._copy_module(source)),
            closure=tuple(self._register(cell, types.CellType()) for cell in cells),
        )
        self._register(function, result)
        for attribute in functools.WRAPPER_ASSIGNMENTS:
            setattr(result, attribute, getattr(function, attribute))
        for name, cell in zip(code.co_freevars, cells, strict=True):
            if any(cell is new for new in new_cells) and cell != types.CellType():
                contents = self._copy(cell.cell_contents, name)
                self._copies[id(cell)][1].cell_contents = contents
        if defaults := function.__defaults__:
            names = code.co_varnames[: code.co_argcount][-len(defaults) :]
            result.__defaults__ = tuple(map(self._copy, defaults, names))
        result.__kwdefaults__ = self._copy(function.__kwdefaults__, "")
        result.__dict__ = self._copy(vars(function), function.__name__)
        if not is_library:
            self._copy_globals(code, source)
        return result

    def _copy_class(self, cls: type) -> Any:
        metaclass = self._copy(type(cls), cls.__name__)
        bases = self._copy(cls.__bases__, cls.__name__)
        if id(cls) in self._copies:
            return self._copies[id(cls)][1]
        result = self._register(cls, self._create_empty_class(cls, metaclass, bases))
        attributes = dict(vars(cls))
        for name in sorted(attributes, key=lambda name: name not in _INSTANCE_PROTOCOL):
            value = attributes[name]
            is_slot = isinstance(
                value, types.MemberDescriptorType | types.GetSetDescriptorType
            )
            if name not in _SKIPPED_CLASS_ATTRIBUTES and not is_slot:
                new_value = self._copy(value, _qualify_name(cls.__name__, name))
                type.__setattr__(result, name, new_value)
        return result

    def _create_empty_class(
        self, cls: type, metaclass: type[type], bases: tuple[type, ...]
    ) -> type:
        """Skips the user's metaclass and `__init_subclass__`, whose effects are copied."""
        namespace = {key: vars(cls)[key] for key in _CLASS_METADATA if key in vars(cls)}
        namespace["__qualname__"] = cls.__qualname__
        hooks = {
            ancestor: vars(ancestor)["__init_subclass__"]
            for base in bases
            for ancestor in base.__mro__
            if "__init_subclass__" in vars(ancestor)
            and not self._policy.is_shared(ancestor)
        }
        for ancestor in hooks:
            type.__delattr__(ancestor, "__init_subclass__")
        factory: Any = abc.ABCMeta if issubclass(metaclass, abc.ABCMeta) else type
        result: type = factory.__new__(metaclass, cls.__name__, bases, namespace)
        for ancestor, hook in hooks.items():
            type.__setattr__(ancestor, "__init_subclass__", hook)
        return result

    def _copy_instance(self, value: Any, name: str) -> Any:
        """Copy an instance of a user class, without calling its constructor if possible."""
        cls = self._copy(type(value), name)
        if id(value) in self._copies:
            return self._copies[id(value)][1]
        is_enum = isinstance(value, enum.Enum)
        if not is_enum and hasattr(cls, "__deepcopy__"):
            result = value.__deepcopy__({})
            if result is not value:
                object.__setattr__(result, "__class__", cls)
            return result
        if hasattr(cls, "__setstate__"):
            return self._copy_by_reduction(value, name)
        try:
            result = object.__new__(cls)
        except TypeError:
            # The class extends a built-in type, such as `dict`.
            if not is_enum:
                return self._copy_by_reduction(value, name)
            result = value._member_type_.__new__(cls, value._value_)
        self._register(value, result)
        is_hashed_by_value = cls.__hash__ not in (None, object.__hash__)
        if self._depth > _MAX_RECURSION_DEPTH and not is_hashed_by_value:
            self._deferred.append((value, result, name))
        else:
            self._copy_attributes(value, result, name)
        return result

    def _copy_attributes(self, value: object, result: object, name: str) -> None:
        if type(value).__dictoffset__:
            object.__setattr__(result, "__dict__", self._copy(vars(value), name))
        state = object.__getstate__(value)
        for slot, item in (state[1] if isinstance(state, tuple) else {}).items():
            new_item = self._copy(item, _qualify_name(name, slot))
            object.__setattr__(result, slot, new_item)

    def _copy_wrapper(self, value: Any, name: str) -> Any:
        """Copy a built-in wrapper or view, which cannot be pickled. Return `None` for others."""
        cls, copy = type(value), functools.partial(self._copy, name=name)
        if cls is types.MethodType:
            return cls(copy(value.__func__), copy(value.__self__))
        if cls in (staticmethod, classmethod):
            return cls(copy(value.__func__))
        if cls is property:
            return cls(*map(copy, (value.fget, value.fset, value.fdel)), value.__doc__)
        if cls is _CACHED_FUNCTION_TYPE:
            if self._policy.is_shared(value.__wrapped__):
                return value
            result = functools.lru_cache(**value.cache_parameters())(
                copy(value.__wrapped__)
            )
            result = self._register(value, result)
            vars(result).update(copy(vars(value)))
            return result
        if isinstance(value, weakref.ref):
            return value if value() is None else weakref.ref(copy(value()))
        if cls is memoryview and value.strides == memoryview(value.obj).strides:
            is_complete = value.shape == memoryview(value.obj).shape
            return memoryview(copy(value.obj)) if is_complete else None
        # Only the garbage collector exposes what the remaining types refer to.
        if cls is types.MappingProxyType:
            return cls(copy(gc.get_referents(value)[0]))
        if (
            isinstance(value, KeysView | ValuesView | ItemsView)
            and "dict_" in cls.__name__
        ):
            mapping = copy(gc.get_referents(value)[0])
            return getattr(mapping, cls.__name__.partition("_")[2])()
        if cls is np.ufunc and value.__name__.endswith("(vectorized)"):
            function = copy(next(filter(callable, gc.get_referents(value))))
            options = {} if value.identity is None else {"identity": value.identity}
            return np.frompyfunc(function, value.nin, value.nout, **options)
        return None

    def _copy_by_reduction(self, value: Any, name: str) -> Any:
        """Copy `value` through the pickle protocol."""
        reduce = copyreg.dispatch_table.get(type(value))
        try:
            reduction = reduce(value) if reduce else value.__reduce_ex__(4)
        except Exception:
            # A compiled function, such as one from `ctypes`.
            call = type(value).__call__ if callable(value) else None
            if isinstance(call, types.WrapperDescriptorType):
                return value
            raise
        if isinstance(reduction, str):
            return value
        constructor, arguments, state, items, pairs = (*reduction, None, None, None)[:5]
        result = self._copy(constructor, name)(*self._copy(arguments, name))
        if result is value or self._register(value, result) is not result:
            return result
        if state is not None:
            _set_state(result, self._copy(state, name))
        for item in items or ():
            result.append(self._copy(item, name))
        for key, item in pairs or ():
            result[self._copy(key, name)] = self._copy(item, name)
        return result


def _set_state(target: Any, state: Any) -> None:
    if hasattr(type(target), "__setstate__"):
        target.__setstate__(state)
        return
    attributes, slots = state if isinstance(state, tuple) else (state, None)
    if attributes:
        vars(target).update(attributes)
    for slot, value in (slots or {}).items():
        object.__setattr__(target, slot, value)


def _qualify_name(owner: str, attribute: str) -> str:
    """Return `owner.attribute`, shortened to its last three components."""
    return ".".join([*owner.split(".")[-2:], attribute]).lstrip(".")
