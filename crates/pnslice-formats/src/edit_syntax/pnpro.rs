//! GreatSPN's projects. A node's name is its id too.

use pnslice_core::ArcKind;

use crate::editors::pnpro_conventions::{ArcAttributes, SCALE};
use crate::xml::Copied;
use crate::xml::edit::Edit;
use crate::xml::edit_syntax::{
    Addition, ArcPath, EditSyntax, End, NewArc, NewNode, cannot_hold, require_identifier, shifted,
};
use crate::xml::fields::Kind;
use crate::xml::tree::Element;
use crate::{Position, WriteError};

/// The edits for the project with this root element.
pub struct Pnpro<'r>(pub &'r Element);

impl EditSyntax for Pnpro<'_> {
    fn end(&self, node: &Element) -> End {
        End { key: node.attribute("name").unwrap_or_default().into(), ..End::default() }
    }

    fn rename(&self, node: &Element, name: &str) -> Result<Vec<Edit>, WriteError> {
        require_identifier(name)?;
        Ok(vec![Edit::attributes(node, &[("name", name)])])
    }

    fn follow_names(&self, node: &Element, names: &dyn Fn(&str) -> Option<String>) -> Vec<Edit> {
        let page = self.0.all("gspn").filter(|page| page.span.contains(&node.span.start));
        let arcs = page.flat_map(Element::descendants).filter(|tag| tag.name() == "arc");
        let follow = |arc: &Element| {
            let mut tag = arc.start_tag();
            for key in ["head", "tail"] {
                arc.attribute(key)
                    .and_then(names)
                    .iter()
                    .for_each(|name| tag.set_attribute(key, name));
            }
            (tag.attributes != arc.attributes).then(|| Edit::start_tag(&tag))
        };
        arcs.filter_map(follow).collect()
    }

    fn move_node(&self, node: &Element, _: Option<Position>, to: Position) -> Vec<Edit> {
        let [x, y] = [to.x, to.y].map(|it| (it / SCALE).to_string());
        vec![Edit::attributes(node, &[("x", &x), ("y", &y)])]
    }

    fn set_weight(&self, arc: &Element, weight: u64) -> Vec<Edit> {
        vec![Edit::attributes(arc, &[(ArcAttributes::of(self.0).weight, &weight.to_string())])]
    }

    fn path<'a>(&self, arc: &'a Element) -> ArcPath<'a> {
        ArcPath { points: arc.all("point").collect(), has_ends: false }
    }

    fn shift(&self, point: &Element, by: Position) -> Vec<Edit> {
        Vec::from_iter(shifted(point, ["x", "y"], Position { x: by.x / SCALE, y: by.y / SCALE }))
    }

    /// `mult-k` places the weight by counting the path's segments.
    fn straightened(&self, arc: &Element) -> Option<Edit> {
        let mut tag = arc.start_tag();
        tag.remove_attribute("mult-k").map(|_| Edit::start_tag(&tag))
    }

    fn new_node(&self, node: &NewNode) -> Result<(Addition<'_>, End), WriteError> {
        require_identifier(node.name)?;
        let (tag, own) =
            if node.kind == Kind::Place { ("place", "") } else { ("transition", r#" type="EXP""#) };
        let [x, y] = node.at.map_or([0.0; 2], |at| [at.x / SCALE, at.y / SCALE]);
        let markup = format!(r#"<{tag} name="{}"{own} x="{x}" y="{y}"/>"#, node.name);
        Ok((
            Addition { parent: None, tag, markup },
            End { key: node.name.into(), ..End::default() },
        ))
    }

    fn new_arc(&self, arc: &NewArc) -> Result<Addition<'_>, WriteError> {
        let kind = match arc.kind {
            ArcKind::Input => "INPUT",
            ArcKind::Output => "OUTPUT",
            ArcKind::Inhibitor => "INHIBITOR",
            ArcKind::Reset => return Err(cannot_hold("a reset arc")),
        };
        let (tail, head) = (Copied(&arc.source.key), Copied(&arc.target.key));
        let keys = ArcAttributes::of(self.0);
        let markup = format!(
            r#"<arc head="{head}" {}="{kind}" {}="{}" tail="{tail}"/>"#,
            keys.kind, keys.weight, arc.weight
        );
        let page = self.0.all("gspn").find(|page| page.span.contains(&arc.beside.span.start));
        Ok(Addition { parent: page.and_then(|page| page.child("edges")), tag: "arc", markup })
    }
}
