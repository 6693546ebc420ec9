//! The thesis's terminology, for the reports that use it.

use evotsp_datasets::THESIS_GROUPS;

use crate::document::Block;
use crate::text::{format_group_name, format_list};

pub(super) fn build_thesis_terms() -> Block {
    let groups = Vec::from_iter(
        THESIS_GROUPS.iter().map(|group| format!("{group} has {}", format_group_name(group))),
    );
    Block::Paragraph(format!(
        "In the thesis's terms, E_opt is the gap: how much longer a tour is than the optimum, in per \
         cent. E_h is how much longer it is than the best tour of the construction heuristics, and \
         I_h how much shorter. Instances are grouped by size: {}.",
        format_list(&groups, usize::MAX)
    ))
}
