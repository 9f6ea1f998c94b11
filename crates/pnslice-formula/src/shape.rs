//! What kind of thing each part of a formula is, worked out from the leaves up.

use std::collections::BTreeSet;

use pnslice_core::{PlaceId, TransitionId};

use crate::{Class, Formula};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A condition on one marking.
    State,
    /// Of a path: some marking on it meets a condition.
    Eventually,
    /// Of a path: every marking on it meets a condition.
    Always,
    /// A Boolean combination of "some reachable marking meets a condition".
    Reachability,
    Temporal,
}

impl Shape {
    pub fn not(self) -> Self {
        match self {
            Self::Eventually => Self::Always,
            Self::Always => Self::Eventually,
            other => other,
        }
    }

    /// Joins two formulas by a Boolean operator.
    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::State, Self::State) => Self::State,
            (Self::State | Self::Reachability, Self::State | Self::Reachability) => {
                Self::Reachability
            }
            _ => Self::Temporal,
        }
    }

    pub fn finally(self) -> Self {
        if self == Self::State { Self::Eventually } else { Self::Temporal }
    }

    pub fn globally(self) -> Self {
        self.not().finally().not()
    }

    pub fn on_some_path(self) -> Self {
        match self {
            Self::Eventually => Self::Reachability,
            Self::Always => Self::Temporal,
            other => other,
        }
    }

    pub fn on_all_paths(self) -> Self {
        self.not().on_some_path()
    }
}

/// What a parser has met in the formula at hand.
#[derive(Default)]
pub struct Observed {
    pub places: BTreeSet<PlaceId>,
    pub transitions: BTreeSet<TransitionId>,
    /// Next or deadlock, if it has one.
    pub obstacle: Option<Class>,
}

impl Observed {
    pub fn meet(&mut self, obstacle: Class) {
        self.obstacle = self.obstacle.max(Some(obstacle));
    }

    /// A formula without a path quantifier speaks of all paths, as in LTL.
    pub fn finish(&mut self, id: String, shape: Shape) -> Formula {
        let Self { places, transitions, obstacle } = std::mem::take(self);
        let class = if shape.on_all_paths() == Shape::Temporal {
            Class::Temporal
        } else {
            Class::Reachability
        };
        Formula { id, class: obstacle.unwrap_or(class), places, transitions }
    }
}
