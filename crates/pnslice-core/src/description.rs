//! What an algorithm says of itself.

use std::fmt;

use crate::Level;

/// Defines an enum that crosses the ABI as a string, so that either side may know more words.
macro_rules! vocabulary {
    ($(#[$doc:meta])* $name:ident { $($(#[$word_doc:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(from = "String", into = "String"))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$word_doc])* $variant,)*
            /// A word that this version does not know.
            Other(String),
        }

        impl From<String> for $name {
            fn from(word: String) -> Self {
                match word.as_str() {
                    $($word => Self::$variant,)*
                    _ => Self::Other(word),
                }
            }
        }

        impl From<$name> for String {
            fn from(word: $name) -> Self {
                word.to_string()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $word,)*
                    Self::Other(word) => word,
                })
            }
        }
    };
}

vocabulary! {
    /// A guarantee of an algorithm. `pnslice check-plugin` tests each one that it declares.
    Promise {
        /// The algorithm's answers are well-formed parts of the net, and their witnesses replay.
        Subnet = "subnet",
        /// Each kept transition keeps all its guards.
        InputsKept = "inputs_kept",
        /// Every increasing sequence of the net has a subsequence that is one of the slice.
        Maximal = "maximal",
        /// An optimal answer is just what a shortest increasing sequence needs.
        Shortest = "shortest",
        /// An optimal answer has the fewest transitions of any slice.
        Smallest = "smallest",
        /// The slice reaches the same markings of the criterion as the net.
        Safety = "safety",
        /// The slice satisfies the same CTL* formulas without next over the criterion, when the
        /// net is fair to the slice.
        Ctl = "ctl",
        /// The witness is a subsequence of the given run, with all of its goal steps.
        Trace = "trace",
        /// The same request gives the same settled answer, on any number of threads.
        Deterministic = "deterministic",
        /// The algorithm returns promptly once cancelled.
        Cancellable = "cancellable",
        /// The algorithm's reductions are well-formed, and their runs lift.
        Lifts = "lifts",
        /// The algorithm reduces at [`Level::Markings`].
        Markings = "markings",
        /// The algorithm reduces at [`Level::Linear`].
        Linear = "linear",
        /// The algorithm reduces at [`Level::Branching`].
        Branching = "branching",
        /// The algorithm reduces at [`Level::Steps`].
        Steps = "steps",
    }
}

impl Promise {
    /// Whether keeping this promise takes a search, so that the answer may be long in coming.
    pub fn needs_search(&self) -> bool {
        matches!(self, Self::Shortest | Self::Smallest)
    }
}

vocabulary! {
    /// What an algorithm handles: something that a net may have beyond places, transitions and weighted
    /// arcs, or a way of being asked.
    Feature {
        /// Inhibitor arcs.
        Inhibitor = "inhibitor",
        /// Reset arcs.
        Reset = "reset",
        /// Place capacities.
        Capacity = "capacity",
        /// Questions with a [`Goal`](crate::Goal).
        Goals = "goals",
        /// Coloured nets of which only the structure is known. The algorithm looks at neither
        /// tokens nor weights.
        Structure = "structure",
        /// The algorithm builds on what a search for a shortest run has proved. That search's
        /// witness comes as the request's sequence, and after its "never" the algorithm is not
        /// asked.
        Hints = "hints",
        /// The algorithm can give the reason for a "never" with its answer. Only a stock
        /// algorithm's reason is shown.
        Reasons = "reasons",
        /// The algorithm is picked first among those that suit a question for which the user has
        /// named none.
        Preferred = "preferred",
    }
}

impl From<Level> for Promise {
    fn from(level: Level) -> Self {
        level.name().to_owned().into()
    }
}

impl Feature {
    /// Inhibitor arcs, reset arcs and capacities.
    pub const EXTENDED: [Self; 3] = [Self::Inhibitor, Self::Reset, Self::Capacity];

    /// Whether this feature is a way of being asked, and not something that a net has.
    pub fn is_ability(&self) -> bool {
        matches!(
            self,
            Self::Goals | Self::Structure | Self::Hints | Self::Reasons | Self::Preferred
        )
    }
}

vocabulary! {
    /// Input that an algorithm needs besides the net and the criterion.
    Need {
        /// A firing sequence.
        Sequence = "sequence",
        /// A [`Level`] to keep. Every reducer needs one, and no slicer does.
        Level = "level",
    }
}

/// An algorithm's name, promises and options.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Description {
    /// The name on the command line and in file names: ASCII letters, digits, `_` and `-`.
    pub name: String,
    /// The name for people.
    pub title: String,
    /// The algorithm's own version.
    pub version: String,
    /// Where the algorithm was published.
    pub citation: String,
    /// What the algorithm's slices are, in a sentence.
    pub summary: String,
    /// What the algorithm guarantees.
    pub promises: Vec<Promise>,
    /// The features of nets, and the ways of being asked, that the algorithm handles.
    pub features: Vec<Feature>,
    /// The further input that the algorithm needs.
    pub needs: Vec<Need>,
    /// The algorithm's options.
    pub options: Vec<OptionDescription>,
}

/// One option of an algorithm, set by `--set NAME.KEY=VALUE`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct OptionDescription {
    /// The option's name.
    pub key: String,
    /// The option's value when the user gives none.
    pub default: String,
    /// The values allowed; empty when any is.
    pub choices: Vec<String>,
    /// What the option does.
    pub help: String,
}

impl Description {
    /// An algorithm for plain nets, with the two promises that the host demands of every answer:
    /// [`Promise::Subnet`] and [`Promise::InputsKept`].
    pub fn new(name: &str, title: &str) -> Self {
        let promises = vec![Promise::Subnet, Promise::InputsKept];
        Self { name: name.into(), title: title.into(), promises, ..Self::default() }
    }

    /// A reducer for plain nets that can keep `level` and the levels below it.
    pub fn reducer(name: &str, title: &str, level: Level) -> Self {
        let levels = Level::ALL.iter().filter(|&&each| each <= level).map(|&each| each.into());
        let promises = [Promise::Lifts].into_iter().chain(levels).collect();
        Self { promises, needs: vec![Need::Level], ..Self::new(name, title) }
    }

    /// Whether the algorithm is a reducer.
    pub fn is_reducer(&self) -> bool {
        self.needs.contains(&Need::Level)
    }

    /// Whether a reducer keeps this level, outright or [with fairness](Self::needs_fairness_at).
    pub fn keeps(&self, level: Level) -> bool {
        self.promises.contains(&level.into()) || self.needs_fairness_at(level)
    }

    /// Whether a reducer keeps this level only when the net is fair to its result, as
    /// [`Promise::Ctl`] has it. Such a result says nothing of deadlocks.
    pub fn needs_fairness_at(&self, level: Level) -> bool {
        matches!(level, Level::Linear | Level::Branching)
            && self.promises.contains(&Promise::Ctl)
            && !self.promises.contains(&level.into())
    }

    /// Sets the version.
    pub fn version(self, version: &str) -> Self {
        Self { version: version.into(), ..self }
    }

    /// Sets the citation.
    pub fn citation(self, citation: &str) -> Self {
        Self { citation: citation.into(), ..self }
    }

    /// Sets the summary.
    pub fn summary(self, summary: &str) -> Self {
        Self { summary: summary.into(), ..self }
    }

    /// Adds promises.
    pub fn promises(mut self, promises: impl IntoIterator<Item = Promise>) -> Self {
        for promise in promises {
            if !self.promises.contains(&promise) {
                self.promises.push(promise);
            }
        }
        self
    }

    /// Adds net features that the algorithm handles. On a net with others it is `unsupported`.
    pub fn handles(mut self, features: impl IntoIterator<Item = Feature>) -> Self {
        self.features.extend(features);
        self
    }

    /// Adds input without which the algorithm does not run.
    pub fn needs(mut self, need: Need) -> Self {
        self.needs.push(need);
        self
    }

    /// Adds an option. With no `choices`, it takes any value.
    pub fn option(mut self, key: &str, default: &str, choices: &[&str], help: &str) -> Self {
        self.options.push(OptionDescription {
            key: key.into(),
            default: default.into(),
            choices: choices.iter().map(|&choice| choice.into()).collect(),
            help: help.into(),
        });
        self
    }
}
