//! The AND-OR graph of Horn premises, in Graphviz's language.
//!
//! Arrows into a symbol are alternatives. A dot joins the symbols that one rule needs together. Every name is quoted,
//! and a symbol holds no quote, backslash or space, so none can be read as syntax or mistaken for a dot's name.

use super::{Forward, Rules, Search};
use crate::cnf::Lit;
use crate::logic::normal::{Distributor, GROWTH_LIMIT};
use crate::logic::{Expr, Premise, Question};

/// The graph under `caption`, with facts in boxes and what forward chaining derives shaded.
pub(crate) fn and_or_graph(question: &Question, caption: &'static str) -> Result<String, String> {
    let symbols = &question.symbols;

    let rules = Rules::new(question, &mut Distributor::new(GROWTH_LIMIT)).map_err(|excess| {
        format!("the way to the CNF of the premises outgrows them by {excess}")
    })?;
    if let Some(premise) = rules.not_horn.map(Premise::label) {
        return Err(format!(
            "an AND-OR graph needs Horn clauses, and a {premise} has a clause with two positive literals"
        ));
    }
    let mut text = format!("digraph and_or {{\n  label=\"answer: {caption}\";\n  rankdir=BT;\n");
    let search = Forward::new(&rules);
    for var in symbols.order() {
        let shading = if search.facts().has(var.positive()) {
            " [style=filled]"
        } else {
            ""
        };
        text += &format!("  \"{}\"{shading};\n", symbols.name(var));
    }
    if let Expr::Symbol(goal) = question.query {
        text += &format!("  \"{}\" [peripheries=2];\n", symbols.name(goal));
    }
    for (rule, clause) in (0..).zip(rules.clauses.clauses()) {
        let head = clause.iter().copied().find(|lit| lit.is_positive());
        let name = |lit: Lit| symbols.name(lit.var());
        let body = Vec::from_iter(rules.body(rule, head.unwrap_or(rules.falsum)).map(name));
        let (head, dot) = (head.map_or("false", name), format!("\"and {}\"", rule + 1));
        text += &match body[..] {
            [] => format!("  \"{head}\" [shape=box];\n"),
            [only] => format!("  \"{only}\" -> \"{head}\";\n"),
            _ => {
                let arm = |symbol| format!("  \"{symbol}\" -> {dot} [arrowhead=none];\n");
                let arms = String::from_iter(body.iter().map(arm));
                format!("  {dot} [shape=point];\n{arms}  {dot} -> \"{head}\";\n")
            }
        };
    }
    Ok(text + "}\n")
}
