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
use pnslice_core::{Budget, Control, Net, TransitionId};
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
    /// The number of markings that enable nothing, if all were explored.
    pub deadlocks: Option<u64>,
}

/// Decides some properties. They share the budget.
pub fn analyse(net: &Net, properties: &[Property], control: &Control) -> Analysis {
    run(net, properties, false, control)
}

/// [`analyse`], but it explores the whole state space even once the properties are decided.
pub fn analyse_and_count(net: &Net, properties: &[Property], control: &Control) -> Analysis {
    run(net, properties, true, control)
}

fn run(net: &Net, properties: &[Property], count: bool, control: &Control) -> Analysis {
    let (behavioural, structural): (Vec<_>, Vec<_>) =
        properties.iter().partition(|property| property.is_behavioural());
    let explores = !behavioural.is_empty() || count;
    // Siphons and traps each get an even share of the time that is left, and exploring a double one.
    let is_search = |property: &Property| matches!(property, Property::Siphons | Property::Traps);
    let mut shares =
        structural.iter().filter(|it| is_search(it)).count() as u32 + 2 * u32::from(explores);
    let mut findings = BTreeMap::new();
    for property in structural {
        let Budget { memory, threads, .. } = control.budget();
        let part = Budget::new(control.remaining() / shares.max(1), memory, threads);
        findings.insert(
            property,
            structure::decide(net, property, &Control::new(part, control.monitor())),
        );
        shares -= u32::from(is_search(&property));
    }
    let mut analysis = if explores {
        behaviour::analyse(net, &behavioural, count, control)
    } else {
        Analysis::default()
    };
    analysis.findings.extend(findings);
    analysis
}
