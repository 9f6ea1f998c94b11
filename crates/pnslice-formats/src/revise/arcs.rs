//! The arcs of the document that get another kind or weight, or have to go.

use std::collections::{BTreeMap, BTreeSet};

use pnslice_core::{ArcKind, Net, Node};

use super::text::XmlText;
use crate::extras::weights;
use crate::xml::edit::Edit;
use crate::xml::fields::ArcType;
use crate::xml::ledger::ArcEntry;
use crate::xml::tree::Element;

/// Where two nodes lose one kind of arc and gain one other, the arc has changed its kind.
pub fn retyped(text: &XmlText, revised: &Net) -> Vec<Edit> {
    const KINDS: [ArcKind; 4] =
        [ArcKind::Input, ArcKind::Output, ArcKind::Inhibitor, ArcKind::Reset];
    let (syntax, elements, mut done) = (text.edit_syntax(), text.elements(), BTreeSet::new());
    let retype = |entry: &ArcEntry| {
        let Node::Transition(transition) = text.ledger.flattened(entry.transition.into())? else {
            return None;
        };
        let (wanted_place, wanted_transition) = text.wanted_pair(entry.place, transition);
        let old = weights(&text.document.net, entry.place, transition);
        let new = weights(revised, wanted_place, wanted_transition);
        let gained =
            KINDS.into_iter().find(|&kind| old[kind as usize] == 0 && new[kind as usize] > 0)?;
        let is_plain = !matches!(entry.written, ArcType::Read | ArcType::Both | ArcType::Transport);
        (is_plain && new[entry.kind as usize] == 0 && done.insert((entry.place, transition))).then(
            || Some(syntax.set_kind(elements.get(&entry.span.start)?.0, entry.kind, gained)),
        )?
    };
    text.ledger.arcs.iter().filter_map(retype).flatten().collect()
}

/// A single plain arc is changed where it stands. Any other arc that differs is removed, and comes
/// back as a plain arc when the missing arcs are added.
pub fn changed(text: &XmlText, revised: &Net, warnings: &mut Vec<String>) -> Vec<Edit> {
    let mut pairs: BTreeMap<_, Vec<&ArcEntry>> = BTreeMap::new();
    for entry in &text.ledger.arcs {
        if let Some(Node::Transition(transition)) = text.ledger.flattened(entry.transition.into()) {
            pairs.entry((transition, entry.place)).or_default().push(entry);
        }
    }
    let syntax = text.edit_syntax();
    let elements = text.elements();
    let mut edits = Vec::new();
    let mut gone = BTreeSet::new();
    let mut broken = BTreeSet::new();
    for (&(transition, place), entries) in &pairs {
        let (wanted_place, wanted_transition) = text.wanted_pair(place, transition);
        let (old, new) = (
            weights(&text.document.net, place, transition),
            weights(revised, wanted_place, wanted_transition),
        );
        let differs = |kind: ArcKind| old[kind as usize] != new[kind as usize];
        let is_loop = |entry: &&ArcEntry| matches!(entry.written, ArcType::Read | ArcType::Both);
        let is_loop_changed =
            entries.iter().any(is_loop) && (differs(ArcKind::Input) || differs(ArcKind::Output));
        for entry in entries {
            let is_in_loop =
                is_loop_changed && matches!(entry.kind, ArcKind::Input | ArcKind::Output);
            let is_alone = entries.iter().filter(|other| other.kind == entry.kind).count() == 1;
            let weight = new[entry.kind as usize];
            let element = elements.get(&entry.span.start);
            match element {
                _ if !is_in_loop && !differs(entry.kind) => {}
                _ if entry.written == ArcType::Transport => _ = broken.insert(entry.transition),
                Some((arc, _)) if !is_in_loop && is_alone && weight > 0 => {
                    edits.extend(syntax.set_weight(arc, weight))
                }
                _ => _ = gone.insert(entry.span.start),
            }
        }
    }
    // Half of a transport arc is not valid, so a transition that loses one half loses all its
    // transport arcs.
    let halves = text
        .ledger
        .arcs
        .iter()
        .filter(|it| it.written == ArcType::Transport && broken.contains(&it.transition));
    gone.extend(halves.map(|entry| entry.span.start));
    if !broken.is_empty() {
        warnings.push(
            "the transport arcs of an edited transition became plain arcs, without intervals"
                .into(),
        );
    }

    let mut losses: BTreeMap<u64, (&Element, i64)> = BTreeMap::new();
    for (arc, parent) in gone.iter().filter_map(|start| elements.get(start)) {
        edits.push(Edit::remove(arc.span.clone()));
        losses.entry(parent.span.start).or_insert((parent, 0)).1 -= 1;
    }
    edits.extend(
        losses
            .into_values()
            .filter_map(|(parent, change)| recounted(parent, change))
            .map(|tag| Edit::start_tag(&tag)),
    );
    let is_changed = !edits.is_empty();
    edits.extend(without_units(text, warnings, is_changed));
    edits
}

/// The new start tag of a list that states its length, as Snoopy's lists do, after that length has
/// changed by `change`.
pub fn recounted(list: &Element, change: i64) -> Option<Element> {
    let count = list.attribute("count")?.parse::<u64>().ok()?;
    let mut tag = list.start_tag();
    tag.set_attribute("count", &count.saturating_add_signed(change).to_string());
    Some(tag)
}

/// A NUPN's units are a promise about the net as it was, which other tools rely on.
pub fn without_units(text: &XmlText, warnings: &mut Vec<String>, is_changed: bool) -> Option<Edit> {
    let units =
        text.root.descendants().find(|tag| is_changed && tag.attribute("tool") == Some("nupn"))?;
    warnings.push("left out the NUPN units, which may not hold of the edited net".into());
    Some(Edit::remove(units.span.clone()))
}
