//! What a formula is like, in shares and densities over the variables in use. None is a yes or no.

use rustc_hash::FxHashMap;

use crate::cnf::{Formula, Var, VarMap};
use crate::gates::estimate_gate_shares;
use crate::tuning::{options, ramp};

options! {
    switches {}
    /// The clauses that are sampled for the share of gates. Its standard error is at most 0.5 / sqrt of this.
    sample: usize = 256, 1..=1e5;
    /// The share of gate clauses below which a formula counts as no circuit, and from which as nothing but one.
    no_circuit: f64 = 0.85, 0..=1;
    /// See `no_circuit`.
    pure_circuit: f64 = 0.96, 0..=1;
    /// The binary clauses a variable that a circuit has at most. With twice as many, the clauses that look like AND
    /// gates are taken for exactly-one constraints.
    fan_in: f64 = 3.5, 0..=1e9;
    /// The factor by which literal counts may vary more or less than by chance in a formula that counts as random.
    /// At its square the formula counts as structured. Planting a model makes it 1.3 in 3-SAT.
    dispersion: f64 = 1.4, 1..=100;
    /// The share of gate clauses, or of those in triangles, beyond that of chance, at which a formula counts as structured.
    structured_gates: f64 = 0.4, 0..=1;
}

/// Clauses per variable at which random k-SAT turns unsatisfiable, for k from 1. From 3 they are those of Mertens, Mézard
/// and Zecchina (2006). Binary clauses among longer ones weigh a little less than at their own threshold of 1.
const THRESHOLDS: [f64; 7] = [0.5, 1.2, 4.267, 9.931, 21.117, 43.37, 87.79];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Features {
    pub(crate) variables: f64,
    /// Without the helpers that encode XOR and cardinality lines.
    pub(crate) written_variables: f64,
    pub(crate) literals: f64,
    pub(crate) mean_length: f64,
    /// Clauses per variable, as a share of the threshold for random clauses of the same lengths.
    pub(crate) load: f64,
    /// The share of the clauses that may belong to gates, and to XORs.
    pub(crate) gate_share: f64,
    pub(crate) xor_share: f64,
    /// The share of the clauses that encode XOR and cardinality lines.
    pub(crate) line_share: f64,
    /// From 0 to 1: how far the formula is nothing but gates, and how far it is what chance would produce.
    pub(crate) circuit: f64,
    pub(crate) randomness: f64,
}

impl Features {
    pub(crate) fn of(formula: &Formula, options: &Options) -> Self {
        let counts = formula.occurrence_counts();
        let [mut variables, mut squared_sums, mut squared_differences] = [0.0; 3];
        for var in formula.variables() {
            let [positive, negative] = [true, false].map(|sign| f64::from(counts[var.lit(sign)]));
            variables += (positive + negative).min(1.0);
            squared_sums += (positive + negative).powi(2);
            squared_differences += (positive - negative).powi(2);
        }
        let [mut load, mut pairs, mut binaries] = [0.0; 3];
        for length in formula.clauses().map(<[_]>::len) {
            let threshold = THRESHOLDS.get(length.saturating_sub(1)).copied();
            load += threshold
                .unwrap_or_else(|| (length as f64).exp2() * 2f64.ln())
                .recip();
            binaries += f64::from(length == 2);
            pairs += (length * length.saturating_sub(1) / 2) as f64;
        }
        let variables = variables.max(1.0);
        let literals = formula.literal_count().max(1) as f64;
        let clauses = formula.clause_count().max(1) as f64;
        let [gate_share, xor_share] = estimate_gate_shares(formula, options.sample);

        // By chance the counts are Poisson, so the sum and the difference of a variable's two each have a variance of
        // literals / variables. Encodings are more regular than that, or far less. The estimate has an error of its own.
        let dispersions = [
            squared_sums / literals - literals / variables,
            squared_differences / literals,
        ];
        let [sums, differences] = dispersions.map(|dispersion| dispersion.max(1e-9).ln().abs());
        let deviation = sums.max(differences) - 2.0 * (2.0 / variables).sqrt();
        let tolerance = options.dispersion.ln();
        // Two pairs of literals clash with a probability of 1 / (2 variables²).
        let gates_by_chance =
            1.0 - (-pairs * pairs / clauses / (2.0 * variables * variables)).exp();
        let is_chance = |excess| {
            ramp(
                excess,
                options.structured_gates,
                options.structured_gates / 2.0,
            )
        };
        let mut randomness =
            ramp(deviation, 2.0 * tolerance, tolerance) * is_chance(gate_share - gates_by_chance);
        // Counters have no gates, and their counts may pass for random, but their clauses close triangles.
        let triangles_by_chance = 1.0 - (-(2.0 * pairs / variables).powi(2) / variables).exp();
        if randomness > 0.0 && is_chance(1.0 - triangles_by_chance) < 1.0 {
            randomness *= is_chance(triangle_share(formula, options.sample) - triangles_by_chance);
        }
        let line_share = (formula.clause_count() - formula.written().clauses) as f64 / clauses;
        Self {
            variables,
            written_variables: variables.min(formula.written().variables as f64),
            literals,
            mean_length: literals / clauses,
            line_share,
            load: load / variables,
            gate_share,
            xor_share,
            circuit: ramp(gate_share, options.no_circuit, options.pure_circuit)
                * ramp(binaries / variables, 2.0 * options.fan_in, options.fan_in)
                * (1.0 - randomness),
            randomness: randomness * (1.0 - line_share),
        }
    }
}

/// The share of a sample of the clauses whose first two variables have a neighbour in common through other clauses.
fn triangle_share(formula: &Formula, sample: usize) -> f64 {
    let stride = formula.clause_count().div_ceil(sample).max(1);
    let pairs = formula
        .clauses()
        .step_by(stride)
        .filter_map(<[_]>::first_chunk::<2>);
    let is_sampled = VarMap::named_by(formula.variable_count(), pairs.clone().flatten());
    let mut met = FxHashMap::<Var, Vec<Var>>::default();
    for (_, clause) in formula
        .clauses()
        .enumerate()
        .filter(|(index, _)| index % stride > 0)
    {
        for lit in clause.iter().filter(|lit| is_sampled[lit.var()]) {
            met.entry(lit.var())
                .or_default()
                .extend(clause.iter().map(|other| other.var()));
        }
    }
    let closed = pairs.clone().filter(|pair| {
        let [a, b] = pair.map(|lit| met.get(&lit.var()).map_or(&[][..], Vec::as_slice));
        a.iter().any(|var| b.contains(var))
    });
    closed.count() as f64 / pairs.count().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::miters::rewritten_miter;
    use crate::testing::{Counting, Dice, Draft, uniform_formula};

    #[test]
    fn uniform_formulas_are_random_and_their_load_is_measured() {
        for (seed, (width, clauses)) in (0..).zip([(3, 853), (4, 1986), (5, 4223)]) {
            let features = Features::of(
                &uniform_formula(seed, 200, clauses, width),
                &Options::DEFAULT,
            );
            assert_eq!((features.randomness, features.circuit), (1.0, 0.0));
            assert!((features.load - 1.0).abs() < 0.01, "{features:?}");
        }
    }

    #[test]
    fn counters_are_not_random_however_their_literals_are_spread() {
        let mut draft = Draft::default();
        let cells = draft.several(900);
        for row in cells.chunks(20) {
            draft.at_most(row, 5, Counting::Modulo { base: 3 });
        }
        let options = Options {
            dispersion: 100.0,
            ..Options::DEFAULT
        };
        assert_eq!(
            Features::of(&Formula::from_iter(draft.clauses), &options).randomness,
            0.0
        );
    }

    #[test]
    fn a_miter_is_a_circuit_and_not_random() {
        let mut draft = Draft::default();
        rewritten_miter(&mut draft, &mut Dice::new(1), 300, false);
        let features = Features::of(&Formula::from_iter(draft.clauses), &Options::DEFAULT);
        assert_eq!((features.randomness, features.circuit), (0.0, 1.0));
    }
}
