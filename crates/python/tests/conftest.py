"""The tests use the installed package, need no network, and run in temporary directories."""

import json
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path

import numpy as np
import pytest

from evotsp import _operators

CHECKOUT = Path(__file__).resolve().parents[3]
COMMAND = Path(sysconfig.get_path("scripts"), "evotsp")


@pytest.fixture(autouse=True)
def isolate_test(tmp_path, monkeypatch):
    """Run each test in an empty directory, without the operators of other tests."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EVOTSP_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("EVOTSP_OFFLINE", "1")
    monkeypatch.setattr(_operators, "_user_operators", {})


@pytest.fixture
def points():
    return np.random.default_rng(1).random((30, 2)) * 100


def compute_distances(points):
    return np.linalg.norm(points[:, None] - points[None], axis=-1)


def is_tour(tour, city_count):
    return sorted(tour) == list(range(city_count))


def run_command(*arguments, program=(COMMAND,)):
    command_line = [*program, *map(str, arguments)]
    return subprocess.run(command_line, capture_output=True, text=True, check=False)


def solve_with_command(*arguments):
    process = run_command("solve", *arguments, "--json")
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


def run_python(code, **options):
    """Run `code` in a new Python process, and return its standard output."""
    command_line = [sys.executable, "-c", textwrap.dedent(code)]
    process = subprocess.run(
        command_line, capture_output=True, text=True, check=False, **options
    )
    assert process.returncode == 0, process.stderr
    return process.stdout


def drain_queue(items):
    return [items.get() for _ in range(items.qsize())]


def write_points(path, points):
    rows = [f"{x!r},{y!r}" for x, y in points.tolist()]
    Path(path).write_text("\n".join(["x,y", *rows]))
