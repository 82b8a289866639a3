//! `racesat check`: verify a model or a proof, whichever solver wrote it.
//!
//! Exit code 0 means verified and nothing else, so signals keep their default effect here.

use std::io::{self, Read};
use std::path::PathBuf;
use std::process::ExitCode;

use super::certificates::EncodingOptions;
use super::input::InputOptions;
use super::outputs::OutputOptions;
use super::{CommandResult, console};
use crate::dimacs;
use crate::io::{Content, decompressed, is_standard_stream, open, shown_input};
use crate::proof::{self, CheckError, Flaw, Format, LratHints, ProofSystem, Rejection, Verified};

/// How many bytes are read after a proof is complete.
const LONGEST_TAIL: u64 = 1 << 30;

#[derive(clap::Args)]
#[command(
    args_override_self = true,
    after_help = "Exit codes: 0 verified, 1 not verified or error"
)]
pub(super) struct Arguments {
    /// A formula in DIMACS CNF, or `-` for standard input
    file: PathBuf,

    /// A model (a solver's output, a MiniSat result or bare literals), or a DRAT, DSR or LRAT proof; `-` for standard input
    certificate: PathBuf,

    /// What the certificate is [default: what its content shows]
    #[arg(long)]
    format: Option<Format>,

    /// Write the clauses that a DRAT or DSR proof needs to a file
    #[arg(long, value_name = "FILE")]
    core: Option<PathBuf>,

    /// Write the steps that a DRAT proof needs to a file, as LRAT
    #[arg(long, value_name = "FILE")]
    lrat: Option<PathBuf>,

    #[command(flatten)]
    encoding: EncodingOptions,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let inputs = [&*arguments.file, &*arguments.certificate];
    if inputs.into_iter().all(is_standard_stream) {
        return Err("the formula and the certificate cannot both come from standard input".into());
    }
    let mut outputs = arguments.output.beside(&inputs);
    let core = outputs.add(arguments.core.as_deref(), Content::Formula)?;
    let lrat = outputs.add(arguments.lrat.as_deref(), Content::Proof)?;
    let hints = if lrat.is_some() {
        LratHints::Keep
    } else {
        LratHints::Discard
    };

    let input = arguments.input.read(&arguments.file)?;
    if input.cubes.is_some() {
        return Err("iCNF input cannot be checked".into());
    }
    let (formula, path) = (&input.formula, &arguments.certificate);
    let check = |format| {
        let mut certificate = decompressed(open(path)?)?;
        let verified = proof::check(formula, &mut certificate, format, hints, &|| false)?;
        // A proof may go on after its conflict, and a solver that writes it into a pipe must be able to finish.
        io::copy(&mut certificate.take(LONGEST_TAIL), &mut io::sink())?;
        Ok(verified)
    };
    let outcome = check(arguments.format).or_else(|error| match error {
        // What looked like a witness may be the repeated first literal of a DRAT lemma.
        CheckError::Rejected(Rejection::Step(_, Flaw::Witness | Flaw::Unwitnessed(_)))
            if arguments.format.is_none() && path.is_file() =>
        {
            check(Some(Format::Drat)).or(Err(error))
        }
        _ => Err(error),
    });
    let detail = match outcome {
        Ok(Verified::Drat(trimmed)) => {
            let is_dsr = trimmed.system == ProofSystem::Substitution;
            if is_dsr && lrat.is_some() {
                return Err("--lrat cannot express the witnesses that this DSR proof needs".into());
            }
            let (needed, lemmas) = (trimmed.core(), trimmed.lemma_count);
            if let Some(file) = core {
                let clauses = formula.filtered(|index, _| needed.binary_search(&index).is_ok());
                file.write(|out| dimacs::write_formula(out, &clauses))?;
            }
            if let Some(file) = &lrat {
                file.write(|out| trimmed.write_lrat(out, arguments.encoding.encoding(file)))?;
            }
            &format!(
                "the {} proof refutes the formula (clauses needed: {} of {}; lemmas: {lemmas})",
                if is_dsr { "DSR" } else { "DRAT" },
                needed.len(),
                formula.clause_count()
            )
        }
        Ok(_) if core.is_some() || lrat.is_some() => {
            return Err("--core and --lrat need a DRAT proof".into());
        }
        Ok(Verified::Model) => "the model satisfies every clause",
        Ok(Verified::Lrat) => "the LRAT proof refutes the formula",
        Err(CheckError::Rejected(rejection)) => {
            console::report(&format!("s NOT VERIFIED\nc {rejection}\n"));
            return Ok(ExitCode::FAILURE);
        }
        Err(error) => return Err(format!("{}: {error}", shown_input(path)).into()),
    };
    console::report(&format!("s VERIFIED\nc {detail}\n"));
    Ok(ExitCode::SUCCESS)
}
