//! Whole jobs against brute force, and against damage to their folders.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::*;
use crate::cnf::{Formula, Lit};
use crate::engine::Interrupt;
use crate::proof::{self, Encoding};
use crate::race::{EngineKind, Verdict};
use crate::testing::{formula, is_satisfiable, lit, small_formula, uniform_formula};

fn job_of(formula: &Formula, cubes: &[Vec<Lit>]) -> (TempDir, Job) {
    job_with(formula, cubes, false)
}

fn job_with(formula: &Formula, cubes: &[Vec<Lit>], proofs: bool) -> (TempDir, Job) {
    let folder = TempDir::new().unwrap();
    Job::write(folder.path(), formula, cubes, proofs).unwrap();
    let job = Job::open(folder.path()).unwrap();
    (folder, job)
}

fn quarters() -> Vec<Vec<Lit>> {
    [[1, 2], [1, -2], [-1, 2], [-1, -2]]
        .map(|cube| cube.map(lit).to_vec())
        .to_vec()
}

fn contradiction() -> Formula {
    formula(&[&[1, 2, 3], &[4], &[-4]])
}

fn conquer(job: &Job, shard: &str) -> Ending {
    Conquest::resume(job, shard.parse().unwrap())
        .unwrap()
        .run(1, &Interrupt::new(), || ())
        .unwrap()
}

fn status(job: &Job) -> JobStatus {
    JobStatus::of(job, &Interrupt::new()).unwrap()
}

fn only_journal(folder: &Path) -> PathBuf {
    fs::read_dir(folder.join("results"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path()
}

#[test]
fn jobs_agree_with_brute_force() {
    for seed in 0..60 {
        let formula = if seed % 3 == 0 {
            uniform_formula(seed, 12, 60, 3)
        } else {
            small_formula(seed)
        };
        let (_folder, job) = job_of(&formula, &split(&formula, 1 + seed as usize % 9));
        for shard in ["0/2", "1/2"] {
            let mut conquest = Conquest::resume(&job, shard.parse().unwrap()).unwrap();
            conquest.engines = if seed % 2 == 0 {
                vec![EngineKind::Lookahead]
            } else {
                Vec::new()
            };
            assert_ne!(
                conquest.run(2, &Interrupt::new(), || ()).unwrap(),
                Ending::Interrupted
            );
        }
        match status(&job).verdict {
            Verdict::Satisfiable(model) => assert!(formula.is_satisfied_by(&model), "seed {seed}"),
            verdict => assert!(
                verdict == Verdict::Unsatisfiable && !is_satisfiable(&formula),
                "seed {seed}"
            ),
        }
    }
}

#[test]
fn odd_formulas_are_split_and_solved() {
    let spread = |clause: &[Lit]| {
        clause
            .iter()
            .map(|l| lit(l.to_dimacs() * 1000))
            .collect::<Vec<_>>()
    };
    let sparse: Formula = uniform_formula(1, 100, 350, 3)
        .clauses()
        .map(spread)
        .collect();
    let decisions = split(&sparse, 4).concat();
    assert!(!decisions.is_empty() && decisions.iter().all(|lit| lit.to_dimacs() % 1000 == 0));
    for (formula, satisfiable) in [
        (Formula::new(), true),
        (formula(&[&[1], &[]]), false),
        (formula(&[&[1, -1], &[2, 2]]), true),
        (sparse, true),
    ] {
        let (_folder, job) = job_of(&formula, &split(&formula, 4));
        assert_eq!(
            conquer(&job, "0/1"),
            if satisfiable {
                Ending::ModelFound
            } else {
                Ending::AllRefuted
            }
        );
        assert_ne!(status(&job).verdict, Verdict::Unknown);
    }
}

#[test]
fn work_resumes_under_any_number_of_shards() {
    let (_folder, job) = job_of(&contradiction(), &quarters());
    assert_eq!(conquer(&job, "0/2"), Ending::AllRefuted);
    let halfway = status(&job);
    assert_eq!(
        (halfway.open_cubes(), halfway.open_shards()),
        (vec![1, 3], (2, vec![1]))
    );
    assert_eq!(halfway.verdict, Verdict::Unknown);
    assert_eq!(
        Conquest::resume(&job, "0/3".parse().unwrap()).unwrap().open,
        [3]
    );
    conquer(&job, "0/1");
    assert_eq!(status(&job).verdict, Verdict::Unsatisfiable);
}

#[test]
fn refuted_cubes_that_leave_a_gap_prove_nothing() {
    for cubes in [&quarters()[..3], &[]] {
        let (_folder, job) = job_of(&formula(&[&[-1], &[-2]]), cubes);
        assert_eq!(conquer(&job, "0/1"), Ending::AllRefuted);
        let status = status(&job);
        assert_eq!((status.verdict, status.has_gap), (Verdict::Unknown, true));
    }
}

#[test]
fn no_torn_or_altered_line_counts() {
    let (folder, job) = job_of(&contradiction(), &quarters());
    conquer(&job, "0/1");
    let journal = only_journal(folder.path());
    let whole = fs::read(&journal).unwrap();
    for place in 0..whole.len() - 1 {
        let mut altered = whole.clone();
        altered[place] ^= 1;
        for damaged in [&whole[..place], &altered] {
            fs::write(&journal, damaged).unwrap();
            assert_eq!(status(&job).verdict, Verdict::Unknown, "byte {place}");
        }
    }
    conquer(&job, "0/1");
    assert_eq!(status(&job).verdict, Verdict::Unsatisfiable);
}

#[test]
fn results_of_another_formula_do_not_count() {
    let (refuted_folder, refuted) = job_of(&contradiction(), &quarters());
    let (satisfied_folder, satisfied) = job_of(&formula(&[&[1, 2, 3], &[4]]), &quarters());
    assert_eq!(
        [conquer(&refuted, "0/1"), conquer(&satisfied, "0/1")],
        [Ending::AllRefuted, Ending::ModelFound]
    );
    let (one, other) = (
        refuted_folder.path().join("results"),
        satisfied_folder.path().join("results"),
    );
    let aside = refuted_folder.path().join("aside");
    for (from, to) in [(&one, &aside), (&other, &one), (&aside, &other)] {
        fs::rename(from, to).unwrap();
    }

    let (with_model, with_journal) = (status(&refuted), status(&satisfied));
    assert_eq!(
        (with_model.verdict, with_model.has_false_model),
        (Verdict::Unknown, true)
    );
    assert_eq!(
        (with_journal.verdict, with_journal.refutations.ignored),
        (Verdict::Unknown, 4)
    );
    assert_eq!(
        [conquer(&refuted, "0/1"), conquer(&satisfied, "0/1")],
        [Ending::AllRefuted, Ending::ModelFound]
    );
}

#[test]
fn a_changed_folder_is_refused() {
    for (name, text, cause) in [
        ("formula.cnf", "p cnf 1 1\n1 0\n", "has changed"),
        ("cubes.icnf", "p inccnf\na 0\n", "has changed"),
        ("job.json", r#"{"format": 3}"#, "format 3"),
    ] {
        let (folder, _) = job_of(&contradiction(), &quarters());
        fs::write(folder.path().join(name), text).unwrap();
        assert!(
            Job::open(folder.path()).is_err_and(|error| error.contains(cause)),
            "{name}"
        );
    }
}

fn joined_proof(job: &Job) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    job.write_proof(&mut bytes, Encoding::Binary, &Interrupt::new())?;
    Ok(bytes)
}

/// Pigeons in one hole fewer, whose grids of clauses make clause learning add variables.
fn pigeonhole(holes: i32) -> Formula {
    let seat = |pigeon, hole| lit(1 + pigeon * holes + hole);
    let row = |pigeon| Vec::from_iter((0..holes).map(|hole| seat(pigeon, hole)));
    let mut formula: Formula = (0..=holes).map(row).collect();
    for (hole, second) in (0..holes).flat_map(|hole| (0..=holes).map(move |other| (hole, other))) {
        for first in 0..second {
            formula.add_clause(&[!seat(first, hole), !seat(second, hole)]);
        }
    }
    formula
}

#[test]
fn the_proofs_of_the_cubes_join_into_one_of_the_formula() {
    use EngineKind::{Cdcl, Circuit, Dpll, Lookahead, Structure};
    let choices = [
        &[Cdcl][..],
        &[Lookahead],
        &[Dpll],
        &[Structure, Circuit, Cdcl],
    ];
    let mut refuted = 0;
    for seed in 0..48 {
        let formula = match seed {
            0 => pigeonhole(8),
            3 => pigeonhole(6),
            1 => formula(&[&[1], &[]]),
            _ if seed % 5 == 0 => small_formula(seed),
            _ => uniform_formula(seed, 50, 260, 3),
        };
        let (_folder, job) = job_with(&formula, &split(&formula, 2 + seed as usize % 7), true);
        let mut conquest = Conquest::resume(&job, "0/1".parse().unwrap()).unwrap();
        conquest.engines = choices[seed as usize % 4].to_vec();
        if conquest.run(2, &Interrupt::new(), || ()).unwrap() == Ending::AllRefuted {
            let outcome = proof::check_strictly(&formula, &joined_proof(&job).unwrap()[..]);
            outcome.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            refuted += 1;
        }
    }
    assert!(refuted > 30, "{refuted}");
}

#[test]
fn a_damaged_proof_is_named_and_a_missing_one_reopens_its_cube() {
    let (_folder, job) = job_with(&contradiction(), &quarters(), true);
    conquer(&job, "0/1");
    let mut files = fs::read_dir(job.proof_folder()).unwrap();
    let path = files.next().unwrap().unwrap().path();
    let whole = fs::read(&path).unwrap();
    for length in 0..whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        let message = joined_proof(&job).unwrap_err().to_string();
        assert!(message.contains(".drat.zst"), "{message}");
    }
    fs::remove_file(path).unwrap();
    assert_eq!(status(&job).open_cubes().len(), 1);
    conquer(&job, "0/1");
    proof::check_strictly(&job.formula, &joined_proof(&job).unwrap()[..]).unwrap();
}

#[test]
fn unfinished_shards_go_by_the_latest_division() {
    let (folder, job) = job_of(&contradiction(), &quarters());
    assert_eq!(status(&job).open_shards(), (1, vec![0]));
    let submission = folder.path().join("shards.txt");
    let age = |path: &Path, seconds| {
        let time = std::time::SystemTime::now() - std::time::Duration::from_secs(seconds);
        let file = fs::File::options().append(true).open(path).unwrap();
        file.set_modified(time).unwrap();
    };
    fs::write(&submission, "3\n").unwrap();
    age(&submission, 200);
    assert_eq!(status(&job).open_shards(), (3, vec![0, 1, 2]));
    conquer(&job, "0/4");
    age(&only_journal(folder.path()), 100);
    assert_eq!(status(&job).open_shards(), (4, vec![1, 2, 3]));
    conquer(&job, "1/2");
    assert_eq!(status(&job).open_shards(), (2, vec![0]));
}
