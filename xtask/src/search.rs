//! Runs one searching slicer over a cases file.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use crate::cases::{Case, for_each, slice, summary};
use crate::tree;

#[derive(clap::Args)]
pub struct Arguments {
    cases: PathBuf,
    #[arg(short, long, default_value = "llorens_minimal")]
    algorithm: String,
    /// An option of the algorithm, as KEY=VALUE
    #[arg(long)]
    set: Vec<String>,
    /// Only these lines of the file
    #[arg(long, value_delimiter = ',')]
    lines: Vec<usize>,
    #[arg(long, default_value_t = 10.0)]
    timeout: f64,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let options: Vec<_> = arguments.set.iter().map(String::as_str).collect();
    let algorithm = tree::algorithm(&tree::stock_plugins()?, &arguments.algorithm, &options)?;
    let (mut cases, mut proved, mut seconds) = (0, 0, 0.0);
    let wanted = |case: &Case| arguments.lines.is_empty() || arguments.lines.contains(&case.line);
    for_each(&arguments.cases, wanted, |case, net, criterion| {
        let run = slice(&algorithm, net, criterion, arguments.timeout);
        if !run.answer.is_settled()
            || run.elapsed > Duration::from_millis(100)
            || !arguments.lines.is_empty()
        {
            println!("{} [{}]: {}", case.label(), case.shortest, summary(&run));
        }
        (cases, proved, seconds) = (
            cases + 1,
            proved + usize::from(run.answer.is_settled()),
            seconds + run.elapsed.as_secs_f64(),
        );
        case.check_against_shortest(&run.answer, arguments.algorithm == "llorens_minimal")
    })?;
    println!("proved {proved} of {cases} in {seconds:.2} s");
    Ok(())
}
