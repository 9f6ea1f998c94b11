//! The parts that several reports have.

use std::borrow::Cow;
use std::path::Path;

use pnslice_core::{Node, Sizes};
use serde::{Serialize, Serializer};

use crate::model::Model;

/// A JSON object whose keys keep their order.
#[derive(Debug)]
pub struct Object<K, V>(pub Vec<(K, V)>);

impl<K, V> Object<K, V> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<K, V> FromIterator<(K, V)> for Object<K, V> {
    fn from_iter<T: IntoIterator<Item = (K, V)>>(entries: T) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl<K: Serialize, V: Serialize> Serialize for Object<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// A path as text, even if it is not Unicode.
pub fn path(path: &(impl AsRef<Path> + ?Sized)) -> Cow<'_, str> {
    path.as_ref().to_string_lossy()
}

pub fn ids<'a, I: Into<Node> + Copy>(net: &'a pnslice_core::Net, nodes: &[I]) -> Vec<&'a str> {
    nodes.iter().map(|&node| net.id(node)).collect()
}

/// Which net a report is about.
#[derive(Debug, Serialize)]
pub struct Net<'a> {
    name: String,
    file: Cow<'a, str>,
    #[serde(flatten)]
    sizes: Sizes,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    only_structure: bool,
}

impl<'a> Net<'a> {
    pub fn of(model: &'a Model) -> Self {
        Self {
            name: model.name(),
            file: path(model.file()),
            sizes: model.net().sizes(),
            only_structure: model.is_only_structure(),
        }
    }
}
