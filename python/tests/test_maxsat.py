"""`maxsat`, `read_wcnf` and `count`."""

import random
from pathlib import Path
from types import SimpleNamespace

import pytest
from judge import all_models, hard_clauses, random_clauses

import racesat


def test_optima_and_counts_agree_with_brute_force() -> None:
    for seed in range(100):
        rng = random.Random(seed)
        hard, soft = random_clauses(rng, 5, rng.randint(0, 12)), random_clauses(rng, 5, rng.randint(0, 12))
        weights = [rng.choice((0, 1, 2, 2**63)) for _ in soft]
        models = all_models(hard, 5)
        costs = [sum(w for w, c in zip(weights, soft, strict=True) if not set(c) & set(m)) for m in models]
        optimum = racesat.maxsat([*hard, [5, -5]], soft, weights)
        assert optimum.proved
        assert optimum.cost == optimum.lower_bound == min(costs, default=None)
        assert optimum.cost == (None if optimum.model is None else costs[models.index(optimum.model)])
        assert racesat.count(hard, 6) == racesat.Count(2 * len(models), True)
        assert racesat.count(hard, project=[4, -2]).models == len({(model[1], model[3]) for model in models})


def test_a_problem_may_come_from_a_file_or_from_pysat(tmp_path: Path) -> None:
    path = tmp_path / "problem.wcnf"
    path.write_text("h 1 2 0\n3 -1 0\n2 -2 0\n")
    assert len(racesat.read_wcnf(path)) == 3
    for problem in racesat.read_wcnf(path), SimpleNamespace(hard=[[1, 2]], soft=[[-1], [-2]], wght=[3, 2]):
        assert racesat.maxsat(problem) == racesat.Optimum([-1, 2], 2, 2, True)
        with pytest.raises(ValueError, match="its own soft clauses"):
            racesat.maxsat(problem, [[1]])
    path.write_text("p wcnf 2 3 9\n9 1 2 0\n")
    with pytest.raises(ValueError, match="relaxed=True"):
        racesat.read_wcnf(path)


def test_bad_weights_are_refused() -> None:
    for weights in [-1], [2**64], [1, 1], []:
        with pytest.raises(ValueError, match="weight"):
            racesat.maxsat([], [[1]], weights)


def test_limits_give_bounds() -> None:
    assert not racesat.maxsat([], hard_clauses(), time_limit=0.05).proved
    assert racesat.maxsat(hard_clauses(), [[1]], time_limit=0.01) == racesat.Optimum(None, None, 0, False)
    assert racesat.count(hard_clauses(), time_limit=0.01) == racesat.Count(0, False)


def test_a_count_has_any_size() -> None:
    assert racesat.count([[n, n + 1, n + 2] for n in range(1, 300, 3)], 200_000).models == 7**100 << 199_700
