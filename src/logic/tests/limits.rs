//! Deep nesting, long chains, and the methods that can blow up.

use super::*;
use crate::engine::Interrupt;
use crate::logic::syntax::NESTING_LIMIT;
use crate::logic::{Answer, KnowledgeBase, NamedCnf, NormalForm, Sentence};

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

fn nested(opening: &str, depth: usize) -> String {
    format!(
        "{}A{}",
        opening.repeat(depth),
        ")".repeat(depth * opening.matches('(').count())
    )
}

/// That `holes + 1` pigeons each have a hole to themselves.
fn pigeons(holes: usize) -> String {
    let mut rules = joined(holes + 1, "\n", |pigeon| {
        joined(holes, " | ", |hole| format!("p{pigeon}_{hole}"))
    });
    for (hole, pigeon) in (0..holes).flat_map(|hole| (0..=holes).map(move |pigeon| (hole, pigeon)))
    {
        rules.extend((0..pigeon).map(|other| format!("\n~p{pigeon}_{hole} | ~p{other}_{hole}")));
    }
    rules
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_beyond() {
    for opening in ["(", "~", "~(", "A & (", "B | (", "B -> (", "B <-> ("] {
        let text = nested(opening, NESTING_LIMIT);
        let sentence: Sentence = text.parse().unwrap();
        assert_eq!(sentence.to_string().parse().as_ref(), Ok(&sentence));
        assert_eq!(
            "A".parse::<KnowledgeBase>().unwrap().ask(&sentence),
            Answer::Yes
        );
        for method in COMPLETE_METHODS.into_iter().chain(CHAINING_METHODS) {
            let may_give_up = opening.contains("<->")
                && ![Method::Sat, Method::Table, Method::Dpll].contains(&method);
            let word = word(&entails("A", &text), method);
            assert!(
                word == "yes" || (may_give_up && word == "unknown"),
                "{method:?} on {opening}"
            );
        }
        for depth in [NESTING_LIMIT + 1, 100_000] {
            assert!(
                nested(opening, depth)
                    .parse::<Sentence>()
                    .unwrap_err()
                    .to_string()
                    .contains("more than 1000 deep")
            );
        }
    }
}

#[test]
fn a_long_chain_is_no_nesting() {
    // A frame for each link would need far more than the 2 MB of a test's stack.
    const LINKS: usize = 50_000;
    let rules = joined(LINKS, "\n", |link| {
        format!("x{} -> x{}", LINKS - link - 1, LINKS - link)
    }) + "\nx0";
    let question = entails(&rules, &format!("x{LINKS}"));
    assert_eq!(word(&question, Method::Sat), "yes");
    for method in CHAINING_METHODS {
        assert_eq!(
            explained(&question, method).matches("modus ponens").count(),
            LINKS
        );
    }
    for connective in [" & ", " | ", " <-> "] {
        let Sentence { symbols, expr } = joined(LINKS, connective, |link| format!("x{link}"))
            .parse()
            .unwrap();
        assert!(NamedCnf::tseitin(&expr, &symbols).formula.literals().len() <= 12 * LINKS);
        assert!(connective == " <-> " || NormalForm::Conjunctive.of(&expr).unwrap() == expr);
    }
}

#[test]
fn methods_that_blow_up_stop_and_name_another() {
    let hard = satisfiable(&pigeons(12));
    for method in [
        Method::Table,
        Method::Resolution,
        Method::Deduction,
        Method::Forward,
        Method::Backward,
    ] {
        let reply = explained(&hard, method);
        assert!(
            reply.starts_with("unknown\n") && reply.contains("use --method sat"),
            "{reply}"
        );
    }
}

#[test]
fn forms_that_blow_up_are_refused_and_dpll_does_without() {
    let text = joined(40, " | ", |term| format!("a{term} & b{term}"));
    let Sentence { symbols, expr } = text.parse().unwrap();
    assert!(
        NormalForm::Conjunctive
            .of(&expr)
            .unwrap_err()
            .contains("--tseitin")
    );
    assert!(
        symbols
            .truth_table(&[])
            .is_err_and(|error| error.contains("at most 16 symbols"))
    );
    assert!(explained(&satisfiable(&text), Method::Dpll).contains("#1"));
}

#[test]
fn an_interrupt_gives_unknown() {
    let interrupt = Interrupt::new();
    interrupt.raise();
    let race = Race::new().interrupt(interrupt.clone());
    assert_eq!(
        satisfiable(&pigeons(12))
            .answer(Method::Sat, false, &race)
            .unwrap()
            .0,
        "unknown"
    );

    let mut knowledge: KnowledgeBase = pigeons(6).parse().unwrap();
    knowledge.set_interrupt(interrupt.clone());
    assert_eq!(knowledge.ask(&"false".parse().unwrap()), Answer::Unknown);
    interrupt.clear();
    assert_eq!(
        knowledge.ask(&"false".parse().unwrap()),
        Answer::Inconsistent
    );
}
