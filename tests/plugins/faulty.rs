//! Slicers that are wrong on purpose, each in one way.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use pnslice_core::closure::{Role, backward, upstream};
use pnslice_core::{Answer, Description, Feature, Need, PlaceId, Promise, Request, Slicer, Subnet};
use pnslice_search::{Options, shortest, smallest};

macro_rules! slicers {
    ($($slicer:ident $name:literal $promises:expr, $slice:expr;)*) => {
        $(
            struct $slicer;

            impl Slicer for $slicer {
                fn describe() -> Description {
                    let about = Description::new($name, $name).promises($promises);
                    let about = about.handles($name.ends_with("goal").then_some(Feature::Goals));
                    if about.promises.contains(&Promise::Trace) { about.needs(Need::Sequence) } else { about }
                }

                fn slice(request: &Request) -> Answer {
                    let slice: fn(&Request) -> Answer = $slice;
                    slice(request)
                }
            }
        )*
        pnslice_core::export_slicer!($($slicer),*);
    };
}

fn whole(request: &Request) -> Answer {
    Answer::slice(&Subnet::whole(request.net()))
}

slicers! {
    Panics "panics" [], |_| panic!("boom\nand a second line");
    Aborts "aborts" [], |_| std::process::abort();
    Loops "loops" [], |_| loop {
        std::thread::sleep(Duration::from_millis(10));
    };
    Hogs "hogs" [], |_| {
        let hoard: Vec<_> = (0..1024).map(|_| std::hint::black_box(vec![0u8; 64 << 20])).collect();
        Answer::failed(format!("it got {} blocks", hoard.len()))
    };
    Chatters "chatters" [], |request| {
        println!("a line on standard output");
        whole(request)
    };
    MissesGoal "misses_goal" [], |request| match request.goal() {
        Some(goal) => Answer::reaching(request.net(), goal, Vec::new()),
        None => whole(request),
    };
    GivesUp "gives_up" [Promise::Maximal], |_| Answer::unknown("it never tries");
    OutOfRange "out_of_range" [], |request| {
        let mut answer = whole(request);
        answer.places.push(PlaceId::new(1 << 20));
        answer
    };
    BadWitness "bad_witness" [], |request| whole(request).with_witness(vec![request.net().transitions().last().unwrap(); 9]);
    DropsInputs "drops_inputs" [], |request| {
        Answer::slice(&Subnet::of(request.net(), request.criterion().to_vec(), request.net().transitions()))
    };
    NotMaximal "not_maximal" [Promise::Maximal], |request| {
        let net = request.net();
        Answer::slice(&upstream(net, request.criterion(), |walk, place, _| walk.keep(net.raisers(place).take(1))))
    };
    NotShortest "not_shortest" [Promise::Shortest], |request| {
        let (net, criterion) = (request.net(), request.criterion());
        let mut answer = smallest(net, criterion, &Options::default(), request.control()).into_answer(net, criterion);
        answer.lower_bound = None;
        answer
    };
    NotSmallest "not_smallest" [Promise::Smallest], |request| {
        let (net, criterion) = (request.net(), request.criterion());
        let mut answer = shortest(net, criterion, &Options::default(), request.control()).into_answer(net, criterion);
        answer.lower_bound = None;
        answer
    };
    NotSafe "not_safe" [Promise::Safety], |request| Answer::slice(&backward(request.net(), request.criterion()));
    NotCtl "not_ctl" [Promise::Ctl], |request| {
        let net = request.net();
        Answer::slice(&upstream(net, request.criterion(), |walk, place, role| {
            walk.keep(net.raisers(place).chain(net.lowerers(place).filter(|_| role == Role::Criterion)));
        }))
    };
    NotTrace "not_trace" [Promise::Trace], |_| Answer::no_slice("it did not look");
    Flaky "flaky" [Promise::Deterministic], |request| {
        static TOSS: AtomicBool = AtomicBool::new(false);
        if TOSS.fetch_not(Ordering::Relaxed) { whole(request) } else { Answer::slice(&backward(request.net(), request.criterion())) }
    };
    Deaf "deaf" [Promise::Cancellable], |request| {
        let (net, criterion) = (request.net(), request.criterion());
        shortest(net, criterion, &Options::default(), &request.control().with_monitor(&())).into_answer(net, criterion)
    };
}
