"""Clauses in all the forms that callers have them."""

import sys
import warnings
from collections.abc import Iterable
from os import PathLike
from typing import Any, SupportsIndex

from . import _native
from ._native import Formula

Literals = Iterable[SupportsIndex]
Clauses = Iterable[Literals]


def read_dimacs(path: str | PathLike[str], *, relaxed: bool = False) -> Formula:
    """Reads a formula in DIMACS CNF, plain or compressed. What is odd about the file becomes a warning.

    A file that may be cut off raises ValueError, unless `relaxed` is true.
    """
    formula, oddities = _native.read_dimacs(path, relaxed)
    for oddity in oddities:
        warnings.warn(f"{path}: {oddity}", stacklevel=2)
    return formula


def as_formula(clauses: Clauses) -> Formula:
    """The clauses in the solver's form."""
    if isinstance(clauses, Formula):
        return clauses
    if getattr(clauses, "atmosts", None):
        raise ValueError("this formula has cardinality constraints, which only a Solver takes")
    # A caller who has an array has imported NumPy, and nobody else needs to.
    numpy = sys.modules.get("numpy")
    if numpy is not None and isinstance(clauses, numpy.ndarray) and clauses.dtype != object and clauses.size > 0:
        return _from_array(clauses)
    return Formula(clauses)


def _from_array(array: Any) -> Formula:
    if array.dtype.kind not in "iu":
        raise TypeError(f"literals are integers, not {array.dtype}")
    if array.ndim not in (1, 2):
        raise ValueError(f"an array of clauses has one or two dimensions, not {array.ndim}")
    if array.max() >= 2**63:
        raise ValueError(f"{array.max()} is not a literal")
    width = array.shape[1] if array.ndim == 2 else None
    return Formula._from_array(array.astype("<i8", copy=False).tobytes(), width)
