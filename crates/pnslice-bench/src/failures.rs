//! What went wrong in a bench, summed up by cause.

use std::fmt;

use pnslice_api::core::Status;
use pnslice_api::text::counted;
use serde::Serialize;

use crate::results::Row;

/// The kinds of row that owe an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    Refuted,
    Failed,
    Unknown,
}

/// The rows of one algorithm that went wrong in the same way. The first of them stands for all.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Failures {
    pub kind: Cause,
    pub count: usize,
    /// For refuted answers, the promise that they break.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub promise: Option<String>,
    pub reason: String,
    pub case: usize,
    pub net: String,
    /// For refuted answers, the command line that shows the first again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub command: Option<String>,
}

/// A reason without what differs from case to case: its numbers, and the names in quotes.
fn pattern(reason: &str) -> String {
    reason.split('"').step_by(2).flat_map(str::chars).filter(|it| !it.is_ascii_digit()).collect()
}

impl Failures {
    /// The groups among some rows: the refuted first, and then the largest.
    pub(crate) fn among(rows: &[&Row]) -> Vec<Self> {
        let mut groups = std::collections::BTreeMap::<_, Self>::new();
        for one in rows.iter().filter_map(|row| Self::of(row)) {
            let key = (one.kind, one.promise.clone().unwrap_or_else(|| pattern(&one.reason)));
            groups.entry(key).and_modify(|group| group.count += 1).or_insert(one);
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_by_key(|group| (group.kind, std::cmp::Reverse(group.count)));
        groups
    }

    fn of(row: &Row) -> Option<Self> {
        let (kind, reason) = match (&row.refuted, row.status) {
            (Some(refuted), _) => (Cause::Refuted, Some(&refuted.reason)),
            (_, Status::Failed) => (Cause::Failed, row.reason.as_ref()),
            (_, Status::Unknown) => (Cause::Unknown, row.reason.as_ref()),
            _ => return None,
        };
        Some(Self {
            kind,
            count: 1,
            promise: row.refuted.as_ref().map(|it| it.promise.to_string()),
            reason: reason.cloned().unwrap_or_default(),
            case: row.case,
            net: row.net.clone(),
            command: row.refuted.as_ref().map(|it| it.command.clone()),
        })
    }
}

/// What follows the algorithm's name in a sentence.
impl fmt::Display for Failures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match (&self.promise, self.kind) {
            (Some(promise), _) => format!("broke its promise {promise}"),
            (_, Cause::Failed) => "failed".into(),
            _ => "had no answer".into(),
        };
        let (cases, first) =
            (counted(self.count, "case"), if self.count > 1 { "first " } else { "" });
        write!(f, "{what} in {cases}, {first}in case {} ({}): {}", self.case, self.net, self.reason)
    }
}
