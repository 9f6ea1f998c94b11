//! PNEditor and Petriflow, where every value is a child element.

use pnslice_core::ArcKind;

use super::numbers::FreshNumbers;
use crate::xml::edit::Edit;
use crate::xml::edit_syntax::{Addition, ArcPath, EditSyntax, End, NewArc, NewNode};
use crate::xml::fields::Kind;
use crate::xml::tree::Element;
use crate::xml::{Copied, Escaped};
use crate::{Position, WriteError};

pub struct PnEditor {
    /// PNEditor takes only numbers for ids. Petriflow has no subnets, and takes any text.
    numbers: Option<FreshNumbers>,
}

impl PnEditor {
    pub fn of(root: &Element) -> Self {
        let ids = root.descendants().filter(|tag| tag.name() == "id").map(|id| id.text.as_str());
        let has_subnet = root.child("subnet").or(root.child("rootSubnet")).is_some();
        Self { numbers: has_subnet.then(|| FreshNumbers::after(ids)) }
    }
}

impl EditSyntax for PnEditor {
    fn end(&self, node: &Element) -> End {
        End { key: node.text_of("id").unwrap_or_default().into(), ..End::default() }
    }

    fn relative_position(&self, node: &Element) -> Option<Position> {
        Position::parse(node.text_of("x")?, node.text_of("y")?)
    }

    fn goes_by_names(&self) -> bool {
        false
    }

    fn rename(&self, node: &Element, name: &str) -> Result<Vec<Edit>, WriteError> {
        let holder = if node.child("label").is_none() && node.child("title").is_some() {
            "title"
        } else {
            "label"
        };
        Ok(vec![Edit::child(node, holder, &Escaped(name).to_string())])
    }

    fn move_node(&self, node: &Element, from: Option<Position>, to: Position) -> Vec<Edit> {
        let both = from.zip(self.relative_position(node));
        let (x, y) =
            both.map_or((to.x, to.y), |(from, own)| (own.x + to.x - from.x, own.y + to.y - from.y));
        vec![
            Edit::child(node, "x", &x.round().to_string()),
            Edit::child(node, "y", &y.round().to_string()),
        ]
    }

    fn set_weight(&self, arc: &Element, weight: u64) -> Vec<Edit> {
        vec![Edit::child(arc, "multiplicity", &weight.to_string())]
    }

    fn set_kind(&self, arc: &Element, from: ArcKind, to: ArcKind) -> Vec<Edit> {
        let is_turned = (from == ArcKind::Output) != (to == ArcKind::Output);
        Vec::from_iter((!is_turned).then(|| Edit::child(arc, "type", kind(to))))
    }

    fn path<'a>(&self, arc: &'a Element) -> ArcPath<'a> {
        let is_bend = |it: &&Element| it.name().eq_ignore_ascii_case("breakpoint");
        ArcPath { points: arc.descendants().filter(is_bend).collect(), has_ends: false }
    }

    fn shift(&self, point: &Element, by: Position) -> Vec<Edit> {
        let shifted = |(name, by): (&str, f64)| {
            let old: f64 = point.text_of(name)?.parse().ok()?;
            Some(Edit::child(point, name, &(old + by).round().to_string()))
        };
        [("x", by.x), ("y", by.y)].into_iter().filter_map(shifted).collect()
    }

    fn new_node(&self, node: &NewNode) -> Result<(Addition<'_>, End), WriteError> {
        let key =
            self.numbers.as_ref().map_or(node.id.into(), |numbers| numbers.next().to_string());
        let (tag, own) = match (node.kind, &self.numbers) {
            (Kind::Place, Some(_)) => ("place", "<tokens>0</tokens><isStatic>false</isStatic>"),
            (Kind::Place, None) => ("place", "<tokens>0</tokens><static>false</static>"),
            (Kind::Transition, _) => ("transition", ""),
        };
        let [x, y] = node.at.map_or([0.0; 2], |at| [at.x.round(), at.y.round()]);
        let label = Escaped(node.name);
        let markup =
            format!("<{tag}><id>{key}</id><x>{x}</x><y>{y}</y><label>{label}</label>{own}</{tag}>");
        Ok((Addition { parent: None, tag, markup }, End { key, ..End::default() }))
    }

    fn new_arc(&self, arc: &NewArc) -> Result<Addition<'_>, WriteError> {
        let kind = kind(arc.kind);
        let id =
            if self.numbers.is_none() { format!("<id>{}</id>", arc.id) } else { String::new() };
        let markup = format!(
            "<arc>{id}<type>{kind}</type><sourceId>{}</sourceId><destinationId>{}</destinationId><multiplicity>{}</multiplicity></arc>",
            Copied(&arc.source.key),
            Copied(&arc.target.key),
            arc.weight
        );
        Ok(Addition { parent: None, tag: "arc", markup })
    }
}

fn kind(kind: ArcKind) -> &'static str {
    match kind {
        ArcKind::Input | ArcKind::Output => "regular",
        ArcKind::Inhibitor => "inhibitor",
        ArcKind::Reset => "reset",
    }
}
