//! The options that steer the search: values to start from, and variables to branch on.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::cli::console;
use crate::cli::values::{self, List};
use crate::cnf::{Formula, Lit, Model, Var};
use crate::io::{Failure, counted, is_standard_stream, shown_input};
use crate::proof::Answer;
use crate::race::Race;

#[derive(clap::Args)]
#[command(next_help_heading = "Race options")]
pub(crate) struct HintOptions {
    /// Start from these values: a solver's output, a MiniSat result file or a list of literals, which may be partial; or one value for all
    #[arg(long, value_name = "FILE|true|false")]
    phases: Option<PathBuf>,

    /// Branch on these variables first, as in `1-9,12`
    #[arg(long, value_name = "VARS", value_parser = values::variables)]
    prefer: Vec<List<Range<usize>>>,
}

impl HintOptions {
    /// The files that a run on `formula` reads.
    pub(crate) fn inputs<'a>(&'a self, formula: &'a Path) -> Result<Vec<&'a Path>, &'static str> {
        let phases = self.phases.as_deref();
        if phases.is_some_and(is_standard_stream) && is_standard_stream(formula) {
            return Err("the formula and --phases cannot both come from standard input");
        }
        Ok(phases.into_iter().chain([formula]).collect())
    }

    /// Gives `race` the hints for `formula`.
    pub(crate) fn apply(&self, formula: &Formula, race: &mut Race) -> Result<(), String> {
        let variables = formula.written_variable_count();
        let ranges = self.prefer.iter().flatten();
        values::check_known("--prefer", ranges.clone().map(|range| range.end), variables)?;
        if !self.prefer.is_empty() {
            race.preferred = in_use(ranges.cloned().flatten().map(Var::new), formula);
        }
        if let Some(path) = &self.phases {
            race.phases = read_phases(path, formula)
                .map_err(|cause| format!("--phases {}: {cause}", shown_input(path)))?;
        }
        // The model of an earlier formula may well have more variables.
        let surplus = race
            .phases
            .extract_if(.., |lit| lit.var().index() >= variables)
            .count();
        if surplus > 0 {
            let surplus = counted(surplus, "value");
            console::warning(format_args!(
                "--phases has {surplus} for variables that the formula does not have"
            ));
        }
        Ok(())
    }
}

/// The variables that `formula` has in a clause, each once, so that the list is no longer than the formula.
fn in_use(listed: impl Iterator<Item = Var>, formula: &Formula) -> Vec<Var> {
    let mut is_wanted = Model::naming(formula.variable_count(), formula.literals());
    let mut variables = Vec::new();
    for var in listed {
        if is_wanted.value(var) {
            is_wanted.set(var.negative());
            variables.push(var);
        }
    }
    variables
}

/// The values in the file at `path`, or one for all variables if that is the word `true` or `false`.
fn read_phases(path: &Path, formula: &Formula) -> Result<Vec<Lit>, Failure> {
    if let Ok(value) = path.to_string_lossy().parse() {
        let variables = in_use(Var::first(formula.written_variable_count()), formula);
        return Ok(variables.iter().map(|var| var.lit(value)).collect());
    }
    match Answer::from_file(path)? {
        Answer::Satisfiable(literals) => Ok(literals),
        _ => Err("this answer has no model".into()),
    }
}
