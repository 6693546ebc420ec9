//! The registry of built-in and Python operators, and the listings of their names and keys.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use evotsp::solver::operators::representation::Path;
use evotsp::solver::{Arguments, BUDGET_KEYS, Description, Key, Parameter};
use evotsp::{Reading, Registry};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::call_state::CallState;
use super::python_operator::{OperatorConfig, PythonOperator};
use crate::conversions::scalar_to_object;
use crate::sync::lock;

/// The operators of one call of the package.
#[pyclass(frozen, module = "evotsp._core")]
pub struct OperatorRegistry {
    pub registry: Registry,
    pub has_python_operators: bool,
    pub call_state: Arc<CallState>,
}

/// The fields of an `evotsp._operators.Operator`, whose names Python has validated.
#[derive(FromPyObject)]
struct OperatorDeclaration {
    role: String,
    name: String,
    summary: String,
    parameters: Vec<ParameterDeclaration>,
    needs_distances: bool,
}

#[derive(FromPyObject)]
struct ParameterDeclaration {
    key: String,
    /// The name of the parameter's Python type.
    kind: String,
    default: String,
    help: String,
}

/// Returns a parameter's value as a string.
type Getter = Box<dyn Fn(&Arguments) -> String + Send + Sync>;

#[pymethods]
impl OperatorRegistry {
    /// `python_operators` pairs each operator with its fingerprint, and `snapshot` is their
    /// `OperatorSnapshot`.
    #[new]
    fn new(python_operators: Vec<(Bound<PyAny>, String)>, snapshot: Py<PyAny>) -> PyResult<Self> {
        let snapshot = Arc::new(snapshot);
        let has_python_operators = !python_operators.is_empty();
        let mut result = Self {
            registry: Registry::default(),
            has_python_operators,
            call_state: Arc::default(),
        };
        for (operator, fingerprint) in python_operators {
            result.add_python_operator(
                operator.extract()?,
                operator.unbind(),
                &fingerprint,
                snapshot.clone(),
            );
        }
        Ok(result)
    }

    /// Returns whether any settings so far have selected a Python operator.
    fn uses_python_operator(&self) -> bool {
        self.call_state.is_used()
    }

    /// Returns a dict for each setting, stop rule and reading key.
    fn list_keys<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let settings = self.registry.keys().map(|key| ("setting", key));
        let stop_rules = BUDGET_KEYS.iter().map(|key| ("budget", key));
        let reading_keys = Reading::KEYS.iter().map(|key| ("reading", key));
        settings
            .chain(stop_rules)
            .chain(reading_keys)
            .map(|(group, key)| key_to_dict(py, group, key))
            .collect()
    }

    /// Returns the setting, name, summary and aliases of each operator.
    fn list_operators(&self) -> Vec<(&str, &str, &str, &[&str])> {
        let rows = self.registry.list().into_iter();
        rows.map(|row| (row.key, row.name, row.summary, row.aliases)).collect()
    }
}

fn key_to_dict<'py>(py: Python<'py>, group: &str, key: &Key) -> PyResult<Bound<'py, PyDict>> {
    let default =
        key.default.map(|text| scalar_to_object(py, key.kind.scalar(text))).transpose()?;
    let row = PyDict::new(py);
    row.set_item("name", key.name)?;
    row.set_item("group", group)?;
    row.set_item("value", key.value_name)?;
    row.set_item("default", default)?;
    row.set_item("help", key.help)?;
    Ok(row)
}

impl OperatorRegistry {
    fn add_python_operator(
        &mut self,
        declaration: OperatorDeclaration,
        operator: Py<PyAny>,
        fingerprint: &str,
        snapshot: Arc<Py<PyAny>>,
    ) {
        let OperatorDeclaration { role, name, summary, parameters, needs_distances } = declaration;
        let mut description = Description::new(intern_string(&name), intern_string(&summary))
            .fingerprint(fingerprint);
        let mut getters = Vec::new();
        for parameter in parameters {
            let getter;
            (description, getter) = match parameter.kind.as_str() {
                "bool" => add_parameter::<bool>(description, &parameter),
                "int" => add_parameter::<i64>(description, &parameter),
                "float" => add_parameter::<f64>(description, &parameter),
                _ => add_parameter::<String>(description, &parameter),
            };
            getters.push((parameter.key, getter));
        }
        let (operator, call_state) = (Arc::new(operator), self.call_state.clone());
        let build = move |values: &Arguments| {
            call_state.mark_used();
            capture_state(&snapshot, &operator)?;
            let arguments = getters.iter().map(|(key, get)| (key.clone(), get(values))).collect();
            let (operator, snapshot, call_state) =
                (operator.clone(), snapshot.clone(), call_state.clone());
            Ok(PythonOperator::new(Arc::new(OperatorConfig {
                operator,
                snapshot,
                arguments,
                needs_distances,
                call_state,
            })))
        };
        match role.as_str() {
            "crossover" => self.registry.add_crossover::<Path, _>(description, build),
            "mutation" => self.registry.add_path_mutation(description, build),
            _ => self.registry.add_selection(description, build),
        }
    }
}

/// Adds the state of `operator` to `snapshot`. The error names a variable that cannot be copied.
fn capture_state(snapshot: &Py<PyAny>, operator: &Py<PyAny>) -> Result<(), String> {
    let message = Python::attach(|py| {
        let result = snapshot.bind(py).call_method1("capture_state", (operator,));
        result.and_then(|message| message.extract()).unwrap_or_else(|error| Some(error.to_string()))
    });
    message.map_or(Ok(()), Err)
}

fn add_parameter<T>(
    description: Description,
    declaration: &ParameterDeclaration,
) -> (Description, Getter)
where
    T: std::str::FromStr<Err: std::fmt::Display> + std::fmt::Display + Send + Sync + 'static,
{
    let [key, default, help] =
        [&declaration.key, &declaration.default, &declaration.help].map(|text| intern_string(text));
    let parameter = Parameter::<T>::new(key, default, help);
    (description.with(&parameter), Box::new(move |values| values.get(&parameter).to_string()))
}

/// Interns `text`, because the registry requires `'static` strings. Each distinct string is leaked
/// once.
fn intern_string(text: &str) -> &'static str {
    static INTERNED: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut interned = lock(&INTERNED);
    if !interned.contains(text) {
        interned.insert(text.to_owned().leak());
    }
    interned.get(text).expect("the text was just inserted")
}
