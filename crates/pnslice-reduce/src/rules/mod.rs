//! The rules, one to a file.

mod alike;
mod delay;
mod exclusive;
mod hasten;
mod implicit;
mod irrelevant;
mod khan;
mod passed_test;
mod pool;
mod prefire;
mod shadowed;
mod shortcut;
mod starved;
mod twin;
mod unread;

use crate::rule::Rule;

/// The rules of `structural`, in the order in which they are tried.
pub const RULES: &[Rule] = &[
    starved::RULE,
    irrelevant::RULE,
    twin::RULE,
    unread::RULE,
    passed_test::RULE,
    shadowed::RULE,
    prefire::RULE,
    hasten::RULE,
    delay::RULE,
    pool::RULE,
    shortcut::RULE,
    alike::RULE,
    exclusive::RULE,
    implicit::RULE,
];

/// The one rule of Khan's abstract slicing.
pub const KHAN: Rule = khan::RULE;
