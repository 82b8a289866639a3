//! The view *Solve*: a race as it goes, then the model or the checked proof.

use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

use super::input::{Problem, numbers};
use super::{chosen, host};
use crate::dimacs;
use crate::io::Failure;
use crate::platform::Instant;
use crate::proof::{Encoding, LratHints};
use crate::race::{EngineKind, EngineReport, Event, Race, Verdict};

/// What the formula and the engines may hold. The rest of 4 GB is for the text, the proof and fragmentation.
const MEMORY_BYTES: usize = 1500 << 20;

/// The values of a model that are shown. Its file has all.
const SHOWN_VALUES: usize = 1000;

#[derive(Deserialize)]
pub(super) struct Request {
    /// None for the automatic race.
    engine: Option<String>,
    seed: u64,
    proves: bool,
}

impl Request {
    pub(super) fn answer(self, Problem { formula, names }: Problem) -> Result<(), Failure> {
        let engine = self.engine.map(|name| chosen(&name, EngineKind::NAMEABLE));
        let mut race = Race::new().engines(engine.transpose()?).seed(self.seed);
        race.memory_limit = Some(MEMORY_BYTES);
        race.proof_folder = self.proves.then(PathBuf::new);
        race.observer = Some(Arc::new(|event| match event {
            Event::Planned(plan) => host::reply(json!({ "plan": plan })),
            Event::Progress(engines) => show_work(engines),
            Event::Traced(_) => {}
        }));
        let start = Instant::now();
        let mut outcome = race.run(&formula)?;
        show_work(&outcome.engines);
        if let Verdict::Satisfiable(model) = &mut outcome.verdict {
            model.truncate(
                names
                    .as_ref()
                    .map_or(formula.written_variable_count(), Vec::len),
            );
            host::reply(json!({ "model": numbers(model.literals().take(SHOWN_VALUES)) }));
            host::written("model.txt", |out| {
                let Some(names) = &names else {
                    out.extend(b"s SATISFIABLE\n");
                    return dimacs::write_model(out, model.literals());
                };
                for (name, lit) in names.iter().zip(model.literals()) {
                    out.extend(format!("{name} = {}\n", lit.is_positive()).bytes());
                }
                Ok(())
            })?;
        }
        host::reply(json!({
            "verdict": word(&outcome.verdict),
            "winner": outcome.winner.map(EngineKind::name),
            "seconds": start.elapsed().as_secs_f64(),
            "lackedMemory": outcome.lacked_memory,
        }));
        if let Some(mut proof) = outcome.proof {
            let checked = proof.check(&formula, LratHints::Discard, &|| false);
            let checked = checked.map_err(|error| format!("the proof fails its check: {error}"))?;
            host::written("proof.drat", |out| proof.write_drat(out, Encoding::Text))?;
            if names.is_some() {
                host::written("formula.cnf", |out| dimacs::write_formula(out, &formula))?;
            }
            host::reply(json!({ "lemmas": checked.lemma_count, "core": checked.core().len() }));
        }
        Ok(())
    }
}

fn show_work(engines: &[EngineReport]) {
    let work = engines.iter().map(|report| {
        json!({ "name": report.kind.name(), "seconds": report.busy.as_secs_f64(), "counters": report.counters })
    });
    host::reply(json!({ "engines": Vec::from_iter(work) }));
}

pub(super) fn word(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Satisfiable(_) => "satisfiable",
        Verdict::Unsatisfiable => "unsatisfiable",
        Verdict::Unknown => "unknown",
    }
}
