//! Temporal formulas, bounds and fairness, as a user meets them.

use serde_json::{Value, json};

use crate::harness::{Sandbox, column};

const SERVED: &str = "'G (wait_a -> F busy_a)'";

fn mutex() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.net", pnslice_testing::example("mutex.net"));
    sandbox
}

fn row(sandbox: &Sandbox, formula: &str) -> Value {
    sandbox.json(&format!("m.net --decide --formula {formula}"), 0)["slices"][0].take()
}

#[test]
fn a_lasso_has_its_slice_its_picture_and_what_it_starves() {
    let sandbox = mutex();
    let row = row(&sandbox, &format!("{SERVED} -o lasso.svg"));
    assert_eq!(
        ["verdict", "witness", "cycle", "transitions", "assumes"].map(|key| &row[key]),
        [
            &json!(false),
            &json!(["ask_a"]),
            &json!(["think_b"]),
            &json!(["ask_a", "think_b"]),
            &json!("no fairness")
        ]
    );
    assert!(row["starved"].as_array().unwrap().contains(&json!("enter_a")), "{row}");
    assert!(row["evidence"].to_string().contains("--fair weak"), "{row}");
    let picture = sandbox.read("lasso.svg");
    assert!(picture.contains("[1] ask_a") && picture.contains("[loop 1] think_b"), "{picture}");
}

#[test]
fn fairness_is_for_all_transitions_or_for_groups() {
    let sandbox = mutex();
    for (fairness, holds) in [
        ("--fair weak", false),
        ("--fair strong", true),
        ("--fair 'strong enter_a'", true),
        ("--fair 'strong enter_b' --fair 'weak A: *_a'", false),
    ] {
        for formula in [SERVED, "'AG (wait_a -> AF busy_a)'"] {
            let verdict = row(&sandbox, &format!("{formula} {fairness}"))["verdict"].take();
            assert_eq!(verdict, holds, "{formula} {fairness}");
        }
    }
    sandbox.refuses(&format!("m.net --decide --formula {SERVED} --fair mild"), &["weak or strong"]);
    sandbox
        .refuses(&format!("m.net --decide --formula {SERVED} --fair 'weak entr_a'"), &["enter_a"]);
}

#[test]
fn nested_ctl_says_what_holds_where_its_run_ends() {
    let sandbox = mutex();
    sandbox.write("m.net", "pl a (1) tr go a -> b tr back b -> a tr fall b -> c tr spin c -> c");
    let row = row(&sandbox, "'AG EF a'");
    assert_eq!([&row["verdict"], &row["witness"]], [&json!(false), &json!(["go", "fall"])]);
    assert!(row["evidence"][1].as_str().unwrap().ends_with("` is false."), "{row}");
}

#[test]
fn a_bound_is_a_number_or_unbounded() {
    let sandbox = mutex();
    assert_eq!(row(&sandbox, "'max(2*wait_a + wait_b)'")["bound"], 3);
    sandbox.write("m.net", "pl a (1) tr t a -> a b");
    assert_eq!(row(&sandbox, "'max(b)'")["bound"], "unbounded");
}

#[test]
fn ctl_star_is_refused_by_name_and_still_sliced() {
    let run = mutex().run("m.net --decide --formula 'A F G (EF key)' --dry-run");
    assert!(
        run.code == 0 && run.err.contains("CTL*") && run.out.contains("rakow_ctl"),
        "{}",
        run.err
    );
}

#[test]
fn a_fair_line_holds_for_the_requirements_after_it() {
    let (sandbox, served) = (mutex(), SERVED.trim_matches('\''));
    let lines =
        [served, "fair strong", served, "G (key > 1 -> F busy_b)", "fair none", served, "max(key)"];
    sandbox.write("must.txt", lines.join("\n"));
    let judged = sandbox.json("check m.net --require must.txt", 1)["requirements"].take();
    assert_eq!(column(&judged, "verdict"), json!([false, true, true, false, true]));
    // Under strong fairness `a` gets in again and again, whether or not it is seen to wait.
    assert_eq!(column(&judged, "vacuous"), json!([false, true, true, false, false]));
    assert_eq!([&judged[0]["cycle"], &judged[4]["bound"]], [&json!(["think_b"]), &json!(1)]);
    sandbox.write("must.txt", served);
    sandbox.json("check m.net --require must.txt --fair strong", 0);
    sandbox.write("must.txt", format!("{served}\nfair strong\nsafe"));
    assert_eq!(
        sandbox.json("check m.net --require must.txt", 1)["warnings"],
        json!(["the `fair` line 2 does nothing, since it holds only for the formulas after it"])
    );
}
