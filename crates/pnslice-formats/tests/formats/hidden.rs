//! Counts and kinds that some tools keep where PNML does not look for them.

use pnslice_testing::{pnml, read};

use crate::expect::{reads_as, refused};

const NODES: &str = r#"<place id="p"/><transition id="t"/>"#;

fn arc(content: &str) -> String {
    pnml(&format!(r#"{NODES}<arc id="a" source="p" target="t">{content}</arc>"#))
}

#[test]
fn petri_dot_net_has_weights_in_its_tool_data() {
    let file =
        arc(r#"<toolspecific tool="Petri.NET" version="1.0"><weight>3</weight></toolspecific>"#);
    assert!(reads_as(file, "t: 3*p ->", "").warnings.is_empty());
}

#[test]
fn unknown_tool_data_that_could_change_the_net_gets_a_warning() {
    for child in ["<weight>3</weight>", "<multiplicity value='2'/>", "<arcType>inhibitor</arcType>"]
    {
        let file = arc(&format!("<toolspecific tool='other'>{child}</toolspecific>"));
        let name = child[1..].split(['>', ' ']).next().unwrap();
        assert!(
            read(file)
                .map_or_else(|error| error.to_string(), |read| read.warnings.concat())
                .contains(name),
            "{child}"
        );
    }
    for child in ["<tokens>3</tokens>", "<capacity>1</capacity>"] {
        let file = pnml(&format!(
            "<place id='p'><toolspecific tool='other'>{child}</toolspecific></place>"
        ));
        assert_eq!(read(file).unwrap().warnings.len(), 1, "{child}");
    }
    let in_label = arc(
        "<inscription><text>1</text><toolspecific><weight>2</weight></toolspecific></inscription>",
    );
    let in_page =
        pnml("<page><toolspecific><arcs><arc idref='a' weight='2'/></arcs></toolspecific></page>");
    for file in [in_label, in_page] {
        assert!(read(file).unwrap().warnings[0].contains("weight"));
    }
    let harmless = arc("<toolspecific tool='WoPeD'><probability>1.0</probability></toolspecific>");
    assert!(read(harmless).unwrap().warnings.is_empty());
}

#[test]
fn an_arc_written_twice_under_one_id_is_one_arc() {
    let twice = |second| {
        pnml(&format!(
            r#"{NODES}<arc id="a" source="p" target="t"/><arc id="{second}" source="p" target="t"/>"#
        ))
    };
    assert!(reads_as(twice("a"), "t: p ->", "").warnings[0].contains("twice"));
    let heavier = twice("a").replacen(
        r#"t"/><arc id="a" source="p" target="t"/><"#,
        r#"t"/><arc id="a" source="p" target="t"><inscription><text>2</text></inscription></arc><"#,
        1,
    );
    assert!(reads_as(heavier, "t: 3*p ->", "").warnings[0].contains("two weights"));
    reads_as(twice("b"), "t: 2*p ->", "");
}

#[test]
fn a_net_may_stand_in_a_module() {
    let file = format!(
        r#"<pnml><module><net id="n">{NODES}<arc source="p" target="t"/></net></module></pnml>"#
    );
    reads_as(file, "t: p ->", "");
}

#[test]
fn an_unclosed_tag_is_named_with_its_line() {
    refused(pnml("\n<place id='a'>\n<place id='b'/>\n"), &["<place> of line 2", "not closed"]);
    refused("<pnml>\n<net id='n'>\n<page>\n</net></pnml>", &["page", "line 3"]);
}

#[test]
fn other_known_formats_are_refused_by_name() {
    for (file, name) in [
        ("vars\n x y\nrules\n x >= 1 -> x' = x - 1;\ninit x = 1\ntarget y >= 1", "MIST"),
        ("PEP\nPTNet\nFORMAT_N\nPL\n\"p\"M1\n", "PEP"),
        ("<TPN name='n'><place id='1'/></TPN>", "Romeo"),
        ("SORT s = [1, 2];\nPLACE p : s;", "high-level"),
        ("|0|\n|\nf 0 2 0 1 0 0 0\n", "GreatSPN"),
        ("P   M   PRE,POST  NETZ 1:n\n 0 1 , 0\n@", "INA"),
        ("!creator x 1\nplaces #2 0...1\ninitial place 0\nunits #1 0...0\nroot unit 0\n", "NUPN"),
        ("PLACE\n INTERNAL p;\n INPUT a;\nINITIALMARKING p;\n", "open net"),
        ("11\n de.renew.gui.CPNDrawing 2\n", "Renew"),
        ("<bpmn:definitions xmlns:bpmn='b'/>", "BPMN"),
        ("<sbml level='3'/>", "SBML"),
    ] {
        refused(file, &[name, "does not read"]);
    }
}
