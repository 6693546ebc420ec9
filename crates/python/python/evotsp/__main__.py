"""`python -m evotsp`, which is the `evotsp` command."""

import sys
from importlib import metadata

from ._command import run_script

if __name__ == "__main__":
    # Slurm jobs need an executable file, so use the script that pip has installed.
    files = metadata.files("evotsp") or []
    scripts = [file.locate() for file in files if file.name in ("evotsp", "evotsp.exe")]
    run_script(str(scripts[0]) if scripts else sys.argv[0], "evotsp")
