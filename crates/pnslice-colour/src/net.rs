//! The coloured net.

use std::fmt::Write;

use pnslice_core::ArcKind;

use crate::{Bag, Guard};

/// An index into [`ColouredNet::sorts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SortId(pub usize);

/// An index into [`ColouredNet::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub usize);

/// Some values in an order. A value is its position there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// Their names are distinct, and have no brackets, commas or `=`.
    Named(Vec<String>),
    /// Whole numbers in a row.
    Numbers { first: i64, count: u32 },
}

impl Sort {
    pub fn count(&self) -> u32 {
        match self {
            Self::Named(names) => names.len() as u32,
            Self::Numbers { count, .. } => *count,
        }
    }

    /// Appends what people call a value.
    pub fn spell(&self, value: u32, out: &mut String) {
        match self {
            Self::Named(names) => out.push_str(&names[value as usize]),
            Self::Numbers { first, .. } => _ = write!(out, "{}", first + i64::from(value)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// It is distinct, and has no brackets, commas or `=`.
    pub name: String,
    pub sort: SortId,
}

/// What a node is called.
#[derive(Clone, Debug, Default)]
pub struct Title {
    /// Distinct among the nodes of its kind.
    pub id: String,
    /// Empty if it has none.
    pub name: String,
}

impl Title {
    /// Its name, or else its id.
    pub fn label(&self) -> &str {
        if self.name.is_empty() { &self.id } else { &self.name }
    }
}

#[derive(Clone, Debug)]
pub struct Place {
    pub title: Title,
    /// The sort of each part of its colours. A place for plain tokens has none.
    pub sorts: Vec<SortId>,
    /// It has no variables.
    pub marking: Bag,
    /// The place whose tokens it counts, if it is not the user's own; see [`ColouredNet::total_of`].
    pub total_of: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub title: Title,
    pub guard: Guard,
    pub arcs: Vec<Arc>,
}

/// An arc stands for one to each of its colours.
#[derive(Clone, Debug)]
pub struct Arc {
    pub kind: ArcKind,
    /// An index into [`ColouredNet::places`].
    pub place: usize,
    /// Its tuples have the place's sorts.
    pub colours: Bag,
}

/// A net whose tokens have colours.
#[derive(Clone, Debug, Default)]
pub struct ColouredNet {
    pub sorts: Vec<Sort>,
    pub variables: Vec<Variable>,
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
}

impl ColouredNet {
    pub fn sort(&self, sort: SortId) -> &Sort {
        &self.sorts[sort.0]
    }

    /// A place for plain tokens that always has as many as this one has of all colours. It is added if
    /// need be, after which the place must get no more arcs. It is `None` if a count does not fit.
    pub fn total_of(&mut self, place: usize) -> Option<usize> {
        let (own, total) = (&self.places[place], self.places.len());
        let known = self.places.iter().position(|it| it.total_of == Some(place));
        if let Some(known) = known.or(own.sorts.is_empty().then_some(place)) {
            return Some(known);
        }
        let radices = self.radices(own);
        let plain = |bag: &Bag| Some(Bag::tuples(bag.tokens(&radices)?, Vec::new()));
        let mut title = Title {
            id: own.title.id.clone() + ".total",
            name: own.title.label().to_owned() + ".total",
        };
        while self.places.iter().any(|it| it.title.id == title.id) {
            title.id.push('_');
        }
        self.places.push(Place {
            title,
            sorts: Vec::new(),
            marking: plain(&own.marking)?,
            total_of: Some(place),
        });
        for transition in &mut self.transitions {
            let arcs = transition.arcs.iter().filter(|arc| arc.place == place);
            let copy = |arc: &Arc| {
                Some(Arc { kind: arc.kind, place: total, colours: plain(&arc.colours)? })
            };
            transition.arcs.extend(arcs.map(copy).collect::<Option<Vec<_>>>()?);
        }
        Some(total)
    }

    /// The number of values in each part of a place's colours.
    pub(crate) fn radices(&self, place: &Place) -> Vec<u32> {
        place.sorts.iter().map(|&sort| self.sort(sort).count()).collect()
    }
}

impl Transition {
    /// The variables that it uses, in ascending order.
    pub fn variables(&self) -> Vec<VariableId> {
        let mut variables = Vec::new();
        self.guard.note_variables(&mut variables);
        self.arcs.iter().for_each(|arc| arc.colours.note_variables(&mut variables));
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}
