//! The routes that give a net or a slice as a file. The server itself writes none.

use axum::extract::{Path, Query, State};
use axum::http::HeaderName;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use pnslice_api::core::Control;
use pnslice_api::{Export, Model, OutputFormat, Slice, safe_name, stem};

use crate::failure::Failure;
use crate::json::Download;
use crate::workbench::{Shared, Workbench};

/// The response header that lists what the format left out: a line for each warning,
/// percent-encoded.
const WARNINGS: HeaderName = HeaderName::from_static("pnslice-warnings");

pub async fn net(
    State(workbench): Shared,
    Path(key): Path<String>,
    Query(wanted): Query<Download>,
) -> Result<Response, Failure> {
    let model = workbench.net(&key)?.model.clone();
    workbench
        .compute_within(move |_, control| file(control, &model, Export::new(&model), "", &wanted))
        .await
}

pub async fn slice(
    State(workbench): Shared,
    Path((key, algorithm)): Path<(String, String)>,
    Query(wanted): Query<Download>,
) -> Result<Response, Failure> {
    let run = workbench.run(&key)?;
    let (section, row) = run.row(&algorithm).ok_or_else(|| Failure::missing("slice"))?;
    let mut slice = row.slice.ok_or_else(|| Failure::missing("slice"))?;
    let other = wanted.with.as_ref().and_then(|name| run.row(name)?.1.slice);
    if let (Slice::Subnet(ours), Some(Slice::Subnet(other))) = (&mut slice, other) {
        ours.places.extend(other.places.iter());
        ours.transitions.extend(other.transitions.iter());
    }
    let render = move |_: &Workbench, control: &Control| {
        let export = Export::of_slice(&run.model, &slice).with_criterion(&section.criterion);
        file(control, &run.model, export, &format!("_{algorithm}"), &wanted)
    };
    workbench.compute_within(render).await
}

fn file(
    control: &Control,
    model: &Model,
    export: Export,
    suffix: &str,
    wanted: &Download,
) -> pnslice_api::Result<Response> {
    let (format, mut bytes): (OutputFormat, _) = (wanted.format.parse()?, Vec::new());
    let export = export.in_context(wanted.context).folded(wanted.folded);
    let warnings = export.write_within(format, &mut bytes, control)?.join("\n");
    let name = format!("{}{suffix}.{}", safe_name(&stem(model.file())), model.extension(format));
    let plain = name.replace(|c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c), "_");
    let headers = [
        (CONTENT_TYPE, "application/octet-stream".into()),
        (
            CONTENT_DISPOSITION,
            format!(
                "attachment; filename=\"{plain}\"; filename*=UTF-8''{}",
                utf8_percent_encode(&name, NON_ALPHANUMERIC)
            ),
        ),
        (WARNINGS, utf8_percent_encode(&warnings, NON_ALPHANUMERIC).to_string()),
    ];
    Ok((headers, bytes).into_response())
}
