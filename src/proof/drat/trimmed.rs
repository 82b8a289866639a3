//! The part of a checked proof that its conflict needs, as an unsatisfiable core and as LRAT.
//!
//! The LRAT suits the strictest checkers. Lemmas are numbered without gaps after the input. Every hint is unit, and the
//! last one false. A RAT lemma lists all its partners in ascending order. No hint repeats a literal: such a clause of
//! the input is first derived anew. Each clause is deleted after its last use.
//!
//! A proof with RAT lemmas also gets a unit clause over a fresh variable, for two reasons. lrat-check and Lean take a
//! lemma without partners for RUP, so it is given one that follows from the unit. And lrat-check crashes on a RAT lemma
//! if a whole block of numbers is deleted, so each block of lemmas starts with a copy of the unit.

use std::io::{self, Write};

use super::clauses::{ClauseRef, Clauses, State};
use crate::cnf::Lit;
use crate::proof::read::Action;
use crate::proof::variables::VariableMap;
use crate::proof::write::StepWriter;
use crate::proof::{Encoding, ProofSystem};
use crate::sorting::sorted;

/// lrat-check frees its clauses in aligned blocks of so many numbers.
const ID_BLOCK: u32 = 8192;

pub(super) struct Derivation {
    pub(super) clause: ClauseRef,
    /// `None` for the empty clause.
    pub(super) pivot: Option<Lit>,
    /// Each partner of a RAT lemma is announced by [`ClauseRef::NONE`].
    pub(super) hints: Box<[ClauseRef]>,
    /// The hints that no later lemma has.
    pub(super) last_uses: Box<[ClauseRef]>,
}

/// A refutation that has been checked.
pub(crate) struct Trimmed {
    pub(super) variables: VariableMap,
    /// The core clauses that are left in here are those of the input.
    pub(super) clauses: Clauses,
    pub(super) input_clauses: u32,
    pub(super) shortened: Vec<ClauseRef>,
    /// The needed lemmas from the empty clause backwards, if the check kept their hints.
    pub(super) derivations: Vec<Derivation>,
    /// How many derived clauses the refutation needs, the empty one included.
    pub(crate) lemma_count: usize,
    /// The weakest system that has all of them.
    pub(crate) system: ProofSystem,
}

impl Trimmed {
    /// The ascending indices of input clauses that have no model together.
    pub(crate) fn core(&self) -> Vec<usize> {
        sorted(
            self.clauses
                .core()
                .map(|clause| self.clauses.id(clause) as usize - 1),
        )
    }

    /// Writes the refutation as LRAT. The check must have kept its hints.
    pub(crate) fn write_lrat(mut self, out: &mut dyn Write, encoding: Encoding) -> io::Result<()> {
        assert!(!self.derivations.is_empty());
        if self.system == ProofSystem::Substitution {
            return Err(io::Error::other("LRAT cannot express the witnesses of DSR"));
        }
        let mut writer = LratWriter {
            steps: StepWriter::new(out, encoding),
            id: self.input_clauses,
            unit: None,
        };
        let mut core = self.core().into_iter().peekable();
        let is_unused = |id: &u32| core.next_if_eq(&(*id as usize - 1)).is_none();
        writer.delete(&Vec::from_iter((1..=self.input_clauses).filter(is_unused)))?;

        let (variables, clauses) = (&self.variables, &mut self.clauses);
        for clause in self.shortened {
            if clauses.state(clause) == State::Core {
                let original = clauses.id(clause);
                let lemma = variables.numbers(clauses.literals(clause), None);
                clauses.set_id(clause, writer.add(&lemma, &[original.into()])?);
                writer.delete(&[original])?;
            }
        }
        if self.system == ProofSystem::Extended
            && let Some(known) = clauses.core().next()
        {
            let unit = variables.unused();
            let literals = variables.numbers(clauses.literals(known), None);
            let id = writer.add_with_partner(&[unit], &literals, clauses.id(known))?;
            writer.unit = Some((unit, id));
        }
        for step in self.derivations.into_iter().rev() {
            let lemma = variables.numbers(clauses.literals(step.clause), step.pivot);
            let mut hints = step.hints.into_iter();
            let id = match writer.unit {
                Some((unit, id)) if hints.len() == 0 => {
                    writer.add_with_partner(&lemma, &[unit], id)?
                }
                _ => {
                    let numbered = std::iter::from_fn(|| match hints.next()? {
                        ClauseRef::NONE => Some(-i64::from(clauses.id(hints.next()?))),
                        hint => Some(clauses.id(hint).into()),
                    });
                    writer.add(&lemma, &Vec::from_iter(numbered))?
                }
            };
            clauses.set_id(step.clause, id);
            if !lemma.is_empty() {
                writer.delete(&Vec::from_iter(
                    step.last_uses.iter().map(|&clause| clauses.id(clause)),
                ))?;
            }
        }
        writer.steps.finish()
    }
}

/// Numbers the lemmas as it writes them.
struct LratWriter<'a> {
    steps: StepWriter<'a>,
    /// The number of the latest clause.
    id: u32,
    /// The literal and the number of the unit clause over a fresh variable.
    unit: Option<(i32, u32)>,
}

impl LratWriter<'_> {
    /// Returns the lemma's number.
    fn add(&mut self, lemma: &[i32], hints: &[i64]) -> io::Result<u32> {
        self.id += 1;
        if let Some((unit, id)) = self.unit
            && self.id.is_multiple_of(ID_BLOCK)
        {
            self.steps.step(
                Action::Add,
                &[self.id.into(), i64::from(unit), 0, id.into()],
            )?;
            self.id += 1;
        }
        let lemma = Vec::from_iter(lemma.iter().copied().map(i64::from));
        self.steps.step(
            Action::Add,
            &[&[self.id.into()], &lemma[..], &[0], hints].concat(),
        )?;
        Ok(self.id)
    }

    /// Adds a lemma whose negated pivot is in no clause, as RAT against the clause `known` weakened by that literal.
    fn add_with_partner(&mut self, lemma: &[i32], known: &[i32], known_id: u32) -> io::Result<u32> {
        let partner = self.add(&[&[-lemma[0]], known].concat(), &[known_id.into()])?;
        let id = self.add(lemma, &[-i64::from(partner), known_id.into()])?;
        self.delete(&[partner])?;
        Ok(id)
    }

    fn delete(&mut self, ids: &[u32]) -> io::Result<()> {
        self.steps.lrat_deletion(self.id, ids)
    }
}
