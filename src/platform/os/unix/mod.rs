//! Linux, macOS and the other systems of their kind.

mod family;
mod files;
mod signals;
mod usage;

pub(crate) use family::Child;
pub(crate) use files::{duplicate, is_same_file, leads_to, sync_folder};
pub(crate) use signals::{on_long_run_signal, on_signal, survive_failures};
pub(crate) use usage::{allowed_bytes, own_usage, thread_time};
