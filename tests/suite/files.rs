//! Reading and writing files from the command line.

use pnslice_core::sketch;
use pnslice_testing::{gzip, pnml, read};

use crate::harness::Desk;

#[test]
fn convert_takes_the_format_from_the_extension_and_loses_nothing() {
    let desk = Desk::new();
    for step in [
        "shop.pnml a.apt",
        "a.apt b.lola",
        "b.lola c.net",
        "c.net d.txt --format pipe",
        "d.txt e.pnml --format iso",
    ] {
        assert_eq!(desk.run(&format!("convert {step}")).code, 0, "{step}");
    }
    assert_eq!(read(desk.read("e.pnml")).unwrap().net, read(desk.read("shop.pnml")).unwrap().net);
    desk.refuses("convert shop.pnml ./shop.pnml", &["not overwritten"]);
    desk.refuses("convert shop.pnml out.docx", &["unknown format"]);
    desk.write_net("reset.pnml", sketch("t: ~p ->"));
    let before = (desk.read("a.apt"), desk.list("."));
    desk.refuses("convert reset.pnml a.apt", &["reset arcs"]);
    assert_eq!((desk.read("a.apt"), desk.list(".")), before);
}

#[test]
fn limits_stop_a_bomb_and_flags_raise_them() {
    let desk = Desk::new();
    desk.write("bad", pnml(&"<page>".repeat(1_000_000)));
    desk.refuses("bad p", &["bad: line 1", "depth", "--max-depth"]);
    desk.write(
        "deep",
        pnml(&format!("{}<place id='p'/>{}", "<page>".repeat(50_000), "</page>".repeat(50_000))),
    );
    assert_eq!(desk.json("info deep --max-depth 60000", 0)["places"], 1);
    desk.write("bomb", gzip(pnml(&"<a/>".repeat(1 << 20)).as_bytes()));
    desk.refuses(
        "info bomb --max-input-size 1M",
        &["bomb", "line 1", "size limit", "--max-input-size"],
    );
    desk.refuses("info paper.pnml --max-nodes 21", &["paper.pnml", "line", "--max-nodes"]);
    desk.write(
        "spaces",
        [gzip(b"<pnml><net><name><text>x"), gzip(&vec![b' '; 1 << 24]).repeat(20)].concat(),
    );
    desk.refuses("info spaces", &["size limit"]);
}
