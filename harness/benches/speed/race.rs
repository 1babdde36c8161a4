//! Timing several implementations on the same work.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

/// A few rounds of a millisecond each give a median that moves by half, so short work gets more.
const LEAST_TIME: Duration = Duration::from_secs(2);

/// The output, in the buffer given where the API allows that. `None` is a failure.
pub type Output<'a> = Option<Cow<'a, [u8]>>;

/// Sets an implementation up, and turns one input into one output.
pub type Run = Box<dyn for<'a> Fn(&[u8], &'a mut [u8]) -> Output<'a>>;

pub struct Contender {
    pub name: &'static str,
    pub run: Run,
}

/// One stream's worth of work.
pub enum Job<'a> {
    Inflate { stream: Vec<u8>, data: &'a [u8] },
    Deflate { data: &'a [u8] },
}

impl Job<'_> {
    fn input(&self) -> &[u8] {
        match self {
            Self::Inflate { stream, .. } => stream,
            Self::Deflate { data } => data,
        }
    }

    fn data(&self) -> &[u8] {
        let (Self::Inflate { data, .. } | Self::Deflate { data }) = self;
        data
    }

    /// Ample, so that no fast loop stops early for want of room.
    fn buffer(&self) -> Vec<u8> {
        // Not zeros, whose pages the system would supply only once the clock runs.
        vec![0xa5; self.data().len() + self.data().len() / 4 + 512]
    }

    fn is_right(&self, output: &[u8]) -> bool {
        match *self {
            Self::Inflate { data, .. } => output == data,
            Self::Deflate { data } => {
                crate::inflaters::c_zlib(output, &mut self.buffer()).is_some_and(|x| x == data)
            }
        }
    }
}

/// Jobs that are timed together: one row of a table.
pub struct Workload<'a> {
    pub name: String,
    pub jobs: Vec<Job<'a>>,
}

/// What one contender did with one workload.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub time: Duration,
    pub data_bytes: usize,
    pub output_bytes: usize,
}

/// Each contender's median round.
pub fn race(
    contenders: &[Contender],
    workload: &Workload,
    rounds: usize,
) -> Result<Vec<Score>, String> {
    medians(contenders, rounds, |Contender { name, run }| {
        let wrong = || format!("{name} gave a wrong result for {}", workload.name);
        time(run, &workload.jobs).ok_or_else(wrong)
    })
}

/// The median score of each entrant. They take turns, so that a busy spell slows all alike.
pub fn medians<T>(
    entrants: &[T],
    rounds: usize,
    score: impl Fn(&T) -> Result<Score, String>,
) -> Result<Vec<Score>, String> {
    let mut scores = vec![Vec::new(); entrants.len()];
    let start = Instant::now();
    for round in (0..).take_while(|&round| round < rounds || start.elapsed() < LEAST_TIME) {
        for turn in 0..entrants.len() {
            let index = (round + turn) % entrants.len();
            scores[index].push(score(&entrants[index])?);
        }
    }
    scores.iter_mut().for_each(|rounds| rounds.sort_by_key(|score| score.time));
    Ok(scores.iter().map(|sorted| sorted[sorted.len() / 2]).collect())
}

/// One round, if all its results are right. The clock stops while other programs have the core.
fn time(run: &Run, jobs: &[Job]) -> Option<Score> {
    let mut buffers: Vec<_> = jobs.iter().map(Job::buffer).collect();
    let start = ThreadTime::now();
    let outputs = jobs.iter().zip(&mut buffers).map(|(job, buffer)| run(job.input(), buffer));
    let outputs: Vec<_> = outputs.collect::<Option<_>>()?;
    let time = start.elapsed();
    jobs.iter().zip(&outputs).all(|(job, output)| job.is_right(output)).then(|| Score {
        time,
        data_bytes: jobs.iter().map(|job| job.data().len()).sum(),
        output_bytes: outputs.iter().map(|output| output.len()).sum(),
    })
}
