//! What an XML format must know to take an editor's changes.

use pnslice_core::ArcKind;

use crate::xml::edit::Edit;
use crate::xml::fields::Kind;
use crate::xml::tree::Element;
use crate::{Document, Position, WriteError};

/// A node that the file does not have yet.
pub struct NewNode<'a> {
    pub kind: Kind,
    /// An XML name that nothing in the file has.
    pub id: &'a str,
    /// The name that users see.
    pub name: &'a str,
    /// The position, in the coordinates of the element that will hold the node.
    pub at: Option<Position>,
}

/// One end of a new arc.
#[derive(Clone, Default)]
pub struct End {
    /// What the file's arcs call the node.
    pub key: String,
    /// What the file's arcs call the node's shape, where the shape has an id of its own.
    pub shape: String,
    pub at: Option<Position>,
}

/// An arc that the file does not have yet.
pub struct NewArc<'a> {
    /// An XML name that nothing in the file has.
    pub id: &'a str,
    pub kind: ArcKind,
    pub weight: u64,
    pub source: &'a End,
    pub target: &'a End,
    /// The element that holds the arc's ends.
    pub beside: &'a Element,
}

/// Markup for a new element.
pub struct Addition<'r> {
    /// The parent that the new element must have. By default that is the parent of its neighbours.
    pub parent: Option<&'r Element>,
    /// The new element's name. The element goes after the parent's last child with that name.
    pub tag: &'static str,
    pub markup: String,
}

/// The points that an arc is drawn through.
#[derive(Default)]
pub struct ArcPath<'a> {
    pub points: Vec<&'a Element>,
    /// Whether the first and the last point lie at the arc's nodes. The others are bends.
    pub has_ends: bool,
}

/// Moves the point that two attributes give.
pub fn shifted(point: &Element, keys: [&str; 2], by: Position) -> Option<Edit> {
    let old = Position::parse(point.attribute(keys[0])?, point.attribute(keys[1])?)?;
    let [x, y] = [old.x + by.x, old.y + by.y].map(|it| it.to_string());
    Some(Edit::attributes(point, &[(keys[0], &x), (keys[1], &y)]))
}

/// Makes the [`EditSyntax`] for the document with this root.
pub type MakeEditSyntax = for<'r> fn(&'r Element) -> Box<dyn EditSyntax + 'r>;

/// The markup in which one document's tool expects each kind of edit.
pub trait EditSyntax {
    /// What arcs call the node of this element.
    fn end(&self, node: &Element) -> End {
        End { key: node.attribute("id").unwrap_or_default().into(), ..End::default() }
    }

    /// The position that a node's element states, if the format counts it from the element's
    /// parent.
    fn relative_position(&self, _node: &Element) -> Option<Position> {
        None
    }

    /// Whether formulas in the file go by the names of nodes, and not by their ids.
    fn goes_by_names(&self) -> bool {
        true
    }

    /// Whether an arc can join only nodes that one element holds.
    fn has_components(&self) -> bool {
        false
    }

    fn rename(&self, node: &Element, name: &str) -> Result<Vec<Edit>, WriteError>;

    /// In a format whose arcs refer to nodes by name, updates the arcs on the page of `node`.
    /// `names` gives the new name for an old one.
    fn follow_names(&self, _node: &Element, _names: &dyn Fn(&str) -> Option<String>) -> Vec<Edit> {
        Vec::new()
    }

    /// Moves a node that was read as being at `from`.
    fn move_node(&self, node: &Element, from: Option<Position>, to: Position) -> Vec<Edit>;

    fn set_capacity(
        &self,
        _place: &Element,
        _capacity: Option<u64>,
    ) -> Result<Vec<Edit>, WriteError> {
        Err(cannot_hold("a capacity"))
    }

    fn set_weight(&self, arc: &Element, weight: u64) -> Vec<Edit>;

    /// Gives an arc another kind where it stands, so that it keeps its id and its data. An arc that
    /// gets no edits is removed, and added anew.
    fn set_kind(&self, _arc: &Element, _from: ArcKind, _to: ArcKind) -> Vec<Edit> {
        Vec::new()
    }

    fn path<'a>(&self, arc: &'a Element) -> ArcPath<'a>;

    /// Moves a point of an arc's [`path`](Self::path) by some of the reader's coordinates.
    fn shift(&self, point: &Element, by: Position) -> Vec<Edit> {
        Vec::from_iter(shifted(point, ["x", "y"], by))
    }

    /// What else must change once an arc's path has lost its bends.
    fn straightened(&self, _arc: &Element) -> Option<Edit> {
        None
    }

    /// The edits that give the document these final markings, each by the ids of its places, unless
    /// the format has none.
    fn set_final_markings(
        &self,
        _net: &Element,
        _markings: &[Vec<(String, u64)>],
    ) -> Option<Vec<Edit>> {
        None
    }

    /// What the file's own tool will misread in a net, though pnslice will not.
    fn caveats(&self, _document: &Document) -> Vec<String> {
        Vec::new()
    }

    /// The markup for a new node without tokens, and what arcs will call that node.
    fn new_node(&self, node: &NewNode) -> Result<(Addition<'_>, End), WriteError>;

    fn new_arc(&self, arc: &NewArc) -> Result<Addition<'_>, WriteError>;
}

pub fn cannot_hold(what: &str) -> WriteError {
    WriteError::CannotHold {
        format: "same",
        what: format!("{what} in this kind of file; pnml can"),
    }
}

/// Refuses a name that is no identifier, for the tools whose formulas need one.
pub fn require_identifier(name: &str) -> Result<(), WriteError> {
    let is_one = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_one { Ok(()) } else { Err(cannot_hold(&format!("the name {name:?}"))) }
}
