"""Settings, results, and progress callbacks."""

import datetime
import inspect
import json
import pickle
import queue
import re
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import evotsp
from conftest import (
    CHECKOUT,
    drain_queue,
    is_tour,
    run_command,
    run_python,
    solve_with_command,
    write_points,
)

UNBOUNDED_SETTINGS = {"solver": "ga", "evaluations": 10**15}


@pytest.mark.parametrize(
    "settings",
    [
        {"seed": 5},
        {"crossover": "scx", "islands": 2, "migration_interval": 2, "generations": 5},
        {"solver": "eax", "population": 20, "generations": 5, "seed": 2},
        {"solver": "local-search", "evaluations": 10, "seed": 3},
        {
            "crossover": "hx",
            "population": "2n",
            "mutation_rate": 0.3,
            "evaluations": 900,
        },
    ],
)
def test_solve_matches_command_for_same_seed(settings):
    points = np.random.default_rng(4).random((120, 2))
    write_points("points.csv", points)
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in settings.items()]
    expected = solve_with_command("points.csv", *flags)
    for data, threads in ((points, 1), ("points.csv", 2)):
        result = evotsp.solve(data, threads=threads, **settings)
        assert (result.tour + 1).tolist() == expected["tour"]
        assert (result.length, result.settings) == (
            expected["length"],
            expected["settings"],
        )
        assert (result.tour.dtype, type(result.length)) == (np.int64, float)


def test_every_command_flag_has_keyword():
    flags = re.findall(
        r"^ +(?:-\w, )?--([\w-]+)", run_command("solve", "-h").stdout, re.MULTILINE
    )
    keywords = {*evotsp.keywords(), *inspect.signature(evotsp.solve).parameters}
    unmatched_flags = {flag for flag in flags if flag.replace("-", "_") not in keywords}
    # The first three are methods of the result.
    assert unmatched_flags == {
        "output",
        "plot",
        "lower-bound",
        "json",
        "verbose",
        "help",
    }
    assert {key.replace("_", "-") for key in evotsp.keywords()} <= set(flags)


def test_keywords_accept_compatible_types(points):
    result = evotsp.solve(
        points,
        evaluations=1e3,
        time_limit=datetime.timedelta(minutes=2),
        population=np.int8(20),
        mutation_rate=np.float32(0.5),
        init="heuristics",
        heuristics=["nn", "fi"],
        stall=None,
    )
    assert result.budget == {"evaluations": 1000, "time_limit": 120}
    actual = [
        result.settings[key] for key in ("population", "mutation_rate", "heuristics")
    ]
    assert actual == [20, 0.5, "nn+fi"]


def test_result_settings_reproduce_search(points):
    result = evotsp.solve(points, start=3, end=7, seed=9)
    repeated = evotsp.solve(
        points, seed=result.seed, **result.settings, **result.budget
    )
    assert (result.settings["start"], result.settings["end"]) == (3, 7)
    assert repeated.tour.tolist() == result.tour.tolist()


@pytest.mark.parametrize(
    ("keywords", "error", "expected_text"),
    [
        ({"timelimit": 1}, TypeError, "did you mean 'time_limit'"),
        ({"output": "a.tour"}, TypeError, "call save() on the result"),
        ({"sed": 1}, TypeError, "did you mean 'seed'"),
        ({"mutation": "scrambel"}, ValueError, 'did you mean "scramble"'),
        ({"crossover": ["ox", "hx"]}, TypeError, "one value"),
        ({"crossover": len}, TypeError, "decorate it"),
        ({"population": {}}, TypeError, "number or a string"),
        ({"time_limit": -1}, ValueError, "time_limit"),
        ({"time_limit": float("nan")}, ValueError, "time_limit"),
        (
            {"solver": "nn", "mutation_rate": 1},
            ValueError,
            "mutation_rate has no effect",
        ),
        ({"inspect": True}, ValueError, "inspect has no effect"),
        ({"seed": -1}, ValueError, "at least 0"),
        ({"seed": 2**64}, ValueError, "below 2**64"),
        ({"seed": 1.5}, TypeError, "an integer"),
        ({"threads": 0}, ValueError, "at least 1"),
        ({"start": 30}, ValueError, "expected less than 30"),
        ({"end": "3"}, ValueError, "no names"),
        ({"initial_tour": range(1, 31)}, ValueError, "index from 0 to 29"),
        ({"initial_tour": [0] * 30}, ValueError, "0"),
        ({"initial_tour": range(9)}, ValueError, "9 cities, expected 30"),
        ({"callback": 3}, TypeError, "function"),
    ],
)
def test_invalid_keyword_error_uses_python_terms(
    points, keywords, error, expected_text
):
    with pytest.raises(error) as exception_info:
        evotsp.solve(points, **keywords)
    message = str(exception_info.value)
    assert expected_text in message
    assert "--" not in message and "⟨" not in message


def test_result_prints_renders_and_saves(points):
    write_points("points.csv", points)
    run_command(
        "solve", "points.csv", "--output", "expected.tour", "--plot", "expected.svg"
    )
    result = evotsp.solve("points.csv")
    assert f"{result.length:.10g}" in repr(result)
    assert result._repr_svg_() == Path("expected.svg").read_text()
    pickle.loads(pickle.dumps(result)).save("actual.tour")
    assert Path("actual.tour").read_text() == Path("expected.tour").read_text()
    assert result.problem.read_tour("actual.tour").tolist() == result.tour.tolist()
    assert evotsp.length("points.csv", "expected.tour") == result.length
    with pytest.raises(ValueError):
        result.save("points.csv")
    assert evotsp.solve(matrix=np.ones((4, 4)))._repr_svg_() is None


def test_reorder_permutes_rows(points):
    result = evotsp.solve(points)
    order = result.tour.tolist()
    frame = pd.DataFrame({"row": range(30)}, index=range(30, 0, -1))
    assert result.reorder(frame)["row"].tolist() == order
    assert result.reorder(pl.DataFrame({"row": range(30)}))["row"].to_list() == order
    assert (
        result.reorder(list(range(30)))
        == result.reorder(np.arange(30)).tolist()
        == order
    )
    with pytest.raises(ValueError, match="29 rows"):
        result.reorder(frame[1:])


@pytest.mark.parametrize("flags", [[], ["--open"], ["--start=4", "--end=8"]])
def test_lower_bound_matches_command(points, flags):
    write_points("points.csv", points)
    expected = solve_with_command("points.csv", "--lower-bound", *flags)
    keywords = [{}, {"open": True}, {"start": 3, "end": 7}][len(flags)]
    bound = evotsp.lower_bound(points, **keywords)
    assert bound == expected["lower_bound"]
    assert 0.95 * expected["length"] < bound <= expected["length"]


def test_result_is_never_longer_than_initial_tour(points):
    best = evotsp.solve(points)
    best.save("best.tour")
    for tour in (best.tour, "best.tour"):
        result = evotsp.solve(points, solver="ga", evaluations=1, initial_tour=tour)
        assert result.length == best.length


def test_inspect_does_not_change_tour(points):
    uninspected = evotsp.solve(points, solver="ga", evaluations=2000)
    result = evotsp.solve(points, solver="ga", evaluations=2000, inspect=True)
    assert (uninspected.population, result.tour.tolist()) == (
        None,
        uninspected.tour.tolist(),
    )
    last = pd.DataFrame(result.population).iloc[-1]
    assert last["best_length"] == pytest.approx(result.length)
    assert result.trace["length"][-1] == pytest.approx(result.length)


def test_callback_observes_and_stops_search(points, capsys):
    updates = []

    def stop_after_first_evaluation(progress):
        updates.append(progress)
        return progress.evaluations > 0

    result = evotsp.solve(
        points,
        callback=stop_after_first_evaluation,
        progress=True,
        **UNBOUNDED_SETTINGS,
    )
    assert (result.stop_reason, is_tour(result.tour, 30)) == ("interrupted", True)
    assert (updates[-1].length, updates[-1].evaluations) == (
        result.length,
        result.evaluations,
    )
    assert f"100% length {result.length:.10g}" in capsys.readouterr().err
    with pytest.raises(ZeroDivisionError):
        evotsp.solve(points, callback=lambda _: 1 / 0, **UNBOUNDED_SETTINGS)


def test_solve_releases_gil(points):
    """The search ends only after the main thread has run, which requires the GIL."""
    started, may_end, results = threading.Event(), threading.Event(), []

    def run_search():
        callback = lambda _: started.set() or may_end.is_set()
        results.append(evotsp.solve(points, callback=callback, **UNBOUNDED_SETTINGS))

    thread = threading.Thread(target=run_search)
    thread.start()
    assert started.wait(60)
    assert evotsp.solve(points[:5]).is_optimal
    may_end.set()
    thread.join()
    assert results[0].stop_reason == "interrupted"


def test_solve_many_matches_individual_solves():
    batch = np.random.default_rng(5).random((6, 25, 2)).astype(np.float32)
    settings = {"crossover": "hx", "evaluations": 300, "seed": 4}
    expected = [evotsp.solve(points, **settings).tour.tolist() for points in batch]
    for data in (batch, list(batch), (points.tolist() for points in batch)):
        results = evotsp.solve_many(data, **settings)
        assert [result.tour.tolist() for result in results] == expected
    assert evotsp.solve_many([]) == []
    mixed = evotsp.solve_many([CHECKOUT / "datasets/grid64.tsp", batch[0]], open=True)
    assert [(len(result.tour), result.open) for result in mixed] == [
        (64, True),
        (25, True),
    ]
    with pytest.raises(TypeError, match="array of problems"):
        evotsp.solve_many(batch[0])


def test_solve_many_raises_or_returns_problem_error():
    feasible, infeasible = np.ones((4, 4)), np.full((4, 4), np.inf)
    with pytest.raises(ValueError, match="index 1 of the batch"):
        evotsp.solve_many(matrix=[feasible, infeasible])
    results = evotsp.solve_many(
        matrix=[[[1, 2]], infeasible, feasible], return_exceptions=True
    )
    assert [type(result) for result in results] == [
        ValueError,
        ValueError,
        evotsp.Result,
    ]


def test_solve_many_stops_at_first_failure():
    city_counts = queue.Queue()

    @evotsp.crossover
    def failing(first, second, rng):
        city_counts.put(len(first))
        return None if len(first) == 11 else first

    batch = [np.random.default_rng(1).random((size, 2)) for size in (10, 11, 12)]
    with pytest.raises(evotsp.OperatorError, match="index 1 of the batch"):
        evotsp.solve_many(batch, crossover="failing", evaluations=5)
    assert set(drain_queue(city_counts)) == {10, 11}


def test_forked_process_solves_and_returns_result():
    code = """
        import multiprocessing, numpy, evotsp
        points = numpy.random.default_rng(1).random((150, 2))
        expected = evotsp.solve(points, threads=2)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            actual = pool.apply_async(evotsp.solve, [points], {"threads": 2}).get(60)
        print(actual.length == expected.length, actual._repr_svg_() == expected._repr_svg_())
    """
    assert run_python(code) == "True True\n"


def test_solve_many_reads_npy_batch():
    batch = np.random.default_rng(6).random((4, 12, 2))
    np.save("many.npy", batch)
    results = evotsp.solve_many("many.npy", pick="2-4")
    assert [result.length for result in results] == [
        evotsp.solve(p).length for p in batch[1:]
    ]
    copy = pickle.loads(pickle.dumps(results[0].problem))
    assert copy.name == evotsp.read("many.npy", pick=2).name
    np.testing.assert_array_equal(copy.points, batch[1])


def test_solve_many_reads_text_batch_with_tactual():
    Path("two.txt").write_text("0 0 1 1 1 0 0 1 output 1 2 3 4 1\n0 0 3 0 3 4 output\n")
    square, corner = results = evotsp.solve_many(Path("two.txt"))
    lines = run_command("solve", "two.txt", "--json").stdout.splitlines()
    expected = [json.loads(line) for line in lines]
    assert [(result.tour + 1).tolist() for result in results] == [
        row["tour"] for row in expected
    ]
    assert (square.length, corner.length, corner.problem.file_tour) == (4, 12, None)
    assert square.problem.length(square.problem.file_tour) == expected[0]["file_length"]
    with pytest.raises(ValueError, match="pick"):
        evotsp.solve("two.txt")
