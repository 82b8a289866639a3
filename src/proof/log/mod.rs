//! Collecting proofs, in the binary encoding, while engines run.
//!
//! Each team of engines has a [`ProofLog`] of its own, since one team deletes clauses that another needs. The
//! winner's becomes the [`Proof`], behind as much of other logs as it has relied on. A team's members append whole
//! steps through private [`ProofWriter`]s. The steps wait in a queue, and whoever finds the file free writes them out while
//! the others go on.
//!
//! Invariants: a member flushes before another may rely on a clause that it logged. The logs of one race draw their
//! new variables from one counter, so a step that defines one stays valid behind any other log.

mod finished;
mod writer;

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex};

use tempfile::SpooledTempFile;

pub use finished::Proof;
pub(crate) use writer::ProofWriter;

use super::{BLOCK_BYTES, ProofSystem};
use crate::cnf::Numbering;
use crate::platform::lock;
use crate::sorting::ColdSort;

/// A log moves from memory to an unnamed file at this size. WebAssembly has no files.
const IN_MEMORY_BYTES: usize = if cfg!(target_family = "wasm") {
    usize::MAX
} else {
    1 << 20
};

/// With this many bytes in the queue, writers wait for the disk.
const LONGEST_QUEUE: usize = 16 << 20;

/// What the logs of one race have in common.
struct Common {
    folder: PathBuf,
    numbering: Numbering,
    system: ProofSystem,
    next_variable: AtomicUsize,
    preface: Mutex<Option<ProofLog>>,
}

#[derive(Default)]
struct Spool {
    queue: Vec<u8>,
    /// The bytes in the file and in the queue.
    length: u64,
    /// The first failed write. Nothing is written after it.
    failure: Option<io::Error>,
    has_witnesses: bool,
    /// What goes in front of this log, if it has taken clauses from elsewhere.
    premises: Option<LogMark>,
    /// The bytes of the deletions that do not hold then.
    revocable: Vec<Range<u64>>,
}

/// How far some logs had got at one moment. Each comes after those that it relies on.
#[derive(Clone, Default)]
pub(crate) struct LogMark(Vec<(ProofLog, u64)>);

impl LogMark {
    fn include(&mut self, log: &ProofLog, length: u64) {
        match self.0.iter_mut().find(|(known, _)| known.is(log)) {
            Some((_, known)) => *known = length.max(*known),
            None => self.0.push((log.clone(), length)),
        }
    }
}

/// The shared end of one team's proof. Clones append to the same stream.
#[derive(Clone)]
pub(crate) struct ProofLog {
    spool: Arc<Mutex<Spool>>,
    file: Arc<Mutex<SpooledTempFile>>,
    common: Arc<Common>,
}

impl ProofLog {
    /// The first log of a race. It spills into `folder`, and writes literals by their names in the input.
    pub(crate) fn new(folder: &Path, numbering: Numbering, system: ProofSystem) -> Self {
        Self::empty(Arc::new(Common {
            folder: folder.to_owned(),
            next_variable: numbering.variable_count().into(),
            numbering,
            system,
            preface: Mutex::default(),
        }))
    }

    /// Puts `preface` in front of whatever becomes of this log and its siblings. It may have another numbering.
    pub(crate) fn behind(self, preface: Option<Self>) -> Self {
        *lock(&self.common.preface) = preface;
        self
    }

    /// Another, empty log of the same race.
    pub(crate) fn sibling(&self) -> Self {
        Self::empty(self.common.clone())
    }

    fn empty(common: Arc<Common>) -> Self {
        let file = SpooledTempFile::new_in(IN_MEMORY_BYTES, &common.folder);
        Self {
            spool: Arc::default(),
            file: Arc::new(Mutex::new(file)),
            common,
        }
    }

    pub(crate) fn allows(&self, system: ProofSystem) -> bool {
        system <= self.common.system
    }

    pub(crate) fn has_failed(&self) -> bool {
        lock(&self.spool).failure.is_some()
    }

    /// Ends the log with the empty clause. Every writer must have been flushed or dropped.
    pub(crate) fn finish(self) -> io::Result<Proof> {
        self.append(b"a\0", &[]);
        let LogMark(mut logs) = self.mark();
        // A witness maps the input's clauses onto each other, and would not fit what others have derived.
        let premises = logs.len() - 1;
        logs[..premises].sort_cold_by_key(|(log, _)| !lock(&log.spool).has_witnesses);
        let preface = lock(&self.common.preface).take();
        let mut proof = Proof::default();
        for (log, length) in preface.into_iter().flat_map(|log| log.mark().0).chain(logs) {
            let mut file = std::mem::replace(&mut *lock(&log.file), SpooledTempFile::new(0));
            log.write_queue(&mut file);
            let mut spool = lock(&log.spool);
            if let Some(failure) = spool.failure.take() {
                return Err(failure);
            }
            let is_final = log.is(&self) && spool.premises.take().is_none();
            let gaps = if is_final { &[] } else { &spool.revocable[..] };
            proof.append(file, length, gaps);
            proof.has_witnesses |= spool.has_witnesses;
        }
        Ok(proof)
    }

    fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.spool, &other.spool)
    }

    fn mark(&self) -> LogMark {
        let spool = lock(&self.spool);
        let mut mark = spool.premises.clone().unwrap_or_default();
        mark.include(self, spool.length);
        mark
    }

    fn rely_on(&self, mark: &LogMark) {
        let mut spool = lock(&self.spool);
        let premises = spool.premises.get_or_insert_default();
        for (log, length) in mark.0.iter().filter(|(log, _)| !log.is(self)) {
            premises.include(log, *length);
        }
    }

    fn append(&self, steps: &[u8], revocable: &[u8]) {
        let mut spool = lock(&self.spool);
        spool.queue.extend_from_slice(steps);
        spool.queue.extend_from_slice(revocable);
        let middle = spool.length + steps.len() as u64;
        spool.length = middle + revocable.len() as u64;
        if !revocable.is_empty() {
            let end = spool.length;
            spool.revocable.push(middle..end);
        }
        let queued = spool.queue.len();
        drop(spool);
        if queued >= LONGEST_QUEUE {
            self.write_queue(&mut lock(&self.file));
        } else if queued >= BLOCK_BYTES
            && let Ok(mut file) = self.file.try_lock()
        {
            self.write_queue(&mut file);
        }
    }

    fn write_queue(&self, file: &mut SpooledTempFile) {
        let queue = std::mem::take(&mut lock(&self.spool).queue);
        if !self.has_failed()
            && let Err(failure) = file.write_all(&queue)
        {
            lock(&self.spool).failure = Some(failure);
        }
    }
}
