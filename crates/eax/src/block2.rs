//! The *block2* strategy of the second stage, which selects an E-set of related AB-cycles by tabu
//! search.
//!
//! Two cycles have a *contact* wherever a segment that both parents share has an edge of each cycle
//! at its ends. A set with few contacts to the remaining cycles yields an offspring with few
//! subtours. The search starts from one large cycle, the *centre*, and adds or removes others to
//! minimise that count, the *boundary*.

use std::cmp::Reverse;
use std::hint::select_unpredictable;

use evotsp_model::Rng;

use crate::ab_cycles::AbCycles;
use crate::individual::Layout;

/// A search ends after this many iterations without improvement.
const STALL_LIMIT: u32 = 20;

/// A toggled cycle is tabu for a random number of iterations, up to this many.
const MAX_TABU_TENURE: usize = 10;

#[derive(Default)]
pub(crate) struct Block2 {
    /// The cycle indices in descending order of size.
    cycles_by_size: Vec<u32>,
    /// For each removed edge, its cut position in parent A and its cycle.
    cuts: Vec<(u32, u32)>,
    /// For each cycle, the other cycle of each of its contacts.
    contacts: Vec<Vec<u32>>,
    /// Indexed by cycle.
    states: Vec<CycleState>,
    /// The cycles that have been in the set or in contact with it. The centre is first.
    touched: Vec<u32>,
}

/// The state of a cycle during one search.
#[derive(Clone, Copy, Default)]
struct CycleState {
    is_in_set: bool,
    is_touched: bool,
    set_contact_count: i32,
    /// The last iteration in which the cycle is tabu.
    tabu_until: u32,
}

impl Block2 {
    /// Computes the contacts between the `cycles` of a new pair. `layout` is that of parent A.
    pub(crate) fn compute_contacts(&mut self, layout: &Layout, cycles: &AbCycles) {
        self.cuts.clear();
        for cycle in 0..cycles.len() as u32 {
            self.cuts.extend(
                cycles.iter_edges_of_a(cycle).map(|(a, b)| (layout.get_cut_position(a, b), cycle)),
            );
        }
        self.cuts.sort_unstable();

        // The lists of earlier pairs are cleared, so that their allocations are reused.
        for list in &mut self.contacts {
            list.clear();
        }
        self.contacts.resize(self.contacts.len().max(cycles.len()), Vec::new());
        let next_cuts = self.cuts.iter().cycle().skip(1);
        for (&(_, cycle), &(_, next_cycle)) in self.cuts.iter().zip(next_cuts) {
            if cycle != next_cycle {
                self.contacts[cycle as usize].push(next_cycle);
                self.contacts[next_cycle as usize].push(cycle);
            }
        }

        self.states.resize(cycles.len(), CycleState::default());
        self.cycles_by_size.clear();
        self.cycles_by_size.extend(0..cycles.len() as u32);
        self.cycles_by_size.sort_by_key(|&cycle| Reverse(cycles.get_nodes(cycle).len()));
    }

    /// Appends an E-set to `cycle_indices`. Its centre is the largest cycle for `rank` 0, the
    /// second largest for `rank` 1, and so on.
    pub(crate) fn select_e_set(
        &mut self,
        cycles: &AbCycles,
        rank: usize,
        rng: &mut Rng,
        cycle_indices: &mut Vec<u32>,
    ) {
        // The objective: the number of contacts between the set and the other cycles.
        let mut boundary = self.initialize_set(self.cycles_by_size[rank], cycles, rng);
        let (mut min_boundary, mut best_iteration) = (i32::MAX, 0);
        let first_index = cycle_indices.len();
        for iteration in 1.. {
            if boundary < min_boundary {
                (min_boundary, best_iteration) = (boundary, iteration);
                cycle_indices.truncate(first_index);
                cycle_indices
                    .extend(self.touched.iter().filter(|&&c| self.states[c as usize].is_in_set));
            }
            if iteration - best_iteration >= STALL_LIMIT {
                break;
            }
            if let Some(cycle) = self.find_best_move(iteration, min_boundary - boundary) {
                boundary += self.toggle_cycle(cycle);
                self.states[cycle as usize].tabu_until =
                    iteration + 1 + rng.below(MAX_TABU_TENURE) as u32;
            }
        }
        for cycle in self.touched.drain(..) {
            self.states[cycle as usize] = CycleState::default();
        }
    }

    /// Initialises the set with `centre` and, each with probability 0.5, the smaller cycles in
    /// contact with it. Returns the boundary.
    fn initialize_set(&mut self, centre: u32, cycles: &AbCycles, rng: &mut Rng) -> i32 {
        let mut boundary = self.toggle_cycle(centre);
        // The range is evaluated once, so it excludes the cycles that the loop itself touches.
        for index in 1..self.touched.len() {
            let cycle = self.touched[index];
            let is_smaller = cycles.get_nodes(cycle).len() < cycles.get_nodes(centre).len();
            if is_smaller && rng.draw_bool(0.5) {
                boundary += self.toggle_cycle(cycle);
            }
        }
        boundary
    }

    /// Returns the best cycle to toggle in `iteration`. A tabu cycle is allowed only if its delta
    /// is below `aspiration_delta`, and so gives a new best set.
    #[inline]
    fn find_best_move(&self, iteration: u32, aspiration_delta: i32) -> Option<u32> {
        // This loop is a hot spot of the second stage, and its conditions are unpredictable. So it
        // is branch-free, and packs a move's delta and cycle into one sort key.
        const NO_MOVE: i64 = i64::MAX;
        let mut best = NO_MOVE;
        for &cycle in &self.touched[1..] {
            let (state, delta) = (self.states[cycle as usize], self.compute_delta(cycle));
            let is_allowed = (state.tabu_until < iteration) | (delta < aspiration_delta);
            let is_adjacent_or_selected = state.is_in_set | (state.set_contact_count > 0);
            let key = i64::from(delta) << 32 | i64::from(cycle);
            best =
                best.min(select_unpredictable(is_allowed & is_adjacent_or_selected, key, NO_MOVE));
        }
        (best != NO_MOVE).then_some(best as u32)
    }

    /// Returns the change in the boundary if `cycle` is toggled.
    #[inline]
    fn compute_delta(&self, cycle: u32) -> i32 {
        let state = self.states[cycle as usize];
        let delta_if_added =
            self.contacts[cycle as usize].len() as i32 - 2 * state.set_contact_count;
        if state.is_in_set { -delta_if_added } else { delta_if_added }
    }

    /// Adds `cycle` to the set or removes it, and returns the change in the boundary.
    fn toggle_cycle(&mut self, cycle: u32) -> i32 {
        let delta = self.compute_delta(cycle);
        let Self { contacts, states, touched, .. } = self;
        let mut mark_touched = |cycle: u32, state: &mut CycleState| {
            if !state.is_touched {
                state.is_touched = true;
                touched.push(cycle);
            }
        };
        let toggled_state = &mut states[cycle as usize];
        toggled_state.is_in_set = !toggled_state.is_in_set;
        let difference = if toggled_state.is_in_set { 1 } else { -1 };
        mark_touched(cycle, toggled_state);
        for &other in &contacts[cycle as usize] {
            let state = &mut states[other as usize];
            state.set_contact_count += difference;
            mark_touched(other, state);
        }
        delta
    }
}
