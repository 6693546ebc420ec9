"""A warning is raised in the call that caused it."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import evotsp
from conftest import CHECKOUT


def write_tsplib_with_unknown_keyword(name):
    text = (CHECKOUT / "datasets/grid64.tsp").read_text()
    Path(f"{name}.tsp").write_text(f"UNKNOWN: {name}\n{text}")
    return f"{name}.tsp"


def read_files():
    for _ in range(100):
        evotsp.read(write_tsplib_with_unknown_keyword("instance"))


def solve_batches():
    Path("matrix.csv").write_text("0,0,0,5\n0,0,0,5\n0,0,0,0\n0,5,5,0\n")
    problem = evotsp.read("matrix.csv")
    for _ in range(10):
        evotsp.solve_many([problem] * 20, threads=4)


def run_plan():
    files = [write_tsplib_with_unknown_keyword(f"instance{i}") for i in range(20)]
    evotsp.run({"instances": files, "matrix": {"solver": "greedy"}}, jobs=4)


@pytest.mark.parametrize("cause_warnings", [read_files, solve_batches, run_plan])
def test_warning_is_raised_on_thread_of_its_call(cause_warnings):
    is_done, thread_ids = threading.Event(), []

    def make_unrelated_calls():
        while not is_done.is_set():
            evotsp.solve([(0, 0), (3, 4)])

    with warnings.catch_warnings(), ThreadPoolExecutor() as executor:
        warnings.simplefilter("always")
        warnings.showwarning = lambda *_: thread_ids.append(threading.get_ident())
        unrelated_calls = executor.submit(make_unrelated_calls)
        try:
            cause_warnings()
        finally:
            is_done.set()
        unrelated_calls.result()
    assert len(thread_ids) >= 20
    assert set(thread_ids) == {threading.get_ident()}
