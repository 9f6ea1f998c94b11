//! Checks the product against a corpus with known answers.

use std::path::Path;

use anyhow::{Result, ensure};
use pnslice_host::Registry;

use crate::{cases, tree};

pub fn run(corpus: &Path, timeout: f64) -> Result<()> {
    let registry = tree::stock_plugins()?;
    for (file, must_settle) in
        [("published.jsonl", true), ("large.jsonl", false), ("coverability.jsonl", false)]
    {
        slices(
            &registry,
            &corpus.join(file),
            if must_settle { timeout.max(10.0) } else { timeout },
            must_settle,
        )?;
    }
    Ok(())
}

fn slices(registry: &Registry, file: &Path, timeout: f64, must_settle: bool) -> Result<()> {
    let searchers = [
        tree::algorithm(registry, "llorens_minimal", &[])?,
        tree::algorithm(registry, "llorens_smallest", &[])?,
    ];
    let (mut total, mut sizes, mut settled) = (0, 0, [0, 0]);
    cases::for_each(
        file,
        |_| true,
        |case, net, criterion| {
            for (name, expected) in &case.sizes {
                let algorithm = tree::algorithm(
                    registry,
                    name,
                    if name == "yu" { &["complete=false"] } else { &[] },
                )?;
                let found =
                    cases::slice(&algorithm, net, criterion, 10.0).answer.subnet(net).sizes(net);
                let found = [
                    found.places as u64,
                    found.transitions as u64,
                    found.arcs as u64,
                    found.tokens,
                ];
                ensure!(found == *expected, "{name} has the sizes {found:?}, not {expected:?}");
                sizes += 1;
            }
            for (algorithm, settled) in searchers.iter().zip(&mut settled) {
                let answer = cases::slice(algorithm, net, criterion, timeout).answer;
                case.check_against_shortest(&answer, algorithm.name() == "llorens_minimal")?;
                ensure!(
                    answer.is_settled() || !must_settle,
                    "{} did not settle it",
                    algorithm.name()
                );
                *settled += usize::from(answer.is_settled());
            }
            total += 1;
            Ok(())
        },
    )?;
    let [minimal, smallest] = settled;
    println!(
        "{}: {total} cases agree, with {sizes} slice sizes; in {timeout} s minimal proved {minimal} and smallest {smallest}",
        file.display()
    );
    Ok(())
}
