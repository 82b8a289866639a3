//! The tuning values of all folders, joined under names such as `cdcl.vivify`.

use crate::engine::{bmc, cdcl, circuit, dpll, features, lookahead, structure, survey, walk};
use crate::gates;
use crate::tuning::{Declaration, Value, count, maxsat};

macro_rules! join {
    ($($folder:ident: $options:ty,)*) => {
        #[derive(Clone, Copy, Debug, Default)]
        pub(crate) struct Tuning {
            $(pub(crate) $folder: $options,)*
        }

        impl Tuning {
            /// Every value, with its full name.
            pub(crate) fn entries(&mut self) -> Vec<(String, &'static Declaration, &mut dyn Value)> {
                let mut entries = Vec::new();
                for (folder, table) in [$((stringify!($folder), self.$folder.table()),)*] {
                    for (declared, value) in table {
                        entries.push((format!("{folder}.{}", declared.name), declared, value));
                    }
                }
                entries
            }

            #[cfg(test)]
            pub(crate) fn drawn(dice: &mut crate::testing::Dice) -> Self {
                Self { $($folder: <$options>::drawn(dice),)* }
            }
        }
    };
}

join! {
    race: super::options::Options,
    features: features::Options,
    gates: gates::Options,
    cdcl: cdcl::Options,
    bmc: bmc::Options,
    circuit: circuit::Options,
    structure: structure::Options,
    lookahead: lookahead::Options,
    walk: walk::Options,
    survey: survey::Options,
    dpll: dpll::Options,
    maxsat: maxsat::Options,
    count: count::Options,
}

impl Tuning {
    /// Applies `NAME=VALUE`, or says what is wrong with it.
    pub(crate) fn set(&mut self, setting: &str) -> Result<(), String> {
        let (name, text) = setting
            .split_once('=')
            .ok_or("expected NAME=VALUE, or `help` for the names")?;
        let (_, declared, value) = self
            .entries()
            .into_iter()
            .find(|(known, ..)| known == name)
            .ok_or("no tuning value has this name; `--set help` lists them")?;
        let Some(range) = &declared.range else {
            if value.parse(text) {
                return Ok(());
            }
            return Err("expected true or false".to_owned());
        };
        let (low, high) = (range.start(), range.end());
        let mut numbers = Vec::new();
        for part in text.split(',') {
            // Through a float, so that a whole number may be written as 1e6.
            match part.parse::<f64>() {
                Ok(number) if range.contains(&number) => numbers.push(number.to_string()),
                _ => return Err(format!("expected a number from {low} to {high}")),
            }
        }
        if value.parse(&numbers.join(",")) {
            Ok(())
        } else if numbers.len() == 1 && !value.to_string().contains(',') {
            Err("expected a whole number".to_owned())
        } else {
            Err(format!("expected as many numbers as in {value}"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_within_its_range_and_can_be_set() {
        for (name, _, value) in Tuning::default().entries() {
            let setting = format!("{name}={value}");
            assert_eq!(Tuning::default().set(&setting), Ok(()), "{setting}");
        }
    }

    #[test]
    fn a_setting_is_applied_or_refused_with_its_cause() {
        let mut tuning = Tuning::default();
        tuning.set("cdcl.vivify=false").unwrap();
        tuning.set("cdcl.reduce_interval=2e3").unwrap();
        tuning.set("walk.try_noises=0.2,3e-1").unwrap();
        assert!(!tuning.cdcl.vivify);
        assert_eq!(tuning.cdcl.reduce_interval, 2000);
        for (setting, cause) in [
            ("cdcl.vivify", "NAME=VALUE"),
            ("vivify=false", "no tuning value"),
            ("cdcl.vivify=2", "true or false"),
            ("cdcl.reduce_interval=0", "from 1 to"),
            ("cdcl.reduce_interval=NaN", "from 1 to"),
            ("cdcl.reduce_interval=1.5", "whole number"),
            ("walk.try_noises=0.1,2", "from 0 to 1"),
            ("walk.try_noises=0.1", "as in 0.2,0.3"),
        ] {
            assert!(tuning.set(setting).unwrap_err().contains(cause));
        }
    }
}
