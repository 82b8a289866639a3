//! Reading the formulas and knowledge bases that a command names, into one table of symbols.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::cli::console;
use crate::io::{Failure, is_standard_stream, open, read_up_to, shown_input, shown_path, text};
use crate::logic::{ParseError, Premise, Symbols};

/// Some ten million rules, whose trees take gigabytes.
const LARGEST_KNOWLEDGE_BASE: usize = 256 << 20;

/// How much of a file tells text from binary data.
const HEAD_BYTES: usize = 1 << 12;

/// How many unknown symbols of a query are named.
const MOST_WARNINGS: usize = 5;

/// The sentences of a knowledge base, or a formula by itself.
type Operand = Vec<Premise>;

#[derive(clap::Args)]
pub(super) struct OperandOptions {
    /// Such as 'rain & ~umbrella -> wet'. For entails it is the query, and equiv takes two
    #[arg(value_name = "FORMULA")]
    formulas: Vec<String>,
    /// Take a knowledge base in place of a formula
    #[arg(long, value_name = "KB_FILE")]
    file: Vec<PathBuf>,

    /// Symbols to take first, separated by commas [default: all in alphabetical order]
    #[arg(long, value_name = "LIST")]
    order: Vec<String>,
}

impl OperandOptions {
    /// Reads the knowledge base if there is one, then `wanted` more operands: those of `--file`, then the formulas.
    pub(super) fn read(
        &self,
        knowledge_base: Option<&Path>,

        wanted: usize,
    ) -> Result<(Symbols, Vec<Operand>), String> {
        let given = self.file.len() + self.formulas.len();
        if given != wanted {
            let wanted = if wanted == 1 {
                "one formula"
            } else {
                "two formulas"
            };
            return Err(format!(
                "expected {wanted}, in quotes or by --file, but got {given}"
            ));
        }
        let files = self.file.iter().map(PathBuf::as_path).chain(knowledge_base);
        if files.filter(|path| is_standard_stream(path)).count() > 1 {
            return Err("standard input can be read only once".into());
        }
        let (mut symbols, mut operands) = (Symbols::default(), Vec::new());
        if let Some(path) = knowledge_base {
            operands.push(read_knowledge_base(path, &mut symbols)?);
        }
        let known = symbols.count();
        for path in &self.file {
            operands.push(read_knowledge_base(path, &mut symbols)?);
        }
        for text in &self.formulas {
            operands.push(vec![read_formula(text, &mut symbols)?]);
        }
        warn_of_new_symbols(&symbols, known);
        symbols.put_first(&self.order.join(" "))?;
        Ok((symbols, operands))
    }
}

fn read_knowledge_base(path: &Path, symbols: &mut Symbols) -> Result<Operand, String> {
    let name = shown_input(path);
    let bytes = read_bytes(path)
        .map_err(|error| format!("cannot read the knowledge base {name}: {error}"))?;
    // A comment may be in any encoding. Anywhere else, the parser reports what is not UTF-8.
    let premises = symbols
        .parse_knowledge_base(&String::from_utf8_lossy(&bytes))
        .map_err(|error| located(&name, &error))?;
    if premises.is_empty() {
        console::warning(format_args!("{name} holds no formula, so it says nothing"));
    }
    Ok(premises)
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut text = text(open(path)?)?;
    let mut bytes = read_up_to(&mut text, HEAD_BYTES as u64)?;
    if bytes.contains(&0) {
        return Err("it is binary data, not text".into());
    }
    // A terminal reports its end only once.
    if bytes.len() == HEAD_BYTES {
        text.take(LARGEST_KNOWLEDGE_BASE as u64)
            .read_to_end(&mut bytes)?;
    }
    if bytes.len() > LARGEST_KNOWLEDGE_BASE {
        return Err(format!(
            "it is beyond the limit of {} MB",
            LARGEST_KNOWLEDGE_BASE >> 20
        )
        .into());
    }
    Ok(bytes)
}

/// Warns of the symbols after the `known` ones of a knowledge base, since they are more likely mistyped than meant.
fn warn_of_new_symbols(symbols: &Symbols, known: usize) {
    // The distance takes quadratic time.
    let start = |name: &str| name.chars().take(64).collect::<String>();
    for name in symbols.names().skip(known).take(MOST_WARNINGS) {
        let typed = start(name).to_lowercase();
        let distance = |other: &&str| strsim::osa_distance(&typed, &start(other).to_lowercase());
        if let Some(nearest) = symbols.names().take(known).min_by_key(distance) {
            console::warning(format_args!(
                "the knowledge base never mentions `{}`; its nearest symbol is `{}`",
                start(name),
                start(nearest)
            ));
        }
    }
}

fn read_formula(text: &str, symbols: &mut Symbols) -> Result<Premise, String> {
    let path = Path::new(text);
    if path.is_file() {
        let name = shown_path(path);
        return Err(format!(
            "{name} is the name of a file: give `--file {name}` for its content, or `'({name})'` for a formula"
        ));
    }
    let sentence = symbols
        .parse_sentence(text)
        .map_err(|error| located("the formula", &error))?;
    Ok(Premise {
        sentence,
        line: None,
    })
}

fn located(source: &str, error: &ParseError) -> String {
    format!("{source}, {error}\n{}", error.excerpt())
}
