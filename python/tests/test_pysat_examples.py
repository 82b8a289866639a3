"""PySAT's example programs give on our solver what they give on its own."""

import importlib
import random
import runpy
import sys
from collections.abc import Callable, Iterator
from typing import Any

import pytest
from judge import all_models

import racesat.solvers

Clauses = list[list[int]]
NAMES = ["bbscan", "bica", "fm", "hitman", "lbx", "lsu", "mcsls", "models", "musx", "optux", "primer", "rc2"]
EXAMPLES = {name: importlib.import_module(f"pysat.examples.{name}") for name in NAMES}
FORMULA = importlib.import_module("pysat.formula")
VARIABLES = 6


def weighted(hard: Clauses, weights: int = 1) -> Any:
    """Some units and binary clauses are soft, and not all of them can hold."""
    formula = FORMULA.WCNF()
    formula.extend(hard)
    units = [[sign * var] for var in range(1, VARIABLES) for sign in (1, -1)]
    for place, clause in enumerate([*units[::3], *([-a, -b] for a, b, _ in hard[:5]), *units[1:4]]):
        formula.append(clause, weight=1 + place * 7 % weights)
    return formula


def cnf(clauses: Clauses) -> Any:
    return FORMULA.CNF(from_clauses=clauses)


def cost(solver: Any, method: str = "compute") -> int:
    assert getattr(solver, method)()
    return int(solver.cost)


def all_sets(solver: Any) -> list[list[int]]:
    """For the enumerators that go on only once their last answer is blocked."""
    sets = []
    for found in solver.enumerate():
        sets.append(sorted(found))
        solver.block(found)
    return sorted(sets)


def is_minimal_core(clauses: Clauses) -> bool:
    formula = weighted(clauses)
    core = [formula.soft[number - 1] for number in EXAMPLES["musx"].MUSX(formula, verbosity=0).compute()]
    rests = [core[:place] + core[place + 1 :] for place in range(len(core))]
    return not all_models(clauses + core, VARIABLES) and all(all_models(clauses + rest, VARIABLES) for rest in rests)


def hitting_sets(clauses: Clauses) -> Iterator[list[list[int]]]:
    sets = [[abs(lit) for lit in clause] for clause in clauses]
    for kind in ["rc2", "lbx", "mcsls", "sat"]:
        hitman = EXAMPLES["hitman"].Hitman(bootstrap_with=sets, htype=kind, solver="mgh")
        yield sorted(map(sorted, hitman.enumerate()))


QUESTIONS: dict[str, Callable[[Clauses], object]] = {
    "bbscan": lambda clauses: [
        sorted(EXAMPLES["bbscan"].BBScan(cnf(clauses)).compute(algorithm))
        for algorithm in ["enum", "iter", "compl", "chunk", "core", "corechunk"]
    ],
    "bica": lambda clauses: len(EXAMPLES["bica"].Bica(cnf(clauses)).compute()),
    "fm": lambda clauses: cost(EXAMPLES["fm"].FM(weighted(clauses, 5), verbose=0)),
    "hitman": lambda clauses: list(hitting_sets(clauses)),
    "lbx": lambda clauses: all_sets(EXAMPLES["lbx"].LBX(weighted(clauses), use_cld=True)),
    "lsu": lambda clauses: cost(EXAMPLES["lsu"].LSU(weighted(clauses)), "solve"),
    "mcsls": lambda clauses: all_sets(EXAMPLES["mcsls"].MCSls(weighted(clauses), use_cld=True)),
    "musx": is_minimal_core,
    "optux": lambda clauses: sorted(map(sorted, EXAMPLES["optux"].OptUx(weighted(clauses, 5)).enumerate())),
    "primer": lambda clauses: sorted(map(sorted, EXAMPLES["primer"].Primer(cnf(clauses)).enumerate())),
    "rc2": lambda clauses: [
        cost(getattr(EXAMPLES["rc2"], name)(weighted(clauses, 5), adapt=True, exhaust=True, minz=True, trim=2))
        for name in ["RC2", "RC2Stratified"]
    ],
}


def satisfiable_clauses(seed: int) -> Clauses:
    rng = random.Random(seed)
    drawn = [[rng.choice((-v, v)) for v in rng.sample(range(1, VARIABLES + 1), 3)] for _ in range(16)]
    return [clause for clause in drawn if any(lit % 2 == (lit > 0) for lit in clause)]


@pytest.mark.parametrize("name", QUESTIONS)
def test_an_example_answers_alike(name: str, monkeypatch: pytest.MonkeyPatch) -> None:
    expected = [QUESTIONS[name](satisfiable_clauses(seed)) for seed in range(5)]
    for module in EXAMPLES.values():
        monkeypatch.setattr(module, "Solver", racesat.solvers.Solver)
    assert [QUESTIONS[name](satisfiable_clauses(seed)) for seed in range(5)] == expected


def test_models_lists_them_all(monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]) -> None:
    monkeypatch.setattr(EXAMPLES["models"], "Solver", racesat.solvers.Solver)
    clauses = satisfiable_clauses(0)
    formula = FORMULA.CNFPlus()
    formula.extend(clauses)
    EXAMPLES["models"].enumerate_models(formula, 1000, "g3")
    lines = [line.split()[1:-1] for line in capsys.readouterr().out.splitlines() if line.startswith("v")]
    assert sorted([int(word) for word in line] for line in lines) == all_models(clauses, VARIABLES)


def test_usage_ends_with_a_proof(monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]) -> None:
    monkeypatch.setitem(sys.modules, "pysat.solvers", racesat.solvers)
    runpy.run_module("pysat.examples.usage", run_name="__main__")
    assert capsys.readouterr().out.endswith("'0']\n")


def test_a_pool_hands_out_no_variable_of_the_solver() -> None:
    pool = FORMULA.IDPool()
    solver = racesat.solvers.Cadical300(bootstrap_with=[[5]], sync_with=pool)
    assert pool.id() == 6
    assert solver.solve([9])
    assert pool.id() == 10
