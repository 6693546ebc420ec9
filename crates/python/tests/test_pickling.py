"""A pickled problem or result holds its own data."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import evotsp
from conftest import CHECKOUT, write_points


def assert_same_result(actual, expected, extension):
    assert (actual.names, actual.problem.name) == (
        expected.names,
        expected.problem.name,
    )
    np.testing.assert_array_equal(actual.problem.points, expected.problem.points)
    np.testing.assert_array_equal(actual.problem.distances, expected.problem.distances)
    assert evotsp.solve(actual.problem).tour.tolist() == expected.tour.tolist()
    actual.save(f"actual.{extension}")
    expected.save(f"expected.{extension}")
    assert (
        Path(f"actual.{extension}").read_text()
        == Path(f"expected.{extension}").read_text()
    )


@pytest.mark.parametrize("name", ["places.csv", "grid64.tsp"])
def test_pickled_result_survives_change_and_removal_of_its_file(name, points):
    Path(name).write_bytes((CHECKOUT / "datasets" / name).read_bytes())
    expected = evotsp.solve(name)
    pickled = pickle.dumps(expected)
    write_points(name, points)
    assert_same_result(pickle.loads(pickled), expected, "csv")
    with pytest.raises(ValueError, match="input"):
        pickle.loads(pickled).save(name)
    Path(name).unlink()
    assert_same_result(pickle.loads(pickled), expected, "tour")


@pytest.mark.parametrize(
    ("column_count", "keywords"),
    [(2, {}), (3, {}), (2, {"format": "lon-lat"}), (9, {"matrix": True})],
)
def test_pickled_batch_result_holds_only_its_own_instance(column_count, keywords):
    batch = np.random.default_rng(1).random((200, 9, column_count))
    if column_count == 9:
        batch[:, 0, 1] = np.inf
    np.save("batch.npy", batch)
    expected = evotsp.solve_many("batch.npy", pick="2-3", **keywords)[1]
    np.save("batch.npy", batch[::-1])
    for extension in ("csv", "tour"):
        assert_same_result(pickle.loads(pickle.dumps(expected)), expected, extension)
    assert len(pickle.dumps(expected.problem)) < batch.nbytes / 10


def test_plan_uses_data_of_tsplib_problem_whose_file_changed(points):
    Path("grid.tsp").write_bytes((CHECKOUT / "datasets/grid64.tsp").read_bytes())
    problem = evotsp.read("grid.tsp")
    # Only TSPLIB's files have an optimum, and the repository holds none of them.
    vars(problem)["optimum"] = 1
    write_points("grid.tsp", points)
    study = evotsp.run({"instances": [problem], "matrix": {"solver": "greedy"}})
    assert study.runs["cities"].tolist() == [64]


def test_names_are_computed_once_and_not_pickled():
    result = evotsp.solve(pd.read_csv(CHECKOUT / "datasets/places.csv"))
    pickled, text = pickle.dumps(result), repr(result)
    assert result.names is result.names
    result.names.reverse()
    assert (pickle.dumps(result), repr(result)) == (pickled, text)
