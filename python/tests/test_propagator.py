"""Propagators in PySAT's form, PySAT's own among them, and constraints with weights."""

import gc
import random
import weakref

import pytest
from judge import all_models, random_clauses
from pysat.engines import BooleanEngine  # type: ignore[import-untyped]

from racesat.engines import Propagator
from racesat.solvers import Solver


def signed_sample(rng: random.Random, variables: int, length: int) -> list[int]:
    return [variable * rng.choice((1, -1)) for variable in rng.sample(range(1, variables + 1), length)]


@pytest.mark.parametrize("adaptive", [False, True])
def test_pysats_boolean_engine_and_native_constraints_list_the_models_of_brute_force(adaptive: bool) -> None:
    listed = 0
    for seed in range(100):
        rng = random.Random(seed)
        clauses = [[9, -9], *random_clauses(rng, 9, 5)]
        models, constraints = all_models(clauses, 9), list[object]()
        native, guest = Solver(bootstrap_with=clauses), Solver(bootstrap_with=clauses)
        for _ in range(rng.randint(1, 4)):
            lits, heaviest = signed_sample(rng, 9, rng.randint(3, 7)), rng.choice((0, 1, 9))
            if heaviest == 0:
                constraints.append(("parity", (lits, 1)))
                native.add_xor_clause(lits)
                models = [model for model in models if len(set(lits) & set(model)) % 2 == 1]
            else:
                weights = {lit: rng.randint(1, heaviest) for lit in lits}
                bound = sum(weights.values()) // 2
                constraints.append(("linear", (lits, bound, weights)))
                native.add_atmost(lits, bound, list(weights.values()) if seed % 2 else weights)
                models = [model for model in models if sum(weights.get(lit, 0) for lit in model) <= bound]
        engine = BooleanEngine(constraints, adaptive=adaptive)
        guest.connect_propagator(engine)
        engine.setup_observe(guest)
        assert sorted(guest.enum_models()) == sorted(native.enum_models()) == sorted(models), seed
        listed += len(models)
    assert listed > 1000


class Refiner(Propagator):
    """Refuses 1, by two clauses over a variable that it observes only then."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.clauses: list[list[int]] = []
        self.decisions: list[int] = []

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        if self.solver.is_decision(lit):
            self.decisions.append(lit)

    def decide(self) -> int:
        return -2

    def check_model(self, model: list[int]) -> bool:
        if 1 in model:
            self.solver.observe(7)
            self.clauses = [[-1, 7], [-1, -7]]
        return 1 not in model

    def add_clause(self) -> list[int]:
        return self.clauses.pop() if self.clauses else []


@pytest.mark.parametrize("is_lazy", [False, True])
def test_callbacks_may_observe_and_ask_for_decisions(is_lazy: bool) -> None:
    solver = Solver(bootstrap_with=[[1, 2, 3]])
    refiner = Refiner(solver)
    refiner.is_lazy = is_lazy
    solver.connect_propagator(refiner)
    solver.observe(1)
    solver.observe(2)
    assert not solver.solve([1])
    assert (solver.get_core(), refiner.decisions[:2]) == ([1], [] if is_lazy else [1, -2])
    solver.disable_propagator()
    assert solver.solve()
    assert not solver.propagator_active()
    solver.reset_observed()
    freed = weakref.ref(solver)
    del solver, refiner
    gc.collect()
    assert freed() is None


def test_an_exception_or_a_breach_ends_all_answers() -> None:
    class Slip(Propagator):
        def propagate(self) -> list[int]:
            raise KeyError("a slip")

    class Stranger(Propagator):
        def propagate(self) -> list[int]:
            return [5]

    for propagator, exception, text in [(Slip(), KeyError, "a slip"), (Stranger(), RuntimeError, "does not observe")]:
        solver = Solver(bootstrap_with=[[1, 2]])
        solver.connect_propagator(propagator)
        with pytest.raises(exception, match=text):
            solver.solve()
        solver.disconnect_propagator()
        with pytest.raises(RuntimeError, match=text):
            solver.solve()


def test_misuse_is_refused() -> None:
    solver = Solver()
    with pytest.raises(RuntimeError, match="no propagator"):
        solver.observe(1)
    with pytest.raises(TypeError, match="check_model"):
        solver.connect_propagator(Propagator)
    with pytest.raises(ValueError, match="1 weights for 2"):
        solver.add_atmost([1, 2], 1, [3])
    with pytest.raises(ValueError, match="beyond the limit"):
        solver.add_atmost([1], 1, [2**40])
