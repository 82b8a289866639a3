//! Solving formulas that are mostly XORs, by clause learning with a matrix and by information-set decoding in turns.
//!
//! Long equations say next to nothing about any one variable, so a variable's usual value in models of everything
//! else is a good guess at its value in a true model. Each decoding attempt tries those guesses in a fresh random
//! order, confident ones earlier, until the matrix implies the rest. It succeeds if the first few were right
//! (Prange, "The Use of Information Sets in Decoding Cyclic Codes", 1962).

use rand_xoshiro::rand_core::RngCore;

use super::variables_of;
use crate::cnf::{Formula, Line, Lit, Model, Var};
use crate::engine::cdcl::{self, Cdcl, Status};
use crate::engine::structure::linear::Definitions;
use crate::engine::structure::{Options, completed};
use crate::engine::{Counters, Engine, Outlook, Rng, Step, Task};
use crate::sorting::ColdSort;
use crate::tuning::ramp;

/// The ticks of one turn of the plain search.
const TURN_TICKS: u64 = 200_000;

/// What elimination has left of a residual, and the way back.
pub(crate) struct Search {
    pub(super) clauses: Formula,
    /// In each of these lists, an odd number of the literals is true.
    pub(super) xors: Formula,
    pub(super) definitions: Definitions,
    pub(super) fixed: Vec<Lit>,
}

pub(crate) struct XorEngine<'a> {
    task: Task<'a>,
    options: Options,
    search: Search,
    rng: Rng,
    /// `None` if the workers of the race have the XORs already, and elimination has not made much less of them.
    plain: Option<Cdcl>,
    /// `None` if no equation is long. It lacks the `long` ones for as long as samples are wanted.
    decoder: Option<Cdcl>,
    long: Formula,
    samples: usize,
    /// The variables of the long equations, and by how many samples true leads false.
    votes: Vec<(Var, i32)>,
    /// About one attempt in two to this power guesses right.
    decoding_bits: f64,
    granted: u64,
}

fn add_xors(solver: &mut Cdcl, xors: &Formula) {
    for xor in xors.clauses() {
        solver.add_line(&Line::xor(xor.to_vec()), false);
    }
}

impl<'a> XorEngine<'a> {
    pub(crate) fn new(
        task: Task<'a>,
        search: Search,
        options: Options,
        solver: cdcl::Options,
    ) -> Self {
        let is_long = |xor: &[Lit]| options.decoding && xor.len() > options.longest_local;
        let [long, short] =
            [true, false].map(|wanted| search.xors.filtered(|_, xor| is_long(xor) == wanted));
        let new_solver = |options, first: &Formula| {
            let mut solver = Cdcl::new(&search.clauses, options, task.rng(1), Default::default());
            add_xors(&mut solver, first);
            add_xors(&mut solver, &short);
            solver
        };
        let follows_guesses = cdcl::Options {
            stable: false,
            focused: true,
            random: false,
            ..solver
        };
        let lines = task.formula.constraints.as_deref().filter(|_| {
            task.proof.is_none() && search.xors.clause_count() > search.definitions.len()
        });
        Self {
            plain: lines
                .is_none_or(|lines| lines.xors().next().is_none())
                .then(|| new_solver(solver, &long)),
            decoder: (long.clause_count() > 0)
                .then(|| new_solver(follows_guesses, &Formula::new())),
            votes: variables_of(&long)
                .into_iter()
                .map(|var| (var, 0))
                .collect(),
            long,
            samples: 0,
            decoding_bits: 0.0,
            granted: 0,
            rng: task.rng(0),
            task,
            options,
            search,
        }
    }

    fn solvers(&self) -> impl Iterator<Item = &Cdcl> {
        self.plain.iter().chain(&self.decoder)
    }

    fn spent(&self) -> u64 {
        self.solvers().map(Cdcl::ticks).sum()
    }

    /// Gives a turn to the search that has had less.
    fn advance(&mut self) -> Step {
        let (stop, options) = (self.task.stop, &self.options);
        let is_sampling = self.samples < options.decoding_samples;
        let conflicts = if is_sampling {
            options.sampling_conflicts
        } else {
            options.decoding_conflicts
        };
        let is_decoding = self
            .decoder
            .as_ref()
            .is_some_and(|decoder| self.solvers().all(|other| decoder.ticks() <= other.ticks()));
        let guesses = is_decoding.then(|| self.guesses(is_sampling));
        let Some(solver) = (if is_decoding {
            &mut self.decoder
        } else {
            &mut self.plain
        }) else {
            return Step::GaveUp;
        };
        let status = match guesses {
            Some(guesses) => {
                solver.charge(100 * (1 + guesses.len() as u64));
                solver.start_from([&guesses, &[]]);
                solver.begin_call(Some(conflicts));
                solver.solve_until(solver.ticks() + 100 * TURN_TICKS, stop)
            }
            None => solver.solve(TURN_TICKS, stop),
        };
        match status {
            Status::Paused => Step::Paused,
            // The search logs nothing, so others must refute the formula again.
            Status::Refuted(_) if self.task.proof.is_some() => Step::GaveUp,
            Status::Refuted(_) => Step::Refuted,
            Status::Satisfied if is_decoding && is_sampling => {
                for (var, lead) in &mut self.votes {
                    *lead += if solver.holds(var.positive()) { 1 } else { -1 };
                }
                self.samples += 1;
                if self.samples == self.options.decoding_samples {
                    self.votes.sort_cold_by_key(|vote| vote.1.abs());
                    // The equations imply as many variables as they are, and the surest are guessed.
                    let bits = |vote: &(Var, i32)| {
                        1.0 - (1.0 + f64::from(vote.1.abs()) / self.samples as f64).log2()
                    };
                    self.decoding_bits = self
                        .votes
                        .iter()
                        .skip(self.long.clause_count())
                        .map(bits)
                        .sum();
                    add_xors(solver, &self.long);
                }
                Step::Paused
            }
            Status::Satisfied => {
                let model = solver.model();
                Step::Satisfied(self.complete(model))
            }
        }
    }

    /// Each variable's usual value, drawn without replacement with the square of its lead as the weight. For a sample,
    /// random values in random order.
    fn guesses(&mut self, is_sampling: bool) -> Vec<Lit> {
        let (mut votes, rng) = (self.votes.clone(), &mut self.rng);
        if is_sampling {
            let all = Var::first(self.search.clauses.variable_count());
            votes = all
                .map(|var| (var, (rng.next_u32() & 2) as i32 - 1))
                .collect();
        }
        votes.sort_cold_by_key(|&(_, lead)| {
            let wait = -((f64::from(rng.next_u32()) + 0.5) / (f64::from(u32::MAX) + 1.0)).ln();
            // Positive floats are ordered like their bits.
            (wait / f64::from(1 + lead * lead)).to_bits()
        });
        votes
            .into_iter()
            .map(|(var, lead)| var.lit(lead > 0))
            .collect()
    }

    /// Gives values to the eliminated and the fixed variables, and drops the products.
    fn complete(&self, mut model: Model) -> Model {
        for (var, equation) in self.search.definitions.iter().rev() {
            let true_others = equation
                .vars()
                .filter(|&other| other != *var && model.value(other))
                .count();
            model.set(var.lit(true_others as u32 % 2 != equation.constant));
        }
        completed(
            &model,
            &self.search.fixed,
            self.task.formula.variable_count(),
        )
    }
}

impl Engine for XorEngine<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        self.granted = self.granted.saturating_add(ticks);
        while self.spent() < self.granted && !self.task.stop.is_requested() {
            match self.advance() {
                Step::Paused => {}
                answer => return answer,
            }
        }
        Step::Paused
    }

    fn counters(&self) -> Counters {
        vec![("ticks", self.spent())]
    }

    fn bytes(&self) -> usize {
        self.solvers().map(Cdcl::bytes).sum()
    }

    fn outlook(&mut self) -> Outlook {
        if self.granted >= self.options.promised_ticks {
            return Outlook::Unknown;
        }
        let hope = ramp(
            self.decoding_bits,
            2.0 * self.options.decoding_bits,
            self.options.decoding_bits,
        );
        Outlook::Wants(self.options.promising_share * hope.max(f64::from(self.plain.is_some())))
    }
}
