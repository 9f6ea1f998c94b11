//! What a user's words mean in a net.

use std::path::Path;

use pnslice_core::{Goal, IdSet, Marking, Node, PlaceId, TransitionId};
use pnslice_formula::Formula;

use crate::error::{Error, Result};
use crate::model::Model;
use crate::names::finder::Finder;
use crate::names::formulas::FormulaNames;
use crate::names::lists::resolve;
use crate::question::Question;

/// A user's words. A list has commas between its items, or is `@FILE`.
impl Model {
    /// The places of a list of ids, names and globs, in the order given and each once.
    pub fn places(&self, list: &str) -> Result<Vec<PlaceId>> {
        let finder = Finder::of(self.document());
        let mut places = resolve(list, &finder, self.limits(), |text| finder.matching(text))?;
        if places.is_empty() {
            return Err(Error::EmptyCriterion);
        }
        let mut seen = IdSet::new(self.net().place_count());
        places.retain(|&place| seen.insert(place));
        Ok(places)
    }

    /// The steps of a list, which is checked to fire from the net's marking.
    pub fn sequence(&self, list: &str) -> Result<Vec<TransitionId>> {
        if list.is_empty() {
            return Ok(Vec::new());
        }
        let finder = Finder::of(self.document());
        let steps = resolve(list, &finder, self.limits(), |text| Ok(vec![finder.one(text)?]))?;
        self.replay(&steps)?;
        Ok(steps)
    }

    /// The marking that some steps reach.
    pub fn replay(&self, steps: &[TransitionId]) -> Result<Marking> {
        self.net().replay(steps).map_err(|error| {
            let labels = self.labels();
            Error::Sequence {
                step: error.step,
                transition: labels.of(steps[error.step - 1]).into(),
                reason: error.blocked.describe_with(|place| labels.of(place)),
            }
        })
    }

    /// The net's marking with the changes of a `P=N,...` list.
    pub fn marking(&self, list: &str) -> Result<Marking> {
        self.require_tokens("another marking")?;
        let finder = Finder::<PlaceId>::of(self.document());
        let entries = resolve(list, &finder, self.limits(), |text| {
            let (place, count) =
                text.rsplit_once('=').ok_or_else(|| Error::MarkingSyntax(text.trim().into()))?;
            let tokens = count.trim().parse::<u64>().map_err(|_| Error::MarkingCount {
                place: place.trim().into(),
                text: count.trim().into(),
            })?;
            Ok(finder.matching(place)?.into_iter().map(|place| (place, tokens)).collect())
        })?;
        let mut marking = self.net().marking();
        entries.into_iter().for_each(|(place, tokens)| marking[place] = tokens);
        Ok(marking)
    }

    /// The question whether a run can reach a condition such as `a + b > 1 and not deadlock`.
    pub fn reach(&self, condition: &str) -> Result<Question> {
        let parsed =
            pnslice_formula::parse_condition(condition, &FormulaNames::new(self.document()));
        let parsed = parsed.map_err(|error| Error::Condition { text: condition.into(), error })?;
        Ok(Question::Goal { goal: Goal::Reach(parsed), text: condition.trim().into() })
    }

    /// The question whether a run can end in one of the transitions of a list.
    pub fn fire(&self, list: &str) -> Result<Question> {
        let finder = Finder::of(self.document());
        // A coloured transition without bindings is named, and yet stands for no step.
        let named = resolve(list, &finder, self.limits(), |text| Ok(vec![finder.matching(text)?]))?;
        let steps = named.concat();
        if named.is_empty() {
            return Err(Error::NothingToFire);
        }
        Ok(Question::Goal { goal: Goal::Fire(steps), text: list.trim().into() })
    }

    /// [`formulas`](Self::formulas), or the word itself as a formula if it looks like one and names
    /// no file.
    pub fn formulas_or_inline(&self, word: &Path) -> Result<Vec<Formula>> {
        let text = word.to_string_lossy();
        let is_like_a_file = word
            .extension()
            .is_some_and(|it| it == "xml" || it == "formula" || it == "txt" || it == "gz");
        if word.exists() || is_like_a_file || !text.contains([' ', '(', '<', '>', '=']) {
            return self.formulas(word);
        }
        let formulas = pnslice_formula::parse_inline(&text, &FormulaNames::new(self.document()));
        formulas.map_err(|error| Error::Formula { file: "the formula".into(), error })
    }

    /// The place or the transition that a word names. A place comes first.
    pub fn node(&self, word: &str) -> Result<Node> {
        match Finder::<PlaceId>::of(self.document()).one(word) {
            Err(Error::WrongKind { .. }) => {
                Finder::<TransitionId>::of(self.document()).one(word).map(Node::from)
            }
            Err(unknown @ Error::UnknownNode { .. }) => Finder::<TransitionId>::of(self.document())
                .one(word)
                .map(Node::from)
                .map_err(|error| {
                    if matches!(&error, Error::UnknownNode { near, .. } if near.0.is_empty()) {
                        unknown
                    } else {
                        error
                    }
                }),
            place => place.map(Node::from),
        }
    }

    /// The formulas of a file, in the contest's XML or LoLA's text.
    pub fn formulas(&self, file: impl AsRef<Path>) -> Result<Vec<Formula>> {
        let file = file.as_ref();
        pnslice_formula::parse(&self.read_text(file)?, &FormulaNames::new(self.document()))
            .map_err(|error| Error::Formula { file: file.into(), error })
    }
}
