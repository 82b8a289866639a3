//! The lines that a search derives, and their layout with a bar for each open assumption.
//!
//! A line records the assumptions that it really rests on, not the ones that were open when it was found. It is laid
//! out beneath the latest of those, so a line found in a subproof that does not need the assumption moves out of it.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::terms::{Term, Terms};
use crate::logic::Question;
use crate::logic::method::listing::numbered;

/// The index of a line among all that were derived.
pub(super) type LineId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// With the premise's index.
    Premise(usize),
    Assumption,
    Truth,
    AndIntroduction,
    AndElimination,
    OrIntroduction,
    OrElimination,
    ImpliesIntroduction,
    ModusPonens,
    ModusTollens,
    IffIntroduction,
    IffElimination,
    DoubleNegation,
    UnitResolution,
    /// From two opposite lines to `false`, from `false` to anything, or from a refuted assumption to its opposite.
    Contradiction,
}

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
        let line = self.infer(term, Rule::Assumption, &[]);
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
        let mut assumptions: Vec<LineId> = uses
            .iter()
            .flat_map(|&used| &self.lines[used].assumptions)
            .copied()
            .collect();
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
        assumptions.sort_unstable();
        assumptions.dedup();
        self.lines.push(Line {
            term,
            rule,
            uses: uses.to_vec(),
            subproofs: subproofs.to_vec(),
            assumptions,
        });
        self.lines.len() - 1
    }

    /// `false`, from two lines that are each other's opposite.
    pub(super) fn clash(&mut self, lines: [LineId; 2]) -> LineId {
        let falsehood = lines
            .into_iter()
            .find(|&line| self.term(line) == Term::FALSE);
        falsehood.unwrap_or_else(|| self.infer(Term::FALSE, Rule::Contradiction, &lines))
    }

    /// `term`, from a line that says `false`.
    pub(super) fn explode(&mut self, falsehood: LineId, term: Term) -> LineId {
        if term == Term::FALSE {
            falsehood
        } else {
            self.infer(term, Rule::Contradiction, &[falsehood])
        }
    }

    /// The opposite of an assumption that led to `false`.
    pub(super) fn reject(&mut self, assumption: LineId, last: LineId) -> LineId {
        self.discharge(
            self.term(assumption).opposite(),
            Rule::Contradiction,
            &[],
            &[Subproof { assumption, last }],
        )
    }

    /// The lines that `conclusion` rests on, numbered.
    pub(super) fn layout(&self, conclusion: LineId, terms: &Terms, question: &Question) -> String {
        let mut members = self.members(conclusion);
        let mut tasks: Vec<Task> = members
            .remove(&None)
            .unwrap_or_default()
            .into_iter()
            .map(Task::Derive)
            .collect();
        let mut page = Page::default();
        let mut depth = 0;
        while let Some(task) = tasks.pop() {
            match task {
                Task::Derive(line) => {
                    tasks.push(Task::Write(line));
                    for &subproof in self.lines[line].subproofs.iter().rev() {
                        tasks.push(Task::Close(subproof));
                        let inner = members
                            .remove(&Some(subproof.assumption))
                            .unwrap_or_default();
                        tasks.extend(
                            inner
                                .into_iter()
                                .map(Task::Derive)
                                .chain([Task::Write(subproof.assumption)]),
                        );
                    }
                }
                Task::Write(line) => {
                    depth += usize::from(self.lines[line].rule == Rule::Assumption);
                    page.rows
                        .push((depth, line, page.justification(&self.lines[line], question)));
                    page.numbers.insert(line, page.rows.len());
                }
                Task::Close(Subproof { assumption, last }) => {
                    if page.numbers[&last] < page.numbers[&assumption] {
                        page.rows.push((
                            depth,
                            last,
                            format!("repetition {}", page.numbers[&last]),
                        ));
                    }
                    page.ends.insert(assumption, page.rows.len());
                    depth -= 1;
                }
            }
        }
        let row = |(depth, line, reason)| {
            let statement = question.symbols.show(&terms.expr(self.term(line)));
            ("| ".repeat(depth) + &statement, reason)
        };
        numbered("Deduction:", page.rows.into_iter().map(row))
    }

    /// The needed lines directly beneath each assumption, or beneath none: latest first, and without assumptions.
    fn members(&self, conclusion: LineId) -> FxHashMap<Option<LineId>, Vec<LineId>> {
        let mut is_needed = vec![false; conclusion + 1];
        is_needed[conclusion] = true;
        let mut members: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, line) in self.lines[..=conclusion].iter().enumerate().rev() {
            if is_needed[id] && line.rule != Rule::Assumption {
                let lasts = line.subproofs.iter().map(|subproof| &subproof.last);
                for &used in line.uses.iter().chain(lasts) {
                    is_needed[used] = true;
                }
                members
                    .entry(line.assumptions.last().copied())
                    .or_default()
                    .push(id);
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

#[derive(Default)]
struct Page {
    /// The depth, line and justification of each row so far.
    rows: Vec<(usize, LineId, String)>,
    numbers: FxHashMap<LineId, usize>,
    /// For each assumption, the number of the last row of its subproof.
    ends: FxHashMap<LineId, usize>,
}

impl Page {
    fn justification(&self, line: &Line, question: &Question) -> String {
        let name = match line.rule {
            Rule::Premise(index) => return question.premises[index].label(),
            Rule::Assumption => return "assumption".to_owned(),
            Rule::Truth => return "truth".to_owned(),
            Rule::AndIntroduction => "and-introduction",
            Rule::AndElimination => "and-elimination",
            Rule::OrIntroduction => "or-introduction",
            Rule::OrElimination => "or-elimination",
            Rule::ImpliesIntroduction => "implies-introduction",
            Rule::ModusPonens => "modus ponens",
            Rule::ModusTollens => "modus tollens",
            Rule::IffIntroduction => "iff-introduction",
            Rule::IffElimination => "iff-elimination",
            Rule::DoubleNegation => "double negation",
            Rule::UnitResolution => "unit resolution",
            Rule::Contradiction => "contradiction",
        };
        let span = |Subproof { assumption, .. }: &Subproof| {
            format!("{}-{}", self.numbers[assumption], self.ends[assumption])
        };
        let cited = line
            .uses
            .iter()
            .map(|used| self.numbers[used].to_string())
            .chain(line.subproofs.iter().map(span));
        format!("{name} {}", cited.collect::<Vec<_>>().join(", "))
    }
}
