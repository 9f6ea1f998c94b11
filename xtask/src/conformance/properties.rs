//! The properties of the corpus's nets.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::command::pnslice;
use crate::cases;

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

pub fn run(file: &Path) -> Result<()> {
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
