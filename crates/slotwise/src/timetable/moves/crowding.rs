//! Who must leave so that an item has room in a class, on a board with loads.

use super::state::State;
use crate::timetable::domains::spots::Place;

/// About how many nanoseconds it takes to look at one item in one cell.
const EFFORT_OF_A_LOOK: u64 = 10;

/// An item that wants a place.
pub(super) struct Entry<'a> {
    pub item: u32,
    pub place: Place,
    /// The others that come in with it, each with its place.
    pub arriving: &'a [(u32, Place)],
}

/// Adds to `leavers` those who would have to go, beside those that are gone anyway. Where there is a choice, the one
/// goes whose `price` is the least for the room that it makes. Returns the work done, and whether there is room then.
pub(super) fn make_room(
    state: &State,
    Entry { item, place, arriving }: &Entry,
    is_gone: impl Fn(u32) -> bool,
    mut price: impl FnMut(u32) -> f32,
    leavers: &mut Vec<u32>,
) -> (u64, bool) {
    let (board, class) = (state.board, &state.board.classes[place.class as usize]);
    let (held, row) = (board.spots.get(place.spot).held, board.item(*item).row);
    let weight = |item: u32| class.weight(board.item(item).load);
    let meets = |other: &Place| board.spots.get(other.spot).held.meets(held);
    let shuts_out = |&(other, theirs): &(u32, Place)| {
        let is_own_row = theirs.class == place.class && class.is_shared && board.item(other).row == row;
        meets(&theirs) && (is_own_row || class.overlapping.contains(&theirs.class))
    };
    let mut looks = arriving.len() + 1;
    if class.base.is_none() || arriving.iter().any(shuts_out) {
        return (EFFORT_OF_A_LOOK * looks as u64, !arriving.iter().any(shuts_out));
    }

    for cell in held.range() {
        for holder in class.overlapping.iter().flat_map(|&other| state.holders(other, cell)) {
            leavers.extend((!is_gone(holder) && !leavers.contains(&holder)).then_some(holder));
        }
        let is_here =
            |theirs: &Place| theirs.class == place.class && board.spots.get(theirs.spot).held.range().contains(&cell);
        let coming: i64 = arriving.iter().filter(|(_, theirs)| is_here(theirs)).map(|&(other, _)| weight(other)).sum();
        let mut excess = state.borne(class, cell) + coming + weight(*item) - class.capacity;
        looks += 1 + class.overlapping.len() + arriving.len();
        if excess > 0 {
            excess -= state
                .holders(place.class, cell)
                .filter(|&other| is_gone(other) || leavers.contains(&other))
                .map(weight)
                .sum::<i64>();
        }
        while excess > 0 {
            let staying =
                state.holders(place.class, cell).filter(|&other| !is_gone(other) && !leavers.contains(&other));
            let rated =
                staying.map(|other| (price(other) / weight(other).min(excess) as f32, other)).inspect(|_| looks += 2);
            let Some((_, cheapest)) = rated.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                return (EFFORT_OF_A_LOOK * looks as u64, false);
            };
            excess -= weight(cheapest);
            leavers.push(cheapest);
        }
    }
    (EFFORT_OF_A_LOOK * looks as u64, true)
}
