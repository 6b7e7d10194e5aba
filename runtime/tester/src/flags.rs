//! The flags of `discoc test`, which an executable built with `--tests` takes too.

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;
use std::time::Duration;

use clap::{Parser, ValueEnum};

const EXHAUSTIVE_LIMIT: u64 = 100_000_000;
const SAMPLES: u64 = 10_000;
const TIMEOUT_SECONDS: &str = "60";
/// More threads than this could not all be interrupted, and would gain nothing.
const MOST_JOBS: usize = 256;

#[derive(Clone, Debug, Parser)]
#[command(about = "Check the properties of this program", long_about = None)]
pub struct Flags {
    /// Check a finite domain of at most N cases whole
    #[arg(long, value_name = "N", default_value_t = EXHAUSTIVE_LIMIT)]
    pub(crate) exhaustive_limit: u64,

    /// Try N cases of any other domain
    #[arg(long, value_name = "N", default_value_t = SAMPLES, value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000_000))]
    pub(crate) samples: u64,

    /// Choose the random cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,

    /// Search on N threads [default: all cores]
    #[arg(long, short, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,

    /// Run only part I (from 1) of every search
    #[arg(
        long,
        value_name = "I/N",
        default_value = "1/1",
        hide_default_value = true
    )]
    pub(crate) shard: Shard,

    /// Stop each property after this long
    #[arg(long, value_name = "SECONDS", default_value = TIMEOUT_SECONDS, value_parser = seconds)]
    pub(crate) timeout: Duration,

    /// Test only the definitions whose name contains TEXT
    #[arg(long, value_name = "TEXT")]
    pub(crate) filter: Option<String>,

    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    pub(crate) format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Human,
    Json,
    Junit,
    Github,
}

/// Part `index`, from 1, of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Flags {
    /// Whether the properties of a definition are to be tested.
    pub fn selects(&self, name: &str) -> bool {
        self.filter.as_ref().is_none_or(|text| name.contains(text))
    }

    pub(crate) fn threads(&self) -> usize {
        self.jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, usize::from)
            .min(MOST_JOBS)
    }

    /// The flags that try the same cases again for one definition.
    pub(crate) fn replay(&self, name: &str) -> Vec<String> {
        let flags = [
            ("--filter", name.to_string(), true),
            ("--seed", self.seed.to_string(), true),
            (
                "--samples",
                self.samples.to_string(),
                self.samples != SAMPLES,
            ),
            (
                "--exhaustive-limit",
                self.exhaustive_limit.to_string(),
                self.exhaustive_limit != EXHAUSTIVE_LIMIT,
            ),
            (
                "--shard",
                self.shard.to_string(),
                self.shard != Shard::WHOLE,
            ),
            (
                "--timeout",
                self.timeout.as_secs_f64().to_string(),
                seconds(TIMEOUT_SECONDS) != Ok(self.timeout),
            ),
        ];
        flags
            .into_iter()
            .filter(|(.., needed)| *needed)
            .flat_map(|(flag, value, _)| [flag.into(), value])
            .collect()
    }
}

impl Shard {
    pub(crate) const WHOLE: Shard = Shard { index: 1, count: 1 };

    /// Batches are dealt out in turn, so every shard gets small and large cases alike.
    pub(crate) fn owns(self, batch: u64) -> bool {
        batch % self.count == self.index - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(index, count)| Shard { index, count });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("write I/N with I from 1 to N, as in 2/4")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("write a number of seconds above 0, as in 2.5")
}
