"""The incremental solver and the knowledge base."""

import pickle
import random
import threading

import pytest
from judge import all_models, hard_clauses, random_clauses, random_literals, refutes

import racesat
from racesat import pycosat
from racesat.solvers import Glucose3, Solver, SolverNames


def test_calls_in_any_order_agree_with_brute_force() -> None:
    for seed in range(200):
        rng, solver, models = random.Random(seed), Solver(bootstrap_with=[[6, -6]]), all_models([], 6)
        for _ in range(6):
            literals, kind = random_literals(rng, 6, rng.randint(0, 7)), rng.randrange(3)
            counts = [sum(lit in model for lit in literals) for model in models]
            if kind == 0:
                solver.add_clause(literals)
                allowed = set(range(1, 8))
            elif kind == 1:
                solver.add_atmost(literals, bound := rng.randint(-1, 7))
                allowed = set(range(bound + 1))
            else:
                solver.add_xor_clause(literals, odd := rng.random() < 0.5)
                allowed = set(range(odd, 8, 2))
            models = [model for model, count in zip(models, counts, strict=True) if count in allowed]
            assumptions = random_literals(rng, 6, 2)
            fitting = [model for model in models if set(assumptions) <= set(model)]
            assert solver.solve(assumptions) == bool(fitting) == solver.get_status()
            if fitting:
                assert solver.get_model() in fitting
            else:
                core = set(solver.get_core() or [])
                assert core <= set(assumptions)
                assert not any(core <= set(model) for model in models)
        assert sorted(solver.enum_models()) == models


def test_propagation_gives_what_the_assumptions_add() -> None:
    with Solver(name="g3", bootstrap_with=[[5], [-1, 2], [-2, 3, 3], [-3, -4]]) as solver:
        assert solver.propagate([1]) == (True, [1, 2, 3, -4])
        assert not solver.propagate([4, 1])[0]
        assert solver.add_clause([4], no_return=False)
        assert solver.propagate([-1]) == (True, [])
        assert not solver.add_clause([1], no_return=False)
        assert (solver.nof_vars(), solver.nof_clauses()) == (5, 6)
    with pytest.raises(ValueError, match="deleted"):
        solver.solve()


def test_phases_choose_among_models() -> None:
    rng = random.Random(1)
    clauses = [[*clause, 8] for clause in random_clauses(rng, 7, 10)]
    solver = Solver(bootstrap_with=clauses)
    for model in rng.sample(all_models(clauses, 8), 20):
        solver.set_phases(model)
        assert solver.solve()
        assert solver.get_model() == model


def test_budgets_and_interrupts_leave_the_solver_usable() -> None:
    solver = Solver(bootstrap_with=[[*clause, 2000] for clause in hard_clauses()])
    solver.conf_budget(50)
    assert solver.solve_limited([-2000]) is None
    assert solver.accum_stats()["conflicts"] == 50
    threading.Timer(0.05, solver.interrupt).start()
    assert solver.solve_limited([-2000], expect_interrupt=True) is None
    assert solver.get_model() is None
    solver.clear_interrupt()
    assert solver.solve_limited([2000])


def test_the_knowledge_base_answers_by_name() -> None:
    knowledge = racesat.KnowledgeBase("rain -> wet\nwet & cold -> ice")
    knowledge.tell("rain")
    assert knowledge.ask("cold -> ice")
    assert knowledge.ask("ice").counterexample == {"cold": False, "ice": False, "rain": True, "wet": True}
    with pytest.raises(racesat.ParseError, match="8"):
        knowledge.tell("rain & & wet")
    knowledge.tell("~wet")
    assert knowledge.ask("ice") == racesat.Answer(entailed=True, inconsistent=True, counterexample=None)


def test_pysat_and_pycosat_are_called_as_their_users_do() -> None:
    assert "g3" in SolverNames.glucose3
    with Glucose3([[1, 2]]) as solver:
        assert solver.solve([-1])
        solver.add_clause([-2])
        assert solver.get_model() == [-1, 2]
        solver.add_clause([-1])
        assert (solver.get_model(), solver.get_status()) == (None, False)
    with pytest.raises(TypeError, match="bootstrap_wiht"):
        Solver(bootstrap_wiht=[[1]])
    assert pycosat.solve(hard_clauses(), 0, 0, 100) == "UNKNOWN"
    formula = pickle.loads(pickle.dumps(racesat.Formula([[1, -3], []])))
    assert (formula.nv, formula.clauses) == (3, [[1, -3], []])


def test_false_phases_last_and_give_minimal_models() -> None:
    for seed in range(50):
        rng = random.Random(seed)
        solver, clauses = Solver(), []
        solver.set_phases(range(-8, 0))
        for _ in range(8):
            clauses.append(rng.sample(range(1, 9), 3))
            solver.add_clause(clauses[-1])
            assert solver.solve([rng.randint(1, 8)])
            assert solver.solve()
            chosen = {lit for lit in solver.get_model() or [] if lit > 0}
            assert all(any(chosen.intersection(clause) == {lit} for clause in clauses) for lit in chosen)


def test_variables_clauses_for_one_call_fixed_values_and_minimal_cores() -> None:
    solver = Solver(bootstrap_with=[[-1, -2], *([-2, a, b] for a in (3, -3) for b in (4, -4))])
    assert not solver.solve([1, 2])
    assert solver.get_core(minimal=True) == [2]
    new = solver.new_variable()
    solver.freeze(new)
    solver.constrain([new])
    assert (new, solver.solve([-new]), solver.solve([-new])) == (5, False, True)
    solver.melt(new)
    solver.add_clause([1])
    assert [solver.fixed(lit) for lit in (1, 2, 3)] == [True, False, None]
    solver.set_default_phase(False)
    assert solver.solve()
    assert solver.get_model() == [1, -2, -3, -4, -5]


def test_a_solver_with_proof_proves_its_refutation() -> None:
    clauses = [[a, 2 * b, 3 * c] for a in (1, -1) for b in (1, -1) for c in (1, -1)]
    with Solver(bootstrap_with=clauses[1:], with_proof=True) as solver:
        assert not solver.solve([1])
        assert solver.get_proof() is None
        solver.add_clause(iter(clauses[0]))
        assert not solver.solve()
        steps = [line.split() for line in solver.get_proof() or []]
    codes = [[2 * abs(int(word)) + word.startswith("-") for word in step if word != "d"] for step in steps]
    binary = b"".join((b"d" if step[0] == "d" else b"a") + bytes(code) for step, code in zip(steps, codes, strict=True))
    assert refutes(binary, clauses)
