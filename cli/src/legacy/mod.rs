//! PN-Suite's two programs, with their arguments, report lines, JSON keys and file names.

pub mod prop;
pub mod slicer;

use pnslice_analysis::Property;

use crate::names;

/// An algorithm as PN-Suite knows it.
struct Legacy {
    name: &'static str,
    aliases: &'static [&'static str],
    title: &'static str,
    suffix: &'static str,
}

/// In the order of PN-Suite's report.
const ALGORITHMS: [Legacy; 5] = [
    Legacy {
        name: "llorens_minimal",
        aliases: &["llorens_prec", "minimal"],
        title: "Llorens et al.'s slicer (minimal)",
        suffix: "_slc_prec",
    },
    Legacy {
        name: "llorens_maximal",
        aliases: &["llorens", "maximal"],
        title: "Llorens et al.'s slicer (maximal)",
        suffix: "_slc",
    },
    Legacy {
        name: "rakow_ctl",
        aliases: &[],
        title: "Rakow's slicer CTL",
        suffix: "_slc_rakow_ctl",
    },
    Legacy { name: "yu", aliases: &[], title: "Yu et al.'s slicer", suffix: "_slc_yu" },
    Legacy {
        name: "rakow_safety",
        aliases: &[],
        title: "Rakow's slicer safety",
        suffix: "_slc_rakow_safety",
    },
];

/// The algorithm that `alg:NAME` means.
pub fn algorithm_name(name: &str) -> &str {
    ALGORITHMS
        .iter()
        .find(|legacy| legacy.aliases.contains(&name))
        .map_or(name, |legacy| legacy.name)
}

/// The items of a list that resolve, each once, and a warning for each that does not.
fn leniently<T: PartialEq>(
    list: &str,
    mut resolve: impl FnMut(&str) -> anyhow::Result<Vec<T>>,
) -> (Vec<T>, Vec<String>) {
    let (mut found, mut warnings) = (Vec::new(), Vec::new());
    for item in names::split(list) {
        for one in resolve(&item)
            .map_err(|error| warnings.push(format!("ignoring the {error}")))
            .unwrap_or_default()
        {
            if !found.contains(&one) {
                found.push(one);
            }
        }
    }
    warnings.iter().for_each(crate::terminal::warn);
    (found, warnings)
}

fn properties(list: &str) -> (Vec<Property>, Vec<String>) {
    leniently(list, |name| names::properties([name]))
}
