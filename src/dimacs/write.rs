//! Writing clauses, cubes and models as text, in large blocks and without the formatting machinery.

use std::io::{self, Write};

use crate::cnf::{Formula, Lit, Var};

/// Text is handed to the writer once it fills this many bytes.
const BLOCK_BYTES: usize = 1 << 16;

/// The competitions' limit on the length of a `v` line.
const MODEL_COLUMNS: usize = 78;

/// Writes lines of literals that end in `0`. It buffers, so it must be ended with [`ClauseWriter::flush`].
pub(crate) struct ClauseWriter<'a> {
    out: &'a mut dyn Write,
    text: Vec<u8>,
}

impl<'a> ClauseWriter<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> Self {
        Self {
            out,
            text: Vec::new(),
        }
    }

    pub(crate) fn header(&mut self, variables: usize, clauses: usize) -> io::Result<()> {
        writeln!(self.text, "p cnf {variables} {clauses}")
    }

    /// Writes each of `lists` as a [line](Self::line).
    pub(crate) fn lines(
        &mut self,
        prefix: &str,
        lists: impl IntoIterator<Item: AsRef<[Lit]>>,
    ) -> io::Result<()> {
        for list in lists {
            self.line(prefix, list.as_ref().iter().copied())?;
        }
        Ok(())
    }

    /// Writes `prefix` as it is, then the literals and `0`, all on one line.
    pub(crate) fn line(
        &mut self,
        prefix: &str,
        literals: impl IntoIterator<Item = Lit>,
    ) -> io::Result<()> {
        self.text.extend_from_slice(prefix.as_bytes());
        for lit in literals {
            self.append(Word::of(lit));
            self.spill()?;
        }
        self.text.extend_from_slice(b"0\n");
        self.spill()
    }

    /// Writes the literals and `0` as `v` lines. The writer only ever gets whole lines.
    pub(crate) fn model(&mut self, literals: impl IntoIterator<Item = Lit>) -> io::Result<()> {
        let mut line_start = self.text.len();
        self.text.extend_from_slice(b"v ");
        for word in literals.into_iter().map(Word::of).chain([Word::ZERO]) {
            // The blank that ends the last word of a line becomes the line end, and takes no column.
            if self.text.len() - line_start + word.length > MODEL_COLUMNS + 1 {
                self.end_line()?;
                line_start = self.text.len();
                self.text.extend_from_slice(b"v ");
            }
            self.append(word);
        }
        self.end_line()
    }

    /// Hands over everything written so far.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.text)?;
        self.text.clear();
        self.out.flush()
    }

    #[inline]
    fn append(&mut self, word: Word) {
        // A copy of fixed length is one instruction.
        let end = self.text.len() + word.length;
        self.text.extend_from_slice(&word.bytes.to_le_bytes());
        self.text.truncate(end);
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.text.pop();
        self.text.push(b'\n');
        self.spill()
    }

    #[inline]
    fn spill(&mut self) -> io::Result<()> {
        if self.text.len() >= BLOCK_BYTES {
            self.out.write_all(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }
}

/// The text of a literal and one blank, with its first byte lowest.
#[derive(Clone, Copy)]
struct Word {
    bytes: u128,
    length: usize,
}

impl Word {
    const ZERO: Self = Self {
        bytes: u16::from_le_bytes(*b"0 ") as u128,
        length: 2,
    };

    #[inline]
    fn of(lit: Lit) -> Self {
        const EIGHT_DIGITS: u32 = 100_000_000;
        let number = lit.to_dimacs().unsigned_abs();
        let digits = u128::from(eight_digits(number % EIGHT_DIGITS)) << 16
            | u128::from(number / EIGHT_DIGITS) << 8;
        // Of the ten places, at least the first is a leading zero. The last leading zero becomes the sign.
        let sign_place = digits.trailing_zeros() as usize / 8 - 1;
        let text = digits | u128::from_le_bytes(*b"0000000000 \0\0\0\0\0");
        let signed = (text >> (8 * sign_place)) - u128::from(b'0' - b'-');
        let positive = usize::from(lit.is_positive());
        Self {
            bytes: signed >> (8 * positive),
            length: 11 - sign_place - positive,
        }
    }
}

/// The decimal digits of a number below 10^8, one in each byte, the most significant one lowest.
#[inline]
fn eight_digits(number: u32) -> u64 {
    // Each step splits all lanes at once, dividing by a multiplication and a shift.
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = (fours - 100 * hundreds) << 16 | hundreds;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    (pairs - 10 * tens) << 8 | tens
}

/// Writes `formula` as DIMACS CNF, header included.
pub(crate) fn write_formula(out: &mut dyn Write, formula: &Formula) -> io::Result<()> {
    let mut writer = ClauseWriter::new(out);
    writer.header(formula.variable_count(), formula.clause_count())?;
    writer.lines("", formula.clauses())?;
    writer.flush()
}

/// Writes `c p show` lines. They are short, and belong above the header, where every reader takes comments.
pub(crate) fn write_projection(out: &mut dyn Write, shown: &[Var]) -> io::Result<()> {
    const VARIABLES_A_LINE: usize = 16;
    let mut writer = ClauseWriter::new(out);
    for line in shown
        .chunks(VARIABLES_A_LINE)
        .chain(shown.is_empty().then_some(shown))
    {
        writer.line("c p show ", line.iter().map(|var| var.positive()))?;
    }
    writer.flush()
}

/// Writes `cubes` as iCNF without clauses.
pub(crate) fn write_cubes(out: &mut dyn Write, cubes: &[Vec<Lit>]) -> io::Result<()> {
    out.write_all(b"p inccnf\n")?;
    let mut writer = ClauseWriter::new(out);
    writer.lines("a ", cubes)?;
    writer.flush()
}

/// Writes the literals of a model as `v` lines.
pub(crate) fn write_model(
    out: &mut dyn Write,
    literals: impl IntoIterator<Item = Lit>,
) -> io::Result<()> {
    let mut writer = ClauseWriter::new(out);
    writer.model(literals)?;
    writer.flush()
}
