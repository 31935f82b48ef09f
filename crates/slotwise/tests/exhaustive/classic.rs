//! The classic questions against plain, slow methods.

use crate::for_seeds;
use slotwise::fit::{self, Job, Problem, Window};
use slotwise::{Options, Stock, classic};

#[test]
fn unit_jobs_match_augmenting_paths() {
    fn seat(job: usize, windows: &[[i64; 2]], holders: &mut [Option<usize>], seen: &mut u64) -> bool {
        (windows[job][0] as usize..windows[job][1] as usize).any(|slot| {
            let is_new = *seen >> slot & 1 == 0;
            *seen |= 1 << slot;
            let is_free = is_new && holders[slot].is_none_or(|holder| seat(holder, windows, holders, seen));
            holders[slot] = if is_free { Some(job) } else { holders[slot] };
            is_free
        })
    }
    for_seeds(3000, |random| {
        let (horizon, longest) = (random.i64(1..30), random.i64(1..30));
        let mut windows: Vec<_> = (0..random.usize(..30))
            .map(|_| (random.i64(0..horizon), random.i64(0..=longest)))
            .map(|(at, room)| [at, at + room])
            .collect();
        let mut holders = [None; 64];
        let expected = (0..windows.len()).filter(|&job| seat(job, &windows, &mut holders, &mut 0)).count();
        assert_eq!(classic::most_unit_jobs(&windows), Ok(expected));
        windows.extend([
            [i64::MIN, i64::MIN + 1],
            [i64::MAX - 1, i64::MAX],
            [i64::MAX - 1, i64::MAX],
            [i64::MIN, i64::MAX],
        ]);
        assert_eq!(classic::most_unit_jobs(&windows), Ok(expected + 3));
    });
}

#[test]
fn equal_jobs_match_a_search_over_subsets() {
    for_seeds(6000, |random| {
        let (count, length) = (random.usize(1..11), [2, 3, 5, 7, 100][random.usize(..5)]);
        let mut now = 0;
        let mut planted = || {
            now += length + random.i64(-1..length).max(-1) * i64::from(random.bool());
            let [early, late] =
                [(); 2].map(|()| random.i64(0..[length / 2 + 1, 4 * length][usize::from(now % 3 == 0)]));
            [now - early, now + length + late]
        };
        let windows: Vec<[i64; 2]> = (0..count).map(|_| planted()).collect();
        let mut finish = vec![None; 1 << count];
        finish[0] = Some(-1000);
        for set in 1..1usize << count {
            let with_last = |job: usize| {
                Some(windows[job][0].max(finish[set ^ 1 << job]?) + length).filter(|&end| end <= windows[job][1])
            };
            finish[set] = (0..count).filter(|job| set >> job & 1 == 1).filter_map(with_last).min();
        }
        let fits = finish[(1 << count) - 1].is_some();
        assert_eq!(classic::equal_jobs_fit(&windows, length), Ok(fits), "{windows:?} {length}");
        let scale = i64::MAX / 2000;
        let vast: Vec<_> = windows.iter().map(|window| window.map(|time| (time - 1000) * scale)).collect();
        assert_eq!(classic::equal_jobs_fit(&vast, length * scale), Ok(fits));
        let mut jobs: Vec<Job> = windows
            .iter()
            .map(|&[earliest, deadline]| Job::new(length, vec![Window::new(earliest, deadline)]))
            .collect();
        jobs.iter_mut().for_each(|job| job.required = true);
        assert_eq!(fit::solve(&Problem::new(jobs, Stock::like(1)), &Options::default()).unwrap().plan.is_some(), fits);
    });
}

#[test]
fn two_grades_match_a_search_over_subsets() {
    for_seeds(4000, |random| {
        let (count, higher, lower) = (random.usize(..12), random.usize(..4), random.usize(..4));
        let spans: Vec<_> =
            (0..count).map(|_| (random.i64(0..12), random.i64(1..6))).map(|(at, length)| [at, at + length]).collect();
        let demanding = random.usize(..=count / 2);
        let covering: Vec<usize> = (0..18)
            .map(|at| (0..count).filter(|&row| spans[row][0] <= at && at < spans[row][1]).map(|row| 1 << row).sum())
            .collect();
        let fits = |low: usize| {
            covering.iter().all(|rows| {
                (rows & low).count_ones() as usize <= lower && (rows & !low).count_ones() as usize <= higher
            })
        };
        let expected = (0..1 << (count - demanding)).any(|low| fits(low << demanding));
        assert_eq!(classic::assign_two_grades(&spans, demanding, higher, lower).unwrap().is_some(), expected);
    });
}

#[test]
fn a_stuck_unit_may_need_a_search_back_to_the_beginning() {
    // Two staggered chains fill both resources, and only the last booking tells which chain takes which.
    for length in [2, 200, 201, 5000] {
        let mut spans = vec![[length + 1, length + 2]];
        spans.extend((0..length).map(|at| [at, at + 2]));
        spans.push([length, length + 2]);
        assert!(classic::assign_two_grades(&spans, 1, 1, 1).unwrap().is_some());
        spans.swap(1, 1 + length as usize % 2);
        assert!(classic::assign_two_grades(&spans, 2, 1, 1).unwrap().is_none());
    }
}

#[test]
fn the_known_traps_do_not_catch_us() {
    assert_eq!(classic::equal_jobs_fit(&[[0, 5], [1, 3]], 2), Ok(true));
    assert!(classic::assign_two_grades(&[[4, 6], [1, 3], [2, 6]], 1, 1, 1).unwrap().is_some());
    assert!(classic::assign_two_grades(&[[0, 1]], 0, usize::MAX, usize::MAX).unwrap().is_some());
}
