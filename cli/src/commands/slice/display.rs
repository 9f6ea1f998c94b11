//! The main job's report, for people and as JSON.

use std::path::Path;

use pnslice_core::{IdSet, Net};
use pnslice_formats::Document;
use serde_json::{Value, json};

use super::questions::{FAIRNESS, Question};
use crate::job::Sliced;
use crate::report::{self, ids, merged};
use crate::table::{self, abridged, counted, duration, row};
use crate::terminal::inert;

pub struct Report<'a> {
    pub document: &'a Document,
    pub file: &'a Path,
    pub questions: &'a [Question<'a>],
    pub results: &'a [Vec<Sliced>],
    pub warnings: Vec<String>,
}

impl Report<'_> {
    fn slices(&self) -> impl Iterator<Item = (&Question<'_>, &Sliced)> {
        self.questions
            .iter()
            .zip(self.results)
            .flat_map(|(question, results)| results.iter().map(move |sliced| (question, sliced)))
    }

    pub fn json(&self) -> Value {
        let net = &self.document.net;
        let mut seen = IdSet::new(net.place_count());
        let criterion: Vec<_> = self
            .questions
            .iter()
            .flat_map(|question| &question.criterion)
            .copied()
            .filter(|&place| seen.insert(place))
            .collect();
        let slices = self.slices().map(|(question, sliced)| {
            let Some(formula) = &question.formula else { return report::slice_json(net, sliced) };
            let about = json!({"formula": formula.id, "class": formula.class.to_string(), "criterion": ids(net, &question.criterion)});
            let caveat = if question.needs_fairness() { json!({"caveat": FAIRNESS}) } else { Value::Null };
            merged(merged(about, report::slice_json(net, sliced)), caveat)
        });
        json!({
            "net": report::net_json(self.document, self.file),
            "criterion": ids(net, &criterion),
            "warnings": self.warnings,
            "slices": slices.collect::<Vec<_>>(),
        })
    }

    /// What must be said even when standard output holds a slice.
    pub fn notes(&self) -> Vec<String> {
        let remarkable = self.slices().filter(|(_, sliced)| !sliced.reason().is_empty());
        let notes = remarkable.map(|(_, sliced)| {
            format!("{}: {}: {}", sliced.algorithm, sliced.status(), sliced.reason())
        });
        notes
            .chain(self.questions.iter().any(Question::needs_fairness).then(|| FAIRNESS.into()))
            .collect()
    }

    pub fn text(&self) -> String {
        let net = &self.document.net;
        let mut text = inert(report::net_line(self.document, self.file)) + "\n";
        if let ([question @ Question { formula: None, .. }], [results]) =
            (self.questions, self.results)
        {
            let criterion = abridged(ids(net, &question.criterion).into_iter(), ", ", 12);
            return format!(
                "{text}criterion: {}\n\n{}",
                inert(criterion),
                results_table(net, results)
            );
        }
        let mut rows =
            vec![[row!["formula", "class"], heading(self.results.iter().flatten())].concat()];
        for (question, sliced) in self.slices() {
            let formula =
                question.formula.iter().flat_map(|formula| row![formula.id, formula.class]);
            rows.push(formula.chain(cells(net, sliced)).collect());
        }
        text += &format!("\n{}", table::render("<<<>>>><", &rows));
        if self.questions.iter().any(Question::needs_fairness) {
            text += &format!("\nFor a temporal formula, {FAIRNESS}.\n");
        }
        text
    }
}

fn heading<'a>(results: impl IntoIterator<Item = &'a Sliced>) -> Vec<String> {
    let file = if results.into_iter().any(|sliced| !sliced.files.is_empty()) { "file" } else { "" };
    row!["algorithm", "places", "transitions", "reduction", "time", file]
}

fn cells(net: &Net, sliced: &Sliced) -> Vec<String> {
    let (answer, files) =
        (&sliced.answer, sliced.files.iter().map(|file| file.display().to_string()));
    match sliced.reduction(net).filter(|_| sliced.rejection.is_none()) {
        Some(reduction) => row![
            sliced.algorithm,
            answer.places.len(),
            answer.transitions.len(),
            format!("{reduction:.2} %"),
            duration(sliced.elapsed),
            files.collect::<Vec<_>>().join(" ")
        ],
        None => row![sliced.algorithm, format!("{}: {}", sliced.status(), sliced.reason())],
    }
}

/// A table of slices, and their witnesses.
pub fn results_table(net: &Net, results: &[Sliced]) -> String {
    let rows: Vec<_> = [heading(results)]
        .into_iter()
        .chain(results.iter().map(|sliced| cells(net, sliced)))
        .collect();
    let mut notes = Vec::new();
    for Sliced { algorithm, answer, .. } in
        results.iter().filter(|sliced| sliced.rejection.is_none())
    {
        if let Some(witness) = &answer.witness {
            let steps = abridged(witness.iter().map(|&step| net.id(step)), " ", 40);
            notes.push(row![
                algorithm,
                format!("witness of {}: {steps}", counted(witness.len(), "step"))
            ]);
        }
        if let Some(bound) = answer.lower_bound.filter(|_| !answer.is_settled()) {
            notes.push(row![
                algorithm,
                match answer.witness {
                    Some(_) => format!(
                        "not proved optimal ({}); the lower bound is {bound}",
                        answer.reason
                    ),
                    None =>
                        format!("no witness found; if there is one, the lower bound is {bound}"),
                }
            ]);
        }
    }
    table::render("<>>>><", &rows)
        + if notes.is_empty() { "" } else { "\n" }
        + &table::render("<<", &notes)
}
