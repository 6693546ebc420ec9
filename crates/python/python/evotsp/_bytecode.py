"""Finds a function's external dependencies in its bytecode."""

import dis
import functools
import importlib
import itertools
import os
import sys
import types
from collections.abc import Iterable, Iterator
from typing import Any

from ._libraries import Libraries

_GLOBAL_LOADS = ("LOAD_GLOBAL", "LOAD_NAME")
_ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD")
# These opcodes do not affect data flow, and differ between Python versions.
_IGNORED_OPCODES = ("EXTENDED_ARG", "PRECALL", "PUSH_NULL")
_DATA_TYPES = (
    type(None),
    bool,
    int,
    float,
    complex,
    str,
    bytes,
    list,
    tuple,
    dict,
    set,
)


class UntrackableDependencyError(Exception):
    """A function has a dependency whose changes cannot be detected. The message names it."""


class Namespace(dict[str, Any]):
    """All the globals of a function that looks up names dynamically."""


def find_dependencies(
    code: types.CodeType, scope: dict[str, Any], libraries: Libraries
) -> Iterator[object]:
    """Yield the globals, modules and process inputs that `code` or its nested code loads."""
    instructions = _list_instructions(code)
    for index, instruction in enumerate(instructions):
        name, following = instruction.argval, instructions[index + 1 :]
        if instruction.opname == "IMPORT_NAME":
            level, imported_names = (
                instructions[index - 2].argval,
                instructions[index - 1].argval,
            )
            yield from _resolve_import("." * level + name, imported_names or (), scope)
        elif instruction.opname in _ATTRIBUTE_LOADS:
            yield from _find_process_inputs(name, following)
        elif instruction.opname in _GLOBAL_LOADS:
            yield from _resolve_global(name, following, scope, libraries)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from find_dependencies(constant, scope, libraries)


@functools.lru_cache(maxsize=4096)
def list_global_references(code: types.CodeType) -> tuple[tuple[str, ...], ...]:
    """Return each global that `code` or its nested code loads, as `("a", "b")` for `a.b`."""
    instructions = _list_instructions(code)
    references: list[tuple[str, ...]] = []
    for index, instruction in enumerate(instructions):
        if instruction.opname in (*_GLOBAL_LOADS, "LOAD_FROM_DICT_OR_GLOBALS"):
            attributes = itertools.takewhile(
                lambda load: load.opname in _ATTRIBUTE_LOADS, instructions[index + 1 :]
            )
            references.append(
                (instruction.argval, *(load.argval for load in attributes))
            )
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            references += list_global_references(constant)
    return tuple(dict.fromkeys(references))


def _list_instructions(code: types.CodeType) -> list[dis.Instruction]:
    return [
        instruction
        for instruction in dis.get_instructions(code)
        if instruction.opname not in _IGNORED_OPCODES
    ]


def _resolve_global(
    name: str,
    following: list[dis.Instruction],
    scope: dict[str, Any],
    libraries: Libraries,
) -> Iterator[object]:
    if name not in scope:
        if name in ("globals", "eval", "exec"):
            yield Namespace(scope)
        yield from _find_process_inputs(name, following)
    elif scope[name] is os.environ or scope[name] is os.getenv:
        yield _resolve_environment(following)
    elif scope[name] is importlib.import_module:
        yield from _find_process_inputs("import_module", following)
    else:
        yield from _resolve_attributes(scope[name], following, libraries)


def _find_process_inputs(
    name: str, following: list[dis.Instruction]
) -> Iterator[object]:
    """Yield the environment or arguments that `name` reads.

    They are matched by name, because `os` may be a local variable.
    """
    if name in ("environ", "getenv", "environb", "getenvb"):
        yield _resolve_environment(following)
    elif name in ("argv", "parse_args", "parse_known_args"):
        yield sys.argv
    elif name == "orig_argv":
        yield sys.orig_argv
    elif name in ("import_module", "__import__"):
        raise UntrackableDependencyError(name)


def _resolve_environment(following: list[dis.Instruction]) -> object:
    """Return the variable that `environ["A"]` or `getenv("A", "1")` reads, or else all."""
    if following[0].opname in _ATTRIBUTE_LOADS and following[0].argval == "get":
        following = following[1:]
    name, *rest = following
    if name.opname == "LOAD_CONST" and isinstance(name.argval, str):
        has_default = rest[0].opname in ("LOAD_CONST", "LOAD_SMALL_INT")
        use = rest[1] if has_default else rest[0]
        is_lookup = use.opname == "BINARY_SUBSCR" or use.argrepr == "[]"
        if use.opname == "CALL" or (is_lookup and not has_default):
            return os.environ.get(name.argval)
    return os.environ


def _resolve_attributes(
    value: object, following: list[dis.Instruction], libraries: Libraries
) -> Iterator[object]:
    """Yield the attribute in `helpers.fill` instead of the entire user module.

    For `library.LIMIT`, yield both the library and the value, which user code may have set.
    """
    for instruction in following:
        is_attribute = instruction.opname in _ATTRIBUTE_LOADS
        if not (is_attribute and isinstance(value, types.ModuleType)):
            break
        if not hasattr(value, instruction.argval):
            break
        attribute = getattr(value, instruction.argval)
        if attribute is sys.modules:
            raise UntrackableDependencyError("sys.modules")
        if libraries.is_library(value.__name__):
            if not isinstance(attribute, (*_DATA_TYPES, types.ModuleType)):
                break
            yield value
        value = attribute
    yield value


def _resolve_import(
    name: str, imported_names: Iterable[str], scope: dict[str, Any]
) -> Iterator[object]:
    """Yield the objects that an `import` statement inside a function binds."""
    try:
        module = importlib.import_module(name, scope.get("__package__"))
        if not imported_names:
            # `import a.b` binds the package `a`.
            yield from (module, sys.modules[name.partition(".")[0]])
        for attribute in imported_names:
            if not hasattr(module, attribute):
                importlib.import_module(f"{module.__name__}.{attribute}")
            yield getattr(module, attribute)
    except ImportError:
        yield None
