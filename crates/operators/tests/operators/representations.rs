use evotsp_model::{City, Rng};
use evotsp_operators::Representation;
use evotsp_operators::representation::{Adjacency, Ordinal, RandomKey};
use proptest::prelude::*;

use crate::*;

fn encode_and_decode<C: City, R: Representation>(
    codec: &mut R,
    path: &[usize],
) -> (Vec<R::Gene<C>>, Vec<usize>) {
    let (mut genome, mut decoded) =
        (vec![Default::default(); path.len()], vec![C::new(0); path.len()]);
    codec.encode(&to_cities::<C>(path), &mut genome, &mut Rng::new(1));
    codec.decode(&genome, &mut decoded);
    (genome, to_indices(&decoded))
}

fn check_encodings<C: City>(path: &[usize]) {
    assert_eq!(
        encode_and_decode::<C, _>(&mut Ordinal::default(), path),
        (to_cities(&reference::encode_ordinal(path)), path.to_vec())
    );
    let mut from_zero = path.to_vec();
    from_zero.rotate_left(reference::find_position(path, 0));
    assert_eq!(
        encode_and_decode::<C, _>(&mut Adjacency, path),
        (to_cities(&reference::encode_adjacency(path)), from_zero)
    );
    assert_eq!(encode_and_decode::<C, _>(&mut RandomKey::default(), path).1, path);
}

#[test]
fn encodings_match_reference_on_all_small_tours() {
    (1..=6).flat_map(list_permutations).for_each(|path| check_encodings::<u16>(&path));
}

#[test]
fn encodings_round_trip_with_u32_cities() {
    let path = build_random_path(70_000, &mut Rng::new(1));
    assert!(encode_and_decode::<u32, _>(&mut Ordinal::default(), &path).1 == path);
    assert!(encode_and_decode::<u32, _>(&mut RandomKey::default(), &path).1 == path);
}

#[test]
fn random_key_is_uniform_in_position_interval() {
    let (mut rng, mut keys) = (Rng::new(1), [0; 4]);
    assert_frequencies((8..12).map(|sixteenth| (sixteenth, 1.0)), || {
        RandomKey::default().encode::<u16>(&[3, 1, 0, 2], &mut keys, &mut rng);
        keys[0] >> 28
    });
}

proptest! {
    #![proptest_config(build_seeded_config(100))]

    #[test]
    fn encodings_match_reference_on_random_tours(city_count in 1..1500_usize, seed: u64) {
        let path = build_random_path(city_count, &mut Rng::new(seed));
        check_encodings::<u16>(&path);
        check_encodings::<u32>(&path);
    }

    #[test]
    fn random_key_decoding_is_stable_sort(keys in prop::collection::vec(any::<u32>(), 1..300), key_shift in 0..32_u32) {
        let keys: Vec<_> = keys.iter().map(|key| key >> key_shift).collect();
        let (mut path, mut expected) = (vec![0_u16; keys.len()], Vec::from_iter(0..keys.len()));
        RandomKey::default().decode(&keys, &mut path);
        expected.sort_by_key(|&city| keys[city]);
        prop_assert_eq!(to_indices(&path), expected);
    }
}
