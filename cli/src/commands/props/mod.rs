//! `pnslice props`: the properties of a net, or what became of them in a slice.

mod graph;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pnslice_analysis::{
    Analysis, Change, Finding, Property, SpaceSize, Value, analyse, analyse_and_count,
};
use pnslice_core::{Control, Net};
use pnslice_formats::Document;
use serde_json::{Map, json};

use crate::arguments::Global;
use crate::export::Files;
use crate::report::{self, ids, merged, value_text};
use crate::table::{self, counted, row};
use crate::terminal::{self, Watcher};
use crate::{Exit, input, names};

#[derive(clap::Args)]
pub struct Arguments {
    /// The net; - for standard input
    net: PathBuf,
    /// A second net, to report what it kept, lost and gained
    slice: Option<PathBuf>,
    /// Compute just these properties
    #[arg(long, value_name = "A,B")]
    only: Vec<String>,
    /// With --only, still count the reachable markings and edges
    #[arg(long)]
    count: bool,
    /// Write the reachability graph: .dot, .json, or through Graphviz .svg, .pdf and more
    #[arg(long, value_name = "FILE", conflicts_with = "slice")]
    graph: Option<PathBuf>,
    /// The most markings that --graph writes
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_graph: usize,
}

/// A net and its findings.
struct Studied<'a> {
    file: &'a Path,
    document: Document,
    analysis: Analysis,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let properties = if arguments.only.is_empty() {
        Property::ALL.to_vec()
    } else {
        names::properties(&arguments.only)?
    };
    ensure!(!properties.is_empty() || arguments.count, "--only names no property");
    let document = input::net(&arguments.net, global)?;
    let second = arguments
        .slice
        .as_deref()
        .map(|file| input::net(file, global).map(|document| (file, document)))
        .transpose()?;
    if let Some(path) = &arguments.graph {
        graph::write(
            &document.net,
            path,
            arguments.max_graph,
            &Files::sparing([arguments.net.as_path()]),
            global,
        )?;
    }
    terminal::catch_interrupts();
    let study = |(file, document): (_, Document)| {
        document.warnings.iter().for_each(terminal::warn);
        let run =
            if arguments.count || arguments.only.is_empty() { analyse_and_count } else { analyse };
        let analysis = run(
            &document.net,
            &properties,
            &Control::new(global.budget(), &Watcher::new("properties")),
        );
        Studied { file, document, analysis }
    };
    let (net, slice) = (study((&arguments.net, document)), second.map(study));
    match (&slice, global.json) {
        (None, true) => terminal::print_json(&net.json())?,
        (None, false) => terminal::print(net.text())?,
        (Some(slice), true) => terminal::print_json(&comparison_json(&net, slice))?,
        (Some(slice), false) => terminal::print(comparison_text(&net, slice))?,
    }
    let mut findings =
        [&net].into_iter().chain(&slice).flat_map(|studied| studied.analysis.findings.values());
    Ok(Exit::incomplete_if(findings.any(|finding| matches!(finding.value, Value::Unknown(_)))))
}

/// The evidence for a value, or the reason that it is unknown.
fn remark(net: &Net, finding: &Finding) -> String {
    match (&finding.value, &finding.evidence) {
        (Value::Unknown(reason), _) => reason.clone(),
        (Value::Sets(sets), _) => report::sets_text(net, sets),
        (_, evidence) => evidence.as_ref().map_or(String::new(), |evidence| evidence.describe(net)),
    }
}

impl Studied<'_> {
    fn json(&self) -> serde_json::Value {
        let (net, findings) = (&self.document.net, &self.analysis.findings);
        let values = findings.iter().map(|(property, finding)| {
            (property.to_string(), report::value_json(net, &finding.value))
        });
        let evidence = findings.iter().filter_map(|(property, finding)| {
            let details = match (&finding.value, &finding.evidence) {
                (_, Some(evidence)) => json!({
                    "nodes": ids(net, &evidence.nodes),
                    "sequence": evidence.sequence.as_deref().map(|steps| ids(net, steps)),
                    "cycle": (!evidence.cycle.is_empty()).then(|| ids(net, &evidence.cycle)),
                }),
                (Value::Unknown(_), _) => json!({}),
                _ => return None,
            };
            Some((property.to_string(), merged(json!({"text": remark(net, finding)}), details)))
        });
        let (markings, edges) = match self.analysis.space {
            SpaceSize::Finite { markings, edges } => (json!(markings), json!(edges)),
            SpaceSize::Infinite => (json!(null), json!(null)),
            SpaceSize::Unknown => (json!("unknown"), json!("unknown")),
        };
        json!({
            "net": report::net_json(&self.document, self.file),
            "properties": values.collect::<Map<_, _>>(),
            "evidence": evidence.collect::<Map<_, _>>(),
            "markings": markings,
            "edges": edges,
            "warnings": self.document.warnings,
        })
    }

    fn heading(&self) -> String {
        let space = match self.analysis.space {
            SpaceSize::Finite { markings, edges } => {
                format!("; {}, {}", counted(markings, "reachable marking"), counted(edges, "edge"))
            }
            SpaceSize::Infinite => "; infinitely many reachable markings".into(),
            SpaceSize::Unknown => String::new(),
        };
        terminal::inert(report::net_line(&self.document, self.file) + &space)
    }

    fn text(&self) -> String {
        let net = &self.document.net;
        let rows = self.analysis.findings.iter().map(|(property, finding)| {
            row![property, value_text(net, &finding.value), remark(net, finding)]
        });
        format!("{}\n\n{}", self.heading(), table::render("<<<", &rows.collect::<Vec<_>>()))
    }
}

fn changes<'a>(
    net: &'a Studied,
    slice: &'a Studied,
) -> impl Iterator<Item = (Change, Property, &'a Finding, &'a Finding)> {
    net.analysis.findings.iter().zip(slice.analysis.findings.values()).map(
        |((&property, before), after)| {
            (
                Change::between(
                    (&net.document.net, &before.value),
                    (&slice.document.net, &after.value),
                ),
                property,
                before,
                after,
            )
        },
    )
}

fn comparison_json(net: &Studied, slice: &Studied) -> serde_json::Value {
    let groups = [Change::Kept, Change::Lost, Change::Gained, Change::Changed, Change::Unknown]
        .map(|group| {
            let members = changes(net, slice)
                .filter(|(change, ..)| *change == group)
                .map(|(_, property, ..)| property.name());
            (group.to_string(), json!(members.collect::<Vec<_>>()))
        });
    merged(merged(Map::from_iter(groups).into(), net.json()), json!({"slice": slice.json()}))
}

fn comparison_text(net: &Studied, slice: &Studied) -> String {
    let mut changes: Vec<_> = changes(net, slice).collect();
    changes.sort_by_key(|&(change, ..)| (change == Change::Kept, change));
    let mut rows = vec![row!["", "property", "net", "slice", ""]];
    let (first, second) = (&net.document.net, &slice.document.net);
    for (change, property, before, after) in changes {
        let why = match change {
            Change::Lost | Change::Unknown => remark(second, after),
            Change::Gained => format!("in the net, {}", remark(first, before)),
            _ => String::new(),
        };
        rows.push(row![
            change,
            property,
            value_text(first, &before.value),
            value_text(second, &after.value),
            why.trim_end_matches("in the net, ")
        ]);
    }
    format!(
        "net    {}\nslice  {}\n\n{}",
        net.heading(),
        slice.heading(),
        table::render("<<<<<", &rows)
    )
}
