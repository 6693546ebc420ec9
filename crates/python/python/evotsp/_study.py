"""The results of a plan."""

import csv
import html
import io
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ._arrays import Index

if TYPE_CHECKING:
    from pandas import DataFrame

    from ._core import StudyData

# Columns of names and hashes, which must not be parsed as numbers.
_TEXT_COLUMNS = ("plan", "run", "instance", "group", "configuration", "label", "error")


class Finding(NamedTuple):
    """The report's conclusion for one plan, over all instances or over one group."""

    plan: str
    group: str | None
    headline: str
    notes: list[str]


class Study:
    """The runs of a plan and their report. A notebook shows the report's page.

    Each CSV file in the output directory is available as a DataFrame, which needs pandas;
    `rows` does not. The files are read once, so later runs in the directory do not change them.

    Attributes:
        name: The plan's name.
        folder: The output directory.
        findings: The report's conclusions.
        failures: The error message of each failed run.
        made: The number of runs that this call executed.
        reused: The number of runs that were already stored.
    """

    def __init__(self, data: "StudyData") -> None:
        self.name: str = data["name"]
        self.folder: Path = Path(data["output_directory"]).absolute()
        self.findings: list[Finding] = [
            Finding(*finding) for finding in data["findings"]
        ]
        self.failures: list[str] = data["failures"]
        self.made: int = data["executed_count"]
        self.reused: int = data["reused_count"]
        self._text = data["text"]
        self._page = (self.folder / "report.html").read_text(encoding="utf-8")
        self._files = {
            path.stem: path.read_bytes() for path in self.folder.glob("*.csv")
        }

    @property
    def tables(self) -> list[str]:
        """The names that `table` and `rows` accept."""
        return sorted(self._files)

    def table(self, name: str) -> "DataFrame":
        """Return the file `NAME.csv` as a new DataFrame."""
        content = self._get_file_content(name)
        try:
            import pandas
        except ImportError as error:
            hint = f"install it, or use rows({name!r})"
            raise ImportError(f"a DataFrame needs pandas; {hint}") from error
        # By default, pandas before 3.1 parses the last digit of some floats incorrectly.
        is_old_pandas = tuple(map(int, pandas.__version__.split(".")[:2])) < (3, 1)
        precision_options: dict[str, Any] = (
            {"float_precision": "round_trip"} if is_old_pandas else {}
        )
        frame: DataFrame = pandas.read_csv(
            io.BytesIO(content),
            dtype=dict.fromkeys(_TEXT_COLUMNS, str),
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
            **precision_options,
        )
        return frame

    def rows(self, name: str) -> list[dict[str, str]]:
        """Return the rows of the file `NAME.csv`, with string values."""
        text = self._get_file_content(name).decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(text, newline="")))

    def _get_file_content(self, name: str) -> bytes:
        if name in self._files:
            return self._files[name]
        hint = f"it has {', '.join(self.tables)}"
        if name in ("population", "why"):
            hint = "it requires inspect = true in a plan of the solver ga"
        raise ValueError(f"this study has no table {name!r}; {hint}")

    @cached_property
    def runs(self) -> "DataFrame":
        """A row for each run."""
        return self.table("runs")

    @cached_property
    def traces(self) -> "DataFrame":
        """Each run's best length against evaluations and CPU time."""
        return self.table("traces")

    @cached_property
    def summary(self) -> "DataFrame":
        """A row for each configuration, with its rank, mean gap and tests."""
        return self.table("summary")

    @cached_property
    def by_instance(self) -> "DataFrame":
        """A row for each configuration on each instance."""
        return self.table("by_instance")

    @cached_property
    def population(self) -> "DataFrame":
        """Samples of each run's population, if the plan has `inspect = true`."""
        return self.table("population")

    @cached_property
    def why(self) -> "DataFrame":
        """Each configuration's offspring diagnostics, if the plan has `inspect = true`."""
        return self.table("why")

    def __repr__(self) -> str:
        return f"{self._text}\nReport: {self.folder / 'report.html'}"

    def _repr_html_(self) -> str:
        # An iframe isolates the page's styles from the notebook's.
        style = "width: 100%; height: 80vh; min-height: 30em; border: 0"
        title, page = html.escape(self.name), html.escape(self._page)
        return f'<iframe title="{title}" style="{style}" srcdoc="{page}"></iframe>'


class Tuned(Study):
    """The winner of tuning, and the study that compares it with the plan's configurations.

    Attributes:
        winner: Its settings, which `solve` takes as keywords and a plan as a matrix. As in
            `solve`, `start` and `end` are zero-based.
    """

    def __init__(self, data: "StudyData", winner: dict[str, Any]) -> None:
        super().__init__(data)
        self.winner: dict[str, Any] = winner
        for key in ("start", "end"):
            if isinstance(winner.get(key), int):
                winner[key] = Index(winner[key])

    @cached_property
    def candidates(self) -> "DataFrame":
        """A row for each candidate that raced."""
        return self.table("candidates")

    @cached_property
    def races(self) -> "DataFrame":
        """The results of the candidates in each race."""
        return self.table("races")

    @cached_property
    def ablation(self) -> "DataFrame":
        """The effect of each setting on the path from the defaults to the winner."""
        return self.table("ablation")

    def __repr__(self) -> str:
        settings = ", ".join(f"{key}={value!r}" for key, value in self.winner.items())
        return f"Winner: {settings}\n\n{super().__repr__()}"
