//! The options that ask more than whether there is a model: under which assumptions, how many, over which variables.

use crate::cli::values::{self, Limit, List, Selection};
use crate::cnf::Lit;
use crate::dimacs::Input;
use crate::solver::Projection;

#[derive(clap::Args)]
#[command(next_help_heading = "Query options")]
pub(super) struct QueryOptions {
    /// Solve with these literals true, as in `1,-4`, and print those to blame if there is no model
    #[arg(long, value_name = "LITS", allow_hyphen_values = true, value_parser = values::literals)]
    #[arg(conflicts_with_all = ["proof", "verify", "core"])]
    assume: Vec<List<Lit>>,

    /// List up to this many models, or `all`
    #[arg(long, value_name = "N|all", value_parser = values::model_limit)]
    pub(super) models: Option<Limit>,

    /// List only the distinct values of these variables, as in `1-9,12`, of those in the `c ind` and `c p show` lines of the `file`, or of `all` [default: `file` if it has such lines]
    #[arg(long, value_name = "VARS|file|all", requires = "models", value_parser = values::selection)]
    project: Vec<Selection>,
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
        let assumed = self
            .assume
            .iter()
            .flatten()
            .map(|lit| lit.var().index() + 1);
        values::check_known("--assume", assumed, variables)?;
        if self.models == Some(None) && input.counting.has_weights {
            return Err("the input asks for a weighted count, and --models all would give another number; to count without the weights, remove the `c p weight` and `c t` lines".to_owned());
        }
        if self.models.is_none() || !self.project.is_empty() {
            return values::selected("--project", &self.project, input);
        }
        match input.counting.projection(variables) {
            Ok(Some(shown)) => Ok(shown.iter().copied().collect()),
            Ok(None) => values::selected("--project", &[Selection::All], input),
            Err(flaw) => Err(flaw + "; --project all takes every variable"),
        }
    }
}
