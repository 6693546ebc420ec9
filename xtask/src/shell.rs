//! Runs child processes, and propagates their exit statuses.

use std::io::{self, IsTerminal};
use std::process::{Command, ExitCode, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{env, thread};

use signal_hook::consts::{SIGINT, SIGTERM};

pub type Result<T = ()> = std::result::Result<T, TaskError>;

const INTERRUPTED_STATUS: u8 = 130;

/// The reason why a task failed.
#[derive(Debug)]
pub enum TaskError {
    /// A child process exited with this status, and has printed its own error message.
    ExitStatus(u8),
    /// The arguments are invalid.
    Usage(String),
    /// An operation failed, or a child process ended without an exit status.
    Io(String),
}

impl TaskError {
    /// Prints the error message, if there is one, and returns the exit code.
    pub fn print_error(self) -> ExitCode {
        let (status, message) = match self {
            Self::ExitStatus(status) => return status.into(),
            Self::Usage(message) => (2, message),
            Self::Io(message) => (1, message),
        };
        eprintln!("error: {message}");
        ExitCode::from(status)
    }
}

/// Handles SIGINT, SIGTERM and SIGHUP, so that xtask exits only after its child process has.
pub struct Shell {
    /// The last signal that has not been forwarded to the child process, or 0.
    pending_signal: Arc<AtomicUsize>,
}

impl Shell {
    pub fn new() -> Result<Self> {
        let pending_signal = Arc::default();
        for number in [SIGINT, SIGTERM].into_iter().chain(get_hangup_signal()) {
            signal_hook::flag::register_usize(number, Arc::clone(&pending_signal), number as usize)
                .map_err(|error| TaskError::Io(format!("cannot handle signals: {error}")))?;
        }
        Ok(Self { pending_signal })
    }

    pub fn run_command(&self, command: &mut Command) -> Result {
        // `cargo run` sets these for xtask. Inheriting them would rerun the build scripts that track them.
        for name in env::vars_os().filter_map(|(name, _)| name.into_string().ok()) {
            if name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") {
                command.env_remove(name);
            }
        }
        let outcome = self.spawn_and_wait(command);
        let program = command.get_program().display();
        match outcome.map_err(|error| TaskError::Io(format!("cannot run {program}: {error}")))? {
            None => Err(TaskError::ExitStatus(INTERRUPTED_STATUS)),
            Some(status) if status.success() => Ok(()),
            Some(status) => Err(match status.code().and_then(|code| code.try_into().ok()) {
                Some(code) => TaskError::ExitStatus(code),
                None => TaskError::Io(format!("{program} failed with {status}")),
            }),
        }
    }

    /// Returns the child's exit status, or `None` if xtask received a signal while it ran.
    fn spawn_and_wait(&self, command: &mut Command) -> io::Result<Option<ExitStatus>> {
        let mut child = command.spawn()?;
        let mut is_interrupted = false;
        loop {
            let status = child.try_wait()?;
            let signal = self.pending_signal.swap(0, Ordering::SeqCst) as i32;
            is_interrupted |= signal != 0;
            if status.is_some() {
                return Ok(status.filter(|_| !is_interrupted));
            }
            // A terminal sends SIGINT to the whole foreground process group, including the child.
            let has_terminal = || io::stdin().is_terminal() || io::stderr().is_terminal();
            if cfg!(unix) && signal != 0 && (signal != SIGINT || !has_terminal()) {
                Command::new("sh")
                    .arg("-c")
                    .arg(format!("kill -{signal} {}", child.id()))
                    .output()?;
            }
            thread::sleep(Duration::from_millis(10));
        }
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
