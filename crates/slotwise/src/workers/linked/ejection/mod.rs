//! Local search by ejection.
//!
//! A waiting bundle takes the spots where the bundles that it must eject weigh least, unless they weigh far more than
//! it does; those then wait in their turn. A bundle's weight grows while it waits, so the hard ones end up placed
//! first. The search runs in *episodes*, each of which begins with a few bundles and ends by going back to the best
//! plan that it saw.

mod episodes;
mod filling;
mod goals;
mod series;

pub(crate) use episodes::Ejection;
pub(crate) use filling::filled;
