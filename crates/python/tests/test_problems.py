"""Every supported input type, and the errors for invalid input."""

import itertools
import json
import math
import pickle
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import evotsp
from conftest import CHECKOUT, compute_distances, solve_with_command, write_points

INTEGER_POINTS = np.random.default_rng(2).integers(0, 120, (20, 2))
X, Y = INTEGER_POINTS.T.tolist()
CAPITALS = CHECKOUT / "datasets/places.csv"

POINT_INPUTS = {
    **{
        dtype: INTEGER_POINTS.astype(dtype)
        for dtype in ["i1", "u1", ">i4", "u8", "f2", "f4", ">f8", "g", "O"]
    },
    "fortran order": np.asfortranarray(INTEGER_POINTS.astype(float)),
    "strided": np.repeat(INTEGER_POINTS.astype(float), 2, axis=1)[:, ::2],
    "reversed strides": INTEGER_POINTS[::-1].astype(float)[::-1],
    "read-only": np.broadcast_to(INTEGER_POINTS, INTEGER_POINTS.shape),
    "masked": np.ma.array(INTEGER_POINTS),
    "lists": INTEGER_POINTS.tolist(),
    "decimals": [(Decimal(x), Decimal(y)) for x, y in zip(X, Y, strict=True)],
    "complex array": INTEGER_POINTS[:, 0] + 1j * INTEGER_POINTS[:, 1],
    "complex list": [complex(x, y) for x, y in zip(X, Y, strict=True)],
    "records": np.rec.fromarrays([Y, X], names="y,x"),
    "columns": {"y": Y, "x": X},
    "dicts": [{"x": x, "y": y} for x, y in zip(X, Y, strict=True)],
    "named points": {f"c{i}": point for i, point in enumerate(INTEGER_POINTS.tolist())},
    "pandas": pd.DataFrame({"note": "a, b", "Y": Y, "X": X}, index=range(50, 30, -1)),
    "pandas, nullable": pd.DataFrame({"x": X, "y": Y}, dtype="Float64"),
    "pandas, no headers": pd.DataFrame(INTEGER_POINTS),
    "pandas, in the index": pd.DataFrame({"x": X, "y": Y, "n": 1}).set_index(
        ["x", "y"]
    ),
    "series of pairs": pd.Series(zip(X, Y, strict=True), index=range(50, 30, -1)),
    "rows with names": [
        (f"c{i}", x, y) for i, (x, y) in enumerate(INTEGER_POINTS.tolist())
    ],
    "polars": pl.DataFrame({"x": X, "y": Y}),
}


@pytest.mark.parametrize("input_type", POINT_INPUTS)
def test_all_point_formats_give_same_tour(input_type):
    expected = evotsp.solve(INTEGER_POINTS.astype(float))
    result = evotsp.solve(POINT_INPUTS[input_type])
    assert result.tour.tolist() == expected.tour.tolist()
    assert result.length == expected.length
    edges = INTEGER_POINTS[result.tour] - INTEGER_POINTS[np.roll(result.tour, 1)]
    assert result.length == pytest.approx(np.hypot(*edges.T).sum(), rel=1e-12)


def test_solve_accepts_iterator_of_pairs():
    assert evotsp.solve(zip([0, 3, 3], [0, 0, 4], strict=True)).length == 12


def test_solve_accepts_3d_points():
    cube = list(itertools.product([0, 2], repeat=3))
    assert evotsp.solve(cube).length == 16
    corners = np.eye(3)
    assert evotsp.length(corners, format="points") == pytest.approx(3 * math.sqrt(2))


def test_dataframe_matches_its_csv_file():
    frame = pd.read_csv(CAPITALS)
    result = evotsp.solve(frame, start="Paris")
    expected = solve_with_command(CAPITALS, "--start", "Paris")
    assert (result.tour + 1).tolist() == expected["tour"]
    assert (result.length, result.names) == (expected["length"], expected["names"])
    assert result.reorder(frame).iloc[:, 0].tolist() == expected["names"]

    indexed = frame.set_index(frame.columns[0]).rename_axis(None)
    assert evotsp.solve(indexed, start="Paris").names == expected["names"]
    degrees = frame.select_dtypes("float").to_numpy()
    assert evotsp.length(lat_lon=degrees, tour=result.tour) == result.length


def test_decimal_point_is_not_read_as_thousands_separator():
    frame = pd.DataFrame({"x": [1.125, 4.125, 4.125], "y": [1.125, 1.125, 5.125]})
    assert evotsp.length(frame) == 12
    frame["y"] = ["1,125", "1,125", "5,125"]
    assert evotsp.length(frame, decimal="comma") == 12


def test_reading_keys_apply_to_frames_arrays_and_files():
    frame = pd.DataFrame({"a": [9, 9, 7], "b": [0, 3, 3], "c": [0, 0, 4]})
    frame.to_csv("abc.csv", index=False)
    assert evotsp.length(frame, x_column="b", y_column="c") == 12
    assert evotsp.length(Path("abc.csv"), x_column="b", y_column="c") == 12
    assert evotsp.length(frame.to_numpy(), x_column=2, y_column=3) == 12


def test_lon_lat_format_swaps_columns():
    coordinates = np.array([(46.5, 7.1), (48.2, 9.3), (47.7, 6.4)])
    expected = evotsp.length(lat_lon=coordinates)
    assert evotsp.length(coordinates[:, ::-1], format="lon-lat") == expected
    assert evotsp.length(lat_lon=coordinates[:, ::-1], format="lon-lat") == expected
    named = [(name, *point) for name, point in zip("abc", coordinates, strict=True)]
    assert evotsp.length(lat_lon=named) == expected


def test_z_column_adds_third_coordinate():
    frame = pd.DataFrame({"x": [0, 3, 3], "y": [0, 0, 0], "height": [0, 0, 4]})
    assert (evotsp.length(frame), evotsp.length(frame, z_column="height")) == (6, 12)


def test_edge_list_accepts_dataframe_rows_and_array():
    edges = [
        ("a", "b", 1),
        ("b", "c", 2),
        ("c", "d", 3),
        ("d", "a", 4.5),
        ("a", "c", 0.5),
    ]
    frame = pd.DataFrame(edges, columns=["from", "to", "km"]).assign(minutes=2)
    for data, keys in ((edges, {}), (frame, {"cost_column": "km"})):
        result = evotsp.solve(data, format="one-way", start="c", **keys)
        assert (result.names, result.length) == (list("cdab"), 10.5)
    assert evotsp.solve(frame, format="one-way", cost_column="minutes").length == 8
    array = np.array([(7, 8, 1.5), (8, 9, 2), (9, 7, 3)])
    assert evotsp.solve(array, format="one-way").names == ["7", "8", "9"]


def test_gpx_npy_and_json_files_are_read():
    result = evotsp.solve(CAPITALS)
    result.save("route.gpx")
    assert evotsp.read("route.gpx").names == result.names
    assert evotsp.length("route.gpx") == pytest.approx(result.length)

    costs = np.array([[0, 1, 9], [9, 0, 2], [3, 9, 0]])
    np.save("costs.npy", costs)
    assert evotsp.solve(matrix="costs.npy").length == 6
    tables = {"durations": costs.tolist(), "distances": (10 * costs).tolist()}
    Path("tables.json").write_text(json.dumps(tables))
    assert evotsp.solve("tables.json", sheet="distances").length == 60
    with pytest.raises(ValueError, match="[^-]sheet"):
        evotsp.read("tables.json")


def test_asymmetric_matrix_with_forbidden_edges_is_solved():
    costs = np.random.default_rng(3).integers(1, 99, (7, 7)).astype(float)
    costs[0, 1:4] = math.inf

    def compute_length(path):
        return sum(costs[edge] for edge in itertools.pairwise(path))

    tours = ((0, *rest, 0) for rest in itertools.permutations(range(1, 7)))
    result = evotsp.solve(matrix=costs)
    assert (
        result.length
        == min(map(compute_length, tours))
        == compute_length([*result.tour, 0])
    )
    assert result.names is None

    paths = ((3, *rest, 0) for rest in itertools.permutations([1, 2, 4, 5, 6]))
    path = evotsp.solve(matrix=costs, start=3, end=0)
    assert (path.tour[0], path.tour[-1], path.open) == (3, 0, True)
    assert path.length == min(map(compute_length, paths)) == compute_length(path.tour)

    forbidden = np.isinf(costs)
    for actual in (
        evotsp.solve(costs, matrix=True),
        evotsp.solve(matrix=np.ma.array(np.where(forbidden, 0, costs), mask=forbidden)),
        evotsp.solve(matrix=np.where(forbidden, 0, costs), no_road=0),
        evotsp.solve(matrix=np.where(forbidden, math.nan, costs), no_road=math.nan),
    ):
        assert actual.length == result.length


def test_matrix_is_aligned_by_string_labels(points):
    names = [f"c{i}" for i in range(30)]
    frame = pd.DataFrame(compute_distances(points), index=names, columns=names)
    shuffled = frame[names[::-1]]
    expected = evotsp.solve(points).length
    for result in (
        evotsp.solve(shuffled, start="c7"),
        evotsp.solve(matrix=shuffled, start=7),
    ):
        assert result.length == pytest.approx(expected)
        assert result.names[0] == "c7"

    frame.to_csv("matrix.csv")
    for table in (pd.read_csv("matrix.csv"), pl.read_csv("matrix.csv")):
        for result in (evotsp.solve(table), evotsp.solve(matrix=table)):
            assert result.length == pytest.approx(expected)
            assert result.problem.names == names


ASYMMETRIC_COSTS = np.array(
    [[0, 1, 50, 60], [70, 0, 2, 80], [90, 95, 0, 3], [4, 99, 98, 0]]
)


@pytest.mark.parametrize(
    "labels",
    [[10, 20, 30, 40], [0, 1, 2, 3], ["01", "02", "03", "04"], [1.5, 2.0, 3.0, 4.0]],
)
def test_matrix_is_aligned_by_numeric_labels(labels):
    pd.DataFrame(ASYMMETRIC_COSTS, labels, labels).iloc[:, [2, 0, 3, 1]].to_csv(
        "matrix.csv"
    )
    frame = pd.read_csv("matrix.csv", index_col=0)
    np.testing.assert_array_equal(evotsp.read(matrix=frame).distances, ASYMMETRIC_COSTS)
    if labels[0] == 10:
        for table in (pd.read_csv("matrix.csv"), pl.read_csv("matrix.csv")):
            np.testing.assert_array_equal(
                evotsp.read(matrix=table).distances, ASYMMETRIC_COSTS
            )
        assert evotsp.solve(frame, start="30").names == ["30", "40", "10", "20"]


def test_matrix_is_aligned_by_position_only_if_one_axis_is_unlabelled():
    for columns in (list("abcd"), list("2031"), [1, 2, 3, 4]):
        problem = evotsp.read(matrix=pd.DataFrame(ASYMMETRIC_COSTS, columns=columns))
        np.testing.assert_array_equal(problem.distances, ASYMMETRIC_COSTS)
        assert problem.names == list(map(str, columns))
    for columns in (list("abcd"), [1, 2, 3, 5]):
        with pytest.raises(ValueError, match="same labels"):
            evotsp.read(matrix=pd.DataFrame(ASYMMETRIC_COSTS, [3, 1, 2, 4], columns))
    with pytest.raises(ValueError, match="must be square"):
        evotsp.read(
            matrix=pd.DataFrame(ASYMMETRIC_COSTS[:, :3], [5, 5, 6, 7], [5, 6, 7])
        )


@pytest.mark.parametrize(
    ("dtype", "no_road"), [("f4", 1e30), ("f4", 99999999), ("f2", 9999)]
)
def test_no_road_matches_value_rounded_to_dtype(dtype, no_road):
    costs = np.where(ASYMMETRIC_COSTS > 90, no_road, ASYMMETRIC_COSTS).astype(dtype)
    frame = pd.DataFrame(costs, list("abcd"), list("abcd"))
    for data in (costs, list(costs), frame, frame.reset_index(names="from/to")):
        distances = evotsp.read(matrix=data, no_road=no_road).distances
        np.testing.assert_array_equal(np.isinf(distances), ASYMMETRIC_COSTS > 90)
    with pytest.raises(ValueError, match="differ in precision"):
        evotsp.read(matrix=frame.astype({"a": float}), no_road=no_road)


def test_dict_of_pairs_is_columns_only_if_keys_are_headers():
    expected = evotsp.length(lat_lon=[(46.5, 7.1), (48.2, 9.3)])
    for lat, lon in (("lat", "lon"), ("Latitude (deg)", "stopLng")):
        result = evotsp.solve({lat: [46.5, 48.2], lon: [7.1, 9.3], "id": [1, 2]})
        assert (len(result.tour), result.length) == (2, expected)
    assert evotsp.length({"x": [0, 3], "y": [0, 4], "id": [7, 8]}) == 10
    assert (
        evotsp.length(
            {"a": [0, 3], "b": [0, 4], "c": [7, 8]}, x_column="a", y_column="b"
        )
        == 10
    )
    assert evotsp.length({"Depot": (0, 0), "Mill": (3, 4)}) == 10
    for ambiguous in (
        {"X": [0, 0], "Y": [3, 0], "Z": [3, 4]},
        {"Depot": (0, 0, 1), "Mill": (3, 4, 2)},
    ):
        with pytest.raises(ValueError, match="named points, or columns"):
            evotsp.read(ambiguous)


def test_named_points_are_always_planar():
    rows = [
        ("Depot", 46.4812, 7.0412),
        ("Mill", 46.1834, 8.4634),
        ("Kiln", 47.2556, 7.5556),
    ]
    expected = evotsp.length([row[1:] for row in rows])
    for data in (
        rows,
        [(x, y, name) for name, x, y in rows],
        {name: (x, y) for name, x, y in rows},
    ):
        result = evotsp.solve(data)
        assert (result.length, sorted(result.names)) == (
            expected,
            ["Depot", "Kiln", "Mill"],
        )


def test_row_names_may_be_digits():
    rows = [("7", 0.1, 0.2), ("2", 0.3, 0.5), ("1", 0.9, 0.1)]
    assert evotsp.read(rows).names == ["7", "2", "1"]


def test_endpoint_errors_use_zero_based_indices():
    rows = [("Depot", 0, 0), ("Mill", 3, 0), ("Kiln", 3, 4), ("Mill", 0, 4)]
    with pytest.raises(ValueError, match="indices 1 and 3"):
        evotsp.solve(rows, start="Mill")
    with pytest.raises(ValueError, match="indices 1 and 3"):
        evotsp.solve_many([rows], end="Mill")
    with pytest.raises(ValueError, match="zero-based index as an int"):
        evotsp.solve(rows, start="3")


def test_reorder_accepts_dicts_and_rejects_edge_list():
    columns = {
        "x": [0, 3, 0, 3],
        "y": np.array([0, 4, 4, 0]),
        "name": tuple("abcd"),
        "id": range(4),
    }
    result = evotsp.solve(columns, start=1, end=0)
    ordered = result.reorder(columns)
    assert (list(ordered), list(ordered["name"])) == (list(columns), result.names)
    assert ordered["id"] == result.tour.tolist()
    assert ordered["y"].tolist() == columns["y"][result.tour].tolist()
    assert list(result.reorder(dict.fromkeys("dcba", 0))) == result.names

    ring = [("a", "b", 1), ("c", "d", 3), ("b", "c", 2), ("d", "a", 4)]
    with pytest.raises(ValueError, match="edge list"):
        evotsp.solve(ring, format="one-way").reorder(ring)


def test_problem_is_immutable(points):
    problem = evotsp.read(points)
    for array in (problem.distances, problem.points):
        with pytest.raises(ValueError, match="read-only"):
            array[0, 1] = 9
    for name in ("distances", "points", "names", "optimum"):
        with pytest.raises(AttributeError, match="immutable"):
            setattr(problem, name, None)
    assert evotsp.length(matrix=problem.distances) == pytest.approx(
        evotsp.length(points)
    )


def test_problem_exposes_copy_of_input(points):
    problem, original = evotsp.read(points), points.copy()
    points[:] = 0
    for copy in (problem, pickle.loads(pickle.dumps(problem))):
        assert (len(copy), copy.names, copy.optimum) == (30, None, None)
        np.testing.assert_array_equal(copy.points, original)
        np.testing.assert_allclose(copy.distances, compute_distances(original))
    assert repr(problem) == "<Problem points: 30 cities>"


def test_length_evaluates_tours_and_paths():
    corner = [(0, 0), (3, 0), (3, 4)]
    assert evotsp.length(corner, [1, 0, 2]) == evotsp.length(corner, [1, 0, 2, 1]) == 12
    assert evotsp.length(corner, [1.0, 0.0, 2.0], open=True) == 8


def test_warning_is_attributed_to_calling_line(points):
    write_points("points.csv", points)
    result = evotsp.solve("points.csv")
    with pytest.warns(
        evotsp.EvotspWarning, match="will hold planar x and y"
    ) as captured:
        result.save("route.geojson")
    assert captured[0].filename == __file__
    with pytest.warns(evotsp.EvotspWarning, match="drop it if it holds ids"):
        evotsp.read(np.column_stack([range(30), points]))


DEAD_END = np.where(np.arange(5)[:, None] == 2, math.inf, np.ones((5, 5)))
SQUARE = [(0, 0), (0, 1), (1, 1), (1, 0)]


def build_frame_arguments(**columns):
    return {"points": pd.DataFrame(columns)}


@pytest.mark.parametrize(
    ("arguments", "error", "expected_text"),
    [
        ({}, TypeError, "exactly one of"),
        ({"points": SQUARE, "matrix": SQUARE}, TypeError, "exactly one of"),
        ({"points": 7}, TypeError, "array of numbers, not 7"),
        ({"points": ["a", "b"]}, TypeError, "array of numbers"),
        (
            {"points": {"x": {0: 5, 1: 7}, "y": {0: 1, 1: 2}}},
            TypeError,
            "dict of dicts",
        ),
        ({"lat_lon": SQUARE, "format": "x-y"}, ValueError, "conflicts with lat_lon"),
        ({"points": [(0, 0), (1, None)]}, TypeError, "only numbers, not None"),
        ({"points": [(0, 0), (1,)]}, ValueError, "differ in length"),
        ({"points": [(0, 0), (1, 10**400)]}, ValueError, "too large"),
        ({"points": []}, ValueError, "no cities"),
        ({"points": np.zeros((2, 9))}, ValueError, "transpose"),
        ({"points": np.zeros((9, 9))}, ValueError, "matrix="),
        ({"points": np.zeros((3, 3))}, ValueError, "matrix="),
        ({"points": np.zeros((2, 9, 2))}, ValueError, "solve_many"),
        ({"points": [(0, 0), (1, math.nan)]}, ValueError, "city 1 is not a finite"),
        ({"lat_lon": [(0, 0), (91, 0)]}, ValueError, "city 1 has the latitude 91"),
        ({"matrix": np.zeros((3, 4))}, ValueError, "must be square"),
        ({"matrix": [[0, math.nan], [1, 0]]}, ValueError, "matrix[0, 1] is nan"),
        ({"matrix": DEAD_END}, ValueError, '"2"'),
        ({"matrix": DEAD_END, "x_column": 1}, ValueError, "x_column has no effect"),
        (
            build_frame_arguments(x=[0, 1, 2], y=[0, "far", 2]),
            ValueError,
            "DataFrame, row 1: ",
        ),
        (
            build_frame_arguments(x=[0, None, 2, 3], y=[0, None, 2, 5]),
            ValueError,
            "3 of the 4 rows",
        ),
        (
            build_frame_arguments(a=[0, 5], b=[7, 1], c=[1, 3], d=[2, 9]),
            ValueError,
            "x_column and y_column",
        ),
        ({"points": "berlin53"}, FileNotFoundError, "did you mean berlin52"),
        ({"points": "berlin53"}, ValueError, "no such file"),
    ],
)
def test_invalid_problem_error_uses_python_terms(arguments, error, expected_text):
    with pytest.raises(error) as captured:
        evotsp.solve(**arguments)
    message = str(captured.value)
    assert expected_text in message
    assert "--" not in message and "⟨" not in message
