//! The form in which `assign` and `fit` are solved.
//!
//! A booking is a job whose window leaves no choice, so both verbs become one [`Instance`]. Buffers and the gap are
//! part of a row's length, and resources that have one calendar and that no row tells apart form a *class*.

mod build;
pub(crate) mod calendar;
pub(crate) mod classes;
pub(crate) mod closures;
mod costs;
mod cutting;
mod horizon;
mod instance;
pub(crate) mod kinds;
mod linked;
pub(crate) mod linking;
pub(crate) mod links;
pub(crate) mod marking;
mod origin;
pub(crate) mod parts;
pub(crate) mod people;
mod row;
pub(crate) mod seating;
mod sets;
pub(crate) mod timeline;

pub(crate) use build::Detail;
pub(crate) use instance::Instance;
pub(crate) use origin::Model;
pub(crate) use row::{Cost, Plan, Row, Seat, StartWindow};
pub(crate) use sets::SetTable;
