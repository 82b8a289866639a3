"""One formula, as in pycosat."""

import bz2
import gzip
import lzma
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, Any, Literal

from . import _native
from ._formulas import Clauses, as_formula
from ._solver import Solver

_MOST_VARIABLES = 2**28
_MOST_THREADS = 1024
_OPENERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


def solve(
    clauses: Clauses,
    vars: int = 0,
    prop_limit: int = 0,
    verbose: int = 0,
    *,
    threads: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    proof: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
) -> list[int] | Literal["UNSAT", "UNKNOWN"]:
    """Returns a model as the true literal of each variable, or "UNSAT", or "UNKNOWN" at a limit.

    The model covers at least `vars` variables. `time_limit` is in seconds and `memory_limit` in MB. A refutation goes
    to `proof` as binary DRAT, and any other answer leaves that file empty. It replaces only an empty file or an
    earlier proof, unless `overwrite` is true. `prop_limit` bounds the propagations of clause learning, which then runs
    alone and takes none of the later options. `verbose` is ignored.
    """
    race = _race(threads, seed, time_limit, memory_limit)
    formula = as_formula(clauses)
    variables = _variable_count(formula, vars)
    if prop_limit > 0:
        _refuse_with_prop_limit(threads > 1, seed, time_limit, memory_limit, proof)
        solver = Solver(bootstrap_with=formula)
        status, model = _solve_within(solver, prop_limit), solver.get_model() or []
    elif proof is None:
        status, model = race.run(formula, None)
    else:
        path = Path(proof)
        with _open_proof(path, overwrite) as file:
            folder = path.resolve().parent if path.is_file() else Path(tempfile.gettempdir())
            status, model = race.run(formula, (folder, file.write, False))
    if status:
        del model[formula._written_variables :]
        return model + list(range(-len(model) - 1, -variables - 1, -1))
    return "UNKNOWN" if status is None else "UNSAT"


def itersolve(
    clauses: Clauses,
    vars: int = 0,
    prop_limit: int = 0,
    verbose: int = 0,
    *,
    threads: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    project: Iterable[int] | None = None,
) -> Iterator[list[int]]:
    """Yields each model once; with `project`, each distinct choice of values for those variables.

    The options are those of `solve`. `time_limit` holds for each search, and raises TimeoutError. `prop_limit` ends
    the list quietly, as in pycosat.
    """
    race = _race(threads, seed, time_limit, memory_limit)
    formula = as_formula(clauses)
    shown = range(1, _variable_count(formula, vars) + 1) if project is None else sorted({abs(v) for v in project})
    if prop_limit > 0:
        _refuse_with_prop_limit(threads > 1, seed, time_limit, memory_limit)
        solver = Solver(bootstrap_with=formula)
        return solver._models(lambda: _solve_within(solver, prop_limit), shown)
    return race.models(formula, list(shown))


def _race(threads: int, seed: int, time_limit: float | None, memory_limit: int | None) -> _native.Race:
    if not 1 <= threads <= _MOST_THREADS:
        raise ValueError(f"threads must be from 1 to {_MOST_THREADS}, not {threads}")
    if memory_limit is not None and memory_limit <= 0:
        raise ValueError(f"memory_limit must be positive, not {memory_limit}")
    return _native.Race(threads, seed, time_limit, None if memory_limit is None else memory_limit << 20)


def _variable_count(formula: _native.Formula, at_least: int) -> int:
    if at_least > _MOST_VARIABLES:
        raise ValueError(f"vars exceeds the limit of {_MOST_VARIABLES}")
    if at_least > formula._written_variables < formula.nv:
        raise ValueError("vars cannot add variables to a formula with XOR or cardinality lines")
    return max(formula._written_variables, at_least)


def _refuse_with_prop_limit(*options: object) -> None:
    if any(options):
        raise ValueError("prop_limit goes with no threads, seed, other limit or proof; use time_limit")


def _solve_within(solver: Solver, propagations: int) -> bool | None:
    solver.prop_budget(propagations)
    return solver.solve_limited()


def _open_proof(path: Path, overwrite: bool) -> IO[bytes]:
    """Opens the file before the search, so that a mistake costs no time."""
    if not overwrite and not _native.proof_may_replace(path):
        raise FileExistsError(f"{path} holds no earlier proof, and will not be overwritten without overwrite=True")
    if path.suffix == ".zst":
        raise ValueError("from Python, a proof can be compressed as .gz, .bz2 or .xz")
    file: IO[bytes] = _OPENERS.get(path.suffix, open)(path, "wb")
    return file
