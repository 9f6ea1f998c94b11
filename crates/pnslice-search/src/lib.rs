//! State-space search on Petri nets, for the stock slicers and for plugin authors.
//!
//! [`shortest`] and [`smallest`] find increasing sequences or prove that there is none. The parts
//! in [`space`] serve a search of your own.
//!
//! ```
//! use pnslice_core::{Control, sketch};
//! use pnslice_search::{Options, Verdict, shortest};
//!
//! let net = sketch("g: -> r; h: 3*r -> q");
//! let outcome = shortest(&net, &[net.place("q").unwrap()], &Options::default(), &Control::default());
//! assert_eq!((outcome.verdict, outcome.witness.unwrap().len()), (Verdict::Optimal, 4));
//! ```

mod bounds;
mod engines;
mod meter;
mod options;
mod outcome;
mod portfolio;
mod smallest;
pub mod space;
mod task;

pub use options::{Options, Technique};
pub use outcome::{Outcome, Verdict};
use pnslice_core::{Control, Net, PlaceId};

use task::Task;

/// Finds a shortest increasing sequence.
///
/// A proved outcome is the same on every run with the same options and memory budget, whatever
/// the number of threads.
pub fn shortest(net: &Net, criterion: &[PlaceId], options: &Options, control: &Control) -> Outcome {
    solve(net, criterion, control, |task| {
        portfolio::solve(task, options, portfolio::Aim::Shortest, u64::MAX, control)
    })
}

/// Finds a shortest increasing sequence by the best-first search of the paper, as a baseline.
pub fn shortest_by_paper(net: &Net, criterion: &[PlaceId], control: &Control) -> Outcome {
    solve(net, criterion, control, |task| engines::paper::search(&task, control))
}

/// Finds an increasing sequence with the fewest distinct transitions. It is as repeatable as
/// [`shortest`].
pub fn smallest(net: &Net, criterion: &[PlaceId], options: &Options, control: &Control) -> Outcome {
    solve(net, criterion, control, |task| smallest::search(task, options, control))
}

fn solve(
    net: &Net,
    criterion: &[PlaceId],
    control: &Control,
    search: impl FnOnce(Task) -> Outcome,
) -> Outcome {
    let (goals, marking) = (net.goals(criterion), net.marking());
    if let Some(&goal) = goals.iter().find(|&&goal| net.is_enabled(&marking, goal)) {
        return Outcome::optimal(vec![goal], 1);
    }
    match Task::new(net, &goals, control) {
        Ok(task) => search(task),
        Err(stop) => Outcome::stopped(stop, None, 2),
    }
}
