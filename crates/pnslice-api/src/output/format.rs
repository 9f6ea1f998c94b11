//! The formats that a net or a slice can be written in.

use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use pnslice_core::{Budget, Control};
use pnslice_draw::render_with_graphviz;
use pnslice_formats::Format;

use crate::error::{Error, Result};

/// Graphviz gets at least this long, whatever the searches get.
const GRAPHVIZ_TIME: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Writer {
    Net(Format),
    Dot,
    Svg,
    Graphviz,
}

/// A format for a net, or for a picture of it. It parses from its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutputFormat {
    /// What users call it.
    pub name: &'static str,
    /// The extension of its files.
    pub extension: &'static str,
    pub(crate) writer: Writer,
}

const OWN: [OutputFormat; 8] = [
    OutputFormat { name: "pnml", extension: "pnml", writer: Writer::Net(Format::Pnml) },
    OutputFormat { name: "iso", extension: "pnml", writer: Writer::Net(Format::Iso) },
    OutputFormat { name: "pipe", extension: "xml", writer: Writer::Net(Format::Pipe) },
    OutputFormat { name: "apt", extension: "apt", writer: Writer::Net(Format::Apt) },
    OutputFormat { name: "lola", extension: "lola", writer: Writer::Net(Format::Lola) },
    OutputFormat { name: "net", extension: "net", writer: Writer::Net(Format::Tina) },
    OutputFormat { name: "dot", extension: "dot", writer: Writer::Dot },
    OutputFormat { name: "svg", extension: "svg", writer: Writer::Svg },
];

/// Graphviz's formats that are images.
const IMAGES: &str = "pdf png eps bmp gif jpeg jpg ps svgz tif tiff webp";

/// Its other formats that are files; it also has some that open a window.
const RARE: &str = "canon cmap cmapx dot_json fig gd gd2 ico imap ismap jpe json json0 mp pic \
                    plain plain-ext pov ps2 tk vml vrml wbmp xdot";

impl OutputFormat {
    /// PNML, in PIPE's spelling if the input had that.
    pub const PNML: Self = OWN[0];
    /// A picture that needs no other program.
    pub const SVG: Self = OWN[7];
    /// A picture through Graphviz.
    pub const PDF: Self = Self::graphviz("pdf");

    const fn graphviz(name: &'static str) -> Self {
        Self { name, extension: name, writer: Writer::Graphviz }
    }

    /// Every format, Graphviz's last.
    pub fn all() -> impl Iterator<Item = Self> {
        OWN.into_iter().chain(IMAGES.split(' ').chain(RARE.split(' ')).map(Self::graphviz))
    }

    /// The format that a file's extension names.
    pub fn of_path(path: &Path) -> Result<Self> {
        path.extension().ok_or_else(|| Error::NoExtension(path.into()))?.to_string_lossy().parse()
    }

    /// Whether people know its extension as that of a net or an image. `.json` could be anything.
    pub fn is_well_known(self) -> bool {
        !RARE.split(' ').any(|rare| rare == self.name)
    }

    /// Whether it draws the net.
    pub fn is_picture(self) -> bool {
        !matches!(self.writer, Writer::Net(_))
    }

    /// Whether Graphviz's `dot` program writes it.
    pub fn needs_graphviz(self) -> bool {
        self.writer == Writer::Graphviz
    }

    /// Fails if the format needs a Graphviz that is not there.
    pub fn check_available(self) -> Result<()> {
        if self.needs_graphviz() {
            self.render(b"digraph {}", Budget::default())?;
        }
        Ok(())
    }

    /// Has Graphviz turn its source into this format.
    pub(crate) fn render(self, dot: &[u8], mut budget: Budget) -> Result<Vec<u8>> {
        budget.time = budget.time.max(GRAPHVIZ_TIME);
        Ok(render_with_graphviz(dot, self.name, &Control::new(budget, &()))?)
    }
}

impl FromStr for OutputFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let name = match text.as_str() {
            "xml" => "pnml",
            "tina" => "net",
            "gv" => "dot",
            name => name,
        };
        Self::all().find(|format| format.name == name).ok_or_else(|| Error::UnknownFormat {
            name: name.into(),
            known: OWN.iter().map(|own| own.name).collect(),
        })
    }
}
