//! The columns, escaping and replacement of the report files.

use std::path::Path;
use std::{fs, thread};

use evotsp_experiments::{Claims, GeneratedFiles, InstanceInfo, Results, Study};
use evotsp_report::{Error, check_output_directory, terminal_summary, write_all};
use unicode_width::UnicodeWidthStr;

use crate::support::*;

#[test]
fn runs_csv_has_settings_budget_and_measures() {
    let configurations = build_matrix("crossover=ox population=3n evaluations=2000n");
    let mut plan = build_plan(1, &configurations, 2, |_, _, _| Some(2.5));
    plan.records[1].result = Err("no memory".into());
    let report = TestReport::from_plan(plan);

    let runs = report.read_rows("runs.csv");
    let identity = "instance cities seed solver crossover population budget_evaluations";
    assert_eq!(join_fields(&runs[0], identity), "i0,10,1,ga,ox,3n,2000n");
    let results =
        "length optimum gap_percent e_h_percent i_h_percent evaluations stop_reason error";
    assert_eq!(join_fields(&runs[0], results), "10250,10000,2.5,-18,18,100000,evaluations,");
    assert_eq!(join_fields(&runs[1], results), ",10000,,,,,,no memory");

    let traces = report.read_rows("traces.csv");
    assert_eq!(traces.len(), 30);
    let point = join_fields(&traces[29], "run evaluations cpu_seconds length gap_percent");
    assert_eq!(point, format!("{},40000,0.04,10250,2.5", runs[0]["run"]));
}

#[test]
fn only_seconds_columns_depend_on_time() {
    let fast = build_study([build_noisy_plan("crossover=ox,hx", 4, 2)]);
    let mut slow = fast.clone();
    for solution in slow.plans[0].records.iter_mut().flat_map(|record| &mut record.result) {
        (solution.cpu_seconds, solution.wall_seconds) = (7.0, 8.0);
        solution.trace.iter_mut().for_each(|point| point.1 *= 3.0);
    }
    let (fast, slow) = (TestReport::new(&fast), TestReport::new(&slow));
    for file in ["runs.csv", "traces.csv", "summary.csv"] {
        let (mut fast, mut slow) = (fast.read_rows(file), slow.read_rows(file));
        assert_ne!(fast, slow);
        for row in fast.iter_mut().chain(&mut slow) {
            row.retain(|column, _| !column.ends_with("_seconds"));
        }
        assert_eq!(fast, slow, "{file}");
    }
}

#[test]
fn shared_run_has_one_row() {
    let first =
        build_named_plan("a", build_instances(1), &build_matrix("crossover=ox"), 1, |_, _, _| {
            Some(1.0)
        });
    let second = modify(first.clone(), |plan| plan.name = "b".into());
    let report = TestReport::new(&build_study([first, second]));
    assert_eq!(
        report.read_rows("runs.csv").iter().map(|row| &row["plan"]).collect::<Vec<_>>(),
        ["a|b"]
    );
    assert_eq!(report.read_rows("summary.csv").len(), 2);
}

#[test]
fn hostile_names_are_escaped() {
    let study = build_hostile_study();
    let report = TestReport::new(&study);
    for file in ["runs.csv", "traces.csv", "summary.csv"] {
        let configurations: Vec<String> =
            report.read_rows(file).into_iter().flat_map(Values::into_values).collect();
        assert!(configurations.contains(&format!("'{}", HOSTILE_NAMES[1])), "{file}");
        assert!(!configurations.iter().any(|settings| settings.starts_with('=')), "{file}");
    }
    let (markdown, latex) = (report.read_text("summary.md"), report.read_text("summary.tex"));
    assert_contains(&markdown, r"\[a\](b) \| \*\*c\*\* \\input{d} \& \$e\$ 5% \#\_^\~");
    assert!(!markdown.replace(r"\<", "").contains('<'));
    assert_contains(&latex, r"\textbackslash{}input\{d\} \& \$e\$ 5\% \#\_\textasciicircum{}");
    assert!(!latex.contains(r"\input"));

    let charts =
        report.list_charts().into_iter().map(|name| report.read_text(&format!("charts/{name}")));
    let markup: Vec<String> = charts.chain([report.read_text("report.html")]).collect();
    assert!(markup.iter().all(|text| !text.contains("<img") && !text.contains("<script>window")));
    for text in markup.into_iter().chain([markdown, latex, terminal_summary(&study)]) {
        assert!(!text.contains(|c: char| c == '\u{202e}' || (c.is_control() && c != '\n')));
    }
    let is_portable =
        |name: &String| name.chars().all(|c| c.is_ascii_alphanumeric() || "-.".contains(c));
    assert!(report.list_charts().iter().all(is_portable));
}

#[test]
fn charts_depend_on_the_varied_axes() {
    let check_charts = |axes| {
        let study = build_study([build_plan(8, &build_matrix(axes), 1, |_, _, _| Some(1.0))]);
        let names = TestReport::new(&study).list_charts().join(" ");
        ["heat-map", "critical-difference", "convergence-evaluations"].map(|c| names.contains(c))
    };
    assert_eq!(check_charts("crossover=ox,hx mutation=swap,shift"), [true, true, true]);
    assert_eq!(check_charts("crossover=ox,hx mutation=swap"), [false, true, true]);
    assert_eq!(check_charts("crossover=ox"), [false, false, true]);
    assert_eq!(check_charts("solver=ga,nn"), [false, true, false]);
}

#[test]
fn stale_files_are_removed_and_user_files_kept() {
    let before = modify(build_study([build_noisy_plan("crossover=ox,hx", 4, 1)]), |study| {
        study.claims = Claims::Thesis
    });
    let report = TestReport::new(&before);
    let directory = report.0.path();
    assert!(directory.join("verdicts.md").exists());
    fs::write(directory.join("charts/user.svg"), "<svg/>").unwrap();
    fs::write(directory.join("notes.txt"), "user data").unwrap();

    let files = write_all(&build_study([Results::default()]), directory).unwrap();
    assert_eq!(report.list_charts(), ["user.svg"]);
    assert_eq!(report.read_text("notes.txt"), "user data");
    assert_eq!(fs::read_dir(directory).unwrap().count(), files.len() + 2);
}

#[test]
fn concurrent_writers_leave_one_complete_report() {
    let studies =
        [4, 6].map(|instances| build_study([build_noisy_plan("crossover=ox,hx", instances, 1)]));
    let shared = TestReport::new(&studies[0]);
    thread::scope(|scope| {
        for study in &studies {
            let directory = shared.0.path();
            scope.spawn(move || (0..5).for_each(|_| drop(write_all(study, directory).unwrap())));
        }
    });
    let read_content =
        |w: &TestReport| (w.read_text("runs.csv"), w.read_text("report.html"), w.list_charts());
    assert!(
        studies.iter().any(|study| read_content(&TestReport::new(study)) == read_content(&shared))
    );
}

#[test]
fn write_error_names_the_file() {
    let directory = tempfile::tempdir().unwrap();
    fs::create_dir(directory.path().join("traces.csv")).unwrap();
    let error = write_all(&Study::default(), directory.path()).unwrap_err();
    assert_contains(&error.to_string(), "traces.csv: ");
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1, "something was written");
}

/// Returns a study whose report has every file.
fn build_full_study() -> Study {
    let mut plan = add_samples(build_noisy_plan("crossover=ox,hx mutation=swap,shift", 8, 2));
    plan.missing.extend(plan.records.pop());
    plan.experiment = Some("path".into());
    modify(build_study([plan]), |study| study.claims = Claims::Thesis)
}

const LIST: &str = ".evotsp-written";

/// Returns the names of the report's files, relative to its directory.
fn list_report_files(report: &TestReport) -> Vec<String> {
    let entries = fs::read_dir(report.0.path()).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let charts = report.list_charts().into_iter().map(|name| format!("charts/{name}"));
    names.filter(|name| name != LIST && name != "charts").chain(charts).collect()
}

#[track_caller]
fn assert_path_conflict(study: &Study, directory: &Path, name: &str) {
    for result in [check_output_directory(directory), write_all(study, directory).map(drop)] {
        let is_named =
            matches!(&result, Err(Error::PathConflict { path, .. }) if path.ends_with(name));
        assert!(is_named, "{name}: {result:?}");
    }
}

#[test]
fn edited_report_files_are_path_conflicts() {
    let (study, report) = (build_full_study(), TestReport::new(&build_full_study()));
    let directory = report.0.path();
    let names = list_report_files(&report);
    assert_eq!(names.len(), 16 + report.list_charts().len());
    for name in &names {
        let original = report.read_text(name);
        let edited = format!("{original}a comment");
        fs::write(directory.join(name), &edited).unwrap();
        assert_path_conflict(&study, directory, name);
        assert_eq!(report.read_text(name), edited);
        fs::write(directory.join(name), original).unwrap();
        check_output_directory(directory).unwrap();
    }
}

#[test]
fn unlisted_files_are_path_conflicts_outside_a_results_directory() {
    let study = build_full_study();
    let names = list_report_files(&TestReport::new(&study));
    let directory = tempfile::tempdir().unwrap();
    fs::create_dir(directory.path().join("charts")).unwrap();
    fs::write(directory.path().join("study.json"), r#"{"program":"another tool"}"#).unwrap();
    for name in &names {
        let path = directory.path().join(name);
        fs::write(&path, "user data").unwrap();
        assert_path_conflict(&study, directory.path(), name);
        assert_eq!(fs::read_to_string(&path).unwrap(), "user data");
        fs::remove_file(path).unwrap();
    }
}

#[test]
fn migration_keeps_unlisted_files_with_reserved_names_as_backups() {
    let report = TestReport::new(&build_full_study());
    let directory = report.0.path();
    let names = list_report_files(&report);
    let expected = Vec::from_iter(names.iter().map(|name| report.read_text(name)));
    let manifest = r#"{"format":1,"program":"evotsp 0.1.0","machine":"linux"}"#;
    fs::write(directory.join("study.json"), manifest).unwrap();
    fs::remove_file(directory.join(LIST)).unwrap();
    for name in ["runs.csv.old", "charts/logo.svg"] {
        fs::write(directory.join(name), "user data").unwrap();
    }
    check_output_directory(directory).unwrap();
    assert!(!directory.join(LIST).exists() && !directory.join("summary.md.old").exists());

    // Another command may create the list before the report is written.
    let script = evotsp_text::AtomicFile::new(&directory.join("submit.sh")).unwrap();
    GeneratedFiles::load(directory).replace("submit.sh", script).unwrap();
    let study = build_study([build_noisy_plan("crossover=ox,hx", 2, 1)]);
    for _ in 0..2 {
        write_all(&study, directory).unwrap();
    }
    for (name, expected) in names.iter().zip(expected) {
        let extension = if name == "runs.csv" { "old2" } else { "old" };
        assert_eq!(report.read_text(&format!("{name}.{extension}")), expected, "{name}");
    }
    assert_eq!(
        ["runs.csv.old", "charts/logo.svg"].map(|name| report.read_text(name)),
        ["user data"; 2]
    );
    assert_eq!(report.read_rows("runs.csv").len(), 4);
    assert!(!directory.join("missing.csv").exists() && !directory.join("summary.md.old2").exists());

    fs::write(directory.join("summary.md"), "edited").unwrap();
    assert_path_conflict(&study, directory, "summary.md");
}

#[test]
fn copied_or_edited_charts_are_not_removed_as_stale() {
    let report = TestReport::new(&build_full_study());
    let get_path = |name: &str| report.0.path().join(name);
    let edited = report.list_charts().remove(0);
    let chart = get_path(&format!("charts/{edited}"));
    fs::copy(&chart, get_path("charts/tour-kept.svg")).unwrap();
    fs::write(&chart, "<svg>edited</svg>").unwrap();
    write_all(&build_study([Results::default()]), report.0.path()).unwrap();
    assert_eq!(report.list_charts(), [&edited, "tour-kept.svg"]);
    assert!(!get_path("missing.csv").exists() && !get_path("verdicts.md").exists());
}

#[test]
fn text_tables_align_and_wrap_by_display_width() {
    let mut plan = build_plan(1, &build_populations(2), 1, compute_population_gap);
    plan.records[0].labels = vec!["遺伝的アルゴリズム".into()];
    let study = build_study([plan]);
    let (terminal, markdown) =
        (terminal_summary(&study), TestReport::new(&study).read_text("summary.md"));
    assert!(terminal.lines().all(|line| line.width() <= 100), "{terminal}");
    for (text, row_prefix) in [(terminal, "  "), (markdown, "|")] {
        let rows = text.lines().filter(|line| line.starts_with(row_prefix));
        let widths = Vec::from_iter(rows.take(3).map(UnicodeWidthStr::width));
        assert_eq!(widths, [widths[0]; 3], "{text}");
    }
}

#[test]
fn page_size_is_bounded_for_many_configurations() {
    let format_values = |count| (0..count).map(|i| i.to_string()).collect::<Vec<_>>().join(",");
    let axes = format!("population={} elites={}", format_values(50), format_values(40));
    let report = TestReport::from_plan(build_noisy_plan(&axes, 1, 1));
    assert_eq!(report.read_rows("summary.csv").len(), 2000);
    let page = report.read_text("report.html");
    assert_contains(&page, "of 2,000 rows; see summary.csv");
    assert!(page.len() < 1_000_000);
}

#[test]
fn by_instance_csv_has_length_statistics() {
    let plan = build_plan(1, &build_matrix("crossover=ox"), 3, |_, _, seed| Some(seed as f64));
    let report = TestReport::from_plan(plan);
    let columns =
        "instance runs best_length mean_length worst_length standard_deviation mean_gap_percent";
    assert_eq!(
        join_fields(&report.read_rows("by_instance.csv")[0], columns),
        "i0,3,10100,10200,10300,100,2"
    );
    assert!(report.read_text("summary.md").contains("2.00 ± 1.00"));
}

#[test]
fn thesis_terms_appear_only_in_thesis_reports() {
    let mut plan = build_noisy_plan("crossover=ox,hx mutation=swap,shift", 6, 2);
    for (instance, group) in plan.instances.iter_mut().zip(["lt100", "100-200"].iter().cycle()) {
        instance.group = group.to_string();
    }
    let general = build_study([plan]);
    let report = TestReport::new(&general);
    // The charts' file names have the groups' short names.
    let page = report.read_text("report.html").replace("-lt100.svg", "");
    for text in [page, report.read_text("summary.md").replace('\\', ""), terminal_summary(&general)]
    {
        assert!(["lt100", "E_h", "I_h", "E_opt"].iter().all(|term| !text.contains(term)), "{text}");
    }
    assert_contains(&report.read_text("report.html"), "under 100 cities");

    let thesis = TestReport::new(&modify(general, |study| study.claims = Claims::Thesis));
    for file in ["report.html", "verdicts.md"] {
        assert_contains(&thesis.read_text(file), "lt100 has under 100 cities");
    }
}

#[test]
fn heat_maps_share_a_scale_and_omit_titles() {
    let compute_gap = |settings: &Values, instance: &InstanceInfo, _| {
        Some(match (&*settings["crossover"], &*instance.group) {
            ("ox", _) => 3.0,
            (_, "a") => 1.0,
            _ => 5.0,
        })
    };
    let instances = vec![build_instance("x", 10, "a"), build_instance("y", 20, "b")];
    let configurations = build_matrix("crossover=ox,hx mutation=swap,shift");
    let report =
        TestReport::from_plan(build_named_plan("p", instances, &configurations, 1, compute_gap));
    // 3 is the maximum of one map and the minimum of the other, and has the middle colour in both.
    for map in ["charts/heat-map-a.svg", "charts/heat-map-b.svg"] {
        assert_eq!(
            report.read_text(map).matches(r##"fill="#7fcdbb" height="24""##).count(),
            2,
            "{map}"
        );
    }
    let title = "Gap by crossover and mutation: a, 1 instance";
    let chart = report.read_text("charts/heat-map-a.svg");
    assert!(chart.matches(title).count() == 1 && chart.contains(&format!("<title>{title}")));
    assert_contains(&report.read_text("report.html"), &format!("<p class=\"title\">{title}</p>"));
}
