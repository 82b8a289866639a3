//! A process's share of the cubes.

use std::fmt;

use std::str::FromStr;

/// One of `count` shares, written `INDEX/COUNT`. Invariant: `index` is below `count`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Shard {
    pub(super) index: usize,
    pub(super) count: usize,
}

impl Shard {
    /// The shard's cubes among the first `total`. Neighbours cost about the same, so they go to different shards.
    pub(super) fn cubes(self, total: usize) -> impl Iterator<Item = usize> {
        (self.index..total).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text
            .split_once('/')
            .map(|(index, count)| (index.parse(), count.parse()))
        {
            Some((Ok(_), Ok(0))) => Err("there must be at least one shard".to_owned()),
            Some((Ok(index), Ok(count))) if index < count => Ok(Self { index, count }),
            Some((Ok(_), Ok(count))) => Err(format!(
                "shards count from 0, so the last is {}/{count}",
                count - 1
            )),
            _ => Err("expected two numbers, such as 0/8".to_owned()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}
