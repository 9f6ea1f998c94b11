//! The cases of a bench: read from a file, or drawn at random as in the paper.

use std::collections::BTreeSet;
use std::path::Path;

use pnslice_api::core::{Budget, Control};
use pnslice_api::{Model, Question, ReadOptions, is_standard_stream, read_text, stem};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::case::Case;
use crate::contest::{self, Instance};
use crate::error::{Error, Result};
use crate::fingerprint;
use crate::folders::{files_under, name_in};
use crate::shard::Shard;

/// The most cases that are drawn. Cases and their results are held in memory, at about a kilobyte
/// for each algorithm.
const MOST_DRAWN: usize = 1_000_000;

/// A line of a cases file.
#[derive(Deserialize)]
struct Line {
    net: String,
    criterion: Option<Vec<String>>,
    formulas: Option<String>,
    id: Option<String>,
    /// Read only to be refused: other unknown keys are the user's own, but a reader would expect
    /// `marking` to change the case.
    marking: Option<IgnoredAny>,
}

/// How to draw criteria of 1 to 5 unmarked places. The criteria depend on the seed and on the net's
/// own path in its folder, so adding a net changes no other net's criteria.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    /// For a contest instance, the formulas to take from the start of each examination.
    pub per_net: usize,
    /// The examinations to take, or none for all.
    pub examinations: Vec<String>,
    pub seed: u64,
}

/// The cases of a bench.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cases {
    /// The name of the cases' file or folder.
    pub name: String,
    pub all: Vec<Case>,
    /// The files that were passed over, and why.
    pub warnings: Vec<String>,
    pub(crate) reading: ReadOptions,
    /// The budget for reading each net.
    budget: Budget,
}

impl Cases {
    /// The cases of a JSON Lines file, or else criteria drawn for a net or for a folder of nets.
    pub fn open(source: &Path, drawing: &Drawing, reading: &ReadOptions) -> Result<Self> {
        Self::open_within(source, drawing, reading, Budget::UNLIMITED)
    }

    /// [`open`](Self::open), with a budget for each reading of a net.
    pub fn open_within(
        source: &Path,
        drawing: &Drawing,
        reading: &ReadOptions,
        budget: Budget,
    ) -> Result<Self> {
        let mut cases = Self::none(source, reading, budget);
        if source.is_dir() {
            cases.draw_folder(source, drawing)?;
        } else {
            cases.open_file(source, drawing)?;
        }
        if cases.all.is_empty() && !drawing.examinations.is_empty() {
            return Err(Error::NoExamination(source.into(), drawing.examinations.clone()));
        }
        if cases.all.is_empty() { Err(Error::NoNet(source.into())) } else { Ok(cases) }
    }

    pub(crate) fn none(source: &Path, reading: &ReadOptions, budget: Budget) -> Self {
        let name = stem(&source.canonicalize().unwrap_or(source.into()));
        Self { name, all: Vec::new(), warnings: Vec::new(), reading: reading.clone(), budget }
    }

    pub(crate) fn model(&self, file: &Path) -> pnslice_api::Result<Model> {
        Model::open_within(file, &self.reading, &[], &Control::new(self.budget, &()))
    }

    pub(crate) fn model_of(&self, case: &Case) -> Result<Model> {
        self.model(&case.path).map_err(|error| case.fault(error))
    }

    fn open_file(&mut self, file: &Path, drawing: &Drawing) -> Result<()> {
        let text = read_text(file, self.reading.limits)?;
        let Err(as_cases) = self.read(&text, file) else { return Ok(()) };
        if is_standard_stream(file) || text.trim().is_empty() || !self.all.is_empty() {
            return Err(as_cases);
        }
        match self.model(file) {
            Ok(model) => {
                self.draw(&model, &file.file_name().unwrap_or_default().to_string_lossy(), drawing)
            }
            // LoLA's comments open as JSON does, so a brace decides only between the two errors.
            Err(_) if text.trim_start().starts_with(['{', '[']) => Err(as_cases),
            Err(as_net) => Err(as_net.into()),
        }
    }

    fn read(&mut self, text: &str, file: &Path) -> Result<()> {
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
            let Line { net, criterion, formulas, id, marking } = serde_json::from_str(line)
                .map_err(|error| Error::CaseSyntax(error).at(file, number))?;
            if marking.is_some() {
                return Err(Error::CaseMarking.at(file, number));
            }
            let formula = formulas
                .filter(|_| criterion.is_none())
                .map(|name| file.with_file_name("").join(name))
                .zip(id);
            let missing =
                || Error::CaseSyntax(serde::de::Error::missing_field("criterion")).at(file, number);
            let criterion =
                criterion.or(formula.as_ref().map(|_| Vec::new())).ok_or_else(missing)?;
            let path = file.parent().unwrap_or(Path::new("")).join(&net);
            self.all.push(Case {
                number: self.all.len() + 1,
                net,
                path,
                criterion,
                formula,
                finding: None,
            });
        }
        if self.all.is_empty() { Err(Error::NoCase(file.into())) } else { Ok(()) }
    }

    fn draw_folder(&mut self, folder: &Path, drawing: &Drawing) -> Result<()> {
        let files = files_under(folder)?;
        let instances = contest::instances(&files);
        for path in &files {
            let name = name_in(folder, path);
            let instance = instances.get(path.parent().unwrap_or(folder));
            if instance.is_some_and(|instance| instance.net != path) {
                continue;
            }
            match (self.model(path), instance) {
                (Ok(model), Some(instance)) => self.take_formulas(&model, &name, instance, drawing),
                (Ok(model), None) => self.draw(&model, &name, drawing)?,
                (Err(error), _) => self.warnings.push(format!("skipping {error}")),
            }
        }
        Ok(())
    }

    fn take_formulas(&mut self, model: &Model, name: &str, instance: &Instance, drawing: &Drawing) {
        let is_wanted = |file: &&&Path| {
            drawing.examinations.is_empty()
                || drawing.examinations.iter().any(|it| it.eq_ignore_ascii_case(&stem(file)))
        };
        for &file in instance.examinations.iter().filter(is_wanted) {
            let formulas = model
                .formulas(file)
                .map_err(|error| self.warnings.push(format!("skipping {error}")));
            for formula in formulas.unwrap_or_default().into_iter().take(drawing.per_net) {
                let (number, formula) = (self.all.len() + 1, Some((file.into(), formula.id)));
                self.all.push(Case {
                    number,
                    net: name.into(),
                    path: model.file().into(),
                    criterion: Vec::new(),
                    formula,
                    finding: None,
                });
            }
        }
    }

    fn draw(&mut self, model: &Model, name: &str, drawing: &Drawing) -> Result<()> {
        if self.all.len().saturating_add(drawing.per_net) > MOST_DRAWN {
            return Err(Error::TooManyCases(drawing.per_net, MOST_DRAWN));
        }
        let (net, path) = (model.net(), model.file());
        let mut unmarked: Vec<_> =
            model.own_places().filter(|&place| net.tokens(place) == 0).collect();
        if unmarked.is_empty() {
            self.warnings.push(format!("skipping {}: it has no unmarked place", path.display()));
            return Ok(());
        }
        let mut rng = fastrand::Rng::with_seed(fingerprint::of([name]) ^ drawing.seed);
        let count = unmarked.len() as u32;
        for _ in 0..drawing.per_net {
            let size = rng.u32(1..=count.min(5));
            (0..size).for_each(|at| unmarked.swap(at as usize, rng.u32(at..count) as usize));
            let criterion =
                unmarked[..size as usize].iter().map(|&place| net.id(place).into()).collect();
            let number = self.all.len() + 1;
            self.all.push(Case {
                number,
                net: name.into(),
                path: path.into(),
                criterion,
                formula: None,
                finding: None,
            });
        }
        Ok(())
    }

    /// The cases of one shard, or all.
    pub fn part(&self, shard: Option<Shard>) -> Vec<&Case> {
        let Shard { number, count } = shard.unwrap_or(Shard { number: 1, count: 1 });
        self.all.iter().skip(number - 1).step_by(count).collect()
    }

    /// Reads every net of a shard once, so that a mistake in the cases shows now and not hours
    /// into the run. It returns the nets' warnings.
    pub fn check(&self, shard: Option<Shard>) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        for group in self.part(shard).chunk_by(|a, b| a.path == b.path) {
            let (model, net) = (self.model_of(group[0])?, &group[0].net);
            warnings.extend(model.warnings().iter().map(|warning| format!("{net}: {warning}")));
            group.iter().try_for_each(|case| case.question(&model).map(drop))?;
        }
        Ok(warnings)
    }

    /// The cases as [`Check::run_on`](pnslice_api::Check::run_on) takes them, each with a random
    /// run. One net is held at a time.
    pub fn to_check(&self) -> impl Iterator<Item = Result<pnslice_api::Case>> {
        let mut last = None::<Model>;
        self.all.iter().map(move |case| {
            let same = last.take().filter(|model| model.file() == case.path);
            let model = last.insert(same.map_or_else(|| self.model_of(case), Ok)?);
            let mut criterion = match case.question(model)? {
                Question::Places(places) => places,
                Question::Formulas(formulas) => {
                    formulas.iter().flat_map(|it| it.criterion(model.net())).collect()
                }
                _ => Vec::new(),
            };
            criterion.sort_unstable();
            let asked = pnslice_api::Case::new(model.net().clone(), criterion, Vec::new());
            Ok(asked.with_random_run(case.number as u64))
        })
    }

    /// A fingerprint of the criteria, and of the nets' names and content.
    pub(crate) fn fingerprint(&self) -> Result<String> {
        let nets = self.all.chunk_by(|a, b| a.path == b.path);
        let formulas: BTreeSet<_> =
            self.all.iter().filter_map(|case| Some(&case.formula.as_ref()?.0)).collect();
        let files = nets.map(|same| &same[0].path).chain(formulas);
        let nets = files.map(|file| fingerprint::of_file(file)).collect::<Result<Vec<_>>>()?;
        let texts = self.all.iter().flat_map(|case| {
            [&case.net]
                .into_iter()
                .chain(&case.criterion)
                .chain(case.formula.as_ref().map(|it| &it.1))
                .map(String::as_str)
                .chain([""])
        });
        let runs: Vec<_> = self
            .all
            .iter()
            .filter_map(|case| Some(format!("{:?}", case.finding.as_ref()?.run)))
            .collect();
        Ok(format!(
            "{:016x}",
            fingerprint::of(texts.chain(nets.iter().chain(&runs).map(String::as_str)))
        ))
    }
}
