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
    /// A row of the library's own engine has no algorithm.
    pub fn of(&self, algorithm: Option<&Algorithm>, algorithms: &Algorithms) -> String {
        let (net, original, order) = (self.model.net(), self.opened.model.net(), self.order);
        let mut words = vec!["pnslice".into()];
        words.extend(order.reduce.map(|_| "reduce".into()));
        words.push(shell::operand(self.model.file()));
        words.extend(order.query(self.model).arguments(self.model).unwrap_or_default());
        let mut option = |name: &str, value: String| words.extend([name.into(), value]);
        algorithm.iter().for_each(|it| option("-a", it.name().into()));
        order
            .fair
            .iter()
            .filter(|_| self.section.ruling.is_some())
            .for_each(|it| option("--fair", it.clone()));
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
            && algorithm.is_some_and(|it| it.description().needs.contains(&Need::Sequence))
        {
            option("--sequence", spell_list(net, sequence));
        }
        for algorithm in algorithm.iter() {
            for (key, value) in algorithm.settings() {
                option("--set", format!("{}.{key}={value}", algorithm.name()));
            }
        }

        let plugins = algorithms.plugins();
        for library in
            plugins.spelled_libraries().filter(|_| algorithm.is_some_and(Algorithm::was_requested))
        {
            option("--plugin", library);
        }
        plugins.folders.iter().for_each(|folder| option("--plugin-dir", shell::operand(folder)));
        self.opened.picked.iter().for_each(|id| option("--net", id.clone()));
        shell::command(words.iter().map(String::as_str))
    }
}
