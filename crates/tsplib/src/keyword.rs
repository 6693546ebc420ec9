//! The TSPLIB keywords, and detection of the format by them.

use evotsp_text::normalize_typography;

const FIELDS: &[&str] = &[
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "CAPACITY",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_DATA_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    // LKH's extensions.
    "SCALE",
    "SALESMEN",
    "VEHICLES",
];

pub(crate) const NODE_COORDS: &str = "NODE_COORD_SECTION";
pub(crate) const EDGE_WEIGHTS: &str = "EDGE_WEIGHT_SECTION";
pub(crate) const DISPLAY_DATA: &str = "DISPLAY_DATA_SECTION";
pub(crate) const FIXED_EDGES: &str = "FIXED_EDGES_SECTION";
pub(crate) const TOUR: &str = "TOUR_SECTION";
pub(crate) const SECTIONS: &[&str] = &[NODE_COORDS, EDGE_WEIGHTS, DISPLAY_DATA, FIXED_EDGES, TOUR];

/// The keyword at the start of a line.
pub(crate) enum Keyword<'a> {
    /// A field's name, and its value.
    Field(&'static str, &'a str),
    /// A section's name, and the rest of its first line.
    Section(&'a str, &'a str),
    /// An unknown word that is followed by `:` or `=`.
    Unknown(&'a str),
    Eof,
}

impl<'a> Keyword<'a> {
    /// Returns `None` if `line` does not start with a keyword.
    pub fn parse(line: &'a str) -> Option<Self> {
        let line = line.trim_ascii_start();
        if !line.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        let word_length = line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let (word, rest) = line.split_at(word_length.unwrap_or(line.len()));
        let value = rest.trim_ascii_start().strip_prefix([':', '=']);
        let rest = value.unwrap_or(rest);
        let is_word = |name: &str| name.eq_ignore_ascii_case(word);
        let find_word_in =
            |names: &[&'static str]| names.iter().copied().find(|name| is_word(name));
        let suffix = word.rsplit_once('_').map_or("", |(_, suffix)| suffix);
        if let Some(key) = find_word_in(FIELDS) {
            Some(Self::Field(key, rest.trim_ascii()))
        } else if suffix.eq_ignore_ascii_case("SECTION") {
            Some(Self::Section(find_word_in(SECTIONS).unwrap_or(word), rest))
        } else if is_word("FIXED_EDGES") {
            Some(Self::Section(FIXED_EDGES, rest))
        } else if is_word("EOF") {
            Some(Self::Eof)
        } else {
            value.map(|_| Self::Unknown(word))
        }
    }
}

/// Returns whether `text` is a TSPLIB file, valid or not: some line has a keyword that a CSV table
/// would not have. An HTML page also counts, because it is the usual result of a failed download.
pub fn is_tsplib(text: &str) -> bool {
    is_html(text) || text.lines().any(|line| has_tsplib_keyword(&normalize_typography(line)))
}

fn has_tsplib_keyword(line: &str) -> bool {
    match Keyword::parse(line) {
        // A table may have a column called DIMENSION or TYPE.
        Some(Keyword::Section(_, rest) | Keyword::Field(_, rest)) if rest.contains([',', ';']) => {
            false
        }
        Some(Keyword::Section(name, _)) => SECTIONS.contains(&name),
        Some(Keyword::Field("DIMENSION", value)) => value.split_whitespace().count() == 1,
        Some(Keyword::Field("TYPE", value)) => {
            ["TSP", "ATSP", "TOUR"].iter().any(|name| value.eq_ignore_ascii_case(name))
        }
        Some(Keyword::Field(key, _)) => key.starts_with("EDGE_"),
        _ => false,
    }
}

pub(crate) fn is_html(text: &str) -> bool {
    let prefix: String = text.trim_start().chars().take(1024).collect();
    prefix.starts_with('<') && prefix.to_ascii_lowercase().contains("html")
}
