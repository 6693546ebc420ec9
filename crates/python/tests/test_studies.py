"""Plans, tuning and reports."""

import ctypes
import html
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import evotsp
from conftest import CHECKOUT, compute_distances, run_command, run_python, write_points

TOML = """
name = "demo"
instances = ["cities.csv"]
seeds = 8
budget = { evaluations = 600 }
matrix = [{ crossover = ["cx", "hx"] }]
"""


def build_plan(instances, **matrix):
    budget = {"evaluations": 200}
    return {"instances": instances, "seeds": 8, "budget": budget, "matrix": [matrix]}


def test_dict_plan_file_and_command_share_output_directory(points, capsys):
    write_points("cities.csv", points)
    Path("demo.toml").write_text(TOML)
    assert run_command("run", "demo.toml", "--seeds", "3").returncode == 0

    study = evotsp.run("demo.toml", progress=True)
    assert (study.made, study.reused, study.folder) == (
        10,
        6,
        Path("results/demo").absolute(),
    )
    assert "100% 10/10 runs" in capsys.readouterr().err
    plan = build_plan(
        [Path("cities.csv")], crossover=np.array(["cx", "hx"]), mutation=None
    )
    resumed = evotsp.run(plan, study.folder, seeds=9, evaluations=6e2)
    assert (resumed.made, resumed.reused) == (2, 16)
    assert (len(study.runs), len(resumed.runs)) == (16, 18)

    assert run_command("run", "demo.toml", "--seeds", "9").returncode == 0
    stored = pd.read_csv("results/demo/runs.csv")
    assert stored["cpu_seconds"].tolist() == pytest.approx(
        resumed.runs["cpu_seconds"].tolist()
    )


def test_study_exposes_tables_findings_and_page(points):
    plan = build_plan(["cities"], crossover=["cx", "hx"]) | {"inspect": True}
    study = evotsp.run(plan, problems={"cities": points})
    run = study.runs.query("crossover == 'hx' and seed == 2").iloc[0]
    expected = evotsp.solve(points, crossover="hx", seed=2, evaluations=200)
    assert (run["instance"], run["length"]) == ("cities", expected.length)
    assert study.summary["configuration"].tolist() == ["hx", "cx"]
    assert "hx" in study.findings[0].headline and "hx" in repr(study)
    assert (
        set(study.population["run"])
        == set(study.traces["run"])
        == set(study.runs["run"])
    )
    assert len(study.by_instance) == len(study.why) == 2
    assert (
        html.escape((study.folder / "report.html").read_text()) in study._repr_html_()
    )


def test_in_memory_instances_are_identified_by_content(points):
    frame = pd.DataFrame(points[:20], columns=["x", "y"])
    study = evotsp.run(
        build_plan([points, frame, points[:10].tolist()], crossover="ox")
    )
    assert sorted(set(study.runs["cities"])) == [10, 20, 30]
    moved = evotsp.run(
        build_plan(np.stack([points + [1, 0] * points, points]), crossover="ox")
    )
    assert (moved.made, moved.reused) == (8, 8)
    named = evotsp.run(build_plan({"cities": points}, crossover="ox"))
    assert (named.reused, set(named.runs["instance"])) == (8, {"cities"})


def test_instances_accept_dict_as_table(points):
    columns = {"x": points[:, 0], "y": points[:, 1].tolist()}
    named = {f"c{i}": tuple(point) for i, point in enumerate(points.tolist())}
    expected = evotsp.solve(points, solver="greedy").length
    for instances in (columns, [columns], {"cities": columns}, named, [named]):
        study = evotsp.run({"instances": instances, "matrix": {"solver": "greedy"}})
        assert study.runs["length"].tolist() == [expected]


def test_operator_with_untrackable_dependency_is_always_rerun(points):
    get_shift = ctypes.CFUNCTYPE(ctypes.c_int)(lambda: 1)
    evotsp.crossover("custom")(lambda a, b, rng: np.roll(a, get_shift()))
    for _ in range(2):
        with pytest.warns(
            evotsp.EvotspWarning, match="custom are never reused.*CFunctionType"
        ):
            assert evotsp.run(build_plan([points], crossover="custom")).made == 8


SHIFT = 1


def test_only_edited_operator_is_rerun(points, monkeypatch):
    def count_executed_runs():
        return evotsp.run(build_plan([points], crossover=["custom", "ox"])).made

    evotsp.crossover("custom")(lambda a, b, rng: np.roll(a, SHIFT))
    assert (count_executed_runs(), count_executed_runs()) == (16, 0)
    monkeypatch.setitem(globals(), "SHIFT", 2)
    assert count_executed_runs() == 8
    evotsp.crossover("custom")(lambda a, b, rng: np.roll(b, SHIFT))
    assert count_executed_runs() == 8

    evotsp.crossover("custom", version=1)(lambda a, b, rng: a)
    assert count_executed_runs() == 8
    evotsp.crossover("custom", version=1)(lambda a, b, rng: a.copy())
    assert count_executed_runs() == 0


def test_python_operator_runs_are_independent_of_job_count(points):
    @evotsp.mutation
    def shuffle(tour, rng, size=3):
        rng.shuffle(tour[:size])

    plan = build_plan(
        [points], mutation=shuffle, shuffle_size=range(3, 5), mutation_rate=1
    )
    serial, parallel = (
        evotsp.run(plan, f"jobs{jobs}", jobs=jobs).runs for jobs in (1, 2)
    )
    assert serial["length"].tolist() == parallel["length"].tolist()
    assert sorted(set(serial["shuffle_size"])) == [3, 4]


def test_operator_error_fails_only_its_runs(points):
    @evotsp.crossover
    def broken(first, second, rng):
        raise KeyError("no edge")

    with pytest.warns(evotsp.EvotspWarning, match="8 of the runs failed"):
        study = evotsp.run(build_plan([points], crossover=[broken, "ox"]))
    errors = study.runs.set_index("crossover")["error"]
    assert errors["ox"].isna().all()
    assert errors["broken"].str.startswith("the crossover broken raised KeyError").all()
    assert 'raise KeyError("no edge")' in study.failures[0]


def test_tune_finds_python_operator_parameter_and_resumes():
    @evotsp.mutation
    def flip(tour, rng, enabled=False):
        start, end = sorted(rng.integers(len(tour), size=2))
        if enabled:
            tour[start:end] = tour[start:end][::-1]

    batch = np.random.default_rng(1).random((4, 20, 2))
    space = {
        "mutation": flip,
        "flip_enabled": [False, True],
        "mutation_rate": 1,
        "population": 5,
    }
    plan = build_plan(batch[:3], crossover="cx")
    plan["tune"] = {"test_instances": [batch[3]], "space": space}
    tuned = evotsp.tune(plan, runs=40)
    assert tuned.winner["flip_enabled"] is True
    assert len(tuned.runs) == 16 and repr(tuned).startswith("Winner: ")
    assert (
        evotsp.solve(batch[0], evaluations=9, **tuned.winner).settings == tuned.winner
    )
    assert len(tuned.candidates) == 2 and len(tuned.races) > 0
    assert tuned.ablation.to_csv().count("flip_enabled") > 0
    resumed = evotsp.tune(plan, runs=40)
    assert (resumed.winner, resumed.made) == (tuned.winner, 0)


def build_tuning_plan(training, tests, **fixed):
    space = {"solver": ["auto", "local-search"], **fixed}
    tune = {"test_instances": tests, "space": space, "runs": 40}
    return build_plan(training, solver="auto", **fixed) | {"tune": tune}


def test_winner_endpoints_match_in_solve_and_plan(points):
    tuned = evotsp.tune(build_tuning_plan([points[:20]], [points], start=3, end=8))
    assert (tuned.winner["start"], tuned.winner["end"]) == (2, 7)
    result = evotsp.solve(points, evaluations=200, **tuned.winner)
    for settings in (tuned.winner, result.settings):
        runs = evotsp.run(build_plan([points], **settings), "again").runs
        assert (runs["start"][0], runs["length"][0]) == (3, result.length)

    rows = [(str(30 - i), x, y) for i, (x, y) in enumerate(points.tolist())]
    named = pd.DataFrame(rows, columns=["name", "x", "y"])
    tuned = evotsp.tune(build_tuning_plan([named[:20]], [named], start=25), "named")
    assert evotsp.solve(named, evaluations=9, **tuned.winner).names[0] == "25"


def test_command_runs_winner_plan_of_in_memory_problems(points):
    costs = compute_distances(points) + np.arange(30)
    incomplete = costs.copy()
    incomplete[0, 1] = np.inf
    tests = {
        "plane": points / 7,
        "a/b: in space": np.column_stack([points, points[::-1, 0]]),
        "geographic": evotsp.read(lat_lon=points / 2),
        "named": pd.read_csv(CHECKOUT / "datasets/places.csv"),
        "float": evotsp.read(matrix=costs),
        "integer": evotsp.read(matrix=costs.round()),
        "incomplete": evotsp.read(matrix=incomplete),
        "tsplib": evotsp.read(CHECKOUT / "datasets/grid64.tsp"),
    }
    tuned = evotsp.tune(build_tuning_plan([points], tests), "out")
    assert set(tuned.runs["instance"]) == {*tests, "a_b_ in space"} - {"a/b: in space"}
    process = run_command("run", "out/winner.toml", "--out", "again")
    assert process.returncode == 0, process.stderr
    assert (
        evotsp.report("again").runs["length"].tolist() == tuned.runs["length"].tolist()
    )


def test_report_merges_shards_and_imported_results(points):
    plan = build_plan([points], crossover=["cx", "hx"])
    shards = [evotsp.run(plan, f"part{i}", shard=f"{i}/2") for i in range(2)]
    assert [shard.made for shard in shards] == [8, 8]
    Path("other.csv").write_text("instance,solver,length\npoints-1,oracle,1\n")
    study = evotsp.report(["part0", "part1"], "all", others="other.csv", level=0.01)
    assert len(study.runs) == 17 and "oracle" in set(study.runs["solver"])
    assert len(evotsp.report(shards[0]).runs) == 8
    assert len(evotsp.report(shards, "both").runs) == 16


def test_report_resolves_output_directory_of_plan(points):
    write_points("cities.csv", points)
    Path("plan.toml").write_text(TOML)
    plan = build_plan([points], crossover="ox") | {"name": "custom"}
    for plan_argument, out in (("plan.toml", None), (plan, None), (plan, "elsewhere")):
        expected = evotsp.run(plan_argument, out)
        study = evotsp.report(plan_argument, out, iohanalyzer=True)
        assert (study.folder, study.rows("runs")) == (
            expected.folder,
            expected.rows("runs"),
        )
        assert set(study.tables) - set(expected.tables) == {"iohanalyzer"}


@pytest.mark.parametrize(
    ("change", "keywords", "error", "expected_text"),
    [
        ({"seedz": 2}, {}, ValueError, "seeds"),
        ({"matrix": {"mutation": "scrambel"}}, {}, ValueError, 'mean "scramble"'),
        ({"seeds": {1}}, {}, TypeError, "seeds in a plan cannot be {1}"),
        ({}, {"crossover": "ox"}, TypeError, "no keyword 'crossover'"),
        ({}, {"shard": "2/2"}, ValueError, "shard"),
        ({}, {"profile": "full"}, ValueError, "full"),
        ({}, {"jobs": 0}, ValueError, "jobs must be at least 1"),
    ],
)
def test_invalid_plan_raises_before_any_run(
    points, change, keywords, error, expected_text
):
    with pytest.raises(error) as exception_info:
        evotsp.run(build_plan([points], crossover="ox") | change, **keywords)
    assert expected_text in str(exception_info.value) and "--" not in str(
        exception_info.value
    )
    assert not Path("results").exists()


def test_insufficient_run_count_warns(points):
    with pytest.warns(evotsp.EvotspWarning, match="significant"):
        evotsp.run(build_plan([points], crossover=["ox", "cx"]), seeds=2)


def test_pandas_is_optional():
    code = """
        import sys
        sys.modules["pandas"] = None
        import evotsp
        square = [[0, 0], [0, 1], [1, 1], [1, 0]]
        study = evotsp.run({"instances": [square], "matrix": {"solver": "greedy"}})
        print(evotsp.solve(square).length, study.rows("runs")[0]["length"])
        try:
            study.runs
        except ImportError as error:
            print(error)
    """
    assert (
        run_python(code)
        == "4.0 4\na DataFrame needs pandas; install it, or use rows('runs')\n"
    )
