//! Matrices in text: with a count, with extra columns, or with tokens for forbidden edges.

use crate::support::*;

const FULL_MATRIX: &str = "0 15 23 31\n15 0 47 52\n23 47 0 68\n31 52 68 0\n";

#[test]
fn count_may_precede_full_or_triangular_matrix() {
    for rows in [
        FULL_MATRIX,
        "-1 15 23 31\n15 -1 47 52\n23 47 -1 68\n31 52 68 -1\n",
        "1 0 15 23 31\n2 15 0 47 52\n3 23 47 0 68\n4 31 52 68 0\n",
        "15\n23 47\n31 52 68\n",
        "15 23 31\n47 52\n68\n",
        "0 15 23 31\n0 47 52\n0 68\n0\n",
    ] {
        assert_parses(format!("4\n{rows}"), "", &build_matrix());
    }
    assert_parses(format!("4 4\n{FULL_MATRIX}"), "", &build_matrix());
    assert_parses(format!("# minutes\n4\n\n{FULL_MATRIX}"), "", &build_matrix());
    assert_parses_with_names(
        format!("4\n{}\n{FULL_MATRIX}", NAMES.join("\n")),
        "",
        &build_matrix(),
    );
    assert_parses_with_names(format!("4\n{}\n{FULL_MATRIX}", NAMES.join(" ")), "", &build_matrix());
    assert_hint_resolves(format!("5\n{FULL_MATRIX}"), "skip_rows=1", &build_matrix());
}

#[test]
fn numpy_pandas_and_r_matrices_parse() {
    for file in [
        "[[ 0. 15. 23. 31.]\n [15.  0. 47. 52.]\n [23. 47.  0. 68.]\n [31. 52. 68.  0.]]",
        ",0,1,2,3\n0,0,15,23,31\n1,15,0,47,52\n2,23,47,0,68\n3,31,52,68,0\n",
        "    0   1   2   3\n0   0  15  23  31\n1  15   0  47  52\n2  23  47   0  68\n3  31  52  68   0\n",
        "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",0,15,23,31\n\"2\",15,0,47,52\n\"3\",23,47,0,68\n\"4\",31,52,68,0\n",
        "\"V1\" \"V2\" \"V3\" \"V4\"\n\"1\" 0 15 23 31\n\"2\" 15 0 47 52\n\"3\" 23 47 0 68\n\"4\" 31 52 68 0\n",
        "     [,1] [,2] [,3] [,4]\n[1,] 0 15 23 31\n[2,] 15 0 47 52\n[3,] 23 47 0 68\n[4,] 31 52 68 0\n",
        "   1  2  3\n2 15\n3 23 47\n4 31 52 68\n",
    ] {
        assert_parses(file, "", &build_matrix());
    }
    assert_parses_with_names(
        "  Forge Quarry Weir\nQuarry 15\nWeir 23 47\nKiln 31 52 68\n",
        "",
        &build_matrix(),
    );
    let in_blocks =
        "  Forge Quarry\nQuarry 15\nWeir 23 47\nKiln 31 52\n  Weir\nQuarry\nWeir\nKiln 68\n";
    assert_parses_with_names(in_blocks, "", &build_matrix());
}

#[test]
fn text_columns_may_precede_or_follow_matrix() {
    for file in [
        ",Forge,Quarry,Weir,Kiln,Notes\nForge,0,15,23,31,\nQuarry,15,0,47,52,steep\nWeir,23,47,0,68,\nKiln,31,52,68,0,shut\n",
        "street,name,Kiln,Forge,Quarry,Weir\nOld Road,Forge,31,0,15,23\nOld Road,Quarry,52,15,0,47\nMill Lane,Weir,68,23,47,0\nThe Green,Kiln,0,31,52,68\n",
        "no,name,Forge,Quarry,Weir,Kiln\n1,Forge,0,15,23,31\n2,Quarry,15,0,47,52\n3,Weir,23,47,0,68\n4,Kiln,31,52,68,0\n",
        "Forge;north;0;15;23;31\nQuarry;north;15;0;47;52\nWeir;south;23;47;0;68\nKiln;south;31;52;68;0\n",
    ] {
        assert_parses_with_names(file, "", &build_matrix());
    }
}

#[test]
fn label_mismatch_and_totals_are_detected_with_text_columns() {
    let file = ",Forge,Quarry,Weir,Kiln,Notes\nForge,0,15,23,31,a\nQuarry,15,0,47,52,b\nWeir,23,47,0,68,c\nKiln,31,52,68,0,d\n";
    let misspelt = file.replacen("Weir", "Wear", 1);
    assert_rejected(&misspelt, "", "f:4: row label `Weir` differs from column label `Wear`");
    assert_hint_resolves(&misspelt, "matrix=true", &build_matrix());
    assert_rejected(format!("{file}Total,69,114,138,151,"), "", "f:6: this is a row of totals");
}

#[test]
fn missing_value_token_forbids_edge_with_warning() {
    let expected = build_matrix_with(&[(1, 2, f64::INFINITY)]);
    for token in ["nan", "NaN", "NA", "null", "None"] {
        let file = FULL_MATRIX.replacen("47", token, 1);
        assert_warns(&file, &expected, &format!("f:2: `{token}` is read as a forbidden edge"));
        assert_hint_resolves(&file, &format!("no_road={token}"), &expected);
        assert_hint_resolves(format!("4\n{file}"), &format!("no_road={token}"), &expected);
    }
    assert_hint_resolves(FULL_MATRIX.replacen("47", "n/a", 1), "no_road=n/a", &expected);
    assert_parses(format!("4\n{}", FULL_MATRIX.replacen("47", "999", 1)), "no_road=999", &expected);
}

#[test]
fn pandas_pivot_parses_or_reports_missing_label() {
    let rows = "Forge,,15,23,31\nQuarry,15,,47,52\nWeir,23,47,,68\nKiln,31,52,68,\n";
    for header in [
        "from,Forge,Quarry,Weir,Kiln",
        "to,Forge,Quarry,Weir,Kiln\nfrom,,,,",
        "Roads\nin km\nto,Forge,Quarry,Weir,Kiln\nfrom,,,,",
        ",km,km,km,km\nto,Forge,Quarry,Weir,Kiln\nfrom,,,,",
    ] {
        assert_parses_with_names(format!("{header}\n{rows}"), "", &build_matrix());
    }
    let printed = rows.replace(",,", ",NaN,").replace(",\n", ",NaN\n").replace(',', "  ");
    assert_parses_with_names(
        format!("to  Forge Quarry Weir Kiln\nfrom\n{printed}"),
        "",
        &build_matrix(),
    );
    for (file, message) in [
        ("from,B,C,D\nA,15,23,31\nB,,47,52\nC,,,68\n", "the row `A` has no column"),
        ("from,2,3,4\n1,15,23,31\n2,,47,52\n3,,,68\n", "the row `1` has no column"),
        ("from,A,B,C\nA,0,15,23\nB,15,0,47\n", "the column `C` has no row"),
    ] {
        assert_rejected(file, "", message);
    }
}

#[test]
fn unlabelled_row_of_means_is_rejected() {
    let labelled = ",A,B,C,D\nA,0,15,23,31\nB,15,0,47,52\nC,23,47,0,68\nD,31,52,68,0\n";
    let with_column = "0,15,23,31,17.25\n15,0,47,52,28.5\n23,47,0,68,34.5\n31,52,68,0,37.75\n";
    for file in [
        format!("{labelled},17.25,28.5,34.5,37.75"),
        format!("{labelled},23,38,46,50"),
        format!("{FULL_MATRIX}17.25 28.5 34.5 37.75"),
        format!("{with_column}17.25,28.5,34.5,37.75,29.5"),
        format!("{with_column}17.25,28.5,34.5,37.75,"),
    ] {
        assert_rejected(file, "", "this is a row of means, not a city; remove it");
    }
}
