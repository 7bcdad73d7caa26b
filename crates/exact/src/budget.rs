//! Stops a computation from deep inside it.
//!
//! Any product of polynomials may be the one that takes too long, so the algebra does not return `Result`. Instead
//! [`check`] and [`refuse`] unwind, without the panic hook, to the enclosing [`run`], which returns the error.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use rayon::prelude::*;
use secant_geometry::Control;
use secant_geometry::parallel::has_pool;

use crate::{Error, Result};

/// What one product of two terms costs beside the product of their coefficients, in products of machine words.
const TERM_COST: usize = 40;

/// The products of machine words between two looks at the clock: some tens of microseconds.
const STRIDE: usize = 1 << 16;

thread_local! {
    /// The work done since the last look at the clock.
    static UNSETTLED: Cell<usize> = const { Cell::new(0) };
    /// The work that is left, inside [`within`].
    static ALLOWANCE: Cell<Option<usize>> = const { Cell::new(None) };
    /// The control, and whether the work may enter rayon.
    static CURRENT: RefCell<Option<(Control, bool)>> = const { RefCell::new(None) };
}

/// Puts the thread's earlier control back, also when unwinding.
struct Restore(Option<(Control, bool)>);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}

/// Does some work under a deadline and a cancellation flag; if `parallel`, in the current rayon pool.
pub fn run<T>(control: &Control, parallel: bool, work: impl FnOnce() -> Result<T>) -> Result<T> {
    control.check()?;
    let _restore = Restore(CURRENT.replace(Some((control.clone(), parallel))));
    caught(work)
}

/// Expands a formula, or fails once that has [spent](spend) more than `allowance`. It does so on any machine alike.
pub(crate) fn within<T>(allowance: usize, work: impl FnOnce() -> Result<T>) -> Result<T> {
    UNSETTLED.set(0);
    let outer = ALLOWANCE.replace(Some(allowance));
    let outcome = catch_unwind(AssertUnwindSafe(|| caught(work)));
    ALLOWANCE.set(outer);
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| match payload.downcast::<Error>() {
        Ok(error) => Err(*error),
        Err(panic) => resume_unwind(panic),
    })
}

/// Leaves the computation if it should stop. In a program built with `panic = "abort"` it never does.
pub(crate) fn check() {
    if cfg!(panic = "unwind")
        && let Some(Err(stop)) = CURRENT.with_borrow(|current| current.as_ref().map(|pair| pair.0.check()))
    {
        resume_unwind(Box::new(Error::Stopped(stop)));
    }
}

/// The work in a product of two terms whose coefficients have these numbers of bits.
pub(crate) fn term_product(bits: usize, other_bits: usize) -> usize {
    TERM_COST + bits.div_ceil(64) * other_bits.div_ceil(64)
}

/// Counts work, in products of machine words, and calls [`check`] now and then. It is cheap enough for inner loops.
#[inline]
pub(crate) fn spend(work: usize) {
    let unsettled = UNSETTLED.get().saturating_add(work);
    if unsettled < STRIDE { UNSETTLED.set(unsettled) } else { settle(unsettled) }
}

#[cold]
fn settle(work: usize) {
    UNSETTLED.set(0);
    match ALLOWANCE.get().map(|left| left.checked_sub(work)) {
        Some(None) if cfg!(panic = "unwind") => refuse("the formula is too large to expand".into()),
        left => ALLOWANCE.set(left.flatten()),
    }
    check();
}

/// Leaves the computation because an intermediate result would not fit in memory.
pub(crate) fn refuse(message: String) -> ! {
    resume_unwind(Box::new(Error::TooLarge(message)))
}

/// The results of `count` jobs in order, worked out on several threads if they are `heavy`.
pub(crate) fn map<T: Send>(count: usize, heavy: bool, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let control = (heavy && count > 1).then(|| CURRENT.with_borrow(Clone::clone)).flatten().filter(|pair| pair.1);
    if control.is_none() || !has_pool() {
        return (0..count).inspect(|_| check()).map(job).collect();
    }
    let guarded = |index| {
        let _restore = Restore(CURRENT.replace(control.clone()));
        check();
        job(index)
    };
    (0..count).into_par_iter().map(guarded).collect()
}
