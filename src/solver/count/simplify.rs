//! Removing variables before counting (Lagniez, Lonca and Marquis, "Improving Model Counting by Leveraging
//! Definability", 2016).
//!
//! A variable that shown ones define adds nothing to the count, whether it is shown or not. So it may be eliminated
//! like a hidden one, and if it stays, it may be branched on like a shown one. That rests on [`preprocess`] adding no
//! models over the variables that it keeps.

use crate::cnf::{Formula, Var, VarMap};
use crate::engine::cdcl::preprocess;
use crate::engine::{Stop, recover_gates};
use crate::gates::{self, Circuit, Visit, Walk};

/// Changes `formula` and the variables to count over, but not the count. `None` if a stop or a refutation left them
/// as they were.
pub(super) fn simplify(
    formula: &mut Formula,
    is_shown: &mut VarMap<bool>,
    stop: &Stop,
) -> Option<()> {
    let variables = formula.variable_count();
    let options = gates::Options {
        one_sided: false,
        ..gates::Options::DEFAULT
    };
    let wiring = recover_gates(formula, options, stop, &mut 0)?;
    let circuit = Circuit::new(formula, &wiring);
    // A gate is judged after its inputs. One that reads a later variable is part of a cycle, and defines nothing.
    let mut is_settled = VarMap::new(variables, false);
    let (mut walk, mut support) = (Walk::new(&circuit), Vec::new());
    walk.stack.extend(Var::first(variables));
    while let Some(visit) = walk.step(&circuit) {
        if let Visit::Finished(var) = visit {
            let is_defined = circuit.has_gate(var)
                && circuit
                    .gate(var)
                    .flatten()
                    .all(|lit| lit.var() == var || is_settled[lit.var()]);
            is_settled[var] = is_defined || is_shown[var];
            if is_shown[var] && !is_defined {
                support.push(var);
            }
        }
    }
    *formula = preprocess(formula, &support, stop)?
        .clauses
        .renamed(variables, |lit| lit);
    *is_shown = VarMap::named_by(
        variables,
        formula
            .literals()
            .iter()
            .filter(|lit| is_settled[lit.var()]),
    );
    for var in support {
        is_shown[var] = true;
    }
    Some(())
}
