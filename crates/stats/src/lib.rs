#![doc = include_str!("../README.md")]

mod cliques;
mod descriptive;
mod distributions;
mod friedman;
mod holm;
mod interval;
mod rank_sum;
mod ranks;
mod signed_rank;
mod spearman;
mod stratum;

pub use cliques::find_cliques;
pub use descriptive::{mean, median, quantiles, standard_deviation};
pub use friedman::{Friedman, friedman};
pub use holm::{holm, holm_against_best};
pub use interval::{Interval, mean_interval, stratified_mean_interval};
pub use rank_sum::{RankSum, compute_min_rank_sum_p_value, rank_sum};
pub use ranks::ranks;
pub use signed_rank::{SignedRank, compute_min_signed_rank_p_value, signed_rank};
pub use spearman::{Spearman, spearman};
