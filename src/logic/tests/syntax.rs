//! Spellings, precedence, errors, and printing as the inverse of parsing.

use super::*;
use crate::logic::{ParseError, Sentence};

fn printed(text: &str) -> String {
    text.parse::<Sentence>().unwrap().to_string()
}

fn error(knowledge_base: &str) -> ParseError {
    Symbols::default()
        .parse_knowledge_base(knowledge_base)
        .unwrap_err()
}

#[test]
fn printing_then_parsing_is_the_identity() {
    let mut symbols = some_symbols(8);
    for seed in 0..3000 {
        let expr = random_expr(&mut Dice::new(seed), 8, seed as usize % 6);
        let text = symbols.show(&expr);
        assert_eq!(symbols.parse_sentence(&text), Ok(expr), "{text}");
    }
}

#[test]
fn every_spelling_is_read() {
    let spellings: [(&str, &[&str]); 4] = [
        ("&", &["&", "&&", "/\\", "∧", " and ", " AND "]),
        ("|", &["|", "||", "\\/", "∨", " or ", " Or "]),
        ("->", &["->", "=>", "==>", "→", "⇒"]),
        ("<->", &["<->", "<=>", "↔", "⇔"]),
    ];
    for (plain, others) in spellings {
        for other in others.iter() {
            assert_eq!(printed(&format!("a{other}b")), format!("a {plain} b"));
        }
    }
    assert_eq!(printed("~!¬not NOT[a]"), "~~~~~a");
    assert_eq!(
        printed("⊤ | ⊥ | TRUE | False"),
        "true | false | true | false"
    );
}

#[test]
fn symbols_are_words_of_any_script_whose_case_matters() {
    let question = entails(
        "notes & android & _ & x_1 & X_1 & वर्षा & 𝑝",
        "caf\u{e9} | cafe\u{301}",
    );
    let names: Vec<&str> = question
        .symbols
        .order()
        .into_iter()
        .map(|var| question.symbols.name(var))
        .collect();
    assert_eq!(
        names,
        [
            "_",
            "android",
            "caf\u{e9}",
            "notes",
            "X_1",
            "x_1",
            "वर्षा",
            "𝑝"
        ]
    );
}

#[test]
fn connectives_bind_from_not_to_iff() {
    assert_eq!(
        printed("~a & b | c -> d <-> e"),
        "((~a & b) | c -> d) <-> e"
    );
    assert_eq!(
        printed("a <-> b -> c | d & ~e"),
        "a <-> (b -> c | (d & ~e))"
    );
    assert_eq!(
        printed("a -> b <-> c -> d <-> e"),
        "((a -> b) <-> (c -> d)) <-> e"
    );
}

#[test]
fn a_sentence_goes_on_while_a_bracket_is_open() {
    for line_break in ["\n", "\r\n", "\r"] {
        let text =
            "# rules\n\n(a & # first\n\u{a0}b)\t-> c\nd # last\n\u{1a}".replace('\n', line_break);
        let Question {
            symbols, premises, ..
        } = entails(&text, "c");
        let read: Vec<_> = premises
            .iter()
            .map(|p| (p.line.unwrap(), symbols.show(&p.sentence)))
            .collect();
        assert_eq!(read, [(3, "a & b -> c".to_owned()), (5, "d".to_owned())]);
    }
}

#[test]
fn errors_say_where_and_what_was_expected() {
    for (text, line, column, words) in [
        (
            "a\r\nb &\r\nc",
            2,
            4,
            "expected a symbol, a constant, '~' or '(', found the end of the line",
        ),
        ("ж ∧ ∧ b", 1, 5, "found '∧'"),
        (
            "a b",
            1,
            3,
            "expected a connective or the end of the sentence, found 'b'",
        ),
        ("a)", 1, 2, "found ')'"),
        (
            "a & (b\nc",
            2,
            1,
            "')' for the bracket at line 1, column 5, found 'c'",
        ),
        ("[a | b)", 1, 7, "']' for the bracket"),
        ("(a", 1, 3, "found the end of the text"),
        ("P -> Q -> R", 1, 8, "needs brackets"),
        ("a & 2b", 1, 5, "cannot start with a digit"),
        ("a - b", 1, 3, "the connectives are"),
        ("a \u{1b}[2J", 1, 3, "'\\u{1b}'"),
        ("caf\u{fffd}", 1, 4, "not UTF-8"),
    ] {
        let error = error(text);
        assert_eq!((error.line(), error.column()), (line, column), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
    assert_eq!(error("a\nb & & c\nd").excerpt(), "    b & & c\n        ^");
    assert!("".parse::<Sentence>().is_err() && "a\nb".parse::<Sentence>().is_err());
}

#[test]
fn symbols_may_have_subscripts_as_in_textbooks() {
    for symbol in [
        "P1,2",
        "B[1,1]",
        "B[1][2]",
        "P_{1,2}",
        "On(tap,lawn)",
        "On(a,f(b))",
    ] {
        let text = format!("~{symbol} & ({symbol} | x)");
        assert_eq!(printed(&text), text);
        assert_eq!(
            entails(&text, &symbol.replace(",l", ", l")).symbols.count(),
            2
        );
    }
    assert_eq!(printed("not(a) and(b) xor(c)"), printed("~a & b ^ c"));
    for text in [
        "a,b",
        "P1, 2",
        "Wet(a or b)",
        "Wet(a | b)",
        "Wet (lawn)",
        "B[1,1)",
        "B[1",
    ] {
        assert!(text.parse::<Sentence>().is_err(), "{text}");
    }
}

#[test]
fn sentences_over_the_same_symbols_in_another_order_differ() {
    assert_ne!("a -> b".parse::<Sentence>(), "b -> a".parse::<Sentence>());
}
