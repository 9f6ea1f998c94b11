//! Version 1 of the protocol. Released programs rely on it: keys may be added, and never change.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read};
use std::process::ChildStdout;

use pnslice_core::{
    Answer, Condition, Description, Feature, Goal, Need, Net, PlaceId, Promise, Request, Row,
    Status, TransitionId,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::process::Loss;

pub const PROTOCOL: &str = "pnslice-slicer";
pub const VERSION: u64 = 1;
pub const CANCEL: &[u8] = b"{\"type\":\"cancel\"}\n";

/// The longest line that a program may send. This much holds the answer for a net of five million
/// nodes.
const LONGEST_LINE: u64 = 64 << 20;
/// A text from a program is cut to this many characters, since reports show it in one line.
const LONGEST_TEXT: usize = 500;

/// What the host says.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Order<'a> {
    Hello {
        protocol: &'static str,
        version: u64,
    },
    Net {
        places: Vec<Place<'a>>,
        transitions: Vec<Transition<'a>>,
    },
    Slice {
        id: u64,
        algorithm: &'a str,
        criterion: &'a [PlaceId],
        sequence: Option<&'a [TransitionId]>,
        goal: Option<Aim>,
        options: BTreeMap<&'a str, &'a str>,
        seconds: f64,
        memory: u64,
        threads: usize,
    },
}

#[derive(Serialize)]
struct Place<'a> {
    id: &'a str,
    name: Option<&'a str>,
    tokens: u64,
    capacity: Option<u64>,
}

#[derive(Serialize)]
struct Transition<'a> {
    id: &'a str,
    name: Option<&'a str>,
    inputs: Vec<(PlaceId, u64)>,
    outputs: Vec<(PlaceId, u64)>,
    inhibitors: Vec<(PlaceId, u64)>,
    resets: Vec<PlaceId>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Aim {
    Reach(Test),
    Fire(Vec<TransitionId>),
}

#[derive(Serialize)]
#[serde(tag = "is", rename_all = "snake_case")]
enum Test {
    Sum { terms: Vec<(PlaceId, i64)>, least: i128 },
    Fireable { transition: TransitionId },
    Deadlock,
    Not { of: Box<Test> },
    All { of: Vec<Test> },
    Any { of: Vec<Test> },
}

impl From<&Condition> for Test {
    fn from(condition: &Condition) -> Self {
        let parts = || condition.parts().iter().map(Self::from).collect();
        match condition {
            Condition::Sum(sum) => Self::Sum { terms: sum.terms().into(), least: sum.least() },
            &Condition::Fireable(transition) => Self::Fireable { transition },
            Condition::Not(inner) => Self::Not { of: Box::new(Self::from(&**inner)) },
            Condition::All(_) => Self::All { of: parts() },
            Condition::Any(_) => Self::Any { of: parts() },
            _ => Self::Deadlock,
        }
    }
}

fn line(order: &Order) -> Vec<u8> {
    let mut bytes = serde_json::to_vec(order).expect("every key is a string");
    bytes.push(b'\n');
    bytes
}

pub fn hello() -> Vec<u8> {
    line(&Order::Hello { protocol: PROTOCOL, version: VERSION })
}

pub fn net(net: &Net) -> Vec<u8> {
    let arcs = |row: Row<PlaceId>| row.arcs().collect();
    let place = |it| Place {
        id: net.id(it),
        name: net.name(it),
        tokens: net.tokens(it),
        capacity: net.capacity(it),
    };
    let transition = |it| Transition {
        id: net.id(it),
        name: net.name(it),
        inputs: arcs(net.inputs(it)),
        outputs: arcs(net.outputs(it)),
        inhibitors: arcs(net.inhibitors(it)),
        resets: net.resets(it).nodes().collect(),
    };
    line(&Order::Net {
        places: net.places().map(place).collect(),
        transitions: net.transitions().map(transition).collect(),
    })
}

pub fn question(id: u64, algorithm: &str, request: &Request) -> Vec<u8> {
    let budget = request.control().budget();
    let aim = |goal: &Goal| match goal {
        Goal::Fire(transitions) => Aim::Fire(transitions.clone()),
        other => Aim::Reach((&other.condition()).into()),
    };
    line(&Order::Slice {
        id,
        algorithm,
        criterion: request.criterion(),
        sequence: request.sequence(),
        goal: request.goal().map(aim),
        options: request.options().collect(),
        seconds: budget.time.as_secs_f64(),
        memory: budget.memory,
        threads: budget.threads,
    })
}

/// What a program says.
#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Said {
    Hello {
        protocol: String,
        version: u64,
        #[serde(default)]
        algorithms: Vec<Offer>,
    },
    Progress {
        text: String,
    },
    Log {
        text: String,
    },
    Answer(Reply),
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Offer {
    name: String,
    title: Option<String>,
    version: String,
    citation: String,
    summary: String,
    promises: Vec<Promise>,
    features: Vec<Feature>,
    needs: Vec<Need>,
    options: Vec<Setting>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Setting {
    key: String,
    default: String,
    choices: Vec<String>,
    help: String,
}

impl From<Offer> for Description {
    fn from(offer: Offer) -> Self {
        let about = Self::new(&offer.name, offer.title.as_ref().unwrap_or(&offer.name));
        let about = about.version(&offer.version).citation(&offer.citation).summary(&offer.summary);
        // Only a library can be a reducer.
        let needs = offer.needs.into_iter().filter(|need| *need != Need::Level);
        let about = needs.fold(about.promises(offer.promises).handles(offer.features), Self::needs);
        offer.options.iter().fold(about, |about, it| {
            about.option(
                &it.key,
                &it.default,
                &it.choices.iter().map(String::as_str).collect::<Vec<_>>(),
                &it.help,
            )
        })
    }
}

#[derive(Deserialize)]
pub struct Reply {
    pub id: u64,
    pub seconds: Option<f64>,
    status: Status,
    #[serde(default)]
    places: Vec<PlaceId>,
    #[serde(default)]
    transitions: Vec<TransitionId>,
    witness: Option<Vec<TransitionId>>,
    optimal: Option<bool>,
    lower_bound: Option<u64>,
    reason: Option<String>,
    #[serde(default)]
    statistics: BTreeMap<String, Value>,
}

impl From<Reply> for Answer {
    fn from(reply: Reply) -> Self {
        let mut answer = Self::unknown(shortened(&reply.reason.unwrap_or_default(), LONGEST_TEXT));
        (answer.status, answer.places, answer.transitions) =
            (reply.status, reply.places, reply.transitions);
        (answer.witness, answer.optimal, answer.lower_bound) =
            (reply.witness, reply.optimal, reply.lower_bound);
        reply.statistics.iter().fold(answer, |answer, (key, value)| {
            answer.with_statistic(key, value.as_str().map_or_else(|| value.to_string(), Into::into))
        })
    }
}

fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// An answer with a value of the wrong kind, as a failure that says which value and what belongs there.
fn ill_formed_answer(line: &[u8]) -> Option<Said> {
    let said: Value =
        serde_json::from_slice(line).ok().filter(|it: &Value| it["type"] == "answer")?;
    let shown = |value: &Value| shortened(&value.to_string(), 60);
    let nodes = |(key, kind): (&str, &str)| match said.get(key)? {
        Value::Null if key == "witness" => None,
        Value::Array(items) => {
            let stray =
                items.iter().find(|it| it.as_u64().is_none_or(|at| at > u32::MAX.into()))?;
            Some(format!(
                "its {key} must be numbers, and one is {}; a {kind} goes by its position in the net, from 0",
                shown(stray)
            ))
        }
        other => Some(format!("its {key} must be a list of numbers, not {}", shown(other))),
    };
    let wrong = |key: &str, is_right: fn(&Value) -> bool, right: &str| {
        let value = &said[key];
        (!is_right(value)).then(|| format!("its {key} must be {right}, not {}", shown(value)))
    };
    let lists = [("places", "place"), ("transitions", "transition"), ("witness", "transition")];
    let statuses = "ok, no_slice, unknown, unsupported or failed";
    let fault = (lists.into_iter().find_map(nodes))
        .or_else(|| wrong("status", |it| Status::deserialize(it).is_ok(), statuses))
        .or_else(|| wrong("optimal", |it| it.is_null() || it.is_boolean(), "true or false"))
        .or_else(|| wrong("lower_bound", |it| it.is_null() || it.is_u64(), "a whole number from 0"))
        .or_else(|| wrong("reason", |it| it.is_null() || it.is_string(), "a text"))?;
    let reason = format!("invalid answer: {fault}");
    let failure = serde_json::json!({"id": said["id"], "status": "failed", "reason": reason});
    serde_json::from_value(failure).ok().map(Said::Answer)
}

/// The next message. Blank lines are skipped.
pub fn read(output: &mut BufReader<ChildStdout>) -> Option<Result<Said, Loss>> {
    let (mut line, mut within) = (Vec::new(), output.take(LONGEST_LINE));
    while line.trim_ascii().is_empty() {
        line.clear();
        let length = within.read_until(b'\n', &mut line).ok()?;
        if within.limit() == 0 {
            return Some(Err(Loss::Nonsense(format!(
                "it printed a line of over {} MiB",
                LONGEST_LINE >> 20
            ))));
        }
        (length > 0).then_some(())?;
    }
    Some(
        serde_json::from_slice(&line)
            .or_else(|error| ill_formed_answer(&line).ok_or(error))
            .map_err(|error| {
                let text = shortened(&String::from_utf8_lossy(line.trim_ascii()), 60);
                Loss::Nonsense(format!(
                    "it printed {text:?}, which is no message ({})",
                    shortened(&error.to_string(), 120)
                ))
            }),
    )
}
