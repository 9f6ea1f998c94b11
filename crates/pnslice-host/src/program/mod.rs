//! Slicers that are programs. `docs/programs.md` describes their protocol.

mod launch;
mod messages;

use std::time::{Duration, Instant};

use pnslice_core::{Budget, Control, Description, LogLevel, Monitor, Request};

use crate::process::{Loss, Process, memory_limit};
use crate::{LoadFault, Run, library};
pub use launch::Launch;
use messages::{CANCEL, PROTOCOL, Said, VERSION};

/// The bytes that a node or an arc may take as the objects of an interpreter. The estimate is
/// generous, since too little would kill an honest program.
const OBJECT_SIZE: usize = 1024;

/// A program that has said hello.
pub struct Program {
    process: Process<Said>,
    algorithms: Vec<Description>,
    /// The memory that the program holds before any work. Java starts with a share of all that the
    /// machine has.
    idle_memory: u64,
    /// The number of the last question.
    asked: u64,
}

impl Program {
    fn start(launch: &Launch, monitor: &dyn Monitor) -> Result<Self, Loss> {
        let mut process = Process::start(launch.command(), messages::read)?;
        process.group.tie_to_host();
        process.send(messages::hello());
        let is_hello = |said| {
            Some(said).filter(|said| !matches!(said, Said::Log { .. } | Said::Progress { .. }))
        };
        match process.wait(&Control::new(Budget::default(), monitor), &[], is_hello)? {
            Said::Hello { protocol, version: VERSION, algorithms } if protocol == PROTOCOL => {
                Ok(Self {
                    idle_memory: process.group.memory().unwrap_or(0),
                    process,
                    algorithms: algorithms.into_iter().map(Into::into).collect(),
                    asked: 0,
                })
            }
            Said::Hello { protocol, version, .. } => Err(Loss::Nonsense(format!(
                "it speaks {protocol:?} version {version}, and this pnslice speaks {PROTOCOL:?} version {VERSION}"
            ))),
            _ => Err(Loss::Nonsense("it must start with a hello".into())),
        }
    }

    /// Runs a program just long enough to learn its algorithms.
    pub fn describe(launch: &Launch) -> Result<Vec<Description>, LoadFault> {
        let program =
            Self::start(launch, &()).map_err(|loss| LoadFault::Crashed(loss.to_string()))?;
        program.algorithms.into_iter().map(library::with_valid_name).collect()
    }

    /// Asks the program that is `running`, or else a new one, which is then stored in `running`.
    pub fn slice(
        running: &mut Option<Self>,
        launch: &Launch,
        algorithm: &str,
        request: &Request,
    ) -> Run {
        let alive = running.take().filter(|program| !program.process.has_hung_up());
        let mut program =
            match alive.map_or_else(|| Self::start(launch, request.control().monitor()), Ok) {
                Ok(program) => program,
                Err(loss) => return loss.into_run(Duration::ZERO),
            };
        let started = Instant::now();
        let run = program.ask(algorithm, request);
        *running = run.is_ok().then_some(program);
        run.unwrap_or_else(|loss| loss.into_run(started.elapsed()))
    }

    fn ask(&mut self, algorithm: &str, request: &Request) -> Result<Run, Loss> {
        let (budget, monitor) = (request.control().budget(), request.control().monitor());
        let for_work = memory_limit(budget, request.net(), OBJECT_SIZE);
        self.process.group.limit_memory(for_work.saturating_add(self.idle_memory));
        if self.process.lacks(request.net()) {
            self.process.send(messages::net(request.net()));
        }
        self.asked += 1;
        // The program may have answered by the time that sending returns.
        let (question, started) =
            (messages::question(self.asked, algorithm, request), Instant::now());
        self.process.send(question);

        let relay = |said| {
            match said {
                Said::Progress { text } => monitor.progress(&text),
                Said::Log { text } => monitor.log(LogLevel::Info, &text),
                last => return Some(last),
            }
            None
        };
        match self.process.wait(&Control::new(budget, monitor), CANCEL, relay)? {
            Said::Answer(answer) if answer.id == self.asked => {
                let own =
                    answer.seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                Ok(Run::new(answer.into(), started.elapsed().min(own.unwrap_or(Duration::MAX))))
            }
            _ => Err(Loss::Nonsense(format!("the answer with the id {} was due", self.asked))),
        }
    }
}
