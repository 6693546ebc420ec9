//! Routes the library's warnings, which arise on any thread, to the Python call that caused them.

use std::sync::{Arc, Mutex, Once};

use pyo3::prelude::*;
use tracing::{Event, Span, Subscriber};
use tracing_subscriber::Registry;
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::FormatFields;
use tracing_subscriber::fmt::format::{DefaultFields, Writer};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;

use crate::errors::format_message;
use crate::sync::lock;

type Messages = Mutex<Vec<String>>;

/// Warnings from outside every span of [`Warnings`]. The next call emits them.
static UNATTRIBUTED: Messages = Mutex::new(Vec::new());

/// The warnings of one call: those that are logged inside its span.
pub struct Warnings {
    span: Span,
    messages: Arc<Messages>,
}

impl Warnings {
    pub fn new() -> Self {
        // This is not done at import, because the command installs its own subscriber.
        static INSTALL: Once = Once::new();
        INSTALL.call_once(|| {
            let subscriber = tracing_subscriber::registry().with(Collector).with(LevelFilter::WARN);
            // This fails only if the command has run in this process. It then prints the warnings.
            let _ = tracing::subscriber::set_global_default(subscriber);
        });
        let (span, messages) =
            (tracing::warn_span!(parent: None, "call"), Arc::<Messages>::default());
        span.with_subscriber(|(id, dispatch)| {
            if let Some(data) =
                dispatch.downcast_ref::<Registry>().and_then(|registry| registry.span(id))
            {
                data.extensions_mut().insert(messages.clone());
            }
        });
        Self { span, messages }
    }

    /// The span that each thread of the call must enter.
    pub fn span(&self) -> &Span {
        &self.span
    }

    /// Emits the collected warnings. A warnings filter may turn one into an exception.
    pub fn emit(&self, py: Python) -> PyResult<()> {
        emit_messages(py, &self.messages)?;
        emit_unattributed(py)
    }
}

/// Emits the warnings that belong to no call.
pub fn emit_unattributed(py: Python) -> PyResult<()> {
    emit_messages(py, &UNATTRIBUTED)
}

/// Emits `message` as an `EvotspWarning` on the current thread.
pub fn emit_warning(py: Python, message: &str) -> PyResult<()> {
    py.import("evotsp._errors")?.call_method1("emit_warning", (format_message(message),)).map(drop)
}

fn emit_messages(py: Python, messages: &Messages) -> PyResult<()> {
    let messages = std::mem::take(&mut *lock(messages));
    messages.iter().try_for_each(|message| emit_warning(py, message))
}

struct Collector;

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Collector {
    fn on_event(&self, event: &Event, context: Context<S>) {
        let mut message = String::new();
        if DefaultFields::new().format_fields(Writer::new(&mut message), event).is_ok() {
            let mut spans = context.event_scope(event).into_iter().flatten();
            let call = spans.find_map(|span| span.extensions().get::<Arc<Messages>>().cloned());
            let messages = call.as_deref().unwrap_or(&UNATTRIBUTED);
            lock(messages).push(message);
        }
    }
}
