//! `pnslice serve`.

use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;

use anyhow::{Context, Result};
use pnslice_api::{Model, OutputFormat, is_standard_stream};
use pnslice_serve::{Example, Listening, Server, Settings};

use crate::exit::{Exit, report_problems};
use crate::options::{self, Global};
use crate::terminal;

const EXAMPLES: [Example; 5] = [
    Example {
        name: "claim.net",
        title: "A workflow that gets stuck",
        content: include_str!("../../../examples/claim.net"),
    },
    Example {
        name: "paper.pnml",
        title: "The paper's example",
        content: include_str!("../../../examples/paper.pnml"),
    },
    Example {
        name: "shop.pnml",
        title: "A shop with a bug",
        content: include_str!("../../../examples/shop.pnml"),
    },
    Example {
        name: "orders.pnml",
        title: "The same shop, to ask by a condition",
        content: include_str!("../../../examples/orders.pnml"),
    },
    Example {
        name: "philosophers.pnml",
        title: "Philosophers, in colours",
        content: include_str!("../../../examples/philosophers.pnml"),
    },
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A net to open at once, and to follow as its file changes
    net: Option<PathBuf>,
    /// The port; 0 picks a free one
    #[arg(long, default_value_t = 8642)]
    port: u16,
    /// The address to listen on. Anyone who can reach it can use the workbench
    #[arg(long, visible_alias = "host", value_name = "ADDRESS", default_value = "127.0.0.1")]
    bind: IpAddr,
    /// Also answer to this host name; repeatable
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// The largest file that may be uploaded
    #[arg(long, value_name = "SIZE", default_value = "64MiB", value_parser = options::size)]
    max_upload: u64,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let algorithms = global.algorithms(true)?;
    algorithms.requested()?;
    report_problems(&algorithms);
    let address = SocketAddr::new(arguments.bind, arguments.port);
    let mut settings = Settings::new(address, algorithms);
    settings.reading = global.reading_any();
    settings.follows = arguments.net.as_ref().is_some_and(|file| !is_standard_stream(file));
    settings.first = arguments
        .net
        .as_ref()
        .map(|file| {
            Model::open_within(
                file,
                &settings.reading,
                &[OutputFormat::SAME, OutputFormat::PNML],
                &global.stage(),
            )
        })
        .transpose()?;
    settings.hosts.clone_from(&arguments.allow_host);
    settings.examples = EXAMPLES.into();
    (settings.budget, settings.stage_budget) = (global.budget(), global.stage_budget());
    settings.max_upload = arguments.max_upload;

    let server = Server::bind(settings)
        .with_context(|| format!("cannot listen on {address}; --port picks another port"))?;
    if !arguments.bind.is_loopback() {
        terminal::warn(
            "the workbench has no login: anyone who can reach this address can use it and see its nets",
        );
    }
    let url = server.url()?;
    terminal::print_line(match global.json {
        true => serde_json::to_string(&Listening { url })?,
        false => format!("The workbench is at {url} (Ctrl-C stops it)"),
    })?;
    server.run()?;
    Ok(Exit::Answered)
}
