//! The host's end of a worker.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, ChildStderr, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use pnslice_core::{Answer, Budget, Control, Description, Net, Request, Stop};

use super::WorkerCommand;
use super::protocol::{Job, Order, Report, receive, send};
use crate::{Algorithm, LoadFault, Run, library};

/// How long a plugin may go on after its time is up or it is cancelled.
const GRACE: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(20);

/// A child process that is started on demand, and again after it is lost.
pub struct Worker {
    command: WorkerCommand,
    process: Option<Process>,
}

struct Process {
    child: Child,
    orders: ChildStdin,
    reports: Receiver<Report>,
    last_words: Option<JoinHandle<String>>,
    net: Option<Net<'static>>,
}

/// How a worker was lost.
#[derive(Debug, thiserror::Error)]
enum Loss {
    #[error("{0}: the plugin did not stop and was killed")]
    Overran(Stop),
    #[error("out of memory: the plugin passed its budget")]
    Memory,
    #[error("the plugin crashed ({0})")]
    Crashed(String),
    #[error("cannot start a worker process: {0}")]
    Start(io::Error),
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
        let job = |sent: &mut Option<Net<'static>>| {
            let fresh = sent.as_ref() != Some(request.net());
            Order::Slice(Box::new(Job {
                origin: algorithm.origin.clone(),
                index: algorithm.index,
                net: fresh.then(|| sent.insert(request.net().to_static()).clone()),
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
            Err(loss @ (Loss::Overran(_) | Loss::Memory)) => {
                Run { killed: true, ..Run::new(Answer::unknown(loss), started.elapsed()) }
            }
            Err(loss) => Run::new(Answer::failed(loss), started.elapsed()),
        }
    }

    fn exchange(
        &mut self,
        order: impl FnOnce(&mut Option<Net<'static>>) -> Order,
        control: &Control,
    ) -> Result<Report, Loss> {
        let mut process = self
            .process
            .take()
            .map_or_else(|| Process::start(&self.command), Ok)
            .map_err(Loss::Start)?;
        let order = order(&mut process.net);
        // A worker that cannot be written to has died, which the wait finds out.
        let _ = send(&mut process.orders, &order);
        let report = process.wait(&Control::new(control.budget(), control.monitor()))?;
        self.process = Some(process);
        Ok(report)
    }
}

impl Process {
    fn start(worker: &WorkerCommand) -> io::Result<Self> {
        let mut command = Command::new(&worker.program);
        command
            .args(&worker.arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        // Ctrl-C is for the host, which passes it on as a cancellation.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let (Some(orders), Some(output), Some(errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(io::Error::other("the worker has no pipes"));
        };
        let (sender, reports) = mpsc::sync_channel(64);
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            while receive(&mut output).is_ok_and(|report| sender.send(report).is_ok()) {}
        });
        let last_words = Some(thread::spawn(move || last_words(errors)));
        Ok(Self { child, orders, reports, last_words, net: None })
    }

    /// Relays progress and cancellation until the final report.
    fn wait(&mut self, control: &Control) -> Result<Report, Loss> {
        let mut stopping = None;
        loop {
            match self.reports.recv_timeout(POLL) {
                Ok(Report::Progress(line)) => control.monitor().progress(&line),
                Ok(Report::Log(level, message)) => control.monitor().log(level, &message),
                Ok(report) => return Ok(report),
                Err(RecvTimeoutError::Disconnected) => return Err(self.cause_of_death()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            match (stopping, control.stop()) {
                (None, Some(stop)) => {
                    if stop == Stop::Cancelled {
                        let _ = send(&mut self.orders, &Order::Cancel);
                    }
                    stopping = Some((stop, Instant::now()));
                }
                (Some((stop, since)), _) if since.elapsed() > GRACE => {
                    return Err(Loss::Overran(stop));
                }
                _ => {}
            }
        }
    }

    fn cause_of_death(&mut self) -> Loss {
        let _ = self.child.kill();
        let status =
            self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        // A process that the plugin started may still hold the pipe open, so the wait is bounded.
        let since = Instant::now();
        while self.last_words.as_ref().is_some_and(|reader| !reader.is_finished())
            && since.elapsed() < GRACE
        {
            thread::sleep(Duration::from_millis(1));
        }
        let reader = self.last_words.take().filter(JoinHandle::is_finished);
        match reader.and_then(|reader| reader.join().ok()).unwrap_or_default() {
            words if words.starts_with("memory allocation of") => Loss::Memory,
            words if words.is_empty() => Loss::Crashed(status),
            words => Loss::Crashed(format!("{status}; {words}")),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Logs what the worker prints, and returns the line most likely to explain its end.
fn last_words(errors: ChildStderr) -> String {
    let (mut errors, mut line, mut last) = (BufReader::new(errors), Vec::new(), String::new());
    while errors.by_ref().take(500).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
        let text = String::from_utf8_lossy(line.trim_ascii());
        tracing::info!("plugin: {text}");
        if !text.is_empty() && !last.starts_with("memory allocation of") {
            last = text.into();
        }
        line.clear();
    }
    last
}
