//! A segment tree that adds to a prefix and finds the last item that reaches a threshold, each in O(log n).

pub(crate) struct MaxTree {
    leaves: usize,
    /// The maximum below each node, counting what was added at the node but not above it.
    maximum: Vec<i64>,
    added: Vec<i64>,
}

impl MaxTree {
    pub fn new(values: impl ExactSizeIterator<Item = i64>) -> Self {
        let leaves = (values.len() + 1).next_power_of_two();
        let mut maximum = vec![i64::MIN / 2; 2 * leaves];
        for (leaf, value) in maximum[leaves..].iter_mut().zip(values) {
            *leaf = value;
        }
        for node in (1..leaves).rev() {
            maximum[node] = maximum[2 * node].max(maximum[2 * node + 1]);
        }
        Self { leaves, maximum, added: vec![0; 2 * leaves] }
    }

    /// Adds `amount` to the items `0..end`.
    pub fn add_to_prefix(&mut self, end: usize, amount: i64) {
        let mut node = self.leaves + end;
        while node > 1 {
            if node % 2 == 1 {
                self.maximum[node - 1] += amount;
                self.added[node - 1] += amount;
            }
            node /= 2;
            self.maximum[node] = self.maximum[2 * node].max(self.maximum[2 * node + 1]) + self.added[node];
        }
    }

    pub fn get(&self, item: usize) -> i64 {
        let above = std::iter::successors(Some((self.leaves + item) / 2), |&node| (node > 1).then_some(node / 2));
        self.maximum[self.leaves + item] + above.map(|node| self.added[node]).sum::<i64>()
    }

    /// The last of the items `0..end` that is at least `threshold`.
    pub fn last_reaching(&self, end: usize, threshold: i64) -> Option<usize> {
        self.descend(1, 0, self.leaves, end, threshold)
    }

    fn descend(&self, node: usize, first: usize, width: usize, end: usize, threshold: i64) -> Option<usize> {
        if first >= end || self.maximum[node] < threshold {
            return None;
        }
        if width == 1 {
            return Some(first);
        }
        let (half, threshold) = (width / 2, threshold - self.added[node]);
        self.descend(2 * node + 1, first + half, half, end, threshold)
            .or_else(|| self.descend(2 * node, first, half, end, threshold))
    }
}
