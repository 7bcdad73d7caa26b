//! Stops a computation from deep inside it.
//!
//! Any product of polynomials may be the one that takes too long, so the algebra does not return `Result`. Instead
//! [`check`] and [`refuse`] unwind, without the panic hook, to the enclosing [`run`], which returns the error.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use rayon::prelude::*;
use secant_geometry::Control;

use crate::{Error, Result};

thread_local! {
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

/// Leaves the computation because an intermediate result would not fit in memory.
pub(crate) fn refuse(message: String) -> ! {
    resume_unwind(Box::new(Error::TooLarge(message)))
}

/// The results of `count` jobs in order, worked out on several threads if they are `heavy`.
pub(crate) fn map<T: Send>(count: usize, heavy: bool, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let control = (heavy && count > 1).then(|| CURRENT.with_borrow(Clone::clone)).flatten().filter(|pair| pair.1);
    if control.is_none() {
        return (0..count).inspect(|_| check()).map(job).collect();
    }
    let guarded = |index| {
        let _restore = Restore(CURRENT.replace(control.clone()));
        check();
        job(index)
    };
    (0..count).into_par_iter().map(guarded).collect()
}
