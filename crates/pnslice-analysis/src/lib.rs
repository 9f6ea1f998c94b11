//! Structural and behavioural properties of Petri nets, under APT's names.
//!
//! Only what is asked for is computed. The behavioural properties share one state space, and its
//! exploration stops once they are all decided. What the budget does not decide is
//! [`Value::Unknown`].

mod behaviour;
mod components;
mod finding;
mod property;
mod siphons;
mod structure;

use std::collections::BTreeMap;

pub use behaviour::{ReachabilityGraph, SpaceSize, reachability_graph};
pub use finding::{Change, Evidence, Finding, Value};
use pnslice_core::{Control, Net, TransitionId};
pub use property::{Property, UnknownProperty};

/// The findings on one net.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Analysis {
    pub findings: BTreeMap<Property, Finding>,
    /// The size of the state space, as far as it was looked at.
    pub space: SpaceSize,
    /// Every transition that can never fire, once `simply_live` is decided.
    pub dead: Vec<TransitionId>,
}

/// Decides some properties. The siphons, the traps and the behaviour each get the whole budget.
pub fn analyse(net: &Net, properties: &[Property], control: &Control) -> Analysis {
    run(net, properties, false, control)
}

/// [`analyse`], but it explores the whole state space even once the properties are decided.
pub fn analyse_and_count(net: &Net, properties: &[Property], control: &Control) -> Analysis {
    run(net, properties, true, control)
}

fn run(net: &Net, properties: &[Property], count: bool, control: &Control) -> Analysis {
    let fresh = || Control::new(control.budget(), control.monitor());
    let (behavioural, structural): (Vec<_>, Vec<_>) =
        properties.iter().partition(|property| property.is_behavioural());
    let mut analysis = if behavioural.is_empty() && !count {
        Analysis::default()
    } else {
        behaviour::analyse(net, &behavioural, count, &fresh())
    };
    for property in structural {
        analysis.findings.insert(property, structure::decide(net, property, &fresh()));
    }
    analysis
}
