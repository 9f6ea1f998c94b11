//! One algorithm's slice and what is known of it. Every command that slices, and the server, go
//! through here.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use pnslice_analysis::{Analysis, Change, Property, analyse};
use pnslice_core::{Answer, Control, Net, Request, Sizes, Status, Subnet};
use pnslice_host::{Algorithm, Runner};

use crate::report;

pub struct Sliced {
    pub algorithm: String,
    pub answer: Answer,
    pub elapsed: Duration,
    /// What became of the properties that were compared.
    pub changes: BTreeMap<Property, Change>,
    /// Why the slice does not preserve them, if it does not.
    pub rejection: Option<String>,
    pub files: Vec<PathBuf>,
}

impl Sliced {
    pub fn new(algorithm: &str, answer: Answer, elapsed: Duration) -> Self {
        Self {
            algorithm: algorithm.into(),
            answer,
            elapsed,
            changes: BTreeMap::new(),
            rejection: None,
            files: Vec::new(),
        }
    }

    pub fn run(runner: &mut Runner, algorithm: &Algorithm, request: &Request) -> Self {
        let run = runner.run(algorithm, request);
        tracing::info!(
            "{algorithm:?}: {} in {:.1?} {:?}",
            run.answer.status,
            run.elapsed,
            run.answer.statistics
        );
        Self::new(algorithm.name(), run.answer, run.elapsed)
    }

    pub fn subnet(&self, net: &Net) -> Option<Subnet> {
        (self.answer.status == Status::Ok).then(|| self.answer.subnet(net))
    }

    pub fn sizes(&self, net: &Net) -> Option<Sizes> {
        self.subnet(net).map(|subnet| subnet.sizes(net))
    }

    /// The percentage of nodes dropped, to two decimals.
    pub fn reduction(&self, net: &Net) -> Option<f64> {
        self.sizes(net).map(|sizes| report::two_decimals(sizes.reduction(&net.sizes())))
    }

    /// The status as reports give it.
    pub fn status(&self) -> String {
        if self.rejection.is_some() { "rejected".into() } else { self.answer.status.to_string() }
    }

    pub fn reason(&self) -> &str {
        self.rejection.as_deref().unwrap_or(&self.answer.reason)
    }

    /// Whether the algorithm owes an answer. One that nobody asked for may decline.
    pub fn falls_short(&self, asked_for: bool) -> bool {
        match self.answer.status {
            Status::Ok | Status::NoSlice => false,
            Status::Unsupported => asked_for,
            _ => true,
        }
    }
}

/// The values of some properties on a net, to hold its slices against.
pub struct Baseline {
    properties: Vec<Property>,
    analysis: Analysis,
}

impl Baseline {
    pub fn new(net: &Net, properties: &[Property], control: &Control) -> Self {
        Self { properties: properties.to_vec(), analysis: analyse(net, properties, control) }
    }

    /// Notes what became of each property in a slice, and returns why it fails to preserve them.
    pub fn compare(&self, net: &Net, sliced: &mut Sliced, control: &Control) -> Option<String> {
        if self.properties.is_empty() {
            return None;
        }
        let subnet = sliced.subnet(net)?;
        // The same net has the same values, even those too hard to compute.
        if subnet == Subnet::whole(net) {
            sliced.changes =
                self.properties.iter().map(|&property| (property, Change::Kept)).collect();
            return None;
        }
        let slice = subnet.to_net(net);
        let (after, mut faults) = (analyse(&slice, &self.properties, control), Vec::new());
        for &property in &self.properties {
            let (before, after) = (&self.analysis.findings[&property], &after.findings[&property]);
            let change = Change::between((net, &before.value), (&slice, &after.value));
            sliced.changes.insert(property, change);
            if change != Change::Kept {
                let values = format!(
                    "{} in the net, {} in the slice",
                    report::value_text(net, &before.value),
                    report::value_text(&slice, &after.value)
                );
                let evidence = after
                    .evidence
                    .as_ref()
                    .map_or(String::new(), |evidence| format!(" ({})", evidence.describe(&slice)));
                faults.push(format!("{property} {change}: {values}{evidence}"));
            }
        }
        (!faults.is_empty()).then(|| faults.join("; "))
    }
}
