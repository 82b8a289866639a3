//! Certificates as other tools and other systems save them, foreign formats, and input without end.

use super::*;

fn error(formula: &Formula, mut certificate: impl Read) -> String {
    match check(formula, &mut certificate, None, LratHints::Discard, &|| {
        false
    }) {
        Ok(_) | Err(CheckError::Rejected(_)) => panic!("a verdict"),
        Err(error) => error.to_string(),
    }
}

fn text_forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{feff}{text}");
    let mut forms: Vec<Vec<u8>> = vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
    ];
    let respelled = [
        marked.clone(),
        text.replace('\n', "\r"),
        text.replace('\n', "\r\n\r\n  "),
        text.replace(' ', "\u{a0}"),
        text.replace(' ', "\t"),
        text.replace(" 0\n", " 0c done\n"),
        text.replace(" 2", " +2"),
        text.to_uppercase(),
        format!("c first\r{text}\x1a"),
    ];
    forms.extend(respelled.map(String::into_bytes));
    forms
}

#[test]
fn every_kind_of_certificate_passes_in_every_text_form() {
    let single = formula(&[&[1], &[2], &[-3]]);
    for answer in [
        "s SATISFIABLE\nv 1 2\nv -3 0\n",
        "SAT\n1 2 -3 0\n",
        "1 2 -3 0\n",
        "1\n2\n-3\n",
    ] {
        for form in text_forms(answer) {
            assert!(
                matches!(verify(&single, &form), Ok(Verified::Model)),
                "{form:?}"
            );
        }
    }
    for proof in [
        "2 0\n",
        "d 1 2 3 0\n1 2 0\n2 0\n0\n",
        "%RUPD32 2 4    \n2 0\n0\n",
    ] {
        for form in text_forms(proof) {
            assert!(
                matches!(verify(&square(), &form), Ok(Verified::Drat(_))),
                "{form:?}"
            );
        }
    }
    for proof in [
        "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n",
        "4 d 0\n5 1 0 1 2 0\n6 0 5 3 4 0\n",
    ] {
        for form in text_forms(proof) {
            assert!(
                matches!(verify(&square(), &form), Ok(Verified::Lrat)),
                "{form:?}"
            );
        }
    }
}

#[test]
fn a_wrong_bare_model_is_blamed_as_a_model() {
    let expected = "the model does not satisfy clause 4: -1 -2 0";
    assert_eq!(complaint(&square(), "1 2 0\n"), expected);
    assert_eq!(complaint(&square(), "1 2"), expected);
}

#[test]
fn a_foreign_format_is_named_and_gets_no_verdict() {
    for (certificate, name) in [
        ("c x\no 1 1 2 0\na 5 1 0\n", "FRAT"),
        ("o\x02\x02\x04\0", "FRAT"),
        ("pseudo-Boolean proof version 2.0\nf 4\n", "VeriPB"),
        ("5 1 1 0 0\n", "LSR"),
        ("p cnf 2 1\n1 2 0\n", "a formula"),
        ("1 * 2 3 0\n", "unknown format"),
        ("an essay\non proofs\n", "unknown format"),
        ("noise\n?\0?\nv ?\n", "binary data"),
        ("\x7fELF\x02\x01", "binary data"),
    ] {
        let message = error(&square(), certificate.as_bytes());
        assert!(message.contains(name), "{message}");
    }
}

#[test]
fn a_stated_format_is_the_only_one_that_is_tried() {
    let passes = |formula: &Formula, certificate: &[u8]| {
        [Format::Model, Format::Drat, Format::Dsr, Format::Lrat].map(|format| {
            check(
                formula,
                &mut &certificate[..],
                Some(format),
                LratHints::Discard,
                &|| false,
            )
            .is_ok()
        })
    };
    let open = formula(&[&[1, 2]]);
    for (formula, certificate, expected) in [
        (&open, "2 0\n", [true, false, false, false]),
        (&open, "v 2 0\n", [true, false, false, false]),
        (&square(), "2 0\n", [false, true, true, false]),
        (&square(), "a\x04\0a\0", [false, true, true, false]),
        // As a witness, the last two literals would set a variable twice.
        (&square(), "1 2 1 2 2 0\n1 0\n", [false, true, false, false]),
        (
            &square(),
            "5 1 0 1 2 0\n6 0 5 3 4 0\n",
            [false, false, false, true],
        ),
        // The content alone would not show that this is LRAT.
        (
            &square(),
            "5 1 0\n1 2 0\n6 0\n5 3 4 0\n",
            [false, false, false, true],
        ),
    ] {
        assert_eq!(
            passes(formula, certificate.as_bytes()),
            expected,
            "{certificate:?}"
        );
    }
}

/// Repeats a text for ever.
struct Endless(&'static str, usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.0.as_bytes()[self.1..]).read(buffer)?;
        self.1 = (self.1 + count) % self.0.len();
        Ok(count)
    }
}

#[test]
fn endless_input_is_refused() {
    assert!(error(&square(), io::repeat(0)).contains("binary data"));
    for line in ["y\n", "v\n"] {
        assert!(error(&square(), Endless(line, 0)).contains("limit of 262144 lines"));
    }
}
