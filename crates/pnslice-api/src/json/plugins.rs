//! `list`, `check-plugin` and `new-plugin`.

use std::borrow::Cow;

use pnslice_core::{Description, Feature, Promise};
use pnslice_host::LoadError;
use serde::Serialize;

use crate::check::extent::Extent;
use crate::check::verdict;
use crate::json::common::Object;

#[derive(Debug, Serialize)]
pub struct Algorithm<'a> {
    #[serde(flatten)]
    description: Cow<'a, Description>,
    goals: bool,
    /// The ways in which the algorithm can be asked. `features` lists only the features of nets.
    abilities: Vec<Feature>,
    origin: String,
}

impl<'a> Algorithm<'a> {
    pub fn of(algorithm: &'a pnslice_host::Algorithm) -> Self {
        let mut description = Cow::Borrowed(algorithm.description());
        let (abilities, of_nets): (Vec<_>, _) =
            description.features.iter().cloned().partition(Feature::is_ability);
        let goals = abilities.contains(&Feature::Goals);
        description.to_mut().features = of_nets;
        Self { description, goals, abilities, origin: algorithm.origin().to_string() }
    }
}

#[derive(Debug, Serialize)]
pub struct List<'a> {
    algorithms: Vec<Algorithm<'a>>,
    warnings: Vec<String>,
}

impl<'a> List<'a> {
    pub fn of(algorithms: &[&'a pnslice_host::Algorithm], problems: &[LoadError]) -> Self {
        Self {
            algorithms: algorithms.iter().copied().map(Algorithm::of).collect(),
            warnings: problems.iter().map(ToString::to_string).collect(),
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Check<'a> {
    passed: bool,
    algorithms: Vec<Verdict<'a>>,
}

impl<'a> Check<'a> {
    pub fn of(algorithms: Vec<Verdict<'a>>) -> Self {
        Self { passed: algorithms.iter().all(|verdict| verdict.passed), algorithms }
    }
}

#[derive(Debug, Serialize)]
pub struct Verdict<'a> {
    name: &'a str,
    passed: bool,
    cases: u64,
    settled: u64,
    promises: Object<&'a Promise, String>,
    /// How far each promise that holds was tested.
    tested: Object<&'a Promise, &'a Extent>,
    failure: Option<&'a Failure>,
}

impl<'a> Verdict<'a> {
    pub fn of(verdict: &'a verdict::Verdict, failure: Option<&'a Failure>) -> Self {
        Self {
            name: &verdict.algorithm.name,
            passed: verdict.is_pass(),
            cases: verdict.cases,
            settled: verdict.settled,
            promises: verdict.outcomes().map(|(promise, is)| (promise, is.to_string())).collect(),
            tested: verdict
                .outcomes()
                .filter_map(|(it, _)| Some((it, verdict.extent(it)?)))
                .collect(),
            failure,
        }
    }
}

/// A broken promise, and how to see it again.
#[derive(Debug, Serialize)]
pub struct Failure {
    pub promise: String,
    pub reason: String,
    pub file: String,
    pub command: String,
}

#[derive(Debug, Serialize)]
pub struct Scaffold {
    pub name: String,
    pub files: Vec<String>,
    pub library: String,
}
