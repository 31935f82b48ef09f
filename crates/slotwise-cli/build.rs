//! Finds the examples and the descriptions that `slotwise serve` carries.
//!
//! They lie at the top of the repository. A packaged crate has no such top, so `bundled/` links to them, and packaging
//! turns the links into copies. A checkout on Windows may have no links.

use std::env;
use std::path::PathBuf;

fn main() {
    let own_folder = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let top = if own_folder.join("bundled/examples").is_dir() { "bundled" } else { "../.." };
    println!("cargo::rustc-env=BUNDLED={}", own_folder.join(top).display());
    println!("cargo::rerun-if-changed=build.rs");
}
