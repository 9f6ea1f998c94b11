//! A net compiled for searching.

use pnslice_core::{Net, TransitionId};

use super::Lists;

/// What a firing does to one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Add(u64),
    Remove(u64),
    /// A reset, leaving `to` tokens where there were at least `from`.
    Set {
        from: u64,
        to: u64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    pub place: u32,
    pub effect: Effect,
}

impl Effect {
    /// The count after the firing, or `None` on overflow.
    #[inline]
    pub fn apply(self, count: u64) -> Option<u64> {
        match self {
            Self::Add(tokens) => count.checked_add(tokens),
            Self::Remove(tokens) => Some(count - tokens),
            Self::Set { to, .. } => Some(to),
        }
    }

    /// The most that the firing adds. For all but a reset it is exact.
    #[inline]
    pub fn gain(self) -> i128 {
        match self {
            Self::Add(tokens) => tokens.into(),
            Self::Remove(tokens) => -i128::from(tokens),
            Self::Set { from, to } => i128::from(to) - i128::from(from),
        }
    }

    #[inline]
    pub fn lowers(self) -> bool {
        !matches!(self, Self::Add(_))
    }
}

/// One transition, with each list in the order of its places.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// The place must hold at least this many tokens.
    pub needs: Vec<(u32, u64)>,
    /// The place must hold fewer than this many.
    pub limits: Vec<(u32, u64)>,
    pub changes: Vec<Change>,
}

impl Rule {
    /// Compiles a transition. A capacity becomes a limit on the count before the firing.
    pub fn compile(&mut self, net: &Net, transition: TransitionId) {
        let (inputs, outputs, resets) =
            (net.inputs(transition), net.outputs(transition), net.resets(transition));
        self.needs.clear();
        self.needs.extend(inputs.arcs().map(|(place, weight)| (place.index() as u32, weight)));
        self.limits.clear();
        self.limits.extend(
            net.inhibitors(transition).arcs().map(|(place, weight)| (place.index() as u32, weight)),
        );
        self.changes.clear();
        for place in net.raised(transition).chain(net.lowered(transition)) {
            let (from, to) = (inputs.weight(place), outputs.weight(place));
            let effect = match to.checked_sub(from) {
                _ if resets.contains(place) => Effect::Set { from, to },
                Some(gain) => Effect::Add(gain),
                None => Effect::Remove(from - to),
            };
            let limit = match (net.capacity(place), effect) {
                (Some(capacity), Effect::Add(gain)) => Some((capacity + 1).saturating_sub(gain)),
                (Some(capacity), Effect::Set { to, .. }) if to > capacity => Some(0),
                _ => None,
            };
            self.limits.extend(limit.map(|limit| (place.index() as u32, limit)));
            self.changes.push(Change { place: place.index() as u32, effect });
        }
        self.changes.sort_unstable_by_key(|change| change.place);
        self.changes.dedup();
        self.limits.sort_unstable();
        self.limits.dedup_by_key(|limit| limit.0);
    }
}

/// A net as the conditions and changes of its transitions.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub(crate) initial: Vec<u64>,
    pub(crate) needs: Lists<(u32, u64)>,
    pub(crate) limits: Lists<(u32, u64)>,
    pub(crate) changes: Lists<Change>,
    /// For each place, the transitions that need tokens in it and how many, fewest first.
    pub(crate) needed_by: Lists<(u32, u64)>,
}

impl System {
    /// Compiles a whole net. Its places and transitions keep their indices.
    pub fn new(net: &Net) -> Self {
        let mut system = Self { initial: net.marking().counts().to_vec(), ..Self::default() };
        let mut rule = Rule::default();
        for transition in net.transitions() {
            rule.compile(net, transition);
            system.push(&rule);
        }
        system.indexed()
    }

    pub(crate) fn push(&mut self, rule: &Rule) {
        self.needs.push(rule.needs.iter().copied());
        self.limits.push(rule.limits.iter().copied());
        self.changes.push(rule.changes.iter().copied());
    }

    pub(crate) fn indexed(mut self) -> Self {
        self.needed_by = self.needs.inverted(self.places(), |transition, &(place, tokens)| {
            Some((place, (transition, tokens)))
        });
        self.needed_by.sort_each_by_key(|&(_, tokens)| tokens);
        self
    }

    #[inline]
    pub(crate) fn places(&self) -> usize {
        self.initial.len()
    }

    #[inline]
    pub(crate) fn transitions(&self) -> usize {
        self.needs.len()
    }

    /// The number of nodes, conditions and changes.
    pub(crate) fn size(&self) -> usize {
        self.places()
            + self.transitions()
            + self.needs.total()
            + self.limits.total()
            + self.changes.total()
    }

    /// The transitions that need more than `tokens` in a place.
    #[inline]
    pub(crate) fn needing_more(&self, place: u32, tokens: u64) -> &[(u32, u64)] {
        let all = &self.needed_by[place];
        if tokens == 0 { all } else { &all[all.partition_point(|&(_, needed)| needed <= tokens)..] }
    }

    #[inline]
    pub(crate) fn within_limits(&self, counts: &[u64], transition: u32) -> bool {
        self.limits.total() == 0
            || self.limits[transition].iter().all(|&(place, limit)| counts[place as usize] < limit)
    }

    #[inline]
    pub(crate) fn enables(&self, counts: &[u64], transition: u32) -> bool {
        self.needs[transition].iter().all(|&(place, tokens)| counts[place as usize] >= tokens)
            && self.within_limits(counts, transition)
    }

    /// Fires a transition if it is enabled and nothing overflows.
    pub(crate) fn try_fire(&self, counts: &mut [u64], transition: u32) -> bool {
        let changes = &self.changes[transition];
        let fires = self.enables(counts, transition)
            && changes
                .iter()
                .all(|change| change.effect.apply(counts[change.place as usize]).is_some());
        for change in changes.iter().filter(|_| fires) {
            let count = &mut counts[change.place as usize];
            *count = change.effect.apply(*count).unwrap_or(*count);
        }
        fires
    }

    /// Replaces `counts` with those of a packed marking.
    pub fn unpack(&self, packed: &[u8], counts: &mut Vec<u64>) {
        counts.clone_from(&self.initial);
        super::packing::unpack(packed, &self.initial)
            .for_each(|(place, count)| counts[place as usize] = count);
    }
}
