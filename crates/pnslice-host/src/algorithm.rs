//! An algorithm that the host knows.

use std::fmt;
use std::path::PathBuf;

use pnslice_core::boundary;
use pnslice_core::{Description, Feature, Need, Reducer, Request, Slicer};
use serde::{Deserialize, Serialize};

use crate::entry::Entry;
use crate::program::Launch;

/// An algorithm that is linked into the program. It is called through the same ABI as a library's.
#[derive(Clone, Copy)]
pub struct Builtin(pub(crate) Entry);

impl Builtin {
    pub fn of<S: Slicer>() -> Self {
        Self(Entry::Slicer(boundary::entry::<S>()))
    }

    pub fn reducer<R: Reducer>() -> Self {
        Self(Entry::Reducer(boundary::reducer_entry::<R>()))
    }
}

/// Where an algorithm's code is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// In the dynamic library or the plugin program at this path.
    Library(PathBuf),
    /// Linked into the host.
    Builtin,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Library(path) => path.display().fmt(f),
            Self::Builtin => f.write_str("builtin"),
        }
    }
}

/// Why an algorithm does not take an option.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    #[error("{algorithm} has no option {key:?}; {}", if known.is_empty() { "it has none".into() } else { format!("it has {}", known.join(", ")) })]
    Unknown { algorithm: String, key: String, known: Vec<String> },
    #[error("{algorithm}.{key} cannot be {value:?}; it is one of {}", choices.join(", "))]
    Value { algorithm: String, key: String, value: String, choices: Vec<String> },
}

/// How an algorithm is called.
#[derive(Clone)]
pub(crate) enum Code {
    Loaded(Entry),
    /// Only a worker has loaded the algorithm's library.
    InWorker,
    Program(Launch),
}

/// An algorithm, with the options that the user has set.
#[derive(Clone)]
pub struct Algorithm {
    pub(crate) description: Description,
    pub(crate) origin: Origin,
    /// The algorithm's position among those of its origin.
    pub(crate) index: usize,
    pub(crate) code: Code,
    pub(crate) requested: bool,
    pub(crate) is_stock: bool,
    /// The name that the algorithm gives itself. Its description has the label, if there is one.
    pub(crate) own_name: String,
    pub(crate) settings: Vec<(String, String)>,
}

impl Algorithm {
    pub fn name(&self) -> &str {
        &self.description.name
    }

    /// The name that the algorithm gives itself, whatever its label.
    pub fn own_name(&self) -> &str {
        &self.own_name
    }

    /// Whether the algorithm is one of pnslice's own, from where pnslice is installed.
    pub fn is_stock(&self) -> bool {
        self.is_stock
    }

    pub fn description(&self) -> &Description {
        &self.description
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// Whether the algorithm comes from a library that the user named.
    pub fn was_requested(&self) -> bool {
        self.requested
    }

    /// The options that were [set](Self::set).
    pub fn settings(&self) -> &[(String, String)] {
        &self.settings
    }

    /// Sets one of the options that the algorithm declares.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), OptionError> {
        let (algorithm, options) = (self.name().to_owned(), &self.description.options);
        let Some(option) = options.iter().find(|option| option.key == key) else {
            let known = options.iter().map(|option| option.key.clone()).collect();
            return Err(OptionError::Unknown { algorithm, key: key.into(), known });
        };
        if !option.choices.is_empty() && !option.choices.iter().any(|choice| choice == value) {
            let choices = option.choices.clone();
            return Err(OptionError::Value {
                algorithm,
                key: key.into(),
                value: value.into(),
                choices,
            });
        }
        self.settings.retain(|(known, _)| known != key);
        self.settings.push((key.into(), value.into()));
        Ok(())
    }

    /// The request with every declared option: its own value, else the setting, else the default.
    pub(crate) fn complete<'a>(&self, request: &Request<'a>) -> Request<'a> {
        let settings = self.settings.iter().map(|(key, value)| (key, value));
        let defaults = self.description.options.iter().map(|option| (&option.key, &option.default));
        settings.chain(defaults).fold(request.clone(), |request, (key, value)| {
            if request.option(key).is_some() { request } else { request.with_option(key, value) }
        })
    }

    /// Why the algorithm cannot take this request, if it cannot.
    pub(crate) fn objection(&self, request: &Request) -> Option<String> {
        let Description { features, needs, .. } = &self.description;
        let lacking: Vec<_> = request
            .net()
            .features()
            .iter()
            .filter(|feature| !features.contains(feature))
            .map(ToString::to_string)
            .collect();
        if !lacking.is_empty() {
            return Some(format!(
                "it does not handle these features of the net: {}",
                lacking.join(", ")
            ));
        }
        if request.goal().is_some() && !features.contains(&Feature::Goals) {
            return Some("it does not take conditions or transitions to fire".into());
        }
        let is_met = |need: &&Need| match need {
            Need::Sequence => request.sequence().is_some(),
            Need::Level => request.level().is_some(),
            _ => false,
        };
        if let Some(need) = needs.iter().find(|need| !is_met(need)) {
            return Some(format!("it needs a {need}"));
        }
        let about = &self.description;
        match request.level()? {
            _ if !about.is_reducer() => Some("it is a slicer, not a reducer".into()),
            level if about.keeps(level) => None,
            level => Some(format!("it does not keep the level {level}")),
        }
    }
}

impl fmt::Debug for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.name(), self.origin)
    }
}
