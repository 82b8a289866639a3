"""`solve` and `itersolve`, and the forms that clauses may take."""

import bz2
import gzip
import lzma
import random
import signal
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
import pytest
from judge import all_models, hard_clauses, random_clauses, refutes

import racesat

# Opens a frame of one uncompressed block of 14 bytes.
ZSTD_FRAME = b"\x28\xb5\x2f\xfd\x20\x0e\x71\x00\x00"
SQUARE = [[1, 2], [1, -2], [-1, 2], [-1, -2]]


@pytest.mark.parametrize("prop_limit", [0, 10**9])
def test_answers_and_lists_agree_with_brute_force(prop_limit: int) -> None:
    for seed in range(150):
        rng = random.Random(seed)
        clauses = random_clauses(rng, 5, rng.randint(0, 12))
        models = all_models(clauses, 6)
        answer = racesat.solve(clauses, 6, prop_limit)
        assert answer in models if models else answer == "UNSAT"
        assert sorted(racesat.itersolve(clauses, 6, prop_limit)) == models
        projected = racesat.itersolve(clauses, prop_limit=prop_limit, project=[4, 2])
        assert sorted(map(tuple, projected)) == sorted({(model[1], model[3]) for model in models})


def test_limits_are_not_taken_for_answers() -> None:
    assert racesat.solve(hard_clauses(), time_limit=0.01, threads=2) == "UNKNOWN"
    assert racesat.solve(hard_clauses(), prop_limit=100) == "UNKNOWN"
    with pytest.raises(TimeoutError):
        next(racesat.itersolve(hard_clauses(), time_limit=0.01))


def test_a_proof_passes_an_independent_check(tmp_path: Path) -> None:
    rng, path = random.Random(0), tmp_path / "p.drat"
    clauses = [[rng.choice((-v, v)) for v in rng.sample(range(1, 41), 3)] for _ in range(260)]
    assert racesat.solve(clauses, proof=path) == "UNSAT"
    assert refutes(path.read_bytes(), clauses)
    assert not refutes(b"a\0", clauses)
    assert not refutes(path.read_bytes(), clauses[:80])


def test_a_proof_is_written_as_named_and_never_left_stale(tmp_path: Path) -> None:
    plain, packed = tmp_path / "p.drat", tmp_path / "p.drat.xz"
    assert racesat.solve(SQUARE, proof=plain) == racesat.solve(SQUARE, proof=str(packed)) == "UNSAT"
    assert plain.read_bytes().endswith(b"\0a\0")
    assert lzma.decompress(packed.read_bytes()) == plain.read_bytes()
    assert racesat.solve([[1]], proof=plain) == [1]
    assert plain.read_bytes() == b""


@pytest.mark.parametrize("content", ["1 0\n", "p cnf 1 1\n1 0\n", "# Notes\n"])
def test_a_proof_replaces_only_a_proof_unless_told_to(tmp_path: Path, content: str) -> None:
    path = tmp_path / "a.dimacs"
    path.write_text(content)
    with pytest.raises(FileExistsError, match="overwrite=True"):
        racesat.solve(SQUARE, proof=path)
    assert path.read_text() == content
    assert racesat.solve(SQUARE, proof=path, overwrite=True) == racesat.solve(SQUARE, proof=path) == "UNSAT"


@pytest.mark.parametrize(
    "clauses",
    [
        numpy.array([[1, -2, 0], [2, 0, 0], [-1, -2, -3]], dtype=numpy.int8),
        numpy.asfortranarray(numpy.array([[1, -2, 0], [2, 0, 0], [-1, -2, -3]], dtype=">i4")),
        numpy.array([1, -2, 0, 2, 0, -1, -2, -3, 0]),
        [numpy.array([1, -2]), (2,), range(-3, 0)],
    ],
)
def test_arrays_and_iterables_are_clauses(clauses: Any) -> None:
    assert list(racesat.itersolve(clauses)) == [[1, 2, -3]]


@pytest.mark.parametrize(
    ("clauses", "error"),
    [
        ([[1, 0]], ValueError),
        ([[2**28 + 1]], ValueError),
        ([[10**30]], ValueError),
        ([[1.0]], TypeError),
        ([1, 2], TypeError),
        ("1 2", TypeError),
        (numpy.array([[1.0]]), TypeError),
        (numpy.array([1, 2]), ValueError),
        (numpy.array([[2**64 - 1]], dtype=numpy.uint64), ValueError),
    ],
)
def test_bad_clauses_raise(clauses: Any, error: type[Exception]) -> None:
    with pytest.raises(error):
        racesat.solve(clauses)


def test_dimacs_is_read_with_its_warnings_and_errors(tmp_path: Path) -> None:
    path = tmp_path / "f.cnf.gz"
    path.write_bytes(gzip.compress(b"p cnf 3 5\n1 -2 0\n2 0\n"))
    with pytest.raises(ValueError, match=r"cut off.*relaxed=True"):
        racesat.read_dimacs(path)
    with pytest.warns(UserWarning, match="5"):
        formula = racesat.read_dimacs(path, relaxed=True)
    assert (formula.nv, len(formula), list(formula)) == (3, 2, [[1, -2], [2]])
    assert sorted(racesat.itersolve(formula)) == [[1, 2, -3], [1, 2, 3]]
    path.write_text("p cnf 1 1\none 0\n")
    with pytest.raises(ValueError, match="line 2"):
        racesat.read_dimacs(path)
    with pytest.raises(FileNotFoundError):
        racesat.read_dimacs(tmp_path / "missing")


def test_the_helpers_of_constraint_lines_never_show(tmp_path: Path) -> None:
    (tmp_path / "f.knf").write_text("p knf 6 2\nk 3 1 2 3 4 5 6 0\nk 3 -1 -2 -3 -4 -5 -6 0\n")
    formula = racesat.read_dimacs(tmp_path / "f.knf")
    balanced = [model for model in all_models([], 6) if sum(lit > 0 for lit in model) == 3]
    assert racesat.solve(formula) in balanced
    assert sorted(racesat.itersolve(formula)) == balanced
    assert sorted(racesat.Solver(bootstrap_with=formula).enum_models()) == balanced


@pytest.mark.parametrize(
    "search", [racesat.solve, racesat.itersolve, lambda clauses: racesat.Solver(bootstrap_with=clauses).solve()]
)
def test_other_threads_run_and_ctrl_c_ends_a_search(search: Callable[[Any], object]) -> None:
    formula = racesat.Formula(hard_clauses())
    # A job that a shell starts in the background ignores the signal, and would search for ever.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        search(formula)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, lambda text: ZSTD_FRAME + text])
def test_every_archive_is_read(tmp_path: Path, pack: Callable[[bytes], bytes]) -> None:
    (tmp_path / "f").write_bytes(pack(b"p cnf 1 1\n1 0\n"))
    assert list(racesat.read_dimacs(tmp_path / "f")) == [[1]]
