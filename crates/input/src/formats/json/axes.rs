//! Recognises the keys that name a coordinate axis.

use super::node::Object;

/// The accepted spellings of each of two keys.
pub(super) type KeyPair<'a> = [&'a [&'a str]; 2];

const PLANAR_KEYS: KeyPair = [&["x", "xs"], &["y", "ys"]];
const GEOGRAPHIC_KEYS: KeyPair = [
    &["lat", "lats", "latitude", "latitudes"],
    &["lon", "lons", "lng", "lngs", "long", "longs", "longitude", "longitudes"],
];

/// Returns whether `object` has keys for x and y, or for latitude and longitude.
pub(super) fn has_coordinate_keys(object: &Object) -> bool {
    has_key_pair(object, &PLANAR_KEYS) || has_geographic_keys(object)
}

pub(super) fn has_geographic_keys(object: &Object) -> bool {
    has_key_pair(object, &GEOGRAPHIC_KEYS)
}

pub(super) fn has_key_pair(object: &Object, keys: &KeyPair) -> bool {
    keys.iter().all(|spellings| spellings.iter().any(|key| object.get(key).is_some()))
}

/// Returns whether a word in `key` names an axis, as in `depot_x` and `startLat`.
pub(super) fn contains_axis_name(key: &str) -> bool {
    let is_axis = |word: &str| {
        let mut names = PLANAR_KEYS.into_iter().chain(GEOGRAPHIC_KEYS).flatten();
        names.any(|name| name.eq_ignore_ascii_case(word))
    };
    let camel_case_suffix = key.rfind(char::is_uppercase).map_or("", |start| &key[start..]);
    key.split(|c: char| !c.is_alphabetic()).any(is_axis)
        || (key.contains(char::is_lowercase) && is_axis(camel_case_suffix))
}
