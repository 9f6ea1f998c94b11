//! Calling an algorithm.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use pnslice_core::{Answer, Request};

use crate::algorithm::Code;
use crate::program::{Launch, Program};
use crate::vet::vet;
use crate::worker::Worker;
use crate::{Algorithm, Run, WorkerCommand};

/// Calls algorithms, one at a time.
pub struct Runner {
    worker: Option<Worker>,
    /// The programs that are running. Each keeps the net that it was last sent.
    programs: HashMap<Launch, Option<Program>>,
}

impl Runner {
    /// Calls libraries in this process. A panic is contained; an abort or an endless loop is not.
    pub fn in_process() -> Self {
        Self { worker: None, programs: HashMap::new() }
    }

    /// Calls libraries in a child process, which is reused until it dies or overruns its budget.
    pub fn isolated(command: WorkerCommand) -> Self {
        Self { worker: Some(Worker::new(command)), programs: HashMap::new() }
    }

    /// Runs an algorithm and checks its answer. The request's budget starts anew.
    pub fn run(&mut self, algorithm: &Algorithm, request: &Request) -> Run {
        if let Some(objection) = algorithm.objection(request) {
            return Run::new(Answer::unsupported(objection), Duration::ZERO);
        }
        let control = request.control();
        let request = algorithm
            .complete(request)
            .with_control(pnslice_core::Control::new(control.budget(), control.monitor()));
        let started = Instant::now();
        let run = match (&mut self.worker, &algorithm.code) {
            (_, Code::Program(launch)) => {
                let running = self.programs.entry(launch.clone()).or_default();
                Program::slice(running, launch, algorithm.own_name(), &request)
            }
            (Some(worker), _) => worker.slice(algorithm, &request),
            (None, Code::Loaded(entry)) => Run::new(entry.call(&request), started.elapsed()),
            (None, Code::InWorker) => Run::new(
                Answer::failed("it was found in isolation, and runs only there"),
                Duration::ZERO,
            ),
        };
        match vet(&request, run.answer) {
            Ok(answer) => Run { answer, ..run },
            Err((promise, fault)) => Run {
                answer: Answer::failed(format!("invalid answer: {fault}")),
                broke: Some(promise),
                ..run
            },
        }
    }
}
