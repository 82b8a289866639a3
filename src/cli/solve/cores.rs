//! The core that `--core` writes: as clauses, or as the numbers of groups or lines, and minimal if that is asked for.

use crate::cli::console;
use crate::cnf::Formula;
use crate::dimacs;
use crate::io::{OutputError, OutputFile};
use crate::race::Race;

pub(super) struct CoreJob {
    pub(super) file: OutputFile,
    pub(super) minimal: bool,
    /// For each clause, its group or its line.
    pub(super) groups: Option<Vec<usize>>,
}

impl CoreJob {
    /// `used` has the clauses that the proof needs, ascending.
    pub(super) fn write(
        &self,
        formula: &Formula,
        used: Vec<usize>,
        race: &Race,
    ) -> Result<(), OutputError> {
        let group = |clause: usize| {
            self.groups
                .as_ref()
                .map_or(clause + 1, |groups| groups[clause])
        };
        let mut core = Vec::from_iter(used.into_iter().map(group).filter(|&group| group > 0));
        core.sort_unstable();
        core.dedup();
        if self.minimal {
            let is_kept =
                |&clause: &usize| group(clause) == 0 || core.binary_search(&group(clause)).is_ok();
            let clauses = (0..formula.clause_count()).filter(is_kept);
            let kept = formula.filtered(|clause, _| is_kept(&clause));
            let smaller = race.minimal_core(&kept, &Vec::from_iter(clauses.map(group)));
            warn_unless_minimal(smaller.as_ref().is_some_and(|smaller| smaller.is_minimal));
            core = smaller.map_or(core, |smaller| smaller.groups);
        }
        self.file.write(|out| {
            if self.groups.is_none() {
                let clauses =
                    formula.filtered(|clause, _| core.binary_search(&group(clause)).is_ok());
                return dimacs::write_formula(out, &clauses);
            }
            for number in core {
                writeln!(out, "{number}")?;
            }
            Ok(())
        })
    }
}

pub(super) fn warn_unless_minimal(is_minimal: bool) {
    if !is_minimal {
        console::warning(
            "the run ended before the core was known to be minimal; it is the smallest so far",
        );
    }
}
