//! Reducers that are wrong on purpose, each in one way.

use pnslice_core::lifting::Step;
use pnslice_core::{
    Answer, Description, Level, Net, Reducer, Reduction, Request, Subnet, TransitionId,
};
use pnslice_reduce::{RULES, reduce};

macro_rules! reducers {
    ($($reducer:ident $name:literal, $reduce:expr;)*) => {
        $(
            struct $reducer;

            impl Reducer for $reducer {
                fn describe() -> Description {
                    Description::reducer($name, $name, Level::Steps)
                }

                fn reduce(request: &Request, level: Level) -> Answer {
                    let reduce: fn(&Request, Level) -> Reduction = $reduce;
                    Answer::reduced(reduce(request, level))
                }
            }
        )*
        pnslice_core::export_reducer!($($reducer),*);
    };
}

fn whole(request: &Request) -> Reduction {
    Reduction::of_subnet(request.net(), &Subnet::whole(request.net()))
}

/// Right at every level but one, where it keeps only the level below.
fn short_at(request: &Request, level: Level, faulty: usize) -> Reduction {
    let level = if level == Level::ALL[faulty] { Level::ALL[faulty - 1] } else { level };
    reduce(request.net(), request.criterion(), level, RULES, request.control()).reduction
}

/// The net without the transitions that an author overlooked.
fn without(request: &Request, overlooks: impl Fn(&Net, TransitionId) -> bool) -> Reduction {
    let net = request.net();
    let kept = net.transitions().filter(|&it| !overlooks(net, it));
    Reduction::of_subnet(net, &Subnet::of(net, net.places(), kept))
}

reducers! {
    NarrowJoins "narrow_joins", |request, _| without(request, |net, it| net.inputs(it).len() > 8);
    ShortWeights "short_weights", |request, _| {
        without(request, |net, it| net.inputs(it).arcs().any(|(_, weight)| weight as u32 == 0))
    };
    BitSet "bit_set", |request, _| without(request, |_, it| it.index() >= 64);
    LoopsOnlyRead "loops_only_read", |request, _| {
        without(request, |net, it| net.inputs(it).nodes().eq(net.outputs(it).nodes()))
    };
    NoSinks "no_sinks", |request, _| without(request, |net, it| net.outputs(it).is_empty());
    Panics "panics", |_, _| panic!("boom");
    Aborts "aborts", |_, _| std::process::abort();
    DropsObserved "drops_observed", |request, _| Reduction::of_subnet(request.net(), &Subnet::empty(request.net()));
    Circular "circular", |request, _| {
        let mut reduction = whole(request);
        reduction.lifting.steps.fill(Step::Plan(0));
        reduction
    };
    WrongSteps "wrong_steps", |request, _| {
        let mut reduction = whole(request);
        reduction.lifting.steps.reverse();
        reduction
    };
    NotMarkings "not_markings", |request, _| Reduction::of_subnet(request.net(), &Subnet::of(request.net(), request.net().places(), []));
    NotLinear "not_linear", |request, level| short_at(request, level, 1);
    NotBranching "not_branching", |request, level| short_at(request, level, 2);
    NotSteps "not_steps", |request, level| short_at(request, level, 3);
}
