//! A temporary working directory in which tests run the executable.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_evotsp");

/// A 30 by 40 rectangle with non-consecutive ids. Its optimum is 140, and the tour in id order has
/// length 160.
pub const BOX: &str = "NAME: box\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION\n10 0 0\n20 30 0\n30 0 40\n40 30 40\nEOF\n";

/// A row of `runs.csv`, by column.
pub type Row = BTreeMap<String, String>;

/// A directory with `box.tsp`, `fixed.tsp` (which has a fixed edge) and `a.tsp` (60 cities).
pub struct TestDir(TempDir);

impl TestDir {
    pub fn new() -> Self {
        // Under `nohup`, children would inherit an ignored SIGHUP. A handler resets it for them.
        #[cfg(unix)]
        signal_hook::flag::register_conditional_default(
            signal_hook::consts::SIGHUP,
            std::sync::Arc::new(true.into()),
        )
        .unwrap();
        let dir = Self(tempfile::tempdir().unwrap());
        dir.write("box.tsp", BOX);
        dir.write("fixed.tsp", &BOX.replace("EOF", "FIXED_EDGES_SECTION\n10 40\n-1\nEOF"));
        dir.run_ok("generate uniform 60 --output a.tsp");
        dir
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn spawn_command(&self, command: &mut Command, args: &str) -> Child {
        command.args(args.split_whitespace()).current_dir(&self.0).env_remove("EVOTSP_MIRROR");
        command.env("EVOTSP_OFFLINE", "1").env("EVOTSP_DATA", self.path("data"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Starts `evotsp ARGS`, with a pipe for each stream.
    pub fn spawn(&self, args: &str) -> Child {
        self.spawn_command(&mut Command::new(BINARY), args)
    }

    /// Like [`Self::spawn`], after the shell command `prelude`, such as `ulimit -f 0`.
    #[cfg(unix)]
    pub fn spawn_after(&self, prelude: &str, args: &str) -> Child {
        let script = format!("{prelude}; exec \"$0\" \"$@\"");
        self.spawn_command(Command::new("sh").args(["-c", &script, BINARY]), args)
    }

    /// Runs `args`, asserts success, and returns standard output.
    #[track_caller]
    pub fn run_ok(&self, args: &str) -> String {
        wait_for_exit(self.spawn(args), 0).0
    }

    /// Asserts that `args` exits with `status`, prints no result, and prints one error that contains
    /// `message`.
    #[track_caller]
    pub fn assert_fails(&self, args: &str, status: i32, message: &str) {
        let (stdout, stderr) = wait_for_exit(self.spawn(args), status);
        assert_eq!((&*stdout, stderr.matches("error:").count()), ("", 1), "{args}: {stderr}");
        assert!(stderr.contains(message), "{args}: {stderr}");
    }

    #[track_caller]
    pub fn solve_json(&self, args: &str) -> Value {
        serde_json::from_str(&self.run_ok(&format!("solve {args} --json"))).unwrap()
    }

    /// Reads the rows of a CSV file.
    pub fn read_rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// Reads the rows of `runs.csv` in `directory`, without the time columns.
    pub fn read_runs(&self, directory: &str) -> Vec<Row> {
        let mut rows = self.read_rows(&format!("{directory}/runs.csv"));
        rows.iter_mut().for_each(|row| row.retain(|column, _| !column.contains("seconds")));
        rows
    }
}

/// Waits for `child`, asserts its exit `status`, and returns its standard output and error.
#[track_caller]
pub fn wait_for_exit(child: Child, status: i32) -> (String, String) {
    let Output { status: actual, stdout, stderr } = child.wait_with_output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(actual.code(), Some(status), "{stderr}");
    (stdout, stderr)
}

/// Sends `signal`, such as `INT`, to `child`.
#[cfg(unix)]
pub fn send_signal(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
