//! A notation for small nets in tests and examples.

use crate::{ArcKind, Net, NetBuilder, PlaceId};

/// Builds a net from statements separated by `;` or line ends.
///
/// | Statement | Meaning |
/// |---|---|
/// | `p=2 q=0/3` | `p` holds 2 tokens; `q` holds none and has capacity 3 |
/// | `t: p 2*q -> r` | `t` takes one token from `p` and two from `q`, and puts one in `r` |
/// | `t: !p !2*q ~r ->` | `p` and, at two tokens, `q` inhibit `t`; `t` resets `r` |
///
/// Places exist from their first mention.
///
/// # Panics
///
/// On malformed text. This is for literals in code; files go through `pnslice-formats`.
pub fn sketch(text: &str) -> Net<'static> {
    let mut builder = NetBuilder::new();
    for statement in text.split([';', '\n']) {
        let Some((id, arcs)) = statement.split_once(':') else {
            statement.split_whitespace().for_each(|entry| mark(&mut builder, entry));
            continue;
        };
        let transition = builder.transition(id.trim());
        let mut side = ArcKind::Input;
        for word in arcs.split_whitespace() {
            let (kind, word) = match word.split_at_checked(1) {
                Some(("-", ">")) => {
                    side = ArcKind::Output;
                    continue;
                }
                Some(("!", rest)) => (ArcKind::Inhibitor, rest),
                Some(("~", rest)) => (ArcKind::Reset, rest),
                _ => (side, word),
            };
            let (weight, id) = word.split_once('*').unwrap_or(("1", word));
            let place = mention(&mut builder, id);
            builder.arc(kind, place, transition, number(weight));
        }
    }
    builder.build().unwrap_or_else(|error| panic!("{error}"))
}

fn mark(builder: &mut NetBuilder, entry: &str) {
    let (id, counts) =
        entry.split_once('=').unwrap_or_else(|| panic!("{entry:?} is not PLACE=TOKENS"));
    let place = mention(builder, id);
    let (tokens, capacity) = counts.split_once('/').map_or((counts, None), |(a, b)| (a, Some(b)));
    builder.set_tokens(place, number(tokens));
    if let Some(capacity) = capacity {
        builder.set_capacity(place, number(capacity));
    }
}

fn mention(builder: &mut NetBuilder, id: &str) -> PlaceId {
    builder.nodes().place(id).unwrap_or_else(|| builder.place(id, 0))
}

fn number(text: &str) -> u64 {
    text.parse().unwrap_or_else(|_| panic!("{text:?} is not a number"))
}
