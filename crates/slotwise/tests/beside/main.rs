//! More tests against exhaustive search, and between methods, for what was added beside `solvers`.

#[path = "../solvers/exhaustive.rs"]
#[allow(dead_code, reason = "shared with the other tests")]
mod exhaustive;
#[path = "../solvers/generate.rs"]
mod generate;

mod closures;
mod goals;
mod linked_cases;
mod links;
mod loads;
mod pins;
mod ruled_cases;
mod rules;
mod upgrades;

/// Runs `test` on `count` seeds, or on `SLOTWISE_SEEDS` times as many, and names the seed that fails.
fn for_seeds(count: u64, test: impl Fn(&mut fastrand::Rng) + std::panic::RefUnwindSafe) {
    let factor = std::env::var("SLOTWISE_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..count * factor {
        assert!(std::panic::catch_unwind(|| test(&mut fastrand::Rng::with_seed(seed))).is_ok(), "seed {seed}");
    }
}
