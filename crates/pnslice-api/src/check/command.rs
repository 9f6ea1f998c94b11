//! The command line that holds an algorithm to its promises on one case.

use std::path::Path;

use pnslice_check::Case;
use pnslice_core::{Feature, Goal, Need};
use pnslice_host::Algorithm;

use crate::names::conditions::spell_condition;
use crate::names::lists::spell_list;
use crate::shell;

/// A witness that takes more bytes than this is left for the check to find again. Linux allows an
/// argument twice as many.
const LONGEST_WITNESS: usize = 64 << 10;

/// The words of `pnslice check-plugin` for a case whose net is in `file`. `plugin` is the
/// algorithm's file, or the name of one that is linked in.
pub fn reproduction(plugin: &Path, algorithm: &Algorithm, file: &Path, case: &Case) -> Vec<String> {
    let (Case { net, criterion, sequence, goal, witnesses, .. }, name) =
        (case, algorithm.own_name());
    let mut words = vec!["pnslice".into(), "check-plugin".into()];
    words.extend([shell::operand(plugin), shell::operand(file), spell_list(net, criterion)]);
    let mut option = |flag: &str, value: String| words.extend([flag.into(), value]);
    option("-a", name.into());
    let about = algorithm.description();
    if about.needs.contains(&Need::Sequence)
        || (about.features.contains(&Feature::Hints) && !sequence.is_empty())
    {
        option("--sequence", spell_list(net, sequence));
    }
    match goal {
        Some(Goal::Fire(steps)) => option("--fire", spell_list(net, steps)),
        Some(other) => option("--reach", spell_condition(net, &other.condition())),
        None => {}
    }
    let witnesses = witnesses.iter().map(|run| spell_list(net, run));
    witnesses.filter(|it| it.len() <= LONGEST_WITNESS).for_each(|it| option("--witness", it));
    for (key, value) in algorithm.settings() {
        option("--set", format!("{name}.{key}={value}"));
    }
    words
}
