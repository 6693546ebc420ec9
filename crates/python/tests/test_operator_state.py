"""Every run of a Python operator starts from the same state."""

import gc
import queue
import sys
import threading
import weakref
from pathlib import Path

import numpy as np
import pytest

import evotsp
from conftest import drain_queue

# Each program defines `step`, which returns another value at each call.
STATEFUL_PROGRAMS = {
    "global": "n = 0\ndef step():\n global n\n n += 1\n return n",
    "global list": "log = []\ndef step():\n log.append(0)\n return len(log)",
    "global by name": "n = 0\ndef step():\n globals()['n'] += 1\n return n",
    "global that the run creates": (
        "def step():\n global n\n try: n += 1\n except NameError: n = 0\n return n"
    ),
    "closure": (
        "def make(n):\n def step():\n  nonlocal n\n  n += 1\n  return n\n return step\n"
        "step = make(0)"
    ),
    "callable object": (
        "class A:\n n = 0\n def __call__(self):\n  self.n += 1\n  return self.n\nstep = A()"
    ),
    "bound method": (
        "class A:\n __slots__ = ['n']\n def m(self):\n  self.n += 1\n  return self.n\n"
        "a = A()\na.n = 0\nstep = a.m"
    ),
    "bound built-in method": "step = list(range(99)).pop",
    "partial": (
        "import functools\nstep = functools.partial(lambda x: x.pop(), list(range(99)))"
    ),
    "default": "def step(x=[0]):\n x[0] += 1\n return x[0]",
    "keyword default": "def step(*, x={}):\n x[len(x)] = 0\n return len(x)",
    "function attribute": "def step():\n step.n += 1\n return step.n\nstep.n = 0",
    "class attribute": (
        "class A:\n n = 0\n @classmethod\n def m(cls):\n  A.n += 1\n  return cls.n\n"
        "class B(A):\n @classmethod\n def m(cls): return super().m()\nstep = B.m"
    ),
    "property": (
        "log = []\nclass A:\n @property\n def n(self):\n  log.append(0)\n  return len(log)\n"
        "def step(): return A().n"
    ),
    "dataclass": (
        "import dataclasses\n@dataclasses.dataclass(frozen=True)\nclass A:\n"
        " log: list = dataclasses.field(default_factory=list)\na = A()\n"
        "def step():\n a.log.append(dataclasses.replace(A()))\n return len(a.log)"
    ),
    "enum": (
        "import enum\nclass E(enum.IntEnum):\n A = 1\nclass F(enum.Enum):\n B = 2\n"
        "counts = {E.A: 0, F.B: 0}\n"
        "def step():\n counts[F(2)] += E['A']\n return counts[F.B]"
    ),
    "named tuple": (
        "import typing\nclass P(typing.NamedTuple):\n log: list\np = P([])\n"
        "def step():\n p.log.append(P(0))\n return len(p.log)"
    ),
    "class with hooks": (
        "import abc, typing\nclass A(abc.ABC, typing.Generic[typing.AnyStr]):\n names = []\n"
        " def __init_subclass__(cls, *, name): cls.names.append(name)\n"
        "class B(A[str], name='b'): pass\n"
        "def step():\n B.names.append(isinstance(B(), A))\n return len(A.names)"
    ),
    "dict subclass": (
        "import collections\nclass A(collections.defaultdict): pass\na = A(int)\n"
        "def step():\n a[0] += 1\n return a[0]"
    ),
    "numpy generator": (
        "import numpy\ng = numpy.random.default_rng(1)\ndef step(): return g.random()"
    ),
    "numpy RandomState": "import numpy\nstep = numpy.random.RandomState(1).rand",
    "random.Random": "import random\nstep = random.Random(1).random",
    "array and its view": (
        "import numpy\na = numpy.zeros((3, 3))\nv = a.T[::-1]\n"
        "def step():\n a[1, 2] += 1\n return v[0, 1]"
    ),
    "memoryview": "m = memoryview(bytearray(1))\ndef step():\n m[0] += 1\n return m[0]",
    "dict view": "d = {}\nv = d.keys()\ndef step():\n d[len(v)] = 0\n return len(v)",
    "frame": (
        "import pandas\nf = pandas.DataFrame({'n': [0]})\n"
        "def step():\n f.loc[0, 'n'] += 1\n return f.loc[0, 'n']"
    ),
    "iterator": "it = iter(range(99))\ndef step(): return next(it)",
    "text buffer": (
        "import io\nb = io.StringIO()\ndef step():\n b.write('x')\n return b.tell()"
    ),
    "cache": (
        "import functools\n@functools.cache\ndef get_log(): return []\n"
        "def step():\n get_log().append(0)\n return len(get_log())"
    ),
    "library decorator": (
        "import functools\nlog = []\n@functools.singledispatch\n"
        "def g(x):\n log.append(x)\n return len(log)\ndef step(): return g(0)"
    ),
    "vectorized function": (
        "import numpy\nlog = list(range(999))\ng = numpy.frompyfunc(lambda x: log.pop(), 1, 1)\n"
        "h = numpy.vectorize(lambda x: g(x))\ndef step(): return int(h(0))"
    ),
    "long linked list": (
        "class Node:\n def __init__(self, rest): self.rest, self.n = rest, 0\n"
        "last = first = Node(None)\nfor _ in range(3000): first = Node(first)\n"
        "def step():\n node = first\n while node.rest: node = node.rest\n"
        " node.n += 1\n return last.n"
    ),
    "module variable": (
        "import helpers\ndef step():\n helpers.n += 1\n return helpers.n"
    ),
    "module function": "from helpers import step",
    "local import": "def step():\n from helpers import step\n return step()",
    "dynamic import": (
        "import importlib\ndef step(): return importlib.import_module('helpers').step()"
    ),
}
GA_SETTINGS = {"crossover": "stateful", "population": 4}


@pytest.fixture(autouse=True)
def helpers_module(monkeypatch, tmp_path):
    Path("helpers.py").write_text(STATEFUL_PROGRAMS["global"])
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("helpers", None)


def load_step(source):
    scope = {"__name__": "__main__"}
    exec(source, scope)  # noqa: S102
    return scope["step"]


def register_crossover(step):
    """Register a crossover that calls `step`, and return a queue of the returned values."""
    values = queue.Queue()

    @evotsp.crossover("stateful", version=1)
    def stateful(first, second, rng):
        values.put(step())
        return first

    return values


@pytest.mark.parametrize("name", STATEFUL_PROGRAMS)
def test_each_run_starts_from_initial_state(name, points):
    step = load_step(STATEFUL_PROGRAMS[name])
    values = register_crossover(step)
    evotsp.solve(points, evaluations=5, **GA_SETTINGS)
    evotsp.solve_many([points, points], evaluations=5, **GA_SETTINGS)
    actual = drain_queue(values)
    # The original is unchanged, so calling it now gives the values of a first run.
    expected = [step() for _ in range(5)]
    assert len(set(expected)) == 5
    assert actual == expected * 3


class CountingCrossover:
    call_count = 0

    def __call__(self, first, second, rng):
        self.call_count += 1
        prefix = first[: self.call_count % 23]
        return np.concatenate([prefix, second[~np.isin(second, prefix)]])


def test_run_is_independent_of_other_seeds_jobs_and_earlier_calls(points):
    evotsp.crossover("counting")(CountingCrossover())
    plan = {"instances": [points], "matrix": {"crossover": "counting"}}

    def run_plan(directory, seeds, job_count):
        study = evotsp.run(
            plan | {"seeds": seeds}, directory, jobs=job_count, evaluations=300
        )
        return dict(zip(study.runs["run"], study.runs["length"], strict=True))

    expected = run_plan("serial", 4, 1)
    assert run_plan("parallel", 4, 3) == expected
    ((run_id, length),) = run_plan("single", [3], 1).items()
    assert expected[run_id] == length
    result = evotsp.solve(points, crossover="counting", seed=3, evaluations=300)
    assert result.length == length
    assert evotsp.run(plan, "serial", seeds=4, evaluations=300).reused == 4


def test_concurrent_runs_have_separate_state(points):
    step, barrier = load_step(STATEFUL_PROGRAMS["global"]), threading.Barrier(2)
    values = register_crossover(lambda: (barrier.wait(60), step())[1])
    evotsp.solve_many([points, points], threads=2, evaluations=3, **GA_SETTINGS)
    assert drain_queue(values) == [1, 1, 2, 2, 3, 3]


def test_operators_and_islands_of_one_run_share_state(points):
    step = load_step(STATEFUL_PROGRAMS["global"])
    values = register_crossover(step)
    evotsp.mutation("stateful")(lambda tour, rng: values.put(step()))
    settings = {"mutation": "stateful", "mutation_rate": 1, "islands": 2, "migrants": 1}
    for _ in range(2):
        evotsp.solve(
            points, crossover="stateful", population=8, evaluations=12, **settings
        )
        assert drain_queue(values) == list(range(1, 25))


def test_assignment_between_calls_changes_initial_state(points):
    step = load_step(STATEFUL_PROGRAMS["global"])
    values = register_crossover(step)
    for initial_value in (10, 20):
        step.__globals__["n"] = initial_value
        evotsp.solve(points, evaluations=1, **GA_SETTINGS)
    assert drain_queue(values) == [11, 21]


def test_assignment_during_call_does_not_reach_later_runs(points):
    step = load_step(STATEFUL_PROGRAMS["global"])
    started, assigned = threading.Event(), threading.Event()
    values = register_crossover(lambda: (started.set(), assigned.wait(60), step())[2])

    def assign():
        started.wait(60)
        step.__globals__["n"] = 10
        assigned.set()

    threading.Thread(target=assign).start()
    evotsp.solve_many([points, points], evaluations=1, **GA_SETTINGS)
    assert drain_queue(values) == [1, 1]


@pytest.mark.parametrize(
    ("source", "variable"),
    [
        ("shifts = (x for x in range(99))\ndef step(): return next(shifts)", "shifts"),
        ("def step(shifts=(x for x in [1])): return next(shifts)", "shifts"),
        (
            (
                "import threading\nclass A: pass\na = A()\na.local = threading.local()\n"
                "def step(): return a"
            ),
            "a.local",
        ),
        (
            (
                "import helpers\nhelpers.shifts = (x for x in [1])\n"
                "def step(): return next(helpers.shifts)"
            ),
            "helpers.shifts",
        ),
        ("import sys\ndef step(): return sys.modules['helpers'].step()", "sys.modules"),
    ],
)
def test_uncopyable_state_raises_before_any_run(source, variable, points):
    step = load_step(source)
    evotsp.crossover("stateful")(lambda first, second, rng: (step(), first)[1])
    plan = {"instances": [points], "seeds": 8, "budget": {"evaluations": 5}}
    tune = {"space": {"crossover": ["ox", "stateful"]}, "test_instances": [points[:9]]}
    for call in (
        lambda: evotsp.solve(points, evaluations=5, **GA_SETTINGS),
        lambda: evotsp.run(plan | {"matrix": {"crossover": ["ox", "stateful"]}}),
        lambda: evotsp.tune(plan | {"matrix": {"crossover": "ox"}, "tune": tune}),
    ):
        with pytest.raises(ValueError, match=f"variable `{variable}` cannot be copied"):
            call()
    assert not Path("results").exists()
    assert evotsp.run(plan | {"matrix": {"crossover": "ox"}}).made == 8


def test_open_input_file_raises(points):
    with open("helpers.py") as lines:
        register_crossover(lambda: next(lines))
        with pytest.raises(ValueError, match="variable `lines` cannot be copied"):
            evotsp.solve(points, evaluations=1, **GA_SETTINGS)


def test_outputs_and_immutable_objects_are_shared(points, caplog):
    source = """
import ctypes, logging, numpy, tempfile, evotsp
logger, file = logging.getLogger("operator"), tempfile.NamedTemporaryFile("w")
table = numpy.zeros(9)
table.flags.writeable = False
class Connection:
    def __deepcopy__(self, memo): return self
shared = [table, Connection(), evotsp.read([(0, 0)]), ctypes.pythonapi]
shared += [ctypes.CFUNCTYPE(ctypes.c_int)(int), file]
def step():
    logger.warning("called")
    print("called", file=file, flush=True)
    return list(map(id, shared))
"""
    step = load_step(source)
    values = register_crossover(step)
    evotsp.solve(points, evaluations=1, **GA_SETTINGS)
    gc.collect()
    with step.__globals__["file"] as file:
        assert Path(file.name).read_text() == "called\n"
        assert caplog.messages == ["called"]
        assert drain_queue(values) == [step()]


def test_copies_of_finished_runs_are_freed(points, monkeypatch):
    monkeypatch.setattr("evotsp._state._COLLECTION_THRESHOLD_BYTES", 10**5)
    table = np.zeros(10**5)

    def step():
        # The recursion makes a reference cycle, which only the garbage collector frees.
        return weakref.ref(table) if table.size else step()

    values = register_crossover(step)
    gc.disable()
    try:
        evotsp.solve_many([points] * 5, evaluations=1, **GA_SETTINGS)
        actual = [reference() is None for reference in drain_queue(values)]
    finally:
        gc.enable()
    assert actual[:3] == [True] * 3
