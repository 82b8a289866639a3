"""The best solution, and how many there are."""

import operator
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from os import PathLike
from typing import Any, SupportsIndex

from . import _native
from ._formulas import Clauses, Literals, as_formula
from ._native import WeightedFormula
from ._race import _race, _variable_count


@dataclass(frozen=True)
class Optimum:
    """How a search for the cheapest solution ended."""

    model: list[int] | None
    """The true literal of each variable in the cheapest solution that was found."""
    cost: int | None
    """The weight of the soft clauses that it leaves false."""
    lower_bound: int | None
    """No solution costs less. None if there is no solution at all."""
    proved: bool
    """Whether there is no better solution. Without a model, this says that the hard clauses have none."""


@dataclass(frozen=True)
class Count:
    """A number of models."""

    models: int
    complete: bool
    """Whether that is all of them. After a limit it is a lower bound."""


def read_wcnf(path: str | PathLike[str], *, relaxed: bool = False) -> WeightedFormula:
    """Reads WCNF, old or of 2022, as `read_dimacs` reads CNF. Under `p cnf`, each clause is soft and has weight 1."""
    formula, oddities = _native.read_wcnf(path, relaxed)
    for oddity in oddities:
        warnings.warn(f"{path}: {oddity}", stacklevel=2)
    return formula


def maxsat(
    hard: Clauses | WeightedFormula | Any,
    soft: Clauses | None = None,
    weights: Iterable[SupportsIndex] | None = None,
    *,
    threads: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> Optimum:
    """Satisfies the `hard` clauses, and leaves the least weight of `soft` ones false. Weights are 1 by default.

    The first argument may instead be the whole problem: the result of `read_wcnf`, or PySAT's `WCNF`. The options are
    those of `solve`. At a limit, the result has the best solution so far.
    """
    race = _race(threads, seed, time_limit, memory_limit)
    is_whole = isinstance(hard, WeightedFormula) or hasattr(hard, "wght")
    if is_whole and (soft is not None or weights is not None):
        raise ValueError("this formula has its own soft clauses and weights")
    if getattr(hard, "atms", None) or getattr(hard, "atmosts", None):
        raise ValueError("this formula has cardinality constraints, which maxsat does not take")
    problem: Any = hard
    if hasattr(problem, "wght"):
        problem = WeightedFormula(_pairs(problem.hard, problem.soft, problem.wght))
    elif not is_whole:
        problem = WeightedFormula(_pairs(problem, () if soft is None else soft, weights))
    best, lower_bound, proved = race.maxsat(problem)
    if best is None:
        return Optimum(None, None, None if proved else lower_bound, proved)
    return Optimum(*best, lower_bound, proved)


def count(
    clauses: Clauses,
    vars: int = 0,
    *,
    project: Iterable[int] | None = None,
    threads: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> Count:
    """Counts what `itersolve` would list, without stepping through it."""
    race = _race(threads, seed, time_limit, memory_limit)
    formula = as_formula(clauses)
    shown = range(1, _variable_count(formula, vars) + 1) if project is None else project
    digits, complete = race.count(formula, list(shown))
    return Count(int.from_bytes(digits, "little"), complete)


def _pairs(
    hard: Clauses, soft: Clauses, weights: Iterable[SupportsIndex] | None
) -> Iterator[tuple[Literals, int | None]]:
    for clause in as_formula(hard):
        yield clause, None
    clauses = as_formula(soft)
    numbers = [1] * len(clauses) if weights is None else [operator.index(weight) for weight in weights]
    if len(numbers) != len(clauses):
        raise ValueError(f"there are {len(clauses)} soft clauses, but {len(numbers)} weights")
    for clause, weight in zip(clauses, numbers, strict=True):
        if not 0 <= weight < 2**64:
            raise ValueError(f"a weight is from 0 to 2^64 - 1, and not {weight}")
        yield clause, weight
