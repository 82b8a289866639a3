"""A SAT solver in which several engines race, with the interfaces of pycosat and PySAT.

>>> import racesat
>>> racesat.solve([[1, 2], [-1]])
[-1, 2]
"""

from ._formulas import read_dimacs
from ._logic import Answer, KnowledgeBase
from ._maxsat import Count, Optimum, count, maxsat, read_wcnf
from ._native import VERSION as __version__
from ._native import Formula, ParseError, WeightedFormula
from ._race import itersolve, solve
from ._solver import Solver

__all__ = [
    "Answer",
    "Count",
    "Formula",
    "KnowledgeBase",
    "Optimum",
    "ParseError",
    "Solver",
    "WeightedFormula",
    "__version__",
    "count",
    "itersolve",
    "maxsat",
    "read_dimacs",
    "read_wcnf",
    "solve",
]
