//! The cases of a bench: read from a file, or drawn at random as in the paper.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pnslice_core::{Net, PlaceId};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::arguments::Global;
use crate::names::Finder;
use crate::{input, terminal};

#[derive(Deserialize)]
pub struct Case {
    /// Its position among the cases, from 1.
    #[serde(skip)]
    pub number: usize,
    /// The net's path from the cases file or the folder.
    pub net: String,
    #[serde(skip)]
    pub path: PathBuf,
    pub criterion: Vec<String>,
    /// Other keys are the user's own, but this one would be taken to change the case.
    marking: Option<IgnoredAny>,
}

impl Case {
    pub fn places(&self, net: &Net) -> Result<Vec<PlaceId>> {
        let finder = Finder::new(net);
        ensure!(!self.criterion.is_empty(), "the criterion names no place");
        Ok(self
            .criterion
            .iter()
            .map(|place| finder.matching(place))
            .collect::<Result<Vec<_>>>()?
            .concat())
    }
}

pub fn read(file: &Path, global: &Global) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for (line, number) in
        input::text(file, global)?.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty())
    {
        let case: Case = serde_json::from_str(line).with_context(|| {
            format!(
                r#"{}: line {number}: expected {{"net": "FILE", "criterion": ["PLACE", ...]}}"#,
                file.display()
            )
        })?;
        ensure!(
            case.marking.is_none(),
            "{}: line {number}: a case cannot have a marking of its own",
            file.display()
        );
        cases.push(Case {
            number: cases.len() + 1,
            path: file.parent().unwrap_or(Path::new("")).join(&case.net),
            ..case
        });
    }
    ensure!(!cases.is_empty(), "{} holds no case", file.display());
    Ok(cases)
}

/// For each net under a folder, criteria of 1 to 5 unmarked places. They depend on the seed and
/// on the net's own path in the folder, so adding a net changes no other's.
pub fn draw(folder: &Path, each: usize, seed: u64, global: &Global) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for path in files_under(folder)? {
        let Ok(document) = input::net(&path, global)
            .map_err(|error| terminal::warn(format_args!("skipping {error}")))
        else {
            continue;
        };
        let (net, name) =
            (&document.net, path.strip_prefix(folder)?.to_string_lossy().replace('\\', "/"));
        let mut unmarked: Vec<_> = net.places().filter(|&place| net.tokens(place) == 0).collect();
        if unmarked.is_empty() {
            terminal::warn(format_args!("skipping {}: it has no unmarked place", path.display()));
            continue;
        }
        let (mut rng, count) =
            (fastrand::Rng::with_seed(fingerprint([name.as_str()]) ^ seed), unmarked.len() as u32);
        for _ in 0..each {
            let size = rng.u32(1..=count.min(5));
            (0..size).for_each(|at| unmarked.swap(at as usize, rng.u32(at..count) as usize));
            let criterion =
                unmarked[..size as usize].iter().map(|&place| net.id(place).into()).collect();
            cases.push(Case {
                number: cases.len() + 1,
                net: name.clone(),
                path: path.clone(),
                criterion,
                marking: None,
            });
        }
    }
    ensure!(!cases.is_empty(), "{} holds no net with an unmarked place", folder.display());
    Ok(cases)
}

/// The files under a folder, in order, but for hidden ones and folders of results.
fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in
            folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))?
        {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            match entry.file_type()?.is_dir() {
                _ if name.starts_with('.') => {}
                true if name == "output" || name == "target" => {}
                true => folders.push(entry.path()),
                false => files.extend(Some(entry.path()).filter(|path| path.is_file())),
            }
        }
    }
    files.sort();
    Ok(files)
}

/// Reads every net once, so that a mistake in the cases shows now and not hours into the run.
pub fn check(cases: &[&Case], global: &Global) -> Result<()> {
    for group in cases.chunk_by(|a, b| a.path == b.path) {
        let document = input::net(&group[0].path, global)
            .with_context(|| format!("case {}", group[0].number))?;
        document
            .warnings
            .iter()
            .for_each(|warning| terminal::warn(format_args!("{}: {warning}", group[0].net)));
        for case in group {
            case.places(&document.net)
                .with_context(|| format!("case {} ({})", case.number, case.net))?;
        }
    }
    Ok(())
}

/// FNV-1a. Results files hold it, so it must stay the same in every release.
pub fn fingerprint(texts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    texts.into_iter().fold(0xcbf2_9ce4_8422_2325, |hash, text| {
        text.as_ref().iter().chain(&[0xff]).fold(hash, step)
    })
}

pub fn file_fingerprint(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(format!("{:016x}", fingerprint([bytes])))
}
