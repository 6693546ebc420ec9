//! Tests of the public API for loading, solving and saving.

use std::num::NonZeroUsize;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use evotsp::datasets::generate::uniform;
use evotsp::{
    Control, Error, Format, Problem, Reading, Request, Scalar, StopReason, Tour, solve, spelled,
};

const BOX: [[f64; 2]; 4] = [[0.0, 0.0], [3.0, 4.0], [3.0, 0.0], [0.0, 4.0]];
const INF: f64 = f64::INFINITY;

fn create_rectangle() -> Problem {
    Problem::from_points(&BOX).unwrap()
}

fn parse_table(text: &str) -> Problem {
    Problem::parse(text.as_bytes(), "f.csv", &Reading::default()).unwrap()
}

/// Asserts that `result` is an input error, and returns its message with the keys in upper case.
#[track_caller]
fn expect_input_error<T>(result: Result<T, Error>) -> String {
    let error = result.map(drop).unwrap_err();
    assert!(error.is_bad_input(), "{error}");
    spelled(&error.to_string(), |mention| mention.key.to_uppercase())
}

#[test]
fn points_matrix_rows_and_file_give_the_same_answer() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("box.csv");
    std::fs::write(&path, "x;y\n0;0\n3;4\n3;0\n0;4\n").unwrap();
    let rows = [["Y", "X"], ["0", "0"], ["4", "3"], ["0", "3"], ["4", "0"]];
    let matrix = BOX.map(|[x, y]| BOX.map(|[a, b]| (x - a).hypot(y - b)));
    for problem in [
        create_rectangle(),
        Problem::from_matrix(&matrix).unwrap(),
        Problem::from_rows(rows, "frame", &Reading::default()).unwrap(),
        Problem::load(&path).unwrap(),
    ] {
        let answer = solve(&problem, &Request::new()).unwrap();
        assert_eq!((answer.length, answer.tour[0], answer.tour[2]), (14.0, 0, 1));
        assert!(answer.is_optimal() && !answer.is_open());
    }
    let equator = Problem::from_lat_lon(&[[0.0, 10.0], [0.0, 11.0]]).unwrap();
    assert!((equator.path_length(&[0, 1]).unwrap() - 111.195).abs() < 1e-3);
}

#[test]
fn invalid_data_is_rejected() {
    assert!(expect_input_error(Problem::from_points(&[])).contains("no cities"));
    assert!(
        expect_input_error(Problem::from_points(&[[0.0, 0.0], [f64::NAN, 1.0]])).contains("city 1")
    );
    assert!(expect_input_error(Problem::from_lat_lon(&[[91.0, 0.0]])).contains("latitude 91"));
    let ragged = [vec![0.0, 1.0, 2.0], vec![3.0]];
    assert!(
        expect_input_error(Problem::from_matrix(&ragged)).contains("expected 2 entries, found 3")
    );
    assert!(expect_input_error(Problem::load("berlin25")).ends_with("did you mean berlin52?"));
}

#[test]
fn errors_contain_key_placeholders_instead_of_flags() {
    let ambiguous = Problem::parse(b"a,b,c\n1,2,3\n4,5,6", "f.csv", &Reading::default());
    let Err(Error::Read(error)) = ambiguous else { panic!("the columns are unknown") };
    let keys: Vec<_> = error.keys().iter().map(|mention| mention.key).collect();
    let (pairs, examples) = keys.split_at(4);
    assert_eq!(pairs, ["lat_column", "lon_column", "x_column", "y_column"]);
    assert_eq!(examples, ["x_column", "y_column", "x_column", "y_column", "z_column"]);
    assert!(!error.to_string().contains("--"), "{error}");

    let unused = Request::new().solver("greedy").set("crossover", "ox").evaluations(5).seed(2);
    assert_eq!(
        expect_input_error(unused.check()),
        "CROSSOVER has no effect, as the solver is greedy; EVALUATIONS has no effect, as the solver \
         greedy does not use this stop rule; SEED has no effect, as the solver greedy is deterministic \
         with these settings"
    );
    assert!(
        expect_input_error(Request::new().set("time_limt", 1).check())
            .contains("mean \"time_limit\"")
    );
    assert!(
        expect_input_error(Request::new().set("population", "x").check())
            .starts_with("POPULATION: ")
    );
}

#[test]
fn integer_endpoint_is_an_index_even_if_names_are_numeric() {
    let line = parse_table("name,x,y\n3,0,0\n1,1,0\n2,5,0\n03,9,0");
    let ends = |request: Request| {
        let tour = solve(&line, &request).unwrap().tour;
        (tour[0], tour[3])
    };
    assert_eq!(ends(Request::new().start(2).end(0)), (2, 0));
    assert_eq!(ends(Request::new().start("3").end("1")), (0, 1));
    assert!(
        expect_input_error(solve(&line, &Request::new().start(4)))
            .starts_with("START: city index 4 is out of range")
    );
}

#[test]
fn names_and_headers_match_despite_different_whitespace() {
    let mut reading = Reading::default();
    reading.set("name_column", "our stop").unwrap();
    let file =
        |name: &str| format!("x,y,city,our\u{a0}stop\n0,0,A,Depot\n3,0,B,{name}\n3,4,C,Kiln");
    let read = |name| Problem::parse(file(name).as_bytes(), "f", &reading).unwrap();
    for name in ["Old\u{a0}Mill", "Old \u{200b}Mill", "Old  Mill", "old\u{202f}mill"] {
        assert_eq!(solve(&read(name), &Request::new().start("Old Mill")).unwrap().tour[0], 1);
    }

    // The stops of a route for a matrix can only be matched by name.
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("route.csv");
    std::fs::write(&path, "stop,row,name\n1,1,B b\n2,2,C c\n3,3,A").unwrap();
    let problem = parse_table("A,0,1,2\nB\u{a0}b,1,0,3\nC  c,2,3,0");
    assert_eq!(*problem.read_tour(&path).unwrap(), [1, 2, 0]);
}

#[test]
fn answer_lists_typed_settings_and_the_default_budget() {
    let request = Request::new().set("population", "3n").set("mutation_rate", 0.25).target(14.0);
    let answer = solve(&create_rectangle(), &request).unwrap();
    let value =
        |name| answer.settings.iter().find(|setting| setting.key.name == name).unwrap().value();
    let expected = [Scalar::Text("ga"), Scalar::Text("3n"), Scalar::Float(0.25)];
    assert_eq!(["solver", "population", "mutation_rate"].map(value), expected);
    let rules: Vec<_> = answer.budget.iter().map(ToString::to_string).collect();
    assert_eq!(rules, ["time_limit=60", "stall=50n", "target=14"]);
    assert_eq!(answer.stop_reason, StopReason::Target);
}

#[test]
fn length_rejects_invalid_tours() {
    let problem =
        Problem::from_matrix(&[[0.0, 1.0, INF], [7.0, 0.0, 2.0], [4.0, 8.0, 0.0]]).unwrap();
    assert_eq!(problem.length(&[0, 1, 2]).unwrap(), 7.0);
    assert_eq!(problem.path_length(&[2, 1, 0]).unwrap(), 15.0);
    assert!(expect_input_error(problem.length(&[2, 1, 0])).contains("from 1 to 3 is forbidden"));
    assert!(expect_input_error(problem.length(&[0, 1])).contains("expected 3 entries, found 2"));
    assert!(matches!(problem.length(&[0, 1, 1]), Err(Error::Tour(_))));
}

#[test]
fn lower_bound_is_tight_for_tours_and_paths() {
    let problem = Problem::from(uniform(60, 1));
    let mut lengths = Vec::new();
    for request in [Request::new(), Request::new().open()] {
        let answer = solve(&problem, &request).unwrap();
        let gap = answer.percent_above(answer.lower_bound().unwrap());
        assert!((0.0..3.0).contains(&gap), "{gap}");
        lengths.push(answer.length);
    }
    assert!((lengths[1]..=lengths[0]).contains(&evotsp::lower_bound(&problem).unwrap()));
    let huge = Problem::from(uniform(100_001, 1));
    assert_eq!(
        expect_input_error(evotsp::lower_bound(&huge)),
        "LOWER_BOUND supports at most 100000 cities"
    );
}

#[test]
fn solve_many_matches_solve_and_isolates_failures() {
    let mut problems: Vec<Problem> = (0..7).map(|seed| uniform(30, seed).into()).collect();
    problems.insert(3, create_rectangle());
    let request = Request::new().solver("ga").start(9).evaluations(2000).seed(5);
    let request = request.threads(NonZeroUsize::new(3).unwrap());
    let answers = evotsp::solve_many(&problems, &request);
    assert_eq!(answers.iter().filter(|answer| answer.is_ok()).count(), 7);
    for (problem, answer) in problems.iter().zip(answers) {
        let expected = solve(problem, &request);
        assert_eq!(answer.ok().map(|answer| answer.tour), expected.ok().map(|answer| answer.tour));
    }
    assert!(evotsp::solve_many(&[], &request).is_empty());

    let interrupted = evotsp::solve_many_until(&problems[..2], &request, &AtomicBool::new(true));
    for answer in interrupted {
        assert_eq!(answer.unwrap().stop_reason, StopReason::Interrupted);
    }
}

#[test]
fn time_reserve_shortens_the_search_but_not_the_reported_budget() {
    let hour = Duration::from_secs(3600);
    let request = Request::new().solver("ga").time_limit(hour).evaluations(100_000);
    let answer =
        evotsp::solve_with(&create_rectangle(), &request, Control::new().with_time_reserve(hour))
            .unwrap();
    assert_eq!((answer.stop_reason, answer.evaluations), (StopReason::TimeLimit, 0));
    assert_eq!(answer.budget[0].to_string(), "time_limit=3600");
}

#[test]
fn route_contains_the_input_columns() {
    let stops = parse_table("name,x,y,load\nMill,3,0,2\nDepot,0,0,\nKiln,3,4,7");
    let answer = solve(&stops, &Request::new().start("depot").end("Kiln")).unwrap();
    assert_eq!(answer.names().unwrap(), ["Depot", "Mill", "Kiln"]);
    assert_eq!(answer.ids().collect::<Vec<_>>(), [2, 1, 3]);
    let mut csv = Vec::new();
    answer.route().write(Format::Csv, &mut csv).unwrap();
    assert!(csv.ends_with(b"\n3,3,Kiln,3,4,7,4,7\n"));
}

#[test]
fn relative_target_is_rejected_for_a_single_search() {
    let message = expect_input_error(Request::new().set("target", "1%").check());
    assert_eq!(message, "TARGET: a gap in percent works only in plans and reports; give a length");
    let message = expect_input_error(Request::new().set("target", " Optimum").check());
    assert_eq!(
        message,
        "TARGET: the word `optimum` works only in plans and reports; give a length"
    );
}

#[test]
fn save_selects_the_format_by_extension_and_protects_the_input() {
    let directory = tempfile::tempdir().unwrap();
    let path = |name: &str| directory.path().join(name);
    let read = |name: &str| std::fs::read_to_string(path(name)).unwrap();
    let stops = "x,y\n0,0\n3,4\n3,0\n0,4\n";
    std::fs::write(path("stops.csv"), stops).unwrap();
    let problem = Problem::load(path("stops.csv")).unwrap();
    let answer = solve(&problem, &Request::new()).unwrap();

    for name in ["best.tour", "route.CSV"] {
        answer.save(path(name)).unwrap();
        assert_eq!(problem.read_tour(path(name)).unwrap(), answer.tour);
    }
    assert!(read("best.tour").contains("TOUR_SECTION"));
    answer.save(path("route.svg")).unwrap();
    assert!(read("route.svg").contains("<svg"));

    for (name, expected) in [
        ("stops.csv", "this is the input"),
        ("route.gpx", "GPX needs latitudes"),
        ("route.pdf", "unknown format"),
    ] {
        let message = expect_input_error(answer.save(path(name)));
        assert!(message.starts_with("OUTPUT ") && message.contains(expected), "{message}");
    }
    assert_eq!(read("stops.csv"), stops);
    assert_eq!(directory.path().read_dir().unwrap().count(), 4);
}

#[test]
fn assess_names_the_violated_endpoint() {
    let assess = |request| evotsp::assess(&create_rectangle(), &request, Tour::canonical(4));
    let actual = expect_input_error(assess(Request::new().start(2).open()));
    assert_eq!(actual, "the tour starts at city index 0, expected 2");
    let actual = expect_input_error(assess(Request::new().end(1)));
    assert_eq!(actual, "the tour ends at city index 3, expected 1");
}
