"""A fingerprint changes when the operator's behaviour can change, and is stable otherwise."""

import importlib
import os
import sys
from pathlib import Path

import pytest

from conftest import run_python
from evotsp._bytecode import UntrackableDependencyError
from evotsp._fingerprint import compute_fingerprint

# In each program, VALUE is replaced by a number that affects the result of `f`.
PROGRAMS = {
    "constant": "def f(): return VALUE",
    "nested function": "def f(): return [lambda: VALUE for _ in 'a']",
    "default": "def f(x=VALUE): return x",
    "keyword default": "def f(*, x=VALUE): return x",
    "closure": "f = (lambda x: lambda: x)(VALUE)",
    "global": "X = VALUE\ndef f(): return X",
    "global of a nested function": "X = VALUE\ndef f(): return lambda: X",
    "global by its name": "X = VALUE\ndef f(): return globals()['X']",
    "helper's helper": "def h(): return VALUE\ndef g(): return h()\ndef f(): return g()",
    "recursion": "def g(n): return f(n) + VALUE\ndef f(n): return g(n - 1)",
    "attribute": "def f(): return f.x\nf.x = VALUE",
    "array": "import numpy\nX = numpy.zeros(5000)\nX[2500] = VALUE\ndef f(): return X",
    "frame": "import pandas\nX = pandas.DataFrame({'a': ['b', VALUE]})\ndef f(): return X",
    "problem": "import evotsp\nX = evotsp.read([(0, 0), (VALUE, 0)])\ndef f(): return X",
    "generator": "import numpy\nX = numpy.random.default_rng(VALUE)\ndef f(): return X",
    "method of a generator": "import numpy\ng = numpy.random.default_rng(VALUE).random\ndef f(): return g()",
    "dict of functions": "X = {'a': lambda: VALUE}\ndef f(): return X['a']()",
    "set": "X = {'a', 'b', ('c', VALUE), frozenset('def')}\ndef f(): return X",
    "set literal": "def f(x): return x in {'a', 'b', 'c', VALUE}",
    "cycle": "X = [VALUE]\nX.append(X)\ndef f(): return X",
    "method": "class A:\n def m(self): return VALUE\nclass B(A): pass\ndef f(): return B().m()",
    "property": "class A:\n @property\n def m(self): return VALUE\ndef f(): return A().m",
    "static method": "class A:\n @staticmethod\n def m(): return VALUE\ndef f(): return A.m()",
    "bound method": "class A:\n def m(self): return self.x\na = A()\na.x = VALUE\nf = a.m",
    "slots": "class A:\n __slots__ = ['x']\na = A()\na.x = VALUE\ndef f(): return a.x",
    "dataclass": (
        "import dataclasses\n@dataclasses.dataclass\nclass A:\n x: int\n"
        " def __call__(self): return self.x\nf = A(VALUE)"
    ),
    "set of enums": (
        "import enum\nclass E(enum.Enum):\n A = 0\n B = VALUE\n C = 9\n"
        "X = set(E)\ndef f(): return X"
    ),
    "object with a lock": (
        "import threading\nclass A: pass\na = A()\na.lock, a.x = threading.Lock(), VALUE\n"
        "def f(): return a.x"
    ),
    "partial": "import functools\nf = functools.partial(lambda x: x, VALUE)",
    "partial with update_wrapper": (
        "import functools\ndef g(x=0): return x\n"
        "f = functools.update_wrapper(functools.partial(g, x=VALUE), g)"
    ),
    "frompyfunc": "import numpy\ng = numpy.frompyfunc(lambda x: VALUE, 1, 1)\ndef f(): return g(0)",
    "types of vectorize": (
        "import numpy\ng = numpy.vectorize(abs, otypes='_if'[VALUE])\ndef f(): return g(0.5)"
    ),
    "keys": "X = {VALUE: 0}.keys()\ndef f(): return X",
    "values": "X = {0: VALUE}.values()\ndef f(): return X",
    "items": "import collections\nX = collections.OrderedDict(a=VALUE).items()\ndef f(): return X",
    "memoryview": "X = memoryview(bytes([VALUE]))\ndef f(): return X[0]",
    "weak reference": "import weakref\nS = {VALUE}\nX = weakref.ref(S)\ndef f(): return X()",
    "value in a library": "import colorsys\ncolorsys.X = VALUE\ndef f(): return colorsys.X",
    "abstract class": (
        "import abc, typing\nclass A(abc.ABC, typing.Generic[typing.AnyStr]):\n x = VALUE\n"
        "class P(typing.NamedTuple):\n y: int\ndef f(): return A.x, P(0)"
    ),
    "cache": "import functools\n@functools.cache\ndef g(): return VALUE\ndef f(): return g()",
    "library's decorator": (
        "import contextlib\n@contextlib.contextmanager\ndef g(): yield VALUE\ndef f(): return g()"
    ),
    "vectorize": "import numpy\ng = numpy.vectorize(lambda x: VALUE)\ndef f(): return g(0)",
    "library function": "import numpy\ng = [0, numpy.sin, numpy.cos][VALUE]\ndef f(): return g",
    "library objects": (
        "import logging, sys, numpy\nfrom random import choice\nlog = logging.getLogger('a')\n"
        "def f(): return log, sys.stderr, numpy.roll, choice, VALUE"
    ),
}


def fingerprint_program(source, value=1):
    """Execute `source` without a file, as a notebook does, and fingerprint its `f`."""
    scope = {"__name__": "__main__"}
    exec(source.replace("VALUE", str(value)), scope)  # noqa: S102
    return compute_fingerprint(scope["f"])


@pytest.mark.parametrize("name", PROGRAMS)
def test_fingerprint_changes_with_dependency(name):
    assert fingerprint_program(PROGRAMS[name]) == fingerprint_program(PROGRAMS[name])
    assert fingerprint_program(PROGRAMS[name]) != fingerprint_program(
        PROGRAMS[name], value=2
    )


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a + b", "a - b"),
        ("a - b", "b - a"),
        ("a < b", "a <= b"),
        ("1", "1.0"),
        ("1", "True"),
        ("min(a)", "max(a)"),
        ("a.min()", "a.max()"),
        ("f(a=1)", "f(b=1)"),
        ("a if b else 0", "a if not b else 0"),
    ],
)
def test_fingerprint_changes_with_code(before, after):
    assert fingerprint_program(f"f = lambda a, b: {before}") != fingerprint_program(
        f"f = lambda a, b: {after}"
    )


def test_fingerprint_ignores_comments_layout_and_unused_globals():
    bare = "def f(x):\n    return x + 1"
    commented = (
        "Y = 2\n\ndef f(x):\n    'Adds.'\n    # One.\n    return (x +\n        1)"
    )
    assert fingerprint_program(bare) == fingerprint_program(commented)


# Run ids contain these digests. Bytecode differs between Python versions, so each has its own.
PINNED_PROGRAM = """
import functools, evotsp
from evotsp import cross, length
TABLE, SQUARE = {"a": [1, 2.5], "b": {3}}, evotsp.read([(0, 0), (3, 4)])
COSTS, NAMED = evotsp.read(matrix=[[0, 1], [2, 0]]), evotsp.read({"a": (0, 0), "b": (3, 4)})
class A:
    def m(self, x=2): return TABLE["a"][0] * x
@functools.cache
def g(): return A().m(), SQUARE, COSTS, NAMED
def f(first, second, rng, share=0.5): return cross("ox", first, second, rng), g(), length
"""
PINNED_FINGERPRINTS = {
    (3, 11): "dd2b8f8d6d7c4a2d",
    (3, 12): "a7fdd508a3e2ffee",
    (3, 13): "dc09aa4507a85837",
}


def test_fingerprint_of_stateless_operator_is_pinned(monkeypatch):
    monkeypatch.setattr("numpy.__version__", "2.0.0")
    monkeypatch.setattr("evotsp.__version__", "0.1.0")
    assert (
        fingerprint_program(PINNED_PROGRAM) == PINNED_FINGERPRINTS[sys.version_info[:2]]
    )


def test_fingerprint_is_equal_across_processes():
    code = f"""
        import sys
        sys.path.insert(0, {str(Path(__file__).parent)!r})
        from test_fingerprints import PROGRAMS, fingerprint_program
        for name, source in PROGRAMS.items():
            print(name, fingerprint_program(source))
    """
    first_output, second_output = (
        run_python(code, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"
    )
    assert first_output.splitlines() == second_output.splitlines()


@pytest.mark.parametrize(
    ("source", "ignores_unused"),
    [
        ("import helpers\ndef f(): return helpers.used()", True),
        ("from helpers import used\ndef f(): return used()", True),
        ("def f():\n from helpers import used\n return used()", True),
        ("def f():\n import helpers\n return helpers.used()", False),
        ("import helpers\ndef f(): return getattr(helpers, 'used')()", False),
    ],
)
def test_fingerprint_traverses_user_modules(
    source, ignores_unused, monkeypatch, tmp_path
):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def fingerprint_with_helpers(used, unused):
        Path("helpers.py").write_text(f"def used(): return {used}\nUNUSED = {unused}")
        try:
            return fingerprint_program(source)
        finally:
            del sys.modules["helpers"]

    assert (
        fingerprint_with_helpers(1, 1)
        == fingerprint_with_helpers(1, 1)
        != fingerprint_with_helpers(2, 1)
    )
    assert (
        fingerprint_with_helpers(1, 1) == fingerprint_with_helpers(1, 2)
    ) == ignores_unused


@pytest.mark.parametrize(
    ("source", "ignores_unused"),
    [
        ("import os\ndef f(): return os.environ['SHARE']", True),
        ("import os\ndef f(): return os.environ.get('SHARE', 1)", True),
        ("import os\ndef f(): return float(os.getenv('SHARE'))", True),
        ("from os import environ as e\ndef f(): return e['SHARE']", True),
        ("from os import getenv\ndef f(): return getenv('SHARE', '1')", True),
        ("def f():\n import os\n return os.environ['SHARE']", True),
        ("def f():\n from os import getenv\n return getenv('SHARE')", False),
        ("import os\ndef f(x='ARE'): return os.environ['SH' + x]", False),
        ("import os\ndef f(): return os.getenv('SHAREX'[:5])", False),
        ("import os\ndef f(get=os.environ.get): return get('SHARE')", False),
    ],
)
def test_fingerprint_changes_with_environment(source, ignores_unused, monkeypatch):
    def fingerprint_with_variables(share, other):
        monkeypatch.setenv("SHARE", share)
        monkeypatch.setenv("OTHER", other)
        return fingerprint_program(source)

    assert (
        fingerprint_with_variables("1", "1")
        == fingerprint_with_variables("1", "1")
        != fingerprint_with_variables("2", "1")
    )
    assert (
        fingerprint_with_variables("1", "1") == fingerprint_with_variables("1", "2")
    ) == ignores_unused


@pytest.mark.parametrize(
    "source",
    [
        "import sys\ndef f(): return sys.argv[1]",
        "from sys import argv\ndef f(): return argv[1]",
        "def f():\n import sys\n return sys.argv[1]",
        "import argparse\ndef f(): return argparse.ArgumentParser().parse_args()",
    ],
)
def test_fingerprint_changes_with_argv(source, monkeypatch):
    def fingerprint_with_argument(argument):
        monkeypatch.setattr(sys, "argv", ["mine.py", argument])
        return fingerprint_program(source)

    assert (
        fingerprint_with_argument("1")
        == fingerprint_with_argument("1")
        != fingerprint_with_argument("2")
    )


@pytest.mark.parametrize("is_local_install", [False, True])
@pytest.mark.parametrize(
    "source",
    [
        "import example\ndef f(): return example.g()",
        "from example import g\ndef f(): return g()",
    ],
)
def test_fingerprint_changes_with_library_release(
    source, is_local_install, monkeypatch
):
    """The library has no `__version__`, and the change is not in the module that is named."""
    site = Path("site-packages").absolute()
    for directory in ("example", "example.dist-info"):
        (site / directory).mkdir(parents=True)
    (site / "example/__init__.py").write_text("from .deep import X\ndef g(): return X")
    (site / "example.dist-info/top_level.txt").write_text("example")
    if is_local_install:
        (site / "example.dist-info/direct_url.json").write_text("{}")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def fingerprint_with_release(number):
        version = 1 if is_local_install else number
        (site / "example.dist-info/METADATA").write_text(
            f"Name: example\nVersion: {version}"
        )
        (site / "example/deep.py").write_text(f"X = {number}")
        importlib.invalidate_caches()
        try:
            return fingerprint_program(source)
        finally:
            del sys.modules["example"], sys.modules["example.deep"]

    assert (
        fingerprint_with_release(1)
        == fingerprint_with_release(1)
        != fingerprint_with_release(2)
    )


@pytest.mark.parametrize(
    "source",
    [
        "X = (x for x in [1])\ndef f(): return next(X)",
        "import contextvars\nX = contextvars.ContextVar('x')\ndef f(): return X.get()",
        "import threading\nX = threading.local()\ndef f(): return X.x",
        "import ctypes\ng = ctypes.CFUNCTYPE(ctypes.c_int)(lambda: 1)\ndef f(): return g()",
        "import importlib\ndef f(): return importlib.import_module('helpers').g()",
        "def f(): return __import__('helpers').g()",
        "X = []\nfor _ in range(9999): X = [X]\ndef f(): return X",
    ],
)
def test_fingerprint_raises_for_untrackable_dependency(source):
    with pytest.raises(UntrackableDependencyError):
        fingerprint_program(source)
