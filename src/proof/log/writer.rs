//! One engine's buffered way into a log.

use std::sync::atomic::Ordering;

use super::{LogMark, ProofLog};
use crate::bits::push_varint;
use crate::cnf::{Lit, Var};
use crate::platform::lock;
use crate::proof::{BLOCK_BYTES, ProofSystem};

/// Logs steps over the variables of an engine's task. The default writer has no log and ignores every step.
#[derive(Default)]
pub(crate) struct ProofWriter {
    log: Option<ProofLog>,
    steps: Vec<u8>,
    revocable: Vec<u8>,
}

impl ProofLog {
    pub(crate) fn writer(&self) -> ProofWriter {
        let mut writer = ProofWriter::default();
        writer.log = Some(self.clone());
        writer
    }
}

impl ProofWriter {
    #[inline]
    pub(crate) fn is_on(&self) -> bool {
        self.log.is_some()
    }

    /// Whether the reasoning of `system` may be used, as it always may without a log.
    pub(crate) fn allows(&self, system: ProofSystem) -> bool {
        self.log.as_ref().is_none_or(|log| log.allows(system))
    }

    /// A variable that neither the formula nor any log of this race has. The writer must be on.
    pub(crate) fn fresh_variable(&self) -> Var {
        debug_assert!(self.allows(ProofSystem::Extended));
        let log = self.log.as_ref().expect("only a proof has new variables");
        Var::new(log.common.next_variable.fetch_add(1, Ordering::Relaxed))
    }

    /// Logs a clause that follows by unit propagation, or is RAT on its first literal.
    /// The closing empty clause is not logged here: [`ProofLog::finish`] adds it.
    #[inline]
    pub(crate) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.step(Step::Add, clause);
    }

    /// Logs a clause that is redundant by a substitution. The witness makes all of `made_true` true, and maps the first
    /// literal of each other pair in `mapped` to the second. It makes `clause[0]` true unless it maps that variable.
    pub(crate) fn add_substituted(
        &mut self,
        clause: &[Lit],
        made_true: &[Lit],
        mapped: &[(Lit, Lit)],
    ) {
        let Some(log) = &self.log else { return };
        debug_assert!(log.allows(ProofSystem::Substitution));
        lock(&log.spool).has_witnesses = true;
        let pivot = clause[0];
        let is_set = |from: Lit| made_true.iter().any(|lit| lit.var() == from.var());
        let pairs = mapped
            .iter()
            .filter(|&&(from, to)| from != to && !is_set(from));
        let pairs = Vec::from_iter(pairs.flat_map(|&(from, to)| [from, to]));
        // The pivot's second occurrence opens the true literals, and its third the pairs.
        let mut step = [clause, &[pivot]].concat();
        step.extend(made_true.iter().filter(|&&lit| lit != pivot));
        if !pairs.is_empty() {
            step.push(pivot);
        }
        self.add([step, pairs].concat());
    }

    /// Logs that one copy of a clause is no longer needed.
    #[inline]
    pub(crate) fn delete(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.step(Step::Delete, clause);
    }

    /// Logs a deletion that is left out of the proof if the log ever [relies](ProofWriter::rely_on) on anything.
    #[inline]
    pub(crate) fn delete_revocably(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.step(Step::DeleteRevocably, clause);
    }

    /// Hands the buffered steps to the log, so that they precede whatever any writer logs later.
    pub(crate) fn flush(&mut self) {
        if let Some(log) = &self.log
            && self.steps.len() + self.revocable.len() > 0
        {
            log.append(&self.steps, &self.revocable);
            self.steps.clear();
            self.revocable.clear();
        }
    }

    /// All that has been logged so far, for another log to rely on.
    pub(crate) fn mark(&mut self) -> LogMark {
        self.flush();
        self.log.as_ref().map(ProofLog::mark).unwrap_or_default()
    }

    /// Puts the steps up to `mark` in front of this writer's log. They must delete no clause that it uses.
    pub(crate) fn rely_on(&mut self, mark: &LogMark) {
        if let Some(log) = &self.log {
            log.rely_on(mark);
        }
    }

    fn step(&mut self, step: Step, literals: impl IntoIterator<Item = Lit>) {
        let Some(log) = &self.log else { return };
        let buffer = if step == Step::DeleteRevocably {
            &mut self.revocable
        } else {
            &mut self.steps
        };
        buffer.push(if step == Step::Add { b'a' } else { b'd' });
        for lit in literals {
            // Binary DRAT numbers literals as we do, but from 2.
            let code = log.common.numbering.to_input(lit).code() + 2;
            push_varint(buffer, code.into());
        }
        buffer.push(0);
        if buffer.len() >= BLOCK_BYTES {
            self.flush();
        }
    }
}

#[derive(PartialEq)]
enum Step {
    Add,
    Delete,
    DeleteRevocably,
}

impl Drop for ProofWriter {
    fn drop(&mut self) {
        self.flush();
    }
}
