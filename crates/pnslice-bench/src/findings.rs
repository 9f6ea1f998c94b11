//! Cases made of what `check` finds, so that slicers can be compared on real faults.

use std::path::Path;

use pnslice_api::{Algorithms, Budget, Checkup, Observer, ReadOptions};

use crate::case::{Case, Symptom};
use crate::cases::Cases;
use crate::error::{Error, Result};
use crate::folders::{files_under, name_in};

impl Cases {
    /// A case for each finding of a net, or of a folder of nets. The budgets are for reading each net, and for checking it.
    pub fn of_findings(
        source: &Path,
        algorithms: &Algorithms,
        reading: &ReadOptions,
        [to_read, to_check]: [Budget; 2],
        observer: &dyn Observer,
    ) -> Result<Self> {
        let mut cases = Self::none(source, reading, to_read);
        cases.name += "_findings";
        let (folder, files) = match source.is_dir() {
            true => (source, files_under(source)?),
            false => (source.parent().unwrap_or(source), vec![source.into()]),
        };
        for path in files.into_iter().take_while(|_| !observer.cancelled()) {
            let checked = cases.model(&path).and_then(|model| {
                Checkup::new(&model, algorithms).with_budget(to_check).run(observer)
            });
            let report = match checked {
                Err(error) if source.is_dir() => {
                    cases.warnings.push(format!("skipping {error}"));
                    continue;
                }
                other => other?,
            };
            cases.warnings.extend(
                report
                    .undecided
                    .map(|why| format!("{} may have more findings: {why}", path.display())),
            );
            for finding in report.findings.iter().filter(|it| !it.criterion.is_empty()) {
                let (run, blame) = (
                    finding.witness[..finding.relevant].into(),
                    finding.blame.iter().filter_map(|it| it.node).collect(),
                );
                cases.all.push(Case {
                    number: cases.all.len() + 1,
                    net: name_in(folder, &path),
                    path: path.clone(),
                    criterion: finding
                        .criterion
                        .iter()
                        .map(|&place| report.model.own_id(place.into()).into())
                        .collect(),
                    formula: None,
                    finding: Some(Symptom { run, blame }),
                });
            }
        }
        if cases.all.is_empty() { Err(Error::NoFinding(source.into())) } else { Ok(cases) }
    }
}
