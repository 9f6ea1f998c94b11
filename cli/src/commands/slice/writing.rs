//! Where the slices go.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pnslice_api::{Destination, Model, Output, OutputFormat, is_standard_stream};

#[derive(clap::Args)]
#[group(skip)]
pub struct Writing {
    /// The folder for the slices. A single slice can go to a file, such as slice.svg, or to - for standard output
    #[arg(short, long, value_name = "DIR | FILE", default_value = "output")]
    output: PathBuf,
    /// same (the input's own), pnml, iso, pipe, apt, lola, net, ndr, tpn, g, svg, pdf, png, tikz, dot, or through Graphviz eps and more [default: pnml, or what -o FILE names]
    #[arg(long, value_name = "F,G", value_delimiter = ',')]
    format: Vec<OutputFormat>,
    /// In pictures, draw the slice in colour over the greyed-out net, or among its neighbours in a large net
    #[arg(long)]
    context: bool,
    /// In pictures of a coloured net, draw its own nodes and not the unfolded ones
    #[arg(long)]
    folded: bool,
    /// Write no files
    #[arg(long)]
    dry_run: bool,
}

impl Writing {
    pub fn is_to_stdout(&self) -> bool {
        is_standard_stream(&self.output)
    }

    /// The formats that the command may come to write.
    pub fn candidates(&self, input: &Path) -> Vec<OutputFormat> {
        let named =
            OutputFormat::of_output(&self.output, input).ok().filter(|_| self.format.is_empty());
        // Whether `same` is the default shows only once the net is read.
        let default = self.format.is_empty().then_some(OutputFormat::SAME);
        self.given(false)
            .into_iter()
            .chain(named)
            .chain(default)
            .filter(|_| !self.dry_run)
            .collect()
    }

    fn given(&self, is_only_structure: bool) -> Vec<OutputFormat> {
        let default = if is_only_structure { OutputFormat::SAME } else { OutputFormat::PNML };
        if self.format.is_empty() { vec![default] } else { self.format.clone() }
    }

    /// The output for a job that makes up to `slices` slices; none on a dry run.
    pub fn output(
        &self,
        model: &Model,
        slices: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Output>> {
        let (destination, formats) = self.destination(model, slices, warnings)?;
        for (flag, is_given) in [("--context", self.context), ("--folded", self.folded)] {
            if is_given && !formats.iter().any(|format| format.is_picture()) {
                warnings.push(format!("{flag} has no effect here"));
            }
        }
        let output = Output::new(destination)
            .with_formats(&formats)
            .in_context(self.context)
            .folded(self.folded);
        Ok((!self.dry_run).then_some(output))
    }

    /// `-o` is a folder, unless its extension is that of the one file to write.
    fn destination(
        &self,
        model: &Model,
        slices: usize,
        warnings: &mut Vec<String>,
    ) -> Result<(Destination, Vec<OutputFormat>)> {
        let path = self.output.clone();
        let given = self.given(model.is_only_structure());
        if self.is_to_stdout() {
            return Ok((Destination::File(path), given));
        }
        let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        let named =
            OutputFormat::of_output(&path, model.file()).ok().filter(|named| named.is_well_known());
        let Some(named) = named.filter(|_| !is_folder) else {
            return Ok((Destination::Folder(path), given));
        };

        let named = if model.is_only_structure()
            && !named.is_picture()
            && model.extension(named) == model.extension(OutputFormat::SAME)
        {
            OutputFormat::SAME
        } else {
            named
        };
        let is_xml = |format| ["pnml", "xml"].contains(&&*model.extension(format));
        let fits = |format| {
            model.extension(format) == model.extension(named) || (is_xml(format) && is_xml(named))
        };
        match self.format[..] {
            [] if slices <= 1 => return Ok((Destination::File(path), vec![named])),
            [format] if slices <= 1 && fits(format) => return Ok((Destination::File(path), given)),
            _ => {}
        }
        // A script may name a folder after a net or a format, so such a name is taken as a folder.
        // But a picture's name without `--format` would become a folder of PNML files, which is a
        // mistake.
        ensure!(
            !(named.is_picture() && self.format.is_empty()),
            "{} would be one picture: choose one algorithm with -a, or give a folder and --format",
            path.display()
        );
        if !(path.exists() || self.dry_run) {
            warnings.push(format!("{} is a folder here, not a file", path.display()));
        }
        Ok((Destination::Folder(path), given))
    }
}
