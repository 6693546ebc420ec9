//! The valid values of the named settings, with a summary of each.

use evotsp_keys::Key;
use evotsp_local_search::Moves;

use super::description::Description;
use super::entry::Entry;
use crate::settings::{CROSSOVER, INIT, LOCAL_SEARCH, MUTATION, REPLACEMENT, SELECTION, SOLVER};

const INITS: &[(&str, &str)] = &[
    ("random", "distinct random tours"),
    ("heuristics", "the heuristics' shortest distinct tours, padded with random tours"),
];

/// A valid value of a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Listing {
    /// The setting.
    pub key: &'static str,
    /// The name.
    pub name: &'static str,
    /// The representation that it works on, if it is tied to one.
    pub representation: Option<&'static str>,
    /// One line on what it does.
    pub summary: &'static str,
    /// Alternative names, such as those in the literature.
    pub aliases: &'static [&'static str],
}

/// Returns every value, including those of `solvers` and `entries`, grouped by setting.
pub(super) fn list<'a>(
    solvers: impl Iterator<Item = &'a Description>,
    entries: &[Entry],
) -> Vec<Listing> {
    let row = |key: Key, name, summary| Listing {
        key: key.name,
        name,
        representation: None,
        summary,
        aliases: &[],
    };
    let operators = |key: Key| {
        let of_key = entries.iter().filter(move |entry| entry.role.key().name == key.name);
        of_key.map(move |Entry { description, role, .. }| Listing {
            representation: role.representation(),
            aliases: description.aliases,
            ..row(key, description.name, description.summary)
        })
    };
    let mut rows = Vec::new();
    rows.extend(solvers.map(|solver| Listing {
        aliases: solver.aliases,
        ..row(SOLVER.0, solver.name, solver.summary)
    }));
    rows.extend(operators(CROSSOVER.0));
    rows.extend(operators(MUTATION.0));
    rows.push(row(MUTATION.0, "none", "no mutation"));
    rows.extend(operators(SELECTION.0));
    rows.extend(operators(REPLACEMENT.0));
    rows.extend(INITS.iter().map(|(name, summary)| row(INIT.0, name, summary)));
    rows.extend(Moves::ALL.iter().map(|moves| row(LOCAL_SEARCH.0, moves.name(), moves.summary())));
    rows.push(row(LOCAL_SEARCH.0, "none", "no local search"));
    rows
}
