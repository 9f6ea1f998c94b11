//! A net with what its file said about it.

use std::collections::BTreeSet;
use std::fmt;

use pnslice_core::{Net, Node, Subnet};

/// A file format for nets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// PNML: in PIPE's spelling for a net that came from PIPE, otherwise ISO.
    Pnml,
    /// ISO PNML.
    Iso,
    /// PNML in PIPE's spelling.
    Pipe,
    /// APT's `.apt`.
    Apt,
    /// LoLA's `.lola`.
    Lola,
    /// TINA's `.net`.
    Tina,
}

/// How a PNML file spells its numbers and names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spelling {
    #[default]
    Iso,
    /// `<value>Default,1</value>`, as from PIPE 3 on.
    Pipe,
    /// `<value>1</value>`.
    Pipe2,
}

/// Something that a file has and the net model does not keep as such.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Trait {
    /// Read arcs, which become self-loops.
    Read,
    /// Transport arcs, which become an input and an output arc.
    Transport,
    /// Time intervals, delays or rates, which are ignored.
    Time,
    /// Priorities, which are ignored.
    Priority,
    /// Data variables and guards, which are ignored.
    Data,
    /// Fairness marks, which are ignored.
    Fairness,
    /// The players of a game, which are ignored.
    Game,
}

impl Trait {
    /// Its name, and what a warning calls it if it is ignored.
    fn words(self) -> (&'static str, Option<&'static str>) {
        match self {
            Self::Read => ("read", None),
            Self::Transport => ("transport", None),
            Self::Time => ("time", Some("time and rates")),
            Self::Priority => ("priority", Some("priority among transitions")),
            Self::Data => ("data", Some("data guards and variables")),
            Self::Fairness => ("fairness", Some("fairness marks")),
            Self::Game => ("game", Some("game marks")),
        }
    }
}

impl fmt::Display for Trait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.words().0)
    }
}

/// Where an editor drew a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub x: f64,
    pub y: f64,
}

impl Position {
    pub(crate) fn parse(x: &str, y: &str) -> Option<Self> {
        Some(Self { x: Self::coordinate(x)?, y: Self::coordinate(y)? })
    }

    pub(crate) fn coordinate(text: &str) -> Option<f64> {
        let value = text.parse::<i32>().map(f64::from).or_else(|_| text.trim().parse());
        value.ok().filter(|value| value.is_finite())
    }
}

/// The positions of the nodes that have one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Positions([Vec<Option<Position>>; 2]);

impl Positions {
    fn slot(node: Node) -> (usize, usize) {
        match node {
            Node::Place(place) => (0, place.index()),
            Node::Transition(transition) => (1, transition.index()),
        }
    }

    pub fn set(&mut self, node: Node, position: Option<Position>) {
        if position.is_some() {
            let (kind, index) = Self::slot(node);
            let list = &mut self.0[kind];
            list.resize(list.len().max(index + 1), None);
            list[index] = position;
        }
    }

    fn get(&self, node: Node) -> Option<Position> {
        let (kind, index) = Self::slot(node);
        self.0[kind].get(index).copied().flatten()
    }
}

/// A net with what its file said about it.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub net: Net<'static>,
    /// The net's id; empty if it has none.
    pub id: String,
    /// The net's name; empty if it has none.
    pub name: String,
    /// What the file had beyond the net.
    pub traits: BTreeSet<Trait>,
    /// What the user should know about the reading.
    pub warnings: Vec<String>,
    pub(crate) positions: Positions,
    pub(crate) spelling: Spelling,
}

impl Document {
    /// A net that comes from no file.
    pub fn new(id: &str, net: Net<'static>) -> Self {
        Self { net, id: id.into(), ..Self::default() }
    }

    /// The net's name, or else its id.
    pub fn title(&self) -> &str {
        if self.name.is_empty() { &self.id } else { &self.name }
    }

    /// Where the file draws a node.
    pub fn position(&self, node: impl Into<Node>) -> Option<Position> {
        self.positions.get(node.into())
    }

    /// Says where to draw a node.
    pub fn set_position(&mut self, node: impl Into<Node>, position: Position) {
        self.positions.set(node.into(), Some(position));
    }

    /// The names of the net's features and the file's traits, in alphabetical order.
    pub fn features(&self) -> Vec<String> {
        let mut names: Vec<_> = self.net.features().iter().map(ToString::to_string).collect();
        names.extend(self.traits.iter().map(ToString::to_string));
        names.sort();
        names
    }

    /// A part of the net, with the same ids, names, positions and spelling.
    pub fn slice(&self, subnet: &Subnet) -> Self {
        let mut slice = Self::new(&self.id, subnet.to_net(&self.net));
        (slice.name, slice.spelling) = (self.name.clone(), self.spelling);
        for (original, copy) in subnet.nodes().zip(slice.net.nodes()) {
            slice.positions.set(copy, self.position(original));
        }
        slice
    }

    pub(crate) fn warn_of_ignored_traits(&mut self) {
        let ignored: Vec<_> = self.traits.iter().filter_map(|each| each.words().1).collect();
        if !ignored.is_empty() {
            self.warnings
                .push(format!("using the plain net underneath; ignored: {}", ignored.join("; ")));
        }
    }
}
