//! The proof tracer: passes new and deleted clauses to the proof, and exports the best ones.
//!
//! Workers that share clauses share one proof. There, each has its own copy of its learned clauses. The clauses of the input
//! and of snapshots are there once for all, and stay. An exported clause gets one more copy, until all have made theirs.

use super::Mapping;
use crate::cnf::{Formula, Lit, Var};
use crate::proof::{ProofWriter, clause_hash};

/// Which clauses are worth passing on. Units and binary clauses always are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExportLimits {
    pub(crate) glue: u32,
    pub(crate) length: usize,
}

#[derive(Default)]
pub(crate) struct Tracer {
    pub(crate) proof: ProofWriter,
    /// The external variables below this count are the proof's too.
    given_variables: usize,
    /// The proof's variable for each further one.
    pub(super) added_variables: Vec<Var>,
    /// The irredundant clauses that other workers rely on.
    shared: Option<ClauseFilter>,
    /// Whether the clauses now deleted belong to an eliminated variable, which clauses from elsewhere may bring back.
    pub(crate) is_eliminating: bool,
    /// `None` if nothing is exported.
    pub(crate) export_limits: Option<ExportLimits>,
    /// Exported clauses, over external variables.
    outbox: Formula,
    external: Vec<Lit>,
}

impl Tracer {
    pub(crate) fn new(input: &Formula, proof: ProofWriter) -> Self {
        Self {
            given_variables: input.variable_count(),
            proof,
            ..Self::default()
        }
    }

    /// Never deletes an irredundant clause.
    pub(crate) fn keep_irredundant(&mut self) {
        self.shared = Some(ClauseFilter(vec![u32::MAX]));
    }

    pub(crate) fn keep_input(&mut self, input: &Formula) {
        if self.has_proof() {
            self.keep_only(input.clause_count());
            for clause in input.clauses() {
                self.keep(clause.iter().copied());
            }
        }
    }

    /// Forgets the clauses that are kept, and makes room for so many others.
    pub(super) fn keep_only(&mut self, clauses: usize) {
        self.shared = Some(ClauseFilter(vec![0; clauses + 1]));
    }

    /// Never deletes this clause of external variables.
    pub(super) fn keep(&mut self, clause: impl Iterator<Item = Lit>) {
        self.translate(clause);
        if let Some(filter) = &mut self.shared {
            let (word, bits) = filter.place(&self.external);
            filter.0[word] |= bits;
        }
    }

    pub(crate) fn has_proof(&self) -> bool {
        self.proof.is_on()
    }

    /// Says that the newest external variable, which no clause holds yet, is `known` to the proof already.
    pub(crate) fn identify(&mut self, newest: Var, known: Var) {
        if self.has_proof() {
            self.name_variables(newest.index());
            self.added_variables.push(known);
        }
    }

    /// Says what the proof calls each variable of the formula, where those are not its own names. Call it first.
    pub(crate) fn rename(&mut self, names: Vec<Var>) {
        self.given_variables = 0;
        self.added_variables = names;
    }

    /// Makes sure that the proof has a variable for each of the first `count` external ones.
    pub(super) fn name_variables(&mut self, count: usize) {
        while self.has_proof() && self.given_variables + self.added_variables.len() < count {
            self.added_variables.push(self.proof.fresh_variable());
        }
    }

    /// Puts the proof's literals for a clause of external variables into `self.external`.
    #[inline]
    fn translate(&mut self, clause: impl Iterator<Item = Lit>) {
        self.external.clear();
        self.external.extend(clause.map(|lit| {
            let added = lit.var().index().checked_sub(self.given_variables);
            added.map_or(lit, |place| self.added_variables[place].with_sign_of(lit))
        }));
    }

    #[inline]
    fn translate_internal(&mut self, mapping: &Mapping, clause: &[Lit]) {
        self.name_variables(mapping.external_variables());
        self.translate(clause.iter().map(|&lit| mapping.external(lit)));
    }

    #[inline]
    pub(crate) fn add(&mut self, mapping: &Mapping, clause: &[Lit]) {
        if self.has_proof() {
            self.translate_internal(mapping, clause);
            self.proof.add(self.external.iter().copied());
        }
    }

    /// Logs a deletion. A clause that `is_own` was added by this worker; any other may be shared.
    #[inline]
    pub(super) fn delete(&mut self, mapping: &Mapping, clause: &[Lit], is_own: bool) {
        if !self.has_proof() {
            return;
        }
        self.translate_internal(mapping, clause);
        let may_be_shared = |shared: &ClauseFilter| shared.may_hold(&self.external);
        if !is_own && self.shared.as_ref().is_some_and(may_be_shared) {
            return;
        }
        let lits = self.external.iter().copied();
        if self.is_eliminating {
            self.proof.delete_revocably(lits);
        } else {
            self.proof.delete(lits);
        }
    }

    /// Passes on a clause that has been logged, if it is good enough.
    #[inline]
    pub(crate) fn export(&mut self, mapping: &Mapping, clause: &[Lit], glue: u32) {
        if self.export_limits.is_some_and(|limits| {
            clause.len() <= 2 || glue <= limits.glue && clause.len() <= limits.length
        }) {
            self.external.clear();
            self.external
                .extend(clause.iter().map(|&lit| mapping.external(lit)));
            self.outbox.add_clause(&self.external);
            if clause.len() > 1 {
                self.add(mapping, clause);
            }
        }
    }

    /// The clauses exported since the last call, which may hold the solver's own variables. The shared proof now has them.
    pub(crate) fn take_exports(&mut self) -> Formula {
        self.proof.flush();
        std::mem::take(&mut self.outbox)
    }

    /// Deletes a copy of each clause of external variables, such as the exports that nobody will import any more.
    pub(crate) fn retire(&mut self, clauses: &Formula) {
        let named = self.given_variables + self.added_variables.len();
        for clause in clauses.clauses().filter(|clause| clause.len() > 1) {
            if self.has_proof() && clause.iter().all(|lit| lit.var().index() < named) {
                self.translate(clause.iter().copied());
                self.proof.delete(self.external.iter().copied());
            }
        }
    }
}

/// A Bloom filter with two bits of one word for each clause. It takes about 1% of other clauses for members.
struct ClauseFilter(Vec<u32>);

impl ClauseFilter {
    fn may_hold(&self, clause: &[Lit]) -> bool {
        let (word, bits) = self.place(clause);
        self.0[word] & bits == bits
    }

    fn place(&self, clause: &[Lit]) -> (usize, u32) {
        let hash = clause_hash(clause.iter().copied());
        let word = ((hash >> 32) * self.0.len() as u64) >> 32;
        (
            word as usize,
            1 << (hash >> 27 & 31) | 1 << (hash >> 22 & 31),
        )
    }
}

#[cfg(test)]
mod tests {
    use crate::cnf::{Formula, Numbering};
    use crate::engine::cdcl::{CdclTeam, Options};
    use crate::engine::{ExtraClauses, PhaseExchange, Step, Stop, Task, Team};
    use crate::proof::{Encoding, Proof, ProofLog, ProofSystem, ProofWriter};
    use crate::testing::{Dice, assert_refutes, uniform_formula};

    /// Defines a new variable as the conjunction of two literals, and posts the definition.
    fn post_gate(board: &ExtraClauses, proof: &mut ProofWriter, dice: &mut Dice, variables: usize) {
        let (gate, inputs) = (proof.fresh_variable().positive(), dice.clause(variables, 2));
        let definition: Formula = [
            vec![!gate, inputs[0]],
            vec![!gate, inputs[1]],
            vec![gate, !inputs[0], !inputs[1]],
        ]
        .into_iter()
        .collect();
        for clause in definition.clauses() {
            proof.add(clause.iter().copied());
        }
        board.post(definition, proof);
    }

    /// Runs the workers in turn, and posts one of `gates` after each round. `None` if there is a model.
    fn refute(formula: &Formula, options: Options, members: usize, gates: usize) -> Option<Proof> {
        let numbering = Numbering::identity(formula.variable_count());
        let log = ProofLog::new(&std::env::temp_dir(), numbering, ProofSystem::Extended);
        let (stop, board) = (Stop::default(), ExtraClauses::default());
        let task = Task {
            members,
            proof: Some(log.clone()),
            ..Task::plain(formula, &stop)
        };
        let team = CdclTeam::new(task, options, board.clone(), PhaseExchange::default());
        let mut workers: Vec<_> = (0..members).map(|index| team.member(index)).collect();
        let (mut poster, mut dice) = (log.sibling().writer(), Dice::new(0));
        for turn in 0.. {
            match workers[turn % members].run(30_000) {
                Step::Paused if turn % members == 0 && turn / members < gates => {
                    post_gate(&board, &mut poster, &mut dice, formula.variable_count());
                }
                Step::Paused => {}
                Step::Refuted => break,
                _ => return None,
            }
        }
        drop(workers);
        Some(log.finish().unwrap())
    }

    #[test]
    fn proofs_hold_when_workers_take_clauses_from_another_log() {
        let mut refuted = 0;
        for seed in 0..150 {
            let formula = uniform_formula(seed, 40, 190, 3);
            let options = Options {
                extra_clause_patience: 0,
                ..Options::drawn(&mut Dice::new(seed))
            };
            if let Some(mut proof) = refute(&formula, options, 1 + seed as usize % 3, 20) {
                assert_refutes(&formula, &mut proof);
                refuted += 1;
            }
        }
        assert!(refuted > 50, "{refuted}");
    }

    #[test]
    fn one_worker_or_several_delete_most_of_their_proof() {
        let formula = uniform_formula(1, 160, 720, 3);
        let share_kept = |members| {
            let mut text = Vec::new();
            let options = Options {
                reduce_interval: 100,
                ..Options::default()
            };
            let mut proof = refute(&formula, options, members, 0).unwrap();
            proof.write_drat(&mut text, Encoding::Text).unwrap();
            let lines = || text.split(|&byte| byte == b'\n');
            let deleted = lines().filter(|line| line.starts_with(b"d")).count() as f64;
            1.0 - deleted / (lines().count() as f64 - deleted)
        };
        for members in [1, 3] {
            let kept = share_kept(members);
            assert!(kept < 0.5, "{members} workers keep {kept}");
        }
    }
}
