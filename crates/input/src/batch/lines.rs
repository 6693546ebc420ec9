//! The text format with one instance per line, `x y x y ... output` and a tour, from Vinyals,
//! Fortunato and Jaitly, "Pointer Networks" (2015).

use evotsp_model::{Instance, Tour};
use evotsp_places::Reading;
use evotsp_text::{ParseError, bail, normalize_typography, quote_text};

use super::instance::{BatchInstance, MAX_INSTANCES, to_city_id};
use super::options::interpret_pairs;
use super::selection::Selection;

/// The token between the points and the tour.
const TOUR_MARKER: &str = "output";

/// The maximum number of header and comment lines before the first instance.
const MAX_PREAMBLE_LINES: usize = 100;

/// Returns whether the first data line of `text` has at least three points and then [`TOUR_MARKER`].
pub(super) fn is_batch(text: &str) -> bool {
    let prefix_length = text.split_inclusive('\n').take(MAX_PREAMBLE_LINES + 1).map(str::len).sum();
    let Some((_, first_line)) = iter_data_lines(&text[..prefix_length]).next() else {
        return false;
    };
    let first_line = normalize_typography(first_line);
    let first_word =
        split_tokens(&first_line).enumerate().find(|(_, token)| parse_number(token).is_none());
    first_word.is_some_and(|(index, word)| index >= 6 && word.eq_ignore_ascii_case(TOUR_MARKER))
}

/// Returns the selected instances and the total instance count.
pub(super) fn read_instances(
    text: &str,
    source_name: &str,
    selection: &Selection,
    options: &Reading,
) -> Result<(Vec<BatchInstance>, usize), ParseError> {
    let (mut instances, mut instance_count) = (Vec::new(), 0);
    let mut invalid_tour_lines = Vec::new();
    let mut lines = iter_data_lines(text).peekable();
    let header = lines.next_if(|(_, content)| is_numbered_header(content));
    let has_index_column = header.is_some_and(|(_, content)| content.starts_with([',', ';', '\t']));
    for (line, content) in lines {
        instance_count += 1;
        if !selection.contains(instance_count) {
            continue;
        } else if instances.len() == MAX_INSTANCES {
            bail!(line, "a batch may have at most {MAX_INSTANCES} instances");
        }
        let content = normalize_typography(content);
        let mut tokens = split_tokens(&content).skip(usize::from(has_index_column));
        let data = interpret_pairs(parse_points(&mut tokens, line)?, options);
        let data = data.map_err(|message| ParseError::at_line(line, message))?;
        let mut instance = BatchInstance { number: instance_count, data, tour: None };
        let tour_tokens: Vec<&str> = tokens.collect();
        instance.tour = parse_tour(&tour_tokens, &instance);
        if instance.tour.is_none() && !tour_tokens.is_empty() {
            invalid_tour_lines.push(line);
        }
        instances.push(instance);
    }
    selection.check_range(instance_count)?;
    if let Some(first_line) = invalid_tour_lines.first() {
        tracing::warn!(
            "{source_name}:{first_line}: the tour after `{TOUR_MARKER}` does not visit each point \
             once, on {} of the lines; those tours are ignored",
            invalid_tour_lines.len()
        );
    }
    Ok((instances, instance_count))
}

/// Returns the tour on the first line of `text` that has the points of `instance`.
pub(super) fn find_tour(text: &str, instance: &BatchInstance) -> Result<Tour, ParseError> {
    for (line, content) in iter_data_lines(text) {
        let content = normalize_typography(content);
        let mut tokens = split_tokens(&content);
        if instance.as_pairs() == Some(&parse_points(&mut tokens, line)?) {
            let tour = parse_tour(&tokens.collect::<Vec<_>>(), instance);
            return tour.ok_or_else(|| instance.build_tour_error());
        }
    }
    Err(ParseError::without_line(format!(
        "no line has the points of instance {}",
        instance.number()
    )))
}

/// Returns whether `line` is the header `0,1,2,3,...` that pandas writes for unnamed columns.
fn is_numbered_header(line: &str) -> bool {
    let line = normalize_typography(line);
    split_tokens(&line).count() >= 4
        && split_tokens(&line).zip(0..).all(|(token, index)| token == index.to_string())
}

/// Returns the number and the text of each line, except empty lines, comments and leading text.
fn iter_data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let get_first_token =
        |line: &str| split_tokens(&normalize_typography(line)).next().map(str::to_owned);
    let lines =
        (1..).zip(text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r')));
    lines
        .skip_while(move |(_, line)| {
            get_first_token(line).is_none_or(|token| parse_number(&token).is_none())
        })
        .filter(move |(_, line)| get_first_token(line).is_some_and(|token| !token.starts_with('#')))
}

/// Splits `line` into tokens. A comma is the decimal mark if the line has no decimal point and each
/// token with a comma is a valid number; otherwise it is a delimiter.
fn split_tokens(line: &str) -> impl Iterator<Item = &str> {
    let is_delimiter = |c: char| c.is_ascii_whitespace() || matches!(c, ';' | '"' | '\'');
    let allows_decimal_comma = |token: &str| !token.contains(',') || parse_number(token).is_some();
    let is_comma_delimited = line.contains(',')
        && (line.contains('.') || !line.split(is_delimiter).all(allows_decimal_comma));
    line.split(move |c| is_delimiter(c) || (is_comma_delimited && c == ','))
        .filter(|token| !token.is_empty())
}

fn parse_number(token: &str) -> Option<f64> {
    match token.split_once(',') {
        None => token.parse().ok(),
        Some(("", _) | (_, "")) => None,
        Some((integer, fraction)) => format!("{integer}.{fraction}").parse().ok(),
    }
}

/// Consumes `tokens` up to and including [`TOUR_MARKER`], and returns the points before it.
fn parse_points<'a>(
    tokens: &mut impl Iterator<Item = &'a str>,
    line: usize,
) -> Result<Vec<[f64; 2]>, ParseError> {
    let mut coordinates = Vec::new();
    for token in tokens.take_while(|token| !token.eq_ignore_ascii_case(TOUR_MARKER)) {
        match parse_number(token) {
            Some(value) if value.is_finite() => coordinates.push(value),
            _ => bail!(line, "{} is not a coordinate", quote_text(token)),
        }
    }
    let (points, remainder) = coordinates.as_chunks::<2>();
    if points.is_empty() || !remainder.is_empty() {
        bail!(line, "expected x y for each point, but there are {} numbers", coordinates.len());
    } else if points.len() > Instance::MAX_CITIES {
        bail!(line, "an instance may have at most {} points", Instance::MAX_CITIES);
    }
    Ok(points.to_vec())
}

/// Returns `None` unless `tokens` are the ids of a valid tour of `instance`.
fn parse_tour(tokens: &[&str], instance: &BatchInstance) -> Option<Tour> {
    let ids: Option<_> = tokens.iter().map(|token| to_city_id(parse_number(token)?)).collect();
    instance.build_tour(ids?)
}
