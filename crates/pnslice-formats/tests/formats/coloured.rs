//! Symmetric nets, and the files of CPN Tools.

use std::io::Cursor;

use pnslice_core::{Net, Subnet, sketch};
use pnslice_formats::{Document, ReadOptions, Unfolding};
use pnslice_testing::read;

use crate::expect::{refused, shape};

const X: &str = r#"<variable refvariable="x"/>"#;
const ALL: &str = r#"<all><usersort declaration="S"/></all>"#;
const ABC: &str = r#"<finiteenumeration><feconstant id="1" name="a"/><feconstant id="2" name="b"/><feconstant id="3" name="c"/></finiteenumeration>"#;

fn apply(name: &str, operands: &[&str]) -> String {
    format!(
        "<{name}>{}</{name}>",
        operands.iter().map(|it| format!("<subterm>{it}</subterm>")).collect::<String>()
    )
}

fn constant(id: &str) -> String {
    format!(r#"<useroperator declaration="{id}"/>"#)
}

/// `t` takes `x` from `p` and puts `output` in `q`.
fn symmetric(sort: &str, marking: &str, guard: &str, output: &str) -> String {
    let (typed, arc) =
        (r#"<type><structure><usersort declaration="S"/></structure></type>"#, "hlinscription");
    format!(
        r#"<pnml><net id="n" type="symmetricnet"><page id="g">
        <place id="p">{typed}<hlinitialMarking><structure>{marking}</structure></hlinitialMarking></place>
        <place id="q">{typed}</place><referencePlace id="r" ref="q"/>
        <transition id="t"><condition><structure>{guard}</structure></condition></transition>
        <arc id="in" source="p" target="t"><{arc}><structure>{X}</structure></{arc}></arc>
        <arc id="out" source="t" target="r"><{arc}><structure>{output}</structure></{arc}></arc>
        </page><declaration><structure><declarations>
        <variabledecl id="x" name="x"><usersort declaration="S"/></variabledecl>
        <namedsort id="S">{sort}</namedsort>{}</declarations></structure></declaration></net></pnml>"#,
        if sort == ABC {
            format!(
                r#"<partition id="P"><usersort declaration="S"/><partitionelement id="low">{}</partitionelement>
                <partitionelement id="high">{}{}</partitionelement></partition>"#,
                constant("1"),
                constant("2"),
                constant("3")
            )
        } else {
            String::new()
        }
    )
}

fn ids(net: &Net) -> String {
    net.nodes().map(|node| net.id(node)).collect::<Vec<_>>().join(" ")
}

/// Writes the coloured nodes that a slice touches, and returns the warnings.
fn write_same(text: &str, options: &ReadOptions, kept: &Subnet, out: &mut Vec<u8>) -> Vec<String> {
    let document = pnslice_formats::read(text.as_bytes(), options).unwrap();
    let colours = document.colours().unwrap();
    colours.write_same(Cursor::new(text), options, &colours.fold(kept), out).unwrap()
}

#[test]
fn a_class_of_a_partition_is_its_members_or_itself() {
    let class = format!(
        r#"<partitionelementof refpartition="P"><subterm>{X}</subterm></partitionelementof>"#
    );
    let guard = apply("ltp", &[&class, &constant("high")]);
    let net = read(symmetric(ABC, ALL, &guard, &constant("high"))).unwrap().net;
    assert_eq!(ids(&net), "p(a) p(b) p(c) q(b) q(c) t(x=a)");
}

#[test]
fn only_what_can_occur_is_unfolded() {
    let wide = r#"<finiteintrange start="-5" end="4000000000"/>"#;
    let seven = format!(r#"<finiteintrangeconstant value="7">{wide}</finiteintrangeconstant>"#);
    let net = read(symmetric(wide, &seven, "", &apply("successor", &[X]))).unwrap().net;
    assert_eq!(ids(&net), "p(7) q(8) t(x=7)");
    refused(symmetric(wide, ALL, "", X), &["MiB", r#"place "p""#]);
    let dead = read(symmetric(wide, &seven, r#"<booleanconstant value="false"/>"#, X)).unwrap();
    assert_eq!(ids(&dead.net), "p(7) q(-5)");
}

#[test]
fn a_variable_over_a_product_has_a_value_for_each_part() {
    let pair = r#"<productsort><bool/><finiteintrange start="1" end="1"/></productsort>"#;
    let net = read(symmetric(pair, ALL, "", X)).unwrap().net;
    assert!(ids(&net).ends_with("q(true,1) t(x#1=false,x#2=1) t(x#1=true,x#2=1)"), "{}", ids(&net));
}

#[test]
fn a_wrong_term_is_refused_with_its_node() {
    let below_zero = apply("subtract", &[X, &constant("1")]);
    refused(symmetric(ABC, ALL, "", &below_zero), &[r#"transition "t"(x=b)"#, "subtract"]);
    refused(symmetric(ABC, ALL, "", "<dotconstant/>"), &[r#"arc "out""#, "sort"]);
    refused(symmetric(ABC, X, "", X), &[r#"place "p""#, "variable"]);
    refused(symmetric(ABC, ALL, "", &constant("none")), &[r#""none" is not declared"#]);
    refused(symmetric(r#"<usersort declaration="S"/>"#, ALL, "", X), &["circle"]);
    refused(symmetric("<integer/>", ALL, "", X), &["no unfolding", "<integer>"]);
    let deep = (0..200).fold(X.to_owned(), |term, _| apply("add", &[&term]));
    refused(symmetric(ABC, ALL, "", &deep), &["nests deeper"]);
}

/// The page `sub` is used twice. Its `work` moves from a port to a fused place, and looks at `lock`.
const CPN: &str = r#"<workspaceElements><cpnet><globbox/>
<page id="top">
  <place id="a"><text>first
    job</text></place><place id="b"/><place id="done"><fusioninfo/></place><place id="log"/>
  <trans id="s1"><subst subpage="sub" portsock="(port,a)"/></trans>
  <trans id="s2"><subst subpage="sub" portsock="(port,b)"/></trans>
  <trans id="note"><time><text>@+1</text></time></trans>
  <arc orientation="PtoT"><transend idref="s1"/><placeend idref="a"/></arc>
  <arc orientation="PtoT"><transend idref="note"/><placeend idref="done"/><annot><text>x</text></annot></arc>
  <arc orientation="ttop"><transend idref="note"/><placeend idref="done"/><annot><text>next x</text></annot></arc>
  <arc orientation="TtoP"><transend idref="note"/><placeend idref="log"/></arc>
</page>
<page id="sub">
  <place id="port"/><place id="out"><fusioninfo/></place><place id="lock"/><trans id="work"/>
  <arc orientation="PtoT"><transend idref="work"/><placeend idref="port"/></arc>
  <arc orientation="TtoP"><transend idref="work"/><placeend idref="out"/></arc>
  <arc orientation="BOTHDIR"><transend idref="work"/><placeend idref="lock"/><annot><text>f(x)</text></annot></arc>
</page>
<fusion id="f"><fusion_elm idref="done"/><fusion_elm idref="out"/></fusion>
<monitorblock><monitor name="count"><node idref="log"/></monitor></monitorblock>
</cpnet></workspaceElements>"#;

fn by_structure(text: &str) -> (Result<Document, String>, ReadOptions) {
    let mut options = ReadOptions::default();
    options.unfolding = Unfolding::IfAny;
    (pnslice_formats::read(text.as_bytes(), &options).map_err(|error| error.to_string()), options)
}

#[test]
fn cpn_pages_are_copied_and_their_places_united() {
    let document = by_structure(CPN).0.unwrap();
    let expected =
        "note: done -> 2*done log; work: a lock -> done lock; workX2: b lockX2 -> done lockX2";
    let mut found: Vec<_> =
        shape(&document.net).iter().map(|line| line.replace('#', "X")).collect();
    found.sort();
    assert_eq!(found, shape(&sketch(expected)));
    assert_eq!(document.net.name(document.net.place("a").unwrap()), Some("first job"));
    assert!(document.warnings.iter().any(|warning| warning.contains("has time")));
    refused(CPN, &["Standard ML", "structure"]);
    let circle =
        CPN.replace(r#"<trans id="work"/>"#, r#"<trans id="work"><subst subpage="sub"/></trans>"#);
    assert!(by_structure(&circle).0.unwrap_err().contains("cycle"));
}

#[test]
fn a_cpn_slice_refers_to_nothing_that_is_gone() {
    let (document, options) = by_structure(CPN);
    let net = document.unwrap().net;
    let copy = |places: &str, transition: Option<&str>| {
        let (mut kept, mut out) = (Subnet::empty(&net), Vec::new());
        kept.places.extend(pnslice_testing::places(&net, places));
        kept.transitions.extend(transition.and_then(|id| net.transition(id)));
        let warnings = write_same(CPN, &options, &kept, &mut out);
        (String::from_utf8(out).unwrap(), warnings)
    };
    let (text, warnings) = copy("a lock", Some("work"));
    assert_eq!(ids(&by_structure(&text).0.unwrap().net), "a b lock lock#2 work work#2");
    assert!(
        ["\"done\"", "\"out\"", "\"log\"", "<monitor "].iter().all(|gone| !text.contains(gone)),
        "{text}"
    );
    assert!(warnings[0].contains("count"));
    assert!(!copy("log", None).0.contains("(port"));
}

#[test]
fn tapaal_s_components_share_nodes_and_its_inhibitors_count_all_colours() {
    let label = |name, term: &str| format!("<{name}><structure>{term}</structure></{name}>");
    let (typed, by_x) =
        (label("type", r#"<usersort declaration="S"/>"#), label("hlinscription", X));
    let text = format!(
        r#"<pnml><shared-place name="pool" initialMarking="3">{typed}{}</shared-place><constant name="most" value="2"/>
        <net active="true" id="A"><place id="pool" name="pool" initialMarking="3">{typed}</place>
          <place id="p" name="busy" initialMarking="0">{typed}</place><transition id="t" name="t"/>
          <arc source="pool" target="t" type="timed" weight="1">{by_x}</arc>
          <arc source="t" target="p" type="normal" weight="1">{by_x}</arc>
          <arc source="p" target="t" type="tapnInhibitor" weight="most">{by_x}</arc></net>
        <net active="true" id="B"><place id="pool" name="pool" initialMarking="3">{typed}</place>
          <place id="p" name="p" initialMarking="2">{}</place></net>
        <declaration><structure><declarations><namedsort id="S">{ABC}</namedsort>
          <variabledecl id="x" name="x"><usersort declaration="S"/></variabledecl></declarations></structure></declaration>
        <query name="full" query="EF A.busy = 3"/><feature isColored="true" isTimed="true"/></pnml>"#,
        label("hlinitialMarking", ALL),
        label("type", r#"<usersort declaration="dot"/>"#),
    );
    let document = read(&text).unwrap();
    let net = &document.net;
    assert_eq!(ids(net), "pool(a) pool(b) pool(c) p(a) p(b) p(c) B.p p.total t(x=a) t(x=b) t(x=c)");
    assert_eq!((net.sizes().tokens, document.features().contains(&"time".into())), (5, true));
    let steps: Vec<_> = net.transitions().collect();
    assert_eq!([2, 3].map(|count| net.replay(&steps[..count]).is_ok()), [true, false]);

    let (kept, mut out) = (Subnet::of(net, net.place("B.p"), []), Vec::new());
    let warnings = write_same(&text, &ReadOptions::default(), &kept, &mut out);
    assert!(warnings[0].contains("full") && !String::from_utf8_lossy(&out).contains("pool"));
    assert_eq!(ids(&read(out).unwrap().net), "p");
}

#[test]
fn a_number_goes_round_in_the_range_that_it_is_compared_with() {
    let (range, three) =
        (r#"<finiteintrange start="1" end="3"/>"#, r#"<numberconstant value="3"/>"#);
    let next = apply("successor", &[three]);
    for operands in [[X, &next], [&next, X]] {
        let net = read(symmetric(range, ALL, &apply("equality", &operands), X)).unwrap().net;
        assert!(ids(&net).ends_with("q(1) t(x=1)"));
    }
    refused(symmetric(range, ALL, &apply("equality", &[three, &next]), X), &["without its range"]);
}

#[test]
fn a_label_has_one_term() {
    assert!(read(symmetric(ABC, &format!("<subterm>{ALL}</subterm>"), "", X)).is_ok());
    refused(symmetric(ABC, ALL, "", &X.repeat(2)), &["several terms"]);
}

#[test]
fn tool_data_goes_with_a_node_that_it_names() {
    let units = r#"<toolspecific tool="nupn"><places>p q</places></toolspecific></page>"#;
    let text = symmetric(ABC, ALL, "", X).replace("</page>", units);
    let (net, mut out) = (read(&text).unwrap().net, Vec::new());
    let kept = Subnet::of(&net, net.place("p(a)"), []);
    let warnings = write_same(&text, &ReadOptions::default(), &kept, &mut out);
    assert!(warnings[0].contains("nupn") && !String::from_utf8(out).unwrap().contains("nupn"));
}
