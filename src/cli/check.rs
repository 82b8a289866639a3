//! `racesat check`: verify a model or a proof, whichever solver wrote it.
//!
//! Exit code 0 means verified and nothing else, so signals keep their default effect here.

use std::error::Error;
use std::io::{self, Read};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use super::certificates::{EncodingOptions, write_core};
use super::input::InputOptions;
use super::outputs::OutputOptions;
use super::{CommandResult, console};
use crate::cnf::Formula;
use crate::io::{Content, OutputFile, decompressed, is_standard_stream, open, shown_input};
use crate::proof::{self, CheckError, Encoding, Format, LratHints, Verified};

/// How many bytes are read after a proof is complete.
const LONGEST_TAIL: u64 = 1 << 30;

#[derive(Args, Debug)]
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
    let core = arguments
        .output
        .file(arguments.core.as_deref(), Content::Formula, &inputs)?;
    let lrat = arguments
        .output
        .file(arguments.lrat.as_deref(), Content::Proof, &inputs)?;
    OutputFile::all_differ(core.iter().chain(&lrat))?;
    let hints = if lrat.is_some() {
        LratHints::Keep
    } else {
        LratHints::Discard
    };
    let outputs = Outputs {
        encoding: arguments.encoding.encoding(lrat.as_ref()),
        core,
        lrat,
    };

    let input = arguments.input.read(&arguments.file)?;
    if input.cubes.is_some() {
        return Err("iCNF input cannot be checked".into());
    }
    let (status, detail, code) = match check(&input.formula, arguments, hints) {
        Ok(verified) => (
            "VERIFIED",
            outputs.write(&input.formula, verified)?,
            ExitCode::SUCCESS,
        ),
        Err(CheckError::Rejected(rejection)) => {
            ("NOT VERIFIED", rejection.to_string(), ExitCode::FAILURE)
        }
        Err(error) => {
            return Err(format!("{}: {error}", shown_input(&arguments.certificate)).into());
        }
    };
    console::report(format_args!("s {status}\nc {detail}\n"))?;
    Ok(code)
}

fn check(
    formula: &Formula,
    arguments: &Arguments,
    hints: LratHints,
) -> Result<Verified, CheckError> {
    let mut certificate = decompressed(open(&arguments.certificate)?)?;
    let verified = proof::check(formula, &mut certificate, arguments.format, hints, &|| {
        false
    })?;
    // A proof may go on after its conflict, and a solver that writes it into a pipe must be able to finish.
    io::copy(&mut certificate.take(LONGEST_TAIL), &mut io::sink())?;
    Ok(verified)
}

struct Outputs {
    core: Option<OutputFile>,
    lrat: Option<OutputFile>,
    encoding: Encoding,
}

impl Outputs {
    /// Writes the files that were asked for, and describes what has been verified.
    fn write(&self, formula: &Formula, verified: Verified) -> Result<String, Box<dyn Error>> {
        let trimmed = match verified {
            Verified::Drat(trimmed) if trimmed.needs_witnesses && self.lrat.is_some() => {
                return Err("--lrat cannot express the witnesses that this DSR proof needs".into());
            }
            Verified::Drat(trimmed) => trimmed,
            _ if self.core.is_some() || self.lrat.is_some() => {
                return Err("--core and --lrat need a DRAT proof".into());
            }
            Verified::Model => return Ok("the model satisfies every clause".to_owned()),
            Verified::Lrat => return Ok("the LRAT proof refutes the formula".to_owned()),
        };
        let (core, lemmas) = (trimmed.core(), trimmed.lemma_count());
        let format = if trimmed.needs_witnesses {
            "DSR"
        } else {
            "DRAT"
        };
        if let Some(file) = &self.core {
            file.write(|out| write_core(out, formula, &core))?;
        }
        if let Some(file) = &self.lrat {
            file.write(|out| trimmed.write_lrat(out, self.encoding))?;
        }
        let (needed, clauses) = (core.len(), formula.clause_count());
        Ok(format!(
            "the {format} proof refutes the formula (clauses needed: {needed} of {clauses}; lemmas: {lemmas})"
        ))
    }
}
