//! From what a user types to the nodes of a net.

mod lists;

use std::cell::{Cell, OnceCell};
use std::collections::{HashMap, HashSet};
use std::marker::PhantomData;

use anyhow::{Result, bail};
pub use lists::{criterion, list_file, marking, properties, sequence, spell, spell_list, split};
use pnslice_core::{Id, Net, Node, PlaceId, TransitionId};
use unicode_normalization::UnicodeNormalization;

use crate::table::abridged;

/// A list longer than this is worth an index of all ids.
const SCANS: usize = 8;

pub trait Named: Id + Into<Node> {
    const KIND: &str;
    fn count(net: &Net) -> usize;
}

impl Named for PlaceId {
    const KIND: &str = "place";

    fn count(net: &Net) -> usize {
        net.place_count()
    }
}

impl Named for TransitionId {
    const KIND: &str = "transition";

    fn count(net: &Net) -> usize {
        net.transition_count()
    }
}

/// Finds the places, or the transitions, of a net.
pub struct Finder<'a, I> {
    net: &'a Net<'a>,
    scans: Cell<usize>,
    /// The nodes by id, by name, and by either without regard to case.
    indices: [OnceCell<HashMap<String, Vec<I>>>; 3],
    kind: PhantomData<I>,
}

fn folded(text: &str) -> String {
    text.trim().nfc().flat_map(char::to_lowercase).collect()
}

impl<'a, I: Named> Finder<'a, I> {
    pub fn new(net: &'a Net<'a>) -> Self {
        Self { net, scans: Cell::new(0), indices: Default::default(), kind: PhantomData }
    }

    fn all(&self) -> impl Iterator<Item = I> + Clone + use<I> {
        (0..I::count(self.net) as u32).map(I::from_raw)
    }

    fn texts(&self, node: I) -> impl Iterator<Item = &'a str> + use<'a, I> {
        [self.net.id(node)].into_iter().chain(self.net.name(node))
    }

    fn indexed(&self, index: usize, key: &str) -> &[I] {
        let index = self.indices[index].get_or_init(|| {
            let mut nodes: HashMap<String, Vec<I>> = HashMap::new();
            for node in self.all() {
                for (_, text) in
                    self.texts(node).enumerate().filter(|&(at, _)| at == index || index == 2)
                {
                    let list = nodes
                        .entry(if index == 2 { folded(text) } else { text.into() })
                        .or_default();
                    list.extend((list.last() != Some(&node)).then_some(node));
                }
            }
            nodes
        });
        index.get(key).map_or(&[], Vec::as_slice)
    }

    fn by_id(&self, id: &str) -> Option<I> {
        if self.scans.replace(self.scans.get() + 1) < SCANS {
            return self.all().find(|&node| self.net.id(node) == id);
        }
        self.indexed(0, id).first().copied()
    }

    /// Whether a node has exactly this id or name.
    pub fn has(&self, text: &str) -> bool {
        self.by_id(text).is_some() || !self.indexed(1, text).is_empty()
    }

    /// The node with this id, else with this name, else with either without regard to case.
    pub fn lookup(&self, text: &str) -> Result<Option<I>> {
        if let Some(node) =
            self.by_id(text).or_else(|| (text.trim() != text).then(|| self.by_id(text.trim()))?)
        {
            return Ok(Some(node));
        }
        let named = self.indexed(1, text.trim());
        match if named.is_empty() { self.indexed(2, &folded(text)) } else { named } {
            [] => Ok(None),
            &[node] => Ok(Some(node)),
            several => {
                let ids = abridged(
                    several.iter().map(|&node| format!("{:?}", self.net.id(node))),
                    ", ",
                    6,
                );
                bail!("the {} {:?} is ambiguous; give one of the ids {ids}", I::KIND, text.trim())
            }
        }
    }

    pub fn one(&self, text: &str) -> Result<I> {
        self.lookup(text)?.ok_or_else(|| self.unknown(text))
    }

    fn unknown(&self, text: &str) -> anyhow::Error {
        let (text, net) = (text.trim(), self.net);
        if net.nodes().any(|node| net.id(node) == text) {
            let other = if I::KIND == "place" { "transition" } else { "place" };
            return anyhow::anyhow!("{text:?} is a {other}, not a {}", I::KIND);
        }
        anyhow::anyhow!(
            "unknown {} {text:?}{}",
            I::KIND,
            suggestion(text, self.all().flat_map(|node| self.texts(node)))
        )
    }

    /// The node that the text names, or else all whose id or name it matches as a glob.
    pub fn matching(&self, text: &str) -> Result<Vec<I>> {
        if let Some(node) = self.lookup(text)? {
            return Ok(vec![node]);
        }
        if !text.contains(['*', '?']) {
            return Err(self.unknown(text));
        }
        let globs = [
            wildmatch::WildMatch::new(text.trim()),
            wildmatch::WildMatch::new_case_insensitive(text.trim()),
        ];
        let matches = |glob: &wildmatch::WildMatch| {
            self.all().filter(|&node| self.texts(node).any(|text| glob.matches(text))).collect()
        };
        match globs.iter().map(matches).find(|nodes: &Vec<I>| !nodes.is_empty()) {
            Some(nodes) => Ok(nodes),
            None => bail!("no {} matches {:?}", I::KIND, text.trim()),
        }
    }
}

/// `; did you mean ...?` with the nearest of some known words, or nothing if there are none.
pub fn suggestion<'a>(text: &str, known: impl Iterator<Item = &'a str>) -> String {
    let start = |text: &str| text.chars().take(64).flat_map(char::to_lowercase).collect::<String>();
    let text = start(text);
    let distance = |word: &str| {
        let word = start(word);
        let edits = strsim::osa_distance(&text, &word);
        if text.len() > 2 && word.contains(&text) { edits.min(1) } else { edits }
    };
    let mut nearest: Vec<_> = known.map(|word| (distance(word), word)).collect();
    nearest.sort_by_key(|&(distance, _)| distance);
    let mut seen = HashSet::new();
    nearest.retain(|&(_, word)| seen.len() < 4 && seen.insert(word));
    let least = nearest.first().map_or(0, |&(distance, _)| distance);
    let words: Vec<_> = nearest
        .iter()
        .filter(|(distance, _)| *distance <= least + 1)
        .map(|(_, word)| format!("{word:?}"))
        .collect();
    if words.is_empty() { String::new() } else { format!("; did you mean {}?", words.join(" or ")) }
}

/// A net's nodes, for the formula parser.
pub struct FormulaNames<'a>(Finder<'a, PlaceId>, Finder<'a, TransitionId>);

impl<'a> FormulaNames<'a> {
    pub fn new(net: &'a Net<'a>) -> Self {
        Self(Finder::new(net), Finder::new(net))
    }
}

impl pnslice_formula::Names for FormulaNames<'_> {
    fn place(&self, name: &str) -> Result<PlaceId, String> {
        self.0.one(name).map_err(|error| error.to_string())
    }

    fn transition(&self, name: &str) -> Result<TransitionId, String> {
        self.1.one(name).map_err(|error| error.to_string())
    }

    fn is_node(&self, name: &str) -> bool {
        self.0.has(name) || self.1.has(name)
    }

    fn all_places(&self) -> Vec<PlaceId> {
        self.0.all().collect()
    }
}
