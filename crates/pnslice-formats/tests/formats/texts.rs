//! The text formats of TINA's editor, Woflan and Petrify, and LoLA's corners.

use pnslice_formats::{Format, Position, ReadOptions};
use pnslice_testing::{read, written};

use crate::expect::{reads_as, refused};

pub const NDR: &str = "p 10.0 20.0 p 2 n\np 90 20 {a b} 0 n\np 90 90 lock 1 n\n\
    t 50 20 t n 1 4 n go ne\n\
    e p t 2 n\ne t 0.1 30 {a b} 0.4 30 1K n\ne lock t ?-3 n\nh demo\n";

pub const TPN: &str = "-- a comment\nplace \"start\" init 1;\nplace end;\n\
    trans \"t\"~\"pay\" in \"start\" out end end;\ntrans skip~\"$invisible$\" in end;\n";

pub const PETRIFY: &str = "# a comment\n.model m\n.inputs a\n.outputs b\n.dummy d\n.graph\n\
    a+ b+ p\nb+ a-/1\np d\nd a+\n.marking { <a+,b+> p=2 }\n.end\n";

#[test]
fn ndr_has_positions_labels_and_special_arcs() {
    let document = read(NDR).unwrap();
    let (net, t) = (&document.net, document.net.transition("t").unwrap());
    let arcs: Vec<_> = net
        .arcs()
        .map(|arc| format!("{:?} {} {}", arc.kind, net.id(arc.place), arc.weight))
        .collect();
    assert_eq!(arcs, ["Input p 2", "Output a b 1000", "Inhibitor lock 3"]);
    assert_eq!(
        (net.label(t), document.position(t)),
        (Some("go"), Some(Position { x: 50.0, y: 20.0 }))
    );
    assert_eq!((document.title(), net.sizes().tokens), ("demo", 3));
    assert!(pnslice_formats::losses(&document, Format::Ndr).unwrap().contains("labels"));
    assert_eq!(read("h {an empty net of many words}").unwrap().id, "an empty net of many words");
    refused("p 1 1 p 0 n\ne p ghost 1 n\n", &["line 2", "ghost"]);
}

#[test]
fn tina_s_formats_keep_intervals_priorities_and_read_arcs() {
    let text = "tr t [1,4] p?2 -> q\ntr u ]0,w[ q ->\npr t > u\n";
    let by_way_of_ndr = read(written(&read(text).unwrap(), Format::Ndr)).unwrap();
    let again = String::from_utf8(written(&by_way_of_ndr, Format::Tina)).unwrap();
    for kept in ["[1,4]", "p?2", "]0,w[", "pr t > u"] {
        assert!(again.contains(kept), "{again}");
    }
}

#[test]
fn tpn_counts_repeated_places_and_knows_silent_steps() {
    let document = reads_as(TPN, "start=1; t: start -> 2*end; skip: end ->", "");
    let silent = |id| document.is_silent(document.net.transition(id).unwrap());
    assert_eq!([silent("t"), silent("skip")], [false, true]);
    refused("place p;\ntrans t in ghost;", &["line 2", "ghost"]);
}

#[test]
fn petrify_has_a_place_between_two_transitions() {
    let net = read(PETRIFY).unwrap().net;
    let sizes = net.sizes();
    assert_eq!((sizes.places, sizes.transitions, sizes.arcs, sizes.tokens), (4, 4, 8, 3));
    assert_eq!(net.tokens(net.place("<a+,b+>").unwrap()), 1);
    refused(".inputs a\n.graph\na+ a-\n.marking { ghost }\n.end", &["line 4", "ghost"]);
}

#[test]
fn lola_may_have_long_comments_and_a_task_at_its_end() {
    let net = "{ one\n two }\nPLACE p; MARKING p: 1;\nTRANSITION t CONSUME p: 1; PRODUCE;\n";
    assert!(reads_as(net, "p=1; t: p ->", "").warnings.is_empty());
    let with_task = reads_as(format!("{net}FORMULA EXPATH EVENTUALLY p = 0"), "p=1; t: p ->", "");
    assert!(with_task.warnings[0].contains("--formula"));
}

#[test]
fn every_reader_keeps_to_the_limits() {
    for file in [NDR, TPN, PETRIFY, crate::editors::PNPRO, crate::editors::PNEDITOR] {
        let (mut few, mut small) = (ReadOptions::default(), ReadOptions::default());
        (few.limits.nodes, small.limits.bytes) = (2, Some(40));
        for (options, words) in [(few, "nodes"), (small, "size limit")] {
            let error = pnslice_formats::read(file.as_bytes(), &options).unwrap_err();
            assert!(error.to_string().contains(words), "{error}");
        }
    }
}
