//! Stopping and watching a long computation from outside.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// Why work ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The deadline passed.
    Timeout,
    /// [`Control::cancel`] was called.
    Cancelled,
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
}

/// A deadline, a cancellation flag and a progress count. Clones share the flag and the count.
#[derive(Clone, Debug, Default)]
pub struct Control {
    deadline: Option<Instant>,
    shared: Arc<Shared>,
}

impl Control {
    /// The same flag and count, with a deadline.
    pub fn with_deadline(&self, deadline: Option<Instant>) -> Self {
        Self { deadline, shared: Arc::clone(&self.shared) }
    }

    /// Asks the work to stop soon.
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }

    /// An error once the work should stop.
    pub fn check(&self) -> Result<(), Stop> {
        if self.shared.cancelled.load(Relaxed) {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Timeout)
        } else {
            Ok(())
        }
    }

    /// Announces `steps` more steps of work.
    pub fn expect(&self, steps: usize) {
        self.shared.total.fetch_add(steps as u64, Relaxed);
    }

    /// Records `steps` steps as done.
    pub fn advance(&self, steps: usize) {
        self.shared.done.fetch_add(steps as u64, Relaxed);
    }

    /// The steps done and the steps announced.
    pub fn progress(&self) -> (u64, u64) {
        (self.shared.done.load(Relaxed), self.shared.total.load(Relaxed))
    }
}
