//! A sound slicer that is none of the stock ones.

use pnslice_core::{Answer, Description, Request, Slicer, Subnet};

struct Whole;

impl Slicer for Whole {
    fn describe() -> Description {
        Description::new("whole", "Keeps everything")
    }

    fn slice(request: &Request) -> Answer {
        Answer::slice(&Subnet::whole(request.net()))
    }
}

pnslice_core::export_slicer!(Whole);
