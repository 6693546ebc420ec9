#![doc = include_str!("../README.md")]

mod map;
mod read;
mod sheet;
mod table;
mod write;

pub use evotsp_model as model;
pub use evotsp_text::Error;
pub use map::Map;
pub use read::{
    Cells, Columns, InputFormat, Projection, Reading, Shape, StackedMatrix, from_rows,
    is_position_column_name, parse, parse_route_ids, parse_text,
};
pub use table::Table;
pub use write::{Format, Route};
