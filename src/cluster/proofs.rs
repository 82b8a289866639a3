//! The proofs of a job: one file for each refuted cube, and the proof that they add up to.
//!
//! A cube's file is binary DRAT for the formula with the cube's literals as units, in zstd with its checksum. It is
//! put in place by a rename before the journal names the cube, and its name is sealed like a journal's line.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use super::Job;
use crate::engine::Interrupt;
use crate::io::{Compression, Fill, decompressed, replace_file_with};
use crate::proof::{CheckError, Encoding, JoinError, Proof, ProofSystem, StepWriter};
use crate::race::{EngineKind, Race, negations};

impl Job {
    pub(super) fn proof_folder(&self) -> PathBuf {
        self.results.join("proofs")
    }

    fn proof_file(&self, cube: usize) -> PathBuf {
        let seal = self.seal(&format!("proof {cube}"));
        self.proof_folder().join(format!("{cube}-{seal}.drat.zst"))
    }

    /// Whether the job keeps proofs, and has none for this cube.
    pub(super) fn lacks_proof(&self, cube: usize) -> bool {
        self.has_proofs && !self.proof_file(cube).exists()
    }

    pub(super) fn keep_proof(&self, cube: usize, mut proof: Proof) -> Result<(), String> {
        let fill: Fill = Box::new(|out| proof.write_drat(out, Encoding::Binary));
        replace_file_with(
            &self.proof_file(cube),
            Box::new(|file| Compression::Zstd.pack(file, fill)),
        )
    }

    /// Writes the refutation of the formula, once all cubes have their proofs and cover the whole space.
    pub(crate) fn write_proof(
        &self,
        mut out: impl Write,
        encoding: Encoding,
        interrupt: &Interrupt,
    ) -> io::Result<()> {
        let mut writer = StepWriter::new(&mut out, encoding);
        for (index, cube) in self.cubes.iter().enumerate() {
            let path = self.proof_file(index);
            let part = File::open(&path).and_then(decompressed);
            let part = part.map_err(|error| CheckError::Read(error).into());
            match part.and_then(|mut part| writer.join(cube, &mut part)) {
                Ok(()) => {}
                Err(JoinError::Write(error)) => return Err(error),
                Err(damage) => {
                    return Err(io::Error::other(format!(
                        "cannot use {path:?}: {damage}; remove it, and `conquer` solves its cube again"
                    )));
                }
            }
        }
        let mut race = Race::new()
            .engines([EngineKind::Cdcl])
            .interrupt(interrupt.clone())
            .proof_in(std::env::temp_dir());
        race.proof_system = ProofSystem::Resolution;
        let outcome = race
            .run(&negations(&self.cubes))
            .map_err(io::Error::other)?;
        let mut cover = outcome.proof.ok_or(io::ErrorKind::Interrupted)?;
        writer
            .join(&[], &mut cover.bytes())
            .map_err(io::Error::other)?;
        writer.finish()
    }
}
