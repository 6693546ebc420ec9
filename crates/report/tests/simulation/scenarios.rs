//! Simulated studies with known true means.

use std::f64::consts::TAU;
use std::fmt::Write;

use evotsp_experiments::{Question, Reading, Record, Results, Solution, Study};
use evotsp_model::Rng;

use crate::support::{OPTIMUM, build_instances, build_study, modify};

/// The distribution of a tool's gaps. Each has the requested mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Normal,
    /// The logarithm has a standard deviation of 1.
    Lognormal,
    /// Every second tool has ten times the standard deviation.
    UnequalVariances,
    /// Lognormal. The logarithm's standard deviation is 1 for every second tool, and otherwise 0.3.
    UnequalSkew,
    /// This fraction of the runs is optimal.
    Optimal(f64),
}

/// The source of the runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Plan,
    /// An imported file whose rows are sorted by length.
    SortedImport,
    /// A plan in which every second tool has only this many seeds.
    FewerRuns(u64),
}

#[derive(Clone, Copy, Debug)]
pub struct Scenario {
    /// The number of tools with the same true mean gap.
    pub tied_count: usize,
    /// The number of further tools, which are worse by [`WORSE_OFFSET`].
    pub worse_count: usize,
    pub instance_count: usize,
    pub seed_count: u64,
    pub shape: Shape,
    pub source: Source,
    pub question: Option<Question>,
}

/// The gap offset of a worse tool, in standard deviations of [`Shape::Normal`].
const WORSE_OFFSET: f64 = 5.0;

pub fn build_scenario(
    tied_count: usize,
    worse_count: usize,
    [instance_count, seed_count]: [usize; 2],
    shape: Shape,
) -> Scenario {
    let seed_count = seed_count as u64;
    Scenario {
        tied_count,
        worse_count,
        instance_count,
        seed_count,
        shape,
        source: Source::Plan,
        question: None,
    }
}

/// One study, and the true mean gap of each of its tied tools.
pub struct Trial {
    pub study: Study,
    pub true_mean: f64,
}

impl Scenario {
    pub fn is_tied(label: &str) -> bool {
        label.starts_with("tied")
    }

    pub fn generate_trial(&self, rng: &mut Rng) -> Trial {
        // Instances differ in difficulty, by a factor of up to three.
        let instance_means: Vec<f64> =
            (0..self.instance_count).map(|_| 10.0 + 20.0 * rng.unit()).collect();
        let true_mean = match self.question {
            Some(Question::SimilarInstances) => 20.0,
            _ => instance_means.iter().sum::<f64>() / instance_means.len() as f64,
        };
        let mut runs = Vec::new();
        for tool in 0..self.tied_count + self.worse_count {
            let (name, offset) =
                if tool < self.tied_count { ("tied", 0.0) } else { ("worse", WORSE_OFFSET) };
            let seed_count = match self.source {
                Source::FewerRuns(seed_count) if tool % 2 == 1 => seed_count,
                _ => self.seed_count,
            };
            for (instance, instance_mean) in instance_means.iter().enumerate() {
                for seed in 1..=seed_count {
                    let gap = self.shape.draw(*instance_mean, tool, rng) + offset;
                    runs.push(Run { tool: format!("{name}{tool}"), instance, seed, gap });
                }
            }
        }
        let mut study = build_study([modify(Results::default(), |plan| {
            plan.instances = build_instances(self.instance_count);
            plan.statistics.question = self.question;
        })]);
        if self.source == Source::SortedImport {
            import_sorted(&mut study, runs);
        } else {
            study.plans[0].records = runs.iter().map(Run::to_record).collect();
        }
        Trial { study, true_mean }
    }
}

impl Shape {
    fn draw(self, mean: f64, tool: usize, rng: &mut Rng) -> f64 {
        let exponential = -(1.0 - rng.unit()).ln();
        let normal = (2.0 * exponential).sqrt() * (TAU * rng.unit()).cos();
        match self {
            Self::Normal => mean + normal,
            Self::Lognormal => mean * (normal - 0.5).exp(),
            Self::UnequalVariances => {
                mean + normal * if tool.is_multiple_of(2) { 0.15 } else { 1.5 }
            }
            Self::UnequalSkew => {
                let deviation: f64 = if tool.is_multiple_of(2) { 0.3 } else { 1.0 };
                mean * (deviation * normal - deviation.powi(2) / 2.0).exp()
            }
            Self::Optimal(fraction) if rng.draw_bool(fraction) => 0.0,
            Self::Optimal(fraction) => mean * exponential / (1.0 - fraction),
        }
    }
}

struct Run {
    tool: String,
    instance: usize,
    seed: u64,
    gap: f64,
}

impl Run {
    fn length(&self) -> f64 {
        OPTIMUM * (1.0 + self.gap / 100.0)
    }

    fn to_record(&self) -> Record {
        let Self { tool, instance, seed, .. } = self;
        let solution = modify(Solution::default(), |solution| solution.length = self.length());
        let id = format!("{tool}-{instance}-{seed}");
        modify(Record::new(&id, &format!("i{instance}"), *seed, Ok(solution)), |record| {
            record.settings = std::sync::Arc::new([("solver".into(), tool.clone())].into());
        })
    }
}

fn import_sorted(study: &mut Study, mut runs: Vec<Run>) {
    runs.sort_by(|a, b| a.gap.total_cmp(&b.gap));
    let mut text = String::from("solver,instance,length\n");
    for run in &runs {
        writeln!(text, "{},i{},{:.6}", run.tool, run.instance, run.length()).unwrap();
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), text).unwrap();
    study.import(file.path(), &Reading::default()).unwrap();
}
