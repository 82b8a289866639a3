//! Linux, macOS and the other systems of their kind.

mod child;
mod family;
mod files;
mod signals;
mod usage;

pub(crate) use child::Child;
pub(crate) use files::{FileId, duplicate, sync_folder};
pub(crate) use signals::{on_long_run_signal, on_signal};
pub(crate) use usage::{own_usage, physical_bytes, thread_time};
