//! Coincident cities: several cities at one location, such as deliveries to one address.

mod groups;
mod shortcuts;
mod visits;

pub use groups::CoincidentCities;
