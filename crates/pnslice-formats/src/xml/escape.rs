//! Users' text inside markup.

use std::fmt;

pub(crate) fn is_xml(text: &str) -> bool {
    text.chars().all(is_xml_char)
}

/// Whether the text can be an XML `ID`. Validators differ on rare letters, so only the scripts of
/// XML 1.0's fourth edition pass, in ranges that have no gaps there.
pub(crate) fn is_xml_name(text: &str) -> bool {
    let is_letter = |c: char| {
        matches!(c, 'A'..='Z' | '_' | 'a'..='z' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ı' | 'Ĵ'..='ľ' | 'Ł'..='ň'
            | 'Ŋ'..='ž' | 'Α'..='Ρ' | 'Σ'..='ώ' | 'А'..='я' | 'ぁ'..='ゔ' | 'ァ'..='ヺ' | '一'..='龥' | '가'..='힣')
    };
    text.starts_with(is_letter)
        && text.chars().all(|c| is_letter(c) || matches!(c, '0'..='9' | '-' | '.'))
}

fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Text as the content of an XML or HTML element or attribute. A character that XML forbids
/// becomes U+FFFD.
#[derive(Clone, Copy, Debug)]
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut start = 0;
        for (at, c) in self.0.char_indices() {
            let replacement = match c {
                '<' => "&lt;",
                '>' => "&gt;",
                '&' => "&amp;",
                '"' => "&quot;",
                '\'' => "&#39;",
                '\t' => "&#9;",
                '\n' => "&#10;",
                '\r' => "&#13;",
                c if is_xml_char(c) => continue,
                _ => "\u{fffd}",
            };
            f.write_str(&self.0[start..at])?;
            f.write_str(replacement)?;
            start = at + c.len_utf8();
        }
        f.write_str(&self.0[start..])
    }
}
