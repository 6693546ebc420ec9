"""Distinguishes installed libraries from user code, and identifies their releases."""

import functools
import hashlib
import importlib.machinery
import importlib.metadata
import sys
import sysconfig
from collections.abc import Mapping
from pathlib import Path

_EXTENSION_SUFFIXES = tuple(importlib.machinery.EXTENSION_SUFFIXES)


class Libraries:
    """The installed libraries. `user_packages` count as user code, even if installed."""

    def __init__(self, *user_packages: str) -> None:
        self._user_packages = user_packages
        self._releases: dict[str, str] = {}

    def is_library(self, module: str) -> bool:
        package = module.partition(".")[0]
        file = _get_module_path(package)
        if file and {"site-packages", "dist-packages"} & set(file.parts):
            return package not in self._user_packages
        if package in sys.stdlib_module_names:
            return file is None or file.is_relative_to(sysconfig.get_path("stdlib"))
        return package == "evotsp"

    def identify(self, module: str) -> str:
        """Return the name of `module` with the version or code hash of its package."""
        package = module.partition(".")[0]
        if package not in self._releases:
            self._releases[package] = self._identify_release(package)
        return f"{module} {self._releases[package]}"

    def _identify_release(self, package: str) -> str:
        if package in sys.stdlib_module_names:
            return ""
        # Nearly every operator uses these, so avoid the slow search of distributions.
        if package in ("evotsp", "numpy"):
            return str(sys.modules[package].__version__)
        names = sorted(set(self._distributions.get(package, [])))
        installed = [importlib.metadata.distribution(name) for name in names]
        # A package from a directory, a file or git may be reinstalled with the same version.
        if installed and not any(
            distribution.read_text("direct_url.json") for distribution in installed
        ):
            return " ".join(distribution.version for distribution in installed)
        return _hash_files(_list_code_files(package))

    @functools.cached_property
    def _distributions(self) -> Mapping[str, list[str]]:
        return importlib.metadata.packages_distributions()


def get_class_module(cls: type) -> str:
    """Return the name of the module of `cls`. Cython's function type has a descriptor there."""
    return cls.__module__ if isinstance(cls.__module__, str) else "builtins"


def is_extension_module(module: str) -> bool:
    file = _get_module_path(module)
    return file is not None and file.name.endswith(_EXTENSION_SUFFIXES)


def hash_extension_module(module: str) -> str:
    """Return the hash of an extension module's file, or an empty string for other modules."""
    file = _get_module_path(module)
    return _hash_files([file]) if file and is_extension_module(module) else ""


def _get_module_path(module: str) -> Path | None:
    """Return the file of `module`, or the first directory of a namespace package."""
    names = getattr(sys.modules.get(module), "__dict__", {})
    path = names.get("__file__") or next(iter(names.get("__path__", [])), None)
    return Path(path) if path else None


def _list_code_files(package: str) -> list[Path]:
    directories = getattr(sys.modules.get(package), "__dict__", {}).get("__path__")
    if directories is None:
        file = _get_module_path(package)
        return [file] if file else []
    files = (file for directory in directories for file in Path(directory).rglob("*"))
    return sorted(
        file for file in files if file.name.endswith((".py", *_EXTENSION_SUFFIXES))
    )


def _hash_files(files: list[Path]) -> str:
    hasher = hashlib.sha256()
    for file in filter(Path.is_file, files):
        hasher.update(hashlib.sha256(file.read_bytes()).digest())
    return hasher.hexdigest()
