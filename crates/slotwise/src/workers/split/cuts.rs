//! The instants at which one venue may hand over to the other.

use crate::Time;
use crate::support::sort::Sorted;

/// The last cut before an event, and the first after it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Between {
    pub left: u32,
    pub right: u32,
}

/// Events, measured in cuts. Cut 0 lies before every event and the last cut after all. Between them only an end
/// followed by a start is worth cutting at, and no cut may pass through a required event.
pub(crate) struct Cuts {
    pub count: usize,
    /// For each event, the last cut at or before its start and the first at or after its end.
    pub events: Vec<Between>,
}

impl Cuts {
    pub fn new(spans: &[[Time; 2]], required: impl Fn(usize) -> bool) -> Self {
        let by_start = Sorted::by_key(spans.len(), |event| spans[event][0]);
        let by_end = Sorted::by_key(spans.len(), |event| spans[event][1]);
        let mut ends = by_end.iter().peekable();
        let mut events = vec![Between::default(); spans.len()];
        let (mut cut, mut required_running) = (0, 0);
        for event in by_start.iter() {
            let mut any_ended = false;
            while let Some(ended) = ends.next_if(|&ended| spans[ended][1] <= spans[event][0]) {
                events[ended].right = cut + 1;
                required_running -= usize::from(required(ended));
                any_ended = true;
            }
            cut += u32::from(any_ended && required_running == 0);
            events[event].left = cut;
            required_running += usize::from(required(event));
        }
        for ended in ends {
            events[ended].right = cut + 1;
        }
        Self { count: cut as usize + 2, events }
    }

    pub fn last(&self) -> usize {
        self.count - 1
    }

    /// The same events with time running backwards.
    pub fn mirrored(&self) -> Self {
        let last = self.last() as u32;
        Self {
            count: self.count,
            events: self
                .events
                .iter()
                .map(|event| Between { left: last - event.right, right: last - event.left })
                .collect(),
        }
    }

    /// For each cut, how many events have ended by it.
    pub fn ended(&self) -> Vec<usize> {
        let mut ended = vec![0; self.count];
        for event in self.events.iter() {
            ended[event.right as usize] += 1;
        }
        for cut in 1..self.count {
            ended[cut] += ended[cut - 1];
        }
        ended
    }
}
