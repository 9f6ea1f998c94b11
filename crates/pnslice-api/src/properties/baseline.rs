//! Whether slices preserve some properties.

use std::borrow::Cow;

use pnslice_analysis::{Analysis, Change, Property, analyse};
use pnslice_core::{Budget, Control, Net};

use crate::model::Model;
use crate::names::labels::Labels;
use crate::observer::{Observer, task};
use crate::properties::{unbound, words};
pub use crate::report::row::Preservation;
use crate::report::row::Row;

/// The values of some properties on a net, to hold its slices against.
pub struct Baseline {
    model: Model,
    properties: Vec<Property>,
    analysis: Analysis,
}

fn decide(net: &Net, properties: &[Property], budget: Budget, observer: &dyn Observer) -> Analysis {
    if properties.is_empty() {
        return Analysis::default();
    }
    task(observer, "properties", || analyse(net, properties, &Control::new(budget, observer)))
}

impl Baseline {
    /// Decides the properties on the net.
    pub fn new(
        model: &Model,
        properties: &[Property],
        budget: Budget,
        observer: &dyn Observer,
    ) -> Self {
        let analysis = unbound::correct(model, decide(model.net(), properties, budget, observer));
        Self { model: model.clone(), properties: properties.to_vec(), analysis }
    }

    /// What became of each property in the slice of a row. Without a slice, nothing did.
    pub fn compare(&self, row: &Row, budget: Budget, observer: &dyn Observer) -> Preservation {
        let (net, mut result) = (self.model.net(), Preservation::default());
        let Some(slice) = row.slice.as_ref().filter(|_| !self.properties.is_empty()) else {
            return result;
        };
        // The same net has the same values, even those too hard to compute.
        let Cow::Owned(slice) = slice.to_net(net) else {
            for property in &self.properties {
                let value = words::value(&self.analysis.findings[property].value);
                result.changes.insert(*property, Change::Kept);
                result.values.insert(*property, [value.clone(), value]);
            }
            return result;
        };
        let analysis = decide(&slice, &self.properties, budget, observer);
        let (labels, mut faults) = (Labels::new(&slice), Vec::new());
        for property in &self.properties {
            let (before, after) = (&self.analysis.findings[property], &analysis.findings[property]);
            let change = Change::between((net, &before.value), (&slice, &after.value));
            result.changes.insert(*property, change);
            let values = [before, after].map(|finding| words::value(&finding.value));
            result.values.insert(*property, values.clone());
            if change != Change::Kept {
                let evidence = match after.evidence {
                    Some(_) => format!(" ({})", words::remark(&labels, after)),
                    None => String::new(),
                };
                let [before, after] = values;
                faults.push(format!(
                    "{property} {change}: {before} in the net, {after} in the slice{evidence}"
                ));
            }
        }
        result.fault = (!faults.is_empty()).then(|| faults.join("; "));
        result
    }
}
