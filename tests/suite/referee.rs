//! A wrong slicer is caught: by `check-plugin`, in a bench, and when it says "never".

use serde_json::{Value, json};

use crate::client::{Server, is_over};
use crate::harness::{Sandbox, column, root, test_library};

/// A join of five branches, one of which takes twelve steps.
fn wide_net() -> String {
    let chain: String = (0..12).map(|at| format!("tr s{at} c{at} -> c{}\n", at + 1)).collect();
    format!("pl start (1)\ntr fork start -> a b d e c0\n{chain}tr join a b d e c12 -> end\n")
}

/// A sandbox with `slips.py`, and with `nets/wide.net`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let copy = |name, path| sandbox.write(name, std::fs::read(root().join(path)).unwrap());
    copy("slips.py", "tests/plugins/slips.py");
    copy("pnslice_plugin.py", "python/pnslice_plugin/__init__.py");
    sandbox.write("nets/wide.net", wide_net());
    sandbox
}

/// A Python slicer called `mine` with this body.
fn write_slicer(sandbox: &Sandbox, file: &str, body: &str) {
    let head = "from pnslice_plugin import *\n@slicer('mine', promises=['maximal'])\ndef f(it):";
    sandbox.write(file, format!("{head}\n    {body}\nserve()\n"));
}

fn reproduced(sandbox: &Sandbox, command: &Value) -> Value {
    let command = command.as_str().unwrap().strip_prefix("pnslice ").unwrap();
    sandbox.json(command, 1)["algorithms"][0]["failure"]["promise"].take()
}

#[test]
fn the_default_check_catches_each_slip_and_passes_the_slicers_without_one() {
    let sandbox = sandbox();
    let report = sandbox.json("check-plugin slips.py", 1);
    let verdicts = report["algorithms"].as_array().unwrap();
    assert_eq!(verdicts.len(), 29);
    for verdict in verdicts {
        let (name, failure) = (verdict["name"].as_str().unwrap(), &verdict["failure"]);
        match name.split('-').next().unwrap() {
            "right" => assert_eq!(verdict["passed"], true, "{verdict}"),
            promise => {
                assert_eq!(failure["promise"], promise, "{verdict}");
                assert_eq!(reproduced(&sandbox, &failure["command"]), promise, "{name}");
            }
        }
    }
    let shrunk = sandbox.json("info output/maximal-narrow_joins_maximal_counterexample.pnml", 0);
    assert_eq!(shrunk["places"], 5, "four inputs and the criterion");
}

#[test]
fn the_default_check_catches_each_slip_of_a_reducer() {
    let (sandbox, library) = (Sandbox::new(), test_library("faulty_reducers"));
    for name in ["narrow_joins", "short_weights", "bit_set", "loops_only_read", "no_sinks"] {
        let report = sandbox.json(&format!("check-plugin {library} -a {name}"), 1);
        let failure = &report["algorithms"][0]["failure"];
        assert_eq!(reproduced(&sandbox, &failure["command"]), failure["promise"], "{name}");
    }
}

#[test]
fn a_folder_of_nets_is_checked_beyond_brute_force_and_each_holds_says_how_far() {
    let sandbox = sandbox();
    let chain: String = (0..100).map(|at| format!("tr t{at} p{at} -> p{}\n", at + 1)).collect();
    sandbox.write("long/chain.net", format!("pl p0 (1)\n{chain}"));
    for (name, promise) in [("maximal-shallow", "maximal"), ("safety-shallow", "safety")] {
        let report =
            sandbox.json(&format!("check-plugin slips.py long -a {name} --criteria 30"), 1);
        let failure = &report["algorithms"][0]["failure"];
        assert_eq!(reproduced(&sandbox, &failure["command"]), promise);
    }
    let line = "check-plugin slips.py long/chain.net p100 -a right-maximal";
    let tested = &sandbox.json(line, 0)["algorithms"][0]["tested"]["maximal"];
    let figures = ["answers", "in_full", "longest_run", "largest_net"].map(|key| &tested[key]);
    assert_eq!(figures, [1, 0, 100, 201]);
    assert!(
        sandbox.run(line).out.contains("holds on 1 answer, for nets of up to 201 nodes: against")
    );
    assert_eq!(sandbox.json("check-plugin maximal long", 0)["algorithms"][0]["cases"], 5);
}

#[test]
fn an_empty_answer_to_a_goal_says_never_and_is_held_to_that() {
    let sandbox = sandbox();
    write_slicer(&sandbox, "mine.py", "return Answer()");
    let declined = sandbox.run("check-plugin mine.py nets/wide.net --reach end");
    assert!(declined.out.contains("0 of 1 case: it does not take conditions"), "{}", declined.out);
    sandbox.write(
        "mine.py",
        sandbox.read("mine.py").replace("promises=", "features=['goals'], promises="),
    );
    let report = sandbox.json("check-plugin mine.py nets/wide.net --reach end", 1);
    assert_eq!(report["algorithms"][0]["failure"]["promise"], "maximal");
    sandbox.json("check-plugin mine.py nets/wide.net --reach 'end > 1'", 0);
}

#[test]
fn a_foreign_never_is_a_claim_until_it_is_confirmed() {
    let sandbox = sandbox();
    let ask = |question: &str| {
        let report =
            sandbox.json(&format!("--plugin slips.py -a maximal-nothing {question} --dry-run"), 0);
        (report["answer"].as_str().unwrap().to_owned(), report["slices"][0]["claim"].clone())
    };
    let (answer, claim) = ask("paper.pnml P6");
    assert!(answer.starts_with("`P6` can gain a token") && claim == "refuted", "{answer}");
    assert!(answer.contains(r#"maximal-nothing claims "never", which is wrong"#), "{answer}");

    sandbox.write("dead.net", "pl s (1)\ntr t p -> q");
    assert_eq!(ask("dead.net q"), ("`q` can never gain a token.".into(), json!("confirmed")));

    sandbox.write_net("endless.pnml", pnslice_check::Case::endless().net);
    let (answer, claim) = ask("endless.pnml one40 --timeout 0.2");
    assert!(
        answer.ends_with(r#"maximal-nothing claims "never", which pnslice has not confirmed."#)
    );
    assert!(!answer.contains("can never") && claim == "unconfirmed", "{answer}");
}

#[test]
fn a_stock_slicer_does_not_build_on_a_foreign_claim() {
    let sandbox = sandbox();
    let chain: String = (0..30).map(|at| format!("tr t{at} p{at} -> p{}\n", at + 1)).collect();
    sandbox.write("chain.net", format!("pl p0 (1)\n{chain}"));
    let line = "--plugin slips.py -a shortest-bounded,smallest chain.net p30 --dry-run";
    assert_eq!(column(&sandbox.json(line, 0)["slices"], "status"), json!(["no_slice", "ok"]));
}

#[test]
fn a_refuted_answer_stays_out_of_the_means_and_comes_with_its_command() {
    let sandbox = sandbox();
    let case = |place| json!({"net": "nets/wide.net", "criterion": [place]}).to_string();
    sandbox.write("cases.jsonl", ["end", "a"].map(case).join("\n"));
    let line = "bench cases.jsonl --plugin slips.py -a maximal-narrow_joins,right-maximal,minimal";
    let report = sandbox.json(line, 1);
    assert_eq!(column(&report["algorithms"], "refuted"), json!([1, 0, 0]));
    let wrong = &report["algorithms"][0];
    // Only `start`, `fork` and `a` count, of 33 nodes.
    assert_eq!((&wrong["settled"], &wrong["size"]), (&json!(1), &json!(9.09)));
    assert_eq!(reproduced(&sandbox, &wrong["failures"][0]["command"]), "maximal");

    let merged = sandbox.run("bench --merge output/cases_bench.jsonl");
    assert!(merged.code == 1 && merged.out.contains("broke its promise maximal in 1 case"));
}

#[test]
fn failures_are_summed_up_by_cause_in_the_authors_terms() {
    let sandbox = sandbox();
    for (body, cause) in [
        ("return Answer(it.net.place_ids)", "places must be numbers, and one is \"start\""),
        ("return Answer([0, 'x'], [0])", "places must be numbers, and one is \"x\""),
        ("return Answer([0], 3)", "transitions must be a list of numbers, not 3"),
        ("return Answer(status='fine')", "status must be ok, no_slice"),
        ("pass", "it returned nothing, not an Answer"),
        ("it.net.fire(99, [])", "in line 4 of f"),
    ] {
        write_slicer(&sandbox, "mine.py", body);
        let report = sandbox.json("bench nets --plugin mine.py -a mine --dry-run", 1);
        let failures = &report["algorithms"][0]["failures"];
        assert_eq!(column(failures, "count"), json!([20]));
        assert!(failures[0]["reason"].as_str().unwrap().contains(cause), "{failures}");
    }
    write_slicer(&sandbox, "mine.py", "return Answer(]");
    sandbox.refuses("check-plugin mine.py", &["SyntaxError", "line 4 of mine.py"]);
}

#[test]
fn labels_put_settings_and_versions_side_by_side_against_a_baseline() {
    let sandbox = sandbox();
    write_slicer(&sandbox, "old.py", "return Answer(it.net.places, it.net.transitions)");
    write_slicer(&sandbox, "new.py", "return Answer(it.net.places, it.net.transitions) # again");
    let hidden = sandbox.run("--plugin old.py --plugin new.py nets/wide.net a --dry-run");
    assert!(
        hidden.code == 0 && hidden.err.contains("new.py: its mine has the same name"),
        "{}",
        hidden.err
    );

    let line = "bench nets --plugin v1=old.py --plugin v2=new.py -a v1,v2,yu,bare=yu \
                --set bare.complete=false --baseline maximal --by-net --format tex,svg,pdf,png";
    let report = sandbox.json(line, 0);
    let columns = &report["algorithms"];
    assert_eq!(column(columns, "name"), json!(["v1", "v2", "yu", "bare", "llorens_maximal"]));
    assert_eq!(
        (&columns[2]["options"], &columns[3]["options"]),
        (&json!({}), &json!({"complete": "false"}))
    );
    let against = &columns[0]["against"];
    let [smaller, equal, larger] =
        ["smaller", "equal", "larger"].map(|it| against[it].as_u64().unwrap());
    assert!(smaller == 0 && larger > 0 && equal + larger == 20, "{against}");
    assert_eq!(
        (&report["nets"][0]["net"], &columns[4]["against"]),
        (&json!("wide.net"), &Value::Null)
    );

    assert!(
        sandbox
            .read("output/nets_bench_nets.tex")
            .contains(r"\multicolumn{3}{c}{llorens\_maximal}")
    );
    assert!(sandbox.read("output/nets_bench_scatter_v2.svg").contains("llorens_maximal, time"));
    for (file, start) in [("cactus.pdf", &b"%PDF"[..]), ("sizes.png", b"\x89PNG")] {
        assert!(
            std::fs::read(sandbox.path(&format!("output/nets_bench_{file}")))
                .unwrap()
                .starts_with(start)
        );
    }
    sandbox.refuses("bench nets -a yu=maximal", &["cannot be a label"]);
    sandbox.refuses("bench --merge output/nets_bench.jsonl --baseline ctl", &["not in the bench"]);
}

#[test]
fn a_bench_stops_when_a_plugins_file_changes() {
    let sandbox = sandbox();
    let body = "f.calls = getattr(f, 'calls', 0) + 1\n    if f.calls == 3: open(__file__, 'a').write('#')\n    \
                return Answer(it.net.places, it.net.transitions)";
    write_slicer(&sandbox, "mine.py", body);
    let stopped = sandbox.run("bench nets --plugin mine.py -a mine");
    assert!(stopped.code == 2 && stopped.err.contains("mine.py has changed"), "{}", stopped.err);
    assert_eq!(sandbox.read("output/nets_bench.jsonl").lines().count(), 1 + 2);
    sandbox.refuses("bench nets --plugin mine.py -a mine --resume", &["plugin builds"]);
}

#[test]
fn the_workbench_loads_a_changed_plugin_anew() {
    let sandbox = sandbox();
    write_slicer(&sandbox, "mine.py", "return Answer(it.net.places)");
    let server = Server::start(&sandbox, "paper.pnml --plugin mine.py");
    let kept = || {
        let status = server.wait(&server.start_run(&json!({"criterion": [6]})), is_over);
        let row = status["slices"].as_array().unwrap().iter().find(|it| it["algorithm"] == "mine");
        row.map(|row| row["places"].as_array().unwrap().len())
    };
    assert_eq!(kept(), Some(11));
    write_slicer(&sandbox, "mine.py", "return Answer(]");
    assert_eq!(kept(), None);
    assert!(server.json("GET /api/setup", "")["warnings"][0].as_str().unwrap().contains("line 4"));
    write_slicer(&sandbox, "mine.py", "return Answer(it.criterion)  # mended");
    assert_eq!((kept(), &server.json("GET /api/setup", "")["plugins"]), (Some(1), &json!(2)));
}
