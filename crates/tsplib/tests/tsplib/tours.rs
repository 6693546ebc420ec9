//! Reading and writing tours.

use evotsp_model::{Instance, Tour};
use evotsp_tsplib::{parse_tour, write_instance, write_tour};

use crate::{TRIANGLE, assert_rejected, parse_valid_instance};

#[test]
fn formatting_variants_parse_to_same_tour() {
    for text in [
        "NAME : t\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n3\n1\n2\n-1\n-1\nEOF\n",
        "\u{feff}tour_section:\r\n  3 1\r\n 2",
        "TOUR_SECTION\n3 1 2 3 -1",
        "TOUR_SECTION\n2 0 1 -1",
        "\n3 1 2\n",
        "# best so far\n3.0\n1.0\n2.0\n-1\nEOF\n",
    ] {
        assert_eq!(
            *parse_tour(text.as_bytes(), "t", &parse_valid_instance(TRIANGLE)).unwrap(),
            [2, 0, 1],
            "{text}"
        );
    }
}

#[test]
fn invalid_tour_reports_line_and_reason() {
    for (text, expected) in [
        ("TOUR_SECTION\n1\n2\n2\n-1", "t:4: node 2 is visited twice, first on line 3"),
        ("TOUR_SECTION\n1\n3\n-1", "t:3: the tour visits 2 of 3 nodes: node 2 is missing"),
        ("TOUR_SECTION\n1 2\n4", "t:3: the instance has no node 4"),
        ("TOUR_SECTION\n0 1 3", "t:2: the instance has no node 0"),
        (
            "TOUR_SECTION\n1 2 3 -1\n3 2 1 -1",
            "t:3: TOUR_SECTION continues after its terminating -1",
        ),
        ("DIMENSION: 4\nTOUR_SECTION\n1 2 3", "t:1: DIMENSION is 4 but the instance has 3 nodes"),
        ("TYPE: TOUR", "t:1: there is no TOUR_SECTION"),
        (TRIANGLE, "t:2: TYPE is `TSP`, but a tour has TYPE : TOUR"),
        (" \n", "t:1: the file is empty"),
    ] {
        assert_rejected(
            parse_tour(text.as_bytes(), "t", &parse_valid_instance(TRIANGLE)),
            expected,
        );
    }
}

#[test]
fn write_tour_uses_instance_ids_and_sanitizes_name() {
    let instance = parse_valid_instance(TRIANGLE)
        .with_ids(vec![30, 0, 7])
        .unwrap()
        .with_name("a\rEOF\u{2028}b");
    let mut text = Vec::new();
    write_tour(&Tour::new(vec![2, 0, 1]).unwrap(), &instance, &mut text).unwrap();
    let expected = "NAME : a EOF b.tour\nTYPE : TOUR\nCOMMENT : Length = 120\nDIMENSION : 3\n\
                    TOUR_SECTION\n7\n30\n0\n-1\nEOF\n";
    assert_eq!(str::from_utf8(&text), Ok(expected));
}

#[test]
fn writers_reject_unrepresentable_data_before_writing() {
    let matrix = Instance::from_matrix("pair", 2, vec![0, 1, 1, 0]).unwrap();
    let with_ids = |ids: [i64; 2]| matrix.clone().with_ids(ids.into()).unwrap();
    let mut text = Vec::new();
    assert!(write_tour(&Tour::canonical(2), &with_ids([-1, 2]), &mut text).is_err());
    assert!(write_tour(&Tour::canonical(2), &with_ids([2, 2]), &mut text).is_err());
    assert!(write_tour(&Tour::canonical(3), &matrix, &mut text).is_err());
    assert!(write_instance(&with_ids([5, 6]), "", &mut text).is_err());
    assert!(text.is_empty());
}

#[test]
fn writers_report_io_errors() {
    let instance = parse_valid_instance(TRIANGLE);
    assert!(write_tour(&Tour::canonical(3), &instance, &mut [0; 20][..]).is_err());
    assert!(write_instance(&instance, "", &mut [0; 20][..]).is_err());
}

#[test]
fn concorde_tours_are_zero_based_regardless_of_ids() {
    let sparse_ids = TRIANGLE.replace("\n3 0 40", "\n30 0 40");
    for instance in [parse_valid_instance(TRIANGLE), parse_valid_instance(sparse_ids)] {
        for text in ["3\n2 0 1 \n", "3\r\n2 0\r\n1", "3 3\n2 0 40\n0 1 30\n1 2 50\n"] {
            assert_eq!(*parse_tour(text.as_bytes(), "t", &instance).unwrap(), [2, 0, 1], "{text}");
        }
    }
    for (text, expected) in [
        ("4\n0 3 1 2", "t:1: this is Concorde's tour of 4 cities, but the instance has 3"),
        ("3\n0 1 1", "t:2: "),
        ("3 3\n2 0 40\n1 0 30\n0 2 50\n", "t:1: node 3 is visited twice"),
    ] {
        assert_rejected(
            parse_tour(text.as_bytes(), "t", &parse_valid_instance(TRIANGLE)),
            expected,
        );
    }
}
