//! Short forms of long labels, for sentences, tables and pictures.

use foldhash::HashMap;

/// A label of up to this many characters is shown whole, and a longer one is cut to about as many.
const MOST_CHARACTERS: usize = 60;
/// What is shown of the part in which two long labels first differ, if their starts do not show it.
const DIFFERENCE: usize = 14;

fn is_guid(label: &str) -> bool {
    // A label may be `name (GUID)`.
    let groups = label.trim_matches(['{', '}', ')']).split('-').rev();
    let ends = groups.zip([12, 4, 4, 4, 8]).filter(|(group, length)| {
        group.len() >= *length && group.bytes().rev().take(*length).all(|it| it.is_ascii_hexdigit())
    });
    ends.count() == 5
}

pub fn is_long(label: &str) -> bool {
    label.chars().nth(MOST_CHARACTERS).is_some() || is_guid(label)
}

/// A short form for each of some long labels, unless another has the same. It leaves out a start that a
/// quarter of them share, and shows where a label differs from those most like it. Of a GUID it shows the
/// first group of digits.
pub fn short_forms(mut labels: Vec<String>) -> HashMap<String, String> {
    labels.sort_unstable();
    labels.dedup();
    let shared = |at: usize, distance: usize| {
        let others = [at.checked_sub(distance), Some(at + distance)].into_iter().flatten();
        let common = |other: &String| {
            labels[at].chars().zip(other.chars()).take_while(|(a, b)| a == b).count()
        };
        others.filter_map(|it| labels.get(it)).map(common).max().unwrap_or(0)
    };
    let mut owners = HashMap::<String, Option<usize>>::default();
    for (at, label) in labels.iter().enumerate() {
        let all: Vec<_> = label.chars().collect();
        let part =
            |from: usize, length: usize| String::from_iter(all.iter().skip(from).take(length));
        let word_start = |end: usize| {
            all[..end].iter().rposition(|it| !it.is_alphanumeric()).map_or(0, |at| at + 1)
        };
        let (start, length) = match label.rsplitn(5, '-').last().filter(|_| is_guid(label)) {
            Some(first) if first.chars().count() <= MOST_CHARACTERS => (0, first.chars().count()),
            _ => (word_start(shared(at, 1 + labels.len() / 4)), MOST_CHARACTERS - DIFFERENCE),
        };
        let mut short = format!("{}{}", if start > 0 { "…" } else { "" }, part(start, length));
        let mut end = start + length;
        if let differs = shared(at, 1)
            && (end..all.len()).contains(&differs)
        {
            let from = word_start(differs).max(end).max(differs.saturating_sub(DIFFERENCE / 2));
            short += &format!("{}{}", if from > end { "…" } else { "" }, part(from, DIFFERENCE));
            end = from + DIFFERENCE;
        }
        short += if end < all.len() { "…" } else { "" };
        short +=
            if is_guid(label) && label.ends_with(')') && short.contains('(') { ")" } else { "" };
        owners.entry(short).and_modify(|owner| *owner = None).or_insert(Some(at));
    }
    owners.into_iter().filter_map(|(short, owner)| Some((labels[owner?].clone(), short))).collect()
}
