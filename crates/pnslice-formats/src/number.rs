//! Counts, as files spell them.

use crate::Cause;
use crate::error::excerpt;

/// Reads a count. `3.0` is 3, but `3.000` may be three thousand and is refused.
#[inline]
pub(crate) fn count(what: &'static str, text: &str) -> Result<u64, Cause> {
    text.parse().or_else(|_| unusual_count(what, text.trim()))
}

fn unusual_count(what: &'static str, text: &str) -> Result<u64, Cause> {
    let whole = text.strip_suffix(".0").or_else(|| text.strip_suffix(".00")).unwrap_or(text);
    whole.parse().map_err(|_| {
        let problem = match text.parse::<f64>() {
            _ if !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit()) => {
                "overflows 64 bits"
            }
            Ok(value) if value < 0.0 => "is negative",
            Ok(value) if value.fract() > 0.0 => "is fractional, not a whole number",
            _ => "is not a whole number in plain digits",
        };
        Cause::Number { what, text: excerpt(text), problem }
    })
}
