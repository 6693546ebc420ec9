"""Ctrl-C handling, tested in subprocesses. No search here ends without an interrupt."""

import textwrap
from pathlib import Path

import pytest

from conftest import run_python

SETUP_CODE = """
import os, queue, signal, threading, numpy, evotsp
signal.signal(signal.SIGINT, signal.default_int_handler)
points = numpy.random.default_rng(1).random((30, 2))
unbounded_budget = {"evaluations": 10**15}

def send_sigint(*_):
    os.kill(os.getpid(), signal.SIGINT)

evotsp.solve(points)
"""


def run_until_interrupted(code, expression="'stopped'"):
    body = textwrap.indent(textwrap.dedent(code), "    ")
    handler = f"except KeyboardInterrupt as interrupt:\n    print({expression})"
    return run_python(f"{SETUP_CODE}\ntry:\n{body}\n{handler}", timeout=120).strip()


def test_interrupted_solve_keeps_best_tour():
    code = """
        threading.Timer(0.3, send_sigint).start()
        evotsp.solve(points, solver="ga", **unbounded_budget)
    """
    expression = "interrupt.result.stop_reason, evotsp.length(points, interrupt.result.tour) == interrupt.result.length"
    assert run_until_interrupted(code, expression) == "interrupted True"


def test_interrupted_batch_keeps_completed_results():
    code = """
        @evotsp.crossover
        def copy(first, second, rng):
            if len(first) == 30 and not sent:
                sent.append(send_sigint())
            return first
        sent = []
        batch = [points[:9] * 0, points, points]
        evotsp.solve_many(batch, crossover="copy", target=0, **unbounded_budget)
    """
    expression = "[result and result.stop_reason for result in interrupt.results]"
    assert run_until_interrupted(code, expression) == "['target', 'interrupted', None]"


INFINITE_LOOP_CODE = """
        def loop_forever(*_):
            send_sigint()
            while True:
                pass
"""


@pytest.mark.parametrize("role", ["crossover", "mutation", "selection"])
def test_interrupt_aborts_infinite_loop_in_operator(role):
    code = f"""{INFINITE_LOOP_CODE}
        evotsp.{role}(loop_forever)
        evotsp.solve(points, {role}="loop_forever", mutation_rate=1, evaluations=1)
    """
    expression = "interrupt.result.stop_reason, evotsp.length(points, interrupt.result.tour) == interrupt.result.length"
    assert run_until_interrupted(code, expression) == "interrupted True"


@pytest.mark.parametrize("evaluations", [1, 1000])
def test_run_with_aborted_operator_is_not_stored(evaluations):
    code = f"""{INFINITE_LOOP_CODE}
        evotsp.crossover(loop_forever)
        plan = {{"instances": [points], "matrix": {{"crossover": "loop_forever"}}}}
        evotsp.run(plan, "out", evaluations={evaluations})
    """
    assert run_until_interrupted(code) == "stopped"
    assert Path("out/study.json").exists() and not list(Path("out").glob("records/*"))


def test_second_interrupt_does_not_wait_for_operator():
    code = """
        @evotsp.crossover
        def block(first, second, rng):
            send_sigint()
            threading.Event().wait(0.5)
            send_sigint()
            threading.Event().wait(1000)
        evotsp.solve(points, crossover="block")
    """
    assert run_until_interrupted(code, "interrupt.result") == "None"


def test_interrupted_plan_resumes_after_completed_runs():
    code = """
        runs, resumed, started = queue.Queue(), threading.Event(), []
        @evotsp.crossover("copy", version=1)
        def copy(first, second, rng):
            if not started:
                started.append(runs.put(rng))
                if runs.qsize() == 4:
                    send_sigint()
            if runs.qsize() == 4 and not resumed.is_set():
                threading.Event().wait(0.02)
            return first
        plan = {"instances": [points], "seeds": 6, "matrix": {"crossover": "copy"}}
        evotsp.run(plan, evaluations=2000)
    """
    expression = "resumed.set() or (study := evotsp.run(plan, evaluations=2000)).reused, study.made"
    assert run_until_interrupted(code, expression) == "3 3"
