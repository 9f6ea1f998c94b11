//! The host's end of a worker.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use pnslice_core::{Answer, Budget, Control, Description, Request};

use super::WorkerCommand;
use super::protocol::{Job, Order, Report, framed, receive};
use crate::process::{Loss, Process};
use crate::{Algorithm, LoadFault, Run, library};

/// A child process that is started on demand, and again after it is lost.
pub struct Worker {
    command: WorkerCommand,
    process: Option<Process<Report>>,
}

impl Worker {
    pub fn new(command: WorkerCommand) -> Self {
        Self { command, process: None }
    }

    pub fn describe(&mut self, path: &Path) -> Result<Vec<Description>, LoadFault> {
        library::inspect(path)?;
        match self.exchange(|_| Order::Describe(path.into()), &Control::new(Budget::default(), &()))
        {
            Ok(Report::Described(described)) => described,
            Ok(_) => Err(LoadFault::Crashed("the worker answered out of turn".into())),
            Err(loss) => Err(LoadFault::Crashed(loss.to_string())),
        }
    }

    pub fn slice(&mut self, algorithm: &Algorithm, request: &Request) -> Run {
        let (started, control) = (Instant::now(), request.control());
        let job = |process: &mut Process<Report>| {
            Order::Slice(Box::new(Job {
                origin: algorithm.origin.clone(),
                index: algorithm.index,
                net: process.lacks(request.net()).then(|| request.net().to_static()),
                criterion: request.criterion().to_vec(),
                sequence: request.sequence().map(<[_]>::to_vec),
                goal: request.goal().cloned(),
                level: request.level(),
                options: request.options().map(|(key, value)| (key.into(), value.into())).collect(),
                budget: control.budget(),
                cancelled: control.monitor().cancelled(),
            }))
        };
        match self.exchange(job, control) {
            Ok(Report::Answered(answer, elapsed)) => Run::new(answer, elapsed),
            Ok(_) => Run::new(Answer::failed("the worker answered out of turn"), started.elapsed()),
            Err(loss) => loss.into_run(started.elapsed()),
        }
    }

    fn start(&self) -> Result<Process<Report>, Loss> {
        let mut command = Command::new(&self.command.program);
        command.args(&self.command.arguments);
        Process::start(command, |output| receive(output).ok().map(Ok))
    }

    /// Relays progress and cancellation until the final report.
    fn exchange(
        &mut self,
        order: impl FnOnce(&mut Process<Report>) -> Order,
        control: &Control,
    ) -> Result<Report, Loss> {
        let mut process = self.process.take().map_or_else(|| self.start(), Ok)?;
        let (order, monitor) = (order(&mut process), control.monitor());
        process.send(framed(&order));
        let relay = |report| {
            match report {
                Report::Progress(line) => monitor.progress(&line),
                Report::Log(level, message) => monitor.log(level, &message),
                last => return Some(last),
            }
            None
        };
        let report = process.wait(
            &Control::new(control.budget(), monitor),
            &framed(&Order::Cancel),
            relay,
        )?;
        self.process = Some(process);
        Ok(report)
    }
}
