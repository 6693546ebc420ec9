//! The claims as `data/claims.toml` declares them. That file explains the keys.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

pub(super) static CLAIMS: LazyLock<Vec<Claim>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct File {
        claim: Vec<Claim>,
    }
    toml::from_str::<File>(include_str!("../../data/claims.toml"))
        .expect("the claims are valid")
        .claim
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    pub text: String,
    /// How the claim was interpreted, where that is not obvious.
    pub note: Option<String>,
    #[serde(rename = "assertion")]
    pub assertions: Vec<Assertion>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Assertion {
    pub text: String,
    pub experiments: Vec<String>,
    pub preferred: Option<String>,
    pub groups: Vec<String>,
    #[serde(default)]
    pub given: BTreeMap<String, String>,
    pub by: Vec<String>,
    pub better: Vec<Side>,
    pub worse: Vec<Side>,
    #[serde(default)]
    pub needs: Requirement,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Requirement {
    #[default]
    All,
    Any,
    Trend,
}

/// One side of a comparison.
#[derive(Deserialize)]
#[serde(from = "String")]
pub(crate) enum Side {
    Baseline,
    Optimum,
    /// For each setting of `by`, the values to average over.
    Runs(Vec<Vec<String>>),
}

impl From<String> for Side {
    fn from(text: String) -> Self {
        match text.as_str() {
            "baseline" => Self::Baseline,
            "optimum" => Self::Optimum,
            _ => Self::Runs(
                text.split(' ').map(|v| v.split('|').map(Into::into).collect()).collect(),
            ),
        }
    }
}
