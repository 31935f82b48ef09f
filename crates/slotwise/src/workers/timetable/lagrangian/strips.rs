//! All that items compete for, as one list of cells.

use crate::timetable::board::layout::Board;
use crate::timetable::domains::spots::Place;
use std::ops::Range;

/// The cells of a clique, of a class, or of classes that have a piece in common.
pub(super) struct Strip {
    pub cells: Range<usize>,
    /// How many people or resources each cell has, and what they bear together.
    pub units: i64,
    pub capacity: i64,
}

pub(super) struct Strips {
    /// Those of the cliques come first.
    pub list: Vec<Strip>,
    pub of_class: Vec<Vec<usize>>,
    pub cells: usize,
}

/// Some neighbouring cells that an item holds.
#[derive(Clone)]
pub(super) struct Hold {
    pub cells: Range<usize>,
    /// What it takes of the capacity of its class, and of one unit.
    pub weight: i64,
    pub share: f64,
}

impl Strips {
    pub fn new(board: &Board) -> Self {
        let mut strips = Self { list: Vec::new(), of_class: vec![Vec::new(); board.classes.len()], cells: 0 };
        for _ in &board.cliques {
            strips.add(board.spots.moments.len(), 1, 1);
        }
        for classes in &board.overlaps {
            let strip = strips.add(board.spots.resource_cells, 1, 1);
            for &class in classes {
                strips.of_class[class as usize].push(strip);
            }
        }
        for (number, class) in
            board.classes.iter().enumerate().filter(|(_, class)| class.base.is_some() && class.overlapping.is_empty())
        {
            let strip = strips.add(board.spots.resource_cells, class.resources.len() as i64, class.capacity);
            strips.of_class[number].push(strip);
        }
        strips
    }

    fn add(&mut self, length: usize, units: i64, capacity: i64) -> usize {
        self.list.push(Strip { cells: self.cells..self.cells + length, units, capacity });
        self.cells += length;
        self.list.len() - 1
    }

    pub fn holds(&self, board: &Board, item: u32, place: Place) -> impl Iterator<Item = Hold> {
        let (own, spot, class) = (board.item(item), board.spots.get(place.spot), &board.classes[place.class as usize]);
        let weight = class.weight(own.load);
        let share = if class.is_shared { weight as f64 / class.capacity as f64 } else { 1.0 };
        let of_cliques = own.cliques.iter().map(|&clique| (clique as usize, spot.attended, 1, 1.0));
        let of_class = self.of_class[place.class as usize].iter().map(move |&strip| (strip, spot.held, weight, share));
        of_cliques.chain(of_class).map(|(strip, cells, weight, share)| {
            let first = self.list[strip].cells.start;
            Hold { cells: first + cells.from as usize..first + cells.to as usize, weight, share }
        })
    }
}
