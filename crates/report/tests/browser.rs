//! The page in headless Chromium, driven through the DevTools protocol on a pipe.
//!
//! Run with `cargo test -p evotsp-report --test browser -- --ignored`. `CHROMIUM` names the program
//! if it is not `chromium` on the path.

#![cfg(unix)]

mod support;

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, thread};

use evotsp_experiments::{Claims, Study};
use serde_json::{Value, json};
use support::*;
use tempfile::TempDir;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --log-level=3 --remote-debugging-pipe";

/// A script that returns the texts that overflow their chart.
const CLIPPED: &str = "[...document.querySelectorAll('svg text')].filter(text => {
    const [a, b] = [text, text.closest('svg')].map(node => node.getBoundingClientRect());
    return a.left < b.left - 1 || a.right > b.right + 1 || a.top < b.top - 1 || a.bottom > b.bottom + 1;
}).map(text => text.textContent)";

/// A script that returns the pairs of horizontal texts that overlap in a chart.
const COLLIDING: &str = "[...document.querySelectorAll('svg')].flatMap(chart => {
    const texts = [...chart.querySelectorAll('text:not([transform])')].map(text => [text.textContent, text.getBBox()]);
    const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < 9;
    return texts.flatMap(([text, a], index) => texts.slice(0, index).filter(([, b]) => overlap(a, b)).map(([other]) => [text, other]));
})";

struct Browser {
    process: Child,
    messages: Receiver<Value>,
    events: Vec<Value>,
    session: Option<Value>,
    call_count: u64,
    _profile: TempDir,
}

impl Browser {
    fn start() -> Self {
        let profile = tempfile::tempdir().unwrap();
        // Chromium cannot start its sandbox as root. A new directory is owned by the current user.
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        // Chromium uses file descriptors 3 and 4, which a shell can set up without unsafe code.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null"#, "sh"])
            .arg(env::var_os("CHROMIUM").unwrap_or("chromium".into()))
            .args(FLAGS.split_whitespace().chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .arg("about:blank")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = mpsc::channel();
        let output = BufReader::new(process.stdout.take().unwrap());
        thread::spawn(move || {
            let mut messages = output.split(0).map_while(Result::ok);
            messages.try_for_each(|message| sender.send(serde_json::from_slice(&message).unwrap()))
        });
        let mut browser = Self {
            process,
            messages,
            events: Vec::new(),
            session: None,
            call_count: 0,
            _profile: profile,
        };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": target["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(Duration::from_secs(120));
        message.expect("Chromium does not answer: install it, or name it in CHROMIUM")
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.call_count += 1;
        let mut request = json!({ "id": self.call_count, "method": method, "params": params });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        // If Chromium has exited, `receive` reports that.
        let _ = self.process.stdin.as_mut().unwrap().write_all(format!("{request}\0").as_bytes());
        loop {
            let mut message = self.receive();
            if message["id"] == self.call_count {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    fn evaluate(&mut self, script: &str) -> Value {
        let mut reply =
            self.call("Runtime.evaluate", json!({ "expression": script, "returnByValue": true }));
        assert!(reply["exceptionDetails"].is_null(), "{script}: {reply}");
        reply["result"]["value"].take()
    }

    fn filter_events(&self, method: &str) -> Vec<&Value> {
        self.events.iter().filter(|event| event["method"] == method).map(|e| &e["params"]).collect()
    }

    /// Loads the page of `study`, runs `check` on it, and then checks the invariants of every page.
    fn visit(&mut self, study: &Study, check: impl FnOnce(&mut Self)) {
        let report = TestReport::new(study);
        let url = format!("file://{}/report.html", report.0.path().display());
        self.events.clear();
        self.call("Page.navigate", json!({ "url": url }));
        while self.evaluate("location.protocol + document.readyState") != "file:complete" {
            thread::sleep(Duration::from_millis(20));
        }
        self.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)");
        check(self);

        for width in [1280, 340] {
            let screen =
                json!({ "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false });
            self.call("Emulation.setDeviceMetricsOverride", screen);
            let overflow =
                "document.documentElement.scrollWidth - document.documentElement.clientWidth";
            assert_eq!(self.evaluate(overflow), 0, "the page scrolls sideways at {width} pixels");
            assert_eq!(self.evaluate(CLIPPED), json!([]), "at {width} pixels");
            assert_eq!(self.evaluate(COLLIDING), json!([]), "at {width} pixels");
        }
        let requests = self.filter_events("Network.requestWillBeSent");
        let urls = requests.iter().filter_map(|request| request["request"]["url"].as_str());
        assert_eq!(urls.filter(|url| !url.starts_with("data:")).collect::<Vec<_>>(), [url]);
        // A request that the page's own policy blocks shows in the log.
        for error_event in ["Runtime.exceptionThrown", "Log.entryAdded"] {
            assert_eq!(self.filter_events(error_event), [] as [&Value; 0]);
        }
    }

    /// Clicks `header` in the first table, and returns the texts of that column.
    fn sort_by(&mut self, header: &str) -> Vec<String> {
        let script = format!(
            "{{ const table = document.querySelector('table');
                const header = [...table.tHead.rows[0].cells].find(c => c.textContent == '{header}');
                header.querySelector('button').click();
                [...table.tBodies[0].rows].map(row => row.cells[header.cellIndex].textContent) }}"
        );
        serde_json::from_value(self.evaluate(&script)).unwrap()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Closing the pipe makes Chromium stop its subprocesses and release its profile.
        drop(self.process.stdin.take());
        if self.process.try_wait().is_ok_and(|status| status.is_none()) {
            while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}

#[test]
#[ignore = "needs Chromium"]
fn tables_sort_by_value() {
    let compute_gap = |settings: &Values, _: &_, _| {
        Some(1000.0 * settings["mutation_rate"].parse::<f64>().ok()?.powi(2))
    };
    let plan = build_plan(8, &build_matrix("mutation_rate=0.1,1,0.05,0.5"), 1, compute_gap);
    Browser::start().visit(&build_study([plan]), |page| {
        assert_eq!(page.sort_by("Mean gap %"), ["2.50", "10.0", "250", "1,000"]);
        assert_eq!(page.sort_by("Mean gap %"), ["1,000", "250", "10.0", "2.50"]);
        assert_eq!(page.sort_by("mutation_rate"), ["0.05", "0.1", "0.5", "1"]);
        assert_eq!(page.sort_by("p vs best").last().unwrap(), "–");
    });
}

#[test]
#[ignore = "needs Chromium"]
fn hostile_names_are_escaped() {
    Browser::start().visit(&build_hostile_study(), |page| {
        let injected = "[typeof hacked, document.images.length, document.scripts.length]";
        assert_eq!(page.evaluate(injected), json!(["undefined", 0, 1]));
        let names = page.sort_by("crossover");
        assert!(HOSTILE_NAMES[..3].iter().all(|hostile| names.iter().any(|name| name == hostile)));
    });
}

#[test]
#[ignore = "needs Chromium"]
fn large_study_has_no_overflow() {
    let mut path = add_samples(build_noisy_plan(
        &format!("{CROSSOVERS} {MUTATIONS} population=100,3n"),
        12,
        2,
    ));
    path.name = "path".into();
    path.instances.iter_mut().for_each(|instance| instance.group = "lt100".into());
    let study = modify(build_study([path, build_noisy_plan("crossover=ox,hx", 6, 3)]), |study| {
        study.claims = Claims::Thesis
    });
    Browser::start().visit(&study, |page| {
        assert_ne!(page.evaluate("document.querySelectorAll('.claim table').length"), 0);
    });
}

#[test]
#[ignore = "needs Chromium"]
fn long_labels_fit_and_name_columns_are_sticky() {
    let mut plan = add_samples(build_noisy_plan(
        "crossover=ox,hx,cx,pmx mutation=swap,shift,inversion",
        14,
        8,
    ));
    for record in plan.records.iter_mut().filter(|record| record.settings["crossover"] == "hx") {
        record.labels = vec!["WIDE MEMETIC METHOD (μ+λ) 遺伝的アルゴリズム".into()];
    }
    Browser::start().visit(&build_study([plan]), |page| {
        let charts = "document.querySelectorAll('a[href*=convergence-on], a[href*=distribution]').length";
        assert_eq!(page.evaluate(charts), 14 + 4);
        let name_offset_script = "{
            const frame = document.querySelector('.grid:has(sup) .scroll');
            const name = frame.querySelector('td');
            frame.scrollLeft = 60;
            [frame.scrollLeft, name.getBoundingClientRect().left - frame.getBoundingClientRect().left] }";
        assert_eq!(page.evaluate(name_offset_script), json!([60, 0]));
    });
}
