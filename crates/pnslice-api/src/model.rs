//! An opened net.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use pnslice_core::{IdSet, Marking, Net, PlaceId, Sizes, Subnet, TransitionId};
use pnslice_formats::{Document, Origin, ReadOptions};
use pnslice_formula::Formula;

use crate::error::{Error, Result};
use crate::input::{extension, is_standard_stream, read_text, stem};
use crate::names::finder::{Finder, FormulaNames};
use crate::names::labels::Labels;
use crate::names::lists::resolve;
use crate::original::{Original, read_file, read_stream};
use crate::output::format::OutputFormat;
use crate::text::counted;

/// A net, with where it came from. Clones share the net.
#[derive(Clone, Debug)]
pub struct Model {
    document: Arc<Document>,
    file: PathBuf,
    /// Whether `file` is where the net is, and not just what to call it.
    on_disk: bool,
    /// Their limits apply to the lists and formulas that are read for this net too.
    options: ReadOptions,
    original: Arc<Original>,
    /// The file's own marking, once the net has another.
    filed_marking: Option<Arc<Marking>>,
}

/// Opening.
impl Model {
    /// Reads a net from a file, or from standard input for `-`.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::open_keeping(path.as_ref(), options, true)
    }

    /// [`open`](Self::open) in less memory, for a net that is written only in these formats.
    pub fn open_for(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        formats: &[OutputFormat],
    ) -> Result<Self> {
        let mut options = options.clone();
        options.lean |= !formats.iter().any(|format| format.is_pnml());
        Self::open_keeping(path.as_ref(), &options, formats.contains(&OutputFormat::SAME))
    }

    /// Reads a net from anywhere. `file` is only what messages and written files call it.
    pub fn read(input: impl Read, file: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let file = file.as_ref();
        let read = read_stream(input, options, true).map_err(|error| error.in_file(file))?;
        Ok(Self::new(file, options, read))
    }

    /// A net that was built in code.
    pub fn from_net(name: &str, net: Net<'static>) -> Self {
        let read = (Document::new(name, net), Original::unkept());
        Self::new(Path::new(name), &ReadOptions::default(), read)
    }

    fn open_keeping(path: &Path, options: &ReadOptions, keep: bool) -> Result<Self> {
        let started = Instant::now();
        let read = if is_standard_stream(path) {
            read_stream(io::stdin().lock(), options, keep)
                .map_err(|error| error.in_file(Path::new("standard input")))?
        } else {
            read_file(path, options, keep).map_err(|error| error.in_file(path))?
        };
        tracing::info!("read {} in {:.1?}", path.display(), started.elapsed());
        Ok(Self { on_disk: true, ..Self::new(path, options, read) })
    }

    fn new(file: &Path, options: &ReadOptions, (document, original): (Document, Original)) -> Self {
        let (document, original) = (Arc::new(document), Arc::new(original));
        Self {
            document,
            file: file.into(),
            on_disk: false,
            options: options.clone(),
            original,
            filed_marking: None,
        }
    }

    /// The same net, starting from another of its markings.
    pub fn with_marking(mut self, marking: Marking) -> Result<Self> {
        if marking != self.net().marking() {
            self.filed_marking = Some(Arc::new(self.filed_marking()));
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

    pub(crate) fn filed_marking(&self) -> Marking {
        self.filed_marking.as_deref().cloned().unwrap_or_else(|| self.net().marking())
    }

    /// Reads a file that goes with the net, under the same limits.
    pub(crate) fn read_text(&self, file: &Path) -> Result<String> {
        read_text(file, self.options.limits)
    }

    /// The file that it was opened from, which nothing may overwrite.
    pub(crate) fn input(&self) -> Option<&Path> {
        self.on_disk.then_some(&self.file)
    }

    /// The extension that its files get in a format. [`OutputFormat::SAME`] keeps the input's.
    pub fn extension(&self, format: OutputFormat) -> String {
        let own = extension(&self.file)
            .filter(|_| format == OutputFormat::SAME && self.document.origin() != Origin::Code);
        own.unwrap_or_else(|| format.resolved(self.document.origin()).extension.into())
    }

    /// Copies its XML document but for what `kept` lacks, and returns the warnings.
    pub(crate) fn write_same(&self, kept: &Subnet, out: &mut dyn Write) -> Result<Vec<String>> {
        let written = self.original.reread(|original| {
            pnslice_formats::write_same(original, &self.options, self.net(), kept, out)
        });
        Ok(written.map_err(|why| Error::NoOriginal(why.into()))??)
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
        let mut places = resolve(list, &finder, self.options.limits, |text| finder.matching(text))?;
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
        let steps =
            resolve(list, &finder, self.options.limits, |text| Ok(vec![finder.one(text)?]))?;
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
        let entries = resolve(list, &finder, self.options.limits, |text| {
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
        pnslice_formula::parse(&self.read_text(file)?, &FormulaNames::new(self.net()))
            .map_err(|error| Error::Formula { file: file.into(), error })
    }
}
