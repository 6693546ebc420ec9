//! A finished run is never lost or repeated, and a stale one is never reused.

use std::fs;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::thread;

use evotsp_experiments::{ErrorKind, Event, RunOptions, RunSummary};

use crate::project::{PLAN, Project, run_uninterrupted};

/// Runs `plan.toml` with one job until `should_interrupt` returns true for an event.
fn run_until(project: &Project, should_interrupt: impl Fn(&Event) -> bool + Sync) -> RunSummary {
    let flag = AtomicBool::new(false);
    let observer = |event: &Event| _ = flag.fetch_or(should_interrupt(event), Ordering::Relaxed);
    let mut options = RunOptions::default();
    options.jobs = Some(NonZeroUsize::MIN);
    options.interrupt = Some(&flag);
    options.observer = Some(&observer);
    project.run_with(&project.read().unwrap(), &options).unwrap()
}

#[test]
fn resume_executes_only_new_runs() {
    let project = Project::new(PLAN);
    project.write_instance("c.tsp", 10);
    assert_eq!(project.run(), (12, 0, 0));
    for (old, new, expected) in [
        ("seeds = 3", "seeds = 3", (0, 12, 0)),
        ("seeds = 3", "name = 'renamed'\nseeds = 4", (4, 12, 0)),
        ("\"b.tsp\"", "'c.tsp', 'b.tsp'", (6, 12, 0)),
        ("\"ox\"", "'mx', 'ox'", (6, 12, 0)),
        ("crossover", "solver = 'ga'\nreplacement = 'worst'\ncrossover", (0, 12, 0)),
        ("crossover", "mutation_rate = 0.25\ncrossover", (12, 0, 0)),
        ("300", "301", (12, 0, 0)),
        ("300", "3e2", (0, 12, 0)),
        ("seeds = 3", "seeds = 1", (0, 4, 0)),
    ] {
        let plan = PLAN.replace(old, new);
        assert_eq!(project.write("plan.toml", &plan).run(), expected, "{plan}");
        assert_eq!(project.load_records().len(), expected.0 + expected.1, "{plan}");
    }
    assert_eq!(project.write("plan.toml", PLAN).write_instance("b.tsp", 31).run(), (6, 6, 0));
    assert_eq!(project.write_instance("b.tsp", 30).run(), (0, 12, 0));
    assert_eq!(project.load_records(), run_uninterrupted(PLAN));
}

#[test]
fn scaled_file_does_not_reuse_unscaled_runs() {
    use sha2::{Digest, Sha256};
    let hash_to_hex =
        |text: &str| String::from_iter(Sha256::digest(text).iter().map(|b| format!("{b:02x}")));
    let format_file = |scale: u32| {
        format!(
            "DIMENSION: 2\nSCALE : {scale}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 40"
        )
    };
    let project = Project::new("instances = 's.tsp'\nmatrix = { solver = 'nn' }");
    for (scale, keeps_its_id) in [(1, true), (100, false)] {
        project.write("s.tsp", format_file(scale)).run();
        let id_without_scale =
            hash_to_hex(&format!("v1;solver=nn until \n{}\n1\n", hash_to_hex(&format_file(scale))));
        assert_eq!(id_without_scale.starts_with(&project.load_records()[0].id), keeps_its_id);
    }
}

#[test]
fn repeated_interrupts_give_the_uninterrupted_results() {
    let project = Project::new(PLAN);
    for reused in [0, 5] {
        let summary =
            run_until(&project, |event| matches!(event, Event::Finished { finished_count: 5, .. }));
        assert_eq!(
            (summary.done, summary.reused, summary.remaining, summary.interrupted),
            (5, reused, 7 - reused, true)
        );
        assert_eq!(project.load_study().plans[0].missing.len(), 7 - reused);
    }
    assert_eq!(project.run(), (2, 10, 0));
    assert_eq!(project.load_records(), run_uninterrupted(PLAN));
}

#[test]
fn interrupted_run_is_not_stored() {
    let project = Project::new(&PLAN.replace("evaluations = 300", "time_limit = 600"));
    let flag = AtomicBool::new(false);
    let mut options = RunOptions::default();
    options.interrupt = Some(&flag);
    let summary = thread::scope(|scope| {
        let running = scope.spawn(|| project.run_with(&project.read().unwrap(), &options));
        // The runs start once the summaries of both instances are cached.
        while !running.is_finished()
            && fs::read_dir(project.path("out/instances")).map_or(0, Iterator::count) < 2
        {
            thread::yield_now();
        }
        thread::sleep(std::time::Duration::from_millis(50));
        flag.store(true, Ordering::Relaxed);
        running.join().unwrap().unwrap()
    });
    assert_eq!((summary.done, summary.remaining, summary.interrupted), (0, 12, true));
    assert_eq!(project.load_records(), []);
}

#[test]
fn interrupted_pool_is_not_cached() {
    let plan = PLAN.to_owned() + "init = 'heuristics'";
    let project = Project::new(&plan);
    assert_eq!(run_until(&project, |event| matches!(event, Event::Preparing { .. })).done, 0);
    assert!(!project.path("out/pools").exists() && !project.path("out/instances").exists());
    project.run();
    assert_eq!(project.load_records(), run_uninterrupted(&plan));
}

#[test]
fn resume_accepts_a_log_truncated_at_any_offset() {
    let project = Project::new(PLAN);
    project.run();
    let (expected, log) = (project.load_records(), project.list_files("out/records").remove(0));
    let log_bytes = fs::read(&log).unwrap();
    for length in
        (0..log_bytes.len()).step_by(401).chain([log_bytes.len() - 2, log_bytes.len() - 1])
    {
        project.list_files("out/records").iter().for_each(|file| fs::remove_file(file).unwrap());
        fs::write(&log, &log_bytes[..length]).unwrap();
        // A record without its newline is still complete. The first line is not a record.
        let kept_count =
            log_bytes[..=length].iter().filter(|&&byte| byte == b'\n').count().saturating_sub(1);
        assert_eq!(project.load_records().len(), kept_count, "truncated at {length}");
        assert_eq!(project.run(), (12 - kept_count, kept_count, 0), "truncated at {length}");
        assert_eq!(project.load_records(), expected, "truncated at {length}");
    }
}

#[test]
fn resume_reruns_only_corrupt_records() {
    let project = Project::new(PLAN);
    project.run();
    let (expected, log) = (project.load_records(), project.list_files("out/records").remove(0));
    let instances = project.load_study().plans.remove(0).instances;
    let text = fs::read_to_string(&log).unwrap().replacen("\"length\"", "\0\0\0", 1);
    fs::write(&log, text).unwrap();
    for file in [project.list_files("out/pools"), project.list_files("out/instances")].concat() {
        fs::write(file, "[[0, 1").unwrap();
    }
    assert_eq!(project.write("out/study.json", "{\"for").run(), (1, 11, 0));
    assert_eq!(
        (project.load_records(), &project.load_study().plans[0].instances),
        (expected, &instances)
    );
}

#[test]
fn write_error_stops_the_runner_without_data_loss() {
    let project = Project::new(&PLAN.replace("seeds = 3", "seeds = 1"));
    project.run();
    let (records, backup) = (project.path("out/records"), project.path("aside"));
    let block_writes = |event: &Event| {
        if matches!(event, Event::Started { .. }) {
            fs::rename(&records, &backup).and_then(|()| fs::write(&records, "")).unwrap();
        }
    };
    let mut options = RunOptions::default();
    options.observer = Some(&block_writes);
    let error = project.run_with(&project.write("plan.toml", PLAN).read().unwrap(), &options);
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Other);

    fs::remove_file(&records).and_then(|()| fs::rename(&backup, &records)).unwrap();
    assert_eq!(project.run(), (8, 4, 0));
}

#[test]
fn second_runner_waits_and_repeats_no_run() {
    let project = Project::new(PLAN);
    let (first, second) = thread::scope(|scope| {
        let (sender, second) = mpsc::channel();
        let first = run_until(&project, |event| {
            if matches!(event, Event::Finished { finished_count: 4, .. }) {
                let interrupted = run_until(&project, |event| *event == Event::Waiting);
                assert_eq!((interrupted.done, interrupted.interrupted), (0, true));
                let (waiting, is_waiting) = mpsc::channel();
                let notify_waiting =
                    move |event: &Event| *event == Event::Waiting && waiting.send(()).is_err();
                sender.send(scope.spawn(|| run_until(&project, notify_waiting))).unwrap();
                is_waiting.recv().unwrap();
            }
            matches!(event, Event::Finished { finished_count: 7, .. })
        });
        (first, second.recv().unwrap().join().unwrap())
    });
    assert_eq!((first.done, second.reused, second.done), (7, 7, 5));
    assert_eq!(project.load_records(), run_uninterrupted(PLAN));
}

#[test]
fn duplicate_records_are_loaded_once() {
    let (project, other) = (Project::new(PLAN), Project::new(PLAN));
    assert_eq!((project.run(), other.run()), ((12, 0, 0), (12, 0, 0)));
    let log = other.list_files("out/records").remove(0);
    fs::copy(&log, project.path("out/records").join(log.file_name().unwrap())).unwrap();
    assert_eq!(project.load_records(), other.load_records());
}
