//! What the commands that run for long and keep their results share: a progress bar, and a gentle end on a signal.

use std::io::{self, Write};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::console;
use crate::engine::Interrupt;
use crate::platform::os::on_long_run_signal;

/// The exit code by which shells know an interrupted command.
const INTERRUPTED: u8 = 130;

/// A switch that is raised when the process is asked to end, so that it can first put its results in order.
pub(super) fn interrupt_on_signal() -> io::Result<Interrupt> {
    let interrupt = Interrupt::new();
    on_long_run_signal(interrupt.flag())?;
    Ok(interrupt)
}

/// Says what an interrupt has left behind, and returns the exit code.
pub(super) fn interrupted(consequence: &str) -> ExitCode {
    console::warning(format_args!("interrupted; {consequence}"));
    INTERRUPTED.into()
}

/// A bar on standard error that counts `things`. It shows only on a terminal, and goes when it is dropped.
pub(super) fn progress_bar(total: usize, things: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{bar:32} {human_pos} of {human_len} {prefix}, {elapsed}");
    ProgressBar::new(total as u64)
        .with_prefix(things)
        .with_finish(ProgressFinish::AndClear)
        .with_style(style.expect("the template is well formed"))
}

/// Prints a line on standard error, above the bar if that shows.
pub(super) fn log(bar: &ProgressBar, line: &str) {
    // Progress that nobody reads is no reason to stop.
    let _ = bar.suspend(|| writeln!(io::stderr(), "{line}"));
}
