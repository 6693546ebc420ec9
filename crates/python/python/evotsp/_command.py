"""The `evotsp` command."""

import signal
import sys
from typing import NoReturn

from . import _core


def main() -> NoReturn:
    """Run the `evotsp` command on `sys.argv`, and exit with its status.

    A script that defines operators and ends with this call provides the complete command line
    with those operators, including `slurm`.
    """
    run_script(sys.argv[0], sys.argv[0])


def run_script(script: str, program_name: str) -> NoReturn:
    """Run the command as `program_name`. `script` is the executable that Slurm jobs invoke."""
    # If that module is not loaded, no operator is defined. Importing it would import NumPy.
    module = sys.modules.get("evotsp._operators")
    operators = (
        module.build_fingerprinted_registry()
        if module
        else _core.OperatorRegistry([], None)
    )
    # The command handles Ctrl-C itself, so Python must not also raise `KeyboardInterrupt`.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.stdout.flush()
    sys.exit(_core.run_command(script, [program_name, *sys.argv[1:]], operators))
