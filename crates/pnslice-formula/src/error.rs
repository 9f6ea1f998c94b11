//! Why a text was refused, and where.

/// How many characters of its line an error keeps on each side. An XML file may be one long line.
const SHOWN_AROUND: usize = 100;

/// A byte of the text, and what is wrong there.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub at: usize,
    pub message: String,
}

impl Fault {
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }
}

/// Why a condition was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {message}")]
#[non_exhaustive]
pub struct ConditionError {
    /// In characters, from 1.
    pub column: usize,
    pub message: String,
}

pub(crate) const NEEDS_A_FORMULA: &str =
    "a condition is about one marking; this operator needs a formula";

impl ConditionError {
    /// Whether the text was refused for a temporal operator, and so may be a formula.
    pub fn needs_a_formula(&self) -> bool {
        self.message == NEEDS_A_FORMULA
    }
}

/// Why a formula file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct FormulaError {
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    pub message: String,
    /// The line's text before the fault and from it on, each cut short if it is long.
    pub around: [String; 2],
}

impl FormulaError {
    pub(crate) fn new(text: &str, Fault { at, message }: Fault) -> Self {
        let (before, after) = text.split_at(text.floor_char_boundary(at));
        let line_so_far = before.rsplit('\n').next().unwrap_or_default();
        let length = line_so_far.chars().count();
        let around = [
            line_so_far.chars().skip(length.saturating_sub(SHOWN_AROUND)).collect(),
            after.lines().next().unwrap_or_default().chars().take(SHOWN_AROUND).collect(),
        ];
        Self { line: 1 + before.matches('\n').count(), column: 1 + length, message, around }
    }
}
