//! One algorithm against a baseline, over the cases that both settled.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::results::Row;

/// With this many nets or more, an interval resamples whole nets, since the cases of one net resemble
/// each other. Fewer nets give too few different samples, and then it resamples cases.
const LEAST_NETS: usize = 5;
/// The resamples for an interval. With this many, its ends move little from one seed to another.
const RESAMPLES: usize = 2_000;
/// A large bench gets fewer resamples, down to a tenth, to stay near this many draws in all.
const MOST_DRAWS: usize = 4_000_000;
/// A time counts as at least a microsecond, below which a clock's steps would decide the ratio.
pub const LEAST_SECONDS: f64 = 1e-6;

/// How an algorithm compares with the baseline.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Against {
    pub baseline: String,
    /// The cases that both settled.
    pub cases: usize,
    /// The cases in which its slice has fewer nodes than the baseline's, as many, and more.
    pub smaller: usize,
    pub equal: usize,
    pub larger: usize,
    /// Its mean size over the baseline's mean size, both in percent of the net.
    pub size_ratio: Option<Ratio>,
    /// The geometric mean of its time over the baseline's.
    pub time_ratio: Option<Ratio>,
    /// What the intervals resample: `nets` or `cases`.
    pub resampled: &'static str,
}

/// A ratio, and its 95 % interval by the percentile bootstrap. A single case has no interval.
#[derive(Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Ratio {
    pub value: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

/// Sums over the cases of a sample.
#[derive(Clone, Copy, Default)]
struct Sums {
    cases: f64,
    size: f64,
    baseline_size: f64,
    log_of_time_ratio: f64,
}

impl Sums {
    fn of([row, baseline]: [&Row; 2]) -> Self {
        let [size, baseline_size] = [row, baseline].map(|it| it.size_percentage().unwrap_or(0.0));
        let [time, baseline_time] = [row, baseline].map(|it| it.seconds.max(LEAST_SECONDS));
        Self { cases: 1.0, size, baseline_size, log_of_time_ratio: (time / baseline_time).ln() }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            cases: self.cases + other.cases,
            size: self.size + other.size,
            baseline_size: self.baseline_size + other.baseline_size,
            log_of_time_ratio: self.log_of_time_ratio + other.log_of_time_ratio,
        }
    }
}

impl Against {
    /// Each pair has the algorithm's row and then the baseline's.
    pub(crate) fn of(baseline: &str, pairs: &[[&Row; 2]]) -> Self {
        let nodes = |row: &Row| row.sizes.map_or(0, |sizes| sizes.nodes());
        let count =
            |order| pairs.iter().filter(|[row, its]| nodes(row).cmp(&nodes(its)) == order).count();
        let mut nets = BTreeMap::<_, Sums>::new();
        for &pair in pairs {
            let sums = nets.entry(&pair[0].net).or_default();
            *sums = sums.plus(Sums::of(pair));
        }
        let (resampled, units): (_, Vec<_>) = match nets.len() {
            LEAST_NETS.. => ("nets", nets.into_values().collect()),
            _ => ("cases", pairs.iter().copied().map(Sums::of).collect()),
        };
        let (whole, samples) =
            (units.iter().copied().fold(Sums::default(), Sums::plus), resamples(&units));
        let ratio = |measure| Ratio::of(measure, whole, &samples);
        Self {
            baseline: baseline.into(),
            cases: pairs.len(),
            smaller: count(Ordering::Less),
            equal: count(Ordering::Equal),
            larger: count(Ordering::Greater),
            size_ratio: ratio(|sums| sums.size / sums.baseline_size),
            time_ratio: ratio(|sums| (sums.log_of_time_ratio / sums.cases).exp()),
            resampled,
        }
    }
}

/// The seed is fixed, so that the same results give the same intervals.
fn resamples(units: &[Sums]) -> Vec<Sums> {
    if units.len() < 2 {
        return Vec::new();
    }
    let rng = &mut fastrand::Rng::with_seed(0);
    let mut draw = || units[rng.u32(..units.len() as u32) as usize];
    let count = (MOST_DRAWS / units.len()).clamp(RESAMPLES / 10, RESAMPLES);
    (0..count).map(|_| units.iter().fold(Sums::default(), |sums, _| sums.plus(draw()))).collect()
}

impl Ratio {
    fn of(measure: fn(Sums) -> f64, whole: Sums, samples: &[Sums]) -> Option<Self> {
        let mut values: Vec<_> =
            samples.iter().map(|&it| measure(it)).filter(|it| !it.is_nan()).collect();
        values.sort_by(f64::total_cmp);
        let tail = values.len() / 40;
        let end = |value: Option<&f64>| value.copied().filter(|it| it.is_finite());
        let (low, high) = (end(values.get(tail)), end(values.iter().nth_back(tail)));
        Some(Self { value: measure(whole), low, high }).filter(|it| it.value.is_finite())
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Three significant digits, and at least two decimals below 10.
        let decimals =
            if self.value > 0.0 { (2.0 - self.value.log10().floor()).clamp(0.0, 6.0) } else { 2.0 };
        let decimals = if (0.1..1.0).contains(&self.value) { 2 } else { decimals as usize };
        write!(f, "{:.decimals$}", self.value)?;
        match self.low.zip(self.high) {
            Some((low, high)) => write!(f, " [{low:.decimals$}, {high:.decimals$}]"),
            None => Ok(()),
        }
    }
}
