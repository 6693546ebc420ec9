//! The question that the tests answer, and their significance level.

use evotsp_experiments::{Question, Statistics};

const DEFAULT_LEVEL: f64 = 0.05;

/// The minimum instance count at which the default question is `similar-instances`. It gives enough
/// power for more than 200 configurations.
pub(crate) const MIN_SIMILAR_INSTANCES: usize = 20;

/// The reason for the choice of question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum QuestionReason {
    /// The plan or a flag sets it.
    Explicit,
    ManyInstances,
    FewInstances,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TestOptions {
    pub question: Question,
    pub reason: QuestionReason,
    /// The significance level, which bounds the family-wise error rate.
    pub level: f64,
}

impl TestOptions {
    /// Selects the options for `instance_count` instances. They do not depend on the results or the
    /// configurations, so adding configurations does not change the test of an existing pair.
    pub fn choose(statistics: &Statistics, instance_count: usize) -> Self {
        let (question, reason) = match statistics.question {
            Some(question) => (question, QuestionReason::Explicit),
            None if instance_count >= MIN_SIMILAR_INSTANCES => {
                (Question::SimilarInstances, QuestionReason::ManyInstances)
            }
            None => (Question::TheseInstances, QuestionReason::FewInstances),
        };
        Self { question, reason, level: get_significance_level(statistics) }
    }

    /// Returns whether an observation is an instance's mean instead of a single run.
    pub fn is_over_instances(&self) -> bool {
        self.question == Question::SimilarInstances
    }
}

pub(crate) fn get_significance_level(statistics: &Statistics) -> f64 {
    statistics.level.unwrap_or(DEFAULT_LEVEL)
}
