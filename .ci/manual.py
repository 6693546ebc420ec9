"""Locates the pages and plans of the manual, in the checkout or in an exported release."""

import sys
from collections.abc import Iterable
from pathlib import Path

from code_blocks import read_blocks

CHECKOUT = Path(__file__).resolve().parent.parent

# The pages that the compatibility promise covers.
USER_PAGE_PATTERNS = ("README.md", "docs/*.md", "crates/*/README.md")

# For each method of `Registry`, the name that the manual's example program registers with it.
CUSTOM_NAMES = {"add_crossover": "window", "add_solver": "annealing"}


def find_pages(root: Path, patterns: Iterable[str]) -> list[Path]:
    """Returns the files under `root` that match `patterns`. Exits if a pattern matches none."""
    pages = []
    for pattern in patterns:
        matches = sorted(root.glob(pattern))
        if not matches:
            sys.exit(f"no page matches {root / pattern}")
        pages += matches
    return pages


def find_custom_plans(page: Path, program: str) -> list[str]:
    """Returns the plans on `page` that use an operator or solver registered by `program`."""
    names = [name for method, name in CUSTOM_NAMES.items() if method in program]
    plans = read_blocks("toml", page)
    return [plan for plan in plans if any(name in plan for name in names)]
