//! `pn_prop`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use pnslice_analysis::{Change, Property, analyse};
use pnslice_core::Control;
use serde_json::json;

use crate::arguments::Global;
use crate::terminal::{self, Watcher};
use crate::{Exit, input};

#[derive(clap::Args)]
pub struct Arguments {
    /// The net
    #[arg(value_name = "PNML_FILE")]
    first: PathBuf,
    /// The net to compare it with
    #[arg(value_name = "PNML_FILE")]
    second: PathBuf,
    /// Just say whether these properties are preserved
    property_list: Option<String>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let [first, second] =
        [input::net(&arguments.first, global)?, input::net(&arguments.second, global)?];
    first.warnings.iter().chain(&second.warnings).for_each(terminal::warn);
    let (first, second) = (first.net, second.net);
    // PN-Suite does not know deadlock freedom.
    let known =
        Property::ALL.iter().copied().filter(|&property| property != Property::DeadlockFree);
    let properties = arguments
        .property_list
        .as_deref()
        .map_or_else(|| known.collect(), |list| super::properties(list).0);
    ensure!(!properties.is_empty(), "the list names no property");
    let findings = |net| {
        analyse(net, &properties, &Control::new(global.budget(), &Watcher::new("properties")))
            .findings
    };
    let compared = (first != second).then(|| (findings(&first), findings(&second)));
    let change = |property: &Property| match &compared {
        Some((before, after)) => {
            Change::between((&first, &before[property].value), (&second, &after[property].value))
        }
        None => Change::Kept,
    };
    let changes: Vec<_> =
        properties.iter().map(|property| (property.name(), change(property))).collect();
    let names = |wanted: &[Change]| -> Vec<_> {
        changes
            .iter()
            .filter(|(_, change)| wanted.contains(change))
            .map(|&(name, _)| name)
            .collect()
    };
    let (kept, changed, unknown) = (
        names(&[Change::Kept]),
        names(&[Change::Lost, Change::Gained, Change::Changed]),
        names(&[Change::Unknown]),
    );
    let list = |names: &[&str]| match names.len() {
        0 => "None".into(),
        all if all == properties.len() => "All".into(),
        _ => names.join(", "),
    };
    let undecided =
        !unknown.is_empty() && (changed.is_empty() || arguments.property_list.is_none());
    if global.json {
        terminal::print_json(&json!({"preserved": kept, "changed": changed, "unknown": unknown}))?;
    } else if arguments.property_list.is_some() {
        terminal::print_line(if undecided {
            "unknown".into()
        } else {
            changed.is_empty().to_string()
        })?;
    } else {
        let rest = if undecided {
            format!("Unknown properties:\n{}\n", list(&unknown))
        } else {
            String::new()
        };
        terminal::print(format!(
            "Preserved properties:\n{}\nChanged properties:\n{}\n{rest}",
            list(&kept),
            list(&changed)
        ))?;
    }
    Ok(Exit::incomplete_if(undecided))
}
