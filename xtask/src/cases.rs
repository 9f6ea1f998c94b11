//! The slicing cases of a corpus, and running an algorithm over them.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use pnslice_core::{Answer, Budget, Control, Net, PlaceId, Request, Status};
use pnslice_formats::{ReadOptions, read_path};
use pnslice_host::{Algorithm, Run, Runner};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

#[derive(Deserialize)]
pub struct Case {
    #[serde(skip)]
    pub line: usize,
    pub net: String,
    pub criterion: Vec<String>,
    /// A length, `"none"`, or null where nobody knows.
    #[serde(default)]
    pub shortest: Value,
    /// Places, transitions, arcs and tokens, by algorithm.
    #[serde(default)]
    pub sizes: BTreeMap<String, [u64; 4]>,
}

pub fn lines<T: DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    text.lines().map(|line| Ok(serde_json::from_str(line)?)).collect()
}

/// Calls `each` with every case of a file that `wanted` accepts.
pub fn for_each(
    path: &Path,
    wanted: impl Fn(&Case) -> bool,
    mut each: impl FnMut(&Case, &Net, &[PlaceId]) -> Result<()>,
) -> Result<()> {
    let mut cases: Vec<Case> = lines(path)?;
    cases.iter_mut().zip(1..).for_each(|(case, line)| case.line = line);
    cases.retain(wanted);
    for group in cases.chunk_by(|a, b| a.net == b.net) {
        let net = read_path(&path.with_file_name(&group[0].net), &ReadOptions::default())?.net;
        for case in group {
            let criterion: Option<Vec<_>> = case.criterion.iter().map(|id| net.place(id)).collect();
            each(
                case,
                &net,
                &criterion.with_context(|| format!("{}: unknown place", case.label()))?,
            )
            .with_context(|| format!("{}, {}", path.display(), case.label()))?;
        }
    }
    Ok(())
}

pub fn slice(algorithm: &Algorithm, net: &Net, criterion: &[PlaceId], seconds: f64) -> Run {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let control =
        Control::new(Budget::new(Duration::from_secs_f64(seconds), 4 << 30, threads), &());
    Runner::in_process().run(algorithm, &Request::new(net, criterion).with_control(control))
}

impl Case {
    pub fn label(&self) -> String {
        let file = self.net.rsplit('/').next().unwrap_or_default();
        format!("{} (line {})", file.trim_end_matches(".pnml.gz"), self.line)
    }

    /// Fails if a searching slicer's answer contradicts the known shortest length.
    pub fn check_against_shortest(&self, answer: &Answer, minimises_steps: bool) -> Result<()> {
        let steps = answer.witness.as_ref().map(|witness| witness.len() as u64);
        match (answer.status, self.shortest.as_u64()) {
            (Status::Failed | Status::Unsupported, _) => {
                bail!("{}: {}", answer.status, answer.reason)
            }
            (Status::Ok, _) if self.shortest == "none" => bail!("a witness where there is none"),
            (Status::NoSlice, Some(known)) => bail!("no_slice where {known} steps will do"),
            (_, Some(known)) => {
                ensure!(answer.lower_bound.unwrap_or(0) <= known, "the lower bound passes {known}");
                ensure!(
                    steps.is_none_or(|steps| steps >= known),
                    "{steps:?} steps beat the known {known}"
                );
                if answer.optimal == Some(true) {
                    let size = if minimises_steps {
                        steps.unwrap_or(0)
                    } else {
                        answer.transitions.len() as u64
                    };
                    ensure!(size <= known, "{size} is called optimal where {known} will do");
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// One line about an answer.
pub fn summary(run: &Run) -> String {
    let answer = &run.answer;
    let state = if answer.is_settled() { "proved" } else { "OPEN" };
    let found = match &answer.witness {
        Some(witness) => {
            format!("{} steps over {} transitions", witness.len(), answer.transitions.len())
        }
        None => "no witness".into(),
    };
    let bound = answer
        .lower_bound
        .filter(|_| !answer.is_settled())
        .map_or(String::new(), |bound| format!(", at least {bound}"));
    let statistics: Vec<_> =
        answer.statistics.iter().map(|(key, value)| format!("{key}={value}")).collect();
    format!(
        "{state} in {:.3} s: {found}{bound} {}",
        run.elapsed.as_secs_f64(),
        statistics.join(" ")
    )
}
