//! Distance matrices.

use crate::{assert_rejected, collect_costs, parse_instance};

const INF: f64 = f64::INFINITY;

#[test]
fn matrix_labels_are_optional_on_each_side() {
    for (file, names) in [
        ("0,3,4\n5,0,\n6,inf,0", ""),
        (",3,4\n5,,Inf\n6,∞,", ""),
        ("99,3,4\n5,99,\n6,,99", ""),
        ("0 3  4\n5 0 inf\n6 inf 0", ""),
        ("A,B,C\n0,3,4\n5,0,\n6,,0", "A B C"),
        ("A,0,3,4\nB,5,0,\nC,6,,0", "A B C"),
        (",A,B,C\nA,0,3,4\nB,5,0,\nC,6,,0", "A B C"),
        ("A,B,C\nA,0,3,4\nB,5,0,\nC,6,,0", "A B C"),
        ("Roads,2024\n\nfrom/to,A,B,C\nA,-,3,4\nB,5,x,\nC,6,,7", "A B C"),
        ("Roads\n,,A,B,C\n,A,0,3,4\n,B,5,0,\n,C,6,,0", "A B C"),
        (",c,a,b\nA,4,0,3\nB,,5,0\nC,0,6,", "A B C"),
        (",c,a\u{a0}a,b\nA a,4,0,3\nB,,5,0\nC,0,6,", "A a B C"),
        (",X,Y,Z\nX,0,3,4\nY,5,0,\nZ,6,,0", "X Y Z"),
        (",0,1,2\n0,0,3,4\n1,5,0,\n2,6,,0", "0 1 2"),
        ("zip,17,5,9\n17,,3,4\n5,5,,\n9,6,,", "17 5 9"),
        ("0,1,2\n0,3,4\n5,0,\n6,,0", "0 1 2"),
        ("1,0,3,4\n2,5,0,\n3,6,,0", "1 2 3"),
    ] {
        let actual = parse_instance(file, "");
        assert_eq!(collect_costs(&actual), [0.0, 3.0, 4.0, 5.0, 0.0, INF, 6.0, INF, 0.0], "{file}");
        assert_eq!(actual.names().unwrap_or_default().join(" "), names, "{file}");
    }
}

#[test]
fn triangular_matrix_is_read_as_symmetric() {
    for file in [
        "0,3,4\n3,0,5\n4,5,0",
        ",3,4\n3,,5\n4,5,",
        "0,3,4\n,0,5\n,,0",
        "0\n3,0\n4,5,0",
        ",A,B,C\nA\nB,3\nC,4,5",
        ",A,B,C\nA,,3,4\nB,,,5\nC,,,",
    ] {
        assert_eq!(
            collect_costs(&parse_instance(file, "")),
            [0.0, 3.0, 4.0, 3.0, 0.0, 5.0, 4.0, 5.0, 0.0],
            "{file}"
        );
    }
}

#[test]
fn ambiguous_matrix_requires_the_matrix_key() {
    for (file, message, reverse_cost) in [
        ("0,3,4\n0,0,5\n0,0,0", "f:1: all cells below the diagonal are 0", 0.0),
        ("7,10,20\n2,30,40\n3,50,60", "as its diagonal is not 0", 2.0),
        ("X,Y,Z\n0,3,4\n5,0,6\n7,8,0", "f:1: this could be points or a distance matrix", 5.0),
        ("0,3\n5,0", "f:1: this could be points or a distance matrix", 5.0),
        (",1,2\n1,,3\n2,3,", "f:1: these numbers could be labels or distances", 1.0),
        (
            ",A,B,C\nA,0,3,4\nD,5,0,6\nC,7,8,0",
            "f:3: row label `D` differs from column label `B`",
            5.0,
        ),
    ] {
        assert_rejected(file, "", message);
        assert_eq!(parse_instance(file, "matrix=true").edge_length(1, 0), reverse_cost, "{file}");
    }
    assert_eq!(parse_instance("0,3,4\n,0,5\n,,0", "matrix=true").edge_length(1, 0), INF);
}

#[test]
fn invalid_matrix_error_names_the_line() {
    for (file, message) in [
        (",A,B,C\nA,0,3,4\nB,5,0\nC,6,7,0", "f:3: this row has 2 distances, but the matrix has 3"),
        (",A,B,C\nA,0,3,4\nB,5,0,1,2\nC,6,7,0", "f:3: this row has 4 distances"),
        (",A,B,C\nA,0,3,4\nB,5,0,n/a\nC,6,7,0", "f:3: `n/a` in column 4 is not a number"),
        (",A,B,C\nA,0,3,4\nB,5,0,1e99\nC,6,7,0", "f:3: distances up to"),
        (",A,B,C\nA,0,3,4\nB,5,0,1", "the column `C` has no row"),
        ("0,3,4,n/a\n3,0,5,1\n4,5,0,1\nn/a,1,1,0", "f:1: `n/a` in column 4"),
        ("3\n4,5\n6,7,8", "as its diagonal is not 0"),
    ] {
        assert_rejected(file, "", message);
    }
    assert_rejected("0,3,4\n3,0,5\n4,5,0", "name_column=1", "⟨name_column⟩ has no effect");
}

#[test]
fn labels_without_costs_do_not_allocate_a_matrix() {
    let file = |city_count: usize| {
        let labels: Vec<_> = (0..city_count).map(|city| format!("c{city}")).collect();
        format!(",{}\n{}", labels.join(","), labels.join(",0\n"))
    };
    assert_rejected(&file(10_000), "", "f:4: this row has 1 distances");
    assert_rejected(&file(10_001), "", "a matrix may have at most 10000 cities");
}

#[test]
fn repeated_line_is_not_a_one_city_matrix() {
    for file in ["Paris\nRome\nRome", "Paris,Rome\nRome,Oslo", "[\n  [\n    1,\n    2,\n  ]\n]"] {
        assert_rejected(file, "", "no x/y or lat/lon columns were found");
    }
    for file in [",A\nA,0", ",A\nA,"] {
        assert_eq!(parse_instance(file, "").cities(), 1, "{file}");
    }
}

#[test]
fn matrix_with_totals_row_is_rejected() {
    for file in [
        ",A,B,C,Total\nA,0,3,4,7\nB,5,0,1,6\nC,6,7,0,13\nTotal,11,10,5,26",
        ",A,B,C,Sum\nA,0,3,4,7\nB,5,0,1,6\nC,6,7,0,13\nSum,11,10,5,",
        ",A,B,C,All\nA,0,3,4,7\nB,5,0,1,6\nC,6,7,0,13\nAll,11,10,5,26",
        ",A,B,C\nA,0,3,4\nB,5,0,1\nC,6,7,0\nΣ,11,10,5",
        "\n0,3,4\n5,0,1\n6,7,0\n11,10,5",
    ] {
        assert_rejected(file, "", "f:5: this is a row of totals");
    }
    assert_eq!(parse_instance(",A,B,Total\nA,0,3,4\nB,5,0,1\nTotal,6,7,0", "").cities(), 3);
}

#[test]
fn no_road_key_marks_forbidden_edges() {
    for (cell, value) in [("0", "0"), ("-1.0", "-1"), ("1e9", "1000000000"), ("N/A", "n/a")] {
        for delimiter in [",", " "] {
            let file = format!("0,3,4\n5,0,{cell}\n6,{cell},0").replace(',', delimiter);
            let actual = parse_instance(&file, &format!("no_road={value}"));
            assert_eq!(
                collect_costs(&actual),
                [0.0, 3.0, 4.0, 5.0, 0.0, INF, 6.0, INF, 0.0],
                "{file}"
            );
        }
    }
    assert_rejected("x,y\n0,0", "no_road=0", "⟨no_road⟩ has no effect");
}
