//! The inner loops, each through the public API on a formula that exercises little else.

use std::fmt::Write;
use std::hint::black_box;

use criterion::{BatchSize, Criterion, Throughput};
use racesat::{EngineKind, Formula, Lit, Race, Solver, Verdict, dimacs};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

fn lit(variable: u32, positive: bool) -> Lit {
    Lit::from_dimacs(if positive {
        variable as i32
    } else {
        -(variable as i32)
    })
    .unwrap()
}

fn uniform(width: usize, variables: u32, ratio: f64) -> Formula {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let clause = |_| {
        let mut clause: Vec<Lit> = Vec::new();
        while clause.len() < width {
            let next = lit(1 + rng.next_u32() % variables, rng.next_u32() % 2 == 0);
            if clause.iter().all(|other| other.var() != next.var()) {
                clause.push(next);
            }
        }
        clause
    };
    (0..(f64::from(variables) * ratio) as usize)
        .map(clause)
        .collect()
}

/// Each variable from the third on follows from two earlier ones.
fn implications(variables: u32) -> Formula {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let rule = |head| {
        vec![
            lit(1 + rng.next_u32() % (head - 2), false),
            lit(head - 1, false),
            lit(head, true),
        ]
    };
    (3..=variables).rev().map(rule).collect()
}

fn reading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("reading");
    for variables in [250, 250_000] {
        let formula = uniform(3, variables, 4.26);
        let mut text = format!("p cnf {variables} {}\n", formula.clause_count());
        for clause in formula.clauses() {
            writeln!(text, "{} {} {} 0", clause[0], clause[1], clause[2]).unwrap();
        }
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(format!("{variables} variables"), |bencher| {
            bencher.iter(|| dimacs::read(black_box(text.as_bytes())).unwrap());
        });
    }
}

/// One solver, loaded once. Each call undoes the last one's decisions and propagates every variable again.
fn propagation(criterion: &mut Criterion) {
    const VARIABLES: u32 = 200_000;
    let mut solver = Solver::new();
    solver.add_formula(&implications(VARIABLES));
    let mut group = criterion.benchmark_group("propagation");
    group.throughput(Throughput::Elements(VARIABLES.into()));
    let mut facts = [lit(1, true), lit(2, true)];
    group.bench_function("cdcl", |bencher| {
        bencher.iter(|| {
            facts.reverse();
            assert_ne!(solver.solve_assuming(&facts), Verdict::Unknown);
        });
    });
}

/// A fixed number of conflicts on a formula that is far too hard for them.
fn search(criterion: &mut Criterion) {
    const CONFLICTS: u64 = 20_000;
    let formula = uniform(3, 1000, 4.4);
    let loaded = || {
        let mut solver = Solver::new();
        solver.add_formula(&formula);
        solver.set_conflict_limit(Some(CONFLICTS));
        solver
    };
    let mut group = criterion.benchmark_group("search");
    group
        .throughput(Throughput::Elements(CONFLICTS))
        .sample_size(10);
    group.bench_function("cdcl", |bencher| {
        bencher.iter_batched_ref(
            loaded,
            |solver| assert_eq!(solver.solve(), Verdict::Unknown),
            BatchSize::LargeInput,
        );
    });
}

fn flips(criterion: &mut Criterion) {
    const FLIPS: u64 = 500_000;
    let race = Race::new().engines([EngineKind::WalkSat]).max_flips(FLIPS);
    let mut group = criterion.benchmark_group("flips");
    group
        .throughput(Throughput::Elements(FLIPS))
        .sample_size(10);
    // All lie above the threshold, so that no run ends early.
    for (width, variables, ratio) in [(3, 5_000, 4.5), (5, 500, 24.0), (7, 120, 100.0)] {
        let formula = uniform(width, variables, ratio);
        group.bench_function(format!("{width}-SAT"), |bencher| {
            bencher.iter(|| assert_eq!(race.run(&formula).unwrap().verdict, Verdict::Unknown));
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    reading(&mut criterion);
    propagation(&mut criterion);
    search(&mut criterion);
    flips(&mut criterion);
    criterion.final_summary();
}
