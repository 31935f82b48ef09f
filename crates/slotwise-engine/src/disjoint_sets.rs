//! Things that are joined in pairs, and the groups that they form.

/// A union-find.
pub struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    /// The first item of its group.
    pub fn root(&mut self, mut item: usize) -> usize {
        while self.parents[item] != item {
            self.parents[item] = self.parents[self.parents[item]];
            item = self.parents[item];
        }
        item
    }

    pub fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.root(first), self.root(second));
        self.parents[first.max(second)] = first.min(second);
    }

    /// Groups the rows of `(item, row)` pairs by their items.
    pub fn collect(mut self, entries: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
        let (mut numbers, mut groups) = (vec![usize::MAX; self.parents.len()], Vec::<Vec<usize>>::new());
        for (item, row) in entries {
            let number = &mut numbers[self.root(item)];
            if *number == usize::MAX {
                *number = groups.len();
                groups.push(Vec::new());
            }
            groups[*number].push(row);
        }
        groups
    }
}
