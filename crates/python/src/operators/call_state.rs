//! The state that the Python operators of one call of the package share.

use std::ffi::c_long;
use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ThreadId};

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::{PyTypeInfo, ffi};

use crate::errors;
use crate::sync::lock;

/// An exception keeps its frames and their arrays alive, and thousands of runs may fail.
const MAX_EXCEPTION_COUNT: usize = 16;

#[derive(Default)]
pub struct CallState {
    is_used: AtomicBool,
    is_aborted: AtomicBool,
    /// The thread of each started operator of a run in progress, with Python's id for it.
    threads: Mutex<Vec<(ThreadId, u64)>>,
    /// The exceptions that operators have raised, each with the error message of its run.
    exceptions: Mutex<Vec<(String, PyErr)>>,
}

impl CallState {
    /// Records that settings have selected a Python operator.
    pub(super) fn mark_used(&self) {
        self.is_used.store(true, Ordering::Relaxed);
    }

    pub fn is_used(&self) -> bool {
        self.is_used.load(Ordering::Relaxed)
    }

    /// Returns 1 if a Python operator is selected. More threads would contend for the GIL, which is
    /// slower and inflates each run's CPU time.
    pub fn default_thread_count(&self) -> Option<NonZeroUsize> {
        self.is_used().then_some(NonZeroUsize::MIN)
    }

    /// Runs `work` with the interpreter's thread state kept alive. It would otherwise be created
    /// and destroyed at each operator call.
    pub fn with_thread_state<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        if self.is_used() { Python::attach(|py| py.detach(work)) } else { work() }
    }

    /// Returns whether an operator of the run on the current thread has been started.
    pub(super) fn has_active_run(&self) -> bool {
        let current = thread::current().id();
        lock(&self.threads).iter().any(|&(id, _)| id == current)
    }

    pub(super) fn register_thread(&self, thread_id: u64) {
        lock(&self.threads).push((thread::current().id(), thread_id));
    }

    pub(super) fn unregister_thread(&self, thread_id: u64) {
        let mut threads = lock(&self.threads);
        if let Some(index) = threads.iter().position(|&(_, other)| other == thread_id) {
            threads.swap_remove(index);
        }
    }

    /// Returns whether [`Self::abort_operators`] has been called. No operator is called after that.
    pub fn is_aborted(&self) -> bool {
        self.is_aborted.load(Ordering::Relaxed)
    }

    /// Raises `KeyboardInterrupt` in each running operator, which may be in an infinite loop.
    #[expect(unsafe_code, reason = "pyo3 has no safe wrapper for this call")]
    pub fn abort_operators(&self, py: Python) {
        self.is_aborted.store(true, Ordering::Relaxed);
        let interrupt = PyKeyboardInterrupt::type_object(py);
        for &(_, thread_id) in lock(&self.threads).iter() {
            // SAFETY: `py` proves that this thread is attached, the exception type is alive, and
            // the interpreter ignores an unknown thread id.
            unsafe { ffi::PyThreadState_SetAsyncExc(thread_id as c_long, interrupt.as_ptr()) };
        }
    }

    pub(super) fn record_exception(&self, run_error: &str, exception: PyErr) {
        let mut exceptions = lock(&self.exceptions);
        if exceptions.len() < MAX_EXCEPTION_COUNT {
            exceptions.push((run_error.into(), exception));
        }
    }

    /// Converts `error` to an exception. If an operator raised an exception, that becomes its
    /// `__cause__`.
    pub fn to_exception(&self, py: Python, error: evotsp::Error) -> PyErr {
        let message = error.to_string();
        let cause = lock(&self.exceptions)
            .iter()
            .find(|(run_error, _)| message.ends_with(run_error))
            .map(|(_, exception)| exception.clone_ref(py));
        let Some(cause) = cause else { return errors::to_exception(error) };
        // Python prints the traceback of the cause itself.
        let headline = message.lines().next().unwrap_or_default().to_owned();
        let exception = errors::OperatorError::new_err(headline);
        exception.set_cause(py, Some(cause));
        exception
    }
}
