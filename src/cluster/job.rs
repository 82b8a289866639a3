//! The job folder: the formula, its cubes, the manifest that pins both, and the model if one is found.

use std::error::Error;
use std::fs;
use std::io::{ErrorKind, Write};
use std::num::NonZero;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::ClusterError;
use super::shard::{Division, division};
use crate::cnf::{Formula, Lit, Model};
use crate::dimacs::{self, Input};
use crate::io::{Folder, FolderError, OutputError, sha256_of_file, shown_path};
use crate::proof::Answer;

/// The versions of the whole folder's layout. A job takes the second only for proofs, which older shards would not keep.
const FORMAT: u32 = 1;
const FORMAT_WITH_PROOFS: u32 = 2;
const MANIFEST: &str = "job.json";
const FORMULA: &str = "formula.cnf";
const CUBES: &str = "cubes.icnf";
const RESULTS: &str = "results";
const SHARDS: &str = "shards.txt";
const MODEL: &str = "model.txt";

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
    folder: Folder,
    pub(super) results: Folder,
}

const PARTS: [&str; 5] = [MANIFEST, FORMULA, CUBES, SHARDS, RESULTS];

fn is_part(folder: &Folder, path: &Path) -> bool {
    let mut parts = PARTS
        .iter()
        .filter_map(|name| folder.path(name).canonicalize().ok());
    path.canonicalize()
        .is_ok_and(|path| parts.any(|part| path.starts_with(part)))
}

impl Job {
    /// Makes sure that a job can be written to `path` without touching anything there.
    pub(crate) fn vacant_folder(path: &Path) -> Result<Folder, ClusterError> {
        let folder = Folder::open(path)?;
        match fs::read_dir(path)
            .map_err(FolderError::cannot("read", path))?
            .next()
        {
            None => Ok(folder),
            Some(_) => Err(ClusterError::NotEmpty(path.to_owned())),
        }
    }

    /// Removes the job at `path` and its results, unless `input` is among them. Other files stay.
    pub(crate) fn cleared_folder(path: &Path, input: &Path) -> Result<Folder, Box<dyn Error>> {
        let folder = Folder::open(path)?;
        if is_part(&folder, input) {
            return Err(OutputError::IsInput(shown_path(input)).into());
        }
        for part in PARTS.map(|name| folder.path(name)) {
            match part.symlink_metadata() {
                Ok(found) if found.is_dir() => fs::remove_dir_all(&part),
                Ok(_) => fs::remove_file(&part),
                Err(_) => continue,
            }
            .map_err(FolderError::cannot("remove", &part))?;
        }
        Ok(folder)
    }

    pub(crate) fn write(
        folder: &Folder,
        formula: &Formula,
        cubes: &[Vec<Lit>],
        proofs: bool,
    ) -> Result<(), FolderError> {
        folder.create(FORMULA, |file| dimacs::write_formula(file, formula))?;
        folder.create(CUBES, |file| dimacs::write_cubes(file, cubes))?;
        let manifest = Manifest {
            format: if proofs { FORMAT_WITH_PROOFS } else { FORMAT },
            formula_sha256: hash(folder, FORMULA)?,
            cubes_sha256: hash(folder, CUBES)?,
            proofs,
        };
        // The manifest comes last, so a folder that has one is complete.
        folder.replace(MANIFEST, |file| {
            Ok(serde_json::to_writer_pretty(file, &manifest)?)
        })
    }

    /// Reads a job, and writes nothing.
    pub(crate) fn open(path: &Path) -> Result<Self, ClusterError> {
        let folder = Folder::at(path);
        let text = match fs::read(folder.path(MANIFEST)) {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Err(ClusterError::NotAJob(path.to_owned()));
            }
            text => text.map_err(FolderError::cannot("read", &folder.path(MANIFEST)))?,
        };
        let manifest: Manifest =
            serde_json::from_slice(&text).map_err(|error| unusable(&folder, MANIFEST, error))?;
        if !matches!(manifest.format, FORMAT | FORMAT_WITH_PROOFS) {
            let reason = format!(
                "the job has format {}, and this version reads formats up to {FORMAT_WITH_PROOFS}",
                manifest.format
            );
            return Err(unusable(&folder, MANIFEST, reason));
        }
        Ok(Self {
            formula: read_pinned(&folder, FORMULA, &manifest.formula_sha256)?.formula,
            cubes: read_pinned(&folder, CUBES, &manifest.cubes_sha256)?
                .cubes
                .unwrap_or_default(),
            has_proofs: manifest.proofs,
            identity: format!("{} {}", manifest.formula_sha256, manifest.cubes_sha256),
            results: Folder::at(&folder.path(RESULTS)),
            folder,
        })
    }

    /// What makes a statement count for this job, and for no other.
    pub(super) fn seal(&self, statement: &str) -> String {
        let digest = Sha256::digest(format!("{} {statement}", self.identity));
        format!("{digest:.16x}")
    }

    /// Whether `path` names a file that the job consists of.
    pub(crate) fn owns(&self, path: &Path) -> bool {
        is_part(&self.folder, path)
    }

    /// The number of shards that was last submitted to a scheduler, if its script has noted that.
    pub(super) fn submission(&self) -> Option<Division> {
        let path = self.folder.path(SHARDS);
        let shards: NonZero<usize> = fs::read_to_string(&path).ok()?.trim().parse().ok()?;
        division(&path, shards.get())
    }

    /// Tells every other shard, and the merge, that the formula is satisfiable.
    pub(super) fn publish(&self, model: &Model, cube: usize) -> Result<(), FolderError> {
        self.results.replace(MODEL, |file| {
            file.write_all(format!("c found in cube {cube}\ns SATISFIABLE\n").as_bytes())?;
            dimacs::write_model(file, model.literals())
        })
    }

    pub(super) fn has_model_file(&self) -> bool {
        self.results.path(MODEL).exists()
    }

    /// The published model, if there is one and it satisfies the formula.
    pub(super) fn model(&self) -> Option<Model> {
        let text = fs::read(self.results.path(MODEL)).ok()?;
        let Ok(Answer::Satisfiable(literals)) = Answer::parse(&text) else {
            return None;
        };
        let variables = self.formula.variable_count();
        let mut model = Model::constant(variables, false);
        for lit in literals {
            if lit.var().index() < variables {
                model.set(lit);
            }
        }
        self.formula.is_satisfied_by(&model).then_some(model)
    }
}

fn read_pinned(folder: &Folder, name: &str, sha256: &str) -> Result<Input, ClusterError> {
    if hash(folder, name)? != sha256 {
        return Err(unusable(
            folder,
            name,
            format!("it has changed, and no longer has the hash in {MANIFEST}"),
        ));
    }
    dimacs::read_file(folder.path(name)).map_err(|error| unusable(folder, name, error))
}

fn hash(folder: &Folder, name: &str) -> Result<String, FolderError> {
    let path = folder.path(name);
    sha256_of_file(&path).map_err(FolderError::cannot("read", &path))
}

fn unusable(folder: &Folder, name: &str, reason: impl ToString) -> ClusterError {
    ClusterError::Unusable {
        path: folder.path(name),
        reason: reason.to_string(),
    }
}
