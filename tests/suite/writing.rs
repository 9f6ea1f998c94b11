//! Where written nets go, and in which format.

use pnslice_testing::gzip;

use crate::harness::{Desk, finish};

const TIMED: &str = r#"<pnml>
  <net active="true" id="C" type="P/T net">
    <place id="p" name="p" initialMarking="0" invariant="&lt; 5"/>
    <place id="q" name="q" initialMarking="0"/>
    <place id="aside" name="aside" initialMarking="0"/>
    <transition id="t" name="t"/>
    <arc id="x" inscription="[1,2]" source="p" target="t" type="timed" weight="1"/>
    <arc id="y" inscription="1" source="t" target="q" type="normal" weight="1"/>
  </net>
</pnml>
"#;

fn timed_slice() -> String {
    let kept = TIMED.lines().filter(|line| !line.contains("aside"));
    kept.map(|line| format!("{line}\n")).collect::<String>().replacen(
        "Marking=\"0",
        "Marking=\"3",
        1,
    )
}

#[test]
fn same_is_the_user_s_file_under_its_extension_with_the_marking_written_in() {
    let desk = Desk::new();
    desk.write("model.tapn.gz", gzip(TIMED.as_bytes()));
    let job = "q --marking p=3 -a minimal";
    desk.json(&format!("model.tapn.gz {job} --format same"), 0);
    assert_eq!(desk.read("output/model_llorens_minimal.tapn"), timed_slice());
    desk.json(&format!("model.tapn.gz {job} -o one.tapn"), 0);
    assert_eq!(desk.read("one.tapn"), timed_slice());
    assert_eq!(
        finish(&mut desk.command(&format!("- {job} --format same -o -")), TIMED).out,
        timed_slice()
    );
    desk.json("convert one.tapn two.tapn", 0);
    assert_eq!(desk.read("two.tapn"), timed_slice());
}

#[test]
fn for_a_text_same_is_its_format() {
    let desk = Desk::new();
    desk.write("n.txt", "pl p (1)\ntr t [1,2] p -> q\npl aside\n");
    desk.json("n.txt q -a minimal --format same", 0);
    let slice = desk.read("output/n_llorens_minimal.txt");
    assert!(slice.contains("tr t [1,2] p -> q") && !slice.contains("aside"), "{slice}");
}

#[test]
fn all_slices_share_one_warning_of_what_is_left_out() {
    let desk = Desk::new();
    desk.write("model.tapn", TIMED);
    let warnings = |line| desk.run(line).err.matches("--format same").count();
    assert_eq!(warnings("model.tapn q --marking p=1"), 1);
    assert_eq!(warnings("convert model.tapn a.pnml"), 1);
    assert_eq!(warnings("model.tapn q --marking p=1 --format same,svg"), 0);
    assert!(
        desk.json("convert model.tapn a.lola", 0)["warnings"]
            .to_string()
            .contains("leaves out time")
    );
}

#[test]
fn a_net_without_tokens_points_to_the_marking() {
    let desk = Desk::new();
    desk.write("n.net", "tr t p -> q");
    assert!(desk.run("n.net q").err.contains("no token, so nothing can fire; --marking"));
    assert_eq!(desk.run("n.net q --marking p=1").err, "");
    desk.write("source.net", "tr t -> q");
    assert_eq!(desk.run("source.net q").err, "");
}

#[test]
fn ndr_gets_a_layout_if_the_input_has_none() {
    let desk = Desk::new();
    desk.write("n.net", "tr t p -> q");
    desk.json("convert n.net n.ndr", 0);
    let document = pnslice_testing::read(desk.read("n.ndr")).unwrap();
    let [p, q, t] =
        [0, 1, 2].map(|at| document.position(document.net.nodes().nth(at).unwrap()).unwrap().x);
    assert!(0.0 < p && p < t && t < q, "{p} {t} {q}");
}

#[test]
fn transitions_of_one_name_have_one_label_here_as_in_apt() {
    let desk = Desk::new();
    let named = |id| format!("<transition id='{id}'><name><text>pay</text></name></transition>");
    desk.write(
        "n.pnml",
        pnslice_testing::pnml(&(named("a") + &named("b") + "<transition id='c'/>")),
    );
    desk.json("convert n.pnml n.apt", 0);
    for file in ["n.pnml", "n.apt"] {
        assert_eq!(
            desk.json(&format!("props {file} --only num_labels"), 0)["properties"]["num_labels"],
            2
        );
    }
}

#[test]
fn silent_transitions_are_black() {
    let desk = Desk::new();
    desk.write("n.tpn", "place p; trans seen in p; trans skip~\"$invisible$\" in p;");
    for format in ["svg", "dot"] {
        assert_eq!(
            desk.run(&format!("convert n.tpn - --format {format}")).out.matches("#000000").count(),
            1
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_link_is_written_through_and_a_stream_is_appended_to() {
    use std::os::unix::fs::symlink;

    let desk = Desk::new();
    desk.write("n.net", "tr t p -> q");
    desk.write("real.net", "old");
    symlink("real.net", desk.path("link.net")).unwrap();
    desk.json("convert n.net link.net", 0);
    assert!(desk.path("link.net").is_symlink() && desk.read("real.net").contains("tr t"));

    desk.write("log", "earlier\n");
    symlink("/proc/self/fd/1", desk.path("out")).unwrap();
    let log = std::fs::File::options().append(true).open(desk.path("log")).unwrap();
    assert!(desk.command("convert n.net out --format net").stdout(log).status().unwrap().success());
    assert_eq!(desk.read("log"), format!("earlier\n{}", desk.read("real.net")));
}

#[test]
fn a_read_only_file_is_refused() {
    let desk = Desk::new();
    desk.write("locked.net", "old");
    let mut permissions = desk.path("locked.net").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(desk.path("locked.net"), permissions).unwrap();
    desk.refuses("convert paper.pnml locked.net", &["locked.net", "read-only"]);
    assert_eq!(desk.read("locked.net"), "old");
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_while_graphviz_works_leaves_no_file() {
    use std::os::unix::fs::PermissionsExt;

    let desk = Desk::new();
    desk.write(
        "bin/dot",
        "#!/bin/sh\n: > started\nwhile [ -e started ]; do /bin/sleep 0.05; done\n",
    );
    std::fs::set_permissions(desk.path("bin/dot"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut child =
        desk.command("convert paper.pnml out/n.eps").env("PATH", desk.path("bin")).spawn().unwrap();
    while !desk.path("started").exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    desk.interrupt(&child);
    child.wait().unwrap();
    assert_eq!(desk.list("out"), [""; 0]);
}

#[test]
#[ignore = "needs pm4py"]
fn pm4py_aligns_a_log_with_a_net_and_with_its_slice_alike() {
    let desk = Desk::new();
    let python = |script: &str| {
        let log = "import pm4py, pandas\nfrom pm4py.objects.log.obj import Event, EventLog, Trace\n\
            def log(words): return EventLog([Trace([Event({'concept:name': c, 'time:timestamp': pandas.Timestamp(0)}) for c in word]) for word in words.split()])\n";
        let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
        let output = finish(&mut desk.program(python), format!("{log}{script}"));
        assert_eq!(output.code, 0, "{}", output.err);
        output.out
    };
    python(
        "pm4py.write_pnml(*pm4py.discover_petri_net_inductive(log('abcd acbd ad abcbcd')), 'mined.pnml')",
    );
    assert!(desk.read("mined.pnml").contains("$invisible$"));
    for (format, file) in [("pnml", "plain.pnml"), ("same", "same.pnml")] {
        let slices =
            desk.json(&format!("mined.pnml sink -a rakow_ctl --format {format} -o {file}"), 0);
        assert_eq!(slices["slices"][0]["reduction"], 0.0);
    }
    let printed = python(
        "for name in ['mined', 'plain', 'same']:\n  \
         fit = pm4py.fitness_alignments(log('abcd ad acbd da'), *pm4py.read_pnml(name + '.pnml'))\n  \
         print('>', fit['percentage_of_fitting_traces'], fit['average_trace_fitness'])",
    );
    let fitness: Vec<_> = printed.lines().filter_map(|line| line.strip_prefix("> ")).collect();
    assert!(fitness[0].starts_with("75.0 ") && fitness == [fitness[0]; 3], "{fitness:?}");
}
