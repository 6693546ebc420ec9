"""Running plans, tuning and reports."""

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from . import _core, _operators
from ._arrays import validate_integer
from ._errors import emit_warning
from ._keywords import Value, format_keyword_value, group_keywords
from ._plans import build_plan
from ._problem import PathArgument
from ._progress import StatusLine
from ._study import Study, Tuned


def run(
    plan: PathArgument | Mapping[str, Any],
    out: PathArgument | None = None,
    *,
    problems: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    profile: str | None = None,
    seeds: int | None = None,
    shard: str | None = None,
    progress: bool = False,
    **budget: Value,
) -> Study:
    """Execute the runs of a plan that are not stored yet, and write the report.

    Each run is stored when it ends, so after Ctrl-C or a crash the same call resumes, and so
    does `evotsp run`. A failed run causes a warning, and its row of `runs` has the error.

    Args:
        plan: A path, or a dict that is shaped like the TOML. Its `instances` may also hold
            arrays, DataFrames and `Problem`s, or be a dict from names to those. Its
            operators may be functions. As in TOML, its `start` and `end` count from 1.
        out: The output directory; by default `results/NAME`.
        problems: Points or `Problem`s, under the names that the plan file uses for them.
        jobs: The number of parallel runs. The default is one for each core, or 1 if
            the plan names an operator that is written in Python.
        profile: One of the plan's named sets of overrides.
        seeds: Runs the seeds 1 to this number, overriding the plan.
        shard: Executes only one shard of the runs, such as `"0/4"`.
        progress: Shows the progress on standard error.
        budget: Stop rules such as `cpu_limit=2`, which replace the plan's entire budget.
    """
    stop_rules = group_keywords(run, budget, ("budget",))["budget"]
    core_plan = build_plan(plan, problems, out, jobs)
    registry = _operators.build_fingerprinted_registry()
    seeds = validate_integer(seeds, "seeds", 1)
    with _monitor_study(registry, progress) as status_line:
        data = _core.run_plan(
            core_plan, registry, profile, seeds, shard, stop_rules, status_line.update
        )
        study = Study(data)
    _warn_about_failures(study)
    return study


def tune(
    plan: PathArgument | Mapping[str, Any],
    out: PathArgument | None = None,
    *,
    problems: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    runs: int | None = None,
    seed: int | None = None,
    progress: bool = False,
) -> Tuned:
    """Find good settings by racing, and test the winner on held-out instances.

    The plan needs a `tune` table. Resuming and the other arguments are as for `run`.

    Args:
        runs: The maximum number of runs in the races, overriding the plan.
        seed: The seed for sampling candidates, overriding the plan.
    """
    core_plan = build_plan(plan, problems, out, jobs)
    registry = _operators.build_fingerprinted_registry()
    runs, seed = validate_integer(runs, "runs", 1), validate_integer(seed, "seed", 0)
    with _monitor_study(registry, progress) as status_line:
        tuned = Tuned(
            *_core.tune_plan(core_plan, registry, runs, seed, status_line.update)
        )
    _warn_about_failures(tuned)
    return tuned


def report(
    results: PathArgument | Study | Mapping[str, Any] | Iterable[PathArgument | Study],
    out: PathArgument | None = None,
    *,
    others: PathArgument | Iterable[PathArgument] = (),
    target: float | str | None = None,
    question: str | None = None,
    level: float | None = None,
    decimal: str | None = None,
    iohanalyzer: bool = False,
) -> Study:
    """Write the tables and charts of stored runs, and return the study. Nothing is run.

    Args:
        results: An output directory or a `Study`, or several of one plan, such as its shards.
            A plan, as a dict or a TOML file, selects the directory that `run` would use.
        out: The directory for the files; by default the first of `results`. With a plan it
            is the plan's output directory, as in `run`.
        others: CSV files of other tools' results, with the columns `instance` and `length`.
        target: Measures the cost of reaching this length, `"optimum"`, or a gap such as `"1%"`.
        question: What the headline answers: `"these-instances"` or `"similar-instances"`.
        level: The significance level.
        decimal: The decimal mark of `others`, `"point"` or `"comma"`, if it is ambiguous.
        iohanalyzer: Also writes `iohanalyzer.csv`, the traces as IOHanalyzer reads them.
    """
    options = {
        "target": target,
        "question": question,
        "level": level,
        "decimal": decimal,
    }
    keys = [
        (key, format_keyword_value(key, value))
        for key, value in options.items()
        if value is not None
    ]
    directories = _resolve_directories(results, out)
    output_directory = None if out is None else os.path.expanduser(out)
    return Study(
        _core.write_report(
            directories, output_directory, _list_paths(others), keys, bool(iohanalyzer)
        )
    )


@contextlib.contextmanager
def _monitor_study(
    registry: _core.OperatorRegistry, progress: bool
) -> Iterator[StatusLine]:
    with (
        StatusLine(progress) as status_line,
        _operators.warn_on_global_rng_use(registry),
        _operators.explain_integer_defaults(),
    ):
        yield status_line


def _resolve_directories(
    results: Any, output_directory: PathArgument | None
) -> list[PathArgument]:
    is_path = isinstance(results, str | os.PathLike)
    is_plan_file = is_path and os.fspath(results).lower().endswith(".toml")
    if not (is_plan_file or isinstance(results, Mapping)):
        return _list_paths(results)
    if output_directory is not None:
        return _list_paths(output_directory)
    registry = _operators.build_registry(_operators.list_user_operators())
    return [build_plan(results, None, None, None).resolve_output_directory(registry)]


def _list_paths(
    locations: PathArgument | Study | Iterable[PathArgument | Study],
) -> list[PathArgument]:
    items = (
        [locations] if isinstance(locations, str | os.PathLike | Study) else locations
    )
    return [
        item.folder if isinstance(item, Study) else os.path.expanduser(item)
        for item in items
    ]


def _warn_about_failures(study: Study) -> None:
    if study.failures:
        failure_count = len(study.failures)
        emit_warning(
            f"{failure_count} of the runs failed; the first error was: {study.failures[0]}"
        )
