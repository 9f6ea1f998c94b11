//! PNML, in ISO's spelling, PIPE's or Renew's.

use pnslice_core::{ArcKind, Feature};

use crate::pnml::write::pipe_caveats;
use crate::same::marking::{self, CountStyle};
use crate::xml::edit::Edit;
use crate::xml::edit_syntax::{
    Addition, ArcPath, EditSyntax, End, NewArc, NewNode, cannot_hold, shifted,
};
use crate::xml::fields::Kind;
use crate::xml::tree::Element;
use crate::xml::{Copied, Escaped};
use crate::{Document, Position, WriteError};

pub struct Pnml<'r> {
    count_style: CountStyle,
    prefix: &'r str,
    /// Whether arcs have PIPE's paths. PIPE does not load an arc without one.
    has_paths: bool,
    /// WoPeD counts the positions of a node's name, trigger and resource from the page, and not from
    /// the node.
    is_woped: bool,
}

impl<'r> Pnml<'r> {
    pub fn of(root: &'r Element) -> Self {
        let net = root.descendants().find(|tag| tag.name() == "net").unwrap_or(root);
        let has_paths = root.descendants().any(|tag| tag.name() == "arcpath");
        let is_woped = root.descendants().any(|tag| tag.attribute("tool") == Some("WoPeD"));
        Self { count_style: CountStyle::of(root), prefix: net.prefix(), has_paths, is_woped }
    }

    fn tagged(&self, name: &str, markup: &str) -> String {
        format!("<{0}{name}>{markup}</{0}{name}>", self.prefix)
    }

    fn text(&self, text: &str) -> String {
        let holder = if self.count_style.has_values { "value" } else { "text" };
        self.tagged(holder, &Escaped(text).to_string())
    }

    fn position(&self, Position { x, y }: Position) -> String {
        format!(r#"<{}position x="{x}" y="{y}"/>"#, self.prefix)
    }

    /// The children that tell an arc's kind.
    fn kind(&self, kind: ArcKind) -> String {
        let prefix = self.prefix;
        let special = match kind {
            ArcKind::Inhibitor => Some("inhibitor"),
            ArcKind::Reset => Some(if self.count_style.is_renew { "clear" } else { "reset" }),
            ArcKind::Input | ArcKind::Output => None,
        };
        match special {
            _ if self.count_style.is_renew => {
                self.tagged("type", &self.text(special.unwrap_or("ordinary")))
            }
            // PIPE and TINA look at `type`, and ProM and pm4py at `arctype`.
            Some(kind) => {
                format!(r#"<{prefix}type value="{kind}"/>"#)
                    + &self.tagged("arctype", &self.tagged("text", kind))
            }
            None if self.has_paths => format!(r#"<{prefix}type value="normal"/>"#),
            None => String::new(),
        }
    }

    /// Gives a label this text, and keeps where it is drawn.
    fn set_label(&self, owner: &Element, name: &str, text: &str) -> Vec<Edit> {
        let holders = owner.all(name).flat_map(|label| label.all("text").chain(label.all("value")));
        let mut edits: Vec<_> =
            holders.map(|it| Edit::content(it, &Escaped(text).to_string())).collect();
        if edits.is_empty() {
            edits.push(Edit::child(owner, name, &self.text(text)));
        }
        edits
    }
}

impl EditSyntax for Pnml<'_> {
    fn goes_by_names(&self) -> bool {
        false
    }

    fn rename(&self, node: &Element, name: &str) -> Result<Vec<Edit>, WriteError> {
        let mut edits = self.set_label(node, "name", name);
        // An annotation of ours would give the old name back.
        let ours = node.all("toolspecific").filter(|it| it.attribute("tool") == Some("pnslice"));
        for text in ours.filter_map(|it| it.child("text")) {
            let others = text.text.split_whitespace().filter(|word| !word.starts_with("name="));
            edits.push(Edit::content(
                text,
                &Escaped(&others.collect::<Vec<_>>().join(" ")).to_string(),
            ));
        }
        Ok(edits)
    }

    fn move_node(&self, node: &Element, from: Option<Position>, to: Position) -> Vec<Edit> {
        let (x, y) = (to.x.to_string(), to.y.to_string());
        let graphics = node.child("graphics");
        let own = match (graphics, graphics.and_then(|it| it.child("position"))) {
            (_, Some(position)) => Edit::attributes(position, &[("x", &x), ("y", &y)]),
            (Some(graphics), None) => Edit::prepend(graphics, &self.position(to)),
            (None, None) => Edit::child(node, "graphics", &self.position(to)),
        };
        // WoPeD does not scroll to the left of its origin, or above it.
        let carry = |point: &Element| {
            let old = Position::parse(point.attribute("x")?, point.attribute("y")?)?;
            let by = Position { x: (to.x - from?.x).max(-old.x), y: (to.y - from?.y).max(-old.y) };
            shifted(point, ["x", "y"], by)
        };
        let belongings = node.all("name").chain(node.all("toolspecific")).filter(|_| self.is_woped);
        let points = belongings
            .flat_map(Element::descendants)
            .filter(|it| ["offset", "position"].contains(&it.name()));
        points.filter_map(carry).chain([own]).collect()
    }

    fn set_capacity(
        &self,
        place: &Element,
        capacity: Option<u64>,
    ) -> Result<Vec<Edit>, WriteError> {
        // Editors write 0 for no limit.
        if capacity == Some(0) {
            return Err(WriteError::CannotHold { format: "PNML", what: "a capacity of 0".into() });
        }
        Ok(self.set_label(place, "capacity", &capacity.unwrap_or(0).to_string()))
    }

    fn set_weight(&self, arc: &Element, weight: u64) -> Vec<Edit> {
        let mut edits = match arc.child("inscription") {
            Some(label) => marking::label(label, weight, &self.count_style),
            None => vec![Edit::child(
                arc,
                "inscription",
                &marking::count(self.prefix, weight, &self.count_style),
            )],
        };
        // Petri.NET repeats the weight in its tool data.
        let repeated = arc
            .all("toolspecific")
            .flat_map(Element::descendants)
            .filter(|tag| tag.name() == "weight");
        edits.extend(repeated.map(|tag| Edit::content(tag, &weight.to_string())));
        edits
    }

    fn set_kind(&self, arc: &Element, from: ArcKind, to: ArcKind) -> Vec<Edit> {
        let Some([source, target]) =
            arc.attribute("source").zip(arc.attribute("target")).map(<[_; 2]>::from)
        else {
            return Vec::new();
        };
        let is_turned = (from == ArcKind::Output) != (to == ArcKind::Output);
        let mut tag = arc.start_tag();
        if is_turned {
            tag.set_attribute("source", target);
            tag.set_attribute("target", source);
        }
        let is_outdated = |child: &&Element| {
            ["type", "arctype"].contains(&child.name())
                || (to == ArcKind::Reset && child.name() == "inscription")
        };
        if arc.children.is_empty() {
            return vec![Edit::content(&tag, &self.kind(to))];
        }
        let mut start = Edit::start_tag(&tag);
        start.text += &self.kind(to);
        let mut edits = vec![start];
        edits.extend(
            arc.children.iter().filter(is_outdated).map(|it| Edit::remove(it.span.clone())),
        );
        let points = self.path(arc).points;
        for (point, opposite) in points.iter().zip(points.iter().rev()).filter(|_| is_turned) {
            let [x, y] = ["x", "y"].map(|key| (key, opposite.attribute(key).unwrap_or("0")));
            edits.push(Edit::attributes(point, &[x, y]));
        }
        edits
    }

    fn path<'a>(&self, arc: &'a Element) -> ArcPath<'a> {
        match self.has_paths {
            true => ArcPath { points: arc.all("arcpath").collect(), has_ends: true },
            false => ArcPath {
                points: arc.all("graphics").flat_map(|it| it.all("position")).collect(),
                has_ends: false,
            },
        }
    }

    fn set_final_markings(
        &self,
        net: &Element,
        markings: &[Vec<(String, u64)>],
    ) -> Option<Vec<Edit>> {
        let place = |(id, tokens): &(String, u64)| {
            let text = self.tagged("text", &tokens.to_string());
            format!(r#"<{0}place idref="{1}">{text}</{0}place>"#, self.prefix, Copied(id))
        };
        let marking =
            |marked: &Vec<_>| self.tagged("marking", &marked.iter().map(place).collect::<String>());
        let is_old = |it: &&Element| {
            ["finalmarkings", "finalmarking"].contains(&&*it.name().to_ascii_lowercase())
        };
        let mut edits: Vec<_> =
            net.descendants().filter(is_old).map(|it| Edit::remove(it.span.clone())).collect();
        if !markings.is_empty() {
            let (end, all) =
                (net.children.last()?.span.end, markings.iter().map(marking).collect::<String>());
            edits.push(Edit::replace(end..end, self.tagged("finalmarkings", &all)));
        }
        Some(edits)
    }

    fn caveats(&self, document: &Document) -> Vec<String> {
        let lacking = |feature| match feature {
            Feature::Capacity => "WoPeD has no capacities, and will ignore them".into(),
            kind => format!("WoPeD will take the {kind} arcs for ordinary input arcs"),
        };
        match (self.is_woped, self.has_paths || self.count_style.has_values) {
            (true, _) => document.net.features().into_iter().map(lacking).collect(),
            (_, true) => pipe_caveats(document),
            _ => Vec::new(),
        }
    }

    fn new_node(&self, node: &NewNode) -> Result<(Addition<'_>, End), WriteError> {
        let tag = if node.kind == Kind::Place { "place" } else { "transition" };
        let mut content = self.tagged("name", &self.text(node.name));
        content.extend(node.at.map(|at| self.tagged("graphics", &self.position(at))));
        if self.has_paths && node.kind == Kind::Place {
            content +=
                &self.tagged("initialMarking", &marking::count(self.prefix, 0, &self.count_style));
        }
        let markup = format!(r#"<{0}{tag} id="{1}">{content}</{0}{tag}>"#, self.prefix, node.id);
        Ok((Addition { parent: None, tag, markup }, End { key: node.id.into(), ..End::default() }))
    }

    fn new_arc(&self, arc: &NewArc) -> Result<Addition<'_>, WriteError> {
        let prefix = self.prefix;
        let mut content = String::new();
        if let Some(objection) = self.count_style.objection(arc.weight) {
            return Err(cannot_hold(&objection));
        }
        // WoPeD and PIPE expect an inscription on each arc.
        if arc.weight != 1 || self.count_style.has_values || self.is_woped {
            content +=
                &self.tagged("inscription", &marking::count(prefix, arc.weight, &self.count_style));
        }
        if self.has_paths {
            let path = [arc.source.at, arc.target.at].into_iter().flatten();
            for (number, Position { x, y }) in path.enumerate() {
                content += &format!(
                    r#"<{prefix}arcpath id="{number:03}" x="{x}" y="{y}" curvePoint="false"/>"#
                );
            }
        }
        content += &self.kind(arc.kind);
        let (source, target) = (Copied(&arc.source.key), Copied(&arc.target.key));
        let start = format!(r#"<{prefix}arc id="{}" source="{source}" target="{target}""#, arc.id);
        let markup = if content.is_empty() {
            start + "/>"
        } else {
            format!("{start}>{content}</{prefix}arc>")
        };
        Ok(Addition { parent: None, tag: "arc", markup })
    }
}
