//! The worker's own end.

use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Instant;

use pnslice_core::{Answer, Control, LogLevel, Monitor, Net, Request};

use super::protocol::{Job, Order, Report, framed, receive};
use crate::entry::Entry;
use crate::process::memory_limit;
use crate::{Builtin, LoadFault, Origin, library};

/// Answers a host's orders on standard input and output, and ends the process when the host does.
pub fn serve_as_worker(builtins: &[Builtin]) -> io::Result<()> {
    let (mut input, output) = take_standard_streams()?;
    let link = Link { output: Mutex::new(output), cancelled: Arc::default() };
    let (sender, orders) = mpsc::channel();
    let cancelled = Arc::clone(&link.cancelled);
    thread::spawn(move || {
        while let Ok(order) = receive(&mut input) {
            match &order {
                Order::Cancel => cancelled.store(true, Ordering::Relaxed),
                Order::Slice(job) => cancelled.store(job.cancelled, Ordering::Relaxed),
                Order::Describe(_) => {}
            }
            let _ = sender.send(order);
        }
        // The host is gone, and the main thread may be stuck in a plugin.
        std::process::exit(0);
    });
    let mut state = State { builtins, libraries: HashMap::new(), net: Net::default() };
    for order in orders {
        match order {
            Order::Describe(path) => {
                let described = state
                    .open(&path)
                    .and_then(|entries| entries.iter().map(library::describe).collect());
                link.report(&Report::Described(described))?;
            }
            Order::Slice(job) => link.report(&state.slice(*job, &link))?,
            Order::Cancel => {}
        }
    }
    Ok(())
}

struct State<'a> {
    builtins: &'a [Builtin],
    libraries: HashMap<PathBuf, Result<Vec<Entry>, LoadFault>>,
    net: Net<'static>,
}

impl State<'_> {
    fn open(&mut self, path: &Path) -> Result<Vec<Entry>, LoadFault> {
        self.libraries.entry(path.into()).or_insert_with(|| library::open(path)).clone()
    }

    fn slice(&mut self, job: Job, link: &Link) -> Report {
        if let Some(net) = job.net {
            self.net = net;
        }
        let entry = match &job.origin {
            Origin::Builtin => self.builtins.get(job.index).map(|builtin| builtin.0),
            Origin::Library(path) => {
                self.open(path).ok().and_then(|entries| entries.get(job.index).copied())
            }
        };
        let Some(entry) = entry else {
            return Report::Answered(
                Answer::failed(format!("{} no longer loads", job.origin)),
                Default::default(),
            );
        };
        limit_memory(Some(memory_limit(job.budget, &self.net, 128)));
        let request = Request::new(&self.net, &job.criterion)
            .with_sequence(job.sequence.as_deref())
            .with_level(job.level)
            .with_goal(job.goal.as_ref());
        let request = job
            .options
            .iter()
            .fold(request, |request, (key, value)| request.with_option(key, value));
        let started = Instant::now();
        let answer = entry.call(&request.with_control(Control::new(job.budget, link)));
        let elapsed = started.elapsed();
        limit_memory(None);
        Report::Answered(answer, elapsed)
    }
}

struct Link {
    output: Mutex<Box<dyn Write + Send>>,
    cancelled: Arc<AtomicBool>,
}

impl Link {
    fn report(&self, report: &Report) -> io::Result<()> {
        let mut output = self.output.lock().unwrap_or_else(PoisonError::into_inner);
        output.write_all(&framed(report))?;
        output.flush()
    }
}

// A report that cannot be sent means that the host is gone, which ends the process anyway.
impl Monitor for Link {
    fn cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    fn progress(&self, line: &str) {
        let _ = self.report(&Report::Progress(line.into()));
    }

    fn log(&self, level: LogLevel, message: &str) {
        let _ = self.report(&Report::Log(level, message.into()));
    }
}

type Streams = (Box<dyn Read + Send>, Box<dyn Write + Send>);

/// Moves the protocol off the standard streams, so that a plugin may print.
#[cfg(unix)]
fn take_standard_streams() -> io::Result<Streams> {
    use std::fs::File;
    use std::os::fd::AsFd;

    let input = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    Ok((Box::new(input), Box::new(output)))
}

#[cfg(not(unix))]
fn take_standard_streams() -> io::Result<Streams> {
    Ok((Box::new(io::stdin()), Box::new(io::stdout())))
}

/// Sets the soft limit, or lifts it to the hard one.
#[cfg(unix)]
fn limit_memory(bytes: Option<u64>) {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    let maximum = getrlimit(Resource::Data).maximum;
    let current = [bytes, maximum].into_iter().flatten().min();
    if let Err(error) = setrlimit(Resource::Data, Rlimit { current, maximum }) {
        tracing::warn!("cannot limit the worker's memory: {error}");
    }
}

#[cfg(not(unix))]
fn limit_memory(_bytes: Option<u64>) {}
