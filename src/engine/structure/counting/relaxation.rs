//! Finding which constraints to add up, by letting variables take values between 0 and 1.
//!
//! Accelerated gradient descent minimises the squared shortfalls. If some remain at the minimum, they are weights
//! under which the constraints ask for more than any assignment supplies. Floating point only proposes those weights:
//! [`Sum`] judges them in integers. The momentum restarts as in O'Donoghue and Candès, "Adaptive Restart for
//! Accelerated Gradient Schemes" (2015).

use super::constraints::Cardinalities;
use crate::cnf::{Lit, LitMap, Var, VarMap};
use crate::engine::{Budget, Budgeted};
use crate::sorting::ColdSort;

/// Weights are rounded to this many parts to prove a contradiction: fine enough for the rounding not to matter.
const FINE_WEIGHTS: u32 = 1 << 30;

/// A sum of `constraints` that no assignment reaches, if descent finds one.
pub(super) fn contradiction(
    constraints: &Cardinalities,
    budget: &mut Budget,
) -> Budgeted<Option<Sum>> {
    let mut relaxation = Relaxation::new(constraints);
    loop {
        match relaxation.step(budget)? {
            Trend::Met => return Ok(None),
            Trend::Unmeetable => {
                return Ok(
                    Some(relaxation.sum(FINE_WEIGHTS, budget)?).filter(Sum::is_contradiction)
                );
            }
            Trend::Open => {}
        }
    }
}

pub(super) struct Relaxation<'a> {
    constraints: &'a Cardinalities<'a>,
    /// What each constraint asks for: its bound, unless the caller raises that.
    pub(super) demands: Vec<f64>,
    /// One over the number of constraints with the variable: the longest step that is sure not to overshoot.
    steps: VarMap<f64>,
    values: VarMap<f64>,
    /// The point ahead of `values`, in the direction of travel, at which the gradient is taken.
    ahead: LitMap<f64>,
    /// The steps since the momentum was last dropped.
    streak: f64,
    weights: Vec<f64>,
    pulls: LitMap<f64>,
}

pub(super) enum Trend {
    /// The demands are all but met.
    Met,
    /// The current weights seem to prove that they cannot be.
    Unmeetable,
    Open,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(constraints: &'a Cardinalities) -> Self {
        let (variables, counts) = (
            constraints.variables(),
            constraints.lits.occurrence_counts(),
        );
        let step = |var: Var| {
            f64::from(counts[var.positive()] + counts[var.negative()])
                .max(1.0)
                .recip()
        };
        Self {
            constraints,
            demands: constraints.iter().map(|(_, bound)| bound as f64).collect(),
            steps: Var::first(variables).map(step).collect(),
            values: VarMap::new(variables, 0.5),
            ahead: LitMap::new(variables, 0.5),
            streak: 0.0,
            weights: vec![0.0; constraints.len()],
            pulls: LitMap::new(variables, 0.0),
        }
    }

    /// Pays for a pass over the literals, with so many `ticks` for each constraint and each variable.
    fn pay(&self, ticks: usize, budget: &mut Budget) -> Budgeted<()> {
        let constraints = self.constraints;
        budget.spend(
            2 * constraints.lits.literal_count()
                + ticks * (constraints.len() + constraints.variables()),
        )
    }

    pub(super) fn step(&mut self, budget: &mut Budget) -> Budgeted<Trend> {
        self.pay(7, budget)?;
        self.pulls.fill(0.0);
        let (mut total_shortfall, mut excess_demand) = (0.0, 0.0);
        for ((lits, demand), weight) in self
            .constraints
            .lits
            .clauses()
            .zip(&self.demands)
            .zip(&mut self.weights)
        {
            let shortfall = demand - lits.iter().map(|&lit| self.ahead[lit]).sum::<f64>();
            *weight = 0.0;
            if shortfall > 0.0 {
                *weight = shortfall / lits.len() as f64;
                for &lit in lits {
                    self.pulls[lit] += *weight;
                }
                total_shortfall += shortfall;
                excess_demand += *weight * demand;
            }
        }
        let momentum = self.streak / (self.streak + 3.0);
        let mut descent = 0.0;
        for var in Var::first(self.constraints.variables()) {
            let (up, down) = (self.pulls[var.positive()], self.pulls[var.negative()]);
            excess_demand -= up.max(down);
            let from = self.ahead[var.positive()];
            let value = (from + self.steps[var] * (up - down)).clamp(0.0, 1.0);
            let travel = value - std::mem::replace(&mut self.values[var], value);
            descent += (value - from) * travel;
            self.ahead[var.positive()] = value + momentum * travel;
            self.ahead[var.negative()] = 1.0 - self.ahead[var.positive()];
        }
        self.streak = if descent < 0.0 {
            0.0
        } else {
            self.streak + 1.0
        };
        Ok(if excess_demand > 0.0 {
            Trend::Unmeetable
        } else if total_shortfall < self.constraints.options.least_shortfall {
            Trend::Met
        } else {
            Trend::Open
        })
    }

    /// The indices of the constraints, by their current weights.
    pub(super) fn heaviest_first(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.weights.len()).collect();
        order.sort_cold_by(|&a, &b| self.weights[b].total_cmp(&self.weights[a]));
        order
    }

    /// The sum of the constraints under the current weights, scaled so that the greatest is `top`, and rounded.
    pub(super) fn sum(&self, top: u32, budget: &mut Budget) -> Budgeted<Sum> {
        self.pay(8, budget)?;
        let greatest = self
            .weights
            .iter()
            .copied()
            .fold(f64::MIN_POSITIVE, f64::max);
        let weights = self
            .weights
            .iter()
            .map(|weight| (weight / greatest * f64::from(top)).round() as u32);
        Ok(Sum::new(self.constraints, weights.collect()))
    }
}

/// A weighted sum of constraints. Fewer than 2^31 literals with 32-bit weights cannot overflow it.
pub(super) struct Sum {
    pub(super) weights: Vec<u32>,
    worth: LitMap<i64>,
    /// By how much the best assignment beats the sum's bound.
    slack: i64,
}

impl Sum {
    /// The first `constraints`, with these `weights`.
    pub(super) fn new(constraints: &Cardinalities, weights: Vec<u32>) -> Self {
        let mut sum = Self {
            weights: vec![0; constraints.len()],
            worth: LitMap::new(constraints.variables(), 0),
            slack: 0,
        };
        for (index, weight) in weights.into_iter().enumerate() {
            sum.add(constraints, index, weight);
        }
        sum
    }

    /// Adds the constraint at `index` so many more `times`.
    pub(super) fn add(&mut self, constraints: &Cardinalities, index: usize, times: u32) {
        let (lits, bound) = constraints.get(index);
        self.weights[index] += times;
        let times = i64::from(times);
        self.slack -= times * bound as i64;
        for &lit in lits {
            self.worth[lit] += times;
            // The best assignment takes whichever literal of the variable is worth more.
            self.slack += (self.worth[lit] - self.worth[!lit]).clamp(0, times);
        }
    }

    /// Of a contradiction: what its lower bounds need, and what the others leave available. A constraint on mostly
    /// negative literals is taken for an upper bound, unless that would make less than nothing available.
    pub(super) fn balance(&self, constraints: &Cardinalities) -> [u64; 2] {
        let [mut lower, mut all] = [0; 2];
        for ((lits, bound), &weight) in constraints.iter().zip(&self.weights) {
            let positive = lits.iter().filter(|lit| lit.is_positive()).count();
            let need = u64::from(weight) * bound as u64;
            lower += need * u64::from(2 * positive > lits.len());
            all += need;
        }
        let lack = self.slack.unsigned_abs();
        let needed = if lower >= lack { lower } else { all };
        [needed, needed - lack]
    }

    pub(super) fn is_contradiction(&self) -> bool {
        self.slack < 0
    }

    /// Whether no model exceeds the constraint at `index`, because that would take more than the slack.
    pub(super) fn is_tight(&self, index: usize) -> bool {
        i64::from(self.weights[index]) > self.slack
    }

    /// Whether `lit` is true in every model, because its negation would lose more than the slack.
    pub(super) fn forces(&self, lit: Lit) -> bool {
        self.worth[lit] - self.worth[!lit] > self.slack
    }
}
