//! Rendering through Graphviz's `dot` program.

use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use pnslice_core::{Control, Stop};

/// Why Graphviz gave no picture.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GraphvizError {
    #[error(
        "the format {0} needs Graphviz, and its `dot` program is not on the PATH; install it, or use svg or dot"
    )]
    Missing(String),
    #[error("Graphviz's dot failed: {0}")]
    Failed(String),
    #[error("Graphviz's dot was stopped: {0}")]
    Stopped(Stop),
    #[error("cannot run Graphviz's dot: {0}")]
    Io(#[from] io::Error),
}

/// Turns DOT into one of Graphviz's formats, such as `pdf`. No shell is involved.
pub fn render_with_graphviz(
    dot: &[u8],
    format: &str,
    control: &Control,
) -> Result<Vec<u8>, GraphvizError> {
    let mut command = Command::new("dot");
    command.arg(format!("-T{format}")).args((format == "png").then_some("-Gdpi=192"));
    let mut child =
        match command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Err(GraphvizError::Missing(format.into()));
            }
            child => child?,
        };
    let (input, output, errors) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    thread::scope(|scope| {
        // If dot stops reading early, its exit status tells why.
        scope.spawn(move || input.map(|mut input| input.write_all(dot)));
        let (output, errors) = (scope.spawn(|| drain(output)), scope.spawn(|| drain(errors)));
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if let Some(stop) = control.stop() {
                child.kill()?;
                child.wait()?;
                return Err(GraphvizError::Stopped(stop));
            }
            thread::sleep(Duration::from_millis(2));
        };
        let [output, errors] =
            [output, errors].map(|reader| reader.join().unwrap_or_else(|_| Ok(Vec::new())));
        if status.success() {
            return Ok(output?);
        }
        Err(GraphvizError::Failed(
            String::from_utf8_lossy(&errors?).lines().next().map_or(status.to_string(), Into::into),
        ))
    })
}

fn drain(pipe: Option<impl Read>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    pipe.map_or(Ok(0), |mut pipe| pipe.read_to_end(&mut bytes))?;
    Ok(bytes)
}
