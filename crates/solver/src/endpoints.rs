//! The settings `open`, `start` and `end`, and fitting an initial tour to them.

use std::borrow::Cow;

use evotsp_model::{Ends, Instance, Tour};

use crate::settings::{END, OPEN, START, SettingsReader};
use crate::value::Label;
use crate::{SettingError, SolveError};

/// The endpoint settings, which apply to every solver.
#[derive(Clone)]
pub(crate) struct EndpointSettings {
    open: bool,
    start: Option<Label>,
    end: Option<Label>,
}

impl EndpointSettings {
    pub(crate) fn read(reader: &mut SettingsReader) -> Result<Self, SettingError> {
        let open = reader.read_optional(&OPEN)?;
        let start = reader.read_optional(&START)?;
        let end = reader.read_optional(&END)?;
        if open == Some(false) && end.is_some() {
            return Err(OPEN
                .0
                .build_value_error("false", "a closed tour has no end; remove open or end"));
        }
        Ok(Self { open: open.unwrap_or(end.is_some()), start, end })
    }

    pub(crate) fn has_start(&self) -> bool {
        self.start.is_some()
    }

    /// The city at which the tour begins, if one is named.
    pub(crate) fn find_start_city(&self, instance: &Instance) -> Result<Option<usize>, SolveError> {
        find_labelled_city(instance, START.0.name, self.start.as_ref())
    }

    /// Returns the endpoints if a path is requested. Equal endpoints mean a closed tour.
    pub(crate) fn resolve_ends(&self, instance: &Instance) -> Result<Option<Ends>, SolveError> {
        let start = self.find_start_city(instance)?;
        let end = find_labelled_city(instance, END.0.name, self.end.as_ref())?;
        let is_closed = start.is_some() && start == end;
        let is_path = self.open && !is_closed;
        Ok(is_path.then_some(Ends { start, end }))
    }

    /// Returns `instance`, with the endpoints if a path is requested.
    pub(crate) fn apply_endpoints<'i>(
        &self,
        instance: &'i Instance,
    ) -> Result<Cow<'i, Instance>, SolveError> {
        let Some(ends) = self.resolve_ends(instance)? else { return Ok(Cow::Borrowed(instance)) };
        if instance.ends() == Some(ends) {
            return Ok(Cow::Borrowed(instance));
        }
        match instance.clone().with_ends(ends) {
            Ok(instance) => Ok(Cow::Owned(instance)),
            Err(_) => Err(SolveError::Ends { instance: instance.name().into() }),
        }
    }
}

/// Returns `tour`, rotated or reversed as needed to satisfy the constraints of `instance`.
pub(crate) fn align_initial_tour(tour: &Tour, instance: &Instance) -> Result<Tour, SolveError> {
    if tour.len() != instance.cities() {
        let message = format!("has {} cities, expected {}", tour.len(), instance.cities());
        return Err(SolveError::InitialTour(message));
    }
    let ends = instance.ends().unwrap_or_default();
    let mut candidates = vec![rotate_to_endpoints(ends, tour.clone())];
    if instance.is_symmetric() {
        candidates.push(rotate_to_endpoints(ends, reverse_tour(tour)));
    }
    if let Some(end) = ends.end {
        candidates.retain(|candidate| candidate[candidate.len() - 1] as usize == end);
    }
    if candidates.is_empty() {
        return Err(SolveError::InitialTour("does not lead from the start to the end".into()));
    }
    candidates.retain(|candidate| instance.is_valid_tour(candidate));
    let cheapest = candidates.into_iter().min_by_key(|candidate| instance.cost(candidate));
    cheapest.ok_or(SolveError::InitialTour("lacks a fixed edge".into()))
}

/// Rotates `tour` to begin at `ends.find_start_city`, or else to stop at `ends.end`.
fn rotate_to_endpoints(ends: Ends, tour: Tour) -> Tour {
    if let Some(start) = ends.start {
        tour.starting_at(start)
    } else if let Some(end) = ends.end {
        reverse_tour(&reverse_tour(&tour).starting_at(end))
    } else {
        tour
    }
}

fn reverse_tour(tour: &Tour) -> Tour {
    Tour::new(tour.iter().rev().copied().collect()).expect("the cities are the same")
}

/// Returns the city that `label`, the value of the setting `key`, identifies.
fn find_labelled_city(
    instance: &Instance,
    key: &'static str,
    label: Option<&Label>,
) -> Result<Option<usize>, SolveError> {
    let Some(label) = label else { return Ok(None) };
    match instance.find_city(&label.0) {
        Ok(city) => Ok(Some(city)),
        Err(cause) => Err(SolveError::City { instance: instance.name().into(), key, cause }),
    }
}
