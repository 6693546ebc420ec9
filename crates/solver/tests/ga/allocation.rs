//! Creating an offspring allocates no memory.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use crate::{build_points, build_solver, list_values, solve};

thread_local! {
    /// Thread-local, because other tests run concurrently.
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct CountingAllocator;

// SAFETY: every request goes unchanged to the system's allocator, and counting allocates nothing.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: `pointer` came from `System` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

fn assert_no_allocation_per_offspring(pairs: &str) {
    let solver = build_solver(&format!("solver=ga population=20 {pairs}"));
    // Vector kernels and sorts take other paths on short tours than on long ones.
    for instance in [build_points(30), build_points(700)] {
        let count_allocations = |evaluations| {
            let before = ALLOCATIONS.get();
            let outcome = solve(&solver, &instance, evaluations);
            assert_eq!(outcome.evaluations, evaluations);
            // The trace allocates once per doubling of its capacity.
            ALLOCATIONS.get() - before - u64::from(outcome.trace.capacity().ilog2())
        };
        let (short, long) = (count_allocations(200), count_allocations(1200));
        assert!(short >= 20, "the initial population's allocations were not counted");
        let city_count = instance.cities();
        assert!(long <= short, "{pairs}, {city_count} cities: {short}, then {long}");
    }
}

#[test]
fn crossovers_do_not_allocate() {
    for crossover in list_values("crossover") {
        assert_no_allocation_per_offspring(&format!("crossover={crossover}"));
    }
}

#[test]
fn replacements_do_not_allocate_in_any_representation() {
    for crossover in ["ox", "opx", "hx", "rk-opx"] {
        for replacement in list_values("replacement") {
            assert_no_allocation_per_offspring(&format!(
                "crossover={crossover} replacement={replacement}"
            ));
        }
    }
}

#[test]
fn mutations_do_not_allocate() {
    for mutation in list_values("mutation") {
        let crossover = match mutation {
            "creep" => "opx",
            "keep-edges" => "hx",
            _ => "ox",
        };
        assert_no_allocation_per_offspring(&format!(
            "crossover={crossover} mutation={mutation} mutation_rate=1"
        ));
    }
}

#[test]
fn selections_do_not_allocate() {
    for selection in list_values("selection") {
        assert_no_allocation_per_offspring(&format!("selection={selection}"));
    }
}

#[test]
fn islands_do_not_allocate() {
    for replacement in list_values("replacement") {
        assert_no_allocation_per_offspring(&format!(
            "islands=2 migration_interval=1 replacement={replacement}"
        ));
    }
}
