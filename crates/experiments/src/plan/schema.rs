//! The JSON Schema of plans, for completion in editors.

use evotsp_datasets::{GROUPS, catalogue};
use evotsp_input::Reading;
use evotsp_solver::{BUDGET_KEYS, Key, Registry};
use serde_json::{Map, Value, json};

use crate::slurm_resources::Slurm;
use crate::statistics::Question;

/// The keys of a table, each with the schema of its value.
type Properties = Vec<(&'static str, Value)>;

/// Returns a JSON Schema (draft 7) for plans and `study.toml`, with the operators of `registry`.
///
/// The schema validates keys and value types. Operator and instance names are only suggested; they
/// are validated when the plan is read.
pub fn build_schema(registry: &Registry) -> String {
    let profiles = json!({ "type": "object", "additionalProperties": make_ref("profile") });
    let reference_help = "Where no optimum is known: auto, or a table of best known lengths";
    let mut schema = make_table(vec![
        ("name", make_typed("string", "The name of the results directory")),
        ("description", make_typed("string", "A sentence for the report")),
        ("experiment", make_typed("string", "The thesis experiment that this plan replicates")),
        ("instances", make_instances("TSPLIB names, groups, files and glob patterns")),
        ("seeds", make_ref("seeds")),
        ("inspect", make_typed("boolean", "Sample the population of each run of ga")),
        ("budget", make_ref("budget")),
        ("matrix", describe("Settings; a list is an axis", allow_list(make_ref("matrix")))),
        ("optimum", json!({ "type": "object", "additionalProperties": make_ref("scalar") })),
        ("reference", make_strings(reference_help)),
        ("claims", json!({ "enum": ["thesis"] })),
        ("default_profile", make_typed("string", "The profile to apply if none is requested")),
        ("profile", profiles),
        ("plans", make_strings("In study.toml: the plans that come first")),
        ("slurm", describe("The resources of each task", make_table(list_scalars(Slurm::KEYS)))),
        ("statistics", describe("The report's statistical tests", build_statistics(registry))),
        ("tune", describe("For `evotsp tune`", build_tune(registry))),
    ]);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "An evotsp plan".into();
    schema["definitions"] = build_definitions(registry).into();
    format!("{schema:#}\n")
}

/// Builds the subschemas that are used more than once. Each setting and stop rule has two:
/// `value-KEY` for one value, and `axis-KEY` for a value or a list.
fn build_definitions(registry: &Registry) -> Map<String, Value> {
    let settings = list_refs("axis", registry.keys());
    let stop_rules = list_refs("axis", BUDGET_KEYS.iter());
    let label = describe("The name of this matrix's configurations in reports", make_ref("scalar"));
    let matrix_keys =
        vec![("instances", make_instances("The instances of this matrix")), ("label", label)];
    let group = vec![("group", allow_list(json!({ "enum": GROUPS })))];
    let condition = make_table([settings.clone(), group].concat());
    let seeds = allow_list(json!({ "type": "integer", "minimum": 0 }));

    let mut definitions = Map::new();
    for (name, schema) in [
        ("scalar", json!({ "type": ["string", "number", "boolean"] })),
        ("instance", build_instance()),
        ("instances", allow_list(make_ref("instance"))),
        ("seeds", describe("A count N for the seeds 1 to N, or a list of seeds", seeds)),
        ("matrix", make_table([settings.clone(), stop_rules.clone(), matrix_keys].concat())),
        ("budget", describe("A run ends when any stop rule is met", make_table(stop_rules))),
        ("candidate", make_table(settings)),
        ("profile", build_profile()),
        ("rule", make_table(vec![("when", condition), ("budget", make_ref("budget"))])),
        ("range", build_range()),
    ] {
        definitions.insert(name.into(), schema);
    }
    for key in registry.keys().chain(BUDGET_KEYS) {
        let value_name = format!("value-{}", key.name);
        let axis = describe(key.help, allow_list(make_ref(&value_name)));
        definitions.insert(format!("axis-{}", key.name), axis);
        definitions.insert(value_name, describe(key.help, build_value(key.name, registry)));
    }
    definitions
}

/// Builds the schema of one value of the key `key_name`, which suggests the names that it accepts.
fn build_value(key_name: &str, registry: &Registry) -> Value {
    let suggest = |value: &str, help: &str| describe(help, json!({ "const": value }));
    let mut alternatives = Vec::new();
    if key_name == "target" {
        alternatives.push(suggest("optimum", "Each instance's optimum"));
        alternatives.push(suggest("1%", "A gap to each instance's optimum"));
    }
    for row in registry.list().iter().filter(|row| row.key == key_name) {
        alternatives.push(suggest(row.name, row.summary));
    }
    alternatives.push(make_ref("scalar"));
    json!({ "anyOf": alternatives })
}

fn build_instance() -> Value {
    let names = GROUPS.iter().copied().chain(catalogue().iter().map(|entry| entry.name));
    let mut file_keys = list_scalars(Reading::KEYS);
    file_keys.push(("file", make_typed("string", "A path or a glob pattern")));
    json!({ "anyOf": [{ "enum": Vec::from_iter(names) }, { "type": "string" }, make_table(file_keys)] })
}

fn build_profile() -> Value {
    let rules = allow_list(make_ref("rule"));
    make_table(vec![
        ("description", make_typed("string", "A sentence for the report")),
        ("seeds", make_ref("seeds")),
        ("budget", make_ref("budget")),
        ("override_matrices", make_typed("boolean", "Ignore the budget keys of matrices")),
        ("rule", describe("Budget keys for the runs that match all of `when`", rules)),
        ("groups", make_table(GROUPS.iter().map(|&name| (name, make_ref("instances"))).collect())),
        ("verdicts", make_typed("boolean", "Whether the report evaluates the thesis's claims")),
        ("extra_plans", make_strings("Additional plan files to run")),
    ])
}

fn build_statistics(registry: &Registry) -> Value {
    let question = json!({ "enum": Question::ALL.map(Question::name) });
    let level =
        json!({ "type": ["number", "string"], "exclusiveMinimum": 0, "exclusiveMaximum": 0.5 });
    let control = make_table(list_refs("value", registry.keys().chain(BUDGET_KEYS)));
    let target = build_value("target", registry);
    make_table(vec![
        ("question", describe("Compare on these instances, or on similar ones", question)),
        ("level", describe("The significance level", level)),
        ("control", describe("The configuration that the others are compared with", control)),
        ("target", describe("The target of the report's time-to-target analysis", target)),
    ])
}

fn build_tune(registry: &Registry) -> Value {
    let build_domain = |key: &Key| {
        let alternatives = [make_ref(&format!("axis-{}", key.name)), make_ref("range")];
        (key.name, describe(key.help, json!({ "anyOf": alternatives })))
    };
    let make_count = |help| describe(help, json!({ "type": "integer", "minimum": 0 }));
    let candidates = allow_list(make_ref("candidate"));
    make_table(vec![
        ("runs", make_count("The maximum number of runs in all races")),
        ("budget", make_ref("budget")),
        ("seed", make_count("The seed for sampling candidates")),
        ("test_instances", make_instances("The test set; by default every third instance")),
        ("space", make_table(registry.keys().map(build_domain).collect())),
        ("candidates", describe("The initial candidates of the first race", candidates)),
        ("ablation_rounds", make_count("The runs of each ablation variant; 0 skips the ablation")),
    ])
}

fn build_range() -> Value {
    make_table(vec![
        ("min", make_typed("number", "The lower bound")),
        ("max", make_typed("number", "The upper bound")),
        ("log", make_typed("boolean", "Sample on a logarithmic scale")),
        ("format", make_typed("string", "The value's text, with {} for the number")),
    ])
}

/// Returns a reference to the definition `PREFIX-KEY` for each of `keys`.
fn list_refs<'a>(prefix: &str, keys: impl Iterator<Item = &'a Key>) -> Properties {
    keys.map(|key| (key.name, make_ref(&format!("{prefix}-{}", key.name)))).collect()
}

fn list_scalars(keys: &[Key]) -> Properties {
    keys.iter().map(|key| (key.name, describe(key.help, make_ref("scalar")))).collect()
}

fn make_ref(definition: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{definition}") })
}

fn make_typed(json_type: &str, help: &str) -> Value {
    json!({ "type": json_type, "description": help })
}

fn make_strings(help: &str) -> Value {
    describe(help, allow_list(json!({ "type": "string" })))
}

fn make_instances(help: &str) -> Value {
    describe(help, make_ref("instances"))
}

fn make_table(properties: Properties) -> Value {
    let mut table = json!({ "type": "object", "additionalProperties": false });
    for (key, schema) in properties {
        table["properties"][key] = schema;
    }
    table
}

fn describe(help: &str, mut schema: Value) -> Value {
    // Draft 7 ignores the siblings of `$ref`.
    if schema.get("$ref").is_some() {
        schema = json!({ "allOf": [schema] });
    }
    schema["description"] = help.into();
    schema
}

/// Returns a schema that accepts `item` or a non-empty list of such items.
fn allow_list(item: Value) -> Value {
    json!({ "anyOf": [item, { "type": "array", "items": item, "minItems": 1 }] })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::keys::{HEADER_KEYS, PLAN_KEYS};
    use super::super::profile::Profile;
    use super::super::space::RANGE_KEYS;
    use super::super::statistics::StatisticsTable;
    use super::super::tune::TUNE_KEYS;
    use super::*;

    #[test]
    fn schema_tables_have_the_keys_that_the_parser_accepts() {
        let schema: Value = serde_json::from_str(&build_schema(&Registry::default())).unwrap();
        for (pointer, expected) in [
            ("", [&HEADER_KEYS[..], &PLAN_KEYS, &["plans"]].concat()),
            ("/definitions/profile", Profile::KEYS.into()),
            ("/properties/statistics", StatisticsTable::KEYS.into()),
            ("/properties/tune", TUNE_KEYS.into()),
            ("/definitions/range", RANGE_KEYS.into()),
        ] {
            let actual = schema.pointer(pointer).unwrap()["properties"].as_object().unwrap();
            assert_eq!(
                BTreeSet::from_iter(actual.keys().map(|k| &**k)),
                BTreeSet::from_iter(expected)
            );
        }
    }

    #[test]
    fn references_resolve_and_each_operator_is_listed_once() {
        let text = build_schema(&Registry::default());
        let schema: Value = serde_json::from_str(&text).unwrap();
        let pointers: Vec<_> = text.split("\"$ref\": \"#").skip(1).collect();
        assert!(!pointers.is_empty());
        for pointer in pointers.iter().filter_map(|rest| rest.split('"').next()) {
            assert!(schema.pointer(pointer).is_some(), "{pointer}");
        }
        assert_eq!(text.matches("\"const\": \"pmx\"").count(), 1);
    }
}
