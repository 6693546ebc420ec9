"""Builds each Rust block in the user docs of exported releases against the checkout, and runs it."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from code_blocks import read_blocks
from manual import CHECKOUT, USER_PAGE_PATTERNS, find_custom_plans, find_pages

# Examples of a breaking change in CHANGELOG.md. Each must still compile, and must fail with this
# text in its error message.
EXPECTED_ERRORS = {
    # It passes Windows-1252 bytes to `decode`, which no longer guesses the encoding.
    "3e5a4fa-crates-text-README-1": "not valid UTF-8",
}

MANIFEST_HEADER = """\
[package]
name = "released-examples"
edition = "2024"

[workspace]

[dependencies]
tempfile = "3"
"""


@dataclass(frozen=True)
class Example:
    """One Rust block. `name` is the name of its binary."""

    name: str
    source: str
    page: Path
    root: Path


def find_examples(root: Path) -> list[Example]:
    examples = []
    for page in find_pages(root, USER_PAGE_PATTERNS):
        prefix = "-".join([root.name, *page.relative_to(root).with_suffix("").parts])
        for number, block in enumerate(read_blocks("rust", page), start=1):
            # Rustdoc wraps a block without `main` in the same way.
            source = block if "fn main(" in block else f"fn main() {{\n{block}}}\n"
            examples.append(Example(f"{prefix}-{number}", source, page, root))
    if not examples:
        sys.exit(f"{root}: found no Rust blocks")
    return examples


def write_project(examples: list[Example], project: Path) -> None:
    """Writes a Cargo project with one binary for each of `examples`."""
    (project / "src/bin").mkdir(parents=True)
    for example in examples:
        (project / f"src/bin/{example.name}.rs").write_text(example.source)
    # `evotsp-cli` enables every feature of the other crates, so these dependencies resolve as in
    # the projects of `outside`, and reuse their build.
    manifest = MANIFEST_HEADER
    for path in sorted(CHECKOUT.glob("crates/*/Cargo.toml")):
        package = tomllib.loads(path.read_text())["package"]["name"]
        if package != "evotsp-python":
            manifest += f"{package} = {{ path = '{path.parent}' }}\n"
    (project / "Cargo.toml").write_text(manifest)
    shutil.copy(CHECKOUT / "Cargo.lock", project)


def build_project(project: Path) -> dict[str, str]:
    """Returns the path of each binary, by name. Exits if the build fails."""
    command = (
        "cargo build --quiet --keep-going --message-format json-render-diagnostics"
    )
    result = subprocess.run(
        command.split(), cwd=project, stdout=subprocess.PIPE, check=False
    )
    if result.returncode != 0:
        sys.exit("the released examples do not compile against the checkout")
    return {
        message["target"]["name"]: message["executable"]
        for message in map(json.loads, result.stdout.splitlines())
        if message.get("executable")
    }


def check_run(example: Example, command: list[str], plan: str = "") -> Iterator[str]:
    """Runs `command` in a new directory with `cities.tsp` and `plan.toml`. Yields error messages."""
    with tempfile.TemporaryDirectory() as directory:
        shutil.copy(example.root / "datasets/grid64.tsp", Path(directory, "cities.tsp"))
        Path(directory, "plan.toml").write_text(plan)
        result = subprocess.run(
            command, cwd=directory, capture_output=True, text=True, check=False
        )
    outcome = f"{example.name} exited with status {result.returncode}"
    expected_error = EXPECTED_ERRORS.get(example.name)
    if expected_error is None:
        print(outcome)
        if result.returncode != 0:
            yield f"{outcome}: {result.stderr}"
    else:
        print(f"{outcome} (a breaking change in CHANGELOG.md)")
        if result.returncode == 0 or expected_error not in result.stderr:
            yield f"{outcome}, expected the error {expected_error!r}: {result.stderr}"


def check_example(example: Example, binary: str) -> Iterator[str]:
    """Runs `binary`. If it is a custom command line, runs the plans that the page shows for it."""
    if "env::args" not in example.source:
        yield from check_run(example, [binary])
        return
    plans = find_custom_plans(example.page, example.source)
    if not plans:
        yield f"{example.name} takes arguments, but {example.page} has no plan for it"
    for plan in plans:
        if "tune" in tomllib.loads(plan):
            arguments = ["tune", "plan.toml", "--dry-run"]
        else:
            arguments = ["run", "plan.toml", "--evaluations", "500"]
        yield from check_run(example, [binary, *arguments], plan)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roots", type=Path, nargs="+", metavar="ROOT")
    roots = parser.parse_args().roots
    examples = [example for root in roots for example in find_examples(root)]

    errors: list[str] = []
    with tempfile.TemporaryDirectory() as project:
        write_project(examples, Path(project))
        binaries = build_project(Path(project))
        for example in examples:
            errors += check_example(example, binaries[example.name])
    print(f"Ran {len(examples)} Rust examples.")
    sys.exit("\n".join(errors) or None)


if __name__ == "__main__":
    main()
