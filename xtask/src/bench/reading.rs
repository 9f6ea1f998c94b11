//! The linear-time work: reading, the closure slicers, and trace slicing.

use std::fs::File;
use std::io::{BufReader, BufWriter, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use pnslice_core::{Net, PlaceId, Request, Status, sketch};
use pnslice_formats::{ReadOptions, read_path};
use pnslice_host::{Registry, Runner};
use quick_xml::events::Event;

use super::{fastest, peak_bytes};
use crate::tree;

const CLOSURES: [&str; 5] =
    ["llorens_maximal", "llorens_original", "rakow_ctl", "rakow_safety", "yu"];

/// A ring of workflow cells in the contest's spelling. Each transition takes from its own place
/// and feeds the next; every other one also has a second input or output up to 1,000 places back.
/// Every node has a path to every other, so the closures keep all of it.
fn generate(path: &Path, nodes: u32) -> Result<()> {
    let (mut out, mut rng, half) =
        (BufWriter::new(File::create(path)?), fastrand::Rng::with_seed(1), nodes / 2);
    writeln!(
        out,
        r#"<?xml version="1.0"?><pnml><net id="generated" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="page">"#
    )?;
    for place in 0..half {
        let marking =
            if place % 1000 == 0 { "<initialMarking><text>1</text></initialMarking>" } else { "" };
        writeln!(
            out,
            r#"<place id="p{place}">{marking}<name><text>p{place}</text></name></place>"#
        )?;
    }
    for transition in 0..half {
        writeln!(
            out,
            r#"<transition id="t{transition}"><name><text>t{transition}</text></name></transition>"#
        )?;
    }
    for at in 0..half {
        let (next, near) = ((at + 1) % half, at.saturating_sub(rng.u32(1..=1000)));
        writeln!(out, r#"<arc id="i{at}" source="p{at}" target="t{at}"/>"#)?;
        writeln!(out, r#"<arc id="o{at}" source="t{at}" target="p{next}"/>"#)?;
        let (source, target) = if at % 2 == 0 {
            (format!("t{at}"), format!("p{near}"))
        } else {
            (format!("p{near}"), format!("t{at}"))
        };
        if at > 0 {
            writeln!(out, r#"<arc id="x{at}" source="{source}" target="{target}"/>"#)?;
        }
    }
    Ok(writeln!(out, "</page></net></pnml>").and_then(|()| out.flush())?)
}

/// quick-xml with its defaults, looking at no name, attribute or text.
fn bare_scan(path: &Path) -> Result<usize> {
    let mut reader =
        quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, File::open(path)?));
    let (mut buffer, mut events) = (Vec::new(), 0);
    while reader.read_event_into(&mut buffer)? != Event::Eof {
        buffer.clear();
        events += 1;
    }
    Ok(events)
}

/// Five unmarked places, spread over the net.
fn criterion(net: &Net) -> Vec<PlaceId> {
    let unmarked: Vec<_> = net.places().filter(|&place| net.tokens(place) == 0).collect();
    unmarked.iter().copied().step_by(unmarked.len().div_ceil(5).max(1)).collect()
}

pub fn read_and_slice(path: &Path) -> Result<()> {
    let (registry, net) = (tree::built_plugins()?, read_path(path, &ReadOptions::default())?.net);
    CLOSURES.into_iter().try_for_each(|name| slicing_time(&registry, name, &net, 1).map(drop))
}

/// The call through the library's ABI, and the host's check of the answer.
fn slicing_time(registry: &Registry, name: &str, net: &Net, tries: usize) -> Result<f64> {
    let (algorithm, criterion) = (tree::algorithm(registry, name, &[])?, criterion(net));
    let slice = || Runner::in_process().run(&algorithm, &Request::new(net, &criterion));
    ensure!(slice().answer.is_settled(), "{name} gave no answer");
    Ok(fastest(tries, slice))
}

/// Prints a row, and returns the time of reading and slicing with all five.
fn measure(registry: &Registry, label: &str, path: &Path, tries: usize) -> Result<f64> {
    let net = read_path(path, &ReadOptions::default())?.net;
    bare_scan(path)?;
    let (mut scan, mut read) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..tries {
        scan = scan.min(fastest(1, || bare_scan(path)));
        read = read.min(fastest(1, || read_path(path, &ReadOptions::default())));
    }
    let slicing = CLOSURES
        .iter()
        .map(|name| slicing_time(registry, name, &net, tries))
        .collect::<Result<Vec<_>>>()?;
    let shares: Vec<_> =
        slicing.iter().map(|time| format!("{:.1} %", 100.0 * time / read)).collect();
    let megabytes = path.metadata()?.len() as f64 / 1e6;
    println!(
        "| {label} | {megabytes:.1} | {:.1} | {:.2} | {} |",
        read * 1e3,
        read / scan,
        shares.join(" | ")
    );
    Ok(read + slicing.iter().sum::<f64>())
}

pub fn run(nets: Option<&Path>) -> Result<()> {
    let (registry, folder) = (tree::stock_plugins()?, tempfile::tempdir()?);
    let path = folder.path().join("net.pnml");
    println!(
        "| net | MB | read, ms | read / scan | {} |\n|---|{}",
        CLOSURES.join(" | "),
        "--:|".repeat(8)
    );
    let mut scales = Vec::new();
    for (label, nodes, tries) in [("100,000 nodes", 100_000, 15), ("1,000,000 nodes", 1_000_000, 7)]
    {
        generate(&path, nodes)?;
        let time = measure(&registry, label, &path, tries)?;
        scales.push([
            time,
            peak_bytes("reading", &path.to_string_lossy())?,
            path.metadata()?.len() as f64,
        ]);
    }
    for (label, bytes) in nets.map_or(Ok(Vec::new()), largest)? {
        std::fs::write(&path, bytes)?;
        measure(&registry, &label, &path, 31)?;
    }
    let ([small_time, small_peak, _], [time, peak, size]) = (scales[0], scales[1]);
    println!(
        "\nten times the net: {:.1} times the time, {:.1} times the memory",
        time / small_time,
        peak / small_peak
    );
    println!(
        "peak memory on a million nodes: {:.0} MB, {:.0} % of the file",
        peak / 1e6,
        100.0 * peak / size
    );
    Ok(())
}

/// The six largest nets of a folder, decompressed.
fn largest(folder: &Path) -> Result<Vec<(String, Vec<u8>)>> {
    let mut nets = Vec::new();
    for entry in folder.read_dir()? {
        let (entry, mut bytes) = (entry?, Vec::new());
        if let Some(name) = entry.file_name().to_string_lossy().strip_suffix(".pnml.gz") {
            flate2::read::GzDecoder::new(File::open(entry.path())?).read_to_end(&mut bytes)?;
            nets.push((name.to_owned(), bytes));
        }
    }
    nets.sort_by_key(|(_, bytes)| std::cmp::Reverse(bytes.len()));
    nets.truncate(6);
    Ok(nets)
}

pub fn trace() -> Result<()> {
    let algorithm = tree::algorithm(&tree::stock_plugins()?, "trace", &[])?;
    let net = sketch(
        "idle=1 other=1; start: idle -> busy; finish: busy -> idle done; tick: other -> other ticks",
    );
    let criterion = [net.place("done").context("the net has this place")?];
    println!("| steps | ms | ns a step |\n|--:|--:|--:|");
    for steps in [10_000, 100_000, 1_000_000, 10_000_000] {
        let run: Vec<_> = net.transitions().cycle().take(steps).collect();
        let slice = || {
            Runner::in_process()
                .run(&algorithm, &Request::new(&net, &criterion).with_sequence(&run[..]))
        };
        ensure!(slice().answer.status == Status::Ok, "the run has no slice");
        let time = fastest(5, slice);
        println!("| {steps} | {:.2} | {:.0} |", time * 1e3, time * 1e9 / steps as f64);
    }
    Ok(())
}
