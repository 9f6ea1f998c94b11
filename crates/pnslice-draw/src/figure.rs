//! PDF and PNG, made from the SVG so that they look like it.

use std::sync::{Arc, LazyLock};

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Source};
use resvg::usvg::{Options, Tree};

/// A PNG has this many pixels for each of the SVG's, unless it would then have too many.
const SHARPNESS: f32 = 2.0;
const MOST_PIXELS: f32 = 64e6;
/// Browsers show no longer side.
const LONGEST_SIDE: f32 = 32_000.0;

/// Why an SVG gave no PDF or PNG.
#[derive(Debug, thiserror::Error)]
#[error("cannot render the picture: {0}")]
pub struct FigureError(String);

fn failure(why: impl ToString) -> FigureError {
    FigureError(why.to_string())
}

/// The machine's fonts, and one of our own for a machine without any.
static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_font_source(Source::Binary(Arc::new(dejavu::sans::regular())));
    fonts.load_system_fonts();
    // Browsers take it for Helvetica, whose widths it has.
    let like_helvetica = "Liberation Sans";
    let is_there = fonts.faces().any(|face| face.families.iter().any(|it| it.0 == like_helvetica));
    fonts.set_sans_serif_family(if is_there { like_helvetica } else { "DejaVu Sans" });
    Arc::new(fonts)
});

fn tree(svg: &[u8]) -> Result<Tree, FigureError> {
    Tree::from_data(svg, &Options { fontdb: Arc::clone(&FONTS), ..Options::default() })
        .map_err(failure)
}

/// One page of the size of a picture's SVG. Its text stays text, with the font embedded.
pub fn svg_to_pdf(svg: &[u8]) -> Result<Vec<u8>, FigureError> {
    svg2pdf::to_pdf(&tree(svg)?, Default::default(), svg2pdf::PageOptions { dpi: 96.0 })
        .map_err(failure)
}

/// A picture's SVG in pixels.
pub fn svg_to_png(svg: &[u8]) -> Result<Vec<u8>, FigureError> {
    let tree = tree(svg)?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let scale = SHARPNESS
        .min((MOST_PIXELS / (width * height)).sqrt())
        .min(LONGEST_SIDE / width.max(height));
    let [columns, rows] = [width, height].map(|side| (side * scale).ceil() as u32);
    let mut pixels = Pixmap::new(columns, rows).ok_or_else(|| failure("it has no area"))?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());
    pixels.encode_png().map_err(failure)
}
