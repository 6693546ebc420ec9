//! A lazily parsed JSON value. A complete tree would need many times the file's size in memory, and
//! would lose the key order and the line numbers.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer as _;
use serde::de::{MapAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

/// A slice of the file that is known to be one valid value.
#[derive(Clone, Copy)]
pub(super) struct Node<'a>(pub &'a str);

/// The keys and values of an object, in the file's order.
#[derive(Default)]
pub(super) struct Object<'a>(pub Vec<(Cow<'a, str>, Node<'a>)>);

impl<'a> Node<'a> {
    /// Returns the top-level values of `text`: one for JSON, and many for JSON Lines.
    pub fn parse_all(text: &'a str) -> serde_json::Result<Vec<Self>> {
        let values = Deserializer::from_str(text).into_iter::<&RawValue>();
        values.map(|value| Ok(Self(value?.get()))).collect()
    }

    pub fn is_array(self) -> bool {
        self.0.starts_with('[')
    }

    pub fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub fn is_scalar(self) -> bool {
        !self.is_array() && !self.is_object()
    }

    pub fn is_string(self) -> bool {
        self.0.starts_with('"')
    }

    /// Returns whether this is a number, or a string that contains one.
    pub fn is_number(self) -> bool {
        self.is_scalar() && self.to_text().parse::<f64>().is_ok()
    }

    /// Returns the items of an array. For any other value the result is empty.
    pub fn parse_array(self) -> Vec<Self> {
        let items = self.is_array().then(|| serde_json::from_str::<Vec<&RawValue>>(self.0));
        items
            .and_then(Result::ok)
            .unwrap_or_default()
            .into_iter()
            .map(|item| Self(item.get()))
            .collect()
    }

    /// Returns the entries of an object. For any other value the result is empty.
    pub fn parse_object(self) -> Object<'a> {
        let object =
            self.is_object().then(|| Deserializer::from_str(self.0).deserialize_map(ObjectVisitor));
        object.and_then(Result::ok).unwrap_or_default()
    }

    /// Returns the text of a cell: a string unquoted, `null` as empty, and any other value verbatim.
    pub fn to_text(self) -> Cow<'a, str> {
        match self.0 {
            "null" => "".into(),
            raw if !self.is_string() => raw.into(),
            raw if !raw.contains('\\') => raw[1..raw.len() - 1].into(),
            raw => serde_json::from_str::<String>(raw).map_or(raw.into(), Cow::Owned),
        }
    }
}

impl<'a> Object<'a> {
    /// Returns the value of `key`, which is case-insensitive.
    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        self.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|&(_, value)| value)
    }

    /// As [`Self::get`], but returns `null` if `key` is absent.
    pub fn get_or_null(&self, key: &str) -> Node<'a> {
        self.get(key).unwrap_or(Node("null"))
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.iter().map(|(key, _)| &**key)
    }

    pub fn values(&self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.0.iter().map(|&(_, value)| value)
    }
}

struct ObjectVisitor;

impl<'a> Visitor<'a> for ObjectVisitor {
    type Value = Object<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Object<'a>, A::Error> {
        let mut entries = Vec::new();
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            entries.push((Node(key.get()).to_text(), Node(value.get())));
        }
        Ok(Object(entries))
    }
}
