"""Checks the manual's commands, plans and links against an evotsp binary."""

import argparse
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from code_blocks import read_blocks
from jsonschema.validators import validator_for
from manual import CHECKOUT, USER_PAGE_PATTERNS, find_custom_plans, find_pages

OTHER_PAGE_PATTERNS = ("CHANGELOG.md", "studies/*.md", "datasets/README.md")
USAGE_ERROR_STATUS = 2

# A command, and the error message that the page shows below it, if any.
COMMAND = re.compile(
    r"^(?:    )?(?:\$ )?(evotsp .*)\n(?:(?:    )?(error: .*))?", re.MULTILINE
)
SHELL_BLOCK = re.compile(
    r"^```(?:sh|console)\n.*?^```$|^(?:    [^\n]*\n)+", re.MULTILINE | re.DOTALL
)
FENCED_BLOCK = re.compile(r"^```.*?^```$", re.MULTILINE | re.DOTALL)

LOCATIONS_CSV = """\
name,lat,lon
Depot,46.48,7.04
Mill,46.18,8.46
Kiln,46.9,7.5
Ford,47,8
"""


def create_input_files(root: Path, page: Path, directory: Path) -> None:
    """Creates the files that the examples on `page` read in `directory`."""
    for name in ("configs", "datasets"):
        shutil.copytree(
            root / name, directory / name, ignore=shutil.ignore_patterns("tsplib")
        )
    for name in ("cities.tsp", "mine/a.tsp"):
        (directory / name).parent.mkdir(exist_ok=True)
        shutil.copy(root / "datasets/grid64.tsp", directory / name)
    for name in ("places.csv", "stops.csv"):
        (directory / name).write_text(LOCATIONS_CSV)
    for table in read_blocks("csv", page):
        if table.startswith("instance,"):
            (directory / "lkh.csv").write_text(table)
            break


def reduce_workload(arguments: list[str]) -> list[str]:
    """Returns `arguments` with a small budget or `--dry-run`, and without `--submit`."""
    arguments = [argument for argument in arguments if argument != "--submit"]
    subcommand = arguments[0]
    if subcommand == "tune" or (subcommand == "run" and arguments[1] != "plan.toml"):
        return arguments if "--dry-run" in arguments else [*arguments, "--dry-run"]
    if subcommand == "run":
        return [*arguments, "--evaluations", "500"]
    if "--time-limit" in arguments:
        arguments[arguments.index("--time-limit") + 1] = "0.2"
    return arguments


def read_prose(page: Path) -> str:
    return FENCED_BLOCK.sub("", page.read_text())


def read_anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", read_prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}


class ManualChecker:
    """Checks the manual under `root`. Each `check_*` method yields error messages."""

    def __init__(self, binary: Path, root: Path, is_release: bool) -> None:
        self.binary = binary
        self.root = root
        self.is_release = is_release
        self.check_counts: Counter[str] = Counter()
        schema = json.loads(subprocess.check_output([binary, "schema"]))
        validator_class = validator_for(schema)
        validator_class.check_schema(schema)
        self.validator = validator_class(schema)

    def run_evotsp(
        self, arguments: list[str], directory: Path
    ) -> subprocess.CompletedProcess[str]:
        command = [str(self.binary), *arguments]
        return subprocess.run(
            command, cwd=directory, capture_output=True, text=True, check=False
        )

    def check_manual(self) -> Iterator[str]:
        if self.validator.is_valid({"matrix": [{"crossovr": "ox"}]}):
            yield "the schema accepts the unknown key `crossovr`"
        for path in sorted(self.root.glob("configs/**/*.toml")):
            self.check_counts["plan files"] += 1
            for error in self.validator.iter_errors(tomllib.loads(path.read_text())):
                yield f"{path}: {error.message}"

        pages = find_pages(self.root, USER_PAGE_PATTERNS)
        required_kinds = ["plan files", "commands", "plan blocks"]
        if not self.is_release:
            pages += find_pages(self.root, OTHER_PAGE_PATTERNS)
            required_kinds.append("links")
        for page in pages:
            yield from (f"{page}: {message}" for message in self.check_page(page))
        for kind in required_kinds:
            if not self.check_counts[kind]:
                yield f"{self.root}: found no {kind}"

    def check_page(self, page: Path) -> Iterator[str]:
        if not self.is_release:
            yield from self.check_links(page)
        with tempfile.TemporaryDirectory() as name:
            directory = Path(name)
            create_input_files(self.root, page, directory)
            yield from self.check_commands(page, directory)
            yield from self.check_plans(page, directory)

    def check_links(self, page: Path) -> Iterator[str]:
        prose = re.sub(r"`[^`\n]*`", "", read_prose(page))
        for link in re.findall(r"\]\(([^):]+)\)", prose):
            self.check_counts["links"] += 1
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in read_anchors(target)):
                yield f"broken link {link}"

    def check_commands(self, page: Path, directory: Path) -> Iterator[str]:
        for block in SHELL_BLOCK.findall(page.read_text()):
            for line, expected_error in COMMAND.findall(block.replace("\\\n", "")):
                self.check_counts["commands"] += 1
                print(f"running {line}", flush=True)
                arguments = shlex.split(line.split(" > ")[0], comments=True)[1:]
                result = self.run_evotsp(reduce_workload(arguments), directory)
                expected_status = USAGE_ERROR_STATUS if expected_error else 0
                if result.returncode != expected_status:
                    yield (
                        f"`{line}` exited with status {result.returncode}, "
                        f"expected {expected_status}: {result.stderr}"
                    )
                elif not self.is_release and expected_error not in result.stderr:
                    yield f"`{line}` printed {result.stderr!r}, expected {expected_error!r}"

    def check_plans(self, page: Path, directory: Path) -> Iterator[str]:
        """Validates each TOML block against the schema, and dry-runs each complete plan."""
        # The standard binary lacks their operators and solvers. `outside` and `rust_examples.py`
        # run them with the page's own programs.
        custom_plans = find_custom_plans(page, "".join(read_blocks("rust", page)))
        for text in read_blocks("toml", page):
            self.check_counts["plan blocks"] += 1
            try:
                plan = tomllib.loads(text)
            except tomllib.TOMLDecodeError as error:
                yield f"invalid TOML: {error}"
                continue
            if text in custom_plans:
                continue
            yield from (error.message for error in self.validator.iter_errors(plan))
            if "instances" in plan and plan.keys() & {"matrix", "tune"}:
                (directory / "example.toml").write_text(text)
                subcommand = "tune" if "tune" in plan else "run"
                arguments = [subcommand, "example.toml", "--dry-run"]
                result = self.run_evotsp(arguments, directory)
                if result.returncode != 0:
                    yield result.stderr


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument(
        "--release",
        type=Path,
        metavar="ROOT",
        help="check an exported release instead, ignoring its links and error texts",
    )
    args = parser.parse_args()

    checker = ManualChecker(
        args.binary.resolve(), args.release or CHECKOUT, args.release is not None
    )
    errors = list(checker.check_manual())
    counts = (f"{count} {kind}" for kind, count in checker.check_counts.items())
    print(f"Checked {', '.join(counts)}.")
    sys.exit("\n".join(errors) or None)


if __name__ == "__main__":
    main()
