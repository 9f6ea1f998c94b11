//! TAPAAL, which has everything in attributes.

use pnslice_core::ArcKind;

use crate::same::marking::{self, CountStyle};
use crate::xml::Copied;
use crate::xml::edit::Edit;
use crate::xml::edit_syntax::{
    Addition, ArcPath, EditSyntax, End, NewArc, NewNode, cannot_hold, require_identifier, shifted,
};
use crate::xml::fields::Kind;
use crate::xml::tree::Element;
use crate::{Position, WriteError};

pub struct Tapaal<'r> {
    root: &'r Element,
    /// The file's arcs state no `type`. A checker that reads it refuses timed ones.
    is_untyped: bool,
    /// The file is for TAPAAL's engines, and has a tag for each kind of arc.
    is_for_engine: bool,
    /// The file's arcs have inscriptions over the one colour `dot`.
    has_dots: bool,
}

impl<'r> Tapaal<'r> {
    pub fn of(root: &'r Element) -> Option<Self> {
        let has = |name| root.descendants().any(|tag| tag.name() == name);
        let is_its = root
            .descendants()
            .any(|tag| tag.name() == "place" && tag.attribute("initialMarking").is_some());
        let mut arcs = root.descendants().filter(|tag| tag.name() == "arc");
        is_its.then(|| Self {
            root,
            is_untyped: has("arc") && arcs.all(|arc| arc.attribute("type").is_none()),
            is_for_engine: has("inputArc") || has("outputArc"),
            has_dots: has("hlinscription"),
        })
    }
}

impl EditSyntax for Tapaal<'_> {
    fn has_components(&self) -> bool {
        true
    }

    fn rename(&self, node: &Element, name: &str) -> Result<Vec<Edit>, WriteError> {
        require_identifier(name)?;
        Ok(vec![Edit::attributes(node, &[("name", name)])])
    }

    /// An inactive component is not read, but its nodes stay shared only under their new names.
    fn follow_names(&self, _: &Element, new_name: &dyn Fn(&str) -> Option<String>) -> Vec<Edit> {
        let follow = |node: &Element| {
            let (old, tag) = (node.attribute("name")?, format!("shared-{}", node.name()));
            self.root
                .descendants()
                .find(|it| it.name() == tag && it.attribute("name") == Some(old))?;
            Some(Edit::attributes(node, &[("name", &new_name(old)?)]))
        };
        let inactive = self.root.descendants().filter(|it| it.attribute("active") == Some("false"));
        inactive.flat_map(|net| &net.children).filter_map(follow).collect()
    }

    fn move_node(&self, node: &Element, _: Option<Position>, to: Position) -> Vec<Edit> {
        let [x, y] = [to.x, to.y].map(|it| it.round().to_string());
        vec![Edit::attributes(node, &[("positionX", &x), ("positionY", &y)])]
    }

    fn set_weight(&self, arc: &Element, weight: u64) -> Vec<Edit> {
        let dots = arc.child("hlinscription").map(|it| Edit::content(it, &marking::dots(weight)));
        [Edit::attributes(arc, &[("weight", &weight.to_string())])]
            .into_iter()
            .chain(dots)
            .chain(
                arc.all("inscription")
                    .flat_map(|it| marking::label(it, weight, &CountStyle::default())),
            )
            .collect()
    }

    fn set_kind(&self, arc: &Element, from: ArcKind, to: ArcKind) -> Vec<Edit> {
        let kind = match (from, to) {
            _ if self.is_for_engine => return Vec::new(),
            (ArcKind::Input, ArcKind::Inhibitor) => "tapnInhibitor",
            (ArcKind::Inhibitor, ArcKind::Input) => "timed",
            _ => return Vec::new(),
        };
        vec![Edit::attributes(arc, &[("type", kind), ("inscription", "[0,inf)")])]
    }

    fn path<'a>(&self, arc: &'a Element) -> ArcPath<'a> {
        ArcPath { points: arc.all("arcpath").collect(), has_ends: true }
    }

    fn shift(&self, point: &Element, by: Position) -> Vec<Edit> {
        Vec::from_iter(shifted(point, ["xCoord", "yCoord"], by))
    }

    fn new_node(&self, node: &NewNode) -> Result<(Addition<'_>, End), WriteError> {
        require_identifier(node.name)?;
        let (tag, own) = match node.kind {
            Kind::Place => ("place", r#"initialMarking="0" invariant="&lt; inf""#),
            Kind::Transition => {
                ("transition", r#"angle="0" infiniteServer="false" priority="0" urgent="false""#)
            }
        };
        let Position { x, y } = node.at.unwrap_or(Position { x: 0.0, y: 0.0 });
        let markup = format!(
            r#"<{tag} id="{}" name="{}" {own} displayName="true" nameOffsetX="0" nameOffsetY="0" positionX="{x:.0}" positionY="{y:.0}"/>"#,
            node.id, node.name
        );
        Ok((Addition { parent: None, tag, markup }, End { key: node.id.into(), ..End::default() }))
    }

    fn new_arc(&self, arc: &NewArc) -> Result<Addition<'_>, WriteError> {
        let (engine_tag, kind, inscription) = match arc.kind {
            ArcKind::Input => ("inputArc", "timed", "[0,inf)"),
            ArcKind::Output => ("outputArc", "normal", "1"),
            ArcKind::Inhibitor => ("inhibitorArc", "tapnInhibitor", "[0,inf)"),
            ArcKind::Reset => return Err(cannot_hold("a reset arc")),
        };
        let (tag, own) = match self.is_for_engine {
            true => (engine_tag, format!(r#" inscription="{inscription}""#)),
            false if self.is_untyped && arc.kind != ArcKind::Inhibitor => {
                ("arc", format!(r#" id="{}""#, arc.id))
            }
            false => (
                "arc",
                format!(
                    r#" id="{}" type="{kind}" nameOffsetX="0" nameOffsetY="0" inscription="{inscription}""#,
                    arc.id
                ),
            ),
        };
        let dots = self
            .has_dots
            .then(|| format!("<hlinscription>{}</hlinscription>", marking::dots(arc.weight)));
        let markup = format!(
            r#"<{tag}{own} source="{}" target="{}" weight="{}">{}</{tag}>"#,
            Copied(&arc.source.key),
            Copied(&arc.target.key),
            arc.weight,
            dots.unwrap_or_default()
        );
        Ok(Addition { parent: None, tag, markup })
    }
}
