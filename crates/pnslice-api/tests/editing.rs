//! An edited net, saved as it was opened, is one that its own tool can use.

use std::path::Path;

use pnslice_api::core::ArcKind;
use pnslice_api::{Count, Draft, DraftArc, Editor, Export, Model, OutputFormat, ReadOptions};

const WOPED: &str = r#"<pnml><net id="noID">
<place id="a"><graphics><position x="100" y="100"/></graphics></place>
<place id="b"><graphics><position x="300" y="100"/></graphics></place>
<transition id="t"><graphics><position x="200" y="100"/></graphics><toolspecific tool="WoPeD" version="1.0">
<trigger id="" type="200"><graphics><position x="210" y="80"/></graphics></trigger></toolspecific></transition>
<arc id="in" source="a" target="t"><graphics><position x="150" y="160"/></graphics><toolspecific tool="WoPeD"><probability>0.5</probability></toolspecific></arc>
<arc id="out" source="t" target="b"><graphics><position x="250" y="170"/></graphics></arc>
</net></pnml>"#;

const PIPE: &str = r#"<pnml><net id="n" type="P/T net">
<place id="a"><graphics><position x="100" y="100"/></graphics><name><value>a</value></name></place>
<transition id="t"><graphics><position x="200" y="100"/></graphics></transition>
<arc id="a to t" source="a" target="t"><arcpath id="0" x="110" y="110"/><arcpath id="1" x="150" y="177"/><arcpath id="2" x="205" y="110"/><type value="normal"/></arc>
</net></pnml>"#;

/// The file after a change in a format, and the warnings of saving it.
fn saved(file: &str, format: OutputFormat, change: impl Fn(&mut Draft)) -> (String, Vec<String>) {
    let model =
        Model::read(file.as_bytes(), Path::new("net.pnml"), &ReadOptions::default()).unwrap();
    let editor = Editor::new(&model).unwrap();
    let (mut draft, mut bytes) = (editor.draft(), Vec::new());
    change(&mut draft);
    let warnings = Export::new(&editor.apply(&draft).unwrap()).write(format, &mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), warnings)
}

/// The first `x` and `y` after some text.
fn point(file: &str, after: &str) -> [f64; 2] {
    let rest = file.split_once(after).unwrap().1;
    [" x=\"", " y=\""]
        .map(|key| rest.split_once(key).unwrap().1.split('"').next().unwrap().parse().unwrap())
}

#[test]
fn a_node_that_leaves_the_page_brings_the_rest_along_with_triggers_and_bends() {
    let far_out = |draft: &mut Draft| draft.places[0].at = Some([-500.0, -300.0]);
    let (file, _) = saved(WOPED, OutputFormat::SAME, far_out);
    assert!(!file.contains("=\"-"), "{file}");
    let [x, y] = point(&file, r#"<transition id="t""#);
    assert!(x > 200.0 && y > 100.0);
    assert_eq!(point(&file, "<trigger"), [x + 10.0, y - 20.0]);
    assert_eq!(point(&file, r#"<arc id="out""#), [x + 50.0, y + 70.0]);
    assert!(file.contains(r#"target="t"><graphics></graphics>"#), "{file}");
    assert!(!saved(WOPED, OutputFormat::PNML, far_out).0.contains("160"));

    let (file, _) =
        saved(PIPE, OutputFormat::SAME, |draft| draft.places[0].at = Some([100.0, 400.0]));
    let [x, y] = point(&file, r#"<place id="a""#);
    assert_eq!(
        (point(&file, "<arcpath"), file.matches("<arcpath").count()),
        ([x + 10.0, y + 10.0], 2)
    );
}

#[test]
fn an_arc_of_another_kind_keeps_its_id_and_data_and_warns_where_its_tool_has_no_such_kind() {
    let making = |kind| move |draft: &mut Draft| draft.arcs[0].kind = kind;
    let (file, warnings) = saved(WOPED, OutputFormat::SAME, making(ArcKind::Inhibitor));
    assert!(
        file.contains(r#"<arc id="in" source="a" target="t"><type value="inhibitor"/>"#)
            && file.contains("0.5")
    );
    assert_eq!(warnings, ["WoPeD will take the inhibitor arcs for ordinary input arcs"]);
    let (file, warnings) = saved(WOPED, OutputFormat::SAME, making(ArcKind::Output));
    assert!(file.contains(r#"<arc id="in" source="t" target="a">"#) && warnings.is_empty());

    let (file, warnings) = saved(PIPE, OutputFormat::SAME, making(ArcKind::Reset));
    assert!(file.contains(r#"id="a to t""#) && !file.contains("normal"));
    assert_eq!(warnings, ["PIPE will take the reset arcs for ordinary input arcs"]);
    let (_, warnings) =
        saved(WOPED, OutputFormat::SAME, |draft| draft.places[0].capacity = Some(Count(2)));
    assert!(warnings[0].contains("no capacities"));
}

#[test]
fn a_final_marking_is_written_replaced_and_removed() {
    let ending = |place: Option<usize>| {
        move |draft: &mut Draft| {
            draft.sets_end = true;
            draft
                .places
                .iter_mut()
                .enumerate()
                .for_each(|(at, it)| it.end = (Some(at) == place).then_some(Count(2)));
        }
    };
    let marking = |id| {
        format!(
            r#"<finalmarkings><marking><place idref="{id}"><text>2</text></place></marking></finalmarkings>"#
        )
    };
    let (first, warnings) = saved(WOPED, OutputFormat::SAME, ending(Some(1)));
    assert!(warnings[0].contains("verifypn cannot read"));
    let (second, warnings) = saved(&first, OutputFormat::SAME, ending(Some(0)));
    assert!(warnings.is_empty());
    assert!(first.contains(&marking("b")) && second == first.replace(&marking("b"), &marking("a")));
    assert_eq!(saved(&second, OutputFormat::SAME, |_| {}).0, second);
    assert!(!saved(&second, OutputFormat::SAME, ending(None)).0.contains("finalmarkings"));
}

fn with_an_input_arc(draft: &mut Draft) {
    draft.arcs.push(DraftArc { place: 1, transition: 0, kind: ArcKind::Input, weight: Count(1) });
}

#[test]
fn a_new_arc_is_spelled_as_the_files_own_are() {
    let (file, _) = saved(WOPED, OutputFormat::SAME, with_an_input_arc);
    assert!(file.contains(r#"source="b" target="t"><inscription><text>1</text>"#), "{file}");

    let untimed = r#"<pnml><net id="n"><place id="a" initialMarking="1"/><place id="b" initialMarking="0"/>
<transition id="t"/><arc id="in" source="a" target="t"/></net></pnml>"#;
    let (file, _) = saved(untimed, OutputFormat::SAME, with_an_input_arc);
    assert!(file.contains(r#"source="b" target="t""#) && !file.contains("timed"), "{file}");
}

#[test]
fn a_shared_place_is_renamed_in_an_inactive_component_too() {
    let component = |id, is_active| {
        format!(
            r#"<net id="{id}" active="{is_active}"><place id="s" name="s" initialMarking="1"/><place id="own" name="own" initialMarking="0"/></net>"#
        )
    };
    let (on, off) = (component("on", true), component("off", false));
    let file = format!(r#"<pnml><shared-place name="s" initialMarking="1"/>{on}{off}</pnml>"#);
    let rename = |draft: &mut Draft| {
        draft.places.iter_mut().for_each(|it| it.name = Some(format!("new_{}", it.id)));
    };
    let (file, _) = saved(&file, OutputFormat::SAME, rename);
    assert_eq!(["new_s", "new_own"].map(|name| file.matches(name).count()), [3, 1], "{file}");
}

#[test]
fn the_parts_of_a_task_keep_one_position_and_a_trigger_stays_on_the_page() {
    let twin = r#"<transition id="t_op_2"><graphics><position x="200" y="100"/></graphics></transition></net>"#;
    let task = WOPED.replace(r#""t""#, r#""t_op_1""#).replace("</net>", twin);
    let (file, _) = saved(&task, OutputFormat::SAME, |draft| {
        assert_eq!(draft.transitions[1].task.as_deref(), Some("t"));
        draft.transitions[1].at.iter_mut().for_each(|at| at[1] += 300.0);
    });
    let [first, second] =
        [1, 2].map(|part| point(&file, &format!(r#"<transition id="t_op_{part}""#)));
    assert!(first == second && first[1] > 100.0, "{file}");

    let (file, _) = saved(WOPED, OutputFormat::SAME, |draft| {
        draft.transitions[0].at.iter_mut().for_each(|at| at[1] *= 0.05);
    });
    assert_eq!(point(&file, "<trigger"), [210.0, 0.0]);
}
