//! Finding a node by what a user typed.

use std::cell::{Cell, OnceCell};
use std::collections::HashMap;
use std::ops::Range;

use pnslice_core::{Id, Net, Node, PlaceId, TransitionId};
use pnslice_formats::Document;
use unicode_normalization::UnicodeNormalization;
use wildmatch::WildMatch;

use crate::error::{Error, Kind, Result};
use crate::names::groups::{UNBOUND, groups};
use crate::names::nearest::nearest;
use crate::text::inert;

/// A list longer than this is worth an index of all ids.
const SCANS: usize = 8;

/// [`PlaceId`] or [`TransitionId`].
pub trait Named: Id + Into<Node> {
    /// Which of the two.
    const KIND: Kind;

    /// How many a net has.
    fn count(net: &Net) -> usize;
}

impl Named for PlaceId {
    const KIND: Kind = Kind::Place;

    fn count(net: &Net) -> usize {
        net.place_count()
    }
}

impl Named for TransitionId {
    const KIND: Kind = Kind::Transition;

    fn count(net: &Net) -> usize {
        net.transition_count()
    }
}

/// The nodes under each key. It is built when it is first needed.
type Index<I> = OnceCell<HashMap<String, Vec<I>>>;

/// Finds the places, or the transitions, of a net.
pub struct Finder<'a, I> {
    net: &'a Net<'a>,
    scans: Cell<usize>,
    ids: Index<I>,
    names: Index<I>,
    /// Ids and names without regard to case.
    folded: Index<I>,
    /// The coloured nodes, each with its id, its name and the nodes that it stands for.
    groups: Vec<([&'a str; 2], Range<u32>)>,
}

/// Reports spell control characters out, and that spelling must find its node too.
fn folded(text: &str) -> String {
    inert(text.trim()).nfc().flat_map(char::to_lowercase).collect()
}

impl<'a, I: Named> Finder<'a, I> {
    /// A finder for this net.
    pub fn new(net: &'a Net<'a>) -> Self {
        Self {
            net,
            scans: Cell::new(0),
            ids: Index::new(),
            names: Index::new(),
            folded: Index::new(),
            groups: Vec::new(),
        }
    }

    /// One that also knows the names of the coloured net, if the document is an unfolding.
    pub fn of(document: &'a Document) -> Self {
        let groups = document.colours().map(|colours| groups(colours, I::KIND)).unwrap_or_default();
        Self { groups, ..Self::new(&document.net) }
    }

    pub(crate) fn has_colours(&self) -> bool {
        !self.groups.is_empty()
    }

    /// The nodes of the coloured node with this id, or else with this name.
    fn group(&self, text: &str, is_same: impl Fn(&str, &str) -> bool) -> Result<Option<Vec<I>>> {
        let text = text.trim().trim_matches('"');
        for key in 0..2 {
            match self.groups.iter().filter(|it| is_same(it.0[key], text)).collect::<Vec<_>>()[..] {
                [] => {}
                [(_, nodes)] => return Ok(Some(nodes.clone().map(I::from_raw).collect())),
                ref several => {
                    let ids = several.iter().map(|it| it.0[0].into()).collect();
                    return Err(Error::Ambiguous { kind: I::KIND, text: text.into(), ids });
                }
            }
        }
        Ok(None)
    }

    /// The node that the text names, or all those of a coloured node.
    fn lookup_each(&self, text: &str) -> Result<Option<Vec<I>>> {
        if let Some(nodes) = self.group(text, |a, b| a == b)? {
            return Ok(Some(nodes));
        }
        match self.lookup(text)? {
            Some(node) => Ok(Some(vec![node])),
            None => self.group(text, |a, b| folded(a) == folded(b)),
        }
    }

    /// [`one`](Self::one), or all the colours or bindings of a coloured node.
    pub fn each(&self, text: &str) -> Result<Vec<I>> {
        self.lookup_each(text)?.ok_or_else(|| self.unknown(text))
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = I> + Clone + use<I> {
        (0..I::count(self.net) as u32).map(I::from_raw)
    }

    fn texts(&self, node: I) -> impl Iterator<Item = &'a str> + use<'a, I> {
        [self.net.id(node)].into_iter().chain(self.net.name(node))
    }

    fn look_in<'s, K: IntoIterator<Item = String>>(
        &self,
        index: &'s Index<I>,
        keys: impl Fn(I) -> K,
        wanted: &str,
    ) -> &'s [I] {
        let index = index.get_or_init(|| {
            let mut nodes: HashMap<String, Vec<I>> = HashMap::new();
            for node in self.all() {
                for key in keys(node) {
                    let list = nodes.entry(key).or_default();
                    list.extend((list.last() != Some(&node)).then_some(node));
                }
            }
            nodes
        });
        index.get(wanted).map_or(&[], Vec::as_slice)
    }

    fn by_id(&self, id: &str) -> Option<I> {
        if self.scans.replace(self.scans.get() + 1) < SCANS {
            return self.all().find(|&node| self.net.id(node) == id);
        }
        self.look_in(&self.ids, |node| [self.net.id(node).into()], id).first().copied()
    }

    fn by_name(&self, name: &str) -> &[I] {
        self.look_in(&self.names, |node| self.net.name(node).map(Into::into), name)
    }

    /// The node whose label is `name (id)`.
    fn by_label(&self, label: &str) -> Option<I> {
        let label = label.strip_suffix(')')?;
        label.match_indices(" (").find_map(|(at, bracket)| {
            let node = self.by_id(&label[at + bracket.len()..])?;
            (self.net.name(node).map(str::trim) == Some(label[..at].trim())).then_some(node)
        })
    }

    /// Whether a node has exactly this id or name.
    pub fn has(&self, text: &str) -> bool {
        self.groups.iter().any(|group| group.0.contains(&text))
            || self.by_id(text).is_some()
            || !self.by_name(text).is_empty()
    }

    /// The node with this id, else with this name or label, else with either without regard to
    /// case. The text may be in quotes.
    pub fn lookup(&self, text: &str) -> Result<Option<I>> {
        let unquoted = text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        match (self.lookup_bare(text)?, unquoted) {
            (None, Some(unquoted)) => self.lookup_bare(unquoted),
            (None, None) if self.has_colours() && text.contains(", ") => {
                self.lookup_bare(&text.replace(", ", ","))
            }
            (found, _) => Ok(found),
        }
    }

    fn lookup_bare(&self, text: &str) -> Result<Option<I>> {
        let trimmed = text.trim();
        let by_id = self.by_id(text).or_else(|| (trimmed != text).then(|| self.by_id(trimmed))?);
        if by_id.is_some() {
            return Ok(by_id);
        }
        let mut found = self.by_name(trimmed);
        if found.is_empty() {
            if let Some(node) = self.by_label(trimmed) {
                return Ok(Some(node));
            }
            found = self.look_in(&self.folded, |node| self.texts(node).map(folded), &folded(text));
        }
        match found {
            [] => Ok(None),
            &[node] => Ok(Some(node)),
            several => Err(Error::Ambiguous {
                kind: I::KIND,
                text: trimmed.into(),
                ids: several.iter().map(|&node| self.net.id(node).into()).collect(),
            }),
        }
    }

    /// The one node that the text names.
    pub fn one(&self, text: &str) -> Result<I> {
        match self.each(text)?[..] {
            [] => Err(Error::Blocked { transition: text.trim().into(), reason: UNBOUND.into() }),
            [node] => Ok(node),
            ref several => {
                let ids = several.iter().map(|&node| self.net.id(node).into()).collect();
                Err(Error::Ambiguous { kind: I::KIND, text: text.trim().into(), ids })
            }
        }
    }

    fn unknown(&self, text: &str) -> Error {
        let (text, net, kind) = (text.trim(), self.net, I::KIND);
        if net.nodes().any(|node| net.id(node) == text || net.name(node) == Some(text)) {
            return Error::WrongKind { kind, text: text.into() };
        }
        let stem = text.split('(').next().unwrap_or(text);
        if let Ok(Some(nodes)) = self.group(stem, |a, b| a == b) {
            if nodes.is_empty() {
                return Error::Blocked { transition: text.into(), reason: UNBOUND.into() };
            }
            let known = nodes.into_iter().take(7).map(|node| net.name_or_id(node).into());
            return Error::NoSuchColour { kind, text: text.into(), known: known.collect() };
        }
        let coloured = self.groups.iter().flat_map(|group| group.0);
        let near = nearest(text, coloured.chain(self.all().flat_map(|node| self.texts(node))));
        Error::UnknownNode { kind, text: text.into(), near }
    }

    /// The node that the text names, or else all whose id or name it matches as a glob.
    pub fn matching(&self, text: &str) -> Result<Vec<I>> {
        if let Some(nodes) = self.lookup_each(text)? {
            return Ok(nodes);
        }
        if !text.contains(['*', '?']) {
            return Err(self.unknown(text));
        }
        let glob = text.trim();
        let matches = |glob: &WildMatch| {
            self.all().filter(|&node| self.texts(node).any(|text| glob.matches(text))).collect()
        };
        [WildMatch::new(glob), WildMatch::new_case_insensitive(glob)]
            .iter()
            .map(matches)
            .find(|nodes: &Vec<I>| !nodes.is_empty())
            .ok_or_else(|| Error::NoMatch { kind: I::KIND, glob: glob.into() })
    }

    /// The nodes at these positions in the net's order.
    pub fn at(&self, indices: &[u32]) -> Result<Vec<I>> {
        let node =
            |&index: &u32| ((index as usize) < I::count(self.net)).then(|| I::from_raw(index));
        indices.iter().map(node).collect::<Option<_>>().ok_or(Error::NoSuchIndex)
    }
}
