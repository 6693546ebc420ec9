"""A solver for the travelling salesman problem, and a test bench for genetic operators.

`solve` finds a short tour. `crossover`, `mutation` and `selection` register your functions as
operators, and `run` and `tune` compare them with the built-in ones. City indices start at 0.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._api import *
    from ._api import __version__ as __version__
else:
    # The API is imported lazily, so that the `evotsp` command does not import NumPy.

    def __getattr__(name: str) -> object:
        is_private = name.startswith("_") and name not in ("__all__", "__version__")
        if not is_private:
            api = _import_module("evotsp._api")
            globals().update({name: getattr(api, name) for name in api.__all__})
            globals().update(__all__=api.__all__, __version__=api.__version__)
        if name not in globals():
            raise AttributeError(f"module 'evotsp' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
