//! The rows of a frontier, as plain numbers while they fit and else with one bit for each.
//!
//! A row falls from left to right, and is its own mirror image: `row[x] >= y` exactly if `row[y] >= x`. So its way down
//! to the diagonal tells all, and that has as many steps as the row has entries. A step to the right is a 1 and a step
//! down a 0.

/// Up to this many entries, 400 MB, stay plain. They are then several times faster to read.
const MOST_PLAIN_ENTRIES: usize = 200_000_000;
/// The ones are counted up to each block of this many words.
const WORDS_PER_BLOCK: usize = 8;

pub(crate) struct Rows {
    /// Where each row begins among the entries.
    starts: Vec<usize>,
    store: Store,
}

enum Store {
    Plain(Vec<u16>),
    Packed(Vec<Steps>),
}

struct Steps {
    words: Box<[u64]>,
    ones_before: Box<[u32]>,
}

impl Steps {
    fn new(row: &[u32]) -> Self {
        let mut words = vec![0u64; row.len().div_ceil(64)].into_boxed_slice();
        let (mut word, mut index) = (0, 0);
        for (x, &y) in row.iter().enumerate().take_while(|&(x, &y)| x <= y as usize) {
            let at = x + (row[0] - y) as usize;
            word = if at / 64 == index { word } else { 0 } | 1 << (at % 64);
            index = at / 64;
            words[index] = word;
        }
        let count = |ones: &mut u32, block: &[u64]| Some(std::mem::replace(ones, *ones + count_ones(block)));
        Self { ones_before: words.chunks(WORDS_PER_BLOCK).scan(0, count).collect(), words }
    }

    /// Among the steps up to and with this one.
    fn ones_until(&self, at: usize) -> usize {
        let (word, block) = (at / 64, at / 64 / WORDS_PER_BLOCK);
        let in_block = count_ones(&self.words[block * WORDS_PER_BLOCK..word]);
        (self.ones_before[block] + in_block + (self.words[word] << (63 - at % 64)).count_ones()) as usize
    }
}

fn count_ones(words: &[u64]) -> u32 {
    words.iter().map(|word| word.count_ones()).sum()
}

/// Each 1 gives the next entry from the left, and each 0 the next from the right.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn unpack(words: &[u64], row: &mut [u32]) {
    let (width, mut ones) = (row.len(), 0);
    for (first, &word) in (0..).step_by(64).zip(words) {
        let (rights, zeros) = (word.count_ones() as usize, first - ones);
        let downs = (width - first).min(64) - rights;
        let mut bits = word;
        for (entry, nth) in row[ones..ones + rights].iter_mut().zip(0..) {
            *entry = (width - 1 - zeros) as u32 + nth - bits.trailing_zeros();
            bits &= bits - 1;
        }
        bits = !word;
        for (entry, nth) in row[width - zeros - downs..width - zeros].iter_mut().rev().zip(1..) {
            *entry = ones as u32 + bits.trailing_zeros() - nth;
            bits &= bits - 1;
        }
        ones += rights;
    }
}

impl Rows {
    /// With room for rows of these widths.
    pub fn new(widths: &[usize]) -> Self {
        let fits = widths.iter().all(|&width| width <= usize::from(u16::MAX));
        Self::stored(widths, fits && widths.iter().sum::<usize>() <= MOST_PLAIN_ENTRIES)
    }

    fn stored(widths: &[usize], is_plain: bool) -> Self {
        let store =
            if is_plain { Store::Plain(Vec::with_capacity(widths.iter().sum())) } else { Store::Packed(Vec::new()) };
        Self { starts: vec![0], store }
    }

    /// The row's first entry must be one less than its width.
    pub fn push(&mut self, row: &[u32]) {
        self.starts.push(self.starts[self.starts.len() - 1] + row.len());
        match &mut self.store {
            Store::Plain(entries) => entries.extend(row.iter().map(|&entry| entry as u16)),
            Store::Packed(rows) => rows.push(Steps::new(row)),
        }
    }

    #[inline]
    fn width(&self, cut: usize) -> usize {
        self.starts[cut + 1] - self.starts[cut]
    }

    pub fn read(&self, cut: usize, row: &mut Vec<u32>) {
        match &self.store {
            Store::Plain(entries) => {
                row.clear();
                row.extend(entries[self.starts[cut]..self.starts[cut + 1]].iter().map(|&entry| u32::from(entry)));
            }
            Store::Packed(rows) => {
                row.resize(self.width(cut), 0);
                unpack(&rows[cut].words, row);
            }
        }
    }

    /// Whether the venues can have these sizes by the cut.
    #[inline]
    pub fn reaches(&self, cut: usize, first: usize, second: usize) -> bool {
        let (less, more, width) = (first.min(second), first.max(second), self.width(cut));
        more < width
            && match &self.store {
                Store::Plain(entries) => usize::from(entries[self.starts[cut] + less]) >= more,
                Store::Packed(rows) => rows[cut].ones_until(less + width - 1 - more) > less,
            }
    }
}

/// Rows for vector loops: in 16 bits, and if asked turned around. Those that had to be unpacked are kept for a while.
pub(crate) struct Reader {
    rows: Rows,
    is_reversed: bool,
    /// Each with its cut. A row has one place here.
    recent: Vec<(usize, Vec<u16>)>,
    unpacked: Vec<u32>,
}

/// So many rows are kept: 200 MB at most. It is a prime, since the cuts that halving leads to lie evenly apart.
const RECENT_ROWS: usize = 1999;

impl Reader {
    pub fn new(mut rows: Rows, is_reversed: bool) -> Self {
        let mut recent = Vec::new();
        match &mut rows.store {
            Store::Plain(entries) => {
                for row in rows.starts.windows(2).filter(|_| is_reversed) {
                    entries[row[0]..row[1]].reverse();
                }
            }
            Store::Packed(_) => recent.resize(RECENT_ROWS, (usize::MAX, Vec::new())),
        }
        Self { rows, is_reversed, recent, unpacked: Vec::new() }
    }

    /// What is beyond 16 bits is left off. No venue is asked for that many.
    #[inline]
    pub fn row(&mut self, cut: usize) -> &[u16] {
        if let Store::Plain(entries) = &self.rows.store {
            return &entries[self.rows.starts[cut]..self.rows.starts[cut + 1]];
        }
        let (known, row) = &mut self.recent[cut % RECENT_ROWS];
        if std::mem::replace(known, cut) != cut {
            self.rows.read(cut, &mut self.unpacked);
            row.clear();
            row.reserve_exact(self.unpacked.len().min(u16::MAX.into()));
            row.extend(self.unpacked.iter().take(u16::MAX.into()).map(|&entry| entry.min(u16::MAX.into()) as u16));
            if self.is_reversed {
                row.reverse();
            }
        }
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_rows_read_as_plain_ones() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in (1..140).chain([511, 512, 513, 1500]) {
            let mut corners = vec![(0, width - 1)];
            corners.extend(
                (0..random.usize(..width)).map(|_| random.usize(..width)).map(|x| (x, (width - 1 - x) * 7 / 8)),
            );
            let both_ways = || corners.iter().flat_map(|&(x, y)| [(x, y), (y, x)]);
            let height = |x: usize| both_ways().filter(|corner| corner.0 >= x).map(|corner| corner.1 as u32).max();
            let row: Vec<u32> = (0..width).filter_map(height).collect();

            for is_plain in [true, false] {
                let (mut rows, mut read) = (Rows::stored(&[width], is_plain), Vec::new());
                rows.push(&row);
                rows.read(0, &mut read);
                assert_eq!(read, row);
                for (x, &y) in row.iter().enumerate() {
                    assert!(rows.reaches(0, x, y as usize) && !rows.reaches(0, x, y as usize + 1));
                }
                assert!(Reader::new(rows, true).row(0).iter().rev().map(|&y| u32::from(y)).eq(row.iter().copied()));
            }
        }
    }
}
