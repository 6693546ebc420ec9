//! Writes a plan template and its JSON Schema.

use std::path::Path;

use evotsp_solver::Registry;

use crate::error::Error;
use crate::output_file::OutputFile;

const TEMPLATE: &str = include_str!("template.toml");

/// The name of the schema file, which the first line of the template gives to editors.
pub const SCHEMA_FILE: &str = "evotsp.schema.json";

/// Writes a plan template to `path`, which must not exist, and [`SCHEMA_FILE`] with the operators of
/// `registry` to the same directory. Only an earlier schema is replaced. After an error there is no plan.
pub fn write_plan_template(path: &Path, registry: &Registry) -> Result<(), Error> {
    let plan_file = OutputFile::check_without_key(path, "toml")?;
    if path.symlink_metadata().is_ok() {
        return Err(plan_file.build_error("it exists already; use another path"));
    }
    let schema_path = path.with_file_name(SCHEMA_FILE);
    let schema_file = OutputFile::check_without_key(&schema_path, "json")?;
    schema_file.check_existing("evotsp's schema", &|bytes| {
        String::from_utf8_lossy(bytes).contains(r#""title": "An evotsp plan""#)
    })?;
    schema_file
        .write(|out| out.write_all(evotsp_experiments::build_schema(registry).as_bytes()))?;
    plan_file.write(|out| out.write_all(TEMPLATE.as_bytes()))
}
