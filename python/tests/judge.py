"""Small formulas, and brute force as their judge."""

import itertools
import random


def random_clauses(rng: random.Random, variables: int, count: int) -> list[list[int]]:
    return [random_literals(rng, variables, rng.randint(1, 4)) for _ in range(count)]


def random_literals(rng: random.Random, variables: int, count: int) -> list[int]:
    return [rng.choice((-1, 1)) * rng.randint(1, variables) for _ in range(count)]


def all_models(clauses: list[list[int]], variables: int) -> list[list[int]]:
    assignments = itertools.product(*((-v, v) for v in range(1, variables + 1)))
    return sorted(list(model) for model in assignments if all(set(clause) & set(model) for clause in clauses))


def hard_clauses() -> list[list[int]]:
    """No engine decides these in the time of a test."""
    rng = random.Random(0)
    return [[rng.choice((-v, v)) for v in rng.sample(range(1, 1501), 3)] for _ in range(6900)]


def refutes(proof: bytes, clauses: list[list[int]]) -> bool:
    """Whether binary DRAT leads to the empty clause, with every lemma RUP, or RAT on its first literal."""
    known = [frozenset(clause) for clause in clauses]
    for step in proof.split(b"\0")[:-1]:
        literals = _decode(step[1:])
        lemma = frozenset(literals)
        if step.startswith(b"d"):
            if len(lemma) > 1 and lemma in known:
                known.remove(lemma)
            continue
        if not _is_rup(lemma, known):
            if not literals:
                return False
            partners = [clause - {-literals[0]} for clause in known if -literals[0] in clause]
            if not all(_is_rup(lemma | partner, known) for partner in partners):
                return False
        if not lemma:
            return True
        known.append(lemma)
    return False


def _decode(groups: bytes) -> list[int]:
    literals, code, shift = [], 0, 0
    for group in groups:
        code |= (group & 127) << shift
        shift += 7
        if group < 128:
            literals.append(-(code >> 1) if code & 1 else code >> 1)
            code, shift = 0, 0
    return literals


def _is_rup(lemma: frozenset[int], known: list[frozenset[int]]) -> bool:
    false = set(lemma)
    while not any(-lit in false for lit in false):
        rests = [clause - false for clause in known]
        if not all(rests):
            return True
        implied = {-lit for rest in rests if len(rest) == 1 for lit in rest}
        if implied <= false:
            return False
        false |= implied
    return True
