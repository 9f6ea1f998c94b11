//! Snoopy. Every node, value and shape has a number of its own, and lies in the list of its class.

use pnslice_core::ArcKind;

use super::numbers::FreshNumbers;
use crate::xml::edit::Edit;
use crate::xml::edit_syntax::{Addition, ArcPath, EditSyntax, End, NewArc, NewNode, cannot_hold};
use crate::xml::fields::Kind;
use crate::xml::tree::Element;
use crate::xml::{Copied, Escaped};
use crate::{Position, WriteError};

pub struct Snoopy<'r> {
    root: &'r Element,
    numbers: FreshNumbers,
}

fn value<'e>(member: &'e Element, name: &str) -> Option<&'e Element> {
    member.children.iter().find(|child| child.attribute("name") == Some(name))
}

fn shape(member: &Element) -> Option<&Element> {
    member.child("graphics")?.children.first()
}

impl<'r> Snoopy<'r> {
    pub fn of(root: &'r Element) -> Self {
        Self {
            root,
            numbers: FreshNumbers::after(root.descendants().filter_map(|tag| tag.attribute("id"))),
        }
    }

    fn class(&self, name: &str) -> Result<&'r Element, WriteError> {
        let lists = self.root.all("nodeclasses").chain(self.root.all("edgeclasses"));
        let found = lists.filter_map(|list| value(list, name)).next();
        found.ok_or_else(|| cannot_hold(&format!("a new member of the class {name:?}")))
    }

    /// A value that is shown beside a shape.
    fn new_value(&self, name: &str, text: &str, shape: u64, below: u8) -> String {
        let id = self.numbers.next();
        let own_shape = self.numbers.next();
        format!(
            r#"<attribute name="{name}" id="{id}" net="1">{}<graphics count="1"><graphic yoff="{below}.00" id="{own_shape}" net="1" show="1" grparent="{shape}" state="1"/></graphics></attribute>"#,
            Escaped(text)
        )
    }
}

impl EditSyntax for Snoopy<'_> {
    fn end(&self, node: &Element) -> End {
        let [key, shape] = [Some(node), shape(node)]
            .map(|it| it.and_then(|it| it.attribute("id")).unwrap_or_default().into());
        End { key, shape, at: None }
    }

    fn rename(&self, node: &Element, name: &str) -> Result<Vec<Edit>, WriteError> {
        let holder = value(node, "Name").ok_or_else(|| cannot_hold("a name for this node"))?;
        Ok(vec![Edit::own_text(holder, &Escaped(name).to_string())])
    }

    fn move_node(&self, node: &Element, _: Option<Position>, to: Position) -> Vec<Edit> {
        let [x, y] = [to.x, to.y].map(|it| format!("{it:.2}"));
        Vec::from_iter(shape(node).map(|shape| Edit::attributes(shape, &[("x", &x), ("y", &y)])))
    }

    fn set_weight(&self, arc: &Element, weight: u64) -> Vec<Edit> {
        Vec::from_iter(value(arc, "Multiplicity").map(|it| Edit::own_text(it, &weight.to_string())))
    }

    fn path<'a>(&self, arc: &'a Element) -> ArcPath<'a> {
        let points = shape(arc).and_then(|it| it.child("points"));
        ArcPath { points: points.iter().flat_map(|it| it.all("point")).collect(), has_ends: true }
    }

    fn straightened(&self, arc: &Element) -> Option<Edit> {
        Some(Edit::attributes(shape(arc)?.child("points")?, &[("count", "2")]))
    }

    fn new_node(&self, node: &NewNode) -> Result<(Addition<'_>, End), WriteError> {
        let id = self.numbers.next();
        let shape = self.numbers.next();
        let mut values = self.new_value("Name", node.name, shape, 20);
        if node.kind == Kind::Place {
            values += &self.new_value("Marking", "0", shape, 0);
        }
        let [x, y] = node.at.map_or([0.0; 2], |at| [at.x, at.y]);
        let markup = format!(
            r#"<node id="{id}" net="1">{values}<graphics count="1"><graphic x="{x:.2}" y="{y:.2}" id="{shape}" net="1" show="1" w="20.00" h="20.00" state="1" pen="0,0,0" brush="255,255,255"/></graphics></node>"#
        );
        let parent =
            Some(self.class(if node.kind == Kind::Place { "Place" } else { "Transition" })?);
        Ok((
            Addition { parent, tag: "node", markup },
            End { key: id.to_string(), shape: shape.to_string(), at: None },
        ))
    }

    fn new_arc(&self, arc: &NewArc) -> Result<Addition<'_>, WriteError> {
        let class = self.class(match arc.kind {
            ArcKind::Input | ArcKind::Output => "Edge",
            ArcKind::Inhibitor => "Inhibitor Edge",
            ArcKind::Reset => "Reset Edge",
        })?;
        let id = self.numbers.next();
        let shape = self.numbers.next();
        let weight = (arc.kind != ArcKind::Reset)
            .then(|| self.new_value("Multiplicity", &arc.weight.to_string(), shape, 0));
        let ends = [arc.source.at, arc.target.at].into_iter().flatten();
        let points: Vec<_> =
            ends.map(|Position { x, y }| format!(r#"<point x="{x:.2}" y="{y:.2}"/>"#)).collect();
        let markup = format!(
            r#"<edge source="{}" target="{}" id="{id}" net="1">{}<graphics count="1"><graphic id="{shape}" net="1" source="{}" target="{}" state="1" show="1" pen="0,0,0" brush="0,0,0"><points count="{}">{}</points></graphic></graphics></edge>"#,
            Copied(&arc.source.key),
            Copied(&arc.target.key),
            weight.unwrap_or_default(),
            Copied(&arc.source.shape),
            Copied(&arc.target.shape),
            points.len(),
            points.concat()
        );
        Ok(Addition { parent: Some(class), tag: "edge", markup })
    }
}
