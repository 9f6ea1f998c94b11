//! What the main job is asked: one criterion, or one for each formula of a file.

use std::collections::HashSet;

use anyhow::{Context, Result};
use pnslice_core::{Answer, Net, PlaceId, Promise, Status};
use pnslice_formula::{Class, Formula};
use pnslice_host::Algorithm;

use super::Arguments;
use crate::arguments::Global;
use crate::export::safe_name;
use crate::input;
use crate::names::{self, FormulaNames};
use crate::plugins::Plugins;

pub const FAIRNESS: &str = "the verdict carries over only to runs of the net that are fair to the slice: \
                            while one of the slice's transitions stays enabled, one of them eventually fires";

#[derive(Default)]
pub struct Question<'a> {
    pub criterion: Vec<PlaceId>,
    pub algorithms: Vec<&'a Algorithm>,
    pub formula: Option<Formula>,
    /// What tells this question's files from the others'.
    pub infix: String,
    /// Why no algorithm runs.
    pub objection: Option<String>,
    pub warning: Option<String>,
}

pub fn of<'a>(
    arguments: &Arguments,
    net: &Net,
    plugins: &'a Plugins,
    chosen: Option<Vec<&'a Algorithm>>,
    global: &Global,
) -> Result<Vec<Question<'a>>> {
    let Some(path) = &arguments.formula else {
        let criterion =
            names::criterion(net, arguments.criterion.as_deref().unwrap_or_default(), global)?;
        let algorithms =
            chosen.map_or_else(|| plugins.runnable(arguments.sequence.is_some()), Ok)?;
        return Ok(vec![Question { criterion, algorithms, ..Question::default() }]);
    };
    let formulas = pnslice_formula::parse(&input::text(path, global)?, &FormulaNames::new(net))
        .with_context(|| path.display().to_string())?;
    let mut infixes = HashSet::new();
    let question = |formula: Formula| {
        let stem = format!("_{}", safe_name(&formula.id));
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let infix = [stem.clone()]
            .into_iter()
            .chain(numbered)
            .find(|infix| infixes.insert(infix.to_lowercase()))
            .unwrap_or_default();
        let question = Question {
            criterion: formula.criterion(net),
            infix,
            ..choose(&formula, plugins, chosen.as_deref())
        };
        Question { formula: Some(formula), ..question }
    };
    Ok(formulas.into_iter().map(question).collect())
}

/// The user's algorithms, with a warning if their promises fall short, or else one that covers
/// the formula. Of several, the one that promises least keeps least.
fn choose<'a>(
    formula: &Formula,
    plugins: &'a Plugins,
    chosen: Option<&[&'a Algorithm]>,
) -> Question<'a> {
    let needed = formula.class.promise();
    let promises =
        |algorithm: &Algorithm, promise| algorithm.description().promises.contains(promise);
    let covers =
        |algorithm: &Algorithm| needed.as_ref().is_some_and(|needed| promises(algorithm, needed));
    if let Some(chosen) = chosen {
        let unsound: Vec<_> = chosen
            .iter()
            .filter(|algorithm| !covers(algorithm))
            .map(|algorithm| algorithm.name())
            .collect();
        let warning = format!(
            "formula {}: no promise of {} covers it, so the slice may have another verdict",
            formula.id,
            unsound.join(" or ")
        );
        return Question {
            algorithms: chosen.to_vec(),
            warning: (!unsound.is_empty()).then_some(warning),
            ..Question::default()
        };
    }
    let fitting = plugins
        .all()
        .iter()
        .filter(|algorithm| covers(algorithm) && algorithm.description().needs.is_empty());
    let best = fitting.min_by_key(|algorithm| {
        (!algorithm.name().starts_with("rakow_"), promises(algorithm, &Promise::Ctl))
    });
    let objection = best.is_none().then(|| match formula.class {
        Class::Next => {
            "no algorithm's promise covers a formula with next, since a slice drops steps".into()
        }
        Class::Deadlock => {
            "no algorithm's promise covers deadlock, since that depends on every transition".into()
        }
        class => format!("no algorithm at hand promises to preserve a {class} formula"),
    });
    Question { algorithms: best.into_iter().collect(), objection, ..Question::default() }
}

impl Question<'_> {
    /// Adds what the formula names to a slice, so that the formula can be checked on it.
    pub fn keep_tested_transitions(&self, net: &Net, answer: &mut Answer) {
        // A formula over no place has an empty criterion, for which slicers have no slice.
        let has_slice = answer.status == Status::Ok
            || (answer.status == Status::NoSlice && self.criterion.is_empty());
        let Some(formula) = self.formula.as_ref().filter(|_| has_slice) else { return };
        let mut slice = answer.subnet(net);
        slice.places.extend(self.criterion.iter().copied());
        slice.transitions.extend(formula.transitions.iter().copied());
        (answer.places, answer.transitions) = (slice.places.to_vec(), slice.transitions.to_vec());
        if std::mem::replace(&mut answer.status, Status::Ok) != Status::Ok {
            answer.reason.clear();
        }
    }

    pub fn needs_fairness(&self) -> bool {
        self.formula.as_ref().is_some_and(|formula| formula.class == Class::Temporal)
    }
}
