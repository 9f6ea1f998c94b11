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
fn a_long_workflow_flows_to_and_fro_and_its_nodes_keep_apart() {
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
    let at = |id: String| centres[net.node_index(net.place(&id).unwrap())];
    let steps = (0..30).map(|block| [at(format!("p{block}")), at(format!("p{}", block + 1))]);
    let turns =
        steps.map(|[from, to]| to.x > from.x).collect::<Vec<_>>().chunk_by(|a, b| a == b).count();
    assert!((2..=6).contains(&turns), "{turns}");
    for (at, a) in centres.iter().enumerate() {
        assert!(centres[..at].iter().all(|b| (a.x - b.x).hypot(a.y - b.y) > 50.0));
    }
}

#[test]
fn no_side_of_a_computed_picture_is_over_four_times_the_other() {
    let chain = |steps: usize| {
        (0..steps).map(|at| format!("t{at}: p{at} -> p{};", at + 1)).collect::<String>()
    };
    let fork =
        |width: usize| (0..width).map(|at| format!("t{at}: p0 -> q{at};")).collect::<String>();
    for size in [1, 3, 5, 6, 20, 44, 45, 300, 2_000, 12_000] {
        let ring = format!("{} back: p{size} -> p0", chain(size));
        for (shape, net) in [("chain", chain(size)), ("ring", ring), ("fork", fork(size))] {
            let svg = text(sketch(&format!("p0=1; {net}")), |picture, out| picture.write_svg(out));
            let side = |key| {
                svg.split_once(key).unwrap().1.split('"').next().unwrap().parse::<f64>().unwrap()
            };
            let ratio = side(" width=\"") / side(" height=\"");
            assert!((0.25..=4.0).contains(&ratio), "a {shape} of {size}: {ratio}");
        }
    }
}

#[test]
fn a_read_arc_is_one_line_and_an_uneven_loop_is_two() {
    let net = || sketch("a=2 b=1; t: 2*a b -> 2*a 2*b");
    let svg = text(net(), |picture, out| picture.write_svg(out));
    assert_eq!((svg.matches("class=\"arc\"").count(), svg.matches("\"read\"").count()), (3, 1));
    assert_eq!(text(net(), |picture, out| picture.write_tikz(out)).matches("\\draw[").count(), 3);
    assert_eq!(text(net(), |picture, out| picture.write_dot(out)).matches("dir=both").count(), 1);
}
