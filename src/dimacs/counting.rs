//! What a text says about counting its models, in the comments that model counters read.

use crate::cnf::Var;

/// Such a comment may be prose, so a flaw in it matters only to who wants the count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counting {
    /// The variables of all `c ind` and `c p show` lines, if there is one.
    pub(super) shown: Option<Vec<Var>>,
    /// The first such line with a word that is no variable.
    pub(super) flawed_line: Option<u64>,
    /// Whether `c t pmc`, or a third number in the header, promises a projection.
    pub(super) is_projected: bool,
    pub(crate) has_weights: bool,
}

impl Counting {
    /// The projection, if there is one, of a formula with this many variables.
    pub(crate) fn projection(&self, variables: usize) -> Result<Option<&[Var]>, String> {
        if let Some(line) = self.flawed_line {
            return Err(format!(
                "line {line}: expected only variables in the projection"
            ));
        }
        let shown = self.shown.as_deref();
        match shown.map(|shown| shown.iter().find(|var| var.index() >= variables)) {
            Some(Some(var)) => Err(format!(
                "the projection names variable {var}, but the formula has only {variables}"
            )),
            None if self.is_projected => {
                Err("the input announces a projection, but has no `c p show` line".to_owned())
            }
            _ => Ok(shown),
        }
    }
}
