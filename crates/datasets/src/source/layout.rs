//! The directory layouts of mirrors.

use crate::catalogue::ProblemType;

/// Path templates for a file in a mirror. `TYPE` is `tsp` or `atsp`, and `FILE` is the file name.
pub(super) const LAYOUTS: [&str; 4] = ["TYPE/FILE", "TYPE/FILE.gz", "FILE", "FILE.gz"];

pub(super) fn expand_layout(layout: &str, problem_type: ProblemType, file_name: &str) -> String {
    layout.replace("TYPE", problem_type.extension()).replace("FILE", file_name)
}
