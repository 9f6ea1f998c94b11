//! Checks the product against a corpus with known answers.

pub mod colours;
mod command;
mod files;
mod reductions;
mod same;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use pnslice_host::Registry;
use serde_json::Value;

use crate::{cases, tree};
use command::pnslice;

pub fn run(corpus: &Path, timeout: f64) -> Result<()> {
    let registry = tree::stock_plugins()?;
    reductions::run(corpus)?;
    files::run(corpus, "dialects")?;
    files::run(corpus, "files")?;
    same::run(corpus)?;
    colours::structures(corpus)?;
    colours::unfoldings(
        corpus,
        &colours::Effort { markings: 100_000, nodes: 1_000, seconds: timeout / 10.0 },
    )?;
    for (file, must_settle) in [
        ("published.jsonl", true),
        ("large.jsonl", false),
        ("coverability.jsonl", false),
        ("walks.jsonl", false),
    ] {
        slices(
            &registry,
            &corpus.join(file),
            if must_settle { timeout.max(10.0) } else { timeout },
            must_settle,
        )?;
    }
    for file in ["properties-random.jsonl", "properties-mcc.jsonl"] {
        properties(&corpus.join(file))?;
    }
    written_slices(corpus)
}

/// An inline net of the corpus in TINA's format.
fn inline_net(line: &Value) -> Result<String> {
    let entries = |value: &Value| serde_json::from_value::<BTreeMap<String, Value>>(value.clone());
    let side = |arcs: &Value| {
        entries(arcs).map(|arcs| {
            arcs.iter().map(|(place, weight)| format!(" {place}*{weight}")).collect::<String>()
        })
    };
    let mut text: String = entries(&line["marking"])?
        .iter()
        .map(|(place, tokens)| format!("pl {place} ({tokens})\n"))
        .collect();
    for (transition, arcs) in entries(&line["transitions"])? {
        text += &format!("tr {transition}{} ->{}\n", side(&arcs["pre"])?, side(&arcs["post"])?);
    }
    Ok(text)
}

fn properties(file: &Path) -> Result<()> {
    let (lines, scratch, started) =
        (cases::lines::<Value>(file)?, tempfile::NamedTempFile::new()?, Instant::now());
    for (line, number) in lines.iter().zip(1..) {
        let net = match line["net"].as_str() {
            Some(net) => file.with_file_name(net),
            None => std::fs::write(&scratch, inline_net(line)?).map(|()| scratch.path().into())?,
        };
        let expected = line["properties"].as_object().context("a line has no properties")?;
        let (_, report) = pnslice(&[
            &"props",
            &net,
            &"--only",
            &expected.keys().cloned().collect::<Vec<_>>().join(","),
        ])?;
        for (property, value) in expected {
            let found = report["properties"]
                .get(property)
                .with_context(|| format!("line {number}: {report}"))?;
            ensure!(
                found == value,
                "{}, line {number}: {property} is {found}, not {value}",
                file.display()
            );
        }
    }
    let name = file.file_name().unwrap_or_default().display();
    println!("{name}: {} nets agree, in {:.2} s", lines.len(), started.elapsed().as_secs_f64());
    Ok(())
}

/// Runs the main job on each contest net, and reads back what it writes.
fn written_slices(corpus: &Path) -> Result<()> {
    let mut all = cases::lines::<cases::Case>(&corpus.join("published.jsonl"))?;
    all.extend(cases::lines(&corpus.join("large.jsonl"))?);
    let by_net: BTreeMap<_, _> =
        all.into_iter().map(|case| (case.net, case.criterion.join(","))).collect();
    let (folder, mut written) = (tempfile::tempdir()?, 0);
    for (net, criterion) in &by_net {
        let (_, report) =
            pnslice(&[&corpus.join(net), criterion, &"--timeout=0.2", &"-o", &folder.path()])?;
        let slices = report["slices"].as_array().with_context(|| format!("{net}: {report}"))?;
        for slice in slices.iter().filter(|slice| slice["status"] == "ok") {
            let file = slice["files"][0]
                .as_str()
                .with_context(|| format!("{net}: a slice has no file"))?;
            let sizes = pnslice_formats::read_path(file.as_ref(), &Default::default())?.net.sizes();
            ensure!(
                serde_json::to_value(sizes)? == slice["sizes"],
                "{file} reads back as {sizes:?}"
            );
            std::fs::remove_file(file)?;
            written += 1;
        }
    }
    println!("the main job: {written} slices of {} nets read back", by_net.len());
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
