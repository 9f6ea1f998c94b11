//! The Model Checking Contest's property XML.

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::shape::{Observed, Shape};
use crate::{Class, Formula, MOST_DEPTH, Names};

/// An element that is still open, with what its content came to.
struct Open {
    name: String,
    text: String,
    children: Option<Shape>,
}

pub fn parse(text: &str, names: &dyn Names) -> Result<Vec<Formula>, (usize, String)> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser {
        names,
        open: Vec::new(),
        id: None,
        observed: Observed::default(),
        formulas: Vec::new(),
    };
    loop {
        let step = reader
            .read_event()
            .map_err(|error| format!("malformed XML: {error}"))
            .and_then(|event| parser.take(event));
        if !step.map_err(|message| (reader.buffer_position() as usize, message))? {
            return Ok(parser.formulas);
        }
    }
}

struct Parser<'a> {
    names: &'a dyn Names,
    open: Vec<Open>,
    id: Option<String>,
    observed: Observed,
    formulas: Vec<Formula>,
}

impl Parser<'_> {
    /// Takes one event, and tells whether more follow.
    fn take(&mut self, event: Event) -> Result<bool, String> {
        let depth = self.open.len();
        match (event, self.open.last_mut()) {
            (Event::Start(_), _) if depth > MOST_DEPTH => {
                return Err(format!("the formula nests deeper than {MOST_DEPTH}"));
            }
            (Event::Start(start), _) => {
                let name = start.local_name().into_inner().to_owned();
                if depth == 0 && name != "property-set" {
                    return Err(format!("the root element is <{name}>, not <property-set>"));
                }
                self.open.push(Open { name, text: String::new(), children: None });
            }
            (Event::End(_), _) => self.close()?,
            (Event::Text(text), Some(open)) => open.text += &text,
            (Event::CData(text), Some(open)) => open.text += &text,
            (Event::GeneralRef(name), Some(open)) => {
                open.text += &quick_xml::escape::unescape(&format!("&{};", &*name))
                    .map_err(|error| error.to_string())?;
            }
            (Event::Eof, Some(open)) => {
                return Err(format!("the file is truncated: it ends inside <{}>", open.name));
            }
            (Event::Eof, None) => return Ok(false),
            _ => {}
        }
        Ok(true)
    }

    fn close(&mut self) -> Result<(), String> {
        let Some(element) = self.open.pop() else { return Ok(()) };
        let shape = match (self.open.len(), element.name.as_str()) {
            (1, "property") => {
                let id = self
                    .id
                    .take()
                    .filter(|id| !id.is_empty())
                    .unwrap_or_else(|| (self.formulas.len() + 1).to_string());
                let shape = element
                    .children
                    .ok_or_else(|| format!("the property {id:?} has no formula"))?;
                self.formulas.push(self.observed.finish(id, shape));
                None
            }
            (2, "id") => {
                self.id = Some(element.text.trim().into());
                None
            }
            (2, "formula") => element.children,
            _ if self.open.get(2).is_some_and(|open| open.name == "formula") => {
                Some(self.operator(&element)?)
            }
            _ => None,
        };
        if let Some((shape, parent)) = shape.zip(self.open.last_mut()) {
            parent.children = Some(parent.children.map_or(shape, |others| others.join(shape)));
        }
        Ok(())
    }

    fn operator(&mut self, element: &Open) -> Result<Shape, String> {
        let operand = || element.children.ok_or_else(|| format!("<{}> is empty", element.name));
        Ok(match element.name.as_str() {
            "place" => {
                self.observed.places.insert(self.names.place(element.text.trim())?);
                Shape::State
            }
            "transition" => {
                self.observed.transitions.insert(self.names.transition(element.text.trim())?);
                Shape::State
            }
            "deadlock" => {
                self.observed.meet(Class::Deadlock);
                Shape::State
            }
            "next" => {
                self.observed.meet(Class::Next);
                Shape::Temporal
            }
            "true" | "false" | "integer-constant" => Shape::State,
            "place-bound" => operand().map(|_| Shape::Reachability)?,
            "negation" => operand()?.not(),
            "finally" => operand()?.finally(),
            "globally" => operand()?.globally(),
            "until" => operand().map(|_| Shape::Temporal)?,
            "exists-path" => operand()?.on_some_path(),
            "all-paths" => operand()?.on_all_paths(),
            "conjunction" | "disjunction" | "before" | "reach" | "is-fireable" | "tokens-count"
            | "integer-le" | "integer-lt" | "integer-ge" | "integer-gt" | "integer-eq"
            | "integer-ne" | "integer-sum" | "integer-difference" | "integer-product" => operand()?,
            other => return Err(format!("unknown operator <{other}>")),
        })
    }
}
