//! The route for reachability graphs.

use std::time::Duration;

use axum::Json;
use axum::extract::{Path, State};
use pnslice_api::core::Control;
use pnslice_api::{Error, Model, Property, StateGraph, Study};

use crate::checking::Following;
use crate::failure::Failure;
use crate::json;
use crate::workbench::{Shared, Workbench};

/// A larger graph is only a tangle.
pub const MOST_MARKINGS: usize = 300;

/// The time for telling whether a net with a larger graph is unbounded. It only adds to a caption.
const TIME_FOR_BOUNDS: Duration = Duration::from_millis(500);

fn unbounded(model: &Model, control: &Control) -> Option<String> {
    let budget = control.share(TIME_FOR_BOUNDS).budget();
    let study = Study::new(model, &[Property::Bounded], budget, &Following(control));
    let (_, value, evidence) = study.in_words().into_iter().find(|it| it.0 == Property::Bounded)?;
    (value == "false").then_some(evidence)
}

pub async fn explore(
    State(workbench): Shared,
    Path(key): Path<String>,
    Json(json::Explore { after, slice }): Json<json::Explore>,
) -> Result<Json<json::Graph>, Failure> {
    let opened = workbench.net(&key)?;
    let explore = move |workbench: &Workbench, stage: &Control| {
        let control = stage.with_budget(workbench.settings.budget);
        let net = opened.model.net();
        let (model, slice) = (opened.after(&after)?, slice.map(|it| it.subnet(net)).transpose()?);
        let graph = match StateGraph::within(&model, slice.as_ref(), MOST_MARKINGS, &control) {
            Err(Error::GraphTooLarge(_)) => {
                let model = slice.map_or(Ok(model.clone()), |slice| model.part(&slice))?;
                return Ok(json::Graph {
                    svg: None,
                    markings: Vec::new(),
                    unbounded: unbounded(&model, &control),
                });
            }
            graph => graph?,
        };
        let state = |at: usize| json::State {
            tokens: graph.markings[at]
                .iter()
                .map(|&(place, tokens)| (place, tokens.to_string()))
                .collect(),
            run: graph.runs[at].clone(),
            deadlock: graph.is_deadlock(at),
        };
        Ok(json::Graph {
            svg: Some(graph.to_svg(&model)?),
            markings: (0..graph.markings.len()).map(state).collect(),
            unbounded: None,
        })
    };
    workbench.compute_within(explore).await.map(Json)
}
