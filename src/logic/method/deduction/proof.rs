//! The lines that a search derives, and their layout with a bar for each open assumption.
//!
//! A line records the assumptions that it really rests on, not the ones that were open when it was found. It is laid
//! out beneath the latest of those, so a line found in a subproof that does not need the assumption moves out of it.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::terms::{Term, Terms};
use crate::logic::Question;
use crate::logic::method::listing::numbered;
use crate::sorting::distinct;

/// The index of a line among all that were derived.
pub(super) type LineId = usize;

/// A rule of inference, by the name under which a line cites it. "contradiction" leads from two opposite lines to
/// `false`, from `false` to anything, or from a refuted assumption to its opposite.
pub(super) type Rule = &'static str;

const ASSUMPTION: Rule = "assumption";

#[derive(Clone, Copy)]
pub(super) struct Subproof {
    pub(super) assumption: LineId,
    pub(super) last: LineId,
}

struct Line {
    term: Term,
    rule: Rule,
    uses: Vec<LineId>,
    subproofs: Vec<Subproof>,
    /// Ascending, so the innermost is last.
    assumptions: Vec<LineId>,
}

#[derive(Default)]
pub(super) struct Proof {
    lines: Vec<Line>,
    /// The work of the whole search so far.
    pub(super) effort: Cell<usize>,
}

impl Proof {
    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    pub(super) fn term(&self, line: LineId) -> Term {
        self.lines[line].term
    }

    pub(super) fn spend(&self, effort: usize) {
        self.effort.set(self.effort.get() + effort);
    }

    /// The opposite of an assumption, if `falsehood` rests on it.
    pub(super) fn reject_if_needed(
        &mut self,
        assumption: LineId,
        falsehood: LineId,
    ) -> Option<LineId> {
        let is_needed = self.lines[falsehood].assumptions.contains(&assumption);
        is_needed.then(|| self.reject(assumption, falsehood))
    }

    pub(super) fn assume(&mut self, term: Term) -> LineId {
        let line = self.infer(term, ASSUMPTION, &[]);
        self.lines[line].assumptions.push(line);
        line
    }

    pub(super) fn infer(&mut self, term: Term, rule: Rule, uses: &[LineId]) -> LineId {
        self.discharge(term, rule, uses, &[])
    }

    pub(super) fn discharge(
        &mut self,
        term: Term,
        rule: Rule,
        uses: &[LineId],
        subproofs: &[Subproof],
    ) -> LineId {
        let mut assumptions: Vec<LineId> = Vec::new();
        for &used in uses {
            assumptions.extend(&self.lines[used].assumptions);
        }
        for &Subproof { assumption, last } in subproofs {
            assumptions.extend(
                self.lines[last]
                    .assumptions
                    .iter()
                    .filter(|&&other| other != assumption),
            );
        }
        // Counting their bytes keeps the memory of deeply nested proofs within the effort limit too.
        self.spend(size_of_val(&*assumptions) + uses.len());
        self.lines.push(Line {
            term,
            rule,
            uses: uses.to_vec(),
            subproofs: subproofs.to_vec(),
            assumptions: distinct(assumptions),
        });
        self.lines.len() - 1
    }

    /// `false`, from two lines that are each other's opposite.
    pub(super) fn clash(&mut self, lines: [LineId; 2]) -> LineId {
        let falsehood = lines
            .into_iter()
            .find(|&line| self.term(line) == Term::FALSE);
        falsehood.unwrap_or_else(|| self.infer(Term::FALSE, "contradiction", &lines))
    }

    /// `term`, from a line that says `false`.
    pub(super) fn explode(&mut self, falsehood: LineId, term: Term) -> LineId {
        if term == Term::FALSE {
            falsehood
        } else {
            self.infer(term, "contradiction", &[falsehood])
        }
    }

    /// The opposite of an assumption that led to `false`.
    pub(super) fn reject(&mut self, assumption: LineId, last: LineId) -> LineId {
        self.discharge(
            self.term(assumption).opposite(),
            "contradiction",
            &[],
            &[Subproof { assumption, last }],
        )
    }

    /// The lines that `conclusion` rests on, numbered. The proof must start with the premises of `question`.
    pub(super) fn layout(&self, conclusion: LineId, terms: &Terms, question: &Question) -> String {
        let mut members = self.members(conclusion);
        let mut beneath = |assumption| members.remove(&assumption).unwrap_or_default();
        let row = |depth, line, reason| {
            let statement = question.symbols.show(&terms.expr(self.term(line)));
            ("| ".repeat(depth) + &statement, reason)
        };
        // The number of each line's row, and for each assumption that of the last row of its subproof.
        let (mut numbers, mut ends) = (vec![0; self.len()], vec![0; self.len()]);
        let (mut tasks, mut rows, mut depth) = (beneath(None), Vec::new(), 0);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Derive(line) => {
                    tasks.push(Task::Write(line));
                    for &subproof in self.lines[line].subproofs.iter().rev() {
                        tasks.push(Task::Close(subproof));
                        tasks.extend(beneath(Some(subproof.assumption)));
                        tasks.push(Task::Write(subproof.assumption));
                    }
                }
                Task::Write(line) => {
                    depth += usize::from(self.lines[line].rule == ASSUMPTION);
                    let reason = match question.premises.get(line) {
                        Some(premise) => premise.label(),
                        None => self.lines[line].justification(&numbers, &ends),
                    };
                    rows.push(row(depth, line, reason));
                    numbers[line] = rows.len();
                }
                Task::Close(Subproof { assumption, last }) => {
                    if numbers[last] < numbers[assumption] {
                        rows.push(row(depth, last, format!("repetition {}", numbers[last])));
                    }
                    ends[assumption] = rows.len();
                    depth -= 1;
                }
            }
        }
        numbered("Deduction:", rows)
    }

    /// The needed lines directly beneath each assumption, or beneath none: latest first, and without assumptions.
    fn members(&self, conclusion: LineId) -> FxHashMap<Option<LineId>, Vec<Task>> {
        let mut is_needed = vec![false; conclusion + 1];
        is_needed[conclusion] = true;
        let mut members: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, line) in self.lines[..=conclusion].iter().enumerate().rev() {
            if is_needed[id] && line.rule != ASSUMPTION {
                let lasts = line.subproofs.iter().map(|subproof| &subproof.last);
                for &used in line.uses.iter().chain(lasts) {
                    is_needed[used] = true;
                }
                members
                    .entry(line.assumptions.last().copied())
                    .or_default()
                    .push(Task::Derive(id));
            }
        }
        members
    }
}

enum Task {
    /// Write the line's subproofs, and then the line.
    Derive(LineId),
    Write(LineId),
    Close(Subproof),
}

impl Line {
    fn justification(&self, numbers: &[usize], ends: &[usize]) -> String {
        let span = |&Subproof { assumption, .. }: &Subproof| {
            format!(" {}-{}", numbers[assumption], ends[assumption])
        };
        let uses = self.uses.iter().map(|&used| format!(" {}", numbers[used]));
        self.rule.to_owned()
            + &Vec::from_iter(uses.chain(self.subproofs.iter().map(span))).join(",")
    }
}
