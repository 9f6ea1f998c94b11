//! TAPAAL's coloured nets. They have the standard's terms on TAPAAL's own nodes, so the tree is put
//! into the standard's shape and read as such. Each element keeps its place in the file.

use foldhash::{HashMap, HashSet};

use super::iso::{self, WATCH};
use crate::source::Source;
use crate::xml::Cursor;
use crate::xml::tree::Element;
use crate::{Cause, Document, ReadError, ReadOptions, Trait};

/// Reads the file if it is one. Otherwise the source is where it was.
pub fn read(source: &mut Source, options: &ReadOptions) -> Result<Option<Document>, ReadError> {
    // Its plain nets have sorts too, so only the whole file tells.
    let start = source.ahead();
    let is_tapaal = ["<net active=", "<shared-place "].iter().any(|sign| start.contains(sign));
    if !(is_tapaal && start.contains("<usersort")) {
        return Ok(None);
    }
    let root = source.preview(|source| {
        let xml = &mut Cursor::new(source, options.limits.depth);
        xml.child().ok()??;
        Element::read(xml).ok().filter(|_| matches!(xml.child(), Ok(None)))
    })?;
    let Some(root) = root.filter(has_colours) else { return Ok(None) };
    let has = |feature| root.child("feature").and_then(|it| it.attribute(feature)) == Some("true");
    let traits = [("isTimed", Trait::Time), ("isStochastic", Trait::Time), ("isGame", Trait::Game)];
    let traits: Vec<_> = traits.into_iter().filter(|it| has(it.0)).map(|it| it.1).collect();
    let (net, warnings) = as_standard(root, options.net.as_deref())?;
    let mut document = iso::document(&net, true, options)?;
    document.traits.extend(traits);
    document.warnings.extend(warnings);
    Ok(Some(document))
}

fn has_colours(root: &Element) -> bool {
    let sorts =
        root.descendants().filter(|it| it.name() == "namedsort" && it.child("dot").is_none());
    let coloured: HashSet<_> = sorts.filter_map(|sort| sort.attribute("id")).collect();
    let places = root.descendants().filter(|it| it.name().ends_with("place"));
    let mut types = places.filter_map(|place| place.child("type")).flat_map(Element::descendants);
    types.any(|it| it.attribute("declaration").is_some_and(|sort| coloured.contains(sort)))
}

fn element(name: &str, text: &str, children: Vec<Element>) -> Element {
    Element { full_name: name.into(), text: text.into(), children, ..Element::default() }
}

/// The nodes of all components, under ids of their own.
#[derive(Default)]
struct Merger {
    constants: HashMap<String, String>,
    /// The declarations of shared nodes by kind and name, each with the node once a component has it.
    shared: HashMap<(String, String), (Element, Option<usize>)>,
    taken: HashSet<String>,
    /// What queries call the nodes.
    words: HashMap<String, String>,
    parts: Vec<Element>,
}

fn as_standard(root: Element, wanted: Option<&str>) -> Result<(Element, Vec<String>), Cause> {
    let (mut merger, mut nets, mut queries) = (Merger::default(), Vec::new(), Vec::new());
    for child in root.children {
        let name = child.attribute("name").unwrap_or_default().to_owned();
        match child.name() {
            "net" => nets.push(child),
            "query" => queries.push(child),
            "declaration" => merger.parts.push(child),
            "constant" => _ = merger.constants.insert(name, child.required("value")?.into()),
            other if let Some(kind) = other.strip_prefix("shared-") => {
                merger.shared.insert((kind.into(), name), (child, None));
            }
            _ => {}
        }
    }
    let id = |net: &Element| net.attribute("id").unwrap_or_default().to_owned();
    let is_taken =
        |net: &Element| wanted.map_or(net.attribute("active") != Some("false"), |it| id(net) == it);
    let (nets, others): (Vec<_>, Vec<_>) = nets.into_iter().partition(is_taken);
    let title = nets.first().map(id).ok_or_else(|| match wanted {
        Some(wanted) => {
            Cause::NoSuchNet { wanted: wanted.into(), found: others.iter().map(id).collect() }
        }
        None => Cause::NotANet("the file has no active <net> element".into()),
    })?;
    // Another component may still use the declaration of a shared node.
    nets.into_iter().try_for_each(|net| merger.add(&id(&net), net.children, others.is_empty()))?;
    queries.iter().for_each(|query| merger.watch(query));
    let mut net = element("net", "", merger.parts);
    net.set_attribute("id", &title);
    let ignored = others.iter().filter(|_| wanted.is_none());
    Ok((net, ignored.map(|net| format!("ignored the inactive component {:?}", id(net))).collect()))
}

impl Merger {
    fn add(
        &mut self,
        component: &str,
        children: Vec<Element>,
        owns_shared: bool,
    ) -> Result<(), Cause> {
        let (arcs, nodes): (Vec<_>, Vec<_>) =
            children.into_iter().partition(|it| it.attribute("source").is_some());
        let mut ids = HashMap::default();
        for mut node in nodes.into_iter().filter(|it| ["place", "transition"].contains(&it.name()))
        {
            let local = node.required("id")?.to_owned();
            let name = node.attribute("name").unwrap_or(&local).to_owned();
            let id = if self.taken.insert(local.clone()) {
                local.clone()
            } else {
                format!("{component}.{local}")
            };
            if ids.insert(local.clone(), id.clone()).is_some() {
                return Err(Cause::DuplicateId(local));
            }
            node.set_attribute("id", &id);
            self.words.insert(format!("{component}.{name}"), id.clone());
            self.add_node(node, &id, name, owns_shared);
        }
        for mut arc in arcs {
            for end in ["source", "target"] {
                let local = arc.required(end)?;
                let id = ids.get(local).ok_or_else(|| Cause::UnknownNode(local.into()))?;
                arc.set_attribute(end, id);
            }
            arc.children.retain(|it| it.name() == "hlinscription");
            self.label(&mut arc, "weight", "inscription");
            self.parts.push(arc);
        }
        Ok(())
    }

    fn add_node(&mut self, mut node: Element, id: &str, name: String, owns_shared: bool) {
        let refer = |mut tag: Element, id: &str, to: &str| {
            tag.full_name = "referencePlace".into();
            [("id", id), ("ref", to)]
                .into_iter()
                .for_each(|(key, value)| tag.set_attribute(key, value));
            tag
        };
        let mut declaration = None;
        match self.shared.get_mut(&(node.name().into(), name.clone())) {
            Some((_, Some(first))) => {
                let first = &mut self.parts[*first];
                let reference =
                    refer(node.start_tag(), id, first.attribute("id").unwrap_or_default());
                first
                    .children
                    .extend(node.children.into_iter().filter(|it| it.name() == "condition"));
                return self.parts.push(reference);
            }
            Some((shared, first)) => {
                *first = Some(self.parts.len());
                shared
                    .attribute("initialMarking")
                    .into_iter()
                    .for_each(|it| node.set_attribute("initialMarking", it));
                // The declaration's own labels come first, and so count.
                node.children.splice(0..0, std::mem::take(&mut shared.children));
                declaration =
                    owns_shared.then(|| refer(shared.start_tag(), &format!("shared {id}"), id));
                self.words.insert(name.clone(), id.into());
            }
            None => {}
        }
        node.children.retain(|it| !it.name().starts_with("color"));
        node.children.push(element("name", "", vec![element("text", &name, Vec::new())]));
        self.label(&mut node, "initialMarking", "initialMarking");
        self.parts.extend([node].into_iter().chain(declaration));
    }

    /// Makes a label of a count in an attribute.
    fn label(&self, owner: &mut Element, key: &str, label: &str) {
        let count =
            owner.attribute(key).map(|text| self.constants.get(text).map_or(text, String::as_str));
        let label = count.map(|count| element(label, count, Vec::new()));
        owner.children.extend(label);
    }

    fn watch(&mut self, query: &Element) {
        let texts = query
            .descendants()
            .flat_map(|it| it.attributes.iter().map(|it| &it.1).chain([&it.text]));
        let words =
            texts.flat_map(|text| text.split(|c: char| !(c.is_alphanumeric() || "_.".contains(c))));
        for id in words.filter_map(|word| self.words.get(word)) {
            let mut watch = query.start_tag();
            watch.full_name = WATCH.into();
            watch.set_attribute("ref", id);
            self.parts.push(watch);
        }
    }
}
