//! Three tiers of learned clauses, by glue. The borders follow the glues that conflicts actually use.
//!
//! Tiers by LBD are from Oh (SAT 2015). Borders that follow usage, and their percentages, are
//! Kissat's.

use crate::engine::cdcl::options::Options;

/// Glues above this count as this.
const HIGHEST_COUNTED: usize = 63;

/// How often analysis has used a clause of each glue.
#[derive(Clone)]
pub(crate) struct GlueUsage([u64; HIGHEST_COUNTED + 1]);

impl Default for GlueUsage {
    fn default() -> Self {
        Self([0; HIGHEST_COUNTED + 1])
    }
}

impl GlueUsage {
    #[inline]
    pub(super) fn record(&mut self, glue: u32) {
        self.0[HIGHEST_COUNTED.min(glue as usize)] += 1;
    }

    /// The lowest glue up to which `percent` of the uses lie, if there were any.
    fn covering(&self, percent: u64) -> Option<u32> {
        let total: u64 = self.0.iter().sum();
        let mut covered = 0;
        let covers = |uses: &u64| {
            covered += uses;
            total > 0 && 100 * covered >= percent * total
        };
        self.0.iter().position(covers).map(|glue| glue as u32)
    }
}

/// The highest glue of the first tier, and of the second.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiers {
    pub(crate) first: u32,
    pub(crate) second: u32,
}

impl Tiers {
    /// Focused search learns lower glues than stable search, so each is asked for the border that it needs most.
    /// Before any use, the borders are Oh's.
    pub(super) fn new([focused, stable]: &[GlueUsage; 2], options: &Options) -> Self {
        let first = focused.covering(options.tier1_coverage).unwrap_or(2).max(1);
        let second = stable
            .covering(options.tier2_coverage)
            .or(focused.covering(options.tier2_coverage))
            .unwrap_or(6);
        Self {
            first,
            second: second.max(first),
        }
    }
}
