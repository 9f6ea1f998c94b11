//! Running the algorithms on each question, and writing their slices.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use pnslice_core::{Answer, Control, Net, Request, Status, TransitionId};
use pnslice_formats::Document;
use pnslice_host::{Algorithm, Runner};

use super::Arguments;
use super::questions::Question;
use crate::arguments::Global;
use crate::export::{Export, Files, OutputFormat};
use crate::job::{Baseline, Sliced};
use crate::terminal::{self, Watcher};
use crate::{Exit, input};

pub struct Job<'a> {
    pub arguments: &'a Arguments,
    pub global: &'a Global,
    pub file: &'a Path,
    pub document: &'a Document,
    pub files: Files,
    pub runner: Runner,
    pub exit: Exit,
}

impl Job<'_> {
    /// The files for one slice.
    fn targets(&self, question: &Question, algorithm: &str) -> Vec<(OutputFormat, PathBuf)> {
        let Arguments { output, format, dry_run, .. } = self.arguments;
        let name = |format: &OutputFormat| {
            format!("{}{}_{algorithm}.{}", input::stem(self.file), question.infix, format.extension)
        };
        let path = |format| {
            if input::is_standard_stream(output) {
                output.clone()
            } else {
                output.join(name(format))
            }
        };
        let fresh =
            format.iter().enumerate().filter(|&(at, one)| !dry_run && !format[..at].contains(one));
        fresh.map(|(_, format)| (*format, path(format))).collect()
    }

    /// Finds what would go wrong with the output before any work is done.
    pub fn check_output(&self, questions: &[Question]) -> Result<()> {
        let targets = |question| {
            question_algorithms(question).flat_map(move |name| self.targets(question, name))
        };
        let targets: Vec<_> = questions.iter().flat_map(targets).collect();
        let output = &self.arguments.output;
        if input::is_standard_stream(output) {
            ensure!(!self.global.json, "-o - and --json both write to standard output; choose one");
            ensure!(
                targets.len() <= 1,
                "-o - prints a single slice: choose one algorithm with -a, and one format"
            );
        } else if !targets.is_empty() {
            ensure!(
                output.is_dir() || !output.exists(),
                "the output {} is a file; -o takes a folder",
                output.display()
            );
        }
        let formats = &self.arguments.format;
        for (at, format) in formats.iter().enumerate().filter(|_| !targets.is_empty()) {
            format.check_available()?;
            if let Some(other) = formats[..at]
                .iter()
                .find(|other| other.extension == format.extension && *other != format)
            {
                bail!(
                    "the formats {} and {} would both write .{} files",
                    other.name,
                    format.name,
                    format.extension
                );
            }
        }
        targets.iter().try_for_each(|(_, path)| self.files.check(path))
    }

    pub fn answer(
        &mut self,
        question: &Question,
        sequence: Option<&[TransitionId]>,
        baseline: &Baseline,
    ) -> Vec<Sliced> {
        if let Some(objection) = &question.objection {
            return vec![Sliced::new("none", Answer::unsupported(objection), Duration::ZERO)];
        }
        let request = Request::new(&self.document.net, &question.criterion).with_sequence(sequence);
        question
            .algorithms
            .iter()
            .map(|algorithm| self.slice(question, algorithm, &request, baseline))
            .collect()
    }

    fn slice(
        &mut self,
        question: &Question,
        algorithm: &Algorithm,
        request: &Request,
        baseline: &Baseline,
    ) -> Sliced {
        let (net, budget): (&Net, _) = (request.net(), self.global.budget());
        let watcher = Watcher::new(algorithm.name());
        let mut sliced = Sliced::run(
            &mut self.runner,
            algorithm,
            &request.clone().with_control(Control::new(budget, &watcher)),
        );
        question.keep_tested_transitions(net, &mut sliced.answer);
        sliced.rejection = baseline.compare(net, &mut sliced, &Control::new(budget, &watcher));
        drop(watcher);
        if sliced.answer.status == Status::Failed && self.global.json {
            terminal::error(format_args!("{}: {}", algorithm.name(), sliced.reason()));
        }
        let Some(slice) = sliced.subnet(net).filter(|_| sliced.rejection.is_none()) else {
            for (_, stale) in
                self.targets(question, algorithm.name()).iter().filter(|(_, path)| path.is_file())
            {
                terminal::warn(format_args!(
                    "{} is from an earlier run; this one wrote no such slice",
                    stale.display()
                ));
            }
            return sliced;
        };
        let export = Export {
            document: self.document,
            slice: Some(&slice),
            criterion: &question.criterion,
            context: self.arguments.context,
            budget,
        };
        for (format, path) in self.targets(question, algorithm.name()) {
            match self.files.write(&path, |out| export.write(format, out)) {
                Ok(()) => sliced.files.push(path),
                Err(error) => {
                    terminal::error(format_args!("{error:#}"));
                    self.exit = Exit::Refused;
                }
            }
        }
        sliced
    }
}

fn question_algorithms<'a>(question: &'a Question) -> impl Iterator<Item = &'a str> {
    question.algorithms.iter().map(|algorithm| algorithm.name())
}
