//! Scoped threads that process a list of items in order.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use evotsp_solver::{for_each_index, panic_message};

use crate::error::Result;

#[derive(Clone, Copy)]
pub(super) struct WorkerPool<'a> {
    pub jobs: usize,
    pub interrupt: &'a AtomicBool,
}

impl WorkerPool<'_> {
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// Applies `function` to each of `items` and returns the results in unspecified order. No
    /// further item is started after an error or an interrupt.
    pub fn try_map<T: Sync, R: Send>(
        &self,
        items: &[T],
        function: impl Fn(&T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let results = Mutex::new(Vec::new());
        for_each_index(items.len(), self.jobs, &|index| {
            if self.is_interrupted() {
                return ControlFlow::Break(());
            }
            let result = function(&items[index]);
            let flow =
                if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
            results.lock().expect("no thread panics with the lock").push(result);
            flow
        });
        results.into_inner().expect("no thread panics with the lock").into_iter().collect()
    }
}

/// Converts a panic in `function` to an error message, so that it does not abort the study.
pub(super) fn catch_panic<T>(function: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(function))
        .map_err(|panic| format!("panicked: {}", panic_message(&*panic)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn caught_panic_does_not_stop_the_other_items() {
        let workers = WorkerPool { jobs: 2, interrupt: &AtomicBool::new(false) };
        let function = |task: u32| match task {
            1 => panic!("literal"),
            2 => panic!("task {task}"),
            _ => task,
        };
        let mut results =
            workers.try_map(&[0, 1, 2, 3], |&task| Ok(catch_panic(|| function(task)))).unwrap();
        results.sort();
        let build_error = |message| Err(format!("panicked: {message}"));
        assert_eq!(results, [Ok(0), Ok(3), build_error("literal"), build_error("task 2")]);
    }
}
