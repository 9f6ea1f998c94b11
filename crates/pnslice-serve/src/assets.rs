//! The page's files, which are part of the program.

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;

macro_rules! files {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../web/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files!(
    "actions/asking.js" "actions/checking.js" "actions/editing.js" "actions/files.js" "actions/playing.js"
    "api.js" "dom.js" "index.html" "keys.js"
    "main.js" "picture.css" "style.css"
    "model/address.js" "model/arranging.js" "model/derived.js" "model/drafts.js" "model/fetches.js"
    "model/following.js" "model/hints.js" "model/opening.js" "model/rebasing.js"
    "model/storage.js" "model/store.js" "model/words.js"
    "panels/checks.js" "panels/completion.js" "panels/fields.js" "panels/game.js" "panels/header.js" "panels/question.js"
    "panels/selection.js" "panels/slices.js"
    "stage/bar.js" "stage/canvas.js" "stage/drawing.js" "stage/gestures.js" "stage/graphs.js"
    "stage/list.js" "stage/looks.js" "stage/picture.js" "stage/viewport.js"
);

pub fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    FILES.iter().fold(Router::new(), |router, &(name, content)| {
        let (path, kind) = match name.rsplit('.').next() {
            Some("html") => ("", "html"),
            Some("css") => (name, "css"),
            _ => (name, "javascript"),
        };
        let headers = [(CONTENT_TYPE, format!("text/{kind}; charset=utf-8"))];
        router.route(&format!("/{path}"), get((headers, content)))
    })
}
