//! Reads the settings that more than one solver takes.

use evotsp_keys::SettingError;
use evotsp_local_search::Moves;
use evotsp_model::Count;

use crate::registry::Registry;
use crate::settings::{LOCAL_SEARCH, POPULATION, SettingsReader};

pub(crate) fn read_population(reader: &mut SettingsReader) -> Result<Count, SettingError> {
    match reader.read(&POPULATION)?.0 {
        Count::Fixed(1) => Err(POPULATION.0.build_value_error("1", "expected at least 2")),
        population => Ok(population),
    }
}

/// Reads the setting `local_search`. Returns `None` if it is `none`.
pub(crate) fn read_moves(
    reader: &mut SettingsReader,
    registry: &Registry,
) -> Result<Option<Moves>, SettingError> {
    let name = reader.read(&LOCAL_SEARCH)?;
    match Moves::ALL.iter().find(|moves| moves.name() == name) {
        None if name != "none" => Err(registry.build_unknown_name_error(LOCAL_SEARCH.0, &name)),
        moves => Ok(moves.copied()),
    }
}
