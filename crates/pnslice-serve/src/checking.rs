//! The routes that check a net unasked: its findings, its requirements and its properties.

use std::path::Path as FilePath;

use axum::Json;
use axum::extract::{Path, State};
use pnslice_api::core::{Control, Monitor, Node, Subnet};
use pnslice_api::verify::Fault;
use pnslice_api::{Checkup, Export, Finding, Judgement, Model, Observer, Property, Slice, Study};

use crate::failure::Failure;
use crate::json::ByKind;
use crate::json::checks::{Checked, Clue, Required};
use crate::workbench::{Shared, Workbench};

/// Follows a request's control, which is cancelled when its client hangs up.
pub struct Following<'a>(pub &'a Control<'a>);

impl Monitor for Following<'_> {
    fn cancelled(&self) -> bool {
        self.0.monitor().cancelled()
    }
}

impl Observer for Following<'_> {}

pub async fn check(
    State(workbench): Shared,
    Path(key): Path<String>,
    Json(Required { requirements }): Json<Required>,
) -> Result<Json<Checked>, Failure> {
    let model = workbench.net(&key)?.model.clone();
    let check = move |workbench: &Workbench, control: &Control| {
        let algorithms = workbench.plugins.current()?.algorithms;
        let requirements = match requirements {
            Some(text) => model.requirements_in(&text, FilePath::new("requirements"))?,
            None => Vec::new(),
        };
        let checkup = Checkup::new(&model, &algorithms).requiring(requirements);
        let report = checkup.with_budget(workbench.settings.budget).run(&Following(control))?;
        Ok(Json(Checked {
            answer: report.verdict(),
            passed: report.has_passed(),
            end: report.end.as_ref().map(|end| end.in_words(&model)),
            findings: report.findings.iter().map(|it| of_finding(&model, it)).collect(),
            requirements: report.requirements.iter().map(|it| of_requirement(&model, it)).collect(),
            warnings: report
                .warnings
                .into_iter()
                .filter(|it| !model.warnings().contains(it))
                .collect(),
        }))
    };
    workbench.check_within(check).await
}

pub async fn properties(
    State(workbench): Shared,
    Path(key): Path<String>,
) -> Result<Json<Vec<Clue>>, Failure> {
    let model = workbench.net(&key)?.model.clone();
    let study = move |workbench: &Workbench, control: &Control| {
        model.require_tokens("properties")?;
        let study =
            Study::new(&model, Property::ALL, workbench.settings.budget, &Following(control));
        let clue = |(property, value, text): (Property, String, String)| {
            let evidence = study.analysis.findings[&property].evidence.as_ref();
            Clue {
                key: property.name().into(),
                title: property.name().into(),
                value: Some(value),
                text,
                blamed: ByKind::indices(evidence.iter().flat_map(|it| it.nodes.iter().copied())),
                run: evidence.and_then(|it| it.sequence.clone()).unwrap_or_default(),
                cycle: evidence.map(|it| it.cycle.clone()).unwrap_or_default(),
                ..Clue::default()
            }
        };
        Ok(Json(study.in_words().into_iter().map(clue).collect()))
    };
    workbench.check_within(study).await
}

/// Some nodes among their neighbours, as SVG. It shows a finding in a net that is too large to draw.
pub async fn picture(
    State(workbench): Shared,
    Path(key): Path<String>,
    Json(nodes): Json<ByKind<u32>>,
) -> Result<Json<String>, Failure> {
    let model = workbench.net(&key)?.model.clone();
    let draw = move |_: &Workbench, control: &Control| {
        let (part, mut svg) = (Slice::Subnet(nodes.subnet(model.net())?), Vec::new());
        let export = Export::of_slice(&model, &part).in_context(true);
        export.write_within("svg".parse()?, &mut svg, control)?;
        Ok(Json(String::from_utf8_lossy(&svg).into_owned()))
    };
    workbench.compute_within(draw).await
}

fn of_finding(model: &Model, finding: &Finding) -> Clue {
    let parts = finding.blame.iter().map(|it| format!("`{}` {}", it.label, it.part));
    let reasons = finding.reason.iter().flat_map(|it| it.lines(model));
    let ids: Vec<_> = finding.blame.iter().map(|it| it.id.as_str()).collect();
    let is_dead = finding.fault == Fault::DeadTransition;
    Clue {
        key: format!("{} {}", finding.fault, ids.join(" ")),
        title: finding.fault.to_string().replace('_', " "),
        value: None,
        text: finding.text.clone(),
        lines: parts.chain(reasons).collect(),
        blamed: ByKind::indices(finding.blame.iter().filter_map(|it| it.node)),
        slice: match &finding.slice {
            Slice::Subnet(part) => Some(ByKind::indices(part.nodes())),
            _ => None,
        },
        run: finding.witness[..if is_dead { finding.relevant } else { finding.witness.len() }]
            .into(),
        cycle: finding.cycle.clone(),
    }
}

fn of_requirement(model: &Model, judged: &Judgement) -> Clue {
    let cycle = judged.ruling.as_ref().map_or(&[][..], |it| it.cycle());
    let steps = judged.witness.as_ref().map(|run| [run, cycle].concat());
    let slice = steps.map(|steps| Subnet::of_witness(model.net(), &[], &steps));
    // A loop is to blame for a failure as a whole, and a run by its last step.
    let last = judged.witness.iter().flat_map(|run| run.last()).filter(|_| cycle.is_empty());
    let blamed = cycle.iter().chain(last).filter(|_| judged.verdict == Some(false));
    Clue {
        // A formula's number changes when a line is put above it.
        key: if judged.name.parse::<usize>().is_ok() { &judged.text } else { &judged.name }.clone(),
        title: judged.name.clone(),
        value: Some(judged.word()),
        text: if judged.text == judged.name { String::new() } else { judged.text.clone() },
        lines: judged.lines(model),
        blamed: ByKind::indices(blamed.map(|&it| Node::from(it))),
        slice: slice.map(|it| ByKind::indices(it.nodes())),
        run: judged.witness.clone().unwrap_or_default(),
        cycle: cycle.into(),
    }
}
