//! Pictures of nets and slices: SVG, PDF, PNG, TikZ, DOT, and through Graphviz whatever it renders.

mod arrangement;
mod arrow;
mod dot;
mod figure;
mod geometry;
mod graphviz;
mod layout;
mod lines;
mod paint;
mod picture;
mod states;
mod svg;
mod tikz;

pub use arrangement::Arrangement;
pub use dot::quoted as dot_string;
pub use figure::{Figure, FigureError, svg_to_pdf, svg_to_png};
pub use graphviz::{GraphvizError, render_with_graphviz};
pub use picture::Picture;
pub use states::{State, StatePicture, Step};
