//! Finds the examples and the descriptions that `slotwise serve` carries.
//!
//! They lie at the top of the repository. A packaged crate has no such top, so `bundled/` links to them, and packaging
//! turns the links into copies. A checkout on Windows may have no links.

use std::path::Path;

fn main() {
    // The path is from this crate's folder, so that it still holds when the checkout is moved.
    let top = if Path::new("bundled/examples").is_dir() { "bundled" } else { "../.." };
    println!("cargo::rustc-env=BUNDLED={top}");
    println!("cargo::rerun-if-changed=build.rs");
}
