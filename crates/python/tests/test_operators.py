"""Python operators, and direct calls of the built-in operators."""

import functools
import queue
import random
import traceback

import numpy as np
import pytest

import evotsp
from conftest import compute_distances, drain_queue, is_tour


def head(first, second, rng, fraction=0.5):
    """A prefix of the first parent, and the rest in the order of the second."""
    prefix = first[: rng.integers(1 + int(fraction * len(first)))]
    return np.concatenate([prefix, second[~np.isin(second, prefix)]])


def test_python_operators_are_deterministic_for_seed(points):
    evotsp.crossover("head")(head)

    @evotsp.mutation
    def flip_part(tour, rng):
        start, end = sorted(rng.integers(len(tour), size=2))
        tour[start:end] = tour[start:end][::-1]

    @evotsp.selection("tournament-of-two")
    def select_better(lengths, rng):
        return rng.integers(len(lengths), size=2).min()

    def solve_with_seed(seed):
        names = {
            "crossover": head,
            "mutation": "flip_part",
            "selection": "tournament-of-two",
        }
        return evotsp.solve(points, evaluations=1500, population=20, seed=seed, **names)

    first_result, repeated, other_seed = (
        solve_with_seed(1),
        solve_with_seed(1),
        solve_with_seed(2),
    )
    assert (
        first_result.tour.tolist() == repeated.tour.tolist() != other_seed.tour.tolist()
    )
    assert first_result.length < 0.75 * first_result.trace["length"][0]
    assert (
        first_result.settings["crossover"],
        first_result.settings["head_fraction"],
    ) == ("head", 0.5)
    assert evotsp.operators()["crossover"]["head"].startswith("A prefix")


def test_island_run_is_independent_of_thread_count(points):
    evotsp.crossover("head")(head)
    settings = {
        "islands": 3,
        "migration_interval": 2,
        "population": 30,
        "generations": 9,
    }
    first_result, threaded_result = (
        evotsp.solve(points, crossover="head", threads=threads, **settings)
        for threads in (1, 3)
    )
    assert first_result.tour.tolist() == threaded_result.tour.tolist()


def test_operator_receives_typed_parameters_distances_and_lengths(points):
    calls = queue.Queue()

    @evotsp.crossover("spy")
    def spy(
        a, b, rng, distances, size=3, share: float = 1, deep=False, how="x", fixed=(1,)
    ):
        calls.put(
            {"parameters": (size, share, deep, how, fixed), "distances": distances}
        )
        offspring = a.copy()
        a[:] = b[:] = 0  # The parents are copies.
        return offspring.astype(float).tolist()

    @evotsp.selection("spy")
    def select_uniformly(lengths, rng):
        calls.put({"lengths": lengths})
        return int(rng.integers(len(lengths)))

    settings = {
        "crossover": "spy",
        "selection": "spy",
        "mutation": "none",
        "evaluations": 9,
    }
    result = evotsp.solve(
        points, spy_share=0.25, spy_deep=True, spy_how="y", **settings
    )
    recorded = {
        key: value for call in drain_queue(calls) for key, value in call.items()
    }
    assert recorded["parameters"] == (3, 0.25, True, "y", (1,))
    np.testing.assert_allclose(recorded["distances"], compute_distances(points))
    assert not recorded["distances"].flags.writeable
    assert recorded["lengths"][0] == pytest.approx(result.length)
    assert (np.diff(recorded["lengths"]) >= 0).all()
    for key, value, pattern in (
        ("spy_size", 0.5, "; to allow fractions, write size=3.0 in"),
        ("spy_share", "much", "expected a number$"),
        ("spy_deep", 2, "expected true or false$"),
    ):
        with pytest.raises(ValueError, match=f"{key}.*{pattern}"):
            evotsp.solve(points, **{key: value}, **settings)
        plan = {"instances": [points], "matrix": {"crossover": "spy", key: value}}
        with pytest.raises(ValueError, match=f"{key}.*{pattern}"):
            evotsp.run(plan, evaluations=9)
    with pytest.raises(ValueError, match="spy_size has no effect"):
        evotsp.solve(points, spy_size=4, crossover="ox")


def test_wrapper_defaults_override_wrapped_defaults(points):
    def record_fraction(first, second, rng, fraction=0.5):
        recorded.put(fraction)
        return first

    def wrap_function(function):
        return functools.wraps(function)(
            lambda *arguments, **keys: function(*arguments, **keys)
        )

    partial = functools.update_wrapper(
        functools.partial(record_fraction, fraction=0.9), record_fraction
    )
    for wrapper in (
        partial,
        wrap_function(partial),
        functools.partial(wrap_function(record_fraction), fraction=0.9),
        functools.wraps(record_fraction)(
            lambda a, b, rng, fraction=0.9: record_fraction(a, b, rng, fraction)
        ),
        functools.wraps(record_fraction)(
            lambda *arguments, fraction=0.9: record_fraction(*arguments, fraction)
        ),
    ):
        recorded = queue.Queue()
        evotsp.crossover("wrapped")(wrapper)
        result = evotsp.solve(points, crossover="wrapped", evaluations=3)
        setting = result.settings["wrapped_fraction"]
        assert set(drain_queue(recorded)) == {setting} == {0.9}


def test_python_mutation_supports_every_representation(points):
    evotsp.mutation("roll")(lambda tour, rng: np.roll(tour[::-1], 3))
    for crossover in ("ox", "opx", "hx", "rk-uniform"):
        result = evotsp.solve(
            points, crossover=crossover, mutation="roll", evaluations=200
        )
        assert result.length == evotsp.length(points, result.tour)


def test_operator_exception_is_cause_of_operator_error(points, capfd):
    @evotsp.crossover
    def broken(first, second, rng):
        return first[99]

    with pytest.raises(
        evotsp.OperatorError, match="crossover broken raised IndexError"
    ) as exception_info:
        evotsp.solve(points, crossover="broken")
    assert isinstance(exception_info.value.__cause__, IndexError)
    assert "return first[99]" in "".join(
        traceback.format_exception(exception_info.value)
    )
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("role", "function", "pattern"),
    [
        ("crossover", lambda a, b, rng: None, "returned None, expected a tour"),
        ("crossover", lambda a, b, rng: (a, b), "returned a pair"),
        ("crossover", lambda a, b, rng: a / 2, "returned an array of float64"),
        ("crossover", lambda a, b, rng: a[1:], "expected 30 cities, got 29"),
        ("crossover", lambda a, b, rng: a + 1, "cities in 0..30, got 30"),
        ("crossover", lambda a, b, rng: a - 1, "cities in 0..30, got -1"),
        ("crossover", lambda a, b, rng: a + 2**16, "cities in 0..30, got 655"),
        ("crossover", lambda a, b, rng: a * 0, "invalid offspring"),
        ("mutation", lambda tour, rng: tour.fill(3), "invalid offspring"),
        ("selection", lambda lengths, rng: -1, "expected an index from 0 to 99"),
        ("selection", lambda lengths, rng: lengths[0], "expected an index"),
    ],
)
def test_invalid_return_value_raises_operator_error(points, role, function, pattern):
    getattr(evotsp, role)("bad")(function)
    with pytest.raises(evotsp.OperatorError, match=f"^the {role} bad .*{pattern}"):
        evotsp.solve(points, evaluations=500, **{role: "bad"})


@pytest.mark.parametrize(
    ("name", "function", "error", "pattern"),
    [
        ("My OX", head, ValueError, "lower-case"),
        (3, head, TypeError, "string"),
        (None, lambda a, b, rng: a, ValueError, "invalid crossover name"),
        ("few", lambda a, b: a, TypeError, r"takes \(first, second, rng\)"),
        ("many", lambda a, b, rng, size: a, TypeError, "size"),
        ("time", lambda a, b, rng, limit=1: a, ValueError, "time_limit already"),
    ],
)
def test_invalid_operator_definition_raises(name, function, error, pattern):
    with pytest.raises(error, match=pattern):
        evotsp.crossover(name)(function)


def test_python_operator_shadows_built_in_operator(points):
    expected = evotsp.solve(points, crossover="none", mutation="none", evaluations=200)
    evotsp.crossover("pmx")(lambda a, b, rng: a)
    actual = evotsp.solve(points, crossover="pmx", mutation="none", evaluations=200)
    assert actual.length == expected.length
    with pytest.raises(ValueError, match="means no mutation"):
        evotsp.mutation("none")(lambda tour, rng: tour)


def test_redefinition_replaces_operator(points):
    evotsp.crossover("custom-ox")(lambda a, b, rng, size=1: None)
    evotsp.crossover("custom_ox")(lambda a, b, rng, size=2: a)
    result = evotsp.solve(points, crossover="custom_ox", evaluations=5)
    assert result.settings["custom_ox_size"] == 2


def test_global_rng_use_warns(points):
    evotsp.crossover("unseeded")(lambda a, b, rng: random.choice([a, b]))
    with pytest.warns(evotsp.EvotspWarning, match="must draw from its `rng`"):
        evotsp.solve(points, crossover="unseeded", evaluations=5)


def test_built_in_operators_return_valid_arrays(points):
    rng = np.random.default_rng(1)
    first, second, problem = (
        rng.permutation(30),
        rng.permutation(30),
        evotsp.read(points),
    )
    names = evotsp.operators()
    for name in names["crossover"]:
        offspring = evotsp.cross(name, first, second, 7, problem=problem)
        assert is_tour(offspring, 30), name
        assert (
            offspring.tolist()
            == evotsp.cross(name, first, second, 7, problem=points).tolist()
        )
        assert is_tour(evotsp.cross(name, first, second, rng), 30), name
    for name in names["mutation"].keys() - {"none"}:
        mutants = [
            evotsp.mutate(name, first, rng, problem=problem, parent=second)
            for _ in range(20)
        ]
        assert all(is_tour(mutant, 30) for mutant in mutants), name
        assert any(
            problem.length(mutant) != problem.length(first) for mutant in mutants
        ), name
    for name in names["selection"]:
        assert 0 <= evotsp.select(name, rng.random(50), rng) < 50, name


def test_built_in_operators_return_expected_values(points):
    offspring = evotsp.cross("cx", [0, 1, 2, 3, 4], [1, 0, 4, 3, 2])
    assert offspring.tolist() == [0, 1, 4, 3, 2]
    assert (evotsp.mutate("swap", range(9), 1) != np.arange(9)).sum() == 2
    assert "ox1" in evotsp.operators()["crossover"]["ox"]
    by_alias, by_name = (
        evotsp.cross(n, range(30), np.argsort(points[:, 0]), 1) for n in ("ox1", "ox")
    )
    assert by_alias.tolist() == by_name.tolist()
    assert evotsp.mutate("none", [2, 0, 1]).tolist() == [2, 0, 1]
    rng = np.random.default_rng(1)
    selected_indices = [evotsp.select("roulette", [0.3, 0.1], rng) for _ in range(2000)]
    assert np.mean(selected_indices) == pytest.approx(0.75, abs=0.04)
    with pytest.raises(ValueError, match="second has 3 cities, expected 4"):
        evotsp.cross("ox", range(4), range(3))
    with pytest.raises(ValueError, match="tours of 30 cities"):
        evotsp.cross("hx", range(4), range(4), problem=points)
    with pytest.raises(ValueError, match="no parameter population"):
        evotsp.cross("ox", range(4), range(4), population=3)
