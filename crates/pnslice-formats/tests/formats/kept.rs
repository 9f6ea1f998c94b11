//! What written files keep beyond the net, and the warning of what they do not.

use pnslice_core::{Subnet, sketch};
use pnslice_formats::{Document, Format, ReadOptions, caveats, losses};
use pnslice_testing::{places, read, written};

pub const MINED: &str = r#"<pnml><net id="n">
  <page id="g">
    <place id="source"><initialMarking><text>1</text></initialMarking></place>
    <place id="sink"><toolspecific tool="X" version="1"><note a="&lt;">mine</note></toolspecific></place>
    <place id="other"/>
    <transition id="pay"/>
    <transition id="skip"><toolspecific tool="ProM" version="6.4" activity="$invisible$"/></transition>
    <arc id="first" source="source" target="pay"><graphics><position x="5" y="7"/></graphics></arc>
    <arc id="second" source="pay" target="other"/>
    <arc id="third" source="other" target="skip"/>
    <arc id="fourth" source="skip" target="sink"/>
  </page>
  <finalmarkings><marking>
    <place idref="other"><text>2</text></place>
    <place idref="sink"><text>1</text></place>
  </marking></finalmarkings>
</net></pnml>"#;

fn text(document: &Document, format: Format) -> String {
    String::from_utf8(written(document, format)).unwrap()
}

#[test]
fn pnml_keeps_silent_marks_final_markings_arc_ids_bends_and_tool_data() {
    let before = read(MINED).unwrap();
    let file = text(&before, Format::Pnml);
    for kept in [r#"id="fourth""#, r#"<position x="5" y="7"/>"#, r#"<note a="&lt;">mine</note>"#] {
        assert!(file.contains(kept), "{file}");
    }
    let after = read(&file).unwrap();
    assert!(after.is_silent(after.net.transition("skip").unwrap()));
    assert_eq!(after.final_markings(), before.final_markings());
    assert_eq!((text(&after, Format::Pnml), losses(&before, Format::Pnml)), (file, None));
}

#[test]
fn a_slice_keeps_its_own_part_of_them() {
    let whole = read(MINED).unwrap();
    let kept = Subnet::of(&whole.net, places(&whole.net, "sink"), whole.net.transition("skip"));
    let slice = read(written(&whole.slice(&kept), Format::Pnml)).unwrap();
    assert_eq!(slice.final_markings(), [vec![(slice.net.place("sink").unwrap(), 1)]]);
    assert!(slice.is_silent(slice.net.transition("skip").unwrap()));
    assert!(text(&slice, Format::Pnml).contains(r#"<arc id="fourth" source="skip""#));
}

#[test]
fn one_warning_names_all_that_a_format_leaves_out() {
    let mut lean = ReadOptions::default();
    lean.lean = true;
    for options in [ReadOptions::default(), lean] {
        let document = pnslice_formats::read(MINED.as_bytes(), &options).unwrap();
        let warning = losses(&document, Format::Lola).unwrap();
        for lost in
            ["silent", "final markings", "arc ids", "bend points", "tool data", "--format same"]
        {
            assert!(warning.contains(lost), "{warning}");
        }
    }
    let timed = read("tr t [1,2] p ->").unwrap();
    assert!(losses(&timed, Format::Pnml).unwrap().contains("time"));
    assert_eq!(losses(&timed, Format::Tina), None);
}

#[test]
fn arcs_that_other_tools_misread_are_spelled_for_them_or_warned_of() {
    let document = |net| Document::new("n", sketch(net));
    assert!(text(&document("t: !p ->"), Format::Pnml).contains(r#"target="t" type="inhibitor""#));
    assert!(caveats(&document("t: !p ->"), Format::Pipe).is_empty());
    assert!(caveats(&document("t: ~p ->"), Format::Pipe)[0].contains("reset"));
    assert!(caveats(&document("t: !2*p ->"), Format::Pipe)[0].contains("inhibitor"));
}

#[test]
fn apt_takes_names_for_labels() {
    let file = MINED.replace(
        r#"<transition id="pay"/>"#,
        r#"<transition id="pay"><name><text>Pay up</text></name></transition>"#,
    );
    assert!(text(&read(file).unwrap(), Format::Apt).contains(r#"pay [label="Pay up"]"#));
}
