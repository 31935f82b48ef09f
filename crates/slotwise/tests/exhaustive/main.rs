//! Every solver against exhaustive search, on seeded problems that are heavy on ties, touching ends and duplicates.

mod checkers;
mod classic;
mod closures;
mod explanations;
mod generate;
mod goals;
mod linked_cases;
mod links;
mod loads;
mod periods;
mod pins;
mod plans;
mod rules;
mod search;
mod splits;
mod upgrades;

// The tests of single workers, which must be within the crate, draw the same problems.
#[path = "../../src/workers/timetable/alone/period_cases.rs"]
mod period_cases;
#[path = "../../src/workers/timetable/alone/cases.rs"]
mod ruled_cases;

/// Runs `test` on `count` seeds, or on `SLOTWISE_SEEDS` times as many, and names the seed that fails.
fn for_seeds(count: u64, test: impl Fn(&mut fastrand::Rng)) {
    struct Running(u64);
    impl Drop for Running {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failing seed: {}", self.0);
            }
        }
    }
    let factor = std::env::var("SLOTWISE_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..count * factor {
        let _running = Running(seed);
        test(&mut fastrand::Rng::with_seed(seed));
    }
}
