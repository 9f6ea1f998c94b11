//! The answers for one criterion, and what each kind of question must say of them.

use std::borrow::Cow;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use pnslice_core::{Condition, Control, Goal, Level, Net, PlaceId};
use pnslice_formula::{Class, Formula, Language};
use pnslice_reach::{Decision, Prover};

use crate::assumptions::Assumptions;
use crate::model::Model;
use crate::names::conditions::spell_condition;
use crate::properties::ending::Ending;
use crate::reasons;
use crate::report::row::Row;
use crate::ruling::Ruling;
use crate::slice::Slice;

/// What a kind of question may use beside the algorithms.
pub(crate) struct Engines<'a> {
    pub model: &'a Model,
    pub prover: &'a Prover<'a>,
    pub assumptions: &'a Assumptions,
    pub control: Control<'a>,
}

/// What differs between kinds of question once they are planned. Each module of `questions` has one.
pub(crate) trait Kind: Debug + Sync + RefUnwindSafe {
    /// What the rows prove together, in one plain sentence.
    fn answer(&self, model: &Model, sections: &[Section]) -> String;

    /// What a run is to achieve.
    fn goal<'s>(&self, _net: &Net, section: &'s Section) -> Option<Cow<'s, Goal>> {
        section.goal.as_ref().map(|(goal, _)| Cow::Borrowed(goal))
    }

    /// Decides the question with the library's own engines, where the kind does so. It may return a row,
    /// which then stands in place of those of the default algorithms.
    fn decide(&self, _section: &mut Section, _engines: &Engines) -> Option<Row> {
        None
    }

    /// The sentence that ends a reason: why its facts rule the question out.
    fn contradiction(&self, _model: &Model, section: &Section) -> String {
        reasons::contradiction(section.rows.iter().any(|row| section.verdict(row) == Some(true)))
            .into()
    }

    /// Looks over a section that has all its rows. It may add to
    /// the section, and return a warning.
    fn review(&self, _section: &mut Section, _engines: &Engines) -> Option<String> {
        None
    }

    /// A line that repeats the question, where the sentence does not.
    fn subject(&self, _model: &Model, _section: &Section) -> Option<String> {
        None
    }

    /// For a question with a section for each formula: the table's column about those formulas.
    fn column(&self, _sections: &[Section]) -> Option<Column> {
        None
    }
}

/// What a table says of each formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// The formula's [`Class`].
    Class,
    /// The level that the formula's reduced net keeps.
    Level,
    /// Whether the formula holds.
    Verdict,
}

impl Column {
    /// The column's heading.
    pub fn heading(self) -> &'static str {
        match self {
            Self::Class => "class",
            Self::Level => "level",
            Self::Verdict => "verdict",
        }
    }

    /// The column's cell in one row.
    pub fn cell(self, section: &Section, row: &Row) -> String {
        let value = match self {
            Self::Class => section.formula.as_ref().map(|it| it.class.to_string()),
            Self::Level => row.level.map(|it| it.to_string()),
            Self::Verdict if let Some(ruling) = &section.ruling => Some(ruling.word()),
            Self::Verdict => section.verdict(row).map(|it| it.to_string()),
        };
        value.unwrap_or("-".into())
    }
}

/// The caveat of a slice for a temporal formula.
pub const FAIRNESS: &str = "the verdict carries over only to runs of the net that are fair to the slice: \
                            while one of the slice's transitions stays enabled, one of them eventually fires";

/// The answers for one criterion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// The places that were sliced for.
    pub criterion: Vec<PlaceId>,
    /// The formula that the criterion comes from, if any.
    pub formula: Option<Formula>,
    /// What a run is to achieve if that is not a token in the criterion, and how the user put it.
    pub goal: Option<(Goal, String)>,
    /// If the goal decides the formula, its verdict when a run gets there.
    pub verdict_if_reached: Option<bool>,
    /// The value of a formula that is no `EF` or `AG` over a condition, if it was to be decided.
    pub ruling: Option<Ruling>,
    /// What a reducer must keep over the criterion.
    pub level: Level,
    /// One row for each algorithm.
    pub rows: Vec<Row>,
    /// The part of a file's name that tells this section's files from those of the others.
    pub(crate) infix: String,
    pub(crate) kind: &'static dyn Kind,
    /// An algorithm that would decide the question, for a sentence to name if none of the rows does.
    pub(crate) decider: Option<String>,
    /// What is known of other deadlocks, if the one that was found is the net's final marking.
    pub(crate) ending: Option<Ending>,
}

impl Section {
    pub(crate) fn new(kind: &'static dyn Kind, criterion: Vec<PlaceId>, level: Level) -> Self {
        Self {
            criterion,
            formula: None,
            goal: None,
            verdict_if_reached: None,
            level,
            rows: Vec::new(),
            infix: String::new(),
            kind,
            decider: None,
            ruling: None,
            ending: None,
        }
    }

    /// What this section's rows alone prove, in one plain sentence.
    pub fn answer(&self, model: &Model) -> String {
        super::answer(model, self, std::slice::from_ref(self))
    }

    /// Whether the section has rows, and all are of reducers.
    pub fn is_reduced(&self) -> bool {
        !self.rows.is_empty() && self.rows.iter().all(|row| row.level.is_some())
    }

    /// Whether a checker needs more than a net to ask its question: a formula, or a condition.
    pub(crate) fn has_formula_or_goal(&self) -> bool {
        self.formula.is_some() || self.goal.is_some()
    }

    /// Whether the section's goal or formula speaks of a deadlock.
    pub(crate) fn asks_for_deadlock(&self) -> bool {
        let is_deadlock = |part: &Condition| *part == Condition::Deadlock;
        self.formula.as_ref().is_some_and(|formula| formula.class == Class::Deadlock)
            || matches!(&self.goal, Some((Goal::Reach(goal), _)) if goal.descendants().any(is_deadlock))
    }

    /// The formula's verdict, if this row decides it.
    pub fn verdict(&self, row: &Row) -> Option<bool> {
        match &self.ruling {
            Some(ruling) => ruling.outcome.verdict(),
            None => self.decision(row)?.verdict(),
        }
    }

    /// The formula's verdict with its evidence, if this row decides it.
    pub fn decision(&self, row: &Row) -> Option<Decision> {
        let (verdict_if_reached, is_reached) = (self.verdict_if_reached?, row.decision()?);
        Some(if verdict_if_reached { is_reached } else { is_reached.negated() })
    }

    /// The section's formula, or else `EF` over its goal.
    pub(crate) fn as_formula(&self) -> Option<Cow<'_, Formula>> {
        let reaching = || Some(Formula::reaching("goal", &self.goal.as_ref()?.0.condition()));
        self.formula.as_ref().map(Cow::Borrowed).or_else(|| reaching().map(Cow::Owned))
    }

    /// The section's goal as a condition on this row's reduced net, as a user could type it.
    pub fn rewritten_goal(&self, model: &Model, row: &Row) -> Option<String> {
        let (None, Some((goal, _)), Some(Slice::Reduced(reduction))) =
            (&self.formula, &self.goal, &row.slice)
        else {
            return None;
        };
        fn renamed(condition: &Condition, net: &Net, new: &[Option<PlaceId>]) -> Condition {
            let parts = || condition.parts().iter().map(|part| renamed(part, net, new));
            match condition {
                Condition::Sum(sum) => {
                    Condition::Sum(sum.renamed(|it| new[it.index()].expect("observed places stay")))
                }
                Condition::Fireable(it) => renamed(&Condition::enabling(net, *it), net, new),
                Condition::Not(inner) => !renamed(inner, net, new),
                Condition::All(_) => Condition::joined(true, parts()),
                Condition::Any(_) => Condition::joined(false, parts()),
                other => other.clone(),
            }
        }
        let condition =
            renamed(&goal.condition(), model.net(), &reduction.counterparts(model.net()));
        Some(spell_condition(&reduction.net, &condition))
    }

    /// A file with the formula, or with `EF` over the goal, rewritten for this row's reduced net.
    pub fn rewritten(&self, model: &Model, row: &Row) -> Option<String> {
        self.rewritten_in(self.as_formula()?.language, model, row)
    }

    /// [`rewritten`](Self::rewritten) in the formula's own language, or in LoLA's.
    pub(crate) fn rewritten_in(
        &self,
        language: Language,
        model: &Model,
        row: &Row,
    ) -> Option<String> {
        let (Some(formula), Some(Slice::Reduced(reduction))) = (self.as_formula(), &row.slice)
        else {
            return None;
        };
        let counterparts = reduction.counterparts(model.net());
        let id =
            |place: PlaceId| counterparts[place.index()].map_or("", |new| reduction.net.id(new));
        Some(match language {
            Language::Lola => formula.rewritten_for_lola(model.net(), &id),
            _ => formula.rewritten(model.net(), &id),
        })
    }

    /// Whether [`FAIRNESS`] applies to any of the section's rows.
    pub fn needs_fairness(&self) -> bool {
        self.rows.iter().any(|row| self.needs_fairness_for(row))
    }

    /// Whether [`FAIRNESS`] applies to this row.
    pub fn needs_fairness_for(&self, row: &Row) -> bool {
        match row.level {
            Some(kept) => kept < self.level && row.sizes.is_some(),
            None if row.is_from_prover => false,
            None => self.formula.as_ref().is_some_and(|formula| formula.class == Class::Temporal),
        }
    }
}
