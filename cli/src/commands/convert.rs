//! `pnslice convert`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde_json::json;

use crate::arguments::Global;
use crate::export::{Export, Files, OutputFormat};
use crate::{Exit, input, names, report, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The net; - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write; - for standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// pnml, iso, pipe, apt, lola, net, dot, svg, pdf, png and more [default: from OUT's extension]
    #[arg(long)]
    format: Option<OutputFormat>,
    /// In a picture, make these places stand out
    #[arg(long, value_name = "PLACES")]
    criterion: Option<String>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Exit> {
    let Arguments { input: source, output, .. } = arguments;
    let to_stdout = input::is_standard_stream(output);
    ensure!(
        !(to_stdout && global.json),
        "OUT and --json both write to standard output; choose one"
    );
    let format = match (arguments.format, output.extension()) {
        (Some(format), _) => format,
        (None, None) if to_stdout => OutputFormat::PNML,
        (None, extension) => {
            let extension = extension
                .with_context(|| format!("{} has no extension; give --format", output.display()))?;
            extension.to_string_lossy().parse()?
        }
    };
    let files = Files::sparing(
        [source.as_path()]
            .into_iter()
            .chain(arguments.criterion.as_deref().and_then(names::list_file)),
    );
    files.check(output)?;
    let document = input::net(source, global)?;
    let criterion = arguments
        .criterion
        .as_ref()
        .map(|list| names::criterion(&document.net, list, global))
        .transpose()?;
    document.warnings.iter().for_each(terminal::warn);
    let export = Export {
        document: &document,
        slice: None,
        criterion: &criterion.unwrap_or_default(),
        context: false,
        budget: global.budget(),
    };
    files.write(output, |out| export.write(format, out))?;
    if global.json {
        let (net, file) = (report::net_json(&document, source), output.to_string_lossy());
        terminal::print_json(
            &json!({"net": net, "format": format.name, "files": [file], "warnings": document.warnings}),
        )?;
    }
    Ok(Exit::Answered)
}
