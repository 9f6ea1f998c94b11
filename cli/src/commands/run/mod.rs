//! `pnslice run`: the token game.
//!
//! Standard output gets only the sequence, so that it can go straight into `--sequence`.

mod game;
mod prompt;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::{Map, json};

use crate::arguments::Global;
use crate::export::Files;
use crate::table::{abridged, counted};
use crate::{Exit, input, names, report, terminal};
use game::Game;

#[derive(clap::Args)]
pub struct Arguments {
    /// The net
    net: PathBuf,
    /// Fire these transitions: a comma list or @FILE
    #[arg(long, value_name = "T1,T2")]
    sequence: Option<String>,
    /// Fire up to this many steps at random, after any --sequence
    #[arg(long, value_name = "N")]
    random: Option<u64>,
    /// The seed for random steps [default: a new one, which is printed]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Stop once this place gains a token
    #[arg(long, value_name = "PLACE")]
    until: Option<String>,
    /// Start from this state; places not listed keep their tokens
    #[arg(long, value_name = "P=N,...")]
    marking: Option<String>,
    /// Write the sequence to this file, for --sequence @FILE
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let by_hand = arguments.sequence.is_none() && arguments.random.is_none();
    ensure!(
        !(by_hand && input::is_standard_stream(&arguments.net)),
        "the prompt reads standard input, so the net cannot come from there"
    );
    let lists = [&arguments.sequence, &arguments.marking, &arguments.until]
        .into_iter()
        .flatten()
        .filter_map(|list| names::list_file(list));
    let files = Files::sparing(lists.chain([arguments.net.as_path()]));
    files.check(&arguments.output)?;
    let document = input::marked_net(&arguments.net, arguments.marking.as_deref(), global)?;
    let net = &document.net;
    let until = arguments
        .until
        .as_ref()
        .map(|list| names::criterion(net, list, global).context("--until"))
        .transpose()?
        .unwrap_or_default();
    let given =
        arguments.sequence.as_ref().map(|list| names::sequence(net, list, global)).transpose()?;
    document.warnings.iter().for_each(terminal::warn);

    let seed = arguments.seed.unwrap_or_else(|| fastrand::u64(..1_000_000));
    let (mut game, mut rng) = (Game::new(net, &until), fastrand::Rng::with_seed(seed));
    for step in given.into_iter().flatten() {
        if !game.has_arrived() {
            game.fire(step)?;
        }
    }
    if by_hand {
        prompt::play(&mut game, &mut rng, global)?;
    } else {
        terminal::catch_interrupts();
        game.wander(arguments.random.unwrap_or(0), &mut rng)?;
    }

    let missed = !until.is_empty() && !game.has_arrived();
    if !global.json || !input::is_standard_stream(&arguments.output) {
        files.write(&arguments.output, |out| {
            Ok(writeln!(out, "{}", names::spell_list(net, &game.steps))?)
        })?;
    }
    if global.json {
        let marking: Map<_, _> = net
            .places()
            .filter(|&p| game.marking[p] > 0)
            .map(|p| (net.id(p).into(), json!(game.marking[p])))
            .collect();
        terminal::print_json(&json!({
            "net": report::net_json(&document, &arguments.net),
            "sequence": report::ids(net, &game.steps),
            "marking": marking,
            "enabled": game.enabled.iter().map(|&transition| net.id(transition)).collect::<Vec<_>>(),
            "reached": (!until.is_empty()).then_some(!missed),
            "seed": arguments.random.map(|_| seed),
            "warnings": document.warnings,
        }))?;
    } else {
        let seed = arguments.random.map_or(String::new(), |_| format!(" with seed {seed}"));
        let end = if game.enabled.is_empty() { ", ending in a deadlock" } else { "" };
        let marking = abridged(game.marked().into_iter(), " ", 30);
        terminal::note(format_args!(
            "{}{seed}{end}; marking: {marking}",
            counted(game.steps.len(), "step")
        ));
        if missed {
            terminal::note(format_args!("{} gained no token", report::ids(net, &until).join(", ")));
        }
    }
    Ok(Exit::incomplete_if(missed))
}
