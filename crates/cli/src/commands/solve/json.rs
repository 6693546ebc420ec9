//! The output of `solve --json`.

use std::collections::BTreeMap;
use std::time::Instant;

use evotsp::{Answer, Scalar, Setting};
use serde::{Serialize, Serializer};
use serde_json::{Number, Value};

#[derive(Serialize)]
struct AnswerFields<'a> {
    instance: &'a str,
    cities: usize,
    length: Value,
    optimum: Option<i64>,
    gap_percent: Option<Value>,
    lower_bound: Option<Value>,
    seed: u64,
    evaluations: u64,
    generations: u64,
    cpu_seconds: f64,
    stop_reason: &'a str,
    settings: BTreeMap<&'a str, Value>,
    budget: BTreeMap<&'a str, Value>,
    open: bool,
    tour: Vec<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Vec<&'a str>>,
}

/// The JSON object of a single instance.
#[derive(Serialize)]
struct SingleAnswer<'a> {
    #[serde(flatten)]
    fields: AnswerFields<'a>,
    /// The last field, so that it includes the time to serialize the others.
    #[serde(serialize_with = "serialize_elapsed_seconds")]
    wall_seconds: Instant,
}

/// The JSON object of a batch instance.
#[derive(Serialize)]
struct BatchAnswer<'a> {
    #[serde(flatten)]
    fields: AnswerFields<'a>,
    number: usize,
    file_length: Option<Value>,
    wall_seconds: f64,
}

/// Formats `answer` as one line. `started` is the start time of the process.
pub(super) fn format_answer(answer: &Answer, lower_bound: Option<f64>, started: Instant) -> String {
    to_json_line(&SingleAnswer {
        fields: AnswerFields::new(answer, lower_bound),
        wall_seconds: started,
    })
}

/// Formats the `answer` of batch instance `number` as one line. `file_length` is the length of the
/// input file's tour.
pub(super) fn format_batch_answer(
    answer: &Answer,
    number: usize,
    file_length: Option<f64>,
) -> String {
    let (fields, file_length) = (AnswerFields::new(answer, None), file_length.map(to_json_number));
    to_json_line(&BatchAnswer { fields, number, file_length, wall_seconds: answer.wall_seconds })
}

fn to_json_line(fields: &impl Serialize) -> String {
    serde_json::to_string(fields).expect("every key is a string")
}

impl<'a> AnswerFields<'a> {
    fn new(answer: &'a Answer, lower_bound: Option<f64>) -> Self {
        Self {
            instance: answer.instance().name(),
            cities: answer.instance().cities(),
            length: to_json_number(answer.length),
            optimum: answer.optimum,
            gap_percent: answer.gap_percent().map(to_json_number),
            lower_bound: lower_bound.map(to_json_number),
            seed: answer.seed,
            evaluations: answer.evaluations,
            generations: answer.generations,
            cpu_seconds: answer.cpu_seconds,
            stop_reason: answer.stop_reason.name(),
            settings: to_json_map(&answer.settings),
            budget: to_json_map(&answer.budget),
            open: answer.is_open(),
            tour: answer.ids().collect(),
            names: answer.names(),
        }
    }
}

fn serialize_elapsed_seconds<S: Serializer>(
    started: &Instant,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(started.elapsed().as_secs_f64())
}

/// Converts `value` to a JSON number, without a decimal point if it is an integer.
fn to_json_number(value: f64) -> Value {
    let integer = value as i64;
    if integer as f64 == value { integer.into() } else { value.into() }
}

fn to_json_map(settings: &[Setting]) -> BTreeMap<&str, Value> {
    settings.iter().map(|setting| (setting.key.name, to_json_value(setting))).collect()
}

fn to_json_value(setting: &Setting) -> Value {
    match setting.value() {
        // The documented format has booleans among the settings as the strings "true" and "false".
        Scalar::Boolean(value) => value.to_string().into(),
        Scalar::Integer(value) => {
            Number::from_i128(value).map_or((value as f64).into(), Value::Number)
        }
        Scalar::Float(value) => value.into(),
        Scalar::Text(text) => text.into(),
    }
}
