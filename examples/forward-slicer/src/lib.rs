use pnslice_core::{Answer, Description, Promise, Request, Slicer, Subnet};

struct Forward;

impl Slicer for Forward {
    fn describe() -> Description {
        Description::new("forward", "Forward slicer")
            .version(env!("CARGO_PKG_VERSION"))
            .summary("everything that tokens in the criterion can flow to")
            .promises([Promise::Deterministic])
    }

    fn slice(request: &Request) -> Answer {
        let net = request.net();
        let mut pending = request.criterion().to_vec();
        let mut influenced = Subnet::of(net, pending.clone(), []).places;
        let mut slice = Subnet::empty(net);
        while let Some(place) = pending.pop() {
            slice.places.insert(place);
            for transition in net.consumers(place).nodes() {
                // A kept transition keeps all its inputs, though the criterion does not feed them.
                if slice.keep_with_guards(net, transition) {
                    let outputs = net.outputs(transition).nodes();
                    pending.extend(outputs.filter(|&output| influenced.insert(output)));
                }
            }
        }
        Answer::slice(&slice)
    }
}

pnslice_core::export_slicer!(Forward);

#[test]
fn keeps_what_the_criterion_feeds() {
    let net = pnslice_core::sketch("start=1; fill: start -> goal; drain: goal -> end");
    let answer = Forward::slice(&Request::new(&net, &[net.place("goal").unwrap()]));
    assert_eq!(answer.transitions, [net.transition("drain").unwrap()]);
}
