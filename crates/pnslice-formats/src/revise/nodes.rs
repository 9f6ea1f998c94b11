//! The changes to nodes that the document has.

use foldhash::HashMap;
use pnslice_core::{Net, Node, PlaceId};

use super::text::{Occurrence, XmlText};
use crate::same::marking::{self, CountStyle};
use crate::same::mentions::{Dropped, RATES, is_formula};
use crate::xml::edit::Edit;
use crate::xml::edit_syntax::{EditSyntax, cannot_hold};
use crate::xml::is_xml;
use crate::xml::ledger::Role;
use crate::xml::tree::Element;
use crate::{Document, WriteError};

/// Refuses a name that XML cannot spell, or that another node has too where the file goes by names.
pub fn require_writable(syntax: &dyn EditSyntax, net: &Net, node: Node) -> Result<(), WriteError> {
    let own = net.name_or_id(node);
    if !is_xml(own) {
        return Err(cannot_hold(&format!("the name {own:?}")));
    }
    let clashes = syntax.goes_by_names()
        && net.nodes().any(|other| other != node && net.name_or_id(other) == own);
    if clashes { Err(cannot_hold(&format!("two nodes called {own:?}"))) } else { Ok(()) }
}

pub fn names(
    text: &XmlText,
    base: &Net,
    revised: &Document,
    origins: &[Option<Node>],
    warnings: &mut Vec<String>,
) -> Result<Vec<Edit>, WriteError> {
    let syntax = text.edit_syntax();
    let mut edits = Vec::new();
    let mut renamed = HashMap::default();
    let mut beside = None;
    for Occurrence { element, role, node, .. } in text.occurrences() {
        let wanted = text.wanted(node);
        let new = revised.net.name_or_id(wanted);
        let old = origins[revised.net.node_index(wanted)].map_or(new, |it| base.name_or_id(it));
        if old != new && role != Role::Reference {
            require_writable(&*syntax, &revised.net, wanted)?;
            edits.extend(syntax.rename(element, new)?);
            renamed.insert(old.to_owned(), new);
            beside = Some(element);
        }
    }
    let new_name = |old: &str| renamed.get(old).map(|&new| new.to_owned());
    edits.extend(beside.into_iter().flat_map(|node| syntax.follow_names(node, &new_name)));

    let keys = text.ledger.nodes.iter().flat_map(|entry| &entry.keys);
    let is_renamed = |key: &&String| {
        renamed.keys().any(|old| {
            key.strip_suffix(old).is_some_and(|rest| rest.is_empty() || rest.ends_with(['.', '_']))
        })
    };
    let old_keys = keys.filter(is_renamed).cloned().collect::<Vec<_>>();
    let mut stale = Dropped::default();
    stale.add(&old_keys, false);
    let mentions = |tag: &Element| {
        (is_formula(tag.name()) && stale.is_in_formula(tag))
            || (tag.name() == "colList_col" && stale.is_in_text(&tag.text))
            || RATES.iter().filter_map(|key| tag.attribute(key)).any(|it| stale.is_in_text(it))
    };
    if syntax.goes_by_names() && !old_keys.is_empty() && text.root.descendants().any(mentions) {
        warnings.push("a query or a rate in the file still has the old name of a node".into());
    }
    Ok(edits)
}

pub fn positions(text: &XmlText, revised: &Document) -> Vec<Edit> {
    let syntax = text.edit_syntax();
    let shift = |it: Occurrence| {
        let (from, to) = (text.document.position(it.node), revised.position(text.wanted(it.node))?);
        (from != Some(to)).then(|| syntax.move_node(it.element, from, to))
    };
    text.occurrences()
        .into_iter()
        .filter(Occurrence::is_definition)
        .filter_map(shift)
        .flatten()
        .collect()
}

/// Each element that holds a place's values, with that place in the text and in the edited net.
fn places<'t>(text: &'t XmlText) -> impl Iterator<Item = (&'t Element, PlaceId, PlaceId)> {
    text.occurrences().into_iter().filter_map(|it| match (it.node, text.wanted(it.node)) {
        (Node::Place(own), Node::Place(wanted)) if it.role != Role::Reference => {
            Some((it.element, own, wanted))
        }
        _ => None,
    })
}

pub fn capacities(
    text: &XmlText,
    of: impl Fn(PlaceId) -> Option<u64>,
) -> Result<Vec<Edit>, WriteError> {
    let syntax = text.edit_syntax();
    let mut edits = Vec::new();
    for (element, own, wanted) in places(text) {
        if text.document.net.capacity(own) != of(wanted) {
            edits.extend(syntax.set_capacity(element, of(wanted))?);
        }
    }
    Ok(edits)
}

pub fn tokens(text: &XmlText, revised: &Net) -> Result<Vec<Edit>, WriteError> {
    let count_style = CountStyle::of(&text.root);
    let mut edits = Vec::new();
    for (element, own, wanted) in places(text) {
        let tokens = revised.tokens(wanted);
        if text.document.net.tokens(own) == tokens {
            continue;
        }
        if let Some(objection) = count_style.objection(tokens) {
            return Err(cannot_hold(&objection));
        }
        let mut place = element.clone();
        edits.extend(marking::write(&mut place, tokens, text.format.tokens, &count_style));
        edits.extend((place.attributes != element.attributes).then(|| Edit::start_tag(&place)));
    }
    // A NUPN promises that no unit ever holds two tokens. Another initial marking voids the
    // promise.
    let units = text
        .root
        .descendants()
        .filter(|tag| tag.name() == "structure" && tag.attribute("safe").is_some());
    if !edits.is_empty() {
        edits.extend(units.map(|tag| Edit::attributes(tag, &[("safe", "false")])));
    }
    Ok(edits)
}

pub fn final_markings(text: &XmlText, revised: &Document, warnings: &mut Vec<String>) -> Vec<Edit> {
    let (syntax, mut ids, mut wanted) =
        (text.edit_syntax(), HashMap::default(), HashMap::default());
    for (element, own, new) in places(text) {
        ids.entry(new).or_insert_with(|| syntax.end(element).key);
        wanted.insert(own, new);
    }
    let by_ids = |marked: &mut dyn Iterator<Item = (PlaceId, u64)>| {
        let mut marked: Vec<_> =
            marked.filter_map(|(it, tokens)| Some((ids.get(&it)?.clone(), tokens))).collect();
        marked.sort_unstable();
        Some(marked).filter(|it| !it.is_empty())
    };
    let old = text.document.final_markings().iter().filter_map(|marked| {
        by_ids(&mut marked.iter().filter_map(|&(it, tokens)| Some((*wanted.get(&it)?, tokens))))
    });
    let new: Vec<_> =
        revised.final_markings().iter().filter_map(|it| by_ids(&mut it.iter().copied())).collect();
    if old.eq(new.iter().cloned()) {
        return Vec::new();
    }
    let is_ours = |it: &&Element| {
        it.name() == "net" && !text.ledger.others.iter().any(|other| other.contains(&it.span.start))
    };
    let edits =
        text.root.descendants().find(is_ours).and_then(|net| syntax.set_final_markings(net, &new));
    if edits.is_none() {
        warnings.push(
            "left out the final marking, which this kind of file cannot hold; pnml can".into(),
        );
    } else if text.document.final_markings().is_empty() {
        warnings.push(
            "the final marking is written as ProM and pm4py write it; verifypn cannot read such a file".into(),
        );
    }
    edits.unwrap_or_default()
}
