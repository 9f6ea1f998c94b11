//! The slice of one run, after the trace slicing of Llorens, Oliver, Silva, Tamarit and Vidal,
//! "Dynamic Slicing Techniques for Petri Nets", 2008.
//!
//! Promise: the kept steps fire on their own, and include every step that raised the criterion.

use pnslice_core::{Answer, Description, Feature, IdSet, Need, Promise, Request, Slicer, Subnet};

pub struct Trace;

impl Slicer for Trace {
    fn describe() -> Description {
        Description::new("trace", "Trace slicer")
            .version(env!("CARGO_PKG_VERSION"))
            .citation("Llorens, Oliver, Silva, Tamarit, Vidal: Dynamic Slicing Techniques for Petri Nets, 2008")
            .summary("the steps of one run that helped to put tokens in the criterion")
            .promises([Promise::Trace, Promise::Deterministic, Promise::Cancellable])
            .handles(Feature::EXTENDED)
            .needs(Need::Sequence)
    }

    fn slice(request: &Request) -> Answer {
        let net = request.net();
        let Some(run) = request.sequence() else {
            return Answer::unsupported("it needs a firing sequence");
        };
        let mut slice = Subnet::of(net, request.criterion().iter().copied(), []);
        // The places in which later kept steps need tokens, and those in which they need room.
        let mut wanted = slice.places.clone();
        let mut limits = IdSet::new(net.place_count());
        let mut witness = Vec::new();
        for &step in run.iter().rev() {
            let helps = slice.contains(step)
                || net.raised(step).any(|place| wanted.contains(place))
                || net.lowered(step).any(|place| limits.contains(place));
            if helps {
                witness.push(step);
                if slice.keep_with_guards(net, step) {
                    wanted.extend(net.inputs(step).nodes());
                    limits.extend(net.limits(step));
                }
            }
        }
        if witness.is_empty() {
            return Answer::no_slice("no step of the run puts a token in the criterion");
        }
        witness.reverse();
        Answer::slice(&slice).with_witness(witness)
    }
}
