//! Runs of rows with one value, and of days with rows, straight from their definitions.

use super::uses::Use;

/// The uses that have a value, by their starts and then by their values. Each run is those of one value.
pub(super) fn runs_of_values<'u>(uses: &[Use<'u>]) -> Vec<Vec<Use<'u>>> {
    let mut valued: Vec<Use> = uses.iter().filter(|own| own.value.is_some()).cloned().collect();
    valued.sort_by_key(|own| (own.held.start, own.value));
    valued.chunk_by(|a, b| a.value == b.value).map(<[Use]>::to_vec).collect()
}

/// Each run with its length: in different starts if the rule `looks_at_values`, and else in days. The uses are in order
/// of time.
pub(super) fn runs<'u>(uses: &[Use<'u>], looks_at_values: bool) -> Vec<(Vec<Use<'u>>, i64)> {
    if looks_at_values {
        let starts = |run: &[Use]| run.chunk_by(|a, b| a.held.start == b.held.start).count() as i64;
        return runs_of_values(uses).into_iter().map(|run| (run.clone(), starts(&run))).collect();
    }
    let days = |run: &[Use]| run[run.len() - 1].day - run[0].day + 1;
    uses.chunk_by(|a, b| b.day <= a.day.saturating_add(1)).map(|run| (run.to_vec(), days(run))).collect()
}
