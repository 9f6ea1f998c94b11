//! Seeded random nets that are wide, deep or heavily weighted.
//!
//! Arcs drawn at random leave a large net mostly dead. These nets grow from one step instead, by
//! replacing steps with larger blocks that still carry their tokens through. So most of a net can
//! fire, and matters to its last place.

use fastrand::Rng;
use pnslice_core::{ArcKind, Feature, Net, NetBuilder, PlaceId};

use crate::Case;

/// The steps of the longest chains: more than Python's default limit on recursion.
const DEEPEST: usize = 1_200;
/// One net in this many has such a chain. They are rare because each takes a slicer long to read.
const DEEPEST_RARITY: u32 = 60;
/// The most branches of a fork or of a choice, but for a rare one that passes a 64-bit set.
const WIDEST: usize = 12;

/// A place by its position before the shuffle, and a number of tokens in it.
type Tokens = (usize, u64);

#[derive(Clone, Default)]
struct Step {
    takes: Vec<Tokens>,
    gives: Vec<Tokens>,
    /// Inhibitor and reset arcs.
    others: Vec<(ArcKind, Tokens)>,
}

struct Growth<'a> {
    rng: Rng,
    features: &'a [Feature],
    /// Each place's tokens and capacity.
    places: Vec<(u64, Option<u64>)>,
    steps: Vec<Step>,
}

impl Case {
    /// A net of up to a few hundred nodes, and seldom of thousands, that may have these features.
    /// Its nodes come in a random order.
    pub fn grown(seed: u64, features: &[Feature]) -> Self {
        let rng = Rng::with_seed(seed);
        let mut growth = Growth { rng, features, places: Vec::new(), steps: Vec::new() };
        let (start, already) = (growth.place(1), u64::from(growth.rng.u32(..6) == 0));
        let end = growth.place(already);
        growth.step([(start, 1)], [(end, 1)]);
        (0..growth.rng.u32(1..=6)).for_each(|_| growth.grow());
        if growth.rng.u32(..DEEPEST_RARITY) == 0 {
            growth.lengthen(0, DEEPEST);
        }

        let mut criterion = vec![end];
        for _ in 0..[0, 0, 0, 1, 2, 4][growth.rng.usize(..6)] {
            criterion.push(growth.rng.usize(..growth.places.len()));
        }
        let (net, places) = growth.shuffled();
        let mut criterion: Vec<_> = criterion.into_iter().map(|at| places[at]).collect();
        criterion.sort_unstable();
        criterion.dedup();
        Self::new(net, criterion, Vec::new()).with_random_run(seed)
    }
}

impl Growth<'_> {
    fn place(&mut self, tokens: u64) -> usize {
        self.places.push((tokens, None));
        self.places.len() - 1
    }

    fn step(&mut self, takes: impl Into<Vec<Tokens>>, gives: impl Into<Vec<Tokens>>) {
        self.steps.push(Step { takes: takes.into(), gives: gives.into(), others: Vec::new() });
    }

    /// Makes a step give `first` in place of its outputs, and adds one that turns `last` into those
    /// outputs. What lies between the two is for the caller to add.
    fn split(&mut self, at: usize, first: impl Into<Vec<Tokens>>, last: impl Into<Vec<Tokens>>) {
        let gives = std::mem::replace(&mut self.steps[at].gives, first.into());
        self.step(last, gives);
    }

    fn width(&mut self) -> usize {
        if self.rng.u32(..40) == 0 { 70 } else { self.rng.usize(2..=WIDEST) }
    }

    /// Half of the weights are small. The others pass 8, 16 or 32 bits.
    fn weight(&mut self) -> u64 {
        [2, 3, 5, 1 << 8, 1 << 16, 1 << 32][self.rng.usize(..6)]
    }

    fn lengthen(&mut self, at: usize, steps: usize) {
        let chain: Vec<_> = (0..steps).map(|_| (self.place(0), 1)).collect();
        chain.windows(2).for_each(|pair| self.step([pair[0]], [pair[1]]));
        self.split(at, [chain[0]], [chain[steps - 1]]);
    }

    fn grow(&mut self) {
        let at = self.rng.usize(..self.steps.len());
        match self.rng.u32(..14) {
            0 | 1 => {
                let steps = [2, 4, 10, 25, 60][self.rng.usize(..5)];
                self.lengthen(at, steps);
            }
            // A fork and its join.
            2 | 3 => {
                let (starts, ends): (Vec<_>, Vec<_>) =
                    (0..self.width()).map(|_| ((self.place(0), 1), (self.place(0), 1))).unzip();
                starts.iter().zip(&ends).for_each(|(&from, &to)| self.step([from], [to]));
                self.split(at, starts, ends);
            }
            // A choice among branches of two steps.
            4 | 5 => {
                let [open, close] = [(); 2].map(|()| (self.place(0), 1));
                for _ in 0..self.width() {
                    let middle = (self.place(0), 1);
                    self.step([open], [middle]);
                    self.step([middle], [close]);
                }
                self.split(at, [open], [close]);
            }
            // A heavy arc, with just enough tokens or more than enough.
            6 => {
                let (place, weight, spare) = (self.place(0), self.weight(), self.rng.u64(..=1));
                self.split(at, [(place, weight + spare)], [(place, weight)]);
            }
            // A step that must be repeated.
            7 => {
                let (stock, done, times) = (self.place(0), self.place(0), self.rng.u64(2..=20));
                self.step([(stock, 1)], [(done, 1)]);
                self.split(at, [(stock, times)], [(done, times)]);
            }
            // A loop that gives back more than it takes, which looks like a mere test of its place.
            8 => {
                let (place, fuel, weight) = (self.place(0), self.place(1), self.weight());
                self.step([(place, 1), (fuel, 1)], [(place, weight)]);
                self.split(at, [(place, 1)], [(place, weight)]);
            }
            // A place that has tokens, but too few until it is fed: by a source, or from a stock.
            9 => {
                let weight = self.weight();
                let place = self.place(weight - 1);
                let stock = self.rng.bool().then(|| (self.place(1), 1));
                self.step(Vec::from_iter(stock), [(place, 1)]);
                self.steps[at].takes.push((place, weight));
            }
            // A rival for a step's tokens, which loses them or hands them back.
            10 => {
                let (takes, aside) = (self.steps[at].takes.clone(), (self.place(0), 1));
                self.step(takes.clone(), [aside]);
                if self.rng.bool() {
                    self.step([aside], takes);
                }
            }
            // A test of a place that is filled elsewhere.
            11 => {
                let (stock, weight) = (self.place(1), self.rng.u64(1..=3));
                let flag = (self.place(0), weight);
                self.step([(stock, 1)], [flag]);
                self.steps[at].takes.push(flag);
                self.steps[at].gives.push(flag);
            }
            _ => self.obstruct(at),
        }
    }

    /// Blocks a step with a full place, by an inhibitor arc or a capacity, and adds a step that
    /// empties the place, perhaps by a reset arc.
    fn obstruct(&mut self, at: usize) {
        let [inhibitors, resets, capacities] =
            Feature::EXTENDED.map(|feature| self.features.contains(&feature));
        let tokens = self.rng.u64(1..=3);
        let (full, key) = (self.place(tokens), self.place(1));
        if capacities && (!inhibitors || self.rng.bool()) {
            self.places[full].1 = Some(tokens);
            self.steps[at].gives.push((full, 1));
        } else if inhibitors {
            self.steps[at].others.push((ArcKind::Inhibitor, (full, self.rng.u64(1..=tokens))));
        } else {
            self.steps[at].takes.push((full, 1));
        }
        if resets && self.rng.bool() {
            let others = vec![(ArcKind::Reset, (full, 1))];
            self.steps.push(Step { takes: vec![(key, 1)], gives: Vec::new(), others });
        } else {
            self.step([(key, 1), (full, tokens)], []);
        }
    }

    /// The net, and what became of each place.
    fn shuffled(mut self) -> (Net<'static>, Vec<PlaceId>) {
        let mut order: Vec<_> = (0..self.places.len()).collect();
        self.rng.shuffle(&mut order);
        self.rng.shuffle(&mut self.steps);
        let (mut builder, mut places) = (NetBuilder::new(), vec![PlaceId::new(0); order.len()]);
        for (number, at) in order.into_iter().enumerate() {
            let (tokens, capacity) = self.places[at];
            places[at] = builder.place(&format!("p{number}"), tokens);
            capacity.into_iter().for_each(|capacity| builder.set_capacity(places[at], capacity));
        }
        for (number, Step { takes, gives, others }) in self.steps.into_iter().enumerate() {
            let transition = builder.transition(&format!("t{number}"));
            let takes = takes.into_iter().map(|arc| (ArcKind::Input, arc));
            let gives = gives.into_iter().map(|arc| (ArcKind::Output, arc));
            for (kind, (at, weight)) in takes.chain(gives).chain(others) {
                builder.arc(kind, places[at], transition, weight);
            }
        }
        (builder.build().expect("counts within their capacities make a net"), places)
    }
}
