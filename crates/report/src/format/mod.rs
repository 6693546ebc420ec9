//! Renders tables and blocks. Text from user files is escaped in every format.

pub(crate) mod csv;
pub(crate) mod html;
pub(crate) mod latex;
pub(crate) mod markdown;
pub(crate) mod terminal;
mod text_format;
