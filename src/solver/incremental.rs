//! The incremental solver: clauses and questions in any order, with what was learned kept between them.
//!
//! The engine numbers variables densely and adds some of its own, so the caller's are translated on the way in
//! and out. Invariant: a model is checked against every clause and assumption before it is returned.

use std::fmt;
use std::time::{Duration, Instant};

use rand_xoshiro::rand_core::SeedableRng;
use rustc_hash::FxHashMap;

use super::consequences::Consequences;
use crate::cnf::{Formula, Lit, Model, Var};
use crate::engine::cdcl::{Cdcl, ExportLimits, Options, Status};
use crate::engine::{Interrupt, Rng, Stop};
use crate::proof::ProofWriter;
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
    engine: Cdcl,
    /// The engine's variable for each of the caller's.
    to_engine: FxHashMap<Var, Var>,
    /// The caller's variable for each of the engine's, unless the engine made it up.
    to_caller: Vec<Option<Var>>,
    /// The clauses as given, for checking models.
    clauses: Formula,
    variables: usize,
    failed: Vec<Lit>,
    consequences: Consequences,
    translated: Vec<Lit>,
    time_limit: Option<Duration>,
    conflict_limit: Option<u64>,
    memory_limit: Option<usize>,
    busy: Duration,
    interrupt: Interrupt,
    terminator: Option<Terminator>,
    listener: Option<(usize, Listener)>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver")
            .field("variables", &self.variables)
            .field("clauses", &self.clauses.clause_count())
            .finish_non_exhaustive()
    }
}

impl Solver {
    /// A solver with no clauses and no limits.
    pub fn new() -> Self {
        Self::with_options(Options::default(), 0)
    }

    /// A solver with the options, the seed and the limits of `race`.
    pub(crate) fn like(race: &Race) -> Self {
        Self {
            time_limit: race.time_limit,
            conflict_limit: race.conflict_limit,
            memory_limit: race.memory_limit,
            interrupt: race.interrupt.clone(),
            ..Self::with_options(race.tuning.cdcl, race.seed)
        }
    }

    pub(crate) fn with_options(options: Options, seed: u64) -> Self {
        Self {
            engine: Cdcl::new(
                &Formula::new(),
                options,
                Rng::seed_from_u64(seed),
                ProofWriter::default(),
                None,
            ),
            to_engine: FxHashMap::default(),
            to_caller: Vec::new(),
            clauses: Formula::new(),
            variables: 0,
            failed: Vec::new(),
            consequences: Consequences::default(),
            translated: Vec::new(),
            time_limit: None,
            conflict_limit: None,
            memory_limit: None,
            busy: Duration::ZERO,
            interrupt: Interrupt::new(),
            terminator: None,
            listener: None,
        }
    }

    /// Adds a clause for good. It may name any variable, new or old.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.clauses.add_clause(clause);
        self.translate(clause);
        self.engine.add_clause(&self.translated);
    }

    /// Adds all clauses of `formula`. Models then cover all its variables, even those in no clause.
    pub fn add_formula(&mut self, formula: &Formula) {
        self.variables = self.variables.max(formula.variable_count());
        for clause in formula.clauses() {
            self.add_clause(clause);
        }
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
        self.failed.clear();
        self.translate(assumptions);
        self.engine.assume(&self.translated);
        let deadline = self
            .time_limit
            .and_then(|limit| Instant::now().checked_add(limit));
        let stop = Stop::new(self.interrupt.clone(), deadline);
        let last_conflict = self.conflict_limit.map_or(u64::MAX, |limit| {
            self.engine.conflicts().saturating_add(limit)
        });
        loop {
            if self
                .terminator
                .as_mut()
                .is_some_and(|terminates| terminates())
            {
                return Verdict::Unknown;
            }
            let start = Instant::now();
            let status = self.engine.solve(SLICE_TICKS, &stop);
            self.busy += start.elapsed();
            self.report_learned();
            match status {
                Status::Satisfied => return Verdict::Satisfiable(self.checked_model(assumptions)),
                Status::Refuted(failed) => {
                    self.failed = failed
                        .into_iter()
                        .filter_map(|lit| to_caller(&self.to_caller, lit))
                        .collect();
                    return Verdict::Unsatisfiable;
                }
                Status::Paused
                    if stop.is_requested() || self.engine.conflicts() >= last_conflict =>
                {
                    return Verdict::Unknown;
                }
                Status::Paused
                    if self
                        .memory_limit
                        .is_some_and(|limit| self.engine.bytes() > limit) =>
                {
                    self.engine.shed_memory()
                }
                Status::Paused => {}
            }
        }
    }

    /// After an unsatisfiable answer, assumptions that the clauses contradict, in the order given.
    ///
    /// The set need not be minimal. If it is empty, the clauses contradict each other.
    pub fn failed_assumptions(&self) -> &[Lit] {
        &self.failed
    }

    /// Makes the next search try these values first. They never change a verdict.
    pub fn set_phases(&mut self, phases: &[Lit]) {
        self.translate(phases);
        self.engine.set_phases(&self.translated);
    }

    /// Makes all later searches branch on these variables before any other. That never changes a verdict.
    pub fn prefer(&mut self, variables: &[Var]) {
        self.translate(&Vec::from_iter(variables.iter().map(|var| var.positive())));
        self.engine.prefer(&self.translated);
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
    /// The first call after a change to the clauses takes time linear in the formula.
    ///
    /// # Errors
    ///
    /// If that ends in a conflict, the literals up to it.
    pub fn propagate(&mut self, assumptions: &[Lit]) -> Result<Vec<Lit>, Vec<Lit>> {
        self.translate(assumptions);
        self.consequences
            .of(&self.clauses, self.variables, assumptions)
    }

    /// Makes each later call answer [`Verdict::Unknown`] once it has taken this long.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.time_limit = limit;
    }

    /// Makes each later call answer [`Verdict::Unknown`] soon after this many conflicts: a limit that repeats exactly.
    pub fn set_conflict_limit(&mut self, limit: Option<u64>) {
        self.conflict_limit = limit;
    }

    /// Drops learned clauses whenever the search holds more than this many bytes.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.memory_limit = bytes;
    }

    /// Makes calls answer [`Verdict::Unknown`] while `interrupt` is raised, which another thread may do.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.interrupt = interrupt;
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
        self.engine.set_export(Some(ExportLimits {
            glue: u32::MAX,
            length: max_length,
        }));
        self.listener = Some((max_length, Box::new(listener)));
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
        for lit in lits {
            let var = *self.to_engine.entry(lit.var()).or_insert_with(|| {
                let var = self.engine.add_variable();
                self.to_caller.resize(var.index(), None);
                self.to_caller.push(Some(lit.var()));
                self.variables = self.variables.max(lit.var().index() + 1);
                var
            });
            self.translated.push(var.lit(lit.is_positive()));
        }
    }

    fn checked_model(&mut self, assumptions: &[Lit]) -> Model {
        let mut model = Model::constant(self.variables, false);
        for lit in self
            .engine
            .model()
            .literals()
            .filter_map(|lit| to_caller(&self.to_caller, lit))
        {
            model.set(lit);
        }
        let holds =
            assumptions.iter().all(|&lit| model.holds(lit)) && self.clauses.is_satisfied_by(&model);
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
            .take_exports()
            .clauses()
            .filter(|clause| clause.len() <= *max_length)
        {
            if let Some(lits) = clause
                .iter()
                .map(|&lit| to_caller(&self.to_caller, lit))
                .collect::<Option<Vec<_>>>()
            {
                listener(&lits);
            }
        }
    }
}

fn to_caller(variables: &[Option<Var>], lit: Lit) -> Option<Lit> {
    variables
        .get(lit.var().index())?
        .map(|var| var.lit(lit.is_positive()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::lit;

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
