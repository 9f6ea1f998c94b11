//! Commands for users to paste into a shell.

/// The words as one command line in which each stays a single word of plain text.
pub fn command<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let plain = |word: &str| {
        !word.is_empty()
            && word.chars().all(|c| c.is_ascii_alphanumeric() || "_-./,=:+".contains(c))
    };
    let quote = |word: &str| match shlex::try_quote(&word.replace('\0', "")) {
        Ok(quoted) if !plain(word) => quoted.into_owned(),
        _ => word.into(),
    };
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}

/// A path as an operand, which must not look like an option.
pub fn operand(path: &std::path::Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') && text != "-" { format!("./{text}") } else { text.into() }
}
