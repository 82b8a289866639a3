//! The words by which the command line chooses among formats, engines, their rules and the methods of logic.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::engine::dpll::Branching;
use crate::engine::walk::WalkRule;
use crate::lab::bench::Clock;
use crate::logic::Method;
use crate::proof::Format;
use crate::race::EngineKind;

macro_rules! choices {
    ($type:ident: $($variant:ident $word:literal $help:literal)*) => {
        impl ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($word).help($help),)*
                })
            }
        }
    };
}

impl ValueEnum for EngineKind {
    fn value_variants<'a>() -> &'a [Self] {
        Self::NAMEABLE
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
}

choices! { Format:
    Model "model" "A solver's output, a MiniSat result or bare literals"
    Drat "drat" "DRAT or DRUP, in which a repeated literal means nothing"
    Dsr "dsr" "DSR or DPR, in which a repeated first literal opens a witness"
    Lrat "lrat" "LRAT"
}

choices! { Branching:
    Weighted "weighted" "The variable that occurs most in short clauses, with both signs"
    First "first" "As in textbooks: the lowest variable, true first, and pure literals before units"
}

choices! { WalkRule:
    Textbook "textbook" "With the noise probability any variable, or else one that leaves most clauses satisfied"
    Skc "skc" "One that breaks no clause; failing that, any with the noise probability, or else one that breaks fewest"
    Probsat "probsat" "Any variable, with a probability that falls steeply with the clauses it breaks"
}

choices! { Method:
    Sat "sat" "The race between all engines, for questions of any size"
    Table "table" "The truth table"
    Dpll "dpll" "DPLL as in textbooks"
    Walksat "walksat" "WalkSAT as in textbooks, which can only find models and counterexamples"
    Resolution "resolution" "Resolution, until the empty clause or nothing new follows"
    Forward "forward" "Forward chaining, complete for Horn clauses"
    Backward "backward" "Backward chaining, complete for Horn clauses"
    Deduction "deduction" "Natural deduction"
}

choices! { Clock:
    Wall "wall" "The time that passes"
    Cpu "cpu" "The processor time of all the solver's threads and processes"
}
