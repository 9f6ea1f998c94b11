//! The picture of a slice: alone or in its context, at the end of a run, and with nodes to blame.

use std::collections::{BTreeSet, HashMap};

use pnslice_core::{Node, PlaceId, Subnet, TransitionId};
use pnslice_draw::Picture;

use super::neighbourhood::neighbourhood;
use crate::model::Model;
use crate::names::captions::Captions;

/// A caption lists no more of the steps at which its transition fires.
const MOST_NUMBERS: usize = 4;

pub struct Scene<'a> {
    pub model: &'a Model,
    pub part: Subnet,
    /// In ascending order.
    pub criterion: Vec<PlaceId>,
    pub run: Option<&'a [TransitionId]>,
    /// The steps that repeat after the run. They stand out as blamed nodes do.
    pub cycle: &'a [TransitionId],
    pub blamed: &'a [Node],
}

impl Scene<'_> {
    /// Passes the picture to `draw`: of the part alone, or in its `context`. That is the whole net, or of
    /// a large net the part's neighbourhood.
    pub fn draw<T>(mut self, context: bool, draw: impl FnOnce(Picture) -> T) -> T {
        let (net, labels, run) =
            (self.model.net(), Captions::new(self.model.document()), self.run.unwrap_or_default());
        let marking = net.replay(run).unwrap_or_else(|_| net.marking());
        // The places in which the run leaves its tokens belong in the picture, whether or not the slice needs them.
        let given = run
            .iter()
            .filter(|&&step| self.part.contains(step))
            .flat_map(|&step| net.outputs(step).nodes());
        let given: Vec<_> = given.filter(|&place| marking[place] > 0).collect();
        self.part.places.extend(given);

        let mut numbers = HashMap::<Node, Vec<String>>::new();
        let looped = self.cycle.iter().zip((1..).map(|number| format!("loop {number}")));
        for (step, number) in run.iter().zip((1..).map(|number| format!("{number}"))).chain(looped)
        {
            let own = numbers.entry((*step).into()).or_default();
            if own.len() <= MOST_NUMBERS {
                own.push(if own.len() < MOST_NUMBERS { number } else { "…".into() });
            }
        }
        let near = if context { neighbourhood(net, &self.part) } else { Some(self.part.clone()) };
        let shown = near.clone().unwrap_or_else(|| Subnet::whole(net));
        let caption = |node| match numbers.get(&node) {
            Some(steps) => format!("[{}] {}", steps.join(", "), labels.of(node)),
            None => labels.of(node),
        };
        let captions: Vec<_> = shown.nodes().map(caption).collect();
        let (places, transitions) = (shown.places.to_vec(), shown.transitions.to_vec());
        let counts: Vec<_> = places.iter().map(|&place| marking[place]).collect();
        let place = |place: &PlaceId| places.binary_search(place).ok().map(PlaceId::new);
        let node = |node: &Node| match node {
            Node::Place(it) => place(it).map(Node::from),
            Node::Transition(it) => {
                transitions.binary_search(it).ok().map(|at| TransitionId::new(at).into())
            }
        };
        let criterion: Vec<_> = self.criterion.iter().filter_map(place).collect();
        let looping: BTreeSet<_> = self.cycle.iter().map(|&it| Node::from(it)).collect();
        let blamed: Vec<_> = self.blamed.iter().chain(&looping).filter_map(node).collect();
        let part = near.map(|near| self.model.document().slice(&near));
        let document = part.as_ref().unwrap_or(self.model.document());
        let mut kept = Subnet::empty(&document.net);
        for shown in self.part.nodes().filter_map(|it| node(&it)) {
            match shown {
                Node::Place(it) => kept.places.insert(it),
                Node::Transition(it) => kept.transitions.insert(it),
            };
        }
        let picture = Picture::new(document).pinned(self.model.pinned().filter(|_| part.is_none()));
        let picture = if context { picture.with_slice(&kept) } else { picture };
        draw(
            picture
                .with_criterion(&criterion)
                .blaming(&blamed)
                .with_tokens(&counts)
                .with_labels(&captions),
        )
    }
}
