//! The results file: JSON Lines, a header and then one row for each case and algorithm.
//!
//! This is version 1 of a stored format. Every later release must read it; new keys need defaults.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pnslice_api::core::{Promise, Sizes, Status};
use pnslice_api::host::Origin;
use pnslice_api::{Algorithm, Budget, Property};
use serde::{Deserialize, Serialize};

use crate::cases::Cases;
use crate::error::{Error, Result};
use crate::fingerprint;

const FORMAT: &str = "pnslice-bench";
const VERSION: u64 = 1;

/// What was run. Results go together only if their headers agree.
#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    format: String,
    version: u64,
    pub name: String,
    pub cases: usize,
    /// A hash of the criteria, and of the nets' names and content.
    fingerprint: String,
    pub algorithms: Vec<Entrant>,
    pub timeout: f64,
    pub max_memory: u64,
    pub properties: Vec<String>,
    pub states: bool,
}

/// An algorithm as it was run.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Entrant {
    /// The algorithm's label, or else its name.
    pub name: String,
    /// The algorithm's own name, if it ran under a label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub algorithm: Option<String>,
    pub version: String,
    /// For a plugin that the user named or that is not a stock one, its file name and fingerprint.
    pub library: Option<String>,
    /// The options that are not at their defaults.
    pub options: BTreeMap<String, String>,
}

/// One algorithm on one case.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    pub case: usize,
    pub net: String,
    pub criterion: Vec<String>,
    /// The id of the formula that stands in place of a criterion.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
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
    /// For a finding, the percentage of its blamed nodes that the slice has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blame_kept: Option<f64>,
    /// Whether the answer was held to its algorithm's promises. Older releases did not do that.
    #[serde(default)]
    pub cross_checked: bool,
    /// How the answer breaks a promise. It is then not `settled`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refuted: Option<Refuted>,
}

/// How an answer breaks a promise of its algorithm.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Refuted {
    pub promise: Promise,
    pub reason: String,
    /// The command line that shows it again.
    pub command: String,
}

impl Row {
    /// A measure of a settled case in percent of the net's. A net with none of it gives no value.
    pub(crate) fn percentage(&self, measure: fn(&Sizes) -> f64) -> Option<f64> {
        let part = self.settled.then(|| self.sizes.as_ref().map_or(0.0, measure))?;
        let whole = measure(&self.net_sizes);
        (whole > 0.0).then(|| 100.0 * part / whole)
    }

    /// The nodes of a settled case's slice in percent of the net's.
    pub(crate) fn size_percentage(&self) -> Option<f64> {
        self.percentage(|sizes| sizes.nodes() as f64)
    }
}

impl Entrant {
    fn of(algorithm: &Algorithm) -> Result<Self> {
        let about = algorithm.description();
        let is_default = |key, value| {
            about.options.iter().any(|option| (&option.key, &option.default) == (key, value))
        };
        let settings = algorithm.settings().iter();
        let options = settings.filter(|(key, value)| !is_default(key, value)).cloned().collect();
        let library = match algorithm.origin() {
            Origin::Library(path) if algorithm.was_requested() || !algorithm.is_stock() => {
                let name = path.file_name().unwrap_or_default().display();
                Some(format!("{name} ({})", fingerprint::of_file(path)?))
            }
            _ => None,
        };
        let (name, version) = (about.name.clone(), about.version.clone());
        let algorithm = (algorithm.own_name() != name).then(|| algorithm.own_name().into());
        Ok(Self { name, algorithm, version, library, options })
    }

    /// Older releases noted no library for a plugin that was found in a folder.
    fn goes_with(&self, other: &Self) -> bool {
        let library = self.library.clone().or(other.library.clone());
        Self { library: library.clone(), ..self.clone() }
            == Self { library: other.library.clone().or(library), ..other.clone() }
    }
}

impl Header {
    pub(crate) fn new(
        cases: &Cases,
        algorithms: &[&Algorithm],
        properties: &[Property],
        states: bool,
        budget: Budget,
    ) -> Result<Self> {
        Ok(Self {
            format: FORMAT.into(),
            version: VERSION,
            name: cases.name.clone(),
            cases: cases.all.len(),
            fingerprint: cases.fingerprint()?,
            algorithms: algorithms.iter().copied().map(Entrant::of).collect::<Result<_>>()?,
            timeout: budget.time.as_secs_f64(),
            max_memory: budget.memory,
            properties: properties.iter().map(ToString::to_string).collect(),
            states,
        })
    }

    /// The position of the algorithm with this name or label. As on the command line, `minimal`
    /// will do for `llorens_minimal`.
    pub fn position(&self, name: &str) -> Result<usize> {
        let known: Vec<_> = self.algorithms.iter().map(|it| it.name.clone()).collect();
        let ending = format!("_{}", name.to_ascii_lowercase());
        let mut short = (0..known.len()).filter(|&at| known[at].ends_with(&ending));
        let only_short = short.next().filter(|_| short.next().is_none());
        let position = known.iter().position(|it| it.eq_ignore_ascii_case(name)).or(only_short);
        position.ok_or_else(|| Error::NoBaseline { name: name.into(), known })
    }

    pub(crate) fn require_same(&self, other: &Self, path: &Path) -> Result<()> {
        let mut pairs = self.algorithms.iter().zip(&other.algorithms);
        let has_same_entrants = self.algorithms.len() == other.algorithms.len()
            && pairs.all(|(ours, its)| ours.goes_with(its));
        let differences = [
            (
                "cases or net files",
                (self.cases, &self.fingerprint) != (other.cases, &other.fingerprint),
            ),
            ("algorithms, plugin builds or options", !has_same_entrants),
            (
                "limits on time or memory",
                (self.timeout - other.timeout).abs() > 1e-6 || self.max_memory != other.max_memory,
            ),
            (
                "properties or counts of markings",
                (&self.properties, self.states) != (&other.properties, other.states),
            ),
        ];
        match differences.into_iter().find(|(_, differs)| *differs) {
            Some((what, _)) => Err(Error::OtherRun { path: path.into(), what }),
            None => Ok(()),
        }
    }
}

/// The rows of a bench, whole or in part.
#[non_exhaustive]
pub struct Results {
    pub header: Header,
    /// The rows by case, and by the algorithm's position in the header.
    pub rows: BTreeMap<(usize, usize), Row>,
}

impl Results {
    /// Reads some results files of one bench together.
    pub fn merge(paths: &[PathBuf]) -> Result<Self> {
        let read =
            |path: &Path| Self::parse(&fs::read(path).map_err(Error::file("read", path))?, path);
        let (first, others) = paths.split_first().ok_or(Error::NothingToMerge)?;
        let mut merged = read(first)?;
        for path in others {
            let more = read(path)?;
            merged.header.require_same(&more.header, path)?;
            more.rows.into_values().try_for_each(|row| merged.add(row))?;
        }
        Ok(merged)
    }

    /// Reads the whole lines of a results file. A last one without its end was cut off by a kill.
    pub(crate) fn parse(bytes: &[u8], path: &Path) -> Result<Self> {
        let mut lines = bytes[..whole_lines(bytes)]
            .split(|&byte| byte == b'\n')
            .zip(1..)
            .filter(|(line, _)| !line.trim_ascii().is_empty());
        let first: Option<serde_json::Value> =
            lines.next().and_then(|(line, _)| serde_json::from_slice(line).ok());
        let first = first.filter(|first| first["format"] == FORMAT);
        let mut first = first.ok_or_else(|| Error::NotResults(path.into()))?;
        if first["version"] != VERSION {
            let found = first["version"].take();
            return Err(Error::Version { path: path.into(), found, known: VERSION });
        }
        let header =
            serde_json::from_value(first).map_err(|error| Error::from(error).at(path, 1))?;
        let mut results = Self { header, rows: BTreeMap::new() };
        for (line, number) in lines {
            let row = serde_json::from_slice(line).map_err(Error::from);
            row.and_then(|row| results.add(row)).map_err(|error| error.at(path, number))?;
        }
        Ok(results)
    }

    /// Of two rows for one case and algorithm, the first stays.
    pub(crate) fn add(&mut self, row: Row) -> Result<()> {
        let column =
            self.header.algorithms.iter().position(|entrant| entrant.name == row.algorithm);
        let column = column.filter(|_| (1..=self.header.cases).contains(&row.case));
        self.rows.entry((row.case, column.ok_or(Error::StrayRow)?)).or_insert(row);
        Ok(())
    }

    /// The rows of the algorithm at a position in the header.
    pub(crate) fn column(&self, column: usize) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |(key, _)| key.1 == column).map(|(_, row)| row)
    }

    /// The rows of two algorithms, for each case that both settled.
    pub(crate) fn settled_by_both(&self, [ours, theirs]: [usize; 2]) -> Vec<[&Row; 2]> {
        let pairs =
            self.column(ours).filter_map(|row| Some([row, self.rows.get(&(row.case, theirs))?]));
        pairs.filter(|pair| pair.iter().all(|row| row.settled)).collect()
    }

    /// The number of rows that a finished bench would have besides.
    pub fn missing(&self) -> usize {
        self.header.cases.saturating_mul(self.header.algorithms.len()) - self.rows.len()
    }

    /// Writes the header and the rows as a results file.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        append(out, &self.header)?;
        self.rows.values().try_for_each(|row| append(out, row))
    }
}

pub(crate) fn whole_lines(bytes: &[u8]) -> usize {
    bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)
}

/// One write for each line, so that a kill can cut off only the last.
pub(crate) fn append(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    out.write_all((serde_json::to_string(value)? + "\n").as_bytes())
}
