//! A child process that answers questions, and is given up if it does not.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use pnslice_core::{Answer, Budget, Control, Net, Stop};

use crate::Run;

/// How long a plugin may go on after its time is up or it is cancelled.
const GRACE: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(20);
/// How long one that has closed its output gets to end by itself, and so to tell its exit status.
const LAST_BREATH: Duration = Duration::from_millis(200);
/// What Rust, Python, C++, Java and Node.js print when they get no more memory.
const OUT_OF_MEMORY: [&str; 5] =
    ["memory allocation of", "MemoryError", "std::bad_alloc", "OutOfMemoryError", "out of memory"];

/// A child whose output is a stream of `M`. Dropping it ends it, with all that it has started.
pub struct Process<M> {
    child: Child,
    /// A thread does the writing, so a child that does not read cannot block the host.
    input: Sender<Vec<u8>>,
    output: Receiver<Result<M, Loss>>,
    last_words: Option<JoinHandle<String>>,
    /// The net that it was last sent.
    net: Option<Net<'static>>,
    is_over: bool,
}

/// How a child was lost.
#[derive(Debug, thiserror::Error)]
pub enum Loss {
    #[error("{0}: the plugin did not stop and was killed")]
    Overran(Stop),
    #[error("out of memory: the plugin passed its budget")]
    Memory,
    #[error("the plugin crashed ({0})")]
    Crashed(String),
    #[error("the plugin broke the protocol: {0}")]
    Nonsense(String),
    #[error("cannot start {0}: {1}")]
    Start(String, io::Error),
}

impl Loss {
    /// The outcome of the call that it ended.
    pub fn into_run(self, elapsed: Duration) -> Run {
        match self {
            Self::Overran(_) | Self::Memory => {
                Run { killed: true, ..Run::new(Answer::unknown(self), elapsed) }
            }
            _ => Run::new(Answer::failed(self), elapsed),
        }
    }
}

/// The memory that a child may have. Its own needs come on top of the budget: its threads, and the net.
pub fn memory_limit(budget: Budget, net: &Net, for_each_node_and_arc: usize) -> u64 {
    let sizes = net.sizes();
    let own = (256 << 20)
        + (4 << 20) * budget.threads
        + for_each_node_and_arc * (sizes.nodes() + sizes.arcs);
    budget.memory.saturating_add(own as u64)
}

impl<M: Send + 'static> Process<M> {
    /// `read` gives the next message, or nothing at the end of the output.
    pub fn start(
        mut command: Command,
        read: fn(&mut BufReader<ChildStdout>) -> Option<Result<M, Loss>>,
    ) -> Result<Self, Loss> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Ctrl-C is for the host, which passes it on as a cancellation.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let name = command.get_program().display().to_string();
        let mut child = command.spawn().map_err(|error| Loss::Start(name.clone(), error))?;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(Loss::Start(name, io::Error::other("it has no pipes")));
        };
        let (input, queued) = mpsc::channel::<Vec<u8>>();
        // A child that cannot be written to has died, which the wait finds out.
        thread::spawn(move || queued.iter().try_for_each(|bytes| stdin.write_all(&bytes)));
        let (sender, output) = mpsc::sync_channel(2);
        thread::spawn(move || {
            let mut stdout = BufReader::new(stdout);
            while read(&mut stdout).is_some_and(|message| sender.send(message).is_ok()) {}
        });
        let last_words = Some(thread::spawn(move || last_words(stderr)));
        Ok(Self { child, input, output, last_words, net: None, is_over: false })
    }

    pub fn send(&self, bytes: Vec<u8>) {
        let _ = self.input.send(bytes);
    }

    /// Whether it must be sent this net. From now on it is taken to have it.
    pub fn lacks(&mut self, net: &Net) -> bool {
        let lacks = self.net.as_ref() != Some(net);
        if lacks {
            self.net = Some(net.to_static());
        }
        lacks
    }

    /// Whether it has ended while nobody was asking it anything.
    pub fn has_hung_up(&self) -> bool {
        self.last_words.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Hands its messages to `take` until that returns something. If the work is cancelled, it is sent
    /// `cancel`.
    pub fn wait<T>(
        &mut self,
        control: &Control,
        cancel: &[u8],
        mut take: impl FnMut(M) -> Option<T>,
    ) -> Result<T, Loss> {
        let mut stopping = None;
        loop {
            match self.output.recv_timeout(POLL) {
                Ok(message) => {
                    if let Some(result) = take(message?) {
                        return Ok(result);
                    }
                }
                Err(RecvTimeoutError::Disconnected) => return Err(self.cause_of_death()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            match (stopping, control.stop()) {
                (None, Some(stop)) => {
                    if stop == Stop::Cancelled {
                        self.send(cancel.into());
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

    /// Caps its memory, where the system lets a parent do that.
    pub fn limit_memory(&self, bytes: u64) {
        #[cfg(target_os = "linux")]
        {
            use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};

            let maximum = getrlimit(Resource::Data).maximum;
            let limit = Rlimit { current: Some(bytes.min(maximum.unwrap_or(u64::MAX))), maximum };
            if let Err(error) = prlimit(Some(Pid::from_child(&self.child)), Resource::Data, limit) {
                tracing::debug!("cannot limit a plugin's memory: {error}");
            }
        }
        #[cfg(not(target_os = "linux"))]
        let _ = bytes;
    }

    fn cause_of_death(&mut self) -> Loss {
        self.await_last_words(LAST_BREATH);
        let status = self.end();
        // Something that has left its process group may still hold the pipe open.
        self.await_last_words(GRACE);
        let reader = self.last_words.take().filter(JoinHandle::is_finished);
        match reader.and_then(|reader| reader.join().ok()).unwrap_or_default() {
            words if is_out_of_memory(&words) => Loss::Memory,
            words if words.is_empty() => Loss::Crashed(status),
            words => Loss::Crashed(format!("{status}; {words}")),
        }
    }

    fn await_last_words(&self, patience: Duration) {
        let since = Instant::now();
        while !self.has_hung_up() && since.elapsed() < patience {
            thread::sleep(Duration::from_millis(1));
        }
    }
}

impl<M> Process<M> {
    /// Ends it, and tells how it ended.
    fn end(&mut self) -> String {
        // Once it has been waited for, its number may be another's.
        #[cfg(unix)]
        if !self.is_over {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        }
        self.is_over = true;
        let _ = self.child.kill();
        self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string())
    }
}

impl<M> Drop for Process<M> {
    fn drop(&mut self) {
        self.end();
    }
}

fn is_out_of_memory(line: &str) -> bool {
    OUT_OF_MEMORY.iter().any(|words| line.contains(words))
}

/// Logs what the child prints, and returns the line most likely to explain its end.
fn last_words(errors: ChildStderr) -> String {
    let (mut errors, mut line, mut last) = (BufReader::new(errors), Vec::new(), String::new());
    while errors.by_ref().take(500).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
        let text = String::from_utf8_lossy(line.trim_ascii());
        tracing::info!("plugin: {text}");
        // Java and Node.js follow an error with its stack.
        let is_trailer = text.starts_with("at ") || text.starts_with("Node.js v");
        if !text.is_empty() && !is_trailer && !is_out_of_memory(&last) {
            last = text.into();
        }
        line.clear();
    }
    last
}
