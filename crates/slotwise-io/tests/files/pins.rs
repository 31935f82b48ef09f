//! `--pins` against exhaustive search: a pin holds, and never lets its row break a rule of the table.

use serde_json::Value;
use slotwise_io::{Format, Request, Source, Verb};

const MACHINES: usize = 2;
const END: i64 = 9;

struct Job {
    duration: i64,
    /// Each with the machine that it names, if any.
    windows: Vec<(i64, i64, Option<usize>)>,
    /// The machine and the start, either of which may be open.
    pin: Option<(Option<usize>, Option<i64>)>,
}

impl Job {
    fn random(random: &mut fastrand::Rng) -> Self {
        let machine = |random: &mut fastrand::Rng| random.bool().then(|| random.usize(..MACHINES));
        let window = |random: &mut fastrand::Rng| {
            let earliest = random.i64(0..END - 1);
            (earliest, random.i64(earliest + 1..=END), machine(random))
        };
        let windows: Vec<_> = (0..random.usize(1..=3)).map(|_| window(random)).collect();
        let pin =
            (random.u8(..3) == 0).then(|| (machine(random), random.bool().then(|| windows[0].0 + random.i64(0..2))));
        Self { duration: random.i64(1..=3), windows, pin }
    }

    fn allows(&self, machine: usize, start: i64) -> bool {
        let (pinned_machine, pinned_start) = self.pin.unwrap_or_default();
        let has_own_pin = self.windows.iter().all(|own| own.2.is_some() && own.2 == self.windows[0].2);
        let is_for =
            |named: Option<usize>| named.is_none_or(|own| own == machine) || (has_own_pin && pinned_machine.is_some());
        let is_open =
            |time: i64| self.windows.iter().any(|&(from, to, named)| (from..to).contains(&time) && is_for(named));
        pinned_machine.is_none_or(|own| own == machine)
            && pinned_start.is_none_or(|own| own == start)
            && (start..start + self.duration).all(is_open)
    }
}

/// `taken` has a bit for each time at which a machine is in use.
fn most_placed(jobs: &[Job], taken: [u32; MACHINES]) -> Option<usize> {
    let Some((job, rest)) = jobs.split_first() else { return Some(0) };
    let mut most = most_placed(rest, taken).filter(|_| job.pin.is_none());
    for (machine, start) in (0..MACHINES).flat_map(|machine| (0..END).map(move |start| (machine, start))) {
        let (times, mut after) = (((1 << job.duration) - 1) << start, taken);
        after[machine] |= times;
        if job.allows(machine, start) && taken[machine] & times == 0 {
            most = most.max(most_placed(rest, after).map(|placed| placed + 1));
        }
    }
    most
}

#[test]
fn pins_narrow_what_their_rows_allow() {
    let name = |machine: Option<usize>| machine.map(|own| (own + 1).to_string()).unwrap_or_default();
    for seed in 0..600 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let jobs: Vec<Job> = (0..4).map(|_| Job::random(random)).collect();
        let (mut table, mut pins) =
            ("id,earliest,deadline,duration,resource\n".to_owned(), "id,resource,start\n".to_owned());
        for (id, job) in jobs.iter().enumerate() {
            for &(from, to, machine) in &job.windows {
                table += &format!("{id},{from},{to},{},{}\n", job.duration, name(machine));
            }
            if let Some((machine, start)) = job.pin {
                pins += &format!("{id},{},{}\n", name(machine), start.map(|own| own.to_string()).unwrap_or_default());
            }
        }
        let (mut request, mut json) = (Request::new(Verb::Fit, Source::from_bytes("jobs", table)), Vec::new());
        (request.machines, request.pins) = (Some(MACHINES), Some(Source::from_bytes("pins", pins)));
        request.run().unwrap().write(Format::Json, &mut json).unwrap();
        let result: Value = serde_json::from_slice(&json).unwrap();
        assert_eq!(result["value"].as_u64(), most_placed(&jobs, [0; MACHINES]).map(|most| most as u64), "seed {seed}");
        for placed in result["plan"].as_array().unwrap() {
            let number = |field: &str| placed[field].as_str().unwrap().parse::<usize>().unwrap();
            assert!(
                jobs[number("id")].allows(number("resource") - 1, placed["start"].as_i64().unwrap()),
                "seed {seed}"
            );
        }
    }
}
