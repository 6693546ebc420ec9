//! Runs work on a background thread.
//!
//! Python handles signals only on its main thread, and only when polled. The calling thread
//! therefore waits without the GIL, and polls for Ctrl-C at intervals.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::to_exception;
use crate::warnings::Warnings;

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// How long stopped work may take to return before its Python operators are aborted.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(1);
/// The stack size of a main thread, because a Python operator may recurse deeply.
const STACK_SIZE_BYTES: usize = 8 << 20;

pub struct Task<T> {
    stop: Arc<AtomicBool>,
    result: Receiver<T>,
    warnings: Warnings,
}

/// Runs `work` that has no stop flag, such as a download. On Ctrl-C this returns at once, and the
/// thread finishes in the background.
pub fn run_in_background<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, evotsp::Error> + Send + 'static,
) -> PyResult<T> {
    let mut task = Task::start(|_| work())?;
    loop {
        let result = task.poll_result(py)?;
        task.warnings.emit(py)?;
        if let Some(result) = result {
            return result.map_err(to_exception);
        }
        py.check_signals()?;
    }
}

impl<T: Send + 'static> Task<T> {
    /// Starts `work`, which must return soon after the flag that it receives is set.
    pub fn start(work: impl FnOnce(&AtomicBool) -> T + Send + 'static) -> PyResult<Self> {
        let warnings = Warnings::new();
        let span = warnings.span().clone();
        let (sender, result) = mpsc::channel();
        let stop = Arc::new(AtomicBool::new(false));
        let stop_flag = stop.clone();
        let builder = thread::Builder::new().name("evotsp".into()).stack_size(STACK_SIZE_BYTES);
        // Sending fails only if the caller has stopped waiting.
        builder.spawn(move || drop(sender.send(span.in_scope(|| work(&stop_flag)))))?;
        Ok(Self { stop, result, warnings })
    }

    /// Waits for the result, and calls `on_poll` at each poll. The work is stopped if `on_poll`
    /// returns true, or if it or a signal handler raises an exception, which is then returned with
    /// the result.
    ///
    /// `abort_operators` is called at each poll after [`SHUTDOWN_TIMEOUT`]. A second Ctrl-C
    /// abandons the work.
    pub fn wait_for_result(
        mut self,
        py: Python,
        mut on_poll: impl FnMut() -> PyResult<bool>,
        abort_operators: impl Fn(),
    ) -> PyResult<(T, Option<PyErr>)> {
        let mut exception = None;
        loop {
            if let Some(result) = self.poll_result(py)? {
                return Ok((result, self.warnings.emit(py).err()));
            }
            match py.check_signals().and_then(|()| self.warnings.emit(py)).and_then(|()| on_poll())
            {
                Ok(false) => continue,
                Ok(true) => {}
                Err(error) => exception = Some(error),
            }
            break;
        }
        self.stop.store(true, Ordering::Relaxed);
        let stop_time = Instant::now();
        loop {
            if let Some(result) = self.poll_result(py)? {
                return Ok((result, exception.or(self.warnings.emit(py).err())));
            }
            let second_interrupt = py.check_signals();
            if exception.is_some()
                && (second_interrupt.is_err() || stop_time.elapsed() > SHUTDOWN_TIMEOUT)
            {
                abort_operators();
            }
            second_interrupt?;
        }
    }

    fn poll_result(&mut self, py: Python) -> PyResult<Option<T>> {
        let result = &mut self.result;
        match py.detach(move || result.recv_timeout(POLL_INTERVAL)) {
            Ok(result) => Ok(Some(result)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                Err(PyRuntimeError::new_err("internal error: an evotsp worker thread panicked"))
            }
        }
    }
}
