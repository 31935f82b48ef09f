//! A *board* is a problem as the searches see it: items with domains of places, and every rule and goal as a cost.

pub(crate) mod brief;
pub(crate) mod draft;
pub(crate) mod finish;
pub(crate) mod layout;
pub(crate) mod links;
pub(crate) mod loads;
pub(crate) mod pair_groups;
pub(crate) mod reserves;
pub(crate) mod shapes;
pub(crate) mod sizes;
