//! Interned settings, stop rules and identities, since a plan may have millions of configurations.

use std::collections::{BTreeMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

type Pair = Arc<(String, String)>;

/// Keys and values in plan syntax, sorted by key. Serialized as a map.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct KeyValues(Box<[Pair]>);

impl KeyValues {
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|pair| (pair.0.as_str(), pair.1.as_str()))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.iter().find(|(candidate, _)| *candidate == key).map(|(_, value)| value)
    }

    pub fn to_map(&self) -> BTreeMap<String, String> {
        self.iter().map(|(key, value)| (key.to_owned(), value.to_owned())).collect()
    }
}

impl<K: Into<String>> FromIterator<(K, String)> for KeyValues {
    fn from_iter<I: IntoIterator<Item = (K, String)>>(pairs: I) -> Self {
        let pairs = pairs.into_iter().map(|(key, value)| Arc::new((key.into(), value)));
        let mut pairs: Box<[Pair]> = pairs.collect();
        pairs.sort();
        Self(pairs)
    }
}

impl Serialize for KeyValues {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for KeyValues {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        BTreeMap::<String, String>::deserialize(deserializer).map(Self::from_iter)
    }
}

/// A configuration's identity, split into parts that can be interned. Serialized as one string.
#[derive(Debug, Serialize, Deserialize, Clone)]
#[serde(from = "String", into = "String")]
pub(crate) struct Identity(Box<[Arc<String>]>);

impl Identity {
    pub fn to_text(&self) -> String {
        self.0.iter().map(|part| part.as_str()).collect()
    }
}

impl From<String> for Identity {
    fn from(text: String) -> Self {
        Self(text.split_inclusive(';').map(|part| Arc::new(part.to_owned())).collect())
    }
}

impl From<Identity> for String {
    fn from(identity: Identity) -> Self {
        identity.to_text()
    }
}

/// Deduplicates key-value pairs and identity parts across configurations.
#[derive(Default)]
pub(crate) struct Interner {
    pairs: HashSet<Pair>,
    identity_parts: HashSet<Arc<String>>,
}

impl Interner {
    pub fn intern_values(&mut self, values: &mut KeyValues) {
        values.0 = intern_all(&values.0, &mut self.pairs);
    }

    pub fn intern_identity(&mut self, identity: &mut Identity) {
        identity.0 = intern_all(&identity.0, &mut self.identity_parts);
    }
}

/// Returns the interned copy of each of `parts`, and adds new ones to `interned`.
fn intern_all<T: Eq + Hash>(parts: &[Arc<T>], interned: &mut HashSet<Arc<T>>) -> Box<[Arc<T>]> {
    let mut copies = Vec::with_capacity(parts.len());
    for part in parts {
        if let Some(copy) = interned.get(part) {
            copies.push(copy.clone());
        } else {
            interned.insert(part.clone());
            copies.push(part.clone());
        }
    }
    copies.into()
}
