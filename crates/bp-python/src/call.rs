//! Running the library without the GIL, until it ends or Ctrl-C is pressed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use bp_driver::{Error, Message, Options};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::keywords::worded;

/// How often the calling thread looks for a signal.
const POLL: Duration = Duration::from_millis(50);
/// As much as a main thread has, twice over. The solver recurses for each size in a bin.
const STACK_BYTES: usize = 16 << 20;

/// Does `work` that is over before anybody would interrupt it, where a thread would take longer.
pub fn briefly<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(work))).map_err(|_| bug())
}

/// Does `work` on a thread of its own, and sets its flag if a signal's handler raises.
///
/// The thread lives for this call only, so a process that forks later inherits nothing of it.
pub fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(Arc<AtomicBool>) -> T + Send,
) -> PyResult<T> {
    let interrupted = Arc::new(AtomicBool::new(false));
    py.detach(|| {
        thread::scope(|scope| {
            let (flag, (running, ended)) = (Arc::clone(&interrupted), mpsc::channel::<()>());
            let worker =
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                    let _running = running;
                    work(flag)
                })?;
            let mut signalled = Ok(());
            while signalled.is_ok()
                && ended.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout)
            {
                signalled = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
            }
            interrupted.store(true, Ordering::Relaxed);
            let result = worker.join().map_err(|_| bug());
            signalled.and(result)
        })
    })
}

/// `options`, but also stopped by `flag`.
pub fn until(options: &Options, flag: Arc<AtomicBool>) -> Options {
    let mut options = options.clone();
    options.stop = options.stop.or_when(flag);
    options
}

/// Bad input is a `ValueError`, and all else a `RuntimeError`.
pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Input(error) => invalid(error),
        error => PyRuntimeError::new_err(worded(&error.to_message())),
    }
}

pub fn invalid(error: impl Into<Message>) -> PyErr {
    PyValueError::new_err(worded(&error.into()))
}

fn bug() -> PyErr {
    PyRuntimeError::new_err("the solver panicked, which is a bug")
}
