//! Conditions on a transition's variables.

use std::cmp::Ordering;

use crate::bag::UNBOUND;
use crate::{Atom, VariableId};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guard {
    Compare(Comparison),
    Not(Box<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

/// That `left + offset` has this order to `right`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub left: Atom,
    pub offset: i128,
    pub order: Ordering,
    pub right: Atom,
}

impl Default for Guard {
    /// The one that always holds.
    fn default() -> Self {
        Self::All(Vec::new())
    }
}

impl Guard {
    /// Whether it holds, if the variables that have values settle that.
    pub(crate) fn holds(&self, binding: &[u32]) -> Option<bool> {
        let (parts, decisive) = match self {
            Self::Compare(Comparison { left, offset, order, right }) => {
                let [left, right] = [left.value(binding), right.value(binding)];
                let is_bound = left != UNBOUND && right != UNBOUND;
                return is_bound.then(|| (i128::from(left) + offset).cmp(&right.into()) == *order);
            }
            Self::Not(inner) => return inner.holds(binding).map(|holds| !holds),
            Self::All(parts) => (parts, false),
            Self::Any(parts) => (parts, true),
        };
        let mut result = Some(!decisive);
        for part in parts {
            match part.holds(binding) {
                Some(holds) if holds == decisive => return Some(decisive),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }

    /// Appends the parts that must all hold.
    pub(crate) fn conjuncts<'a>(&'a self, out: &mut Vec<&'a Self>) {
        match self {
            Self::All(parts) => parts.iter().for_each(|part| part.conjuncts(out)),
            other => out.push(other),
        }
    }

    /// Appends a variable for each time that it is used.
    pub(crate) fn note_variables(&self, out: &mut Vec<VariableId>) {
        match self {
            Self::Compare(it) => {
                out.extend([&it.left, &it.right].into_iter().filter_map(Atom::variable))
            }
            Self::Not(inner) => inner.note_variables(out),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.note_variables(out))
            }
        }
    }
}
