//! The analysis of a study, computed once for all output formats.

use evotsp_experiments::{Claims, Study};

use crate::analysis::Analysis;
use crate::data::Data;
use crate::document::Block;
use crate::thesis::{self, ClaimResult, Replication};

pub(crate) struct Report<'a> {
    pub data: &'a Data<'a>,
    pub plans: Vec<Analysis<'a>>,
    /// Empty unless the study tests the thesis's claims.
    pub claim_results: Vec<ClaimResult>,
    /// Empty unless the study has plans of the thesis.
    pub replications: Vec<Replication>,
}

impl<'a> Report<'a> {
    pub fn new(data: &'a Data<'a>) -> Self {
        let plans = Analysis::analyse_plans(data);
        let (claim_results, replications) = match data.study.claims {
            Claims::Thesis => (thesis::evaluate_claims(data), thesis::find_replications(&plans)),
            Claims::Withheld => (Vec::new(), thesis::find_replications(&plans)),
            _ => (Vec::new(), Vec::new()),
        };
        Self { data, plans, claim_results, replications }
    }

    pub fn study(&self) -> &'a Study {
        self.data.study
    }

    /// Returns a paragraph that names the profile, if one was applied.
    pub(super) fn build_profile_block(&self) -> Option<Block> {
        let study = self.study();
        let description = study.profile_description.as_deref().unwrap_or_default();
        Some(Block::Paragraph(format!("Profile: {}. {description}", study.profile.as_ref()?)))
    }
}
