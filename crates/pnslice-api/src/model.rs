//! An opened net.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use pnslice_core::{IdSet, Marking, Net, PlaceId, Sizes, TransitionId};
use pnslice_formats::{Document, Limits, ReadOptions};
use pnslice_formula::Formula;

use crate::error::{Error, Result};
use crate::input::{is_standard_stream, read_text, stem};
use crate::names::finder::{Finder, FormulaNames};
use crate::names::labels::Labels;
use crate::names::lists::resolve;
use crate::text::counted;

/// A net, with where it came from. Clones share the net.
#[derive(Clone, Debug)]
pub struct Model {
    document: Arc<Document>,
    file: PathBuf,
    /// Whether `file` is where the net is, and not just what to call it.
    on_disk: bool,
    /// They apply to the lists and formulas that are read for this net too.
    limits: Limits,
}

/// Opening.
impl Model {
    /// Reads a net from a file, or from standard input for `-`.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let (path, started) = (path.as_ref(), Instant::now());
        let document = if is_standard_stream(path) {
            pnslice_formats::read(io::stdin().lock(), options)
                .map_err(|error| error.in_file(Path::new("standard input")))?
        } else {
            pnslice_formats::read_path(path, options)?
        };
        tracing::info!("read {} in {:.1?}", path.display(), started.elapsed());
        Ok(Self { on_disk: true, limits: options.limits, ..Self::new(path, document) })
    }

    /// Reads a net from anywhere. `file` is only what messages and written files call it.
    pub fn read(input: impl Read, file: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let file = file.as_ref();
        let document =
            pnslice_formats::read(input, options).map_err(|error| error.in_file(file))?;
        Ok(Self { limits: options.limits, ..Self::new(file, document) })
    }

    /// A net that was built in code.
    pub fn from_net(name: &str, net: Net<'static>) -> Self {
        Self::new(Path::new(name), Document::new(name, net))
    }

    fn new(file: &Path, document: Document) -> Self {
        let (document, limits) = (Arc::new(document), Limits::default());
        Self { document, file: file.into(), on_disk: false, limits }
    }

    /// The same net, starting from another of its markings.
    pub fn with_marking(mut self, marking: Marking) -> Result<Self> {
        if marking != self.net().marking() {
            Arc::make_mut(&mut self.document).net.set_marking(marking).map_err(Error::Marking)?;
        }
        Ok(self)
    }
}

/// What it is.
impl Model {
    /// The net.
    pub fn net(&self) -> &Net<'static> {
        &self.document.net
    }

    /// The net with what its file said about it.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// Its file, as the user named it.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The file that it was opened from, which nothing may overwrite.
    pub(crate) fn input(&self) -> Option<&Path> {
        self.on_disk.then_some(&self.file)
    }

    /// What the user should know about the reading.
    pub fn warnings(&self) -> &[String] {
        &self.document.warnings
    }

    /// The net's name, or else its id, or else its file's.
    pub fn name(&self) -> String {
        match self.document.title() {
            "" => stem(&self.file),
            title => title.into(),
        }
    }

    /// Its name and its sizes, in one line.
    pub fn summary(&self) -> String {
        let Sizes { places, transitions, arcs, tokens, .. } = self.net().sizes();
        let sizes = [
            counted(places, "place"),
            counted(transitions, "transition"),
            counted(arcs, "arc"),
            counted(tokens, "token"),
        ];
        format!("{}: {}", self.name(), sizes.join(", "))
    }

    /// What people call its nodes.
    pub fn labels(&self) -> Labels<'_> {
        Labels::new(self.net())
    }
}

/// A user's words. A list has commas between its items, or is `@FILE`.
impl Model {
    /// The places of a list of ids, names and globs, in the order given and each once.
    pub fn places(&self, list: &str) -> Result<Vec<PlaceId>> {
        let finder = Finder::new(self.net());
        let mut places = resolve(list, &finder, self.limits, |text| finder.matching(text))?;
        if places.is_empty() {
            return Err(Error::EmptyCriterion);
        }
        let mut seen = IdSet::new(self.net().place_count());
        places.retain(|&place| seen.insert(place));
        Ok(places)
    }

    /// The steps of a list, which is checked to fire from the net's marking.
    pub fn sequence(&self, list: &str) -> Result<Vec<TransitionId>> {
        if list.is_empty() {
            return Ok(Vec::new());
        }
        let finder = Finder::new(self.net());
        let steps = resolve(list, &finder, self.limits, |text| Ok(vec![finder.one(text)?]))?;
        self.replay(&steps)?;
        Ok(steps)
    }

    /// The marking that some steps reach.
    pub fn replay(&self, steps: &[TransitionId]) -> Result<Marking> {
        self.net().replay(steps).map_err(|error| {
            let labels = self.labels();
            Error::Sequence {
                step: error.step,
                transition: labels.of(steps[error.step - 1]).into(),
                reason: error.blocked.describe_with(|place| labels.of(place)),
            }
        })
    }

    /// The net's marking with the changes of a `P=N,...` list.
    pub fn marking(&self, list: &str) -> Result<Marking> {
        let finder = Finder::<PlaceId>::new(self.net());
        let entries = resolve(list, &finder, self.limits, |text| {
            let (place, count) =
                text.rsplit_once('=').ok_or_else(|| Error::MarkingSyntax(text.trim().into()))?;
            let tokens = count.trim().parse::<u64>().map_err(|_| Error::MarkingCount {
                place: place.trim().into(),
                text: count.trim().into(),
            })?;
            Ok(finder.matching(place)?.into_iter().map(|place| (place, tokens)).collect())
        })?;
        let mut marking = self.net().marking();
        entries.into_iter().for_each(|(place, tokens)| marking[place] = tokens);
        Ok(marking)
    }

    /// The formulas of a file, in the contest's XML or LoLA's text.
    pub fn formulas(&self, file: impl AsRef<Path>) -> Result<Vec<Formula>> {
        let file = file.as_ref();
        pnslice_formula::parse(&read_text(file, self.limits)?, &FormulaNames::new(self.net()))
            .map_err(|error| Error::Formula { file: file.into(), error })
    }
}
