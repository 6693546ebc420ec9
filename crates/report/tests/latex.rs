//! Compiles the report's LaTeX files.
//!
//! Run with `cargo test -p evotsp-report --test latex -- --ignored`. It needs `pdflatex` with the
//! package `booktabs`, which Debian has in `texlive-latex-recommended`.

mod support;

use std::fs;
use std::process::Command;

use evotsp_experiments::Study;
use support::*;

/// A document with only the required packages, in which a missing glyph is an error.
const DOCUMENT: &str = r"\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{booktabs,longtable}
\tracinglostchars=3
\begin{document}
{\sloppy\listoftables}
\input{summary}
\input{instance_table}
\end{document}
";

/// Compiles a study's files, and checks that nothing runs into the margin. The second pass reads
/// back the captions that the first wrote to the list of tables.
fn compile(study: &Study) -> TestReport {
    let report = TestReport::new(study);
    fs::write(report.0.path().join("paper.tex"), DOCUMENT).unwrap();
    let mut log = String::new();
    for _ in 0..2 {
        let output = Command::new("pdflatex")
            .args([
                "-interaction=nonstopmode",
                "-halt-on-error",
                "-no-shell-escape",
                "-draftmode",
                "paper",
            ])
            .current_dir(report.0.path())
            .output()
            .expect("pdflatex does not start: install it");
        log = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{log}");
    }
    assert!(!log.contains(r"Overfull \hbox"), "{log}");
    report
}

#[test]
#[ignore = "needs LaTeX"]
fn large_study_fits_the_page() {
    let mut second = add_samples(build_noisy_plan(
        "crossover=ox,hx,pmx mutation=inversion,displacement population=100,3n",
        14,
        8,
    ));
    second.name = "second".into();
    second.statistics.control = second.records[0].settings.as_ref().clone();
    let report = compile(&build_study([
        build_noisy_plan(&format!("{CROSSOVERS} {MUTATIONS}"), 12, 2),
        second,
    ]));
    assert_contains(&report.read_text("instance_table.tex"), r"\textsuperscript{");
}

#[test]
#[ignore = "needs LaTeX"]
fn hostile_names_compile() {
    compile(&build_hostile_study());
}

#[test]
#[ignore = "needs LaTeX"]
fn names_in_any_script_compile() {
    let names = [
        "(μ+λ) GA",
        "Łódź–Århus",
        "Москва",
        "東京 23区",
        "القاهرة",
        "Đà Nẵng e\u{301} 🧬",
        "a--b \"c\" !`",
    ];
    let instances = names.map(|name| build_instance(name, 12, name));
    let mut plan = build_named_plan(
        names[3],
        instances.into(),
        &build_populations(names.len()),
        2,
        compute_population_gap,
    );
    for record in &mut plan.records {
        let number: usize = record.settings["population"].parse().unwrap();
        record.labels = vec![names[number - 1].into()];
    }
    // Every character of the Latin, Greek and Cyrillic blocks, and of punctuation and mathematics.
    let characters = (' '..'\u{500}').chain('\u{1e00}'..'\u{2300}');
    plan.description = Some(characters.flat_map(|c| [c, ' ']).collect());
    let report = compile(&modify(build_study([plan]), |study| study.name = names[2].into()));
    let table = report.read_text("instance_table.tex");
    assert_contains(&table, r"(\ensuremath{\mu}+\ensuremath{\lambda}) GA");
    assert_contains(&table, r"\evotspchar{東}{6771}");
}
