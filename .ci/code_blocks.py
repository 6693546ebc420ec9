"""Prints a fenced code block of a Markdown page. Fails unless exactly one block matches."""

import argparse
import re
import sys
from pathlib import Path


def read_blocks(language: str, page: Path) -> list[str]:
    """Returns the contents of the blocks in `language`. Attributes such as `,no_run` are ignored."""
    pattern = rf"^```{language}(?:,[^\n]*)?\n(.*?)^```$"
    return re.findall(pattern, page.read_text(), re.MULTILINE | re.DOTALL)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language")
    parser.add_argument("page", type=Path)
    parser.add_argument("--containing", action="append", default=[], metavar="TEXT")
    parser.add_argument("--excluding", action="append", default=[], metavar="TEXT")
    parser.add_argument("--all", action="store_true", help="print one or more blocks")
    args = parser.parse_args()

    blocks = [
        block
        for block in read_blocks(args.language, args.page)
        if all(text in block for text in args.containing)
        and not any(text in block for text in args.excluding)
    ]
    if not blocks or (len(blocks) > 1 and not args.all):
        expected = "at least 1" if args.all else "1"
        query = " ".join(sys.argv[1:])
        sys.exit(f"{len(blocks)} blocks match `{query}`; expected {expected}")
    print(*blocks, sep="", end="")


if __name__ == "__main__":
    main()
