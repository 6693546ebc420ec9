//! Seeded property tests: written files parse to the same data, and no input causes a panic.

use evotsp_model::{Instance, Metric, Rng, Tour};
use evotsp_tsplib::{parse_instance, parse_tour, write_instance, write_tour};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::{collect_edge_lengths, collect_ids, parse_valid_instance};

/// Returns a random instance and a tour of it. Some edges of the tour are fixed.
fn generate_instance(seed: u64) -> (Instance, Tour) {
    let mut rng = Rng::new(seed);
    let city_count = 1 + rng.below(9);
    let divisor = [1.0, 8.0, 1000.0, 7.0][rng.below(4)];
    let sample_number = |rng: &mut Rng| (rng.below(200_000) as f64 - 50_000.0) / divisor;
    let mut instance = if rng.draw_bool(0.5) {
        let metric = Metric::ALL[rng.below(Metric::ALL.len())];
        let points = (0..city_count).map(|_| [(); 3].map(|()| sample_number(&mut rng))).collect();
        let ids = (0..city_count).map(|city| (5 * city + rng.below(5)) as i64).collect();
        Instance::from_points("", metric, points).unwrap().with_ids(ids).unwrap()
    } else {
        let mut weights: Vec<_> =
            (0..city_count * city_count).map(|_| sample_number(&mut rng)).collect();
        if rng.draw_bool(0.5) {
            (0..city_count * city_count).for_each(|cell| {
                weights[cell] = weights[cell % city_count * city_count + cell / city_count]
            });
        }
        Instance::from_real_matrix("", city_count, weights).unwrap()
    };
    if rng.draw_bool(0.5) {
        let positions =
            (0..city_count).map(|_| [(); 2].map(|()| sample_number(&mut rng))).collect();
        instance = instance.with_display(positions).unwrap();
    }
    let mut order = Tour::canonical(city_count).into_vec();
    rng.shuffle(&mut order);
    let fixed_edges =
        order.windows(2).filter(|_| rng.draw_bool(0.2)).map(|w| (w[0], w[1])).collect();
    (instance.with_fixed_edges(fixed_edges).unwrap(), Tour::new(order).unwrap())
}

fn write_files(instance: &Instance, comment: &str, tour: &Tour) -> [Vec<u8>; 2] {
    let mut files = [Vec::new(), Vec::new()];
    write_instance(instance, comment, &mut files[0]).unwrap();
    write_tour(tour, instance, &mut files[1]).unwrap();
    files
}

const ADVERSARIAL_TEXT: &str = "(EOF|TYPE: CVRP|1 2 3|[\r\n\0\x1a\u{85}]|.){0,8}";

fn generate_insertion() -> impl Strategy<Value = Vec<u8>> {
    let pattern =
        "-1|0|1e308|nan|-inf|9223372036854775807|4294967295|[\r\n :#.é-]|\nEOF\n|\nX_SECTION";
    prop_oneof![pattern.prop_map(String::into_bytes), prop::collection::vec(any::<u8>(), 0..3)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn written_files_parse_to_same_data(seed: u64, name in ADVERSARIAL_TEXT, comment in ADVERSARIAL_TEXT) {
        let (instance, tour) = generate_instance(seed);
        let instance = instance.with_name(name);
        let [instance_file, tour_file] = write_files(&instance, &comment, &tour);
        let actual = parse_valid_instance(instance_file);
        prop_assert_eq!(collect_edge_lengths(&actual), collect_edge_lengths(&instance));
        prop_assert_eq!(collect_ids(&actual), collect_ids(&instance));
        prop_assert_eq!(actual.display(), instance.display());
        prop_assert_eq!(actual.fixed_edges(), instance.fixed_edges());
        prop_assert_eq!(parse_tour(&tour_file, "f", &actual).unwrap(), tour);
    }

    #[test]
    fn corrupt_files_give_finite_length_or_single_line_error(
        seed: u64,
        edits in prop::collection::vec((any::<Index>(), 0..4_usize, generate_insertion()), 1..4),
    ) {
        let (instance, tour) = generate_instance(seed);
        let mut files = write_files(&instance, "", &tour);
        for file in &mut files {
            for (position, removed_count, inserted) in &edits {
                let start = position.index(file.len());
                file.splice(start..file.len().min(start + removed_count), inserted.iter().copied());
            }
        }
        for length in [
            parse_instance(&files[0], "f").map(|actual| actual.length(&Tour::canonical(actual.cities()))),
            parse_tour(&files[1], "f", &instance).map(|actual| instance.length(&actual)),
        ] {
            match length.map_err(|error| error.to_string()) {
                Ok(length) => prop_assert!(length.is_finite()),
                Err(text) => prop_assert!(text.starts_with("f:") && !text.contains(char::is_control)),
            }
        }
    }
}
