//! Typed access to the spanned tree of the `toml` crate, with errors that name the file and line.

use std::path::{Path, PathBuf};

use evotsp_solver::suggest_name;
use evotsp_text::{decode_with, quote_text, read_file, sanitize_text};
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};

const MAX_FILE_BYTES: usize = 16 << 20;

/// The path that errors show for a plan without a file.
pub(super) const IN_MEMORY_PATH: &str = "<plan>";

/// The TOML source of a plan or a study.
pub(super) struct Document {
    pub path: PathBuf,
    /// The directory that relative paths in the document are resolved against.
    pub base_directory: PathBuf,
    /// The plan's name if it sets no `name`.
    pub default_name: String,
    pub text: String,
    /// False for generated text, whose line numbers mean nothing to the user.
    has_line_numbers: bool,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = read_file(path, MAX_FILE_BYTES).map_err(|error| match error {
            evotsp_text::Error::Io { cause, .. } => {
                Error::input(path, format!("cannot read the plan: {cause}"))
            }
            error => error.into(),
        })?;
        let text = decode_with(&bytes, None, MAX_FILE_BYTES, |_| false).map_err(|error| {
            Error::Input { path: path.into(), line: error.line, message: error.message }
        })?;
        Ok(Self {
            path: path.into(),
            base_directory: path.parent().unwrap_or(Path::new("")).into(),
            default_name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            text: text.into_owned(),
            has_line_numbers: true,
        })
    }

    pub fn from_text(text: String, base_directory: &Path, has_line_numbers: bool) -> Self {
        Self {
            path: IN_MEMORY_PATH.into(),
            base_directory: base_directory.into(),
            default_name: "plan".into(),
            text,
            has_line_numbers,
        }
    }

    /// Parses the text and returns its top-level table.
    pub fn parse(&self) -> Result<Node<'_>> {
        let table = DeTable::parse(&self.text).map_err(|error| {
            let span = error.span();
            let token = span.clone().and_then(|span| self.text.get(span)).filter(|t| !t.is_empty());
            let location =
                token.map(|token| format!(" at {}", quote_text(token))).unwrap_or_default();
            let message = format!("invalid TOML{location}: {}", error.message());
            self.build_error(span.map(|span| span.start), &message)
        })?;
        let value = DeValue::Table(table.into_inner());
        Ok(Node { document: self, key: String::new(), offset: None, value })
    }

    fn build_error(&self, offset: Option<usize>, message: &str) -> Error {
        let get_line_number =
            |offset| self.text.bytes().take(offset).filter(|&b| b == b'\n').count() + 1;
        Error::Input {
            path: self.path.clone(),
            line: offset.filter(|_| self.has_line_numbers).map(get_line_number),
            message: sanitize_text(message),
        }
    }
}

/// Whether the file at `path` is valid TOML and has the top-level `key`.
pub(super) fn has_top_level_key(path: &Path, key: &str) -> bool {
    let Ok(document) = Document::read(path) else { return false };
    document.parse().is_ok_and(|root| root.value.get(key).is_some())
}

/// A TOML value with its key and source position. The items of a list have the list's key.
#[derive(Clone)]
pub(super) struct Node<'a> {
    pub document: &'a Document,
    pub key: String,
    /// The byte offset in the document; `None` for the top-level table.
    offset: Option<usize>,
    value: DeValue<'a>,
}

impl<'a> Node<'a> {
    fn make_child(&self, key: &str, offset: usize, value: &DeValue<'a>) -> Self {
        // Settings parse their values from text, as on the command line.
        let value = match value {
            DeValue::Datetime(datetime) => DeValue::String(datetime.to_string().into()),
            DeValue::Integer(integer) => DeValue::String(
                i128::from_str_radix(integer.as_str(), integer.radix())
                    .map_or_else(|_| integer.to_string(), |decimal| decimal.to_string())
                    .into(),
            ),
            other => other.clone(),
        };
        Self { document: self.document, key: key.to_owned(), offset: Some(offset), value }
    }

    /// Returns an error with `message` at this value's line.
    pub fn build_error(&self, message: impl ToString) -> Error {
        self.document.build_error(self.offset, &message.to_string())
    }

    /// Fails with `message` at this value's line.
    pub fn reject<T>(&self, message: impl ToString) -> Result<T> {
        Err(self.build_error(message))
    }

    /// Returns an error that names the key, its value and what was `expected` instead.
    pub fn build_value_error(&self, expected: &str) -> Error {
        let value = self.as_scalar().map(|text| format!(" {text:?}")).unwrap_or_default();
        self.build_error(format!("invalid {}{value}: expected {expected}", self.key))
    }

    /// Returns the error for a key that is not in `known_keys`.
    pub fn build_unknown_key_error(&self, known_keys: &[&str]) -> Error {
        self.build_error(format_unknown_name("key", &self.key, known_keys))
    }

    /// Returns the entries of a table in source order.
    pub fn to_fields(&self) -> Result<Vec<Self>> {
        let table = self.value.as_table().ok_or_else(|| self.build_value_error("a table"))?;
        let mut fields = Vec::new();
        for (key, value) in table {
            fields.push(self.make_child(key.get_ref(), key.span().start, value.get_ref()));
        }
        fields.sort_by_key(|field| field.offset);
        Ok(fields)
    }

    /// Returns the items of a non-empty list. Any other value counts as a list of one item.
    pub fn to_items(&self) -> Result<Vec<Self>> {
        match self.value.as_array() {
            Some(items) if items.is_empty() => Err(self.build_value_error("a non-empty list")),
            Some(items) => Ok((items.iter())
                .map(|item| self.make_child(&self.key, item.span().start, item.get_ref()))
                .collect()),
            None => Ok(vec![self.clone()]),
        }
    }

    pub fn is_list(&self) -> bool {
        self.value.is_array()
    }

    pub fn is_table(&self) -> bool {
        self.value.is_table()
    }

    /// Returns a scalar value as it would be typed after a flag.
    pub fn as_text(&self) -> Result<&str> {
        self.as_scalar().ok_or_else(|| self.build_value_error("a number or a string"))
    }

    pub fn as_bool(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.build_value_error("true or false"))
    }

    fn as_scalar(&self) -> Option<&str> {
        match &self.value {
            DeValue::String(text) => Some(text),
            DeValue::Float(float) => Some(float.as_str()),
            DeValue::Boolean(boolean) => Some(if *boolean { "true" } else { "false" }),
            _ => None,
        }
    }
}

/// Formats the message for an unknown `name` of some `kind`, such as a key. It suggests the closest
/// of `known_names`, or else lists them.
pub(super) fn format_unknown_name(kind: &str, name: &str, known_names: &[&str]) -> String {
    match suggest_name(name, known_names.iter().copied()) {
        Some(closest) => format!("unknown {kind} `{name}`; did you mean `{closest}`?"),
        None if known_names.is_empty() => format!("unknown {kind} `{name}`; there are none"),
        None => format!("unknown {kind} `{name}`; expected one of {}", known_names.join(", ")),
    }
}
