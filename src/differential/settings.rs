//! Drawing the settings of a race.

use crate::engine::cdcl::Options;
use crate::engine::dpll::Branching;
use crate::engine::walk::{WalkOptions, WalkRule};
use crate::proof::ProofSystem;
use crate::race::{EngineKind, Race, Tuning};
use crate::solver::Solver;
use crate::testing::Dice;

/// The work after which a thread gives up, which bounds what one seed costs.
const TICKS: u64 = 3_000_000;

/// These engines answer only some formulas.
const PARTIAL: [EngineKind; 1] = [EngineKind::Structure];

pub(super) fn draw_race(dice: &mut Dice) -> Race {
    let engines: Vec<EngineKind> = match dice.below(14) {
        0 | 11.. => Vec::new(),
        1 => EngineKind::NAMEABLE
            .iter()
            .copied()
            .filter(|_| dice.one_in(2))
            .collect(),
        2 | 3 => vec![dice.pick(EngineKind::NAMEABLE)],
        // Clause learning has by far the most paths, and takes up what the structure engine finds.
        4 => vec![EngineKind::Structure, EngineKind::Cdcl],
        5 => vec![EngineKind::Circuit],
        6 => vec![EngineKind::Structure],
        7 => vec![EngineKind::Circuit, EngineKind::Cdcl],
        _ => vec![EngineKind::Cdcl],
    };
    let wants_proof = !dice.one_in(4);
    let threads = if dice.one_in(2) {
        1
    } else {
        let most = dice.pick(&[4, 4, 4, 4, 4, 4, 8, 32]);
        dice.within(2..=most)
    };
    let mut race = Race::new()
        .engines(engines)
        .threads(threads)
        .deterministic(dice.one_in(3))
        .seed(dice.below(1 << 30) as u64);
    // Local search alone spends all its ticks on every formula without a model.
    race.tick_limit = Some(
        if always_answers(&race) || race.engines.iter().any(|kind| PARTIAL.contains(kind)) {
            TICKS / threads.div_ceil(4) as u64
        } else {
            TICKS / 10
        },
    );
    race.proof_folder = wants_proof.then(std::env::temp_dir);
    race.proof_system = dice.pick(&[
        ProofSystem::Resolution,
        ProofSystem::Extended,
        ProofSystem::Extended,
        ProofSystem::Substitution,
    ]);
    if !dice.one_in(10) {
        race.tuning = Tuning::drawn(dice);
    }
    race.branching = dice.pick(&[Branching::Weighted, Branching::First]);
    race.walk = WalkOptions {
        rule: dice.pick(&[
            None,
            None,
            Some(WalkRule::Textbook),
            Some(WalkRule::Skc),
            Some(WalkRule::Probsat),
        ]),
        noise: dice.one_in(4).then(|| dice.within(0..=4) as f64 / 4.0),
        max_flips: dice.one_in(8).then(|| dice.below(1000) as u64),
        restart_after: dice.one_in(4).then(|| 50.try_into().unwrap()),
    };
    race
}

/// Whether the race ends with an answer, given time.
pub(super) fn always_answers(race: &Race) -> bool {
    race.engines.is_empty()
        || race
            .engines
            .iter()
            .filter(|&&kind| {
                kind != EngineKind::Circuit
                    || race.tuning.circuit.sweep && race.tuning.circuit.simulation
            })
            .any(|kind| kind.can_refute() && !PARTIAL.contains(kind))
}

/// The race whose checked answer settles a refutation that came without a proof.
pub(super) fn second_opinion() -> Race {
    let race = Race::new().engines([EngineKind::Cdcl]);
    Race {
        tick_limit: Some(100 * TICKS),
        proof_folder: Some(std::env::temp_dir()),
        ..race
    }
}

/// An incremental solver with drawn options.
pub(super) fn draw_solver(dice: &mut Dice, seed: u64) -> Solver {
    let mut race = Race::new().seed(seed);
    race.tuning.cdcl = Options::drawn(dice);
    Solver::like(&race)
}

pub(super) fn describe(race: &Race) -> String {
    let Race {
        engines,
        threads,
        seed,
        is_deterministic,
        branching,
        walk,
        tuning,
        ..
    } = race;
    let proof = race.proof_folder.as_ref().map(|_| race.proof_system);
    format!(
        "engines {engines:?}, threads {threads}, deterministic {is_deterministic}, seed {seed}, proof {proof:?}, {branching:?}, {walk:?}, {tuning:?}"
    )
}
