//! Time. WebAssembly has no clock of its own, and `std::time::Instant` panics there, so the page lends it one.

use std::time::Duration;

#[cfg(all(feature = "web", target_family = "wasm"))]
pub(crate) use borrowed::Instant;
#[cfg(not(all(feature = "web", target_family = "wasm")))]
pub(crate) use std::time::Instant;

/// Leaves the core to other threads. WebAssembly has none, and cannot sleep.
pub(crate) fn pause(length: Duration) {
    if cfg!(not(target_family = "wasm")) {
        std::thread::sleep(length);
    }
}

/// The result of `work`, and the processor time that it took.
#[cfg(feature = "cli")]
pub(crate) fn timed<T>(work: impl Fn() -> T) -> (T, Duration) {
    let start = super::os::thread_time();
    (work(), super::os::thread_time().saturating_sub(start))
}

/// The result of `work`, and the time that it took. Browsers round their clocks to as much as a millisecond, so short
/// work is repeated from one change of the clock until a millisecond has passed, and the time is the mean.
#[cfg(not(feature = "cli"))]
pub(crate) fn timed<T>(work: impl Fn() -> T) -> (T, Duration) {
    let before = Instant::now();
    while before.elapsed().is_zero() {}
    let (start, mut repeats) = (Instant::now(), 0);
    loop {
        let (result, spent) = (work(), start.elapsed());
        repeats += 1;
        if spent >= Duration::from_millis(1) {
            return (result, spent / repeats);
        }
    }
}

#[cfg(all(feature = "web", target_family = "wasm"))]
mod borrowed {
    use std::ops::{Add, Sub};
    use std::time::Duration;

    #[link(wasm_import_module = "page")]
    unsafe extern "C" {
        /// The browser's `performance.now`.
        safe fn milliseconds() -> f64;
    }

    /// As much of `std::time::Instant` as the crate uses.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub(crate) struct Instant(Duration);

    impl Instant {
        pub(crate) fn now() -> Self {
            Self(Duration::from_nanos((milliseconds() * 1e6) as u64))
        }

        pub(crate) fn elapsed(self) -> Duration {
            Self::now() - self
        }

        pub(crate) fn checked_add(self, length: Duration) -> Option<Self> {
            self.0.checked_add(length).map(Self)
        }
    }

    impl Add<Duration> for Instant {
        type Output = Self;

        fn add(self, length: Duration) -> Self {
            Self(self.0 + length)
        }
    }

    impl Sub for Instant {
        type Output = Duration;

        fn sub(self, earlier: Self) -> Duration {
            self.0.saturating_sub(earlier.0)
        }
    }
}
