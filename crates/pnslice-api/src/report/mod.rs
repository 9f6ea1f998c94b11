//! What a job found.

pub mod claim;
mod colours;
pub mod row;
pub mod section;

use crate::claims;
use crate::error::{Error, Result};
use crate::lifting::Lifter;
use crate::model::Model;
use crate::observer::Observer;
use crate::output::target::Output;
use crate::slice::Slice;
use row::Row;
use section::{Column, Section};

/// The answer of the sections' kind, and then what foreign plugins merely claim.
fn answer(model: &Model, first: &Section, sections: &[Section]) -> String {
    let mut sentences = vec![first.kind.answer(model, sections)];
    for sentence in sections.iter().flat_map(|section| claims::in_words(&section.rows)) {
        if !sentences.contains(&sentence) {
            sentences.push(sentence);
        }
    }
    sentences.join(" ")
}

/// What a job found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The net that was sliced.
    pub model: Model,
    /// One for a question about places, and one for each formula.
    pub sections: Vec<Section>,
    /// All that the user should know, the warnings of the net and of the plugins included.
    pub warnings: Vec<String>,
    /// Why some of the job's files were not written.
    pub unwritten: Vec<Error>,
    /// Whether the user chose the algorithms.
    asked_for: bool,
}

impl Report {
    pub(crate) fn new(model: Model, asked_for: bool) -> Self {
        Self { model, sections: Vec::new(), warnings: Vec::new(), unwritten: Vec::new(), asked_for }
    }

    /// The rows of all sections.
    pub fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.sections.iter().flat_map(|section| &section.rows)
    }

    /// Whether every algorithm that owes an answer gave one.
    pub fn is_complete(&self) -> bool {
        !self.rows().any(|row| row.falls_short(self.asked_for))
    }

    /// What the rows prove together, in one plain sentence.
    pub fn answer(&self) -> String {
        match self.sections.first() {
            Some(first) => answer(&self.model, first, &self.sections),
            None => "There is no formula.".into(),
        }
    }

    /// A line that repeats the question, where the [answer](Self::answer) does not.
    pub fn subject(&self) -> Option<String> {
        let section = self.sections.first()?;
        section.kind.subject(&self.model, section)
    }

    /// What a table should say of each formula, if there is a section for each.
    pub fn column(&self) -> Option<Column> {
        self.sections.first()?.kind.column(&self.sections)
    }

    /// If the answer is "never", a sentence that says why.
    pub fn reason(&self) -> Option<String> {
        let [Section { rows, .. }] = &self.sections[..] else { return None };
        Some(format!("The reason: {}.", rows.iter().find_map(|row| row.explanation.as_ref())?.text))
    }

    /// The same for people: one line for each fact, and then the contradiction.
    pub fn reason_in_lines(&self) -> Vec<String> {
        let [section] = &self.sections[..] else { return Vec::new() };
        if let Some(ruling) = &section.ruling {
            return ruling.lines(&self.model);
        }
        let Some(reason) = section.rows.iter().find_map(|row| row.explanation.as_ref()) else {
            return Vec::new();
        };
        if !reason.has_facts() {
            return Vec::from_iter(self.reason());
        }
        let facts = reason.lines(&self.model).into_iter().map(|fact| format!("  {fact}"));
        ["The reason:".into()]
            .into_iter()
            .chain(facts)
            .chain([section.kind.contradiction(&self.model, section)])
            .collect()
    }

    /// What keeps the reader from misreading the rows, if something might.
    pub fn remark(&self) -> Option<String> {
        let misleads = self.column().is_none()
            && self.rows().all(|row| row.answer.witness.is_none())
            && self.rows().any(Row::proves_never)
            && self.rows().any(|row| row.slice.is_some());
        misleads.then(|| {
            "The slices below over-approximate: they follow arcs without counting tokens, \
         and do not mean that it can happen."
                .into()
        })
    }

    /// What lifts the runs of a row's reduced net, if it has one.
    pub fn lifter(&self, section: &Section, row: &Row) -> Option<Lifter> {
        let Some(Slice::Reduced(reduction)) = &row.slice else { return None };
        Some(Lifter::new(
            self.model.clone(),
            (**reduction).clone(),
            section.criterion.clone(),
            row.level?,
        ))
    }

    /// Writes every slice that was not rejected, and notes the files in its row.
    pub fn write(&mut self, output: &Output) -> Result<()> {
        let slices = self.sections.iter().flat_map(|section| {
            let accepted = section.rows.iter().filter(|row| row.accepted().is_some());
            accepted.map(move |row| (section, row.algorithm.as_str(), row.level.is_some()))
        });
        output.check(&self.model, slices)?;
        let (mut sections, earlier) = (std::mem::take(&mut self.sections), self.unwritten.len());
        for section in &mut sections {
            let mut rows = std::mem::take(&mut section.rows);
            rows.iter_mut().for_each(|row| self.write_row(output, section, row, &()));
            section.rows = rows;
        }
        self.sections = sections;
        self.unwritten.drain(earlier..).next().map_or(Ok(()), Err)
    }

    pub(crate) fn write_row(
        &mut self,
        output: &Output,
        section: &Section,
        row: &mut Row,
        observer: &dyn Observer,
    ) {
        let written = output.write(&self.model, section, row, observer);
        row.files.extend(written.files);
        (row.lifting, row.translation) = (written.lifting, written.translation);
        self.unwritten.extend(written.errors);
        written.warnings.into_iter().for_each(|warning| self.warn(warning, observer));
    }

    /// Gives each warning once.
    pub(crate) fn warn(&mut self, warning: String, observer: &dyn Observer) {
        if !self.warnings.contains(&warning) {
            observer.warn(&warning);
            self.warnings.push(warning);
        }
    }
}
