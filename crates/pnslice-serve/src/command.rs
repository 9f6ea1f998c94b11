//! The command line that does what a run did.

use pnslice_api::core::{Need, TransitionId};
use pnslice_api::{Algorithm, Algorithms, Model, Section, shell, spell, spell_list};

use crate::json::Order;
use crate::opened::Opened;

pub struct Command<'a> {
    pub opened: &'a Opened,
    /// The net at the marking that was sliced from.
    pub model: &'a Model,
    pub order: &'a Order,
    pub section: &'a Section,
    pub sequence: Option<&'a [TransitionId]>,
}

impl Command<'_> {
    pub fn of(&self, algorithm: &Algorithm, algorithms: &Algorithms) -> String {
        let (net, original, order) = (self.model.net(), self.opened.model.net(), self.order);
        let mut words = vec!["pnslice".into()];
        words.extend(order.reduce.map(|_| "reduce".into()));
        words.push(shell::operand(self.model.file()));
        words.extend(order.query().arguments(self.model).unwrap_or_default());
        let mut option = |name: &str, value: String| words.extend([name.into(), value]);
        option("-a", algorithm.name().into());
        order.reduce.iter().for_each(|_| option("--keep", self.section.level.name().into()));

        let changed =
            self.model.own_places().filter(|&place| net.tokens(place) != original.tokens(place));
        let changed: Vec<_> = changed
            .map(|place| format!("{}={}", spell(net.id(place)), net.tokens(place)))
            .collect();
        if !changed.is_empty() {
            option("--marking", changed.join(","));
        }
        if let Some(sequence) = self.sequence
            && algorithm.description().needs.contains(&Need::Sequence)
        {
            option("--sequence", spell_list(net, sequence));
        }
        for (key, value) in algorithm.settings() {
            option("--set", format!("{}.{key}={value}", algorithm.name()));
        }

        let plugins = algorithms.plugins();
        for library in plugins.spelled_libraries().filter(|_| algorithm.was_requested()) {
            option("--plugin", library);
        }
        plugins.folders.iter().for_each(|folder| option("--plugin-dir", shell::operand(folder)));
        self.opened.picked.iter().for_each(|id| option("--net", id.clone()));
        shell::command(words.iter().map(String::as_str))
    }
}
