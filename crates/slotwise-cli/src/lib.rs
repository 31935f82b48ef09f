//! The `slotwise` command: arguments, progress and exit status, and the server of `slotwise serve`.
//!
//! This is a library only so that the Python package can run the same command, and a browser the same engine. It has no
//! public interface; use the crates `slotwise` and `slotwise-io`.

#![cfg_attr(target_family = "wasm", allow(dead_code, reason = "a browser takes only the options that plan"))]

mod arguments;
#[cfg(not(target_family = "wasm"))]
mod command;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod keywords;
#[cfg(not(target_family = "wasm"))]
mod progress;
mod requests;
#[cfg(not(target_family = "wasm"))]
mod serve;

#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use command::main;
