//! Tuning values that can be set at run time.
//!
//! Each folder declares its own once, in an `options.rs`, with [`options!`]. That gives it a plain struct to read, and
//! gives `--set` the names, ranges and descriptions. The idea is that of Kissat's option table.
//!
//! Invariant: no value within its range changes an answer, or makes an engine panic.

pub(crate) mod count;
pub(crate) mod maxsat;

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::str::FromStr;

/// A switch or a number.
pub(crate) trait Value: Display {
    /// Takes the value that `text` spells, and tells whether it is of this type.
    fn parse(&mut self, text: &str) -> bool;
}

impl<T: Display + FromStr> Value for T {
    fn parse(&mut self, text: &str) -> bool {
        text.parse().map(|value| *self = value).is_ok()
    }
}

/// Numbers that share a description and a range. They are written with commas between them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct List<const N: usize>(pub(crate) [f64; N]);

impl List<5> {
    /// The entry for a mean clause length, where the list is for the lengths 3 to 7.
    pub(crate) fn for_length(&self, mean: f64) -> f64 {
        self.0[(mean.round() as usize).clamp(3, 7) - 3]
    }
}

impl<const N: usize> Display for List<N> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0.map(|number| number.to_string()).join(","))
    }
}

impl<const N: usize> FromStr for List<N> {
    type Err = Box<dyn std::error::Error>;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers: Vec<f64> = text.split(',').map(str::parse).collect::<Result<_, _>>()?;
        Ok(Self(numbers[..].try_into()?))
    }
}

/// What is declared about a value.
pub(crate) struct Declaration {
    pub(crate) name: &'static str,
    /// Its unit, and its reason or source.
    pub(crate) description: &'static str,
    /// `None` for a switch.
    pub(crate) range: Option<RangeInclusive<f64>>,
}

/// The values of one folder, each with its declaration.
pub(crate) type Table<'a> = Vec<(&'static Declaration, &'a mut dyn Value)>;

/// Declares `Options`. A switch is on by default. A number has its type, its default, its range and, optionally, the
/// values that the fuzzer draws so that small formulas reach every path.
///
/// ```text
/// options! {
///     switches {
///         /// Shortening clauses by propagation.
///         vivify,
///     }
///     /// Conflicts before the first reduction, as in Kissat.
///     reduce_interval: u64 = 1000, 1..=1e9, [2, 5, 30];
/// }
/// ```
macro_rules! options {
    (
        switches { $($(#[doc = $switch_doc:literal])+ $switch:ident,)* }
        $($(#[doc = $doc:literal])+
            $name:ident: $type:ty = $default:expr, $low:literal..=$high:literal $(, $tiny:expr)?;)*
    ) => {
        /// This folder's tuning values.
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Options {
            $($(#[doc = $switch_doc])+ pub(crate) $switch: bool,)*
            $($(#[doc = $doc])+ pub(crate) $name: $type,)*
        }

        impl Default for Options {
            fn default() -> Self {
                Self::DEFAULT
            }
        }

        impl Options {
            pub(crate) const DEFAULT: Self = Self { $($switch: true,)* $($name: $default,)* };

            pub(crate) fn table(&mut self) -> $crate::tuning::Table<'_> {
                use $crate::tuning::Declaration;
                const DECLARED: &[Declaration] = &[
                    $(Declaration {
                        name: stringify!($switch),
                        description: concat!($($switch_doc),+),
                        range: None,
                    },)*
                    $(Declaration {
                        name: stringify!($name),
                        description: concat!($($doc),+),
                        range: Some($low as f64..=$high as f64),
                    },)*
                ];
                let values: Vec<&mut dyn $crate::tuning::Value> =
                    vec![$(&mut self.$switch,)* $(&mut self.$name,)*];
                DECLARED.iter().zip(values).collect()
            }

            /// Each switch is off one time in four, and each number is one of its tiny values.
            #[cfg(test)]
            #[allow(unused_mut, unused_variables)]
            pub(crate) fn drawn(dice: &mut $crate::testing::Dice) -> Self {
                let mut options = Self::DEFAULT;
                $(options.$switch = !dice.one_in(4);)*
                $($(options.$name = dice.pick(&$tiny);)?)*
                options
            }
        }
    };
}
pub(crate) use options;

/// Rises in a straight line from 0, where `value` is `zero_at`, to 1, where it is `one_at`, and is flat beyond both.
/// It takes the place of a threshold, so that a small change to a formula makes a small change to a share.
pub(crate) fn ramp(value: f64, zero_at: f64, one_at: f64) -> f64 {
    if value == zero_at {
        return 0.0;
    }
    ((value - zero_at) / (one_at - zero_at)).clamp(0.0, 1.0)
}

/// The number that lies `part` of the way from `from` to `to`.
pub(crate) fn blend(from: f64, to: f64, part: f64) -> f64 {
    from * (1.0 - part) + to * part
}
