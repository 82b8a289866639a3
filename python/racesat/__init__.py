"""A SAT solver in which several engines race, with the interfaces of pycosat and PySAT.

>>> import racesat
>>> racesat.solve([[1, 2], [-1]])
[-1, 2]
"""

from ._formulas import read_dimacs
from ._logic import Answer, KnowledgeBase
from ._native import VERSION as __version__
from ._native import Formula, ParseError
from ._race import itersolve, solve
from ._solver import Solver

__all__ = [
    "Answer",
    "Formula",
    "KnowledgeBase",
    "ParseError",
    "Solver",
    "__version__",
    "itersolve",
    "read_dimacs",
    "solve",
]
