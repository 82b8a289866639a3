//! The job folder: the formula, its cubes, the manifest that pins both, and the model if one is found.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::cnf::{Formula, Lit, Model};
use crate::dimacs;
use crate::io::{
    Failure, Fill, cannot, cannot_overwrite, prepare_folder, replace_file, replace_file_with,
    sha256_of_file,
};
use crate::proof::Answer;

/// The versions of the whole folder's layout. A job takes the second only for proofs, which older shards would not keep.
const FORMAT: u32 = 1;
const FORMAT_WITH_PROOFS: u32 = 2;
const MANIFEST: &str = "job.json";
const FORMULA: &str = "formula.cnf";
const CUBES: &str = "cubes.icnf";
const RESULTS: &str = "results";
/// The number of shards that was last submitted to a scheduler, if its script has noted that.
pub(super) const SHARDS: &str = "shards.txt";
const PARTS: [&str; 5] = [MANIFEST, FORMULA, CUBES, SHARDS, RESULTS];

/// Missing fields are empty, so that a later layout still tells its format.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Manifest {
    format: u32,
    formula_sha256: String,
    cubes_sha256: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    proofs: bool,
}

pub(crate) struct Job {
    pub(crate) formula: Formula,
    pub(crate) cubes: Vec<Vec<Lit>>,
    /// Whether a cube counts as refuted only with its proof.
    pub(crate) has_proofs: bool,
    /// Both hashes: what a result must be sealed with to count for this job.
    identity: String,
    pub(super) results: PathBuf,
}

impl Job {
    /// Fails if `path` names a file that the job in `folder` consists of.
    pub(crate) fn check_outside(folder: &Path, path: &Path) -> Result<(), String> {
        for name in PARTS {
            if let (Ok(real), Ok(part)) = (path.canonicalize(), folder.join(name).canonicalize())
                && real.starts_with(part)
            {
                return Err(cannot_overwrite(path));
            }
        }
        Ok(())
    }

    /// Makes sure that a job can be written to `folder`. That must be empty, unless an earlier job and its results are to
    /// be removed from it. Other files then stay.
    pub(crate) fn make_room(folder: &Path, removes_job: bool) -> Result<(), String> {
        prepare_folder(folder)?;
        if !removes_job
            && folder
                .read_dir()
                .map_err(cannot("read", folder))?
                .next()
                .is_some()
        {
            return Err(format!(
                "{folder:?} is not empty; a job needs a new or empty folder"
            ));
        }
        for part in PARTS.map(|name| folder.join(name)) {
            match part.symlink_metadata() {
                Ok(found) if found.is_dir() => fs::remove_dir_all(&part),
                Ok(_) => fs::remove_file(&part),
                Err(_) => continue,
            }
            .map_err(cannot("remove", &part))?;
        }
        Ok(())
    }

    pub(crate) fn write(
        folder: &Path,
        formula: &Formula,
        cubes: &[Vec<Lit>],
        proofs: bool,
    ) -> Result<(), Failure> {
        let manifest = Manifest {
            format: if proofs { FORMAT_WITH_PROOFS } else { FORMAT },
            formula_sha256: write_pinned(
                &folder.join(FORMULA),
                Box::new(|file| dimacs::write_formula(file, formula)),
            )?,
            cubes_sha256: write_pinned(
                &folder.join(CUBES),
                Box::new(|file| dimacs::write_cubes(file, cubes)),
            )?,
            proofs,
        };
        // The manifest comes last, so a folder that has one is complete.
        Ok(replace_file(
            &folder.join(MANIFEST),
            &serde_json::to_vec_pretty(&manifest)?,
        )?)
    }

    /// Reads a job, and writes nothing.
    pub(crate) fn open(folder: &Path) -> Result<Self, String> {
        let path = &folder.join(MANIFEST);
        let text = fs::read(path).map_err(|error| match error.kind() {
            NotFound | NotADirectory => {
                format!("{folder:?} is not a folder made by `racesat cube`: it has no {MANIFEST}")
            }
            _ => cannot("read", path)(error),
        })?;
        let manifest: Manifest =
            serde_json::from_slice(&text).map_err(|error| unusable(path, error))?;
        let format = manifest.format;
        if !matches!(format, FORMAT | FORMAT_WITH_PROOFS) {
            let reason = format!(
                "the job has format {format}, and this version reads formats up to {FORMAT_WITH_PROOFS}"
            );
            return Err(unusable(path, reason));
        }
        Ok(Self {
            formula: read_pinned(&folder.join(FORMULA), &manifest.formula_sha256)?.formula,
            cubes: read_pinned(&folder.join(CUBES), &manifest.cubes_sha256)?
                .cubes
                .unwrap_or_default(),
            has_proofs: manifest.proofs,
            identity: manifest.formula_sha256 + " " + &manifest.cubes_sha256,
            results: folder.join(RESULTS),
        })
    }

    /// What makes a statement count for this job, and for no other.
    pub(super) fn seal(&self, statement: &str) -> String {
        let digest = Sha256::digest(format!("{} {statement}", self.identity));
        format!("{digest:.16x}")
    }

    pub(super) fn model_file(&self) -> PathBuf {
        self.results.join("model.txt")
    }

    /// Tells every other shard, and the merge, that the formula is satisfiable.
    pub(super) fn publish(&self, model: &Model, cube: usize) -> Result<(), String> {
        let fill: Fill = Box::new(|file| {
            writeln!(file, "c found in cube {cube}\ns SATISFIABLE")?;
            dimacs::write_model(file, model.literals())
        });
        replace_file_with(&self.model_file(), fill)
    }

    /// The published model, if there is one and it satisfies the formula.
    pub(super) fn model(&self) -> Option<Model> {
        let Ok(Answer::Satisfiable(literals)) = Answer::parse(&fs::read(self.model_file()).ok()?)
        else {
            return None;
        };
        let variables = self.formula.variable_count();
        let is_true = |lit: &&Lit| lit.is_positive() && lit.var().index() < variables;
        let model = Model::naming(variables, literals.iter().filter(is_true));
        self.formula.is_satisfied_by(&model).then_some(model)
    }
}

/// Makes a new file, waits until it is on the disk, and returns its hash.
fn write_pinned(path: &Path, fill: Fill) -> Result<String, String> {
    let write = || {
        let mut file = File::create_new(path)?;
        fill(&mut file)?;
        file.sync_all()?;
        sha256_of_file(path)
    };
    write().map_err(cannot("write", path))
}

fn read_pinned(path: &Path, sha256: &str) -> Result<dimacs::Input, String> {
    if sha256_of_file(path).map_err(cannot("read", path))? != sha256 {
        return Err(unusable(
            path,
            "it has changed, and no longer has the hash in job.json",
        ));
    }
    dimacs::read_file(path).map_err(|error| unusable(path, error))
}

fn unusable(path: &Path, reason: impl Display) -> String {
    format!("cannot use {path:?}: {reason}")
}
