#![doc = include_str!("../README.md")]

mod concorde;
mod document;
mod instance;
mod keyword;
mod lkh;
mod matrix;
mod metric;
mod nodes;
mod rounding;
mod section;
mod text;
mod token;
mod tour;
mod write;

pub use evotsp_model as model;
pub use evotsp_text::Error;
pub use instance::{parse_instance, parse_instance_text, read_instance};
pub use keyword::is_tsplib;
pub use tour::{build_tour_from_ids, parse_tour, parse_tour_text, read_tour};
pub use write::{write_instance, write_tour};
