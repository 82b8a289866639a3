//! The incremental solver: clauses and questions in any order, with what was learned kept between them.
//!
//! The engine numbers variables densely and adds some of its own, so the caller's are translated on the way in
//! and out. Invariant: a whole model is checked against every clause and assumption before it is returned.

use std::fmt;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::history::History;
use super::variables::Variables;
use crate::cnf::{Formula, Lit, Model, Var};
use crate::engine::cdcl::{Cdcl, ExportLimits, Status};
use crate::engine::{Interrupt, Stop};
use crate::platform::Instant;
use crate::race::{EngineKind, EngineReport, Race, Verdict};

/// The work between two calls of the caller's callbacks: about a millisecond.
const SLICE_TICKS: u64 = 1_000_000;

type Terminator = Box<dyn FnMut() -> bool + Send>;
type Listener = Box<dyn FnMut(&[Lit]) + Send>;

/// A clause-learning solver to which clauses can be added between questions. It runs on the caller's thread.
///
/// ```
/// use racesat::{Lit, Solver, Verdict};
///
/// let [rain, wet, cold] = [1, 2, 3].map(|number| Lit::from_dimacs(number).unwrap());
/// let mut solver = Solver::new();
/// solver.add_clause(&[!rain, wet]);
///
/// assert_eq!(solver.solve_assuming(&[cold, rain, !wet]), Verdict::Unsatisfiable);
/// assert_eq!(solver.failed_assumptions(), [rain, !wet]);
///
/// solver.add_clause(&[rain]);
/// assert!(matches!(solver.solve(), Verdict::Satisfiable(model) if model.holds(wet)));
/// ```
pub struct Solver {
    pub(super) engine: Cdcl,
    pub(super) variables: Variables,
    pub(super) history: History,
    /// Whether the engine still holds the model of the latest answer.
    pub(super) has_model: bool,
    failed: Vec<Lit>,
    /// The hidden variables that switch on the clauses for the next call, and those for the latest.
    constraint: Option<Var>,
    latest_constraint: Option<Var>,
    pub(super) translated: Vec<Lit>,
    /// Gives the limits, the interrupt and the tuning values.
    pub(super) race: Box<Race>,
    busy: Duration,
    /// If there is one, it replaces the time limit and the interrupt, and a call ends after one slice.
    pub(crate) turn_stop: Option<Stop>,
    terminator: Option<Terminator>,
    listener: Option<(usize, Listener)>,

    /// The factor on the patience before `structure` is tried.
    pub(super) structure_delay: u64,
    pub(super) has_recovered_xors: bool,
    /// The work of `structure`, if that has given the latest answer.
    pub(crate) refuter: Vec<EngineReport>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver")
            .field("variables", &self.variables.count)
            .field("clauses", &self.history.clauses.clause_count())
            .finish_non_exhaustive()
    }
}

impl Solver {
    /// A solver with no clauses and no limits.
    pub fn new() -> Self {
        Self::like(&Race::new())
    }

    /// A solver with the options, the seed and the limits of `race`.
    pub(crate) fn like(race: &Race) -> Self {
        Self {
            engine: Cdcl::empty(race.tuning.cdcl, race.seed),
            variables: Variables::default(),
            history: History::default(),
            has_model: false,
            failed: Vec::new(),
            constraint: None,
            latest_constraint: None,
            translated: Vec::new(),
            race: Box::new(race.clone()),
            busy: Duration::ZERO,

            turn_stop: None,
            terminator: None,
            listener: None,

            structure_delay: 1,
            has_recovered_xors: false,
            refuter: Vec::new(),
        }
    }

    /// The variable after the highest one named so far.
    ///
    /// # Panics
    ///
    /// If that one is [`Var::LIMIT`].
    pub fn new_variable(&mut self) -> Var {
        assert!(
            self.variables.count < Var::LIMIT,
            "the solver is at its limit of 2^28 variables"
        );
        self.variables.count += 1;
        Var::new(self.variables.count - 1)
    }

    /// The number of the highest variable named so far.
    pub fn variable_count(&self) -> usize {
        self.variables.count
    }

    /// Adds a clause for good. It may name any variable, new or old.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.translate(clause);
        self.history.clauses.add_clause(&self.translated);
    }

    /// Adds all clauses of `formula`. Models then cover all its variables, even those in no clause.
    pub fn add_formula(&mut self, formula: &Formula) {
        self.variables.count = self.variables.count.max(formula.variable_count());
        for clause in formula.clauses() {
            self.add_clause(clause);
        }
    }

    /// Adds a clause for the next call only.
    pub fn constrain(&mut self, clause: &[Lit]) {
        self.translate(clause);
        let switch = self
            .constraint
            .get_or_insert_with(|| self.engine.add_variable());
        self.translated.push(switch.negative());
        self.history.clauses.add_clause(&self.translated);
    }

    /// Decides the clauses added so far, unless a limit comes first.
    pub fn solve(&mut self) -> Verdict {
        self.solve_assuming(&[])
    }

    /// Decides the clauses with `assumptions` true. The assumptions hold for this call only.
    ///
    /// A model covers the variables up to the highest one named so far.
    ///
    /// # Panics
    ///
    /// Rather than return a model that fails its check, which would be a bug in racesat.
    pub fn solve_assuming(&mut self, assumptions: &[Lit]) -> Verdict {
        match self.decide(assumptions) {
            Some(true) => Verdict::Satisfiable(self.checked_model(assumptions)),
            Some(false) => Verdict::Unsatisfiable,
            None => Verdict::Unknown,
        }
    }

    /// Whether the clauses have a model with `assumptions` true; `None` at a limit.
    ///
    /// Unlike [`Solver::solve_assuming`], it neither builds nor checks the whole model, and so takes no time for the
    /// clauses that the search does not meet. [`Solver::value`] reads single values.
    pub fn decide(&mut self, assumptions: &[Lit]) -> Option<bool> {
        if let Some(spent) = std::mem::replace(&mut self.latest_constraint, self.constraint.take())
        {
            self.history.clauses.add_clause(&[spent.negative()]);
        }
        self.ask(assumptions)
    }

    fn ask(&mut self, assumptions: &[Lit]) -> Option<bool> {
        self.failed.clear();
        self.refuter.clear();
        self.history.load(&mut self.engine);
        self.translate(assumptions);
        self.translated
            .extend(self.latest_constraint.map(Var::positive));
        self.engine.assume(&self.translated);
        self.engine.begin_call(self.race.conflict_limit);
        self.resume()
    }

    /// Goes on with a call that has ended without an answer.
    pub(crate) fn resume(&mut self) -> Option<bool> {
        self.has_model = false;
        let answer = self.search();
        self.has_model = answer == Some(true);
        answer
    }

    fn search(&mut self) -> Option<bool> {
        let stop = self.turn_stop.clone().unwrap_or_else(|| self.race.stop());
        let first_tick = self.engine.ticks();
        while !self
            .terminator
            .as_mut()
            .is_some_and(|terminates| terminates())
        {
            let start = Instant::now();
            let status = match self.try_structure(self.engine.ticks() - first_tick, &stop) {
                true => Status::Refuted(self.translated.clone()),
                false => self.engine.solve(SLICE_TICKS, &stop),
            };
            self.busy += start.elapsed();
            if self.propagator_error().is_some() {
                break;
            } else if let Some(own) = self.engine.user().and_then(|user| user.wanted.take()) {
                let external = self.variables.find_or_add(own.positive(), &mut self.engine);
                self.engine.observe(own, external.var());
            }
            self.report_learned();
            match status {
                Status::Satisfied => return Some(true),
                Status::Refuted(failed) => {
                    self.failed = self.variables.all_to_caller(failed);
                    return Some(false);
                }
                Status::Paused if stop.is_requested() || self.engine.is_at_conflict_limit() => {
                    break;
                }
                Status::Paused => {}
            }
            let bytes = self.engine.bytes() + self.history.bytes() + self.variables.bytes();
            if self.race.memory_limit.is_some_and(|limit| bytes > limit) {
                self.engine.shed_memory();
            }
            if self.turn_stop.is_some() {
                break;
            }
        }
        None
    }

    /// Whether `lit` is true in the model of the latest answer, if that had one. A variable in no clause is false.
    ///
    /// The model outlasts new clauses, until [`Solver::fixed`] looks at them, but no change of phases or preferences.
    #[inline]
    pub fn value(&mut self, lit: Lit) -> Option<bool> {
        self.has_model.then(|| match self.variables.find(lit) {
            Some(lit) => self.engine.holds(lit),
            None => !lit.is_positive(),
        })
    }

    /// The value that `lit` has in every model of the clauses, if the solver has found that out.
    pub fn fixed(&mut self, lit: Lit) -> Option<bool> {
        if self.history.load(&mut self.engine) {
            self.has_model = false;
            self.engine.propagate_units();
        }
        let value = self.engine.fixed(self.variables.find(lit)?);
        value.filter(|_| self.propagator_error().is_none())
    }

    /// Keeps simplification from eliminating `var`, which saves bringing it back if later calls name it often.
    /// No answer depends on that. Variables that have been assumed need no freezing.
    pub fn freeze(&mut self, var: Var) {
        self.translate(&[var.positive()]);
        self.engine.set_frozen(self.translated[0].var(), true);
    }

    /// Undoes one call to [`Solver::freeze`].
    pub fn melt(&mut self, var: Var) {
        self.translate(&[var.positive()]);
        self.engine.set_frozen(self.translated[0].var(), false);
    }

    /// After an unsatisfiable answer, assumptions that the clauses contradict, in the order given.
    ///
    /// The set need not be minimal: see [`Solver::minimise_failed`]. If it is empty, the clauses contradict each other, those for that call included.
    pub fn failed_assumptions(&self) -> &[Lit] {
        &self.failed
    }

    /// Shrinks [`Solver::failed_assumptions`] until none can be left out, with one search for each.
    ///
    /// Returns false if a limit, which holds for each search anew, has left some that may be needless.
    pub fn minimise_failed(&mut self) -> bool {
        let mut core = std::mem::take(&mut self.failed);
        let mut is_minimal = true;
        // From the end, so that each search keeps the levels of the one before.
        let mut untried = core.len();
        while untried > 0 {
            untried -= 1;
            let tried = core.remove(untried);
            let answer = self.ask(&core);
            self.has_model = false;
            match answer {
                Some(false) => {
                    let needed = FxHashSet::from_iter(self.failed.iter().copied());
                    untried = core[..untried]
                        .iter()
                        .filter(|lit| needed.contains(lit))
                        .count();
                    core.retain(|lit| needed.contains(lit));
                }
                answer => {
                    is_minimal &= answer.is_some();
                    core.insert(untried, tried);
                    if self.race.interrupt.is_raised() {
                        is_minimal &= untried == 0;
                        break;
                    }
                }
            }
        }
        self.failed = core;
        is_minimal
    }

    /// Makes the next search try these values first. They never change a verdict.
    pub fn set_phases(&mut self, phases: &[Lit]) {
        self.translate_hints(phases);
        self.engine.set_phases(&self.translated);
    }

    /// Makes every later decision on these variables take these values. If all variables are forced false, no model
    /// has fewer true ones among those of the model found.
    pub fn force_phases(&mut self, phases: &[Lit]) {
        self.translate_hints(phases);
        self.engine.force_phases(&self.translated);
    }

    /// Makes searches try `value` first for every variable, new ones too, until conflicts teach them otherwise.
    pub fn set_default_phase(&mut self, value: bool) {
        self.translate_hints(&[]);
        self.engine.set_default_phase(value);
    }

    pub(super) fn translate_hints(&mut self, lits: &[Lit]) {
        self.has_model = false;
        self.translate(lits);
    }

    /// Makes all later searches branch on these variables before any other. That never changes a verdict.
    pub fn prefer(&mut self, variables: &[Var]) {
        self.translate_hints(&Vec::from_iter(variables.iter().map(|var| var.positive())));
        self.engine.prefer(&self.translated);
    }

    /// Makes the assumptions, and propagates them, for [`Solver::is_implied`].
    pub(super) fn follow(&mut self, assumptions: &[Lit]) {
        self.history.load(&mut self.engine);
        self.translate_hints(assumptions);
        self.engine.assume(&self.translated);
        self.engine
            .solve_until(self.engine.ticks() + 1, &Stop::default());
    }

    /// Whether the latest assumptions are known to imply `lit`.
    pub(super) fn is_implied(&mut self, lit: Lit) -> bool {
        self.variables
            .find(lit)
            .is_some_and(|lit| self.engine.is_implied(lit))
    }

    /// Takes the hints of `race`, which name only variables that the solver has.
    pub(crate) fn take_hints(&mut self, race: &Race) {
        self.prefer(&race.preferred);
        if !race.phases.is_empty() {
            self.translate(&race.phases);
            self.engine.start_from([&self.translated; 2]);
        }
    }

    /// The literals that unit propagation on the clauses as given fixes because of `assumptions`, those included.
    ///
    /// The first call makes a second copy of the clauses, which later ones keep up to date.
    ///
    /// # Errors
    ///
    /// If that ends in a conflict, the literals up to it.
    pub fn propagate(&mut self, assumptions: &[Lit]) -> Result<Vec<Lit>, Vec<Lit>> {
        self.translate(assumptions);
        let named = |lits| self.variables.all_to_caller(lits);
        self.history
            .propagate(&self.translated)
            .map(named)
            .map_err(named)
    }

    /// Makes each later call answer [`Verdict::Unknown`] once it has taken this long.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.race.time_limit = limit;
    }

    /// Makes each later call answer [`Verdict::Unknown`] at exactly this many conflicts, or at the first if that is 0.
    pub fn set_conflict_limit(&mut self, limit: Option<u64>) {
        self.race.conflict_limit = limit;
    }

    /// Drops learned clauses whenever the solver holds more than this many bytes.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.race.memory_limit = bytes;
    }

    /// Makes calls answer [`Verdict::Unknown`] while `interrupt` is raised, which another thread may do.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.race.interrupt = interrupt;
    }

    /// Has `terminates` asked about every millisecond of search whether to stop with [`Verdict::Unknown`].
    pub fn set_terminate_callback(&mut self, terminates: impl FnMut() -> bool + Send + 'static) {
        self.terminator = Some(Box::new(terminates));
    }

    /// Shows `listener` learned clauses of up to `max_length` literals, all implied by the clauses added so far.
    pub fn set_learn_callback(
        &mut self,
        max_length: usize,
        listener: impl FnMut(&[Lit]) + Send + 'static,
    ) {
        self.engine.tracer().export_limits = Some(ExportLimits {
            glue: u32::MAX,
            length: max_length,
        });
        self.listener = Some((max_length, Box::new(listener)));
    }

    pub(crate) fn ticks(&self) -> u64 {
        self.engine.ticks()
    }

    /// The work of all calls so far.
    pub fn report(&self) -> EngineReport {
        EngineReport {
            kind: EngineKind::Cdcl,
            members: 1,
            busy: self.busy,
            counters: self.engine.counters(),
        }
    }

    fn translate(&mut self, lits: &[Lit]) {
        self.translated.clear();
        self.translated.extend(
            lits.iter()
                .map(|&lit| self.variables.find_or_add(lit, &mut self.engine)),
        );
    }

    fn checked_model(&mut self, assumptions: &[Lit]) -> Model {
        let (found, mut model) = (
            self.engine.model(),
            Model::constant(self.variables.count, false),
        );
        for lit in found
            .literals()
            .filter_map(|lit| self.variables.to_caller(lit))
        {
            model.set(lit);
        }
        let holds =
            assumptions.iter().all(|&lit| model.holds(lit)) && self.history.is_satisfied_by(&found);
        assert!(
            holds,
            "internal error: a model does not satisfy the clauses and assumptions"
        );
        model
    }

    fn report_learned(&mut self) {
        let Some((max_length, listener)) = &mut self.listener else {
            return;
        };
        for clause in self
            .engine
            .tracer()
            .take_exports()
            .clauses()
            .filter(|clause| clause.len() <= *max_length)
        {
            let lits = self.variables.all_to_caller(clause.to_vec());
            if lits.len() == clause.len() {
                listener(&lits);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{formula, lit, uniform_formula};

    /// The ticks of calls without conflicts, each of which leaves a clause behind.
    fn work(calls: i32, retires: bool) -> u64 {
        let mut solver = Solver::new();
        for link in 1..50 {
            solver.add_clause(&[lit(-link), lit(link + 1)]);
        }
        for call in 0..calls {
            let (switch, early, late) = (lit(100 + call), lit(1 + call % 20), lit(25 + call % 23));
            if retires {
                solver.add_clause(&[!switch, !early, !late]);
                assert_eq!(
                    solver.solve_assuming(&[switch, early]),
                    Verdict::Unsatisfiable
                );
                solver.add_clause(&[!switch]);
            } else {
                assert_eq!(
                    solver.solve_assuming(&[early, !late]),
                    Verdict::Unsatisfiable
                );
                solver.add_clause(&[!early, late]);
            }
        }
        let counters = solver.report().counters;
        counters
            .iter()
            .find(|(name, _)| *name == "ticks")
            .unwrap()
            .1
    }

    #[test]
    fn propagation_follows_the_clauses_as_they_grow() {
        let mut solver = Solver::new();
        solver.add_formula(&formula(&[&[4], &[-1, 2, 2], &[-2, -3]]));
        assert_eq!(
            solver.propagate(&[lit(1), lit(9)]),
            Ok([1, 2, -3, 9].map(lit).to_vec())
        );
        solver.add_clause(&[lit(3)]);
        assert_eq!(solver.propagate(&[lit(-1)]), Ok(Vec::new()));
        assert!(solver.propagate(&[lit(1)]).is_err());
    }

    #[test]
    fn a_conflict_limit_is_exact() {
        let mut solver = Solver::new();
        solver.add_formula(&uniform_formula(0, 400, 2000, 3));
        let mut total = 0;
        for limit in [1, 7, 100, 1500] {
            solver.set_conflict_limit(Some(limit));
            assert_eq!(solver.decide(&[]), None);
            total += limit;
            assert_eq!(solver.engine.counters()[0], ("conflicts", total));
        }
    }

    #[test]
    fn retired_clauses_leave_memory() {
        let mut solver = Solver::new();
        let clause = Vec::from_iter((1..200).map(lit));
        for call in 0..2000 {
            solver.constrain(&clause);
            assert_eq!(solver.decide(&[lit(-1 - call % 100)]), Some(true));
        }
        let bytes = solver.engine.bytes() + solver.history.bytes();
        assert!(bytes < 2000 * size_of_val(&*clause) / 4, "{bytes}");
    }

    #[test]
    fn a_clause_that_the_model_satisfies_costs_no_propagation() {
        let mut solver = Solver::new();
        solver.add_formula(&uniform_formula(0, 200, 400, 3));
        assert_eq!(solver.decide(&[]), Some(true));
        let before = solver.engine.counters();
        let holding =
            [1, 2].map(|number| lit(number).negated_if(solver.value(lit(number)) == Some(false)));
        solver.add_clause(&holding);
        assert_eq!(solver.decide(&holding), Some(true));
        assert_eq!(solver.engine.counters()[..3], before[..3]);
    }

    #[test]
    fn retired_and_repeated_clauses_do_not_slow_later_calls() {
        for retires in [true, false] {
            let (few, many) = (work(2000, retires), work(8000, retires));
            assert!(
                many < 5 * few,
                "{few} ticks, and then {many}; retires: {retires}"
            );
        }
    }
}
