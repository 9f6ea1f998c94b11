//! Folders as the Model Checking Contest publishes them: `model.pnml`, and a file of formulas for
//! each examination.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pnslice_api::stem;

const EXAMINATIONS: [&str; 8] = [
    "CTLCardinality",
    "CTLFireability",
    "LTLCardinality",
    "LTLFireability",
    "ReachabilityCardinality",
    "ReachabilityDeadlock",
    "ReachabilityFireability",
    "UpperBounds",
];

pub struct Instance<'a> {
    pub net: &'a Path,
    pub examinations: Vec<&'a Path>,
}

fn is_called(file: &Path, stems: &[&str], extension: &str) -> bool {
    let name = file.to_string_lossy();
    stems.contains(&stem(file).as_str()) && name.trim_end_matches(".gz").ends_with(extension)
}

/// The instances among some files, by their folders.
pub fn instances(files: &[PathBuf]) -> BTreeMap<&Path, Instance<'_>> {
    let nets = files.iter().filter(|file| is_called(file, &["model"], ".pnml"));
    let mut instances: BTreeMap<_, _> = nets
        .filter_map(|net| Some((net.parent()?, Instance { net, examinations: Vec::new() })))
        .collect();
    for file in files.iter().filter(|file| is_called(file, &EXAMINATIONS, ".xml")) {
        if let Some(instance) = file.parent().and_then(|folder| instances.get_mut(folder)) {
            instance.examinations.push(file);
        }
    }
    instances.retain(|_, instance| !instance.examinations.is_empty());
    instances
}
