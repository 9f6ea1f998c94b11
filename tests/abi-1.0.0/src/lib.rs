//! Keeps the criterion, its producers and their inputs, using nothing but the ABI.

use std::collections::BTreeSet;

use abi_stable::export_root_module;
use abi_stable::prefix_type::PrefixTypeTrait;
use abi_stable::std_types::{RNone, ROption, RStr, RVec};
use pnslice_abi::{
    Answer, Description, Entry, Extension, Plugin, PluginRef, Request, Rows, Slicer, status,
};

#[export_root_module]
fn root() -> PluginRef {
    Plugin { slicers, extension }.leak_into_prefix()
}

extern "C" fn slicers() -> RVec<Slicer> {
    vec![Slicer { describe, slice }].into()
}

extern "C" fn extension(_: RStr<'_>) -> ROption<Extension> {
    RNone
}

extern "C" fn describe() -> Description {
    let promises = vec!["a_promise_from_the_future".into()].into();
    Description { name: "frozen".into(), promises, ..Default::default() }
}

fn row(rows: Rows<'_>, index: u32) -> &[u32] {
    let (start, end) = (rows.offsets[index as usize], rows.offsets[index as usize + 1]);
    &rows.nodes.as_slice()[start as usize..end as usize]
}

extern "C" fn slice(request: &Request<'_>) -> Answer {
    let (net, host) = (&request.net, request.host);
    // SAFETY: the context is the host's own, and the call is still open.
    let (cancelled, unknown) = unsafe {
        (host.progress)(host.context, "working".into());
        (host.log)(host.context, 4, "working".into());
        (
            (host.cancelled)(host.context),
            (host.extension)(host.context, "nothing/1".into()).is_none(),
        )
    };
    let producers = request.criterion.iter().flat_map(|&place| row(net.outputs.by_place, place));
    let transitions: BTreeSet<u32> = producers.copied().collect();
    let inputs =
        transitions.iter().flat_map(|&transition| row(net.inputs.by_transition, transition));
    let places: BTreeSet<u32> = inputs.chain(request.criterion.iter()).copied().collect();
    let tokens = net.marking.iter().sum::<u64>().to_string();
    Answer {
        status: if cancelled || !unknown { status::UNKNOWN } else { status::OK },
        places: places.into_iter().collect(),
        transitions: transitions.into_iter().collect(),
        statistics: vec![Entry { key: "tokens".into(), value: tokens.into() }].into(),
        ..Default::default()
    }
}
