//! Figures for papers.

use pnslice_core::{Net, sketch};
use pnslice_draw::{Picture, svg_to_png};
use pnslice_formats::Document;
use resvg::tiny_skia::Pixmap;

fn text(net: Net<'static>, write: fn(&Picture, &mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&Picture::new(&Document::new("n", net)), &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_png_has_each_node_where_the_svg_has_it_and_shows_text() {
    let svg = text(sketch("wwwwww=1; t: wwwwww -> q"), |it, out| it.write_svg(out));
    let numbers = |after: &str, end: char| {
        let found = svg.split_once(after).unwrap().1.split(end).next().unwrap();
        found.split([' ', ',']).map(|it| it.parse::<f32>().unwrap()).collect::<Vec<_>>()
    };
    let (corner, centre) = (numbers("viewBox=\"", '"'), numbers("translate(", ')'));
    let pixels = Pixmap::decode_png(&svg_to_png(svg.as_bytes()).unwrap()).unwrap();
    let is_dark = |right: f32, down: f32| {
        let [x, y] = [centre[0] + right - corner[0], centre[1] + down - corner[1]]
            .map(|it| (2.0 * it) as u32);
        pixels.pixel(x, y).unwrap().red() < 100
    };
    assert!(is_dark(0.0, 0.0) && !is_dark(0.0, 9.0) && is_dark(0.0, -16.0));
    assert!((-20..20).any(|right| is_dark(right as f32, 30.0)));
}

#[test]
fn names_stay_text_in_tikz() {
    let mut builder = pnslice_core::NetBuilder::new();
    builder.place(r"\input{x}$_%", 0);
    let tikz = text(builder.build().unwrap(), |it, out| it.write_tikz(out));
    assert!(tikz.contains(r"{\textbackslash{}input\{x\}\$\_\%};"), "{tikz}");
}

#[test]
fn a_large_workflow_flows_one_way() {
    let block = |at: usize| {
        let next = at + 1;
        format!(
            "split{at}: p{at} -> a{at} b{at}; x{at}: a{at} -> c{at}; y{at}: b{at} -> d{at}; redo{at}: d{at} -> b{at}; \
             join{at}: c{at} d{at} -> p{next}; skip{at}: p{at} -> p{next}"
        )
    };
    let document = Document::new(
        "n",
        sketch(&format!("p0=1; {}", (0..30).map(block).collect::<Vec<_>>().join("; "))),
    );
    let (net, centres) = (&document.net, Picture::new(&document).arrangement().centres);
    let (first, last) = (centres[0], centres[net.node_index(net.place("p30").unwrap())]);
    let is_downward = last.y - first.y > last.x - first.x;
    let along = |node| centres[net.node_index(node)];
    let along = |node| if is_downward { along(node).y } else { along(node).x };
    for (from, to) in net.arcs().map(|arc| arc.ends()) {
        assert_eq!(
            along(from) < along(to),
            !net.id(from).starts_with("redo"),
            "{} to {}",
            net.id(from),
            net.id(to)
        );
    }
    for (at, a) in centres.iter().enumerate() {
        assert!(centres[..at].iter().all(|b| (a.x - b.x).hypot(a.y - b.y) > 50.0));
    }
}
