//! The main job.

use std::borrow::Cow;
use std::io::{self, Write};

use pnslice_core::{IdSet, Level, Reduction, Sizes};
use serde::Serialize;

use crate::json::common::{Net, Object, ids, path};
use crate::json::reasons::Explanation;
use crate::json::ruling::Ruling;
use crate::model::Model;
use crate::report::row::Row;
use crate::report::section::{FAIRNESS, Section};

#[derive(Debug, Serialize)]
pub struct Report<'a> {
    answer: String,
    net: Net<'a>,
    criterion: Vec<&'a str>,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    slices: Option<Vec<Slice<'a>>>,
}

impl<'a> Report<'a> {
    pub fn of(report: &'a crate::report::Report) -> Self {
        let (model, net) = (&report.model, report.model.net());
        let mut seen = IdSet::new(net.place_count());
        let places = report
            .sections
            .iter()
            .flat_map(|section| &section.criterion)
            .flat_map(|&place| model.own_places_of(place));
        let slices = report.sections.iter().flat_map(|section| {
            section.rows.iter().map(move |row| Slice::in_section(model, section, row))
        });
        Self {
            answer: report.answer(),
            net: Net::of(model),
            criterion: places
                .filter(|&place| seen.insert(place))
                .map(|place| net.id(place))
                .collect(),
            warnings: &report.warnings,
            slices: Some(slices.collect()),
        }
    }
}

/// A [`Report`] that is written section by section, for [`Job::run_in_turn`](crate::Job::run_in_turn).
/// Its `slices` come first.
#[derive(Debug, Default)]
pub struct ReportStream {
    has_begun: bool,
}

impl ReportStream {
    const OPENING: &str = "{\n  \"slices\": [";

    pub fn section(
        &mut self,
        model: &Model,
        section: &Section,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        for row in &section.rows {
            writeln!(
                out,
                "{}",
                if std::mem::replace(&mut self.has_begun, true) { "," } else { Self::OPENING }
            )?;
            out.write_all(&serde_json::to_vec_pretty(&Slice::in_section(model, section, row))?)?;
        }
        Ok(())
    }

    pub fn finish(self, report: &crate::report::Report, out: &mut dyn Write) -> io::Result<()> {
        let rest = serde_json::to_string_pretty(&Report { slices: None, ..Report::of(report) })?;
        writeln!(out, "{}],{}", if self.has_begun { "" } else { Self::OPENING }, &rest[1..])
    }
}

#[derive(Debug, Serialize)]
struct Formula<'a> {
    formula: &'a str,
    class: String,
    criterion: Vec<&'a str>,
}

impl<'a> Formula<'a> {
    fn of(model: &'a Model, section: &'a Section) -> Option<Self> {
        section.formula.as_ref().map(|formula| Self {
            formula: &formula.id,
            class: formula.class.to_string(),
            criterion: ids(model.net(), &section.criterion),
        })
    }
}

/// One row. A key that does not apply is absent.
#[derive(Debug, Serialize)]
pub struct Slice<'a> {
    #[serde(flatten)]
    formula: Option<Formula<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caveat: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<bool>,
    #[serde(flatten)]
    ruling: Option<Ruling<'a>>,
    algorithm: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<Level>,
    status: String,
    /// What became of a foreign plugin's "never" or "shortest".
    #[serde(skip_serializing_if = "Option::is_none")]
    claim: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Explanation<'a>>,
    places: Vec<&'a str>,
    transitions: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reduction: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sizes: Option<Sizes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower_bound: Option<u64>,
    #[serde(skip_serializing_if = "Object::is_empty")]
    properties: Object<&'static str, String>,
    #[serde(skip_serializing_if = "Object::is_empty")]
    statistics: Object<&'a str, &'a str>,
    seconds: f64,
    files: Vec<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lifting: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    translation: Option<Cow<'a, str>>,
    /// A goal, as a condition on the reduced net.
    #[serde(skip_serializing_if = "Option::is_none")]
    question: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    origins: Option<Origins<'a>>,
}

/// For each node of a reduced net, the original's nodes that it stands for.
#[derive(Debug, Serialize)]
pub struct Origins<'a> {
    places: Object<&'a str, Vec<&'a str>>,
    transitions: Object<&'a str, Vec<&'a str>>,
}

impl<'a> Origins<'a> {
    fn of(original: &'a pnslice_core::Net, reduction: &'a Reduction) -> Self {
        let net = &reduction.net;
        Self {
            places: net
                .places()
                .zip(&reduction.places)
                .map(|(it, origins)| (net.id(it), ids(original, origins)))
                .collect(),
            transitions: net
                .transitions()
                .map(|it| (net.id(it), ids(original, &reduction.origins(it))))
                .collect(),
        }
    }
}

impl<'a> Slice<'a> {
    /// A row, with what it says of its section's formula.
    pub fn in_section(model: &'a Model, section: &'a Section, row: &'a Row) -> Self {
        Self {
            formula: Formula::of(model, section),
            verdict: section.verdict(row),
            ruling: section.ruling.as_ref().map(|it| Ruling::of(model, it)),
            question: section.rewritten_goal(model, row),
            caveat: section.needs_fairness_for(row).then_some(FAIRNESS),
            ..Self::of(model, row)
        }
    }

    pub fn of(model: &'a Model, row: &'a Row) -> Self {
        let (net, answer) = (model.net(), &row.answer);
        let changes = row.preservation.changes.iter();
        let reduction = match &row.slice {
            Some(crate::slice::Slice::Reduced(reduction)) => Some(&**reduction),
            _ => None,
        };
        let (places, transitions) = match reduction.map(|reduction| &reduction.net) {
            Some(new) => (
                new.places().map(|it| new.id(it)).collect(),
                new.transitions().map(|it| new.id(it)).collect(),
            ),
            None => (ids(net, &answer.places), ids(net, &answer.transitions)),
        };
        Self {
            formula: None,
            caveat: None,
            verdict: None,
            ruling: None,
            explanation: row.explanation.as_ref().map(|reason| Explanation::of(model, reason)),
            level: row.level,
            lifting: row.lifting.as_ref().map(path),
            translation: row.translation.as_ref().map(path),
            question: None,
            origins: reduction.map(|reduction| Origins::of(net, reduction)),
            algorithm: &row.algorithm,
            claim: row.claim.as_ref().map(crate::Claim::word),
            status: row.status().to_string(),
            reason: row.reason(),
            places,
            transitions,
            reduction: row.reduction,
            sizes: row.sizes,
            witness: answer.witness.as_deref().map(|witness| ids(net, witness)),
            optimal: answer.optimal,
            lower_bound: answer.lower_bound,
            properties: changes.map(|(property, to)| (property.name(), to.to_string())).collect(),
            statistics: answer.statistics.iter().map(|(key, value)| (&**key, &**value)).collect(),
            seconds: row.elapsed.as_secs_f64(),
            files: row.files.iter().map(path).collect(),
        }
    }
}
