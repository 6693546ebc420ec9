//! Handles SIGINT (Ctrl-C), SIGTERM and SIGHUP.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{io, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::error::{CliError, INTERRUPTED_STATUS, Result};

/// Signals within this interval count as one, because `timeout` signals a process and then its group.
const DEBOUNCE_INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct Signals {
    received: Arc<AtomicBool>,
    exits_immediately: Arc<AtomicBool>,
}

impl Signals {
    /// Installs the handlers. Until [`Self::defer`] is called, a signal terminates the process
    /// immediately.
    pub fn install() -> Result<Self> {
        let signals = Self { received: Arc::default(), exits_immediately: Arc::new(true.into()) };
        let to_error = |error| CliError::Runtime(format!("cannot handle signals: {error}"));
        signals.register_handlers().map_err(to_error)?;
        Ok(signals)
    }

    fn register_handlers(&self) -> io::Result<()> {
        for signal in [SIGINT, SIGTERM].into_iter().chain(get_hangup_signal()) {
            let condition = self.exits_immediately.clone();
            flag::register_conditional_shutdown(signal, INTERRUPTED_STATUS.into(), condition)?;
            flag::register(signal, self.received.clone())?;
        }
        // With this handler, exceeding the file size limit fails the write instead of killing the
        // process.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(())
    }

    /// Enables graceful shutdown: the first signal only sets the returned flag, and a second one
    /// terminates the process.
    pub fn defer(&self) -> &AtomicBool {
        self.exits_immediately.store(false, Ordering::SeqCst);
        let (received, exits_immediately) = (self.received.clone(), self.exits_immediately.clone());
        thread::spawn(move || {
            while !received.load(Ordering::SeqCst) {
                thread::sleep(DEBOUNCE_INTERVAL);
            }
            thread::sleep(DEBOUNCE_INTERVAL);
            exits_immediately.store(true, Ordering::SeqCst);
        });
        &self.received
    }

    pub fn is_received(&self) -> bool {
        self.received.load(Ordering::SeqCst)
    }
}

/// Returns SIGHUP, unless the process ignores it, as under `nohup`.
#[cfg(unix)]
#[expect(unsafe_code, reason = "neither std nor signal-hook can query a signal's disposition")]
fn get_hangup_signal() -> Option<i32> {
    // SAFETY: All-zero bytes are a valid `sigaction`. With a null new action, the call only writes the
    // current action to `action`.
    let is_ignored = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    };
    (!is_ignored).then_some(libc::SIGHUP)
}

#[cfg(not(unix))]
fn get_hangup_signal() -> Option<i32> {
    None
}
