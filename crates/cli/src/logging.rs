//! Writes the libraries' warnings and logs to standard error.

use evotsp::{Mention, spelled};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt::FormatFields;
use tracing_subscriber::fmt::format::{DefaultFields, Writer};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::terminal::print_stderr;

/// Installs a logger that shows warnings, and one more level per `verbosity`. `format_key` formats the
/// key placeholders in messages.
pub(crate) fn install(verbosity: u8, format_key: fn(&Mention) -> String) {
    let level = match verbosity {
        0 => LevelFilter::WARN,
        1 => LevelFilter::INFO,
        2 => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    let subscriber = tracing_subscriber::registry()
        .with(StderrLayer { format_key })
        .with(Targets::new().with_default(level));
    // An embedding program keeps a subscriber that it has already installed.
    let _ = tracing::subscriber::set_global_default(subscriber);
}

struct StderrLayer {
    format_key: fn(&Mention) -> String,
}

impl<S: Subscriber> Layer<S> for StderrLayer {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut line = match *event.metadata().level() {
            Level::WARN => "warning: ".into(),
            level => level.as_str().to_lowercase() + ": ",
        };
        if DefaultFields::new().format_fields(Writer::new(&mut line), event).is_ok() {
            print_stderr(&spelled(&line, self.format_key));
        }
    }
}
