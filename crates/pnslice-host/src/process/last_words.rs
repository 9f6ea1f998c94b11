//! What a child prints on standard error, and what that says of its end.

use std::io::{BufRead, BufReader, Read};

/// What Python, C++ and Java print last when they get no more memory.
const OUT_OF_MEMORY: [&str; 3] = ["MemoryError", "std::bad_alloc", "OutOfMemoryError"];

/// Logs what the child prints, and returns the line most likely to explain its end.
pub fn last_words(errors: impl Read) -> String {
    let (mut errors, mut line, mut last) = (BufReader::new(errors), Vec::new(), String::new());
    let mut place = None;
    while errors.by_ref().take(500).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
        let text = String::from_utf8_lossy(line.trim_ascii());
        tracing::info!("plugin: {text}");
        // Java and Node.js follow an error with its stack.
        let is_trailer = text.starts_with("at ") || text.starts_with("Node.js v");
        if !text.is_empty() && !is_trailer && !aborts_for_memory(&last) {
            last = text.to_string();
        }
        place = place_in_python(&text).or(place);
        line.clear();
    }
    let is_error = last.split(':').next().is_some_and(|kind| kind.ends_with("Error"));
    match place {
        Some(place) if is_error => format!("{last}, in {place}"),
        _ => last,
    }
}

/// The line and the file that a line of a Python traceback names.
fn place_in_python(text: &str) -> Option<String> {
    let (file, rest) = text.strip_prefix("File \"")?.rsplit_once("\", line ")?;
    let name = file.rsplit(['/', '\\']).next()?;
    Some(format!("line {} of {name}", rest.split(',').next()?))
}

pub fn is_out_of_memory(line: &str) -> bool {
    aborts_for_memory(line) || OUT_OF_MEMORY.iter().any(|words| line.contains(words))
}

/// What Rust, Java, Node.js and Go print before they abort. Only a dump of their state follows.
fn aborts_for_memory(line: &str) -> bool {
    let line = line.to_ascii_lowercase();
    line.contains("memory allocation of")
        || line.contains("os::commit_memory")
        || (line.contains("fatal") && line.contains("out of memory"))
}
