//! Every stage answers to the budget. `cargo xtask bench limits` measures how promptly.

use std::fs::File;

use pnslice_api::core::{Budget, Control, Monitor, Stop, sketch};
use pnslice_api::{Algorithms, Error, Export, Job, Model, Observer, Plugins, Question, StateGraph};
use serde_json::json;

use crate::harness::{BUILT, Sandbox, column, finish};

fn chain(places: usize) -> String {
    (0..places).map(|at| format!("tr t{at} p{at} -> p{}\n", at + 1)).collect()
}

struct Cancelled;

impl Monitor for Cancelled {
    fn cancelled(&self) -> bool {
        true
    }
}

impl Observer for Cancelled {}

#[test]
fn reading_writing_and_exploring_can_be_cancelled() {
    let control = Control::new(Budget::default(), &Cancelled);
    let read = Model::read_within(chain(3).as_bytes(), "n", &Default::default(), &control);
    assert!(read.unwrap_err().to_string().contains("cancelled"));
    let model = Model::from_net("n", sketch("a=1; t: a -> b"));
    for format in ["pnml", "svg", "tikz", "ndr"] {
        let written =
            Export::new(&model).write_within(format.parse().unwrap(), &mut Vec::new(), &control);
        assert!(matches!(written, Err(Error::WritingStopped(Stop::Cancelled))), "{format}");
    }
    assert!(matches!(
        StateGraph::within(&model, None, 9, &control),
        Err(Error::GraphStopped(Stop::Cancelled))
    ));
}

#[test]
fn many_formulas_keep_no_nodes_and_end_when_cancelled() {
    let algorithms = Algorithms::load(&Plugins::default().with_folders([&*BUILT])).unwrap();
    let model = Model::from_net("n", sketch("a=1; t: a -> b"));
    let formulas = model.formulas_or_inline("EF b > 0; EF a > 1".as_ref()).unwrap();
    let (job, mut shown) =
        (Job::new(&model, &algorithms, Question::Formulas(formulas)), Vec::new());
    let report =
        job.run_in_turn(&(), |section| shown.push(section.rows[0].answer.places.len())).unwrap();
    assert_eq!((shown, report.answer().as_str()), (vec![2, 1], "2 of 2 formulas have a slice."));
    assert!(report.rows().all(|row| row.slice.is_none() && row.answer.places.is_empty()));
    assert_eq!(job.run(&Cancelled).unwrap().sections[1].rows[0].reason(), Some("cancelled"));
}

#[test]
fn many_dead_transitions_share_one_reason() {
    let sandbox = Sandbox::new();
    sandbox.write("n.net", chain(500) + "pl s (1)\ntr twice s*2 -> s*3");
    let dead = sandbox.json("props n.net --only simply_live", 0)["dead_transitions"].take();
    let reasons = column(&dead, "explanation");
    assert_eq!(
        (reasons.as_array().unwrap().len(), reasons[0]["places"].as_array().unwrap().len()),
        (501, 501)
    );
    assert_eq!((&reasons[7]["same_as"], &reasons[7]["places"]), (&json!("t0"), &json!([])));
    assert!(sandbox.run("props n.net --only simply_live").out.lines().count() < 10);
}

#[test]
fn what_would_not_fit_is_refused_with_a_way_out() {
    let sandbox = Sandbox::new();
    sandbox.write("n.net", "pl p0 (1)\n".to_owned() + &chain(3_000));
    sandbox.write("tall.net", "pl p0 (1)\n".to_owned() + &chain(60_000));
    sandbox.refuses("convert tall.net n.png --max-memory 20G", &["too large for a PNG", "svg"]);
    sandbox.refuses("convert n.net n.pdf --max-memory 40M", &["memory", "svg"]);
    sandbox.refuses("props n.net --graph g.json --max-memory 40M", &["memory", "--max-memory"]);
    sandbox.refuses("bench n.net --criteria 99999999999", &["cases"]);
    sandbox.write("long.net", chain(300_000));
    sandbox.refuses("info long.net --max-memory 1M", &["reading", "--max-memory"]);
    assert_eq!(sandbox.list("."), ["long.net", "n.net", "paper.pnml", "shop.pnml", "tall.net"]);
}

#[test]
fn a_search_or_a_reduction_does_not_start_on_a_net_that_it_has_no_room_for() {
    let sandbox = Sandbox::new();
    sandbox.write("n.net", "pl p0 (1)\n".to_owned() + &chain(20_000));
    let row =
        |line: &str, code| sandbox.json(&format!("{line} --dry-run"), code)["slices"][0].take();
    assert_eq!(row("n.net --reach p9>p8 --max-memory 10M", 1)["reason"], "out of memory");
    assert_eq!(row("n.net --reach p9>p8 --max-memory 100M", 0)["optimal"], true);
    let whole = row("reduce n.net p9 --max-memory 10M", 0);
    assert_eq!((&whole["optimal"], &whole["sizes"]["places"]), (&false.into(), &20_001.into()));
}

#[test]
fn a_random_walk_keeps_to_the_memory_and_the_time() {
    let sandbox = Sandbox::new();
    sandbox.write("n.net", "pl a (1)\ntr t a -> a");
    for (limit, cause) in
        [("--max-memory 1M", "out of memory"), ("--timeout 0 -o /dev/null", "out of time")]
    {
        let run = sandbox.run(&format!("run n.net --random 999999999999 {limit}"));
        assert!(run.code == 1 && run.err.contains(cause), "{}", run.err);
    }
}

#[test]
fn a_file_that_is_not_written_gets_a_word() {
    let sandbox = Sandbox::new();
    sandbox.write("n.net", "tr t a -> b");
    assert!(sandbox.run("n.net b -a minimal -o b.pnml").err.contains("b.pnml was not written"));
    sandbox.refuses("run n.net --random 1 -o run.svg", &["not a picture"]);
}

#[test]
fn the_reachability_graph_is_drawn_without_graphviz() {
    let sandbox = Sandbox::new();
    sandbox.write("n.net", "pl a (1)\ntr t a -> b");
    for file in ["g.svg", "g.png", "g.pdf"] {
        let run =
            finish(sandbox.command(&format!("props n.net --graph {file}")).env("PATH", ""), "");
        assert_eq!(run.code, 0, "{}", run.err);
    }
    assert!(sandbox.read("g.svg").contains("state deadlock"));
}

#[test]
fn letters_that_a_picture_cannot_show_get_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("n.net", "tr {αΩé} {\u{10fffd}} -> b");
    for (file, words) in [("n.tex", "pdflatex"), ("n.png", "no font"), ("n.pdf", "no font")] {
        let warning = sandbox.run(&format!("convert n.net {file}")).err;
        assert!(
            warning.contains(words)
                && warning.contains('\u{10fffd}')
                && !warning.contains(['α', 'é']),
            "{warning}"
        );
    }
    assert!(sandbox.read("n.tex").contains(r"$\alpha$$\Omega$é"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_log_that_cannot_be_written_costs_no_work() {
    let sandbox = Sandbox::new();
    let full = File::options().write(true).open("/dev/full").unwrap();
    assert!(
        sandbox.command("paper.pnml P6 -a yu -v").stderr(full).output().unwrap().status.success()
    );
    assert_eq!(sandbox.list("output"), ["paper_yu.pnml"]);
}
