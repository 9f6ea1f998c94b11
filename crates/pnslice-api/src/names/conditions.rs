//! A condition as a user could type it.

use pnslice_core::{Condition, Net, Node};

/// The text that reads back as this condition.
pub fn spell_condition(net: &Net, condition: &Condition) -> String {
    let quoted =
        |node: Node| format!("\"{}\"", net.id(node).replace('\\', "\\\\").replace('"', "\\\""));
    let joined = |word: &str, none: &str| match condition.parts() {
        [] => none.into(),
        parts => format!(
            "({})",
            parts.iter().map(|part| spell_condition(net, part)).collect::<Vec<_>>().join(word)
        ),
    };
    match condition {
        Condition::Sum(sum) => {
            let terms: String = sum
                .terms()
                .iter()
                .map(|&(place, weight)| format!(" + {weight} * {}", quoted(place.into())))
                .collect();
            format!("0{terms} >= {}", sum.least())
        }
        Condition::Fireable(transition) => format!("fireable({})", quoted((*transition).into())),
        Condition::Not(inner) => format!("not ({})", spell_condition(net, inner)),
        Condition::All(_) => joined(" and ", "0 >= 0"),
        Condition::Any(_) => joined(" or ", "0 >= 1"),
        _ => "deadlock".into(),
    }
}
