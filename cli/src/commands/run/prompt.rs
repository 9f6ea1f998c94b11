//! The token game by hand. The dialogue is on standard error.

use std::io::{self, BufRead};

use anyhow::{Context, Result, bail};
use pnslice_core::{Control, Request, TransitionId};

use super::game::Game;
use crate::arguments::Global;
use crate::commands::slice::results_table;
use crate::job::Sliced;
use crate::names::{self, Finder};
use crate::plugins::Plugins;
use crate::table::abridged;
use crate::terminal::{self, Watcher, inert, tell};

const HELP: &str = "\
  NAME or NUMBER   fire that transition; `fire NAME` if its name is one of these words
  undo             take back the last step
  marking          show every marked place
  sequence         show the steps so far
  random [N]       fire N steps at random
  slice PLACES     slice from the current marking
  trace PLACES     slice the run so far
  quit             print the sequence and leave
";

pub fn play(game: &mut Game, rng: &mut fastrand::Rng, global: &Global) -> Result<()> {
    tell("Fire a transition by name or number; `help` lists the other commands.\n");
    let mut lines = io::stdin().lock().lines();
    let mut shown = None;
    while !game.has_arrived() {
        if shown.replace(game.steps.len()) != Some(game.steps.len()) {
            show(game);
        }
        tell(&format!("{}> ", game.steps.len()));
        let Some(line) = lines.next().transpose().context("cannot read standard input")? else {
            break;
        };
        match obey(line.trim(), game, rng, global) {
            Ok(true) => {}
            Ok(false) => return Ok(()),
            Err(error) => terminal::error(format_args!("{error:#}")),
        }
    }
    tell("\n");
    Ok(())
}

fn show(game: &Game) {
    let enabled = game
        .enabled
        .iter()
        .enumerate()
        .map(|(at, &transition)| format!("[{}] {}", at + 1, game.net.id(transition)));
    let enabled = if game.enabled.is_empty() {
        "nothing: this is a deadlock".into()
    } else {
        abridged(enabled, "  ", 60)
    };
    tell(&format!(
        "marking: {}\nenabled: {}\n",
        inert(abridged(game.marked().into_iter(), " ", 30)),
        inert(enabled)
    ));
}

/// Carries out one line, and tells whether to go on.
fn obey(line: &str, game: &mut Game, rng: &mut fastrand::Rng, global: &Global) -> Result<bool> {
    let (word, rest) = line.split_once(' ').map_or((line, ""), |(word, rest)| (word, rest.trim()));
    match word {
        "" => {}
        "quit" | "exit" => return Ok(false),
        "help" | "?" => tell(HELP),
        "undo" => {
            let undone = game.undo()?.context("there is no step to take back")?;
            tell(&format!("took back {}\n", inert(game.net.id(undone))));
        }
        "marking" | "show" => tell(&(inert(game.marked().join(" ")) + "\n")),
        "sequence" => tell(&(names::spell_list(game.net, &game.steps) + "\n")),
        "random" => game.wander(
            if rest.is_empty() {
                1
            } else {
                rest.parse().context("random takes a number of steps")?
            },
            rng,
        )?,
        "slice" | "trace" => slice(game, rest, word == "trace", global)?,
        "fire" if !rest.is_empty() => game.fire(transition(game, rest)?)?,
        _ => game.fire(transition(game, line)?)?,
    }
    Ok(true)
}

/// A number is a position among the enabled transitions, unless a transition is called that.
fn transition(game: &Game, text: &str) -> Result<TransitionId> {
    let finder = Finder::new(game.net);
    match text.parse::<usize>() {
        Ok(number) if !finder.has(text) => match game.enabled.iter().nth(number.wrapping_sub(1)) {
            Some(&transition) => Ok(transition),
            None => bail!("there is no [{number}] among the enabled transitions"),
        },
        _ => finder.one(text),
    }
}

fn slice(game: &Game, places: &str, of_run: bool, global: &Global) -> Result<()> {
    let plugins = Plugins::load(global, false)?;
    let criterion = names::criterion(game.net, places, global)?;
    let mut net = game.net.clone();
    if !of_run {
        net.set_marking(game.marking.clone())?;
    }
    let algorithms = if of_run { vec![plugins.get("trace")?] } else { plugins.runnable(false)? };
    let request = Request::new(&net, &criterion).with_sequence(of_run.then_some(&game.steps[..]));
    let run = |algorithm: &pnslice_host::Algorithm| {
        let watcher = Watcher::new(algorithm.name());
        Sliced::run(
            &mut plugins.runner(),
            algorithm,
            &request.clone().with_control(Control::new(global.budget(), &watcher)),
        )
    };
    tell(&results_table(&net, &algorithms.into_iter().map(run).collect::<Vec<_>>()));
    Ok(())
}
