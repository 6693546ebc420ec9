//! The candidate lists of a set of nodes.

use evotsp_model::{Distance, Monitor};

use super::candidate::{Candidate, MAX_CANDIDATES};
use super::quadrant::SiteTree;
use super::relative;
use crate::costs::{Costs, FIXED, is_regular_cost, with_costs};
use crate::worker_pool::WorkerPool;

/// Distance evaluations between two polls of `should_stop`.
const WORK_PER_POLL: usize = 100_000;

/// The approximate number of distance evaluations to find one node's candidates in a k-d tree.
const WORK_PER_TREE_QUERY: usize = 200;

/// Distance evaluations per parallel task.
const WORK_PER_TASK: usize = 1_000_000;

type List = [Candidate; MAX_CANDIDATES];

/// One candidate list per element of a slice of nodes, accessed by the index in that slice.
#[derive(Default)]
pub(crate) struct CandidateLists {
    lists: Vec<List>,
    /// The number of used entries of each list.
    lengths: Vec<u8>,
}

impl CandidateLists {
    /// Builds the lists of `nodes`, with candidates from `nodes` only. `tree` indexes their
    /// coordinates, if they have any. Once `should_stop` returns true, the remaining lists stay
    /// empty.
    pub(crate) fn new(
        costs: &Costs,
        nodes: &[u32],
        tree: Option<&SiteTree>,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Self {
        let mut result = Self::with_empty_lists(nodes.len());
        let lists = result.lists.iter_mut().zip(&mut result.lengths);
        ListBuilder { costs, nodes, tree }.fill_lists(0, lists, should_stop);
        result
    }

    /// Like [`Self::new`], on up to `thread_count` threads.
    pub(crate) fn build_parallel(
        costs: &Costs,
        nodes: &[u32],
        tree: Option<&SiteTree>,
        thread_count: usize,
        monitor: &mut Monitor,
    ) -> Self {
        let builder = ListBuilder { costs, nodes, tree };
        let task_size = WORK_PER_TASK.div_ceil(builder.estimate_work_per_node());
        let thread_count = thread_count.min(nodes.len().div_ceil(task_size));
        if thread_count <= 1 {
            return Self::new(costs, nodes, tree, &mut || monitor.should_stop());
        }
        let mut result = Self::with_empty_lists(nodes.len());
        let Self { lists, lengths } = &mut result;
        let tasks = lists.chunks_mut(task_size).zip(lengths.chunks_mut(task_size)).enumerate();
        WorkerPool::new(thread_count, || ()).run_tasks(
            tasks,
            monitor,
            |(), (task, (lists, lengths)), should_stop| {
                builder.fill_lists(task * task_size, lists.iter_mut().zip(lengths), should_stop);
            },
        );
        result
    }

    /// Returns the lists of `nodes`, without candidates outside `nodes`. `find_index` maps a node
    /// to its index in `nodes`, and `costs` uses those indices.
    pub(crate) fn restrict_to(
        &self,
        nodes: &[u32],
        find_index: impl Fn(u32) -> Option<u32>,
        costs: &Costs,
    ) -> Self {
        let mut result = Self::with_empty_lists(nodes.len());
        for (index, &node) in nodes.iter().enumerate() {
            let selected =
                self.get_list(node as usize).iter().filter_map(|other| find_index(other.node));
            result.lengths[index] =
                write_list(costs, index as u32, selected, &mut result.lists[index]);
        }
        result
    }

    fn with_empty_lists(list_count: usize) -> Self {
        Self { lists: vec![List::default(); list_count], lengths: vec![0; list_count] }
    }

    /// Adds `node` to every list whose edge to it is free. In a full list, it replaces the most
    /// expensive candidate.
    pub(crate) fn add_to_all_lists(&mut self, node: u32, cost_from: impl Fn(usize) -> i64) {
        for (index, list) in self.lists.iter_mut().enumerate() {
            let cost = cost_from(index);
            if is_regular_cost(cost) {
                let last = usize::from(self.lengths[index]).min(MAX_CANDIDATES - 1);
                list[last] = Candidate { cost, node };
                list[..=last].sort_by_key(|candidate| candidate.cost);
                self.lengths[index] = last as u8 + 1;
            }
        }
    }

    /// Returns the list at `index`, sorted by cost.
    #[inline(always)]
    pub(crate) fn get_list(&self, index: usize) -> &[Candidate] {
        &self.lists[index][..usize::from(self.lengths[index])]
    }

    /// Appends empty lists until there are `list_count`.
    pub(crate) fn pad_to(&mut self, list_count: usize) {
        self.lists.reserve_exact(list_count - self.lists.len());
        self.lists.resize(list_count, List::default());
        self.lengths.resize(list_count, 0);
    }
}

/// The inputs from which candidate lists are built.
struct ListBuilder<'a> {
    costs: &'a Costs<'a>,
    nodes: &'a [u32],
    tree: Option<&'a SiteTree>,
}

impl ListBuilder<'_> {
    fn estimate_work_per_node(&self) -> usize {
        if self.tree.is_some() { WORK_PER_TREE_QUERY } else { 4 * self.nodes.len().max(1) }
    }

    /// Fills `lists` and their lengths, starting with the list of `nodes[first_index]`.
    fn fill_lists<'l>(
        &self,
        first_index: usize,
        lists: impl Iterator<Item = (&'l mut List, &'l mut u8)>,
        should_stop: &mut dyn FnMut() -> bool,
    ) {
        let Self { costs, nodes, tree } = *self;
        let nodes_per_poll = WORK_PER_POLL.div_ceil(self.estimate_work_per_node());
        let (mut selected, mut scratch) = (Vec::new(), Vec::new());
        for (index, (list, length)) in (first_index..).zip(lists) {
            if index % nodes_per_poll == 0 && should_stop() {
                break;
            }
            selected.clear();
            match tree {
                Some(tree) => tree.select_candidates(index, &mut selected),
                None => with_costs!(costs, |d| {
                    relative::select_candidates(d, nodes, index, &mut scratch, &mut selected);
                }),
            }
            let others = selected.iter().map(|&selected_index| nodes[selected_index as usize]);
            *length = write_list(costs, nodes[index], others, list);
        }
    }
}

/// Fills `list` for `node` with the first distinct entries of `selected` whose edges are not fixed,
/// and returns their count.
fn write_list(
    costs: &Costs,
    node: u32,
    selected: impl Iterator<Item = u32>,
    list: &mut List,
) -> u8 {
    let mut length = 0;
    for other in selected {
        if length == MAX_CANDIDATES {
            break;
        }
        if list[..length].iter().any(|listed| listed.node == other) {
            continue;
        }
        let cost = with_costs!(costs, |d| d.between(node as usize, other as usize));
        if cost != FIXED {
            list[length] = Candidate { cost, node: other };
            length += 1;
        }
    }
    list[..length].sort_by_key(|candidate| candidate.cost);
    length as u8
}
