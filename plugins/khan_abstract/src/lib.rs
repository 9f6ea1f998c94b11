//! Khan and Guelfi, "Slicing High-level Petri Nets", 2014: abstract slicing.
//!
//! It takes Rakow's CTL slice, and then fuses away each transition that only passes single tokens
//! between two unobserved places. Its promise and its caveat are those of the CTL slice.

use pnslice_core::{
    Answer, Description, Feature, Level, Promise, Reducer, Request, Slicer, Subnet,
};
use pnslice_rakow_ctl::RakowCtl;
use pnslice_reduce::{KHAN, reduce_part};

pub struct KhanAbstract;

impl Reducer for KhanAbstract {
    fn describe() -> Description {
        Description::reducer("khan_abstract", "Khan's abstract slicing", Level::Markings)
            .version(env!("CARGO_PKG_VERSION"))
            .citation("Khan, Guelfi: Slicing High-level Petri Nets, 2014")
            .summary("the same CTL* formulas without next over the observed places, under fairness to the result")
            .promises([Promise::Ctl, Promise::Deterministic, Promise::Cancellable])
            .handles(Feature::EXTENDED)
    }

    fn reduce(request: &Request, _: Level) -> Answer {
        let net = request.net();
        let slice: Subnet = RakowCtl::slice(request).subnet(net);
        reduce_part(net, &slice, request.criterion(), Level::Branching, &[KHAN], request.control())
            .into_answer()
    }
}
