//! The format-independent parts of a report.

use crate::charts::Chart;
use crate::table::Table;
use crate::thesis::Verdict;

/// One part of a page or summary. All text is unescaped; each format escapes it.
pub(crate) enum Block {
    Heading(String),
    Subheading(String),
    /// The main result.
    Headline(String),
    Paragraph(String),
    /// A highlighted caveat.
    Warning(String),
    /// Terms with their descriptions.
    Definitions(Vec<(String, String)>),
    Table(Table),
    /// Shown on the page only.
    Figures(Vec<Figure>),
    /// A section that is collapsed on the page.
    Details(Details),
}

pub(crate) struct Figure {
    /// The file stem, until [`assign_figure_names`] replaces it with the file name.
    pub name: String,
    pub caption: String,
    pub chart: Chart,
}

pub(crate) struct Details {
    pub title: String,
    /// The verdict on the claim in `title`, and a summary of the reasons.
    pub verdict: Option<(Verdict, String)>,
    pub blocks: Vec<Block>,
}

impl Block {
    pub fn details(title: impl Into<String>, blocks: Vec<Self>) -> Self {
        Self::Details(Details { title: title.into(), verdict: None, blocks })
    }
}

/// Assigns each figure a file name that is valid and unique on any file system, and returns the figures.
pub(crate) fn assign_figure_names(blocks: &mut [Block]) -> Vec<&Figure> {
    let mut used_names = std::collections::HashSet::new();
    let mut figures = collect_figures(blocks);
    for figure in &mut figures {
        let words =
            figure.name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
        stem.truncate(100);
        figure.name = format!("{stem}.svg");
        for copy_number in 2.. {
            if used_names.insert(figure.name.clone()) {
                break;
            }
            figure.name = format!("{stem}-{copy_number}.svg");
        }
    }
    figures.into_iter().map(|figure| &*figure).collect()
}

fn collect_figures(blocks: &mut [Block]) -> Vec<&mut Figure> {
    let nested = blocks.iter_mut().flat_map(|block| match block {
        Block::Figures(figures) => figures.iter_mut().collect(),
        Block::Details(details) => collect_figures(&mut details.blocks),
        _ => Vec::new(),
    });
    nested.collect()
}
