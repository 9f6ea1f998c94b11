//! Writing nets and pictures to files.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use pnslice_core::{Budget, Control, PlaceId, Subnet};
use pnslice_draw::{Picture, render_with_graphviz};
use pnslice_formats::{Document, Format, write_atomically};

use crate::{input, terminal};

/// Graphviz gets at least this long, whatever the searches get.
const GRAPHVIZ_TIME: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Net(Format),
    Dot,
    Svg,
    Graphviz,
}

/// A value of `--format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutputFormat {
    pub name: &'static str,
    pub extension: &'static str,
    kind: Kind,
}

const OWN: [OutputFormat; 8] = [
    OutputFormat { name: "pnml", extension: "pnml", kind: Kind::Net(Format::Pnml) },
    OutputFormat { name: "iso", extension: "pnml", kind: Kind::Net(Format::Iso) },
    OutputFormat { name: "pipe", extension: "xml", kind: Kind::Net(Format::Pipe) },
    OutputFormat { name: "apt", extension: "apt", kind: Kind::Net(Format::Apt) },
    OutputFormat { name: "lola", extension: "lola", kind: Kind::Net(Format::Lola) },
    OutputFormat { name: "net", extension: "net", kind: Kind::Net(Format::Tina) },
    OutputFormat { name: "dot", extension: "dot", kind: Kind::Dot },
    OutputFormat { name: "svg", extension: "svg", kind: Kind::Svg },
];

/// Graphviz's formats that are files; it also has some that open a window.
const GRAPHVIZ: [&str; 36] = [
    "pdf",
    "png",
    "eps",
    "bmp",
    "canon",
    "cmap",
    "cmapx",
    "dot_json",
    "fig",
    "gd",
    "gd2",
    "gif",
    "ico",
    "imap",
    "ismap",
    "jpe",
    "jpeg",
    "jpg",
    "json",
    "json0",
    "mp",
    "pic",
    "plain",
    "plain-ext",
    "pov",
    "ps",
    "ps2",
    "svgz",
    "tif",
    "tiff",
    "tk",
    "vml",
    "vrml",
    "wbmp",
    "webp",
    "xdot",
];

impl OutputFormat {
    pub const PNML: Self = OWN[0];
    pub const PDF: Self = Self { name: "pdf", extension: "pdf", kind: Kind::Graphviz };

    pub fn all() -> impl Iterator<Item = Self> {
        OWN.into_iter().chain(GRAPHVIZ.map(|name| Self {
            name,
            extension: name,
            kind: Kind::Graphviz,
        }))
    }

    pub fn is_picture(self) -> bool {
        !matches!(self.kind, Kind::Net(_))
    }

    pub fn needs_graphviz(self) -> bool {
        self.kind == Kind::Graphviz
    }

    /// Fails if the format needs a Graphviz that is not there.
    pub fn check_available(self) -> Result<()> {
        if self.needs_graphviz() {
            render_with_graphviz(b"digraph {}", self.name, &Control::default())?;
        }
        Ok(())
    }
}

impl FromStr for OutputFormat {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let name = match text.as_str() {
            "xml" => "pnml",
            "tina" => "net",
            "gv" => "dot",
            name => name,
        };
        Self::all().find(|format| format.name == name).with_context(|| {
            format!(
                "unknown format {name:?}; the formats are {}, and Graphviz's, such as pdf and png",
                OWN.map(|own| own.name).join(", ")
            )
        })
    }
}

/// A net or a slice, ready to be written in any format.
pub struct Export<'a> {
    pub document: &'a Document,
    pub slice: Option<&'a Subnet>,
    pub criterion: &'a [PlaceId],
    /// Pictures show the slice over the whole net.
    pub context: bool,
    pub budget: Budget,
}

impl Export<'_> {
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> Result<()> {
        let over_net = self.context && format.is_picture();
        let alone = self.slice.filter(|_| !over_net).map(|slice| {
            let kept = slice.places.to_vec();
            let criterion = self
                .criterion
                .iter()
                .filter_map(|place| kept.binary_search(place).ok().map(PlaceId::new));
            (self.document.slice(slice), criterion.collect::<Vec<_>>())
        });
        let (document, criterion) = alone
            .as_ref()
            .map_or((self.document, self.criterion), |(document, criterion)| (document, criterion));
        let picture = Picture::new(document).with_criterion(criterion);
        let picture =
            self.slice.filter(|_| over_net).map_or(picture, |slice| picture.with_slice(slice));
        match format.kind {
            Kind::Net(format) => pnslice_formats::write(document, format, out)?,
            Kind::Dot => picture.write_dot(out)?,
            Kind::Svg => picture.write_svg(out)?,
            Kind::Graphviz => {
                let mut dot = Vec::new();
                picture.write_dot(&mut dot)?;
                out.write_all(&through_graphviz(&dot, format, self.budget)?)?;
            }
        }
        Ok(())
    }

    pub fn to_bytes(&self, format: OutputFormat) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes).map(|()| bytes)
    }
}

pub fn through_graphviz(dot: &[u8], format: OutputFormat, mut budget: Budget) -> Result<Vec<u8>> {
    budget.time = budget.time.max(GRAPHVIZ_TIME);
    Ok(render_with_graphviz(dot, format.name, &Control::new(budget, &()))?)
}

/// Writes files, but never over one of the command's inputs.
pub struct Files {
    inputs: Vec<PathBuf>,
}

impl Files {
    pub fn sparing<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        let named = inputs.into_iter().map(|path| {
            if input::is_standard_stream(path) { Path::new("/dev/stdin") } else { path }
        });
        Self {
            inputs: named
                .filter_map(|path| path.canonicalize().ok())
                .filter(|path| path.is_file())
                .collect(),
        }
    }

    pub fn check(&self, path: &Path) -> Result<()> {
        if path.canonicalize().is_ok_and(|path| self.inputs.contains(&path)) {
            bail!(
                "{} is an input of this command, and is not overwritten; choose another output",
                path.display()
            );
        }
        ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
        Ok(())
    }

    /// Writes a file whole or not at all, and makes its folder if need be. `-` is standard output.
    pub fn write(
        &self,
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        if input::is_standard_stream(path) {
            let mut bytes = Vec::new();
            content(&mut bytes)?;
            return terminal::print(bytes);
        }
        self.check(path)?;
        let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
        folder
            .map_err(Into::into)
            .and_then(|()| write_atomically(path, content))
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Text from a file as a part of a file's name: short, visible, and with no way out of the folder.
pub fn safe_name(text: &str) -> String {
    let mut name = String::new();
    for c in text.chars() {
        let allowed = c.is_alphanumeric()
            || c == '_'
            || (!name.is_empty() && (c == '-' || (c == '.' && !name.ends_with('.'))));
        name.push(if allowed { c } else { '_' });
        if name.len() >= 100 {
            break;
        }
    }
    if name.is_empty() { "net".into() } else { name }
}
