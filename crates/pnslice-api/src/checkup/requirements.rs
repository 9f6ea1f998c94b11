//! What a model must satisfy: formulas and properties, one to a line.

use std::path::Path;

use pnslice_analysis::{Property, Value};
use pnslice_core::{Budget, Control, TransitionId};
use pnslice_formula::Formula;
use pnslice_reach::{Decision, Evidence, Prover};
use pnslice_temporal as temporal;
use pnslice_verify::Diagnosis;

use crate::assumptions::Assumptions;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::names::formulas::FormulaNames;
use crate::names::nearest::nearest;
use crate::observer::Observer;
use crate::properties::study::Study;
use crate::reasons::{Reason, contradiction};
use crate::report::section::Engines;
use crate::ruling::Ruling;
use crate::vacuity;

/// One thing that a model must satisfy.
#[derive(Clone, Debug)]
pub struct Requirement {
    name: String,
    demand: Demand,
    /// For a file's last requirement, the number of a `fair` line that no formula follows.
    idle_line: Option<usize>,
}

#[derive(Clone, Debug)]
enum Demand {
    Formula(Box<Formula>, Assumptions),
    Property(Property),
    Soundness(&'static str, fn(&Diagnosis) -> Option<bool>),
}

/// What came of a requirement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// Its name in the file. Without one, a property goes by its own name, and a formula by its number.
    pub name: String,
    /// The requirement as it was typed.
    pub text: String,
    /// Whether it holds, if that is decided.
    pub verdict: Option<bool>,
    /// Whether it would hold with one of its atoms replaced by the worst constant.
    pub is_vacuous: bool,
    /// The run that shows the verdict, if one does.
    pub witness: Option<Vec<TransitionId>>,
    /// For a temporal formula or a bound: its value, its loop and what it assumes.
    pub ruling: Option<Ruling>,
    /// The reason that no run does otherwise.
    pub reason: Option<Reason>,
    /// Further evidence in words, or why it is undecided.
    pub remark: Option<String>,
}

impl Demand {
    /// The demand that one word makes.
    fn named(word: &str) -> Option<Self> {
        Some(match word.to_ascii_lowercase().replace('-', "_").as_str() {
            "sound" => Self::Soundness("sound", |it| it.sound),
            "weakly_sound" => Self::Soundness("weakly_sound", |it| it.weakly_sound),
            "easily_sound" => Self::Soundness("easily_sound", |it| it.easily_sound),
            other => Self::Property(other.parse().ok()?),
        })
    }
}

impl Model {
    /// The requirements of a file.
    pub fn requirements(&self, file: impl AsRef<Path>) -> Result<Vec<Requirement>> {
        self.requirements_in(&self.read_text(file.as_ref())?, file.as_ref())
    }

    /// [`requirements`](Self::requirements) for the text of such a file. `file` is only what messages call it.
    pub fn requirements_in(&self, text: &str, file: &Path) -> Result<Vec<Requirement>> {
        self.requirements_assuming(text, file, &Assumptions::default())
    }

    /// [`requirements_in`](Self::requirements_in), as if the text began with some `fair` lines.
    pub fn requirements_assuming(
        &self,
        text: &str,
        file: &Path,
        given: &Assumptions,
    ) -> Result<Vec<Requirement>> {
        let names = FormulaNames::new(self.document());
        // A property's line is blanked, so that the formulas keep their places in the text.
        let (mut formulas, mut all, mut words) = (String::new(), Vec::new(), Vec::new());
        // What each `fair` line leaves assumed, from its place in the text on.
        let (mut assumed, mut last_fair_line) = (vec![(0, given.clone())], None);
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            let quoted =
                line.rfind("\":").filter(|_| line.trim_start().starts_with('"')).unwrap_or(0);
            let end = line[quoted..].find('#').map_or(line.len(), |at| quoted + at);
            let content = line[..end].trim().trim_end_matches(';');
            let (name, word) = content
                .rsplit_once(':')
                .map_or(("", content), |(name, word)| (name.trim(), word.trim()));
            // A place may be called like a property, and stand on a line of its own in a longer formula.
            let fair = content.strip_prefix("fair ").map(str::trim);
            if let Some(text) =
                fair.filter(|it| ["weak", "strong", "none"].iter().any(|kind| it.starts_with(kind)))
            {
                let so_far = assumed[assumed.len() - 1].1.clone();
                let located = |error| Error::InList {
                    file: file.into(),
                    line: number,
                    error: Box::new(error),
                };
                let now = if text == "none" {
                    Assumptions::default()
                } else {
                    so_far.and(self, text).map_err(located)?
                };
                assumed.push((formulas.len(), now));
                last_fair_line = (text != "none").then_some((formulas.len(), number));
                formulas.push('\n');
                continue;
            }
            match Demand::named(word)
                .filter(|_| pnslice_formula::parse_any(&formulas, &names).is_ok())
            {
                Some(Demand::Property(it)) if !it.is_true_or_false() => {
                    return Err(Error::NoRequirement {
                        file: file.into(),
                        line: number,
                        property: it.name(),
                    });
                }
                Some(demand) => {
                    let name = if name.is_empty() { word } else { name.trim_matches('"') }.into();
                    all.push((formulas.len(), Requirement { name, demand, idle_line: None }));
                    formulas.push('\n');
                }
                None => {
                    words.push((number, word));
                    formulas += line;
                }
            }
        }
        let parse =
            if all.is_empty() { pnslice_formula::parse } else { pnslice_formula::parse_any };
        let formulas = parse(&formulas, &names).map_err(|mut error| {
            let is_word = |word: &str| word.chars().all(|it| it.is_alphanumeric() || it == '_');
            let lone =
                words.iter().find(|it| it.0 == error.line && !it.1.is_empty() && is_word(it.1));
            if let Some((_, word)) = lone {
                let known = Property::ALL.iter().map(|it| it.name()).chain(["sound"]);
                error.message =
                    format!("{word:?} is neither a property nor a place{}", nearest(word, known));
            }
            Error::Formula { file: file.into(), error }
        })?;
        let idle = last_fair_line.filter(|line| formulas.iter().all(|it| it.offset < line.0));
        all.extend(formulas.into_iter().map(|it| {
            let assumptions =
                assumed.iter().rfind(|from| from.0 <= it.offset).map(|it| it.1.clone());
            let (offset, name) = (it.offset, it.id.clone());
            (
                offset,
                Requirement {
                    name,
                    demand: Demand::Formula(it.into(), assumptions.unwrap_or_default()),
                    idle_line: None,
                },
            )
        }));
        all.sort_by_key(|it| it.0);
        all.last_mut().into_iter().for_each(|last| last.1.idle_line = idle.map(|line| line.1));
        Ok(all.into_iter().map(|it| it.1).collect())
    }
}

impl Judgement {
    /// The verdict in a word or three, or the value of a bound.
    pub fn word(&self) -> String {
        match (self.verdict, &self.ruling) {
            (Some(_), Some(bound)) if bound.outcome.verdict().is_none() => bound.word(),
            (Some(true), _) if self.is_vacuous => "true, but vacuous".into(),
            (Some(holds), _) => holds.to_string(),
            (None, _) => "undecided".into(),
        }
    }

    /// Its remark, or its reason: one line for each fact, and then the contradiction.
    pub fn lines(&self, model: &Model) -> Vec<String> {
        let facts = self.reason.iter().flat_map(|it| it.lines(model));
        let contradiction = self
            .reason
            .as_ref()
            .filter(|it| it.has_facts())
            .and(self.verdict)
            .map(|holds| contradiction(holds).into());
        let assumed =
            self.ruling.iter().flat_map(|it| &it.assumed).map(|it| format!("It assumes {it}."));
        let ruled = assumed.chain(self.ruling.iter().flat_map(|it| it.lines(model)));
        self.remark.iter().cloned().chain(ruled).chain(facts).chain(contradiction).collect()
    }
}

pub struct Judge<'a> {
    pub model: &'a Model,
    pub prover: &'a Prover<'a>,
    pub diagnosis: &'a Diagnosis,
    pub has_end: bool,
    /// For each requirement.
    pub budget: Budget,
    pub observer: &'a dyn Observer,
}

impl Judge<'_> {
    pub fn judge(
        &self,
        Requirement { name, demand, idle_line }: &Requirement,
        warnings: &mut Vec<String>,
    ) -> Judgement {
        let mut judgement = Judgement {
            name: name.clone(),
            text: String::new(),
            verdict: None,
            is_vacuous: false,
            witness: None,
            reason: None,
            ruling: None,
            remark: None,
        };
        warnings.extend(idle_line.map(|line| {
            format!(
                "the `fair` line {line} does nothing, since it holds only for the formulas after it"
            )
        }));
        match demand {
            Demand::Soundness(word, verdict) => {
                (judgement.text, judgement.verdict) = ((*word).into(), verdict(self.diagnosis));
                judgement.remark = match judgement.verdict {
                    None if !self.has_end => Some("the net has no end".into()),
                    None => self.diagnosis.stop.map(|stop| stop.to_string()),
                    Some(holds) => (!holds).then(|| "see the findings".into()),
                };
            }
            Demand::Property(property) => {
                judgement.text = property.name().into();
                self.by_study(*property, &mut judgement);
            }
            Demand::Formula(formula, assumptions) => {
                judgement.text.clone_from(&formula.text);
                let vacuity = self.by_prover(formula, assumptions, &mut judgement);
                warnings.extend(
                    formula
                        .warnings
                        .iter()
                        .cloned()
                        .chain(vacuity)
                        .map(|it| format!("requirement {name}: {it}")),
                );
            }
        }
        judgement
    }

    fn by_study(&self, property: Property, judgement: &mut Judgement) {
        let study = Study::new(self.model, &[property], self.budget, self.observer);
        let finding = &study.analysis.findings[&property];
        judgement.witness = finding
            .evidence
            .as_ref()
            .and_then(|it| Some([&it.sequence.as_ref()?[..], &it.cycle].concat()));
        judgement.remark =
            Some(study.remark(&self.model.labels(), property)).filter(|it| !it.is_empty());
        match finding.value {
            Value::Bool(holds) => judgement.verdict = Some(holds),
            Value::NotApplicable => judgement.remark = Some("it does not apply to this net".into()),
            _ => {}
        }
    }

    /// It returns the warning that the formula holds vacuously, if it does.
    fn by_prover(
        &self,
        formula: &Formula,
        assumptions: &Assumptions,
        judgement: &mut Judgement,
    ) -> Option<String> {
        let control = Control::new(self.budget, self.observer);
        let decision = vacuity::decide(self.prover, formula, &control);
        judgement.verdict = decision.as_ref().and_then(Decision::verdict);
        match decision {
            None => {
                let ruling = judgement.ruling.insert(Ruling::of(
                    self.prover,
                    formula,
                    assumptions,
                    &control,
                ));
                judgement.witness = ruling.outcome.trace.as_ref().map(|it| it.run.clone());
                // The requirement of a bound is that there is one.
                judgement.verdict = match ruling.outcome.value {
                    temporal::Value::Bound(_) => Some(true),
                    temporal::Value::Unbounded => Some(false),
                    _ => ruling.outcome.verdict(),
                };
            }
            Some(Decision::Unknown(stop)) => judgement.remark = Some(stop.to_string()),
            Some(decision) => match decision.evidence().cloned() {
                Some(Evidence::Run(run)) => judgement.witness = Some(run),
                Some(Evidence::Reason(found)) => {
                    judgement.reason = Some(Reason::new(self.model, Some(found)))
                }
                _ => judgement.reason = Some(Reason::new(self.model, None)),
            },
        }
        let objection = (judgement.verdict == Some(true)).then(|| {
            vacuity::objection(
                formula,
                &Engines { model: self.model, prover: self.prover, assumptions, control },
            )
        })?;
        judgement.is_vacuous = objection.is_some();
        objection.or_else(|| vacuity::unfed(self.model, formula))
    }
}
