"""The base class of propagators, as in `pysat.engines`. PySAT's own propagators work too."""

from collections.abc import Iterable


class Propagator:
    """Constraints of your own, for `Solver.connect_propagator`. It may name only the variables that it observes.

    One that defines `has_clause()` is asked for a clause only if that is true, and may then give the empty clause.
    """

    is_lazy = False
    """If true when it is connected, it only checks models and gives clauses."""

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        """The literal has become true, and for good if `fixed`."""

    def on_new_level(self) -> None:
        """A level starts."""

    def on_backtrack(self, to: int) -> None:
        """The levels above `to` are undone."""

    def check_model(self, model: list[int]) -> bool:
        """Whether these values of the observed variables are acceptable. If not, `add_clause` must say why."""
        return True

    def decide(self) -> int:
        """The next decision, or 0."""
        return 0

    def propagate(self) -> Iterable[int]:
        """Literals that follow from the assignment."""
        return []

    def provide_reason(self, lit: int) -> Iterable[int]:
        """The clause behind such a literal: itself, and literals that were false when it was given."""
        return []

    def add_clause(self) -> Iterable[int]:
        """A clause to add, or nothing."""
        return []


class _Callbacks:
    """The methods of any propagator, with those of `Propagator` where it has none."""

    def __init__(self, propagator: object) -> None:
        if isinstance(propagator, type) or not callable(getattr(propagator, "check_model", None)):
            raise TypeError("a propagator is an object with a method check_model")
        for name in vars(Propagator):
            if not name.startswith("_"):
                setattr(self, name, getattr(propagator, name, getattr(Propagator(), name)))
        self.has_clause = getattr(propagator, "has_clause", None)
