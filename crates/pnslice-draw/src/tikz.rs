//! TikZ, for a paper: named nodes and a few styles, so that the figure can be changed by hand.

use std::collections::BTreeSet;
use std::io::{self, Write};

use pnslice_core::{ArcKind, Control, Node};

use crate::geometry::{PLACE_RADIUS, Point, RING, TRANSITION_REACH, pieces};
use crate::layout::Layout;
use crate::lines::{Line, lines};
use crate::paint::{BLAMED, CRITERION, DROPPED, KEPT, PLAIN, Paint};
use crate::picture::{Picture, key};

/// The points in a pixel. At this size the captions are as large as `\footnotesize`.
const UNIT: f64 = 0.6;
/// TeX has no length past 16,383 points.
const LONGEST: f64 = 15_000.0;
/// The characters beyond ASCII that pdflatex sets as they are.
const LATIN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                     ĀāĂăĆćČčĎďĒēĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž–—‘’“”…·°×÷¬±§€£";
/// The characters that pdflatex has only in mathematics, each followed by its command.
const MATHS: &str = "α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ζ\\zeta η\\eta θ\\theta ι\\iota \
    κ\\kappa λ\\lambda μ\\mu ν\\nu ξ\\xi οo π\\pi ρ\\rho ς\\varsigma σ\\sigma τ\\tau υ\\upsilon φ\\varphi \
    χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta Θ\\Theta Λ\\Lambda Ξ\\Xi Π\\Pi Σ\\Sigma Υ\\Upsilon Φ\\Phi \
    Ψ\\Psi Ω\\Omega ≤\\leq ≥\\geq ≠\\neq →\\to ←\\leftarrow ∧\\wedge ∨\\vee ∞\\infty";
const PAINTS: [Paint; 5] = [PLAIN, KEPT, DROPPED, CRITERION, BLAMED];

impl Picture<'_> {
    /// Writes a `tikzpicture`, for `\input` in a document that has `\usepackage{tikz}`.
    pub fn write_tikz(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_tikz_within(out, &Control::unlimited()).map(drop)
    }

    /// [`write_tikz`](Self::write_tikz), with a layout that is less tidy if the budget runs out.
    /// Returns the characters that pdflatex has no way to set without a further package.
    pub fn write_tikz_within(
        &self,
        out: &mut dyn Write,
        control: &Control,
    ) -> io::Result<BTreeSet<char>> {
        let net = &self.document.net;
        let layout = Layout::of(self, control);
        let mut unknown = BTreeSet::new();
        let farthest =
            layout.centres.iter().map(|at| at.0.abs().max(at.1.abs())).fold(1.0, f64::max);
        write_styles(UNIT.min(LONGEST / 2.0 / farthest), out)?;
        for (node, &centre) in net.nodes().zip(&layout.centres) {
            self.write_tikz_node(node, centre, out)?;
        }
        for (line, route) in lines(net).zip(&layout.routes) {
            self.write_tikz_arc(line, route, out)?;
        }
        let weights = lines(net).zip(&layout.weights).filter_map(|(Line { arc, .. }, &rect)| {
            Some((arc.weight.to_string(), rect?, self.paint(&[arc.ends().0, arc.ends().1])))
        });
        let captions = net
            .nodes()
            .zip(&layout.captions)
            .map(|(node, &rect)| (self.caption(node), rect, self.paint(&[node])));
        for (text, rect, paint) in captions.chain(weights) {
            let text = escaped(&text);
            unknown.extend(text.chars().filter(|&c| !c.is_ascii() && !LATIN.contains(c)));
            writeln!(out, r"  \node[{}, caption] at ({}) {{{}}};", paint.name, rect.centre, text)?;
        }
        writeln!(out, r"\end{{tikzpicture}}").map(|()| unknown)
    }

    fn write_tikz_node(&self, node: Node, centre: Point, out: &mut dyn Write) -> io::Result<()> {
        let (shape, content) = match node {
            Node::Place(place) => {
                let tokens = match self.tokens(place) {
                    0 => String::new(),
                    few @ 1..=2 => format!("${}$", vec![r"\bullet"; few as usize].join(r"\!")),
                    many => many.to_string(),
                };
                (if self.in_criterion(node) { "place, ring" } else { "place" }, tokens)
            }
            Node::Transition(_) if self.solid(node).is_some() => {
                ("transition, silent", String::new())
            }
            Node::Transition(_) => ("transition", String::new()),
        };
        let paint = self.paint(&[node]).name;
        writeln!(out, r"  \node[{paint}, {shape}] ({}) at ({centre}) {{{content}}};", key(node))
    }

    fn write_tikz_arc(
        &self,
        Line { arc, is_read }: Line,
        route: &[Point],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (source, target) = arc.ends();
        let kind = match arc.kind {
            _ if is_read => "read",
            ArcKind::Input | ArcKind::Output => "arc",
            ArcKind::Inhibitor => "inhibitor",
            ArcKind::Reset => "reset",
        };
        write!(out, r"  \draw[{}, {kind}] ({})", self.paint(&[source, target]).name, key(source))?;
        let curves = if route.len() > 2 { pieces(route) } else { Vec::new() };
        for (at, &[from, control, to]) in curves.iter().enumerate() {
            let [first, second] = [from, to].map(|end| end + (control - end) * (2.0 / 3.0));
            write!(out, " .. controls ({first}) and ({second}) ..")?;
            if at + 1 < curves.len() {
                write!(out, " ({to})")?;
            }
        }
        writeln!(out, "{} ({});", if curves.is_empty() { " --" } else { "" }, key(target))
    }
}

fn write_styles(unit: f64, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r"% It needs \usepackage{{tikz}}.")?;
    writeln!(out, r"\usetikzlibrary{{arrows.meta}}")?;
    for Paint { name, line, fill, text } in PAINTS {
        for (part, colour) in [("line", line), ("fill", fill), ("text", text)] {
            write!(
                out,
                r"\definecolor{{pn{name}{part}}}{{HTML}}{{{}}}",
                colour[1..].to_uppercase()
            )?;
        }
        writeln!(out, "%")?;
    }
    writeln!(
        out,
        r"\begin{{tikzpicture}}[x={unit:.4}pt, y=-{unit:.4}pt, font=\sffamily\footnotesize, semithick,"
    )?;
    for Paint { name, .. } in PAINTS {
        writeln!(
            out,
            r"  {name}/.style={{/utils/exec=\colorlet{{pnline}}{{pn{name}line}}\colorlet{{pnfill}}{{pn{name}fill}}, text=pn{name}text}},"
        )?;
    }
    let [place, transition, ring] =
        [2.0 * PLACE_RADIUS, 2.0 * TRANSITION_REACH, RING - 1.5].map(|it| it * unit);
    writeln!(
        out,
        "  place/.style={{circle, draw=pnline, fill=pnfill, inner sep=0pt, minimum size={place:.1}pt}},"
    )?;
    writeln!(
        out,
        "  ring/.style={{double, double distance={ring:.1}pt, outer sep={:.1}pt}},",
        ring + 0.3
    )?;
    writeln!(
        out,
        "  transition/.style={{rectangle, rounded corners=1pt, draw=pnline, fill=pnfill, inner sep=0pt, minimum size={transition:.1}pt}},"
    )?;
    writeln!(out, "  silent/.style={{fill=pnline}}, caption/.style={{inner sep=0pt}},")?;
    writeln!(out, "  arc/.style={{draw=pnline, -{{Triangle[length=5pt, width=4pt]}}}},")?;
    writeln!(
        out,
        "  read/.style={{draw=pnline, {{Triangle[length=5pt, width=4pt]}}-{{Triangle[length=5pt, width=4pt]}}}},"
    )?;
    writeln!(out, "  inhibitor/.style={{draw=pnline, -{{Circle[open, length=5pt]}}}},")?;
    writeln!(
        out,
        "  reset/.style={{draw=pnline, dashed, -{{Triangle[length=5pt, width=4pt] Triangle[length=5pt, width=4pt]}}}}]"
    )
}

/// Text that TeX sets as it is.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            '\\' => out += r"\textbackslash{}",
            '^' => out += r"\textasciicircum{}",
            '~' => out += r"\textasciitilde{}",
            '<' => out += r"\textless{}",
            '>' => out += r"\textgreater{}",
            '|' => out += r"\textbar{}",
            '"' => out += r"\texttt{\char34}",
            _ if !c.is_ascii()
                && let Some(command) = MATHS.split(' ').find_map(|it| it.strip_prefix(c)) =>
            {
                out.extend(["$", command, "$"])
            }
            // TeX would join these characters with their neighbours into dashes and quotes.
            '-' | '\'' | '`' => out.extend([c, '{', '}']),
            _ => out.push(c),
        }
    }
    out
}
