//! A net with what its file said about it.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use pnslice_colour::Origins;
use pnslice_core::{Net, Node, PlaceId, Subnet, TransitionId};

use crate::coloured::pieces::Pieces;
use crate::error::Cause;
use crate::extras::Extras;
use crate::format::Format;
use crate::position::{Position, Positions};
use crate::xml::ledger::Ledger;

/// For the id of a transition such as `t5_op_2`, the id of its WoPeD task and its number in that task.
pub fn woped_branch(id: &str) -> Option<(&str, u32)> {
    let (task, number) = id.rsplit_once("_op_")?;
    Some((task, number.parse().ok()?))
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

/// What kind of file a net came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// No file: the net was built in code.
    #[default]
    Code,
    /// An XML document, which [`write_same`](crate::write_same) can copy.
    Xml,
    /// A text in this format.
    Text(Format),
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
    /// The trait's name, and what a warning calls the trait if the reader ignores it.
    pub(crate) fn words(self) -> (&'static str, Option<&'static str>) {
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
    pub(crate) extras: Extras,
    pub(crate) origin: Origin,
    pub(crate) colours: Option<Arc<Colours>>,
    /// Where each node and arc stands in the file. Only the reading that precedes a copy of the
    /// file records this.
    pub(crate) ledger: Option<Box<Ledger>>,
}

/// What a coloured file has beyond the net that was made of it.
// This type and `Document` hold each other, so they share a file.
#[derive(Debug)]
pub struct Colours {
    pub(crate) origins: Option<Origins>,
    pub(crate) folded: Arc<Document>,
    pub(crate) pieces: Arc<Pieces>,
}

impl Colours {
    /// Where the nodes of the unfolded net come from. `None` means that the net is only the
    /// coloured net's structure: its tokens and weights then say nothing but which arcs change a
    /// place.
    pub fn origins(&self) -> Option<&Origins> {
        self.origins.as_ref()
    }

    /// The coloured nodes and arcs as a net to draw, without tokens or weights.
    pub fn folded(&self) -> &Document {
        &self.folded
    }
}

impl Document {
    /// A net that comes from no file.
    pub fn new(id: &str, net: Net<'static>) -> Self {
        Self { net, id: id.into(), ..Self::default() }
    }

    /// The net's name, or else its id. It is empty for `noID`, which WoPeD calls every net.
    pub fn title(&self) -> &str {
        match if self.name.is_empty() { &*self.id } else { &*self.name } {
            "noID" => "",
            title => title,
        }
    }

    /// The id of the task that a node is a part of. WoPeD stores a task `t5` that has a choice as
    /// the transitions `t5_op_1`, `t5_op_2` and so on, and perhaps a place `P_CENTER_t5`.
    pub fn task_of(&self, node: Node) -> Option<&str> {
        let id = self.net.id(node);
        match node {
            Node::Place(_) => id.strip_prefix("P_CENTER_"),
            Node::Transition(_) => woped_branch(id).map(|(task, _)| task),
        }
    }

    /// The ids of the file's other nets.
    pub fn other_nets(&self) -> &[String] {
        &self.extras.other_nets
    }

    /// Forgets the bend points of the arcs at the nodes that have moved.
    pub fn straighten_arcs(&mut self, has_moved: impl Fn(Node) -> bool) {
        let Extras { arcs, arc_details, .. } = &mut self.extras;
        for arc in arcs
            .iter()
            .filter(|arc| has_moved(arc.place.into()) || has_moved(arc.transition.into()))
        {
            if arc_details.bends.contains_key(&arc.arc_key) {
                Arc::make_mut(arc_details).bends.remove(&arc.arc_key);
            }
        }
    }

    /// Where the file draws a node.
    pub fn position(&self, node: impl Into<Node>) -> Option<Position> {
        self.positions.get(node.into())
    }

    /// Says where to draw a node.
    pub fn set_position(&mut self, node: impl Into<Node>, position: Position) {
        self.positions.set(node.into(), Some(position));
    }

    /// What kind of file the net came from.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The coloured net that this net was made from, if the file has one.
    pub fn colours(&self) -> Option<&Colours> {
        self.colours.as_deref()
    }

    /// What the file's own tool calls nodes besides their ids and names: `Component.Place` in TAPAAL,
    /// and in CPN Tools `Page'Place` and the ids and names of ports and fused places. Of a coloured
    /// net, the [folded](Colours::folded) document has them.
    pub fn aliases(&self) -> &[(String, Node)] {
        &self.extras.aliases
    }

    /// Whether the transition stands for no activity, so that logs do not show it.
    pub fn is_silent(&self, transition: TransitionId) -> bool {
        self.extras.silent.contains(&transition)
    }

    /// Marks a transition as silent.
    pub fn set_silent(&mut self, transition: TransitionId) {
        self.extras.silent.insert(transition);
    }

    /// The markings in which a run may end, each as its marked places and their tokens.
    pub fn final_markings(&self) -> &[Vec<(PlaceId, u64)>] {
        &self.extras.final_markings
    }

    /// Adds a marking in which a run may end.
    pub fn add_final_marking(&mut self, marked: Vec<(PlaceId, u64)>) {
        self.extras.final_markings.push(marked);
    }

    /// Forgets the net's final markings.
    pub fn clear_final_markings(&mut self) {
        self.extras.final_markings.clear();
    }

    /// The names of the net's features and the file's traits, in alphabetical order.
    pub fn features(&self) -> Vec<String> {
        let mut names: Vec<_> = self.net.features().iter().map(ToString::to_string).collect();
        names.extend(self.traits.iter().map(ToString::to_string));
        names.extend(self.colours.iter().map(|_| "colours".into()));
        names.sort();
        names
    }

    /// A part of the net, with all that the file said about that part.
    pub fn slice(&self, subnet: &Subnet) -> Self {
        self.revised(subnet.to_net(&self.net), &subnet.nodes().map(Some).collect::<Vec<_>>())
    }

    /// A document for `net`, with all that the file said about the nodes that `net` shares with
    /// this document. `origins` has, for each of the new [nodes](Net::nodes), the old node that it
    /// was.
    pub fn revised(&self, net: Net<'static>, origins: &[Option<Node>]) -> Self {
        let mut revised = Self::new(&self.id, net);
        (revised.name, revised.spelling) = (self.name.clone(), self.spelling);
        revised.traits.clone_from(&self.traits);
        revised.extras = self.extras.renumbered(&self.net, &revised.net, origins);
        revised.origin = self.origin;
        for (original, copy) in origins.iter().zip(revised.net.nodes()) {
            revised.positions.set(copy, original.and_then(|node| self.position(node)));
        }
        revised
    }

    /// Fails if no net of a file was `taken`, and warns of those that were `passed` over unasked.
    pub(crate) fn report_choice(
        &mut self,
        wanted: Option<&str>,
        taken: bool,
        passed: Vec<String>,
    ) -> Result<(), Cause> {
        match wanted {
            Some(wanted) if !taken => {
                return Err(Cause::NoSuchNet { wanted: wanted.into(), found: passed });
            }
            None if !taken => {
                return Err(Cause::NotANet("the file has no active <net> element".into()));
            }
            None if !passed.is_empty() => {
                let count = passed.len() + 1;
                let id = &self.id;
                self.warn(format!("the file has {count} nets; took the first, {id:?}, and not {passed:?} (--net picks one)"));
            }
            _ => {}
        }
        self.extras.other_nets = passed;
        Ok(())
    }

    /// Adds a warning, unless it was given already. Past the first few, one last warning says that
    /// there are more.
    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        // A judgement: enough to show a file's kinds of trouble, without burying the result.
        const MOST: usize = 10;
        const MORE: &str = "the file gives rise to more warnings than these";
        let warning = warning.into();
        if self.warnings.contains(&warning) || self.warnings.iter().any(|it| it == MORE) {
            return;
        }
        self.warnings.push(if self.warnings.len() < MOST { warning } else { MORE.into() });
    }

    pub(crate) fn warn_of_ignored_traits(&mut self) {
        let ignored: Vec<_> = self.traits.iter().filter_map(|each| each.words().1).collect();
        if !ignored.is_empty() {
            self.warnings
                .push(format!("using the plain net underneath; ignored: {}", ignored.join("; ")));
        }
    }
}
