//! Who is in each cell of a class that holds several items. Only a board with loads has these.

use crate::timetable::board::layout::Board;
use crate::timetable::domains::spots::Place;

/// They show the plan as it was last kept, so a move that is taken back costs them nothing.
#[derive(Clone, Default)]
pub(crate) struct Rosters {
    of_cell: Vec<Vec<u32>>,
    /// For each class, where its cells begin.
    firsts: Vec<Option<usize>>,
    entered: Vec<Place>,
}

impl Rosters {
    pub fn new(board: &Board) -> Self {
        let mut rosters = Self::default();
        for class in board.classes.iter().filter(|_| board.has_loads) {
            let has_cells = class.base.is_some() && !class.holds_one();
            rosters.firsts.push(has_cells.then_some(rosters.of_cell.len()));
            rosters
                .of_cell
                .resize(rosters.of_cell.len() + if has_cells { board.spots.resource_cells } else { 0 }, Vec::new());
        }
        if !rosters.of_cell.is_empty() {
            rosters.entered = vec![Place::NOWHERE; board.items.len()];
        }
        rosters
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.of_cell.is_empty()
    }

    #[inline]
    pub fn of(&self, class: u32, cell: usize) -> &[u32] {
        self.firsts[class as usize].map_or(&[], |first| &self.of_cell[first + cell])
    }

    pub fn enter(&mut self, board: &Board, item: u32, place: Place) {
        let old = std::mem::replace(&mut self.entered[item as usize], place);
        if old == place {
            return;
        }
        for roster in self.at(board, old) {
            roster.retain(|&other| other != item);
        }
        for roster in self.at(board, place) {
            roster.push(item);
        }
    }

    fn at(&mut self, board: &Board, place: Place) -> &mut [Vec<u32>] {
        match place.is_somewhere().then(|| self.firsts[place.class as usize]).flatten() {
            Some(first) => &mut self.of_cell[first..][board.spots.get(place.spot).held.range()],
            None => &mut [],
        }
    }
}
