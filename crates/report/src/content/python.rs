//! The note that an operator runs in Python, for every comparison of CPU time.

use crate::analysis::{Design, Ranking};
use crate::text::format_list;

/// Returns a sentence that names the ranked configurations with a Python operator, if there are any.
pub(super) fn format_note(design: &Design, ranking: &Ranking) -> Option<String> {
    let ranked = (0..ranking.ranked.len()).map(|index| ranking.get_configuration(design, index));
    let labels: Vec<&str> =
        ranked.filter(|each| each.record.uses_python).map(|each| each.label.as_str()).collect();
    let [verb, pronoun] = if labels.len() == 1 { ["calls", "its"] } else { ["call", "their"] };
    (!labels.is_empty()).then(|| {
        format!(
            "{} {verb} an operator written in Python, so {pronoun} CPU time includes the interpreter's overhead, which built-in operators do not have.",
            format_list(&labels, 4)
        )
    })
}

/// Returns the note with a leading space, to append to a caption, or an empty string.
pub(super) fn format_suffix(design: &Design, ranking: &Ranking) -> String {
    format_note(design, ranking).map(|note| format!(" {note}")).unwrap_or_default()
}
