//! The command as a process.

mod command;
mod documents;
mod streams;
