//! Llorens, Oliver, Silva, Tamarit and Vidal, "Dynamic Slicing Techniques for Petri Nets", 2008.
//!
//! Promise: maximal. It is less precise than `llorens_maximal`, because its forward pass runs
//! over the whole net.

use pnslice_core::closure::{backward, forward};
use pnslice_core::{Answer, Description, Promise, Request, Slicer, Subnet};

pub struct LlorensOriginal;

impl Slicer for LlorensOriginal {
    fn describe() -> Description {
        Description::new("llorens_original", "Llorens et al.'s slicer (2008)")
            .version(env!("CARGO_PKG_VERSION"))
            .citation("Llorens, Oliver, Silva, Tamarit, Vidal: Dynamic Slicing Techniques for Petri Nets, 2008")
            .summary("every way to put tokens in the criterion, less precisely than llorens_maximal")
            .promises([Promise::Maximal, Promise::Deterministic, Promise::Cancellable])
    }

    fn slice(request: &Request) -> Answer {
        let net = request.net();
        let reachable = forward(net, &Subnet::whole(net));
        Answer::slice(&backward(net, request.criterion()).intersection(&reachable))
    }
}
