//! A *board* is a problem as the searches see it: items with menus of places, and every rule and goal as a cost.

pub(super) mod build;
mod companies;
mod draft;
mod finish;
pub(super) mod goals;
pub(super) mod layout;
mod links;
mod loads;
pub(super) mod measures;
mod shapes;
