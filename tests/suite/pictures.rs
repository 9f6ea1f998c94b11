//! SVG and DOT: users' text stays text, and other tools see the same net.

use std::process::Command;

use pnslice_core::{Feature, sketch};
use pnslice_draw::Picture;
use pnslice_formats::Format;
use pnslice_testing::{document, forall, texts, written};
use proptest::prelude::*;
use serde_json::Value;

use crate::harness::{Sandbox, finish};

#[test]
fn a_picture_shows_the_criterion_the_counts_after_its_run_and_the_context() {
    let sandbox = Sandbox::new();
    sandbox.write_net("n.pnml", sketch("s=17; go: 13*s -> q; other: s -> r"));
    assert_eq!(sandbox.run("n.pnml q -a llorens_minimal --format svg,dot -o alone").code, 0);
    assert_eq!(
        sandbox.run("n.pnml q -a llorens_minimal --format svg,dot -o whole --context").code,
        0
    );
    let picture = sandbox.read("alone/n_llorens_minimal.svg");
    assert!(
        picture.contains(">4<")
            && picture.contains(">13<")
            && picture.matches(r#"class="ring""#).count() == 1
    );
    for format in ["svg", "dot"] {
        let [alone, whole] = ["alone", "whole"]
            .map(|folder| sandbox.read(&format!("{folder}/n_llorens_minimal.{format}")));
        assert!(
            !alone.contains("other")
                && whole.contains("other")
                && whole.contains("#bcc2c9")
                && whole.contains("#0072b2")
        );
    }
}

#[test]
fn without_graphviz_figures_work_and_eps_says_what_is_missing() {
    let sandbox = Sandbox::new();
    for (name, start) in
        [("a.svg", "<svg"), ("a.pdf", "%PDF"), ("a.png", "\u{fffd}PNG"), ("a.tex", "% It needs")]
    {
        assert_eq!(
            finish(sandbox.command(&format!("convert paper.pnml {name}")).env("PATH", ""), "").code,
            0
        );
        assert!(
            String::from_utf8_lossy(&std::fs::read(sandbox.path(name)).unwrap()).starts_with(start)
        );
    }
    let output = finish(sandbox.command("paper.pnml P6 --format pnml,eps").env("PATH", ""), "");
    assert!(
        output.code == 2
            && output.err.contains("needs Graphviz")
            && sandbox.list("output").is_empty()
    );
}

#[test]
fn in_context_a_criterion_place_outside_the_slice_is_grey_and_keeps_its_ring() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("paper.pnml P6,P9 -a minimal --context -o a.svg").code, 0);
    let picture = sandbox.read("a.svg");
    let place = |id| picture.lines().find(|line| line.contains(&format!("<title>{id}<"))).unwrap();
    assert!(place("P6").contains("#ffd9a0") && !place("P9").contains("#ffd9a0"));
    assert!(place("P9").contains("#bcc2c9") && place("P9").contains("ring"));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_sees_the_same_nodes_arcs_and_texts() {
    forall(60, (any::<u64>(), texts()), |(seed, texts)| {
        let (document, mut dot) = (document(seed, &Feature::EXTENDED, &texts), Vec::new());
        Picture::new(&document).write_dot(&mut dot).unwrap();
        let output = finish(Command::new("dot").arg("-Tjson0"), &dot);
        assert_eq!(output.code, 0, "{}", output.err);
        let graph: Value = serde_json::from_str(&output.out).unwrap();
        let count = |key: &str| graph[key].as_array().map_or(0, Vec::len);
        // A line with two heads stands for two arcs.
        let edges = graph["edges"].as_array().into_iter().flatten();
        let read_arcs = edges.filter(|edge| edge["dir"] == "both").count();
        assert_eq!(
            (count("objects"), count("edges") + read_arcs),
            (document.net.sizes().nodes(), document.net.sizes().arcs)
        );
    });
    let sandbox = Sandbox::new();
    sandbox.write("n.net", r"tr {\\N &lt; <b>} p ->");
    assert_eq!(sandbox.run("convert n.net n.dot").code, 0);
    assert!(
        finish(Command::new("dot").arg("-Tsvg"), sandbox.read("n.dot"))
            .out
            .contains(r">\N &amp;lt; &lt;b&gt;<")
    );
    assert_eq!(sandbox.run("convert paper.pnml 'a b;$(x).eps'").code, 0);
    assert!(std::fs::read(sandbox.path("a b;$(x).eps")).unwrap().starts_with(b"%!PS"));
}

#[test]
#[ignore = "needs pm4py"]
fn pm4py_sees_the_same_net() {
    let (sandbox, mut expected) = (Sandbox::new(), String::new());
    let ids: Vec<_> = (0..54).map(|index| format!("<é \"{index}\"&>")).collect();
    for seed in 0..40 {
        let document = document(seed, &Feature::EXTENDED, &ids);
        sandbox.write(
            &format!("{seed}.pnml"),
            written(&document, if seed % 2 == 0 { Format::Iso } else { Format::Pipe }),
        );
        let (net, sizes) = (&document.net, document.net.sizes());
        let special = net
            .transitions()
            .map(|transition| net.inhibitors(transition).len() + net.resets(transition).len())
            .sum::<usize>();
        let weights = net.arcs().map(|arc| arc.weight).sum::<u64>();
        expected += &format!(
            "{} {} {} {} {weights} {special}\n",
            sizes.places, sizes.transitions, sizes.arcs, sizes.tokens
        );
    }
    let script = "import pm4py\nfor seed in range(40):\n  net, start, _ = pm4py.read_pnml(f'{seed}.pnml', auto_guess_final_marking=True)\n  \
                  special = sum(arc.properties.get('arctype') in ('inhibitor', 'reset') for arc in net.arcs)\n  \
                  print('>', len(net.places), len(net.transitions), len(net.arcs), sum(start.values()), sum(arc.weight for arc in net.arcs), special)";
    let output = finish(
        &mut sandbox.program(std::env::var_os("PYTHON").unwrap_or("python3".into())),
        script,
    );
    let counted: String = output
        .out
        .lines()
        .filter_map(|line| Some(line.strip_prefix("> ")?.to_owned() + "\n"))
        .collect();
    assert_eq!(counted, expected, "{}", output.err);
}

#[test]
fn captions_are_what_the_author_drew_and_guids_are_short() {
    let sandbox = Sandbox::new();
    let node = |tag: &str, id: &str, name: &str, x: u32| {
        let at = format!(r#"<graphics><position x="{x}" y="50"/></graphics>"#);
        format!(r#"<{tag} id="{id}"><name><text>{name}</text></name>{at}</{tag}>"#)
    };
    let guid = |first: &str| format!("{first}-1c2d-4e5f-8a9b-0c1d2e3f4a5b");
    let nodes = [
        node("place", &guid("a1b2c3d4"), "", 0),
        node("place", &guid("b1b2c3d4"), "twin", 200),
        node("place", &guid("c1b2c3d4"), "twin", 300),
        node("transition", "t1_op_1", "decide", 100),
        node("transition", "t1_op_2", "decide", 100),
    ];
    sandbox.write("loan.pnml", format!(r#"<pnml><net id="noID">{}</net></pnml>"#, nodes.concat()));
    let svg = sandbox.run("convert loan.pnml - --format svg").out;
    let captions =
        svg.split(r#"class="caption""#).skip(1).map(|it| it.split(['>', '<']).nth(1).unwrap());
    assert_eq!(
        captions.collect::<Vec<_>>(),
        ["a1b2c3d4…", "twin (b1b2c3d4…)", "twin (c1b2c3d4…)", "decide", "decide"]
    );
    let spot = |key: &str| {
        svg.split_once(&format!(r#""{key}" transform="translate("#)).unwrap().1.split(',').next()
    };
    assert_eq!(spot("t0"), spot("t1"), "the author's layout is kept");
    assert!(sandbox.json("info loan.pnml", 0)["name"] == "loan" && !svg.contains("noID"));
}

#[test]
fn in_a_large_net_a_slices_context_is_its_neighbourhood() {
    let sandbox = Sandbox::new();
    let rivals: String = (0..500).map(|at| format!("tr lose{at} s -> far{at}\n")).collect();
    sandbox.write("hub.net", format!("pl s (1)\ntr win s -> q\ntr next q -> beyond\n{rivals}"));
    assert_eq!(sandbox.run("hub.net q -a minimal --context -o near.svg").code, 0);
    let svg = sandbox.read("near.svg");
    assert!(
        svg.contains(">next<")
            && svg.contains(">lose0<")
            && !svg.contains("far")
            && !svg.contains("beyond")
    );
    assert_eq!(svg.matches(r#"class="node""#).count(), 3 + 20);
}
