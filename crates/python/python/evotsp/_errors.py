"""The package's exceptions and warnings."""

import inspect
import os
import warnings


class NotFoundError(FileNotFoundError, ValueError):
    """A path is neither an existing file nor the name of a TSPLIB instance."""


class OperatorError(RuntimeError):
    """An operator returned an invalid value, or raised the exception in `__cause__`."""


class EvotspWarning(UserWarning):
    """A condition that does not stop the call, such as an ambiguous table."""


def emit_warning(message: str) -> None:
    """Emit an `EvotspWarning`, attributed to the user's line that called the package."""
    package = os.path.dirname(__file__) + os.sep
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, EvotspWarning, stacklevel=level)
