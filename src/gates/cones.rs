//! A circuit's gates in the order in which its goals need them.
//!
//! An unrolled design asks whether it can fail in any of its steps, and a miter whether any pair of outputs can differ.
//! Each alternative is a *goal*, and depends only on the gates in its cone of influence. If those and the constraints
//! allow a goal, simulating the other gates gives a model of the whole formula.
//!
//! Invariant: each variable has one place in the order, behind those that its gate reads.

use super::circuit::{Circuit, Encoding};
use super::goals::{alternatives, common_conjuncts};
use super::walk::{Visit, Walk};
use crate::cnf::{Lit, Model, Var, VarMap};
use crate::sorting::ColdSort;

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) lit: Lit,
    /// The places before this hold its cone, and those of the earlier goals and of the constraints.
    pub(crate) end: usize,
    /// How many clauses the gates at those places have.
    pub(crate) clauses: u64,
}

pub(crate) struct Cones<'f> {
    pub(crate) circuit: Circuit<'f>,
    /// The variable at each place, and the place of each variable.
    pub(crate) order: Vec<Var>,
    pub(crate) places: VarMap<u32>,
    /// The clauses of no gate, but for the one that asks for a goal.
    pub(crate) constraints: Vec<u32>,
    /// The shallowest first. Every model makes one of them true.
    pub(crate) goals: Vec<Goal>,
    /// Literals that are true once so many goals are false, by rising number.
    pub(crate) conjuncts: Vec<(usize, Lit)>,
}

impl<'f> Cones<'f> {
    /// Takes the deepest constraint for the one that asks for a goal.
    /// `None` if there is no constraint, if the gates have a cycle, or once `goes_on` says no.
    pub(crate) fn of(circuit: Circuit<'f>, mut goes_on: impl FnMut() -> bool) -> Option<Self> {
        let formula = circuit.formula;
        let mut constraints = circuit.constraints();
        let mut levels = VarMap::new(formula.variable_count(), 0);
        let mut walk = Walk::new(&circuit);
        for root in formula.variables() {
            descend(&mut walk, &circuit, root, &mut goes_on, |var| {
                levels[var] = circuit.level(var, &levels)
            })?;
        }
        let depth = |&place: &usize| {
            let lits = formula.clause(constraints[place] as usize).iter();
            lits.map(|lit| levels[lit.var()]).max()
        };
        let question = constraints.swap_remove((0..constraints.len()).max_by_key(depth)?);
        let mut goals = alternatives(&circuit, formula.clause(question as usize));
        goals.sort_cold_by_key(|lit| levels[lit.var()]);

        let conjuncts = common_conjuncts(&circuit, &goals);
        let mut order = Vec::with_capacity(formula.variable_count());
        let (mut places, mut clauses) = (levels, 0);
        walk = Walk::new(&circuit);
        let mut append_cone = |lit: Lit| {
            descend(&mut walk, &circuit, lit.var(), &mut goes_on, |var| {
                places[var] = order.len() as u32;
                clauses += circuit.gate(var).len() as u64;
                order.push(var);
            })?;
            Some(Goal {
                lit,
                end: order.len(),
                clauses,
            })
        };
        for &lit in formula.clauses_at(&constraints).flatten() {
            append_cone(lit)?;
        }
        let goals = goals
            .into_iter()
            .map(&mut append_cone)
            .collect::<Option<_>>()?;
        for var in formula.variables() {
            append_cone(var.positive())?;
        }

        Some(Self {
            circuit,
            order,
            places,
            constraints,
            goals,
            conjuncts,
        })
    }

    /// Gives each gate the value that the inputs in `model` lead to.
    pub(crate) fn simulate(&self, model: &mut Model) {
        for &output in &self.order {
            let mut gate = self.circuit.gate(output);
            if self.circuit.encoding(output) == Some(Encoding::OneSided) {
                // Its readers prefer the value that its own clauses restrict.
                let restricted = gate.clone().flatten().find(|lit| lit.var() == output);
                model.set(!*restricted.expect("a gate names its output"));
            }
            if !gate.all(|clause| model.satisfies(clause)) {
                model.set(output.lit(!model.value(output)));
            }
        }
    }
}

/// Shows `finish` the new variables in the cone of `root`, each after its inputs.
/// `None` if there is a cycle, or once `goes_on` says no.
fn descend(
    walk: &mut Walk,
    circuit: &Circuit<'_>,
    root: Var,
    mut goes_on: impl FnMut() -> bool,
    mut finish: impl FnMut(Var),
) -> Option<()> {
    walk.stack.push(root);
    while let Some(visit) = walk.step(circuit) {
        match visit {
            Visit::Opened { closes_cycle, .. } if !goes_on() || closes_cycle => return None,
            Visit::Finished(var) => finish(var),
            _ => {}
        }
    }
    Some(())
}
