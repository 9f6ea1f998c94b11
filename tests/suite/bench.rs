//! `pnslice bench`.

use std::process::Stdio;

use pnslice_check::Case;
use pnslice_core::sketch;
use serde_json::{Value, json};

use crate::harness::{Sandbox, column, test_library};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["paper.pnml", "shop.pnml"] {
        sandbox.write(&format!("nets/{name}"), sandbox.read(name));
    }
    sandbox
}

/// A summary without what varies from run to run.
fn sizes(mut report: Value) -> Value {
    report["algorithms"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|algorithm| algorithm["seconds"] = Value::Null);
    report["algorithms"].take()
}

#[test]
fn the_table_has_means_over_settled_cases_only() {
    let sandbox = Sandbox::new();
    sandbox.write_net("dead.pnml", sketch("t: p -> q"));
    sandbox.write_net("endless.pnml", Case::endless().net);
    let cases = [("paper.pnml", "P6"), ("dead.pnml", "q"), ("endless.pnml", "one40")]
        .map(|(net, place)| json!({"net": net, "criterion": [place]}).to_string());
    sandbox.write("cases.jsonl", cases.join("\n"));
    let line = format!(
        "bench cases.jsonl --plugin {} -a llorens_minimal,aborts --timeout 0.2 --preserve bounded,conflict_free --states",
        test_library("faulty")
    );
    let report = sandbox.json(&line, 1);
    let [minimal, aborts] = [0, 1].map(|at| &report["algorithms"][at]);
    let figures = ["size", "places", "transitions", "settled", "no_slice", "unknown", "markings"]
        .map(|key| minimal[key].as_f64().unwrap());
    assert_eq!(figures, [15.91, 22.73, 9.09, 2.0, 1.0, 1.0, 6.0]);
    assert_eq!(minimal["preserved"], json!({"bounded": 100.0, "conflict_free": 0.0}));
    assert_eq!((&aborts["failed"], &aborts["size"]), (&json!(3), &Value::Null));
}

#[test]
fn criteria_are_drawn_as_in_the_paper_and_by_the_seed() {
    let sandbox = sandbox();
    let drawn = |seed| {
        assert_eq!(sandbox.json(&format!("bench nets -a yu --seed {seed}"), 0)["cases"], 40);
        let rows: Value = sandbox
            .read("output/nets_bench.jsonl")
            .lines()
            .skip(1)
            .map(|line| serde_json::from_str::<Value>(line).unwrap())
            .collect();
        column(&rows, "criterion")
    };
    let criteria = drawn(1);
    assert!(criteria == drawn(1) && criteria != drawn(2));
    let mut places =
        criteria.as_array().unwrap().iter().map(|criterion| criterion.as_array().unwrap());
    assert!(places.all(|places| (1..=5).contains(&places.len())
        && !places.contains(&json!("P0"))
        && !places.contains(&json!("cart"))));
    assert_eq!(
        sandbox.list("output"),
        ["nets_bench.jsonl", "nets_bench.jsonl.1", "nets_bench.jsonl.2"]
    );
}

#[test]
fn a_killed_run_resumed_and_three_shards_merged_equal_an_unbroken_run() {
    let (sandbox, bench) = (sandbox(), "bench nets --criteria 150");
    let unbroken = sizes(sandbox.json(&format!("{bench} --dry-run --jobs 2"), 0));

    let mut child =
        sandbox.command(&format!("{bench} -o killed")).stdout(Stdio::null()).spawn().unwrap();
    let results = "killed/nets_bench.jsonl";
    while std::fs::metadata(sandbox.path(results)).map_or(0, |file| file.len()) < 20_000 {
        assert!(child.try_wait().unwrap().is_none());
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let cut = sandbox.read(results)[..19_990].to_owned();
    sandbox.write(results, &cut);
    assert_eq!(sizes(sandbox.json(&format!("{bench} -o killed --resume"), 0)), unbroken);
    assert!(sandbox.read(results).starts_with(cut.rsplit_once('\n').unwrap().0));
    assert_eq!(sandbox.read(results).lines().count(), 1 + 300 * 7);
    sandbox.refuses(&format!("{bench} -o killed --resume --seed 9"), &["other cases"]);

    let shards = [1, 2, 3].map(|number| {
        sandbox.json(&format!("{bench} --shard {number}/3"), 0)["files"][0].to_string()
    });
    assert_eq!(sizes(sandbox.json(&format!("bench --merge {}", shards.join(" ")), 0)), unbroken);
    assert!(sandbox.run(&format!("bench --merge {} -o part", shards[0])).err.contains("missing"));
    sandbox.write(
        "nets/shop.pnml",
        sandbox.read("shop.pnml").replace("<text>3</text>", "<text>4</text>"),
    );
    sandbox.refuses(&format!("{bench} --shard 1/3 --resume"), &["net files"]);
}

#[test]
fn results_of_format_version_1_still_open() {
    let sandbox = Sandbox::new();
    sandbox.write("old.jsonl", include_str!("../data/bench-v1.jsonl"));
    assert_eq!(
        column(&sandbox.json("bench --merge old.jsonl", 0)["algorithms"], "size"),
        json!([31.82, 86.36])
    );
    let first_row = include_str!("../data/bench-v1.jsonl").split_inclusive('\n').take(2);
    sandbox.write("output/one_bench.jsonl", first_row.collect::<String>());
    sandbox.write("one.jsonl", r#"{"net": "paper.pnml", "criterion": ["P6", "P9"]}"#);
    let resumed = sandbox.run("bench one.jsonl -a minimal,yu --preserve safe --states --resume");
    assert!(resumed.out.contains("gave 1 answer without cross-checks"), "{}", resumed.err);
    sandbox.write(
        "new.jsonl",
        include_str!("../data/bench-v1.jsonl").replace(r#""version":1"#, r#""version":99"#),
    );
    sandbox.refuses("bench --merge new.jsonl", &["version 99"]);
}

#[test]
fn reports_keep_users_text_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("=net.net", "tr t -> {=1+1}");
    sandbox.write("<b>.jsonl", json!({"net": "=net.net", "criterion": ["=1+1"]}).to_string());
    assert_eq!(sandbox.run("bench '<b>.jsonl' -a rakow_ctl --format csv,md,tex,html").code, 0);
    let report = |extension| sandbox.read(&format!("output/<b>_bench.{extension}"));
    assert!(report("csv").contains("1,'=net.net,'=1+1,rakow_ctl,ok"));
    assert!(report("md").contains(r"| size % | 100.00 |") && report("md").contains(r"rakow\_ctl"));
    assert!(
        report("tex").contains(r"size \% & 100.00 \\") && report("tex").contains(r"rakow\_ctl")
    );
    let html = report("html");
    assert!(
        html.contains("&lt;b&gt;")
            && html.matches("<svg").count() == 2
            && !html.contains("<b>")
            && !html.contains("http")
    );
}

#[test]
fn a_mistake_in_the_cases_shows_before_anything_runs() {
    let sandbox = Sandbox::new();
    for (line, cause) in [
        (r#"{"net": "paper.pnml"}"#, "line 1"),
        (r#"{"net": "gone", "criterion": ["p"]}"#, "gone"),
        (r#"{"net": "paper.pnml", "criterion": ["Q"]}"#, "unknown place"),
    ] {
        sandbox.write("cases.jsonl", line);
        sandbox.refuses("bench cases.jsonl", &[cause]);
    }
}
