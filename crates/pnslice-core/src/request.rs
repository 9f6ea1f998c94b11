//! The question put to a slicer.

use crate::{Control, Goal, Level, Net, PlaceId, TransitionId};

/// One slicing question.
#[derive(Clone, Debug)]
pub struct Request<'a> {
    net: &'a Net<'a>,
    criterion: Vec<PlaceId>,
    sequence: Option<&'a [TransitionId]>,
    level: Option<Level>,
    goal: Option<&'a Goal>,
    options: Vec<(String, String)>,
    control: Control<'a>,
}

impl<'a> Request<'a> {
    /// Asks for a slice of `net` from its initial marking, with the default budget.
    pub fn new(net: &'a Net<'a>, criterion: &[PlaceId]) -> Self {
        let mut criterion = criterion.to_vec();
        criterion.sort_unstable();
        criterion.dedup();
        Self {
            net,
            criterion,
            sequence: None,
            level: None,
            goal: None,
            options: Vec::new(),
            control: Control::default(),
        }
    }

    /// Gives the run to slice.
    pub fn with_sequence(self, sequence: impl Into<Option<&'a [TransitionId]>>) -> Self {
        Self { sequence: sequence.into(), ..self }
    }

    /// Asks for a run to this goal, in place of a token in the criterion.
    pub fn with_goal(self, goal: impl Into<Option<&'a Goal>>) -> Self {
        Self { goal: goal.into(), ..self }
    }

    /// Asks for a reduction that keeps this level.
    pub fn with_level(self, level: impl Into<Option<Level>>) -> Self {
        Self { level: level.into(), ..self }
    }

    /// Sets an option.
    pub fn with_option(mut self, key: &str, value: &str) -> Self {
        self.options.retain(|(known, _)| known != key);
        self.options.push((key.into(), value.into()));
        self
    }

    /// Sets the budget and the monitor.
    pub fn with_control(self, control: Control<'a>) -> Self {
        Self { control, ..self }
    }

    /// The net, marked with the state to slice from.
    pub fn net(&self) -> &'a Net<'a> {
        self.net
    }

    /// The places of interest, in the net's order.
    pub fn criterion(&self) -> &[PlaceId] {
        &self.criterion
    }

    /// The run to slice, if the user gave one. The host has checked that it fires.
    pub fn sequence(&self) -> Option<&'a [TransitionId]> {
        self.sequence
    }

    /// What a witness must achieve, if that is not a token in the criterion. Only an algorithm that
    /// handles [`Feature::Goals`](crate::Feature::Goals) gets one, and answers by
    /// [`Answer::reaching`](crate::Answer::reaching).
    pub fn goal(&self) -> Option<&'a Goal> {
        self.goal
    }

    /// What a reduction must keep, if one is asked for.
    pub fn level(&self) -> Option<Level> {
        self.level
    }

    /// The value of an option. The host supplies the default of every declared one.
    pub fn option(&self, key: &str) -> Option<&str> {
        self.options().find(|(known, _)| *known == key).map(|(_, value)| value)
    }

    /// All options as keys and values.
    pub fn options(&self) -> impl Iterator<Item = (&str, &str)> {
        self.options.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    /// The budget, cancellation, progress and logs.
    pub fn control(&self) -> &Control<'a> {
        &self.control
    }
}
