//! The slice as the user's own document.

use std::io::Cursor;

use pnslice_core::{Feature, Net, Node, Subnet};
use pnslice_formats::{Format, ReadOptions, WriteError, write_same};
use pnslice_testing::{document, forall, gzip, read, texts, written};
use proptest::prelude::*;

use crate::editors::{PETRIFLOW, PNEDITOR, PNPRO};
use crate::kept::MINED;

pub const PAGES: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!-- mine -->
<pnml><net id="n">
  <page id="one">
    <place id="p"><initialMarking><text>1</text></initialMarking></place>
    <place id="q"/>
    <transition id="t"><rate><value>0.5</value></rate></transition>
    <arc id="a" source="p" target="t"/>
  </page>
  <page id="two">
    <referencePlace id="far" ref="q"/>
    <referenceTransition id="rt" ref="t"/>
    <arc id="b" source="rt" target="far"/>
  </page>
  <toolspecific tool="nupn" version="1.1">
    <size places="2" transitions="1" arcs="2"/>
    <structure units="1" root="u" safe="true"><unit id="u"><places>p q</places><subunits/></unit></structure>
  </toolspecific>
</net></pnml>"#;

pub const TAPAAL: &str = r#"<pnml xmlns="http://www.informatik.hu-berlin.de/top/pnml/ptNetb">
  <net active="true" id="C" type="P/T net">
    <place id="from" name="from" initialMarking="1" invariant="&lt; 5"/>
    <place id="to" name="to" initialMarking="0" invariant="&lt; inf"/>
    <transition id="t" name="t" urgent="false"/>
    <arc id="x" inscription="[1,2]:1" source="from" target="t" type="transport" weight="1"/>
    <arc id="y" inscription="[1,2]:1" source="t" target="to" type="transport" weight="1"/>
  </net>
  <query active="true" name="arrives" query="EF C.to &gt; 0"/>
</pnml>"#;

pub const FILES: [&str; 6] = [PAGES, TAPAAL, MINED, PNPRO, PNEDITOR, PETRIFLOW];

fn same(file: impl AsRef<[u8]>, net: &Net, kept: &Subnet) -> (String, Vec<String>) {
    let (file, mut copy) = (Cursor::new(file.as_ref()), Vec::new());
    let warnings = write_same(file, &ReadOptions::default(), net, kept, &mut copy).unwrap();
    (String::from_utf8(copy).unwrap(), warnings)
}

/// The nodes whose bits are set.
fn part(net: &Net, bits: u64) -> Subnet {
    let is_set = |node: Node| bits >> (net.node_index(node) % 64) & 1 == 1;
    let places = net.places().filter(|&place| is_set(place.into()));
    Subnet::of(net, places, net.transitions().filter(|&it| is_set(it.into())))
}

fn without(file: &str, id: &str) -> (String, Vec<String>) {
    let net = read(file).unwrap().net;
    let node = net.nodes().position(|node| net.id(node) == id).unwrap();
    same(file, &net, &part(&net, !(1 << node)))
}

#[test]
fn the_whole_net_is_the_file_itself() {
    for file in FILES {
        let net = read(file).unwrap().net;
        assert_eq!(same(file, &net, &Subnet::whole(&net)), (file.into(), vec![]));
        assert_eq!(same(gzip(file.as_bytes()), &net, &Subnet::whole(&net)).0, file);
    }
}

#[test]
fn components_stay_components_without_the_shared_node_that_made_them_so() {
    let file = r#"<pnml><shared-place name="pool" initialMarking="3"/>
      <net id="A"><place id="pool" name="pool"/><place id="p" name="a" initialMarking="1"/></net>
      <net id="B"><place id="pool" name="pool"/><place id="p" name="b" initialMarking="2"/></net>
    </pnml>"#;
    let net = read(file).unwrap().net;
    assert_eq!(net.place_count(), 3);
    for bits in 0..8 {
        let kept = part(&net, bits);
        assert_eq!(read(same(file, &net, &kept).0).unwrap().net, kept.to_net(&net), "{bits}");
    }
}

#[test]
fn a_rewritten_tag_keeps_even_what_xml_forbids() {
    for (spelled, meant) in [("&#1;", "\u{1}"), ("\u{1}", "\u{1}"), ("\0", "\0")] {
        let file = TAPAAL.replace(r#"name="to""#, &format!(r#"name="t{spelled}o""#));
        let mut net = read(&file).unwrap().net;
        let mut marking = net.marking();
        net.places().for_each(|place| marking[place] = 2);
        net.set_marking(marking).unwrap();
        let again = read(same(&file, &net, &Subnet::whole(&net)).0).unwrap().net;
        assert!(again.places().any(|it| again.name_or_id(it) == format!("t{meant}o")));
        assert_eq!(again, net);
    }
}

#[test]
fn every_slice_reads_back_with_any_marking() {
    for file in FILES {
        let mut net = read(file).unwrap().net;
        for bits in 1..1 << net.sizes().nodes() {
            let mut marking = net.marking();
            net.places().for_each(|place| marking[place] = (bits + place.index() as u64) % 3);
            net.set_marking(marking).unwrap();
            let kept = part(&net, bits);
            let (copy, _) = same(file, &net, &kept);
            let again = read(&copy).unwrap_or_else(|error| panic!("{error}\n{copy}"));
            assert_eq!(again.net, kept.to_net(&net), "{copy}");
        }
    }
}

#[test]
fn so_does_a_slice_of_a_random_net_with_awkward_texts() {
    forall(200, (any::<u64>(), any::<u64>(), texts()), |(seed, bits, texts)| {
        let mut before = document(seed, &Feature::EXTENDED, &texts);
        let file = written(&before, if seed % 2 == 0 { Format::Iso } else { Format::Pipe });
        let mut marking = before.net.marking();
        before.net.places().for_each(|place| marking[place] = u64::from(marking[place] == 0));
        before.net.set_marking(marking).unwrap();
        let kept = part(&before.net, bits);
        assert_eq!(read(same(file, &before.net, &kept).0).unwrap().net, kept.to_net(&before.net));
    });
}

#[test]
fn nothing_refers_to_a_dropped_node_and_the_rest_stays() {
    let (copy, _) = without(PAGES, "q");
    assert!(!copy.contains("far") && copy.contains("<places>p</places>"), "{copy}");
    for kept in [
        "<!-- mine -->",
        "<value>0.5</value>",
        r#"<page id="two">"#,
        r#"places="1" transitions="1" arcs="1""#,
    ] {
        assert!(copy.contains(kept), "{copy}");
    }
    let (copy, _) = without(MINED, "other");
    assert!(!copy.contains("other") && copy.contains(r#"idref="sink""#), "{copy}");
    let (copy, _) = without(PNEDITOR, "4");
    assert!(!copy.contains(">4<") && copy.contains("clerk"), "{copy}");
    assert!(!without(PNEDITOR, "1").0.contains(">1<"));
}

#[test]
fn half_a_transport_arc_becomes_an_ordinary_arc_and_a_stale_query_goes() {
    let (copy, warnings) = without(TAPAAL, "to");
    assert!(
        !copy.contains("transport") && !copy.contains("query") && copy.contains("[1,2]"),
        "{copy}"
    );
    assert!(warnings.concat().contains("1 <query>"), "{warnings:?}");
    assert!(without(TAPAAL, "from").0.contains("arrives"));
}

#[test]
fn a_copy_in_another_encoding_says_that_it_is_utf_8() {
    let file = b"<?xml version='1.0' encoding='ISO-8859-1'?><pnml><net id='n'><place id='\xe9'/></net></pnml>";
    let net = read(file).unwrap().net;
    assert_eq!(read(same(file, &net, &Subnet::whole(&net)).0).unwrap().net, net);
}

#[test]
fn a_file_that_has_changed_is_not_copied() {
    let (net, mut copy) = (read(PAGES).unwrap().net, Vec::new());
    let changed = Cursor::new(PAGES.replace(r#"source="p""#, r#"source="q""#));
    let result =
        write_same(changed, &ReadOptions::default(), &net, &Subnet::whole(&net), &mut copy);
    assert!(matches!(result, Err(WriteError::Changed)) && copy.is_empty());
}

#[test]
fn rates_and_task_references_that_name_a_dropped_node_go_with_a_warning() {
    let pipe = "<pnml><net id='n'><place id='p'/><place id='zz'/><definition id='r1' expression='#(zz)*2'/>\
        <transition id='t'><rate><value>r1</value></rate></transition></net></pnml>";
    let snoopy = "<Snoopy><nodeclasses><nodeclass name='Place'><node id='1'><attribute name='Name'>zz</attribute><attribute name='Marking'>0</attribute></node></nodeclass>\
        <nodeclass name='Transition'><node id='2'><attribute name='FunctionList'><colList_col nr='1'>2*zz</colList_col></attribute></node></nodeclass></nodeclasses></Snoopy>";
    let flow = "<document><data type='taskRef'><init>zz</init></data><place><id>p</id></place><transition><id>zz</id></transition></document>";
    for file in [pipe, snoopy, flow] {
        let (copy, warnings) = without(file, "zz");
        assert!(!copy.contains("zz") && !copy.contains("r1") && warnings.len() == 1, "{copy}");
    }
}

#[test]
fn an_inactive_component_keeps_its_shared_places_shared() {
    let file = "<pnml><shared-place name='S' initialMarking='1'/><net active='true' id='C'><place id='S' name='S'/><place id='p'/></net>\
        <net active='false' id='D'><place id='S' name='S'/></net></pnml>";
    let (copy, _) = without(file, "S");
    assert!(copy.contains("shared-place") && read(&copy).unwrap().net.place_count() == 1, "{copy}");
}
