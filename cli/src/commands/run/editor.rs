//! Reading the prompt's lines: with history, completion and editing on a terminal.

use std::io::{self, BufRead, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Context, Result};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{Behavior, CompletionType, Config};

use crate::{interrupts, terminal};

/// What a line can be completed with.
#[derive(Default)]
pub struct Words {
    pub commands: &'static [&'static str],
    /// The transitions that can fire now.
    pub enabled: Vec<String>,
    pub places: Vec<String>,
}

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.after(&line[..cursor]))
    }
}

impl Words {
    /// Where the unfinished name starts, and what it could be. Names may hold spaces.
    fn after(&self, typed: &str) -> (usize, Vec<String>) {
        let (start, commands, names): (_, &[&str], _) = match typed.split_once(' ') {
            Some(("fire", rest)) => (typed.len() - rest.len(), &[], &self.enabled),
            Some(("slice" | "trace", list)) => {
                let last = list.rsplit(',').next().unwrap_or(list).trim_start();
                (typed.len() - last.len(), &[], &self.places)
            }
            _ => (0, self.commands, &self.enabled),
        };
        let begun = typed[start..].to_lowercase();
        let words = names.iter().map(String::as_str).chain(commands.iter().copied());
        (
            start,
            words.filter(|word| word.to_lowercase().starts_with(&begun)).map(Into::into).collect(),
        )
    }
}

impl rustyline::Helper for Words {}
impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

pub enum Editor {
    Terminal(Box<rustyline::Editor<Words, MemHistory>>),
    /// Lines come through a thread, so that Ctrl-C can end the wait for one.
    Piped(Receiver<io::Result<String>>),
}

impl Editor {
    pub fn new(words: impl FnOnce() -> Words) -> Result<Self> {
        if !io::stdin().is_terminal() {
            let (sender, lines) = mpsc::sync_channel(0);
            std::thread::spawn(move || {
                io::stdin().lock().lines().try_for_each(|line| sender.send(line))
            });
            return Ok(Self::Piped(lines));
        }
        // Standard output is for the sequence, and may be a file.
        let config = Config::builder()
            .behavior(Behavior::PreferTerm)
            .auto_add_history(true)
            .completion_type(CompletionType::List)
            .build();
        let mut editor = rustyline::Editor::with_history(config, MemHistory::new())?;
        editor.set_helper(Some(words()));
        Ok(Self::Terminal(Box::new(editor)))
    }

    pub fn words(&mut self) -> Option<&mut Words> {
        if let Self::Terminal(editor) = self { editor.helper_mut() } else { None }
    }

    /// The next line, or nothing at the end. On a terminal, Ctrl-C only drops the line.
    pub fn line(&mut self, prompt: &str) -> Result<Option<String>> {
        match self {
            Self::Terminal(editor) => match editor.readline(prompt) {
                Ok(line) => Ok(Some(line)),
                Err(ReadlineError::Interrupted) => {
                    terminal::tell("The run is kept; `quit` or Ctrl-D prints it and leaves.\n");
                    Ok(Some(String::new()))
                }
                Err(ReadlineError::Eof) => Ok(None),
                Err(error) => Err(error).context("cannot read the terminal"),
            },
            Self::Piped(lines) => {
                terminal::tell(prompt);
                while !interrupts::happened() {
                    match lines.recv_timeout(Duration::from_millis(50)) {
                        Ok(line) => return line.map(Some).context("cannot read standard input"),
                        Err(RecvTimeoutError::Disconnected) => break,
                        Err(RecvTimeoutError::Timeout) => {}
                    }
                }
                terminal::tell("\n");
                Ok(None)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Words;

    #[test]
    fn a_line_is_completed_with_what_fits_there() {
        let words = Words {
            commands: &["slice", "sequence"],
            enabled: vec!["send bill".into()],
            places: vec!["sink 46".into(), "Stock".into()],
        };
        assert_eq!(words.after("se"), (0, vec!["send bill".into(), "sequence".into()]));
        assert_eq!(words.after("send b"), (0, vec!["send bill".into()]));
        assert_eq!(words.after("fire s"), (5, vec!["send bill".into()]));
        assert_eq!(words.after("slice sink 46, st"), (15, vec!["Stock".into()]));
    }
}
