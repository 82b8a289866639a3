"""The functions of pycosat, with its order of arguments: `from racesat import pycosat`."""

from collections.abc import Iterator
from typing import Literal

from . import _race
from ._formulas import Clauses
from ._native import VERSION as __version__

__all__ = ["__version__", "itersolve", "solve"]


def solve(
    clauses: Clauses, vars: int = 0, verbose: int = 0, prop_limit: int = 0
) -> list[int] | Literal["UNSAT", "UNKNOWN"]:
    """As `racesat.solve`."""
    return _race.solve(clauses, vars, prop_limit, verbose)


def itersolve(clauses: Clauses, vars: int = 0, verbose: int = 0, prop_limit: int = 0) -> Iterator[list[int]]:
    """As `racesat.itersolve`."""
    return _race.itersolve(clauses, vars, prop_limit, verbose)
