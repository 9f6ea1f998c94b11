//! The results file: JSON Lines, a header and then one row for each case and algorithm.
//!
//! This is version 1 of a stored format. Every later release must read it; new keys need defaults.

use std::collections::BTreeMap;
use std::fs::{self, File, OpenOptions};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use pnslice_analysis::Property;
use pnslice_core::{Budget, Sizes, Status};
use pnslice_host::{Algorithm, Origin};
use serde::{Deserialize, Serialize};

use super::cases::{Case, file_fingerprint, fingerprint};
use crate::terminal;

const FORMAT: &str = "pnslice-bench";
const VERSION: u64 = 1;

/// What was run. Results go together only if their headers agree.
#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    format: String,
    version: u64,
    pub name: String,
    pub cases: usize,
    /// Of the criteria, and of the nets' names and content.
    fingerprint: String,
    pub algorithms: Vec<Entrant>,
    pub timeout: f64,
    pub max_memory: u64,
    pub properties: Vec<String>,
    pub states: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Entrant {
    pub name: String,
    pub version: String,
    /// For a library that the user named, its file name and fingerprint.
    pub library: Option<String>,
    /// The options that are not at their defaults.
    pub options: BTreeMap<String, String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    pub case: usize,
    pub net: String,
    pub criterion: Vec<String>,
    pub algorithm: String,
    pub status: Status,
    /// Whether this is the algorithm's final word: a slice that needs no more proof, or none.
    pub settled: bool,
    pub seconds: f64,
    pub net_sizes: Sizes,
    pub sizes: Option<Sizes>,
    pub witness_length: Option<usize>,
    pub reason: Option<String>,
    /// `kept`, `lost`, `gained`, `changed` or `unknown`, by property.
    pub properties: BTreeMap<String, String>,
    /// The numbers of reachable markings, where they are finite and were counted in time.
    pub net_markings: Option<u64>,
    pub markings: Option<u64>,
}

impl Header {
    pub fn new(
        name: &str,
        cases: &[Case],
        algorithms: &[&Algorithm],
        properties: &[Property],
        states: bool,
        budget: Budget,
    ) -> Result<Self> {
        let nets = cases
            .chunk_by(|a, b| a.path == b.path)
            .map(|same| file_fingerprint(&same[0].path))
            .collect::<Result<Vec<_>>>()?;
        let texts = cases.iter().flat_map(|case| {
            [&case.net].into_iter().chain(&case.criterion).map(String::as_str).chain([""])
        });
        let texts = texts.chain(nets.iter().map(String::as_str));
        let entrant = |algorithm: &&Algorithm| {
            let about = algorithm.description();
            let is_default = |key, value| {
                about.options.iter().any(|option| (&option.key, &option.default) == (key, value))
            };
            let options = algorithm
                .settings()
                .iter()
                .filter(|(key, value)| !is_default(key, value))
                .cloned()
                .collect();
            let library = match algorithm.origin() {
                Origin::Library(path) if algorithm.was_requested() => Some(format!(
                    "{} ({})",
                    path.file_name().unwrap_or_default().display(),
                    file_fingerprint(path)?
                )),
                _ => None,
            };
            Ok(Entrant {
                name: about.name.clone(),
                version: about.version.clone(),
                library,
                options,
            })
        };
        Ok(Self {
            format: FORMAT.into(),
            version: VERSION,
            name: name.into(),
            cases: cases.len(),
            fingerprint: format!("{:016x}", fingerprint(texts)),
            algorithms: algorithms.iter().map(entrant).collect::<Result<_>>()?,
            timeout: budget.time.as_secs_f64(),
            max_memory: budget.memory,
            properties: properties.iter().map(ToString::to_string).collect(),
            states,
        })
    }

    fn require_same(&self, other: &Self, path: &Path) -> Result<()> {
        let differences = [
            (
                "cases or net files",
                (self.cases, &self.fingerprint) != (other.cases, &other.fingerprint),
            ),
            ("algorithms, plugin builds or options", self.algorithms != other.algorithms),
            (
                "limits on time or memory",
                (self.timeout - other.timeout).abs() > 1e-6 || self.max_memory != other.max_memory,
            ),
            (
                "settings of --preserve or --states",
                (&self.properties, self.states) != (&other.properties, other.states),
            ),
        ];
        match differences.into_iter().find(|(_, differs)| *differs) {
            Some((what, _)) => bail!(
                "{} comes from a run with other {what}, so its results do not go with these",
                path.display()
            ),
            None => Ok(()),
        }
    }
}

pub struct Results {
    pub header: Header,
    /// By case, and by the algorithm's position in the header.
    pub rows: BTreeMap<(usize, usize), Row>,
}

impl Results {
    /// Reads the whole lines of a results file. A last one without its end was cut off by a kill.
    fn parse(bytes: &[u8], path: &Path) -> Result<Self> {
        let mut lines = bytes[..whole_lines(bytes)]
            .split(|&byte| byte == b'\n')
            .zip(1..)
            .filter(|(line, _)| !line.trim_ascii().is_empty());
        let first: Option<serde_json::Value> =
            lines.next().and_then(|(line, _)| serde_json::from_slice(line).ok());
        let first = first.filter(|first| first["format"] == FORMAT).with_context(|| {
            format!("{} is not a results file of pnslice bench", path.display())
        })?;
        ensure!(
            first["version"] == VERSION,
            "{} has format version {}, and this pnslice reads version {VERSION}",
            path.display(),
            first["version"]
        );
        let header =
            serde_json::from_value(first).with_context(|| format!("{}: line 1", path.display()))?;
        let mut results = Self { header, rows: BTreeMap::new() };
        for (line, number) in lines {
            let row =
                serde_json::from_slice(line).map_err(Into::into).and_then(|row| results.add(row));
            row.with_context(|| format!("{}: line {number}", path.display()))?;
        }
        Ok(results)
    }

    /// Of two rows for one case and algorithm, the first stays.
    fn add(&mut self, row: Row) -> Result<()> {
        let column =
            self.header.algorithms.iter().position(|entrant| entrant.name == row.algorithm);
        let column = column
            .filter(|_| (1..=self.header.cases).contains(&row.case))
            .context("the header has no such case or algorithm")?;
        self.rows.entry((row.case, column)).or_insert(row);
        Ok(())
    }

    pub fn missing(&self) -> usize {
        self.header.cases.saturating_mul(self.header.algorithms.len()) - self.rows.len()
    }

    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        append(out, &self.header)?;
        self.rows.values().try_for_each(|row| append(out, row))
    }
}

fn whole_lines(bytes: &[u8]) -> usize {
    bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)
}

/// One write for each line, so that a kill can cut off only the last.
fn append(out: &mut dyn Write, value: &impl Serialize) -> Result<()> {
    Ok(out.write_all((serde_json::to_string(value)? + "\n").as_bytes())?)
}

pub fn merge(paths: &[PathBuf]) -> Result<Results> {
    let read = |path: &PathBuf| {
        Results::parse(
            &fs::read(path).with_context(|| format!("cannot read {}", path.display()))?,
            path,
        )
    };
    let mut merged = read(paths.first().context("there is nothing to merge")?)?;
    for path in &paths[1..] {
        let more = read(path)?;
        merged.header.require_same(&more.header, path)?;
        more.rows.into_values().try_for_each(|row| merged.add(row))?;
    }
    Ok(merged)
}

/// Renames earlier results, which may have taken days, to a free numbered name.
pub fn set_aside(path: &Path) -> Result<()> {
    if path.exists() {
        let _held = open_locked(path)?;
        let free = (1..)
            .map(|number| path.with_added_extension(number.to_string()))
            .find(|other| !other.exists())
            .unwrap_or_default();
        fs::rename(path, &free).with_context(|| format!("cannot rename {}", path.display()))?;
        terminal::note(format_args!("the earlier results are now {}", free.display()));
    }
    Ok(())
}

fn open_locked(path: &Path) -> Result<File> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let file =
        folder.and_then(|()| OpenOptions::new().read(true).append(true).create(true).open(path));
    let file = file.with_context(|| format!("cannot write {}", path.display()))?;
    // Some cluster file systems have no locks, and the run goes on without one.
    ensure!(
        !matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)),
        "another bench is writing {}",
        path.display()
    );
    Ok(file)
}

/// Results that are written down as they come.
pub struct Journal {
    pub results: Results,
    file: Option<File>,
}

impl Journal {
    pub fn in_memory(header: Header) -> Self {
        Self { results: Results { header, rows: BTreeMap::new() }, file: None }
    }

    pub fn open(path: &Path, header: Header, resume: bool) -> Result<Self> {
        if !resume {
            set_aside(path)?;
        }
        let (mut file, mut bytes) = (open_locked(path)?, Vec::new());
        file.read_to_end(&mut bytes)?;
        let mut journal = Self::in_memory(header);
        let kept = whole_lines(&bytes);
        if kept > 0 {
            let earlier = Results::parse(&bytes, path)?;
            journal.results.header.require_same(&earlier.header, path)?;
            journal.results = earlier;
        }
        file.set_len(kept as u64)?;
        if kept == 0 {
            append(&mut file, &journal.results.header)?;
        }
        Ok(Self { file: Some(file), ..journal })
    }

    pub fn record(&mut self, row: Row) -> Result<()> {
        self.file
            .as_mut()
            .map_or(Ok(()), |file| append(file, &row))
            .context("cannot write the results file")?;
        self.results.add(row)
    }
}
