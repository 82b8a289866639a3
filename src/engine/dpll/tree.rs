//! The search tree in Graphviz's language, built from a trace. A node lists the steps from one branch to the next.

use std::fmt;

use crate::engine::{Move, Traced};

/// Beyond these a drawing is too large to read: the nodes of a tree, and the steps in a node.
const MOST_NODES: usize = 500;
const MOST_STEPS: usize = 12;

#[derive(Default)]
pub(crate) struct SearchTree {
    /// The statements so far. They start and end inside a quoted attribute of a node.
    text: String,
    /// The number of the current node, from 0 for the root, and its steps so far.
    node: usize,
    steps: usize,
    /// The nodes with a child that is still to come.
    open: Vec<usize>,
}

impl SearchTree {
    pub(crate) const OPENING: &str = "// racesat search tree, format 1";

    pub(crate) fn add(&mut self, traced: Traced<'_>) {
        let is_branch = matches!(traced.step, Move::Branch(_));
        if is_branch && self.node < MOST_NODES {
            self.open.push(self.node);
        }
        if is_branch || matches!(traced.step, Move::Backtrack(_)) {
            self.node += 1;
            self.steps = 0;
        }
        if self.node >= MOST_NODES {
            return;
        }
        if self.steps == 0 && self.node > 0 {
            let parent = if is_branch {
                Some(self.node - 1)
            } else {
                self.open.pop()
            };
            self.text += &format!(
                "\"]\n  {} -> {1}\n  {1} [label=\"",
                parent.unwrap_or(0),
                self.node
            );
        }
        self.steps += 1;
        let ending = match traced.step {
            Move::Conflict(_) => r#"", fillcolor="mistyrose"#,
            Move::AllSatisfied => r#"", fillcolor="palegreen"#,
            _ if self.steps < MOST_STEPS => r"\n",
            _ if self.steps == MOST_STEPS => r" ...\n",
            _ => return,
        };
        self.text += &(traced.describe(|lit| lit.to_string()) + ending);
    }
}

impl fmt::Display for SearchTree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head = "digraph dpll {\n  ordering=out; labelloc=t\n  node [shape=box, style=filled, fillcolor=white]";
        writeln!(
            out,
            "{}\n{head}\n  0 [label=\"start\\n{}\"]",
            Self::OPENING,
            self.text
        )?;
        if self.node >= MOST_NODES {
            writeln!(
                out,
                "  label=\"Cut off: the first {MOST_NODES} of {} nodes\"",
                self.node + 1
            )?;
            for parent in &self.open {
                writeln!(
                    out,
                    "  cut{parent} [label=\"cut off\", style=dashed]\n  {parent} -> cut{parent} [style=dashed]"
                )?;
            }
        }
        writeln!(out, "}}")
    }
}
