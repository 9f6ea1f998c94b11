//! Nets of any size. Each starts with a token in its first place, and ends in its second.

use pnslice_core::{ArcKind, Net, NetBuilder, PlaceId};

#[derive(Default)]
struct Sketch(NetBuilder);

impl Sketch {
    fn place(&mut self) -> PlaceId {
        let index = self.0.nodes().place_count();
        self.0.place(&format!("p{index}"), u64::from(index == 0))
    }

    fn step(&mut self, from: &[PlaceId], to: &[PlaceId]) {
        let step = self.0.transition(&format!("t{}", self.0.nodes().transition_count()));
        from.iter().for_each(|&place| self.0.arc(ArcKind::Input, place, step, 1));
        to.iter().for_each(|&place| self.0.arc(ArcKind::Output, place, step, 1));
    }

    fn chain(&mut self, start: PlaceId, end: PlaceId, places: usize) {
        let last = (2..places).fold(start, |last, _| {
            let next = self.place();
            self.step(&[last], &[next]);
            next
        });
        self.step(&[last], &[end]);
    }

    /// Nested sequences, choices, parallel branches and loops, with about this many places.
    fn workflow(&mut self, start: PlaceId, end: PlaceId, places: usize) {
        let (mut rng, mut open) = (fastrand::Rng::with_seed(1), vec![(start, end, places)]);
        while let Some((from, to, size)) = open.pop() {
            if size < 4 {
                self.chain(from, to, size + 2);
                continue;
            }
            let (kind, first) = (rng.u32(..6), rng.usize(..=size - 4));
            let inner: Vec<_> =
                (0..[1, 1, 1, 0, 4, 2][kind as usize]).map(|_| self.place()).collect();
            let parts = match inner[..] {
                [middle] => [(from, middle), (middle, to)],
                [entry, exit] => {
                    self.step(&[from], &[entry]);
                    self.step(&[exit], &[to]);
                    [(entry, exit), (exit, entry)]
                }
                [a, b, c, d] => {
                    self.step(&[from], &[a, b]);
                    self.step(&[c, d], &[to]);
                    [(a, c), (b, d)]
                }
                _ => [(from, to); 2],
            };
            let sizes = [first, size - inner.len() - first];
            open.extend(parts.into_iter().zip(sizes).map(|((from, to), size)| (from, to, size)));
        }
    }
}

/// A `ring`, a `chain`, a `fork-join`, or else a `workflow`.
pub fn generated(family: &str, places: usize) -> Net<'static> {
    let mut sketch = Sketch::default();
    let (start, end) = (sketch.place(), sketch.place());
    match family {
        "ring" | "chain" => sketch.chain(start, end, places),
        "fork-join" => {
            let branches: Vec<_> =
                (0..places / 2).map(|_| [sketch.place(), sketch.place()]).collect();
            sketch.step(&[start], &branches.iter().map(|branch| branch[0]).collect::<Vec<_>>());
            branches.iter().for_each(|branch| sketch.step(&branch[..1], &branch[1..]));
            sketch.step(&branches.iter().map(|branch| branch[1]).collect::<Vec<_>>(), &[end]);
        }
        _ => sketch.workflow(start, end, places),
    }
    if family == "ring" {
        sketch.step(&[end], &[start]);
    }
    sketch.0.build().expect("its weights are all 1")
}
