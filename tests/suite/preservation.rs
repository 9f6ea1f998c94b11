//! What the paper says that slices keep.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use pnslice_analysis::{Change, Property, Value, analyse};
use pnslice_check::Case;
use pnslice_core::{Budget, Control, Net, Status};
use pnslice_testing::for_seeds;

use crate::harness::slice;

fn values(net: &Net) -> BTreeMap<&'static str, Value> {
    let control = Control::new(Budget::new(Duration::from_secs(60), 1 << 20, 1), &());
    let findings = analyse(net, Property::ALL, &control).findings.into_iter();
    findings.map(|(property, finding)| (property.name(), finding.value)).collect()
}

/// What became of each property in a slice of a random net.
fn changes(algorithm: &str, seed: u64) -> Vec<(&'static str, Value, Value, Change)> {
    let case = Case::random(seed, &[]);
    let answer = slice(algorithm, &case.request());
    let part = answer.subnet(&case.net).to_net(&case.net);
    let both = values(&case.net)
        .into_iter()
        .zip(values(&part).into_values())
        .filter(|_| answer.status == Status::Ok);
    both.map(|((name, before), after)| {
        (
            name,
            before.clone(),
            after.clone(),
            Change::between((&case.net, &before), (&part, &after)),
        )
    })
    .collect()
}

#[test]
fn slices_never_lose_what_the_paper_says() {
    let never_lost = "persistent bounded safe free_choice restricted_free_choice asymmetric_choice pure homogeneous plain conflict_free output_nonbranching t_net s_net";
    for algorithm in ["llorens_maximal", "llorens_minimal"] {
        for_seeds(500, |seed| {
            for change in changes(algorithm, seed) {
                match change {
                    (name, Value::Bool(true), after, _)
                        if never_lost.split(' ').any(|kept| kept == name) =>
                    {
                        assert_eq!(after, Value::Bool(true), "{name}")
                    }
                    ("k-bounded", Value::Count(k), after, _) => {
                        assert!(matches!(after, Value::Count(less) if less <= k))
                    }
                    ("k-marking", Value::Count(k), Value::Count(multiple), _) => {
                        assert!(multiple.is_multiple_of(k))
                    }
                    _ => {}
                }
            }
        });
    }
}

#[test]
fn slices_can_lose_what_the_paper_says() {
    let claims = [
        ("llorens_maximal", "backwards_persistent isolated_elements siphons traps"),
        (
            "llorens_minimal",
            "strongly_live reversible strongly_connected isolated_elements siphons nonpure_only_simple_side_conditions",
        ),
    ];
    for (algorithm, names) in claims {
        let mut open: BTreeSet<_> = names.split(' ').collect();
        for seed in 0..20_000 {
            for (name, _, _, change) in changes(algorithm, seed) {
                if change == Change::Lost
                    || (change == Change::Changed && ["siphons", "traps"].contains(&name))
                {
                    open.remove(name);
                }
            }
            if open.is_empty() {
                break;
            }
        }
        assert!(open.is_empty(), "{algorithm} never lost {open:?}");
    }
}
