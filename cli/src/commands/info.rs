//! `pnslice info`.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use crate::arguments::Global;
use crate::table::{self, row};
use crate::{Exit, input, report, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The net; - for standard input
    net: PathBuf,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let document = input::net(&arguments.net, global)?;
    document.warnings.iter().for_each(terminal::warn);
    let (sizes, features) = (document.net.sizes(), document.features());
    if global.json {
        let more = json!({"features": features, "warnings": document.warnings});
        terminal::print_json(&report::merged(report::net_json(&document, &arguments.net), more))?;
        return Ok(Exit::Answered);
    }
    let rows = [
        row!["name", report::net_name(&document, &arguments.net)],
        row!["places", sizes.places],
        row!["transitions", sizes.transitions],
        row!["arcs", sizes.arcs],
        row!["tokens", sizes.tokens],
        row!["features", if features.is_empty() { "none".into() } else { features.join(", ") }],
    ];
    terminal::print(table::render("<<", &rows)).map(|()| Exit::Answered)
}
