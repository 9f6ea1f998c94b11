//! Seeded random slicing questions.

use fastrand::Rng;
use pnslice_core::{ArcKind, Feature, Goal, Net, NetBuilder, PlaceId, Request, TransitionId};

/// A net, a criterion and a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    pub net: Net<'static>,
    pub criterion: Vec<PlaceId>,
    /// A firing sequence, for slicers that need one.
    pub sequence: Vec<TransitionId>,
    /// What a witness must achieve, if not a token in the criterion.
    pub goal: Option<Goal>,
    /// Runs of the net that someone has found, for answers to be held against.
    pub witnesses: Vec<Vec<TransitionId>>,
}

/// A random run looks at about this many nodes and arcs in all, which takes a few milliseconds.
const WORK_OF_A_RUN: usize = 2_000_000;

/// A seeded random run, of a few times as many steps as the net has transitions. It ends sooner in a
/// deadlock, and on a large net.
pub fn random_run(net: &Net, seed: u64) -> Vec<TransitionId> {
    let work_of_a_step = 1 + net.sizes().nodes() + net.sizes().arcs;
    let steps = (20 + 4 * net.transition_count()).min(WORK_OF_A_RUN / work_of_a_step);
    walk(net, steps, &mut Rng::with_seed(seed))
}

fn walk(net: &Net, steps: usize, rng: &mut Rng) -> Vec<TransitionId> {
    let mut marking = net.marking();
    let step = |_| {
        let enabled: Vec<_> = net.enabled(&marking).collect();
        rng.choice(enabled).filter(|&step| net.fire(&mut marking, step).is_ok())
    };
    (0..steps).map_while(step).collect()
}

impl Case {
    pub fn new(net: Net<'static>, criterion: Vec<PlaceId>, sequence: Vec<TransitionId>) -> Self {
        Self { net, criterion, sequence, goal: None, witnesses: Vec::new() }
    }

    /// The same case, with a [`random_run`] as its sequence.
    pub fn with_random_run(self, seed: u64) -> Self {
        Self { sequence: random_run(&self.net, seed), ..self }
    }

    /// What a witness must achieve: the goal, or else a step that raises the criterion.
    pub fn aim(&self) -> Goal {
        self.goal.clone().unwrap_or_else(|| Goal::Fire(self.net.goals(&self.criterion)))
    }

    /// A small weighted net, bounded or not, that may have these features.
    pub fn random(seed: u64, features: &[Feature]) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let net = if rng.u32(..4) == 0 { rival_routes(rng) } else { random_net(rng, features) };
        let places = net.place_count() as u32;
        // Tokens start at the front and tend to flow to the back, where the criterion mostly is.
        let mut criterion: Vec<_> = (0..rng.u32(1..=3).min(rng.u32(1..=3)))
            .map(|_| PlaceId::new((0..3).map(|_| rng.u32(..places)).max().unwrap_or(0) as usize))
            .collect();
        criterion.sort_unstable();
        criterion.dedup();
        let sequence = walk(&net, 20, rng);
        Self::new(net, criterion, sequence)
    }

    /// A binary counter whose only witness has about 2^40 steps, for testing cancellation.
    pub fn endless() -> Self {
        let bits = |prefix: &str, count| {
            (0..count).map(|bit| format!("{prefix}{bit} ")).collect::<String>()
        };
        let zeros = (0..=40).map(|bit| format!("zero{bit}=1\n"));
        let carries = (0..=40).map(|bit| {
            format!(
                "carry{bit}: zero{bit} {} -> one{bit} {}\n",
                bits("one", bit),
                bits("zero", bit)
            )
        });
        let net = pnslice_core::sketch(&zeros.chain(carries).collect::<String>());
        let criterion = net.place("one40").into_iter().collect();
        Self::new(net, criterion, Vec::new())
    }

    /// The case as a request.
    pub fn request(&self) -> Request<'_> {
        Request::new(&self.net, &self.criterion)
            .with_sequence(&self.sequence[..])
            .with_goal(self.goal.as_ref())
    }
}

/// Two or three routes to the last place, some long and some short but to be taken several times,
/// with a few arcs between them. Here the fewest steps and the fewest transitions part ways.
fn rival_routes(rng: &mut Rng) -> Net<'static> {
    let (mut builder, mut ends) = (NetBuilder::new(), Vec::new());
    let step = |builder: &mut NetBuilder, from, weight| {
        let transition = builder.transition(&format!("t{}", builder.nodes().transition_count()));
        builder.arc(ArcKind::Input, from, transition, weight);
        transition
    };
    let place = |builder: &mut NetBuilder, tokens| {
        builder.place(&format!("p{}", builder.nodes().place_count()), tokens)
    };
    for _ in 0..rng.u32(2..=3) {
        let repeats = rng.u64(1..=4);
        let mut last = place(&mut builder, repeats);
        for _ in 0..if repeats > 1 { 1 } else { rng.u32(1..=2) } {
            let transition = step(&mut builder, last, 1);
            last = place(&mut builder, 0);
            builder.arc(ArcKind::Output, last, transition, 1);
        }
        ends.push(step(&mut builder, last, repeats));
    }
    let goal = place(&mut builder, 0);
    ends.into_iter().for_each(|end| builder.arc(ArcKind::Output, goal, end, 1));
    for _ in 0..rng.u32(..4) {
        let transition =
            TransitionId::new(rng.u32(..builder.nodes().transition_count() as u32) as usize);
        let kind = if rng.bool() { ArcKind::Input } else { ArcKind::Output };
        builder.arc(kind, PlaceId::new(rng.u32(..goal.index() as u32) as usize), transition, 1);
    }
    builder.build().expect("small counts make a net")
}

fn random_net(rng: &mut Rng, features: &[Feature]) -> Net<'static> {
    let (places, transitions) = (rng.u32(2..=8), rng.u32(1..=9));
    // Half of the nets never create tokens, so that brute force sees all of their markings.
    let (conservative, weighted, flowing) = (rng.bool(), rng.u32(..3) > 0, rng.u32(..4) > 0);
    let [inhibitors, resets, capacities] =
        Feature::EXTENDED.map(|feature| rng.bool() && features.contains(&feature));
    let weight = |rng: &mut Rng| if weighted && rng.u32(..4) == 0 { rng.u64(2..=3) } else { 1 };
    let mut builder = NetBuilder::new();
    for index in 0..places {
        let tokens = if index == 0 || rng.u32(..3 + index) == 0 { rng.u64(1..=3) } else { 0 };
        let place = builder.place(&format!("p{index}"), tokens);
        if capacities && rng.u32(..3) == 0 {
            builder.set_capacity(place, tokens.max(1) + rng.u64(..=1));
        }
    }
    let any = |rng: &mut Rng, below: u32| PlaceId::new(rng.u32(..below.min(places)) as usize);
    for index in 0..transitions {
        let transition = builder.transition(&format!("t{index}"));
        let front = if flowing { 1 + index * places / transitions } else { places };
        let mut taken = 0;
        for _ in 0..[0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3][rng.u32(..12) as usize] {
            let weight = weight(rng);
            builder.arc(ArcKind::Input, any(rng, front), transition, weight);
            taken += weight;
        }
        for output in 0..[0, 1, 1, 1, 2, 2, 2, 3][rng.u32(..8) as usize] {
            let weight = if conservative { weight(rng).min(taken) } else { weight(rng) };
            let place = if flowing && output == 0 {
                PlaceId::new(front.min(places - 1) as usize)
            } else {
                any(rng, front + 2)
            };
            builder.arc(ArcKind::Output, place, transition, weight);
            taken = taken.saturating_sub(weight);
        }
        for (kind, wanted) in [(ArcKind::Inhibitor, inhibitors), (ArcKind::Reset, resets)] {
            if wanted && rng.u32(..3) == 0 {
                builder.arc(kind, any(rng, places), transition, weight(rng));
            }
        }
    }
    builder.build().expect("small counts within their capacities make a net")
}
