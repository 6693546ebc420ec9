//! Solves the instances of a batch in parallel.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use evotsp_input::BatchInstance;

use super::checkpoint::Checkpoint;
use super::input::Batch;
use crate::answer::Answer;
use crate::control::Control;
use crate::error::Error;
use crate::problem::Problem;
use crate::request::Request;
use crate::solve::{for_each_index, solve_with};

/// How long running searches may continue after an interrupt, so that most of them complete.
const GRACE_PERIOD: Duration = Duration::from_secs(1);

/// How often the interrupt flag is checked while no answer arrives.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Solves each instance as [`solve`](crate::solve) would, and passes the answers to `on_answer` in input
/// order, on the calling thread. The threads of `request` are divided among the instances; its budget
/// and seed apply to each.
///
/// An instance that `checkpoint` holds is restored without a search, and each new answer is appended.
///
/// Returns at the first failed instance, or when `on_answer` breaks. After `interrupt` is set no search
/// starts, and running searches return their best tour within one second.
///
/// ```
/// use std::ops::ControlFlow;
/// use std::sync::atomic::AtomicBool;
///
/// use evotsp::{Contents, Reading, Request};
///
/// let text = b"0 0 3 0 3 4 output\n0 0 0 1 1 1 1 0 output\n";
/// let Contents::Batch(batch) = Contents::parse(text, "two.txt", &Reading::default())? else { panic!() };
/// let mut lengths = Vec::new();
/// evotsp::solve_batch(&batch, &Request::new(), None, &AtomicBool::new(false), &mut |_, answer| {
///     lengths.push(answer.length);
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(lengths, [12.0, 4.0]);
/// # Ok::<(), evotsp::Error>(())
/// ```
pub fn solve_batch(
    batch: &Batch,
    request: &Request,
    checkpoint: Option<&Checkpoint>,
    interrupt: &AtomicBool,
    on_answer: &mut dyn FnMut(&BatchInstance, Answer) -> ControlFlow<()>,
) -> Result<(), Error> {
    request.check()?;
    let instances = batch.instances();
    // The bounded channel applies backpressure if `on_answer` blocks, as on a full pipe.
    let (sender, receiver) = mpsc::sync_channel(request.threads_or_default().get());
    let cancel = &AtomicBool::new(false);
    let solve_index = move |index: usize, request: &Request| {
        if !cancel.load(Ordering::Relaxed) && !interrupt.load(Ordering::Relaxed) {
            let result = restore_or_solve(batch, &instances[index], request, checkpoint, cancel);
            // The receiver is dropped at the first failure.
            let _ = sender.send((index, result));
        }
    };
    let mut forward_in_order = |receiver: mpsc::Receiver<(usize, Result<Answer, Error>)>| {
        let (mut pending, mut next_index, mut interrupted_at) = (BTreeMap::new(), 0, None);
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok((index, result)) => drop(pending.insert(index, result)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            while let Some(result) = pending.remove(&next_index) {
                if on_answer(&instances[next_index], result?).is_break() {
                    return Ok(());
                }
                next_index += 1;
            }
            if interrupt.load(Ordering::Relaxed)
                && interrupted_at.get_or_insert_with(Instant::now).elapsed() >= GRACE_PERIOD
            {
                cancel.store(true, Ordering::Relaxed);
            }
        }
    };
    thread::scope(|scope| {
        scope.spawn(move || for_each_index(instances.len(), request, &solve_index));
        let result = forward_in_order(receiver);
        cancel.store(true, Ordering::Relaxed);
        result
    })
}

fn restore_or_solve(
    batch: &Batch,
    instance: &BatchInstance,
    request: &Request,
    checkpoint: Option<&Checkpoint>,
    cancel: &AtomicBool,
) -> Result<Answer, Error> {
    let (number, problem) = (instance.number(), Problem::from(batch.build_instance(instance)?));
    if let Some(answer) = checkpoint.and_then(|file| file.restore_answer(number, &problem, request))
    {
        return Ok(answer);
    }
    let answer = solve_with(&problem, request, Control::new().interrupted_by(cancel))
        .map_err(|error| Error::InBatch { number, cause: error.into() })?;
    // A cancelled search may differ from a complete one, so a resumed run repeats it.
    if let Some(checkpoint) = checkpoint.filter(|_| !cancel.load(Ordering::Relaxed)) {
        checkpoint.append_answer(number, &answer)?;
    }
    Ok(answer)
}
