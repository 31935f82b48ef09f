//! How the source hangs together.

mod circles;
mod layers;
