//! Scales, and the frame that they span.

use std::fmt::Write;

use pnslice_api::formats::Escaped;

use crate::against::LEAST_SECONDS;

/// A scale has about this many ticks at most, so that their labels stay apart.
const MOST_TICKS: usize = 6;

/// How values map onto one side of a frame.
#[derive(Clone)]
pub struct Scale {
    ends: [f64; 2],
    is_logarithmic: bool,
    ticks: Vec<(f64, String)>,
}

impl Scale {
    /// From 0 to a round number that is at least `most`.
    pub fn up_to(most: f64) -> Self {
        let steps = (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|it| it * 10f64.powi(power)));
        let step = steps.into_iter().find(|step| most / step < MOST_TICKS as f64).unwrap_or(1.0);
        let last = (most / step).ceil().max(1.0);
        let ticks = (0..=last as usize).map(|at| at as f64 * step).map(|it| (it, it.to_string()));
        Self { ends: [0.0, last * step], is_logarithmic: false, ticks: ticks.collect() }
    }

    /// The whole decades that hold these seconds.
    pub fn of_times(seconds: impl Iterator<Item = f64> + Clone) -> Self {
        let decades = seconds.map(|it| it.clamp(LEAST_SECONDS, 1e9).log10());
        let from = decades.clone().reduce(f64::min).map_or(-3.0, f64::floor);
        let to = decades.reduce(f64::max).map_or(0.0, f64::ceil).max(from + 1.0);
        let tick = |power: i32| {
            let (unit, zeros) = match power {
                ..-3 => ("µs", power + 6),
                -3..0 => ("ms", power + 3),
                _ => ("s", power),
            };
            (10f64.powi(power), format!("{} {unit}", 10f64.powi(zeros)))
        };
        let stride = ((to - from) as usize).div_ceil(MOST_TICKS);
        let ticks = (from as i32..=to as i32).step_by(stride).map(tick).collect();
        Self { ends: [from, to], is_logarithmic: true, ticks }
    }

    /// A scale for this many rows, without ticks. Row `i` has its middle at `i + 0.5`.
    pub fn of_rows(count: usize) -> Self {
        Self { ends: [count as f64, 0.0], is_logarithmic: false, ticks: Vec::new() }
    }

    fn share(&self, value: f64) -> f64 {
        let value = if self.is_logarithmic { value.max(LEAST_SECONDS).log10() } else { value };
        ((value - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(0.0, 1.0)
    }
}

/// A rectangle with two scales.
pub struct Frame {
    /// The left and top edges.
    pub corner: [f64; 2],
    pub size: [f64; 2],
    pub scales: [Scale; 2],
}

impl Frame {
    pub fn point(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let ([left, top], [width, height]) = (self.corner, self.size);
        [left + width * self.scales[0].share(x), top + height * (1.0 - self.scales[1].share(y))]
    }

    /// The grid, the ticks' labels, and a title for each axis.
    pub fn draw(&self, svg: &mut String, [below, beside]: [&str; 2]) -> std::fmt::Result {
        let ([left, top], [width, height]) = (self.corner, self.size);
        let bottom = top + height;
        for (value, label) in &self.scales[0].ticks {
            let [x, _] = self.point([*value, 0.0]);
            write!(svg, r##"<path stroke="#dde1e6" d="M{x:.1},{top}V{bottom}"/>"##)?;
            text(svg, [x, bottom + 17.0], "middle", label)?;
        }
        for (value, label) in &self.scales[1].ticks {
            let [_, y] = self.point([0.0, *value]);
            write!(svg, r##"<path stroke="#dde1e6" d="M{left},{y:.1}h{width}"/>"##)?;
            text(svg, [left - 6.0, y + 4.0], "end", label)?;
        }
        write!(
            svg,
            r##"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="none" stroke="#1f2933"/>"##
        )?;
        text(svg, [left + width / 2.0, bottom + 38.0], "middle", below)?;
        write!(
            svg,
            r#"<g transform="translate({},{}) rotate(-90)">"#,
            left - 56.0,
            top + height / 2.0
        )?;
        text(svg, [0.0, 0.0], "middle", beside)?;
        writeln!(svg, "</g>")
    }
}

pub fn text(svg: &mut String, [x, y]: [f64; 2], anchor: &str, words: &str) -> std::fmt::Result {
    write!(svg, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, Escaped(words))
}
