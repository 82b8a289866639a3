//! Decimation: after each iteration, fix the variables that the surveys are surest of, and release the doubtful ones.
//!
//! The surveys are not left to converge between steps. Small steps keep them close to their fixed point, at a small
//! part of the cost. Invariant: at most one literal of a variable is fixed, and `open` lists those not fixed for good.

use super::graph::Graph;
use super::options::Options;
use crate::cnf::{Formula, Lit, LitMap, Model, Var};

/// Where the surveys place a variable.
struct Bias {
    /// The literal that is fixed, or else the likelier one.
    lit: Lit,
    is_fixed: bool,
    /// By how much more often clauses force that literal than its negation.
    bias: f32,
}

#[inline(always)]
fn bias_of(products: &LitMap<f32>, var: Var) -> Bias {
    let (positive, negative) = (products[var.positive()], products[var.negative()]);
    // The sign that marks a fixed literal also makes its product the smaller.
    let lit = var.lit(positive.total_cmp(&negative).is_lt());
    let (same, opposite) = (products[lit].abs(), products[!lit]);
    let bias = (opposite - same) / (same + opposite - same * opposite + f32::MIN_POSITIVE);
    Bias {
        lit,
        is_fixed: products[lit].is_sign_negative(),
        bias,
    }
}

/// One attempt.
pub(super) struct Decimation<'a> {
    options: &'a Options,
    /// The share of the free variables by which a step lowers their number.
    rate: f64,
    is_hasty: bool,
    variables: usize,
    pub(super) open: Vec<Var>,
    free: usize,
    steps: usize,
}

impl<'a> Decimation<'a> {
    /// The attempt after this many failures, each of which halves the rate. There is none once that is too slow, or if
    /// the complexity per clause is not positive: then the formula most likely has no model.
    pub(super) fn new(
        variables: usize,
        complexity: f64,
        failures: u64,
        options: &'a Options,
    ) -> Option<Self> {
        let rate = (options.rate_per_complexity * complexity).clamp(0.0, options.fastest_rate)
            / (failures as f64).exp2();
        (rate >= options.slowest_rate).then(|| Self {
            options,
            rate,
            is_hasty: options.hasty && failures == 0 && rate >= options.least_hasty_rate,
            variables,
            open: Var::first(variables).collect(),
            free: variables,
            steps: 0,
        })
    }

    /// Takes a step, to be followed by an iteration, or else tells that the time has come to walk.
    pub(super) fn step(&mut self, graph: &mut Graph) -> bool {
        let options = self.options;
        self.steps += 1;
        let backtracking = if self.is_hasty {
            options.hasty_backtracking
        } else {
            options.backtracking
        };
        let fixes = self.rate * self.free as f64 / (1.0 - backtracking);
        let stride = (fixes / options.sample_size).max(1.0) as usize;
        let (mut free, mut fixed) = self.sample(graph, stride);
        let mean_bias = -free.iter().sum::<f32>() / free.len().max(1) as f32;
        // At its rate, decimation needs -ln(least_free) / rate steps. Twice that means that releases keep undoing it.
        let is_overdue = self.steps as f64 * self.rate > -2.0 * options.least_free.ln();
        if mean_bias < options.faded_bias
            || self.free as f64 <= options.least_free * self.variables as f64
            || is_overdue
        {
            return false;
        }
        let winners = fixes / stride as f64;
        let releases = ((winners * backtracking) as usize).min(fixed.len() / 2);
        let fix_from = -ranked(
            &mut free,
            (winners * (1.0 - backtracking)) as usize + releases,
        );
        // A variable that the surveys have turned against is always released.
        let release_below = ranked(&mut fixed, releases).max(0.0);
        if self.is_hasty && self.steps.is_multiple_of(options.removal_interval) {
            self.fix_for_good(graph);
        }
        for &var in &self.open {
            let Bias {
                lit,
                is_fixed,
                bias,
            } = bias_of(&graph.products, var);
            if is_fixed & (bias < release_below) | !is_fixed & (bias >= fix_from) {
                graph.products[lit] = -graph.products[lit];
                self.free = if is_fixed {
                    self.free + 1
                } else {
                    self.free - 1
                };
            }
        }
        true
    }

    /// The biases of one in `stride` of the open variables: of the free ones, and of the fixed. Both lists are to be
    /// read from their low end, so the first is negated.
    fn sample(&self, graph: &Graph, stride: usize) -> (Vec<f32>, Vec<f32>) {
        let (mut free, mut fixed) = (Vec::new(), Vec::new());
        for &var in self.open.iter().skip(self.steps % stride).step_by(stride) {
            let Bias { is_fixed, bias, .. } = bias_of(&graph.products, var);
            if is_fixed {
                fixed.push(bias)
            } else {
                free.push(-bias)
            }
        }
        (free, fixed)
    }

    /// Fixes for good the variables that leave no doubt, and drops the clauses that they satisfy.
    fn fix_for_good(&mut self, graph: &mut Graph) {
        self.open.retain(|&var| {
            let Bias {
                lit,
                is_fixed,
                bias,
            } = bias_of(&graph.products, var);
            let is_certain = is_fixed & (bias > self.options.certainty);
            if is_certain {
                graph.products[lit] = f32::NEG_INFINITY;
            }
            !is_certain
        });
        graph.drop_satisfied();
    }
}

/// The value of this rank from the low end, or the highest if there are too few.
fn ranked(values: &mut [f32], rank: usize) -> f32 {
    let Some(last) = values.len().checked_sub(1) else {
        return 0.0;
    };
    *values
        .select_nth_unstable_by(rank.min(last), f32::total_cmp)
        .1
}

/// The clauses that the fixed literals leave to satisfy, and the assignment that the surveys lean to.
///
/// A clause that they falsify frees its variables, so the residue never has an empty clause. The fixed variables do not
/// occur in it, so a walk that starts from that assignment and satisfies the residue satisfies `formula`.
pub(super) fn residue(formula: &Formula, graph: &Graph) -> (Formula, Model) {
    let variables = formula.variable_count();
    let start = Model::from_fn(variables, |var| {
        bias_of(&graph.products, var).lit.is_positive()
    });
    let mut is_fixed = Model::from_fn(variables, |var| bias_of(&graph.products, var).is_fixed);
    for clause in formula.clauses() {
        if clause.iter().fold(true, |all, &lit| {
            all & is_fixed.value(lit.var()) & !start.holds(lit)
        }) {
            for lit in clause {
                is_fixed.set(lit.var().negative());
            }
        }
    }
    let (mut residue, mut rest) = (Formula::with_variables(variables), Vec::new());
    for clause in formula.clauses() {
        if !clause.iter().fold(false, |any, &lit| {
            any | is_fixed.value(lit.var()) & start.holds(lit)
        }) {
            rest.clear();
            rest.extend(clause.iter().filter(|lit| !is_fixed.value(lit.var())));
            residue.add_clause(&rest);
        }
    }
    (residue, start)
}
