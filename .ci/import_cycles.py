"""Fails if the source files of a crate have an import cycle.

A re-exported name counts as an import of the file that defines it. Test modules are ignored.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent

# The segments of a Rust path. A module's path is relative to the crate root, whose path is empty.
RustPath = tuple[str, ...]

COMMENT_OR_LITERAL = re.compile(
    r'//[^\n]*|r#".*?"#|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])\'', re.DOTALL
)
TEST_MODULE = re.compile(r"#\[cfg\(test\)\]\s*mod \w+ \{.*", re.DOTALL)
USE_DECLARATION = re.compile(r"\buse\s+([^;]+);")
INLINE_PATH = re.compile(r"(?<![\w:$])\w+(?:::\w+)+")


def parse_use_tree(tree: str) -> Iterator[tuple[str, RustPath]]:
    """Yields each name that the `use` tree imports, with its path."""
    prefixes: list[RustPath] = [()]
    for text, delimiter in re.findall(r"([^{},]*)([{},]|$)", tree):
        path_text, _, alias = text.strip().partition(" as ")
        path = prefixes[-1] + tuple(part for part in path_text.split("::") if part)
        if delimiter == "{":
            prefixes.append(path)
        elif path_text:
            path = path[:-1] if path[-1] == "self" else path
            yield alias or path[-1], path
        if delimiter == "}":
            prefixes.pop()


class Crate:
    """The file, the imported names and the referenced paths of each module of a crate."""

    def __init__(self, source_directory: Path) -> None:
        self.files: dict[RustPath, Path] = {}
        self.imports: dict[RustPath, dict[str, RustPath]] = {}
        self.references: dict[RustPath, list[RustPath]] = {}
        has_library = (source_directory / "lib.rs").exists()
        for file in sorted(source_directory.rglob("*.rs")):
            module = file.relative_to(source_directory).with_suffix("").parts
            if "tests" in module or (module == ("main",) and has_library):
                continue
            if module[-1] in ("mod", "lib", "main"):
                module = module[:-1]
            code = TEST_MODULE.sub("", COMMENT_OR_LITERAL.sub("", file.read_text()))
            trees = USE_DECLARATION.findall(code)
            imports = [item for tree in trees for item in parse_use_tree(tree)]
            inline_paths = INLINE_PATH.findall(USE_DECLARATION.sub("", code))
            self.files[module] = file
            self.imports[module] = dict(imports)
            self.references[module] = [path for _, path in imports]
            self.references[module] += [tuple(p.split("::")) for p in inline_paths]

    def resolve_path(self, module: RustPath, path: RustPath) -> RustPath | None:
        """Returns the module that defines `path` as written in `module`, or None if it is external."""
        is_local = (
            path[0] in ("crate", "super", "self") or (*module, path[0]) in self.files
        )
        if not is_local:
            return None
        for index, segment in enumerate(path):
            if segment == "crate":
                module = ()
            elif segment == "super":
                module = module[:-1]
            elif (*module, segment) in self.files:
                module = (*module, segment)
            elif segment != "*" and segment in self.imports[module]:
                expanded_path = self.imports[module][segment] + path[index + 1 :]
                return self.resolve_path(module, expanded_path)
            elif segment != "self":
                break
        return module

    def find_cycle(self) -> list[Path]:
        """Returns the files of one import cycle, or an empty list."""
        graph: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()
        for module, paths in self.references.items():
            for path in paths:
                dependency = self.resolve_path(module, path)
                if dependency is not None and dependency != module:
                    graph.add(self.files[dependency], self.files[module])
        try:
            graph.prepare()
        except graphlib.CycleError as error:
            return list(error.args[1])
        return []


def main() -> None:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else CHECKOUT
    directories = [*sorted(root.glob("crates/*/src")), *root.glob("xtask/**/src")]
    cycles = [cycle for path in directories if (cycle := Crate(path).find_cycle())]
    for cycle in cycles:
        print(" imports ".join(str(file.relative_to(root)) for file in cycle))
    print(f"{len(cycles)} of {len(directories)} crates have an import cycle.")
    sys.exit(1 if cycles or not directories else 0)


if __name__ == "__main__":
    main()
