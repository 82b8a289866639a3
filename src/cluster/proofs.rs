//! The proofs of a job: one file for each refuted cube, and the proof that they add up to.
//!
//! A cube's file is binary DRAT for the formula with the cube's literals as units, in zstd with its checksum. It is
//! put in place by a rename before the journal names the cube, and its name is sealed like a journal's line.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use super::{ClusterError, Job};
use crate::engine::Interrupt;
use crate::io::{Compression, Folder, FolderError, decompressed};
use crate::proof::{CheckError, Encoding, JoinError, Proof, ProofSystem, StepWriter};
use crate::race::{EngineKind, Race, negations};

impl Job {
    pub(super) fn proof_folder(&self) -> PathBuf {
        self.results.path("proofs")
    }

    fn proof_name(&self, cube: usize) -> String {
        format!("{cube}-{}.drat.zst", self.seal(&format!("proof {cube}")))
    }

    /// Whether the job keeps proofs, and has none for this cube.
    pub(super) fn lacks_proof(&self, cube: usize) -> bool {
        self.has_proofs && !self.proof_folder().join(self.proof_name(cube)).exists()
    }

    pub(super) fn keep_proof(&self, cube: usize, mut proof: Proof) -> Result<(), FolderError> {
        Folder::at(&self.proof_folder()).replace(self.proof_name(cube), |file| {
            Compression::Zstd.pack(file, |out| proof.write_drat(out, Encoding::Binary))
        })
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
            let path = self.proof_folder().join(self.proof_name(index));
            let part = File::open(&path).and_then(decompressed);
            let part = part.map_err(|error| CheckError::Read(error).into());
            match part.and_then(|mut part| writer.join(cube, &mut part)) {
                Ok(()) => {}
                Err(JoinError::Write(error)) => return Err(error),
                Err(damage) => {
                    let reason =
                        format!("{damage}; remove it, and `conquer` solves its cube again");
                    return Err(io::Error::other(ClusterError::Unusable { path, reason }));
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
