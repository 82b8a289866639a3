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

use super::LratHints;
use super::clauses::{ClauseRef, Clauses, State};
use super::justify::Justifier;
use crate::cnf::Lit;
use crate::proof::Encoding;
use crate::proof::names::Names;
use crate::proof::write::StepWriter;

/// lrat-check frees its clauses in aligned blocks of so many numbers.
const ID_BLOCK: u32 = 8192;

struct Derivation {
    clause: ClauseRef,
    /// `None` for the empty clause.
    pivot: Option<Lit>,
    /// Where its share of [`Derivations::hints`] and of [`Derivations::last_uses`] starts.
    first_hint: usize,
    first_last_use: usize,
}

/// The needed lemmas, from the empty clause backwards.
pub(super) struct Derivations {
    keep: LratHints,
    count: usize,
    steps: Vec<Derivation>,
    hints: Vec<ClauseRef>,
    last_uses: Vec<ClauseRef>,
}

impl Derivations {
    pub(super) fn new(keep: LratHints) -> Self {
        Self {
            keep,
            count: 0,
            steps: Vec::new(),
            hints: Vec::new(),
            last_uses: Vec::new(),
        }
    }

    /// Notes the justification that `justifier` has just found for `clause`.
    pub(super) fn record(&mut self, clause: ClauseRef, pivot: Option<Lit>, justifier: &Justifier) {
        self.count += 1;
        if self.keep == LratHints::Keep {
            let (first_hint, first_last_use) = (self.hints.len(), self.last_uses.len());
            self.steps.push(Derivation {
                clause,
                pivot,
                first_hint,
                first_last_use,
            });
            self.hints.extend(&justifier.hints);
            self.last_uses.extend(&justifier.promoted);
        }
    }
}

/// A refutation that has been checked.
pub(crate) struct Trimmed {
    pub(super) names: Names,
    /// The core clauses that are left in here are those of the input.
    pub(super) clauses: Clauses,
    pub(super) input_clauses: usize,
    pub(super) shortened: Vec<ClauseRef>,
    pub(super) derivations: Derivations,
    pub(super) has_rat_lemmas: bool,
    /// Whether a needed lemma rests on a witness, which neither DRAT nor LRAT can express.
    pub(crate) needs_witnesses: bool,
}

impl Trimmed {
    /// How many derived clauses the refutation needs, the empty one included.
    pub(crate) fn lemma_count(&self) -> usize {
        self.derivations.count
    }

    /// The ascending indices of input clauses that have no model together.
    pub(crate) fn core(&self) -> Vec<usize> {
        let needed = self.clauses.core();
        let mut core: Vec<usize> = needed
            .map(|clause| self.clauses.id(clause) as usize - 1)
            .collect();
        core.sort_unstable();
        core
    }

    /// Writes the refutation as LRAT. The check must have kept its hints.
    pub(crate) fn write_lrat(mut self, out: impl Write, encoding: Encoding) -> io::Result<()> {
        assert_eq!(self.derivations.keep, LratHints::Keep);
        if self.needs_witnesses {
            return Err(io::Error::other("LRAT cannot express the witnesses of DSR"));
        }
        let mut writer = LratWriter {
            steps: StepWriter::new(out, encoding),
            id: self.input_clauses as u32,
            unit: None,
        };
        let mut core = self.core().into_iter().peekable();
        let unused = (0..self.input_clauses).filter(|index| core.next_if_eq(index).is_none());
        writer.delete(unused.map(|index| index as u32 + 1))?;

        let (names, clauses) = (&self.names, &mut self.clauses);
        for clause in self.shortened {
            if clauses.state(clause) == State::Core {
                let original = clauses.id(clause);
                let lemma = names.numbers(clauses.literals(clause), None);
                let id = writer.add(&lemma, [original.into()])?;
                clauses.set_id(clause, id);
                writer.delete([original])?;
            }
        }
        if self.has_rat_lemmas
            && let Some(known) = clauses.core().next()
        {
            let (unit, literals) = (names.unused(), names.numbers(clauses.literals(known), None));
            let id = writer.add_with_partner(&[unit], &literals, clauses.id(known))?;
            writer.unit = Some((unit, id));
        }
        let Derivations {
            steps,
            mut hints,
            mut last_uses,
            ..
        } = self.derivations;
        for step in steps.into_iter().rev() {
            let lemma = names.numbers(clauses.literals(step.clause), step.pivot);
            let mut hints = hints.drain(step.first_hint..);
            let id = match writer.unit {
                Some((unit, id)) if hints.len() == 0 => {
                    writer.add_with_partner(&lemma, &[unit], id)
                }
                _ => {
                    let numbered = std::iter::from_fn(|| match hints.next()? {
                        ClauseRef::NONE => Some(-i64::from(clauses.id(hints.next()?))),
                        hint => Some(clauses.id(hint).into()),
                    });
                    writer.add(&lemma, numbered)
                }
            };
            clauses.set_id(step.clause, id?);
            if !lemma.is_empty() {
                let spent = last_uses.drain(step.first_last_use..);
                writer.delete(spent.map(|clause| clauses.id(clause)))?;
            }
        }
        writer.steps.finish()
    }
}

/// Numbers the lemmas as it writes them.
struct LratWriter<W> {
    steps: StepWriter<W>,
    /// The number of the latest clause.
    id: u32,
    /// The literal and the number of the unit clause over a fresh variable.
    unit: Option<(i32, u32)>,
}

impl<W: Write> LratWriter<W> {
    /// Returns the lemma's number.
    fn add(&mut self, lemma: &[i32], hints: impl IntoIterator<Item = i64>) -> io::Result<u32> {
        self.id += 1;
        if let Some((unit, id)) = self.unit
            && self.id.is_multiple_of(ID_BLOCK)
        {
            self.steps.lrat_addition(self.id, &[unit], [id.into()])?;
            self.id += 1;
        }
        self.steps.lrat_addition(self.id, lemma, hints)?;
        Ok(self.id)
    }

    /// Adds a lemma whose negated pivot is in no clause, as RAT against the clause `known` weakened by that literal.
    fn add_with_partner(&mut self, lemma: &[i32], known: &[i32], known_id: u32) -> io::Result<u32> {
        let partner = self.add(&[&[-lemma[0]], known].concat(), [known_id.into()])?;
        let id = self.add(lemma, [-i64::from(partner), known_id.into()])?;
        self.delete([partner])?;
        Ok(id)
    }

    fn delete(&mut self, ids: impl IntoIterator<Item = u32>) -> io::Result<()> {
        self.steps.lrat_deletion(self.id, ids)
    }
}
