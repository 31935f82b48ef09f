//! Refutes some rows by repeating one deduction: where the rows that must hold a class fill it, no other row can be.
//!
//! Here a row is known by its place among those that are refuted.

use crate::model::Instance;
use crate::{Span, Time};

/// Chains are sought only in sets of up to this many rows.
const LONGEST_CHAIN: usize = 1000;
/// And only if the rows times their resources are no more than this.
const MOST_CHOICES: usize = 200_000;
/// Every deduction narrows a window, which could go on for very long; a chain of more passes explains nothing.
const MOST_PASSES: usize = 40;

/// A row that must hold `class` during `span`; or without a class, a row that has no place left.
#[derive(Clone)]
pub(super) struct Deduction {
    pub row: usize,
    pub class: Option<u32>,
    pub span: Span,
    /// Earlier deductions, and in the finished chain their rows.
    pub because: Vec<usize>,
}

/// The starts that a row has left on a class.
#[derive(Clone, Copy, PartialEq)]
struct Starts {
    class: u32,
    first: Time,
    last: Time,
}

struct Suspect {
    length: Time,
    starts: Vec<Starts>,
    /// The deductions that have narrowed its starts, and the last that is about it.
    because: Vec<usize>,
    latest: Option<usize>,
}

struct Chain {
    suspects: Vec<Suspect>,
    deductions: Vec<Deduction>,
}

pub(super) fn find(instance: &Instance, rows: &[usize], resources: usize) -> Option<Vec<Deduction>> {
    if rows.len() > LONGEST_CHAIN
        || rows.len() * resources > MOST_CHOICES
        || rows.iter().any(|&row| instance.is_copy(row))
    {
        return None;
    }
    let suspect = |&row: &usize| {
        let starts =
            instance.choices(row).map(|(class, window)| Starts { class, first: window.first, last: window.last });
        Suspect { length: instance.rows[row].length, starts: starts.collect(), because: Vec::new(), latest: None }
    };
    let mut chain = Chain { suspects: rows.iter().map(suspect).collect(), deductions: Vec::new() };
    for _ in 0..MOST_PASSES {
        let known = chain.deductions.len();
        chain.note_certain_holds();
        for newest in known..chain.deductions.len() {
            if let Some(row) = chain.shut_others_out(instance, newest) {
                let because = chain.suspects[row].because.clone();
                chain.deductions.push(Deduction { row, class: None, span: instance.reach(rows[row]), because });
                return Some(leading_to_last(&chain.deductions));
            }
        }
        if chain.deductions.len() == known {
            break;
        }
    }
    None
}

impl Chain {
    /// Adds a deduction for each row that has one class left, and holds it for some time wherever it starts.
    fn note_certain_holds(&mut self) {
        for (row, suspect) in self.suspects.iter_mut().enumerate() {
            let holds =
                suspect.starts.iter().map(|starts| Span { start: starts.last, end: starts.first + suspect.length });
            let Some(span) = holds.reduce(Span::overlap).filter(|span| span.start < span.end) else { continue };
            let class = suspect.starts[0].class;
            let is_new = suspect.latest.is_none_or(|latest| self.deductions[latest].span != span);
            if is_new && suspect.starts.iter().all(|starts| starts.class == class) {
                suspect.latest = Some(self.deductions.len());
                self.deductions.push(Deduction { row, class: Some(class), span, because: suspect.because.clone() });
            }
        }
    }

    /// Takes from all other rows the times at which a deduction helps to fill its class. Returns a row that is left
    /// with no start.
    fn shut_others_out(&mut self, instance: &Instance, newest: usize) -> Option<usize> {
        let Self { suspects, deductions } = self;
        let (class, span) = (deductions[newest].class?, deductions[newest].span);
        let latest = suspects.iter().filter_map(|suspect| suspect.latest);
        let same_class: Vec<usize> = latest.filter(|&own| deductions[own].class == Some(class)).collect();
        let mut instants: Vec<Time> =
            same_class.iter().map(|&own| deductions[own].span.start.max(span.start)).collect();
        instants.retain(|&instant| instant < span.end);
        instants.sort_unstable();
        instants.dedup();

        let units = instance.capacity[class as usize] as usize;
        for instant in instants {
            let holds = |&own: &usize| (deductions[own].span.start..deductions[own].span.end).contains(&instant);
            let holders: Vec<usize> = same_class.iter().copied().filter(holds).take(units).collect();
            let full = holders.iter().map(|&own| deductions[own].span).reduce(Span::overlap);
            let Some(full) = full.filter(|_| holders.len() == units) else { continue };
            for (row, suspect) in suspects.iter_mut().enumerate() {
                if holders.iter().all(|&own| deductions[own].row != row) {
                    suspect.avoid(class, full, &holders);
                }
                if suspect.starts.is_empty() {
                    return Some(row);
                }
            }
        }
        None
    }
}

impl Suspect {
    fn avoid(&mut self, class: u32, full: Span, holders: &[usize]) {
        let mut left = Vec::new();
        for &starts in &self.starts {
            if starts.class != class {
                left.push(starts);
                continue;
            }
            left.extend(
                full.start.checked_sub(self.length).map(|before| Starts { last: starts.last.min(before), ..starts }),
            );
            left.push(Starts { first: starts.first.max(full.end), ..starts });
        }
        left.retain(|starts| starts.first <= starts.last);
        if left != self.starts {
            self.because.extend(holders);
            self.starts = left;
        }
    }
}

/// Keeps the deductions that the last one rests on, and turns their reasons into rows.
fn leading_to_last(deductions: &[Deduction]) -> Vec<Deduction> {
    let (mut is_needed, mut kept) = (vec![false; deductions.len()], Vec::new());
    for (index, deduction) in deductions.iter().enumerate().rev() {
        if !is_needed[index] && deduction.class.is_some() {
            continue;
        }
        for &earlier in &deduction.because {
            is_needed[earlier] = true;
        }
        let mut because: Vec<usize> = deduction.because.iter().map(|&earlier| deductions[earlier].row).collect();
        because.sort_unstable();
        because.dedup();
        kept.push(Deduction { because, ..deduction.clone() });
    }
    kept.reverse();
    kept
}
