//! An opened net.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use pnslice_core::{Condition, Linear, Marking, Net, Node, PlaceId, Sizes, Subnet};
use pnslice_formats::{
    Colours, Document, Limits, Origin, Position, ReadOptions, WriteError, write_revised,
};

use crate::error::{Error, Result};
use crate::input::{extension, is_standard_stream, read_text, stem};
use crate::names::labels::Labels;
use crate::original::{Original, Reread, read_file, read_stream};
use crate::output::format::OutputFormat;
use crate::text::counted;

const FOLDED_DOES_MORE: &str = "a coloured slice has every colour and binding of its nodes, so it can do more than the unfolded slice";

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
    /// How it came from the net of its file, if it was edited.
    lineage: Option<Arc<Lineage>>,
}

/// How an edited net relates to the one in the file. Its lists go by the edited net's nodes.
#[derive(Debug)]
pub(crate) struct Lineage {
    pub base: Arc<Document>,
    pub origins: Vec<Option<Node>>,
    /// Where the editor shows them.
    pub centres: Option<Vec<Position>>,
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
        Self::from_document(Document::new(name, net))
    }

    /// The same, with what a file would say about it.
    pub fn from_document(document: Document) -> Self {
        let file = PathBuf::from(&document.id);
        Self::new(&file, &ReadOptions::default(), (document, Original::unkept()))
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
            lineage: None,
        }
    }

    /// An edited net, with the same file behind it.
    pub(crate) fn revised(
        &self,
        document: Document,
        origins: Vec<Option<Node>>,
        centres: Option<Vec<Position>>,
    ) -> Self {
        let (base, origins) = match &self.lineage {
            None => (Arc::clone(&self.document), origins),
            Some(earlier) => {
                let first = |node: Option<Node>| earlier.origins[self.net().node_index(node?)];
                (Arc::clone(&earlier.base), origins.into_iter().map(first).collect())
            }
        };
        let lineage = Some(Arc::new(Lineage { base, origins, centres }));
        Self { document: Arc::new(document), filed_marking: None, lineage, ..self.clone() }
    }

    /// A slice as a net of its own, with all that the file said about its nodes.
    pub fn part(&self, slice: &Subnet) -> Result<Self> {
        self.require_tokens("a slice as a net of its own")?;
        let document = self.document.slice(slice);
        Ok(match self.document.colours() {
            Some(_) => Self::from_document(document),
            None => self.revised(document, slice.nodes().map(Some).collect(), None),
        })
    }

    /// Where pictures must show its nodes, if an editor has said so.
    pub(crate) fn pinned(&self) -> Option<&[Position]> {
        self.lineage.as_ref()?.centres.as_deref()
    }

    /// The same net, starting from another of its markings.
    pub fn with_marking(mut self, marking: Marking) -> Result<Self> {
        if marking != self.net().marking() {
            self.require_tokens("another marking")?;
            let (net, origins) = (self.net(), self.document.colours().and_then(Colours::origins));
            let mut changed = net
                .places()
                .zip(marking.counts())
                .filter(|it| *it.1 != net.tokens(it.0))
                .map(|it| it.0);
            if let Some(place) =
                changed.find(|&place| origins.is_some_and(|it| it.has_fixed_start(place)))
            {
                return Err(Error::FixedStart(self.labels().of(place).into()));
            }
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

    /// Whether it is a coloured net that was not unfolded. Its tokens and weights then mean nothing,
    /// and it serves only for a [`Job`](crate::Job) and an [`Export`](crate::Export).
    pub fn is_only_structure(&self) -> bool {
        self.document.colours().is_some_and(|colours| colours.origins().is_none())
    }

    /// Refuses `what`, such as "a property", if [only the structure](Self::is_only_structure) is known.
    pub fn require_tokens(&self, what: &str) -> Result<()> {
        if self.is_only_structure() { Err(Error::OnlyStructure(what.into())) } else { Ok(()) }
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

    /// Copies its XML document but for what `kept` lacks, and returns the warnings. Of a coloured net
    /// it keeps the nodes that `kept` touches, and with `unbound` the transitions without bindings.
    pub(crate) fn write_same(
        &self,
        kept: &Subnet,
        unbound: bool,
        out: &mut dyn Write,
    ) -> Result<Vec<String>> {
        if let Some(Lineage { base, origins, .. }) = self.lineage.as_deref() {
            let origins: Vec<_> =
                kept.nodes().map(|node| origins[self.net().node_index(node)]).collect();
            let part = self.document.slice(kept);
            return self.reread(|original| {
                write_revised(original, &self.options, &base.net, &part, &origins, out)
            });
        }
        let Some(colours) = self.document.colours() else {
            return self.reread(|original| {
                pnslice_formats::write_same(original, &self.options, self.net(), kept, out)
            });
        };
        if self.filed_marking() != self.net().marking() {
            let what = "another marking of a coloured net".into();
            return Err(WriteError::CannotHold { format: "same", what }.into());
        }
        let is_whole = *kept == Subnet::whole(self.net());
        let more = colours.origins().filter(|_| unbound).into_iter().flat_map(|it| it.unbound());
        let folded = if is_whole {
            Subnet::whole(&colours.folded().net)
        } else {
            colours.fold_with(kept, more)
        };
        let mut warnings =
            self.reread(|original| colours.write_same(original, &self.options, &folded, out))?;
        warnings
            .extend((colours.origins().is_some() && !is_whole).then(|| FOLDED_DOES_MORE.into()));
        Ok(warnings)
    }

    /// The bytes that it was read from, as they were.
    pub fn source(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.reread(|original| {
            Ok(original.rewind().and_then(|()| original.read_to_end(&mut bytes))?)
        })?;
        Ok(bytes)
    }

    fn reread<T>(&self, read: impl FnOnce(&mut dyn Reread) -> Result<T, WriteError>) -> Result<T> {
        Ok(self.original.reread(read).map_err(|why| Error::NoOriginal(why.into()))??)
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
        let Some(Sizes { places, transitions, .. }) =
            self.document.colours().map(|it| it.folded().net.sizes())
        else {
            return format!("{}: {}", self.name(), sizes.join(", "));
        };
        let coloured = format!(
            "{}: {}, {}",
            self.name(),
            counted(places, "coloured place"),
            counted(transitions, "transition")
        );
        if self.is_only_structure() {
            coloured
        } else {
            format!("{coloured}; unfolded {}", sizes.join(", "))
        }
    }

    /// The condition that a run ends as the model means it to: in one of the file's final markings or, if it has
    /// none, with one token in a workflow's only sink place.
    pub fn final_condition(&self) -> Option<Condition> {
        let (net, declared) = (self.net(), self.document.final_markings());
        let only = |is_end: &dyn Fn(&PlaceId) -> bool| match net
            .places()
            .filter(is_end)
            .take(2)
            .collect::<Vec<_>>()[..]
        {
            [place] => Some(place),
            _ => None,
        };
        let sink = only(&|&place| net.producers(place).is_empty())
            .and(only(&|&place| net.consumers(place).is_empty()));
        let mut finals: Vec<_> =
            declared.iter().filter(|marked| !marked.is_empty()).cloned().collect();
        finals.extend(sink.filter(|_| finals.is_empty()).map(|sink| vec![(sink, 1)]));
        let exactly = |marked: &Vec<(PlaceId, u64)>| {
            let total: i128 = marked.iter().map(|it| i128::from(it.1)).sum();
            let no_more = Linear::new(net.places().map(|place| (place, -1)), -total);
            let each = marked.iter().map(|&(place, tokens)| Linear::at_least(place, tokens));
            Condition::joined(true, each.chain(no_more).map(Condition::Sum))
        };
        (!finals.is_empty()).then(|| Condition::joined(false, finals.iter().map(exactly)))
    }

    pub(crate) fn limits(&self) -> Limits {
        self.options.limits
    }

    /// What people call its nodes.
    pub fn labels(&self) -> Labels<'_> {
        Labels::new(self.net())
    }
}
