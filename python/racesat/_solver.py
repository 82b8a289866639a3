"""The incremental solver, with the methods of `pysat.solvers.Solver`."""

from __future__ import annotations

import io
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from time import process_time
from typing import Any, NamedTuple, SupportsIndex

from . import _native
from ._formulas import Clauses, Literals, as_formula
from .engines import _Callbacks

_KEYWORDS = {"incr", "native_card", "sync_with", "warm_start", "with_proof"}


class _Connection(NamedTuple):
    """The native solver holds the callbacks only weakly, or a propagator that knows its solver would never be freed."""

    callbacks: _Callbacks
    link: _native.Link
    observed: set[int]


class Solver:
    """A clause-learning solver to which clauses can be added between questions.

    `name` and the options that tune PySAT's solvers are accepted and ignored.
    """

    def __init__(
        self, name: str = "racesat", bootstrap_with: Clauses | None = None, use_timer: bool = False, **options: object
    ) -> None:
        self._solver: _native.Solver | None = None
        self.new(name, bootstrap_with, use_timer, **options)

    def new(
        self, name: str = "racesat", bootstrap_with: Clauses | None = None, use_timer: bool = False, **options: object
    ) -> None:
        """Starts afresh after `delete`."""
        if not isinstance(name, str):
            raise TypeError("the first argument is a name; pass the clauses as bootstrap_with")
        if unknown := options.keys() - _KEYWORDS:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        if self._solver is not None:
            return
        self._solver = _native.Solver()
        self._switch = _native.Switch()
        self._clauses: list[list[SupportsIndex]] | None = [] if options.get("with_proof") else None
        self._connection: _Connection | None = None
        self._budgets: dict[str, int] = {}
        self._status: bool | None = None
        self._answered_clauses = 0
        self._last_time = self._total_time = 0.0
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)
        self.attach_vpool(options.get("sync_with"))

    def attach_vpool(self, vpool: Any = None) -> None:
        """Keeps one of PySAT's `IDPool`s from handing out the solver's variables: now, and after each search."""
        self._pool = vpool
        self.sync_vpool()

    def sync_vpool(self) -> None:
        """Does that again."""
        if self._pool is not None:
            self._pool.top = max(self._pool.top, self.nof_vars())

    def sync_vars(self) -> None:
        """Does nothing, since the variables that the solver adds take up no numbers."""

    def delete(self) -> None:
        """Frees the solver's memory."""
        self._solver = self._connection = None

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def _live(self) -> _native.Solver:
        if self._solver is None:
            raise ValueError("the solver has been deleted")
        return self._solver

    def add_clause(self, clause: Literals, no_return: bool = True) -> bool | None:
        """Adds a clause for good. Unless `no_return`, tells whether unit propagation finds no conflict."""
        if self._clauses is not None:
            clause = list(clause)
        (self._solver or self._live()).add_clause(clause)
        if self._clauses is not None:
            self._clauses.append(list(clause))
        return None if no_return else self.propagate()[0]

    def append_formula(self, formula: Clauses, no_return: bool = True) -> bool | None:
        """Adds the clauses of an iterable, a NumPy array, or one of PySAT's CNF and CNFPlus."""
        if constraints := getattr(formula, "atmosts", None):
            for constraint in constraints:
                self.add_atmost(*constraint)
            formula = formula.clauses  # type: ignore[attr-defined]
        if self._clauses is None:
            self._live().add_formula(as_formula(formula))
        else:
            for clause in as_formula(formula):
                self.add_clause(clause)
        return None if no_return else self.propagate()[0]

    def add_atmost(
        self, lits: Literals, k: int, weights: Sequence[int] | Mapping[int, int] = (), no_return: bool = True
    ) -> bool | None:
        """Lets the true literals weigh at most `k`. Without weights each weighs 1. A repeated one counts each time."""
        if isinstance(weights, Mapping):
            lits = list(lits)
            weights = [weights[int(lit)] for lit in lits] if weights else []
        self._refuse_with_proof()
        self._live().add_at_most(lits, k, list(weights))
        return None if no_return else self.propagate()[0]

    def constrain(self, clause: Literals) -> None:
        """Adds a clause for the next search only."""
        self._live().constrain(clause)

    def new_variable(self) -> int:
        """The variable after the highest so far."""
        return self._live().new_variable()

    def freeze(self, variable: int) -> None:
        """Keeps the variable from elimination until it has been melted as often. No answer depends on that."""
        self._live().set_frozen(variable, True)

    def melt(self, variable: int) -> None:
        """Undoes one `freeze`."""
        self._live().set_frozen(variable, False)

    def fixed(self, lit: int) -> bool | None:
        """The value that the literal is known to have in every model. After new clauses, it ends the last model."""
        return self._live().fixed(lit)

    def activate_atmost(self) -> None:
        """Does nothing, since `add_atmost` always works."""

    def start_mode(self, warm: bool = False) -> None:
        """Does nothing, since every search keeps what it can of the last one's assignment."""

    def configure(self, parameters: object) -> None:
        """Ignores CaDiCaL's options."""

    def supports_atmost(self) -> bool:
        """Whether `add_atmost` works, which it does."""
        return True

    def add_xor_clause(self, lits: Literals, value: bool = True) -> None:
        """Makes an odd number of the literals true, or an even number if `value` is false."""
        self._refuse_with_proof()
        self._live().add_xor(lits, bool(value))

    def connect_propagator(self, propagator: object) -> None:
        """Lets a `racesat.engines.Propagator`, or one of PySAT's, take part in all later searches."""
        self._refuse_with_proof()
        callbacks = _Callbacks(propagator)
        link = self._live().connect(weakref.proxy(callbacks), bool(getattr(propagator, "is_lazy", False)))
        self._connection = _Connection(callbacks, link, set())

    def disconnect_propagator(self) -> None:
        """Takes the propagator out. The clauses that it has given stay."""
        self._live().connect(None, False)
        self._connection = None

    def _connected(self) -> _Connection:
        if self._connection is None:
            raise RuntimeError("no propagator is connected")
        return self._connection

    def observe(self, var: int) -> None:
        """Lets the propagator hear of the variable and name it. Its callbacks may call this."""
        self._connected().link.observe(var)
        self._connected().observed.add(abs(var))

    def ignore(self, var: int) -> None:
        """Undoes `observe`, between searches."""
        self._live().ignore(var)
        self._connected().observed.discard(abs(var))

    def reset_observed(self) -> None:
        """Ignores all variables."""
        for var in list(self._connected().observed):
            self.ignore(var)

    def is_decision(self, lit: int) -> bool:
        """Whether the observed variable has its value from a decision or an assumption."""
        return self._connected().link.is_decision(lit)

    def enable_propagator(self) -> None:
        """Undoes `disable_propagator`, once the search is next at level 0."""
        self._connected().link.set_active(True)

    def disable_propagator(self) -> None:
        """Once the search is next at level 0, the propagator only hears of fixed literals and checks models."""
        self._connected().link.set_active(False)

    def propagator_active(self) -> bool:
        """Whether the propagator is enabled."""
        return self._connected().link.is_active()

    def solve(self, assumptions: Literals = ()) -> bool:
        """Whether the clauses have a model in which the assumptions hold. Budgets and interrupts do not apply."""
        return bool(self._search(assumptions, [], None))

    def solve_limited(self, assumptions: Literals = (), expect_interrupt: bool = False) -> bool | None:
        """As `solve`, but None if a budget runs out or `interrupt` is called."""
        budgets, self._budgets = self._budgets, {}
        return self._search(assumptions, list(budgets.items()), self._switch)

    def _search(
        self, assumptions: Literals, budgets: list[tuple[str, int]], switch: _native.Switch | None
    ) -> bool | None:
        self._status, start = None, process_time()
        self._status = self._live().solve(assumptions, budgets, switch)
        self._answered_clauses = self.nof_clauses()
        self.sync_vpool()
        self._last_time = process_time() - start
        self._total_time += self._last_time
        return self._status

    def conf_budget(self, budget: int = -1) -> None:
        """Ends the next `solve_limited` at this many conflicts. 0 or less lifts the budget."""
        self._set_budget("conflicts", budget)

    def prop_budget(self, budget: int = -1) -> None:
        """Ends the next `solve_limited` soon after this many propagations."""
        self._set_budget("propagations", budget)

    def dec_budget(self, budget: int = -1) -> None:
        """The same for decisions."""
        self._set_budget("decisions", budget)

    def _set_budget(self, counter: str, budget: int) -> None:
        self._budgets.pop(counter, None)
        if budget > 0:
            self._budgets[counter] = budget

    def interrupt(self) -> None:
        """Makes `solve_limited` return None, now and until `clear_interrupt`. Any thread may call this."""
        self._switch.set(True)

    def clear_interrupt(self) -> None:
        """Lets `solve_limited` run again."""
        self._switch.set(False)

    def get_status(self) -> bool | None:
        """The latest answer, or False if unit propagation refutes the clauses that were added since."""
        if self._status and self._answered_clauses != self.nof_clauses():
            self._status, self._answered_clauses = self.propagate()[0], self.nof_clauses()
        return self._status

    def get_model(self) -> list[int] | None:
        """The true literal of each variable, if the status is True."""
        return self._live().model() if self.get_status() else None

    def get_core(self, minimal: bool = False) -> list[int] | None:
        """Assumptions that are enough for the latest answer, if that was False and needed any.

        If `minimal`, none of them can be left out, which takes a search for each.
        """
        return (self._live().core(minimal) or None) if self._status is False else None

    def get_proof(self) -> list[str] | None:
        """The lines of a DRAT proof, if the solver was made `with_proof` and the clauses alone have no model.

        It takes a search of its own.
        """
        if self._clauses is None or self._status is not False:
            return None
        text = io.BytesIO()
        race = _native.Race(1, 0, None, None)
        status, _ = race.run(as_formula(self._clauses), (Path(tempfile.gettempdir()), text.write, True))
        return text.getvalue().decode().splitlines() if status is False else None

    def _refuse_with_proof(self) -> None:
        if self._clauses is not None:
            raise NotImplementedError("a solver with_proof takes clauses only")

    def enum_models(self, assumptions: Literals = (), projection: Iterable[int] = ()) -> Iterator[list[int]]:
        """Yields each model, or its values on `projection`, and adds a clause that excludes it."""
        assumed: list[SupportsIndex] = list(assumptions)
        return self._models(lambda: self.solve(assumed), [abs(variable) for variable in projection] or None)

    def _models(self, search: Callable[[], bool | None], shown: Sequence[int] | None) -> Iterator[list[int]]:
        if shown:
            # This declares the highest variable, and refuses a 0.
            self.add_clause([min(shown), max(shown), -max(shown)])
        while search():
            model = self.get_model() or []
            values = model if shown is None else [model[variable - 1] for variable in shown]
            self.add_clause([-lit for lit in values])
            yield values

    def propagate(self, assumptions: Literals = (), phase_saving: int = 0) -> tuple[bool, list[int]]:
        """Whether unit propagation finds no conflict, and the literals that it fixes because of the assumptions."""
        return self._live().propagate(assumptions)

    def set_phases(self, literals: Literals = (), hard: bool = False) -> None:
        """Makes every later decision on these variables take these values."""
        self._live().set_phases(literals)

    def set_default_phase(self, value: bool) -> None:
        """Makes searches try this value first for every variable, new ones too."""
        self._live().set_default_phase(bool(value))

    def nof_vars(self) -> int:
        """The highest variable so far."""
        return self._live().variable_count

    def nof_clauses(self) -> int:
        """How many clauses and constraints have been added."""
        return self._live().clause_count

    def accum_stats(self) -> dict[str, int]:
        """The work of all calls so far."""
        return {name: self._live().counter(name) for name in ("restarts", "conflicts", "decisions", "propagations")}

    def time(self) -> float:
        """The processor time of the latest search, in seconds."""
        return self._last_time

    def time_accum(self) -> float:
        """That of all searches."""
        return self._total_time
