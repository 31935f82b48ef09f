//! Reads whitespace-separated whole numbers, eight digits at a time and on all cores.

use rayon::prelude::*;

/// Text that is worth sharing between cores is read in pieces of about this size.
const PIECE: usize = 1 << 16;
const EIGHT_PLACES: i64 = 100_000_000;

/// Every number in the text, or the offset of the first word that is not a 64-bit whole number.
pub(super) fn parse(text: &[u8]) -> Result<Vec<i64>, usize> {
    if text.len() <= 4 * PIECE {
        let mut numbers = vec![0; count_words(text)];
        return parse_piece(text, 0, &mut numbers).map(|()| numbers);
    }
    let boundary = |at: usize| text[at..].iter().position(|&byte| byte <= b' ').map_or(text.len(), |more| at + more);
    let mut starts = vec![0];
    while let Some(next) = starts.last().map(|last| last + PIECE).filter(|&next| next < text.len()) {
        starts.push(boundary(next));
    }
    starts.push(text.len());
    let counts: Vec<usize> = starts.par_windows(2).map(|piece| count_words(&text[piece[0]..piece[1]])).collect();
    let mut numbers = vec![0; counts.iter().sum()];
    let mut rest = &mut numbers[..];
    let targets: Vec<_> = counts.iter().filter_map(|&count| rest.split_off_mut(..count)).collect();
    let fault =
        targets.into_par_iter().zip(&starts).filter_map(|(target, &at)| parse_piece(text, at, target).err()).min();
    fault.map_or(Ok(numbers), Err)
}

/// The offset of the word with this index, or the end of the last word if there are fewer.
pub(super) fn offset_of_word(text: &[u8], index: usize) -> usize {
    let starts_word = |&at: &usize| text[at] > b' ' && (at == 0 || text[at - 1] <= b' ');
    (0..text.len()).filter(starts_word).nth(index).unwrap_or(text.trim_ascii_end().len())
}

fn count_words(text: &[u8]) -> usize {
    let Some(&first) = text.first() else { return 0 };
    // Counting in bytes, a block at a time, lets the compiler use its widest vectors.
    let in_block = |(before, at): (&[u8], &[u8])| {
        before
            .iter()
            .zip(at)
            .fold(0u8, |count, (&before, &at)| count.wrapping_add(u8::from((before <= b' ') & (at > b' '))))
    };
    usize::from(first > b' ')
        + text.chunks(256).zip(text[1..].chunks(256)).map(|pair| usize::from(in_block(pair))).sum::<usize>()
}

/// The first `N` bytes, with spaces beyond the end.
#[inline(always)]
fn padded<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
    #[cold]
    fn near_the_end<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
        std::array::from_fn(|index| text.get(at + index).copied().unwrap_or(b' '))
    }
    text.get(at..at + N).and_then(|bytes| bytes.try_into().ok()).unwrap_or_else(|| near_the_end(text, at))
}

/// The value of `count` digits from `at`, for a count from 1 to 8.
#[inline(always)]
fn digits(text: &[u8], at: usize, count: usize) -> i64 {
    let digits = (u64::from_le_bytes(padded(text, at)) & 0x0f0f_0f0f_0f0f_0f0f) << (64 - 8 * count);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64
}

/// Where words begin and end, found 64 bytes at a time so that no number waits for the length of the one before.
struct Edges<'a> {
    text: &'a [u8],
    next_block: usize,
    edges: u64,
    is_in_word: bool,
    /// Whether every word so far is nothing but digits.
    is_plain: bool,
}

impl Edges<'_> {
    #[inline(always)]
    fn next(&mut self) -> usize {
        while self.edges == 0 {
            let block: [u8; 64] = padded(self.text, self.next_block);
            let mut flags = [0u8; 64];
            flags.iter_mut().zip(&block).for_each(|(flag, &byte)| *flag = u8::from(byte > b' '));
            let mut in_word = 0;
            for (part, flags) in flags.as_chunks().0.iter().enumerate() {
                in_word |= (u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * part);
            }
            self.is_plain &=
                block.iter().fold(true, |is_plain, &byte| is_plain & ((byte <= b' ') | byte.is_ascii_digit()));
            self.edges = in_word ^ (in_word << 1 | u64::from(self.is_in_word));
            (self.is_in_word, self.next_block) = (in_word >> 63 == 1, self.next_block + 64);
        }
        let edge = self.next_block - 64 + self.edges.trailing_zeros() as usize;
        self.edges &= self.edges - 1;
        edge
    }
}

/// Fills `numbers` from `at`, which is not within a word.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn parse_piece(text: &[u8], at: usize, numbers: &mut [i64]) -> Result<(), usize> {
    let mut edges = Edges { text, next_block: at, edges: 0, is_in_word: false, is_plain: true };
    for number in numbers {
        let (start, end) = (edges.next(), edges.next());
        *number = match end - start {
            length @ ..=8 if edges.is_plain => digits(text, start, length),
            length @ 9..=16 if edges.is_plain => {
                digits(text, start, length - 8) * EIGHT_PLACES + digits(text, end - 8, 8)
            }
            length @ 17..=18 if edges.is_plain => {
                (digits(text, start, length - 16) * EIGHT_PLACES + digits(text, end - 16, 8)) * EIGHT_PLACES
                    + digits(text, end - 8, 8)
            }
            _ => str::from_utf8(&text[start..end]).ok().and_then(|word| word.parse().ok()).ok_or(start)?,
        };
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_parser_on_any_text() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let alphabet: &[u8] = if random.bool() { b"0123456789012345678 \n" } else { b"0129 \n\r\t-x:/\xff\xb0" };
            let text: Vec<u8> = (0..random.usize(..90)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            let words = text.split(|&byte| byte <= b' ').filter(|word| !word.is_empty());
            let expected: Option<Vec<i64>> = words.map(|word| str::from_utf8(word).ok()?.parse().ok()).collect();
            assert_eq!(parse(&text).ok(), expected, "{text:?}");
        }
    }

    #[test]
    fn reads_across_pieces_and_to_the_ends_of_the_range() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut numbers: Vec<i64> = (0..100_000).map(|_| random.i64(..) >> random.u32(..64)).collect();
        numbers.extend([i64::MIN, i64::MAX]);
        let text: String = numbers.iter().map(|number| format!("{number} ")).collect();
        assert_eq!(parse(text.as_bytes()), Ok(numbers));
        assert_eq!(parse(format!("{text}9223372036854775808").as_bytes()), Err(text.len()));
    }
}
