//! The differences between a plan and the previous one.

use crate::problem::request::Request;
use crate::{Move, Placement};
use rustc_hash::FxHashSet;

/// Pairs each old placement that is gone with a new one of its row and pool, while there are any.
pub(super) fn between(request: &dyn Request, previous: &[Placement], plan: &[Placement]) -> Vec<Move> {
    let (mut previous, mut moves) = (previous.to_vec(), Vec::new());
    previous.sort_by_key(|placed| placed.row);
    for old in previous.chunk_by(|a, b| a.row == b.row) {
        let current = plan[plan.partition_point(|placed| placed.row < old[0].row)..].iter();
        let current = current.take_while(|placed| placed.row == old[0].row);
        // A member of a pool goes where its row goes, so only another member is a move.
        let place =
            |placed: &Placement| (placed.resource, request.is_unit(placed).then(|| request.at_own_time(*placed).start));
        let [had, has]: [FxHashSet<_>; 2] = [old.iter().map(place).collect(), current.clone().map(place).collect()];
        let mut new: Vec<Placement> = current.filter(|placed| !had.contains(&place(placed))).copied().collect();
        new.reverse();
        let resource = |placed: &Placement| &request.stock().resources[placed.resource];
        for &from in old.iter().filter(|from| !has.contains(&place(from))) {
            let is_alike = |own: &Placement| resource(own).pools().any(|pool| resource(&from).is_in(pool));
            let successor = new
                .iter()
                .rposition(|own| resource(own).pool == resource(&from).pool)
                .or_else(|| new.iter().rposition(is_alike));
            if successor.is_some() || request.is_unit(&from) {
                moves.push(Move { from, to: successor.map(|index| new.remove(index)) });
            }
        }
    }
    moves
}
