//! The options that ask more than whether there is a model: under which assumptions, how many, over which variables.

use std::ops::Range;

use clap::Args;

use crate::cli::values::{self, Limit, List};
use crate::cnf::Lit;
use crate::dimacs::{Input, Shown};
use crate::solver::Projection;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Query options")]
pub(super) struct QueryOptions {
    /// Solve with these literals true, as in `1,-4`, and print those to blame if there is no model
    #[arg(long, value_name = "LITS", allow_hyphen_values = true, value_parser = values::literals)]
    #[arg(conflicts_with_all = ["proof", "verify", "core"])]
    assume: Vec<List<Lit>>,

    /// List up to this many models, or `all`
    #[arg(long, value_name = "N|all", value_parser = values::model_limit)]
    pub(super) models: Option<Limit>,

    /// List only the distinct values of these variables, as in `1-9,12`, or of those in the `c ind` and `c p show` lines of the `file`
    #[arg(long, value_name = "VARS|file", requires = "models", value_parser = parse_projection)]
    project: Vec<Projected>,
}

#[derive(Clone, Debug)]
enum Projected {
    Listed(List<Range<usize>>),
    InFile,
}

impl QueryOptions {
    /// Whether `--assume` was given, if only with an empty list.
    pub(super) fn assumes(&self) -> bool {
        !self.assume.is_empty()
    }

    pub(super) fn assumptions(&self) -> Vec<Lit> {
        self.assume.concat()
    }

    /// The variables that each model lists. Refuses those that `input` does not have, as it does among the
    /// assumptions, since they are more likely a slip than meant.
    pub(super) fn shown(&self, input: &Input) -> Result<Projection, String> {
        let variables = input.formula.written_variable_count();
        let mut ranges = Vec::from_iter(self.project.is_empty().then_some(0..variables));
        for projected in &self.project {
            match (projected, &input.projection) {
                (Projected::Listed(listed), _) => ranges.extend_from_slice(listed),
                (Projected::InFile, None) => {
                    return Err(
                        "--project file needs a `c ind` or `c p show` line, and there is none"
                            .to_owned(),
                    );
                }
                (
                    Projected::InFile,
                    Some(Shown {
                        flawed_line: Some(line),
                        ..
                    }),
                ) => {
                    return Err(format!(
                        "line {line}: --project file expected only variables there"
                    ));
                }
                (Projected::InFile, Some(shown)) => ranges.extend(
                    shown
                        .variables
                        .iter()
                        .map(|var| var.index()..var.index() + 1),
                ),
            }
        }
        let assumed = self
            .assume
            .iter()
            .flatten()
            .map(|lit| ("--assume", lit.var().index() + 1));
        let projected = ranges.iter().map(|range| ("--project", range.end));
        match assumed
            .chain(projected)
            .find(|&(_, number)| number > variables)
        {
            Some((option, number)) => Err(values::unknown_variable(option, number, variables)),
            None => Ok(ranges.into_iter().collect()),
        }
    }
}

fn parse_projection(text: &str) -> Result<Projected, String> {
    if text == "file" {
        return Ok(Projected::InFile);
    }
    values::variables(text).map(Projected::Listed)
}
