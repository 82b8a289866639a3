//! The reader against a naive one at every block boundary, then each tolerated form and each refusal.

use std::io::{self, Read, Write};

use proptest::prelude::*;

use super::*;
use crate::cnf::{Model, Var};
use crate::testing::{formula, lit, uniform_formula};

const BODY: &str = "1 -2 0\n2 3 0\n";
const CLEAN: &str = "p cnf 3 2\n1 -2 0\n2 3 0\n";

fn clean() -> Formula {
    formula(&[&[1, -2], &[2, 3]])
}

/// Hands out at most `size` bytes a call.
struct Trickle<'a> {
    bytes: &'a [u8],
    size: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.by_ref().take(self.size as u64).read(buffer)
    }
}

/// The result of reading, which must be the same when the bytes come one at a time.
fn result(bytes: impl AsRef<[u8]>) -> Result<Input, String> {
    let bytes = bytes.as_ref();
    let whole = read(bytes).map_err(|error| error.to_string());
    assert_eq!(
        whole,
        read(Trickle { bytes, size: 1 }).map_err(|error| error.to_string())
    );
    whole
}

fn naive_clauses(text: &str) -> Formula {
    let data = text
        .split(['\n', '\r'])
        .filter(|line| !line.trim_start().starts_with('p'));
    let words = data.flat_map(|line| line.split('c').next().unwrap().split_whitespace());
    let numbers: Vec<i32> = words.map(|word| word.parse().unwrap()).collect();
    let clause = |numbers: &[i32]| {
        numbers[..numbers.len() - 1]
            .iter()
            .copied()
            .map(lit)
            .collect::<Vec<_>>()
    };
    numbers
        .split_inclusive(|&number| number == 0)
        .map(clause)
        .collect()
}

fn messy_text() -> impl Strategy<Value = String> {
    let number = (0..28u32, any::<u32>()).prop_map(|(bits, random)| 1 + random % (2 << bits));
    let token = prop_oneof![
        40 => number.clone().prop_map(|number| number.to_string()),
        40 => number.clone().prop_map(|number| format!("-{number}")),
        25 => Just("0".to_owned()),
        1 => number.prop_map(|number| format!("+00{number}")),
    ];
    let gap = prop_oneof![
        60 => Just(" "),
        15 => Just("\n"),
        5 => prop::sample::select(vec!["\r\n", "\r", "\t", "  \n\n ", "\u{a0}", " c 1 0\n", "\ncaf\u{e9} 2\r"]),
    ];
    prop::collection::vec((token, gap), 0..120).prop_map(|pieces| {
        let body: String = pieces.into_iter().map(|(token, gap)| token + gap).collect();
        format!("p cnf 0 0\n{body}0")
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        failure_persistence: None,
        rng_seed: proptest::test_runner::RngSeed::Fixed(0),
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_block_boundary_gives_what_a_naive_reader_does(text in messy_text()) {
        let expected = naive_clauses(&text);
        for cut in 0..=text.len() {
            let (first, second) = text.as_bytes().split_at(cut);
            prop_assert_eq!(&read_with(first.chain(second), Strictness::Relaxed).unwrap().formula, &expected);
        }
    }

    #[test]
    fn damaged_text_gives_one_result_however_it_arrives(
        text in messy_text(),
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..3),
    ) {
        let mut bytes = text.into_bytes();
        for (place, byte) in damage.iter() { *place.get_mut(&mut bytes) = *byte; }
        prop_assert!(result(bytes).err().is_none_or(|message| message.is_ascii() && !message.contains('\n')));
    }
}

#[test]
fn a_formula_of_many_blocks_survives_writing_and_reading() {
    let written = uniform_formula(1, 3_000_000, 30_000, 3);
    let mut text = Vec::new();
    write_formula(&mut text, &written).unwrap();
    let input = read(&text[..]).unwrap();
    assert!(input.formula == written && input.warnings.is_empty());
    text.extend(b"oops");
    assert_eq!(read(&text[..]).unwrap_err().line(), Some(30_002));
}

#[test]
fn harmless_forms_read_as_the_clean_file() {
    let utf16 = |text: String, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let forms = [
        format!("{CLEAN}%\n0\n\n").into_bytes(),
        format!("\u{feff}{CLEAN}\u{1a}").into_bytes(),
        format!("c{}\n{CLEAN}", "=".repeat(10_000)).into_bytes(),
        b"c \xff\xfe\0\nP CNF 3 2 c sizes\n+1\xa0-2 0 comment\n2\n c 0\n03 0".to_vec(),
        CLEAN
            .replace(' ', "\u{202f}")
            .replace('\n', "\r")
            .into_bytes(),
        utf16(format!("\u{feff}c \u{1f600}\n{CLEAN}"), u16::to_le_bytes),
        utf16(format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
    ];
    for form in forms {
        assert_eq!(
            result(form),
            Ok(Input {
                formula: clean(),
                warnings: Vec::new(),
                counting: Counting::default(),
                groups: None,
                weights: Vec::new(),
                cubes: None
            })
        );
    }
}

#[test]
fn doubtful_forms_are_read_as_written_with_a_warning() {
    let forms = [
        (
            BODY.to_owned(),
            Warning::NoHeader {
                variables: 3,
                clauses: 2,
            },
        ),
        (
            format!("c\nX marks pigeons\nk = 3\n3 holes, 0 eggs\n% 1\n{CLEAN}"),
            Warning::Title { line: 2 },
        ),
        (format!("c\n2024\n{CLEAN}"), Warning::Title { line: 2 }),
        (
            format!("p cnf 3 1\n{BODY}"),
            Warning::ClauseCount {
                declared: 1,
                found: 2,
            },
        ),
        (
            format!("p cnf 1 2\n{BODY}"),
            Warning::VariableCount {
                declared: 1,
                found: 3,
            },
        ),
        (
            "p cnf 3 2\n1 -2 0\n2 3\n%\n0\n".to_owned(),
            Warning::Unclosed { clause: 2 },
        ),
        (
            format!("{CLEAN}%\n0\nThe end\n"),
            Warning::Trailer { line: 6 },
        ),
    ];
    for (form, warning) in forms {
        assert_eq!(
            result(form),
            Ok(Input {
                formula: clean(),
                warnings: vec![warning],
                counting: Counting::default(),
                groups: None,
                weights: Vec::new(),
                cubes: None
            })
        );
    }
}

#[test]
fn each_refusal_names_its_cause() {
    let refusals = [
        ("", "empty"),
        ("c nothing\n", "empty"),
        (
            "p cnf 3 2\r1 2 0\r1 t\u{e9}\u{1b} 0\r",
            r"line 3: expected a literal, found `t\xc3\xa9\x1b`",
        ),
        (
            "p cnf 3 2\r\n1 cat 0\r\n2 0\r\n",
            "line 2: expected a literal, found `cat`",
        ),
        (
            "p cnf 3 1\n1 -0 2 0\n\n\n\n\n\n",
            "line 2: expected a literal, found `-0`",
        ),
        (
            "p cnf 3 1\n1 2 0 % why\n",
            "line 2: expected a literal, found `%`",
        ),
        ("1 two 0\n2 0\n", "line 1: expected a literal, found `two`"),
        (
            &format!("p cnf 1 1\n{}1 0", "0".repeat(70)),
            "found `000000000000000000000000...`",
        ),
        (
            "p cnf 3 4\n1 2 0\n-1 2",
            "cut off: it ends inside clause 2 of 4",
        ),
        (
            "p cnf 3\n1 0\n",
            "line 1: expected a header of the form `p cnf VARIABLES CLAUSES`, found `p cnf 3`",
        ),
        ("p cnf 3 1 9 9\n1 0\n", "found `p cnf 3 1 9 9`"),
        ("p cnf 3 1 all\n1 0\n", "found `p cnf 3 1 all`"),
        (
            "x1 2 0\np cnf 2 1\n1 2 0\n",
            "line 2: the header must come before",
        ),
        (
            "k 2 1 2 0\np knf 2 1\n1 2 0\n",
            "line 2: the header must come before",
        ),
        (
            "1 2 = 1\np cnf+ 2 1\n1 2 0\n",
            "line 2: the header must come before",
        ),
        ("p cnf 2 1\n1 2 = 1\n", "`p cnf+`"),
        (&format!("{CLEAN}{CLEAN}"), "line 4: a second header"),
        (&format!("{CLEAN}%\n0\n{CLEAN}"), "line 6: a second header"),
        (
            &format!("{BODY}{CLEAN}"),
            "line 3: the header must come before",
        ),
        ("p cnf 268435457 0\n", "limit of 268435456 variables"),
        (
            "p cnf 1 1\n-268435457 0\n",
            "line 2: `-268435457` is beyond the limit",
        ),
        ("p wcnf 2 1 9\n9 1 2 0\n", "WCNF"),
        ("h 1 2 0\n3 -1 0\n", "WCNF"),
        ("p cnf 2 1\ne 1 2 0\n1 2 0\n", "QDIMACS"),
        ("p inccnf\nx-1 2 0\n", "XOR"),
        ("p cnf 2 1\nk 1 1 2 0\n", "`p knf`"),
        ("p edge 2 1\ne 1 2\n", "graph"),
        ("* #variable= 2\n+1 x1 +1 x2 >= 0 ;\n", "OPB"),
        ("+1 x1 +1 x2 >= 1 ;\n", "OPB"),
        ("p\0 \0c\0n\0f\0", "UTF-16 without a byte-order mark"),
        ("PK\x03\x04rest", "zip"),
        ("name.cnf\0\0\0\0", "binary data"),
        ("p inccnf\n1 2 0\na 1\na 2 0\n", "no closing 0"),
        (
            "p inccnf\na 1 0\n1 2 0\n",
            "line 3: a clause follows a cube",
        ),
    ];
    for (text, cause) in refusals {
        let message = result(text).unwrap_err();
        assert!(message.contains(cause), "{text:?} gave: {message}");
    }
    assert!(
        read_file(std::env::temp_dir())
            .unwrap_err()
            .to_string()
            .contains("folder")
    );
}

fn archives(text: &str) -> [Vec<u8>; 5] {
    fn drained(mut encoder: impl Read) -> Vec<u8> {
        let mut bytes = Vec::new();
        encoder.read_to_end(&mut bytes).unwrap();
        bytes
    }
    let text = text.as_bytes();
    let lzma = liblzma::stream::Stream::new_lzma_encoder(
        &liblzma::stream::LzmaOptions::new_preset(0).unwrap(),
    );
    let mut zstd = zstd::Encoder::new(Vec::new(), 1).unwrap();
    zstd.write_all(text).unwrap();
    [
        drained(flate2::read::GzEncoder::new(
            text,
            flate2::Compression::fast(),
        )),
        drained(bzip2::read::BzEncoder::new(
            text,
            bzip2::Compression::fast(),
        )),
        drained(liblzma::read::XzEncoder::new(text, 0)),
        drained(liblzma::read::XzEncoder::new_stream(text, lzma.unwrap())),
        zstd.finish().unwrap(),
    ]
}

#[test]
fn every_member_of_an_archive_is_read() {
    let (first, second) = CLEAN.split_at(14);
    for (first, second) in archives(first).into_iter().zip(archives(second)) {
        assert_eq!(result([first, second].concat()).unwrap().formula, clean());
    }
}

#[test]
fn an_archive_cut_anywhere_is_refused() {
    for archive in archives(&format!("{CLEAN}%\n0\n")) {
        for cut in 6..archive.len() {
            let message = read(&archive[..cut]).unwrap_err().to_string();
            assert!(message.contains("damaged or cut off"), "{message}");
        }
    }
}

#[test]
fn cubes_survive_writing_and_reading() {
    let cubes = vec![vec![lit(1), lit(-3)], Vec::new(), vec![lit(-1)]];
    let mut text = Vec::new();
    write_cubes(&mut text, &cubes).unwrap();
    assert_eq!(text, b"p inccnf\na 1 -3 0\na 0\na -1 0\n");
    assert_eq!(
        result("p inccnf\n1 -2 0\n2 3 0\na 1 -3 0\na 0\na -1 0\n"),
        Ok(Input {
            formula: clean(),
            warnings: Vec::new(),
            counting: Counting::default(),
            groups: None,
            weights: Vec::new(),
            cubes: Some(cubes)
        })
    );
}

#[test]
fn numbers_of_every_length_are_written_as_the_standard_library_does() {
    let edges = (0..9)
        .flat_map(|power| [1, 2].map(|k| k * 10i32.pow(power)))
        .flat_map(|n| [n - 1, n, n + 1]);
    let numbers = edges
        .chain((1..Var::LIMIT as i32).step_by(9973))
        .chain([Var::LIMIT as i32]);
    let literals: Vec<Lit> = numbers
        .flat_map(|number| [number, -number])
        .filter_map(Lit::from_dimacs)
        .collect();
    let mut text = Vec::new();
    let mut writer = ClauseWriter::new(&mut text);
    writer.line("", literals.iter().copied()).unwrap();
    writer.flush().unwrap();
    let expected: String = literals.iter().map(|lit| format!("{lit} ")).collect();
    assert!(text == format!("{expected}0\n").as_bytes());
}

#[test]
fn model_lines_are_full_but_never_too_long() {
    for variables in (0..200).chain([30_000]) {
        let model = Model::from_fn(variables, |var| var.index() % 3 == 0);
        let mut text = Vec::new();
        write_model(&mut text, model.literals()).unwrap();
        let text = String::from_utf8(text).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        assert!(
            lines.iter().all(|line| line.len() <= 78)
                && lines.iter().rev().skip(1).all(|line| line.len() > 71)
        );
        let words = lines
            .iter()
            .flat_map(|line| line.strip_prefix("v ").unwrap().split(' '));
        assert!(
            words.eq(model
                .literals()
                .map(|lit| lit.to_string())
                .chain(["0".to_owned()]))
        );
    }
}

#[test]
fn a_comment_may_touch_the_zero_before_it() {
    assert_eq!(
        result("p cnf 3 2\n1 -2 0c 7\n2 3 0comment 9 0\n")
            .unwrap()
            .formula,
        clean()
    );
}

#[test]
fn zeros_after_and_between_members_are_padding() {
    let (first, second) = CLEAN.split_at(14);
    for (first, second) in archives(first).into_iter().zip(archives(second)) {
        let padded = [first, vec![0; 5], second.clone(), vec![0; 10_240]].concat();
        assert_eq!(result(&padded).unwrap().formula, clean());
        assert!(
            result([&padded[..], b"junk"].concat())
                .unwrap_err()
                .contains("damaged")
        );
    }
}

#[test]
fn lzma_is_recognised_whatever_its_settings() {
    for (context, position, dictionary) in
        [(0, 0, 4096), (3, 2, 4096), (4, 4, 3 << 12), (1, 0, 1 << 20)]
    {
        let mut options = liblzma::stream::LzmaOptions::new_preset(0).unwrap();
        options
            .literal_context_bits(context)
            .position_bits(position)
            .dict_size(dictionary);
        let stream = liblzma::stream::Stream::new_lzma_encoder(&options).unwrap();
        let archive = liblzma::read::XzEncoder::new_stream(CLEAN.as_bytes(), stream);
        assert_eq!(read(archive).unwrap().formula, clean());
    }
}

#[test]
fn a_comment_without_end_is_refused() {
    let endless = b"c ".chain(std::io::repeat(b'x'));
    assert!(
        read(endless)
            .unwrap_err()
            .to_string()
            .contains("limit of 1024 MB")
    );
}

#[test]
fn constraints_may_be_spelled_loosely() {
    let tidy = result("p cnf+ 3 3\nx1 -2 0\n1 2 3 <= 1\n2 3 >= 1\n").unwrap();
    assert!(tidy.warnings.is_empty());
    for text in [
        "P CNF+ 3 2\r\nX +1 -2 0c odd\r\n1 2 3 <=1 0\r\n2\t3 >= 1",
        "p knf 3 3\nx1 -2 0\nk 2 -1 -2 -3 0\nK 1 2 3 0\n",
    ] {
        assert_eq!(result(text).unwrap(), tidy, "{text}");
    }
}

#[test]
fn a_constraint_that_is_not_whole_is_refused() {
    for (text, cause) in [
        ("p cnf 3 2\nx1 2\n3 0\n", "constraint 1 does not end"),
        ("p cnf 3 2\nx1 2", "cut off"),
        ("p cnf 3 1\nx1 two 0\n", "line 2: expected a literal"),
        ("p knf 3 1\nk two 1 2 0\n", "line 2: expected the bound"),
        ("p cnf+ 3 2\n1 2 <=\n3 0\n", "constraint 1 does not end"),
        (
            "p cnf 268435456 1\nx1 2 3 4 5 0\n",
            "limit of 268435456 variables",
        ),
    ] {
        assert!(result(text).unwrap_err().contains(cause), "{text}");
    }
}

#[test]
fn projection_lines_add_up_and_prose_is_only_noted() {
    let input = result(format!(
        "c ind 3 0\nc index 2 0\nc  p show 1\n{CLEAN}c ind is short\n"
    ))
    .unwrap();
    assert_eq!(input.counting.shown, Some(vec![lit(3).var(), lit(1).var()]));
    assert!(input.counting.projection(3).unwrap_err().contains("line 7"));
    assert_eq!(input.formula, clean());
}

#[test]
fn the_comments_of_model_counters_are_read_with_any_blanks() {
    let counting = |head: &str| result(format!("{head}\n{BODY}")).unwrap().counting;
    for head in [
        "c t pmc\np cnf 3 2 2\nc p show 1 3 0",
        "p cnf 3 2\nc\tp\tshow\t1 0\nC P  SHOW 3",
        "c\nc p\nc t\nc ind\u{a0}1 3 0\np cnf 3 2",
    ] {
        assert_eq!(
            counting(head).projection(3),
            Ok(Some(&[lit(1).var(), lit(3).var()][..])),
            "{head}"
        );
    }
    for flawed in ["c t pmc\np cnf 3 2", "p cnf 3 2 1", "c ind 4 0\np cnf 3 2"] {
        assert!(counting(flawed).projection(3).is_err(), "{flawed}");
    }
    assert!(counting("c p  weight 1 0.3 0").has_weights && counting("c t wmc").has_weights);
    assert_eq!(counting("c t mc\nc p weights"), Counting::default());
}

#[test]
fn a_text_that_may_be_cut_off_is_read_only_when_relaxed() {
    let eleven = "1 2 3 4 5 6 7 8 9 10 11";
    for (text, cause) in [
        (
            format!("p cnf 3 3\n{BODY}"),
            "declares 3 clauses, but there are 2",
        ),
        (format!("p cnf 3 {}\n{BODY}", u64::MAX), "but there are 2"),
        ("p cnf 12 2\n1 0\n-1".to_owned(), "touches the end"),
        ("1 0\n-1".to_owned(), "touches the end"),
        ("p cnf 12 1\nx1 -1".to_owned(), "touches the end"),
        (format!("p cnf+ 11 1\n{eleven} <= 1"), "touches the end"),
        (
            format!("{CLEAN}%\n0\n-1 0\n"),
            "line 6: clauses after the closing `%`",
        ),
        (
            format!("{CLEAN}%\nx1 2 0\n"),
            "line 5: clauses after the closing `%`",
        ),
        (format!("{CLEAN}0\n"), "stray"),
        ("p cnf 3 2\n1 -2 0 0\n2 3 0\n".to_owned(), "stray"),
    ] {
        let message = result(&text).unwrap_err();
        assert!(
            message.contains(cause) && message.contains("--relaxed"),
            "{message}"
        );
        let input = read_with(text.as_bytes(), Strictness::Relaxed).unwrap();
        assert!(
            input
                .warnings
                .iter()
                .any(|warning| warning.to_string().contains(cause))
        );
    }
}

#[test]
fn no_cut_of_a_text_gives_another_formula() {
    for text in [
        "c twelve\np cnf 12 3\n1 0\n-12 10 0\n11 -12 0\n%\n0\n",
        "p knf 12 3\nk 2 1 12 10 0\n-12 0\nx11 -12 0\n",
        "p cnf+ 12 2\n1 12 = 1\n1 2 3 4 5 6 7 8 9 10 11 12 <= 11\n",
    ] {
        let whole = result(text).unwrap().formula;
        for cut in (0..text.len()).map(|length| &text[..length]) {
            assert!(
                result(cut).ok().is_none_or(|input| input.formula == whole),
                "{cut}"
            );
        }
    }
}

#[test]
fn an_equality_is_one_line_and_two_bounds() {
    let input = result("p cnf+ 3 1\n1 2 3 = 1\n").unwrap();
    assert_eq!(
        input,
        result("p cnf+ 3 2\n1 2 3 >= 1\n1 2 3 <= 1\n").unwrap()
    );
}

#[test]
fn xor_lines_need_no_header() {
    let input = result("x1 3 0\nx -1 2 0\n").unwrap();
    assert_eq!(
        input.formula,
        result("p cnf 3 2\nx1 3 0\nx-1 2 0\n").unwrap().formula
    );
    assert_eq!(
        input.warnings,
        [Warning::NoHeader {
            variables: 3,
            clauses: 2
        }]
    );
}

#[test]
fn soft_clauses_without_a_header_point_to_maxsat() {
    let weighted = String::from_iter((1..=16).map(|var| format!("{} -{var} 0\n", 20 + var)));
    for text in [&weighted, "1 1 2 0\n1 -1 0\n1 -2 0\n"] {
        assert!(result(text).unwrap_err().contains("`racesat maxsat`"));
        assert!(read_weighted(text.as_bytes(), Strictness::default()).is_ok());
    }
    let declared = format!("p cnf 36 16\n{weighted}");
    for text in [
        &declared,
        &format!("{weighted}-1 2 0\n"),
        "1 -2 0\n2 3 0\n",
        "1 -1 0\n",
    ] {
        assert!(result(text).is_ok(), "{text}");
    }
}
