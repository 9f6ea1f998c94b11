//! Where the slices of a report go.

use std::path::{Path, PathBuf};

use pnslice_core::{Budget, Reduction};
use pnslice_formats::Origin;

use crate::error::{Error, Result};
use crate::input::{is_standard_stream, stem};
use crate::model::Model;
use crate::output::export::Export;
use crate::output::files::Files;
use crate::output::format::OutputFormat;
use crate::question::Slice;
use crate::report::row::{Row, Section};

/// Where slices go.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Destination {
    /// Each to `<net file's stem>_<algorithm>.<extension>` in this folder.
    Folder(PathBuf),
    /// The only one to this file. `-` is standard output.
    File(PathBuf),
}

/// Where and how to write the slices of a report. The net's own file is never overwritten.
#[derive(Clone, Debug)]
pub struct Output {
    destination: Destination,
    formats: Vec<OutputFormat>,
    context: bool,
    folded: bool,
    budget: Budget,
    files: Files,
}

/// What came of writing one slice.
#[derive(Default)]
pub(crate) struct Written {
    pub files: Vec<PathBuf>,
    pub lifting: Option<PathBuf>,
    pub warnings: Vec<String>,
    pub errors: Vec<Error>,
}

impl Output {
    /// As PNML, to this destination.
    pub fn new(destination: Destination) -> Self {
        let (formats, budget) = (vec![OutputFormat::PNML], Budget::default());
        Self {
            destination,
            formats,
            context: false,
            folded: false,
            budget,
            files: Files::default(),
        }
    }

    /// As PNML, into this folder.
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self::new(Destination::Folder(path.into()))
    }

    /// In each of these formats.
    pub fn with_formats(mut self, formats: &[OutputFormat]) -> Self {
        self.formats.clear();
        for format in formats {
            self.formats.extend((!self.formats.contains(format)).then_some(*format));
        }
        self
    }

    /// In pictures, shows each slice over the whole net.
    pub fn in_context(self, context: bool) -> Self {
        Self { context, ..self }
    }

    /// In pictures of an unfolded net, shows the coloured nodes.
    pub fn folded(self, folded: bool) -> Self {
        Self { folded, ..self }
    }

    /// Gives Graphviz this time, if that is over a minute.
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Never overwrites these files either.
    pub fn sparing(self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self { files: self.files.and(inputs), ..self }
    }

    /// The files for one slice.
    fn paths(
        &self,
        model: &Model,
        section: &Section,
        algorithm: &str,
    ) -> Vec<(OutputFormat, PathBuf)> {
        let path = |format: &OutputFormat| match &self.destination {
            Destination::File(path) => path.clone(),
            Destination::Folder(folder) => {
                let (stem, infix) = (stem(model.file()), &section.infix);
                folder.join(format!("{stem}{infix}_{algorithm}.{}", model.extension(*format)))
            }
        };
        self.formats.iter().map(|format| (*format, path(format))).collect()
    }

    /// The files beside a reduced net: its formula's, if it has one, and its lifting's. A stream has
    /// nothing beside it.
    fn companions(
        &self,
        model: &Model,
        section: &Section,
        algorithm: &str,
    ) -> Option<(Option<PathBuf>, PathBuf)> {
        let (_, net) = self.paths(model, section, algorithm).into_iter().next()?;
        let formula = section.formula.as_ref().map(|formula| match formula.language.extension() {
            "formula" => net.with_extension("formula"),
            other => net.with_extension(format!("formula.{other}")),
        });
        (!is_standard_stream(&net)).then(|| (formula, net.with_extension("lifting.json")))
    }

    /// Finds what would go wrong with the slices of these sections and algorithms, some of
    /// which reduce.
    pub(crate) fn check<'a>(
        &self,
        model: &Model,
        slices: impl Iterator<Item = (&'a Section, &'a str, bool)> + Clone,
    ) -> Result<()> {
        let mut reduced = slices.clone().filter(|slice| slice.2).peekable();
        let copies =
            self.formats.contains(&OutputFormat::SAME) && model.document().origin() == Origin::Xml;
        if copies && reduced.peek().is_some() {
            return Err(Error::ReducedAsSame);
        }
        for format in
            self.formats.iter().filter(|it| **it != OutputFormat::SAME && !it.is_picture())
        {
            model.require_tokens(&format!("the {} format", format.name))?;
        }
        let paths: Vec<_> = slices
            .flat_map(|(section, algorithm, _)| self.paths(model, section, algorithm))
            .collect();
        match &self.destination {
            _ if paths.is_empty() => return Ok(()),
            Destination::File(path) if paths.len() > 1 => {
                return Err(Error::SeveralSlices { path: path.clone(), count: paths.len() });
            }
            Destination::Folder(path) if path.exists() && !path.is_dir() => {
                return Err(Error::NotAFolder(path.clone()));
            }
            _ => {}
        }
        for (at, format) in self.formats.iter().enumerate() {
            format.check_available()?;
            let extension = model.extension(*format);
            if let Some(other) =
                self.formats[..at].iter().find(|&&other| model.extension(other) == extension)
            {
                let (first, second) = (other.name, format.name);
                return Err(Error::FormatClash { first, second, extension });
            }
        }
        let files = self.files.clone().and(model.input());
        let companions = reduced
            .filter_map(|(section, algorithm, _)| self.companions(model, section, algorithm));
        let companions =
            companions.flat_map(|(formula, lifting)| formula.into_iter().chain([lifting]));
        paths
            .into_iter()
            .map(|(_, path)| path)
            .chain(companions)
            .try_for_each(|path| files.check(&path))
    }

    /// Writes a row's slice. Without one, it warns of files that could be taken for it.
    pub(crate) fn write(&self, model: &Model, section: &Section, row: &Row) -> Written {
        let (paths, mut written) = (self.paths(model, section, &row.algorithm), Written::default());
        let Some(slice) = row.accepted() else {
            for (_, stale) in paths.iter().filter(|(_, path)| path.is_file()) {
                let stale = stale.display();
                let warning =
                    format!("{stale} is from an earlier run; this one wrote no such slice");
                written.warnings.push(warning);
            }
            return written;
        };
        let export = Export::of_slice(model, slice)
            .with_criterion(&section.criterion)
            .for_formula(section.formula.as_ref())
            .in_context(self.context)
            .folded(self.folded)
            .with_budget(self.budget);
        for (format, path) in paths {
            match self.files.write(&path, |out| export.write(format, out)) {
                Ok(warnings) => {
                    written.files.push(path);
                    written.warnings.extend(warnings);
                }
                Err(error) => written.errors.push(error),
            }
        }
        if let Slice::Reduced(reduction) = slice
            && let Err(error) = self.write_companions(model, section, row, reduction, &mut written)
        {
            written.errors.push(error);
        }
        written
    }

    fn write_companions(
        &self,
        model: &Model,
        section: &Section,
        row: &Row,
        reduction: &Reduction,
        written: &mut Written,
    ) -> Result<()> {
        let Some((formula_file, lifting)) = self.companions(model, section, &row.algorithm) else {
            let warning = "the rewritten formula is written only beside a file; give one with -o";
            written.warnings.extend(section.formula.is_some().then(|| warning.into()));
            return Ok(());
        };
        if written.files.is_empty() {
            return Ok(());
        }
        if let Some((formula, file)) = section.rewritten(model, row).zip(formula_file) {
            self.files.write_bytes(&file, formula)?;
            written.files.push(file);
        }
        let level = row.level.unwrap_or(section.level);
        self.files.write(&lifting, |out| {
            crate::lifting::write(model, reduction, &section.criterion, level, out)
        })?;
        written.lifting = Some(lifting);
        Ok(())
    }
}
