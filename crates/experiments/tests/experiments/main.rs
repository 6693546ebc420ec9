//! Plans, profiles, the runner and the store, through the public API.

mod configs;
mod corruption;
mod csv_instances;
mod errors;
mod in_memory;
mod inspecting;
mod labels;
mod pinned_format;
mod plans;
mod profiles;
mod project;
mod references;
mod results_directory;
mod resuming;
mod running;
mod statistics;
mod targets;
