//! LoLA's text formulas, such as `EF (p > 0 AND FIREABLE(t))`. Each ends at `;` or with its line.

use crate::shape::{Observed, Shape};
use crate::{Class, Formula, MOST_DEPTH, Names};

type Fault = (usize, String);

const COMPARISONS: [&str; 9] = ["<=", ">=", "<>", "!=", "==", "=", "#", "<", ">"];
const ARITHMETIC: [&str; 3] = ["+", "-", "*"];
const CONNECTIVES: [&str; 9] = ["AND", "OR", "XOR", "<->", "->", "&&", "||", "&", "|"];
const UNTILS: [&str; 4] = ["U", "UNTIL", "R", "RELEASE"];

#[derive(Clone, Copy)]
struct Token<'a> {
    at: usize,
    text: &'a str,
    /// In quotes, so a name whatever it says.
    quoted: bool,
}

pub fn parse(text: &str, names: &dyn Names) -> Result<Vec<Formula>, Fault> {
    let tokens = tokens(text, names)?;
    let mut parser = Parser {
        tokens: &tokens,
        end: text.trim_end().len(),
        names,
        observed: Observed::default(),
        depth: 0,
    };
    let mut formulas = Vec::new();
    while !parser.tokens.is_empty() {
        if parser.eat(&[";", ":", "FORMULA"]) {
            continue;
        }
        let before = parser.tokens;
        let shape = parser.formula()?;
        let last = before[before.len() - parser.tokens.len() - 1];
        if parser.tokens.first().is_some_and(|next| !text[last.at..next.at].contains('\n'))
            && !parser.eat(&[";", ":"])
        {
            return Err(parser.expected("an operator or the end of the formula"));
        }
        formulas.push(parser.observed.finish((formulas.len() + 1).to_string(), shape));
    }
    Ok(formulas)
}

/// LoLA's names may hold operator signs, so `a-b` is one token if the net has such a node.
fn tokens<'a>(text: &'a str, names: &dyn Names) -> Result<Vec<Token<'a>>, Fault> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let at = text.len() - rest.len();
        let until = |from: usize, closer: &str| {
            let end = rest[from..]
                .find(closer)
                .ok_or_else(|| (at, format!("the closing {closer} is missing")));
            end.map(|end| from + end + closer.len())
        };
        let run = |stops: &str| {
            rest.char_indices()
                .take(1 << 12)
                .find(|&(_, c)| c.is_whitespace() || stops.contains(c))
                .map_or(rest.len(), |(end, _)| end)
        };
        let length = match first {
            '{' => until(1, "}")?,
            '#' if at == 0 || text[..at].ends_with('\n') => rest.find('\n').unwrap_or(rest.len()),
            '/' if rest.starts_with("/*") => until(2, "*/")?,
            '"' => {
                let length = until(1, "\"")?;
                tokens.push(Token { at, text: &rest[1..length - 1], quoted: true });
                length
            }
            _ => {
                let mut signs = CONNECTIVES[3..]
                    .iter()
                    .chain(&COMPARISONS)
                    .filter(|sign| rest.starts_with(**sign));
                let length = match (run(",;:(){}"), run(",;:(){}<>=!#+*-&|")) {
                    (whole, _) if whole > 0 && names.is_node(&rest[..whole]) => whole,
                    (_, 0) => signs.next().map_or(first.len_utf8(), |sign| sign.len()),
                    (_, word) => word,
                };
                tokens.push(Token { at, text: &rest[..length], quoted: false });
                length
            }
        };
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    end: usize,
    names: &'a dyn Names,
    observed: Observed,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn is(&self, ahead: usize, words: &[&str]) -> bool {
        self.tokens.get(ahead).is_some_and(|token| !token.quoted && words.contains(&token.text))
    }

    fn eat(&mut self, words: &[&str]) -> bool {
        let found = self.is(0, words);
        self.tokens = &self.tokens[usize::from(found)..];
        found
    }

    fn expect(&mut self, word: &str) -> Result<(), Fault> {
        if self.eat(&[word]) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    fn expected(&self, what: &str) -> Fault {
        match self.tokens.first() {
            Some(token) => (token.at, format!("expected {what}, found {:?}", token.text)),
            None => (self.end, format!("expected {what}, found the end of the file")),
        }
    }

    fn next(&mut self, what: &str) -> Result<Token<'a>, Fault> {
        let punctuation = self.is(0, &["(", ")", ",", ";", ":"]) || self.is(0, &COMPARISONS);
        let (&token, rest) = self
            .tokens
            .split_first()
            .filter(|_| !punctuation)
            .ok_or_else(|| self.expected(what))?;
        self.tokens = rest;
        Ok(token)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err((
                self.expected("").0,
                format!("the formula nests deeper than {MOST_DEPTH}"),
            ));
        }
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Which Boolean operator binds tighter makes no difference to a formula's class.
    fn formula(&mut self) -> Result<Shape, Fault> {
        let mut shape = self.unary()?;
        loop {
            shape = if self.eat(&CONNECTIVES) {
                shape.join(self.unary()?)
            } else if self.eat(&UNTILS) {
                self.unary().map(|_| Shape::Temporal)?
            } else {
                return Ok(shape);
            };
        }
    }

    fn unary(&mut self) -> Result<Shape, Fault> {
        if self.starts_term() {
            self.term()?;
            if !self.eat(&COMPARISONS) {
                return Err(self.expected("a comparison"));
            }
            return self.term().map(|()| Shape::State);
        }
        if self.eat(&["("]) {
            let shape = self.nested(Self::formula)?;
            return self.expect(")").map(|()| shape);
        }
        let token = self.next("a formula")?;
        let letters = match token.text {
            "TRUE" | "FALSE" | "true" | "false" => return Ok(Shape::State),
            "DEADLOCK" | "NODEADLOCK" | "deadlock" => {
                self.observed.meet(Class::Deadlock);
                return Ok(Shape::State);
            }
            "INITIAL" => {
                self.observed.places.extend(self.names.all_places());
                return Ok(Shape::State);
            }
            "FIREABLE" | "UNFIREABLE" => return self.fireable().map(|()| Shape::State),
            "MAX" => return self.factor().map(|()| Shape::Reachability),
            "NOT" | "!" => "!",
            "ALLPATH" => "A",
            "EXPATH" => "E",
            "ALWAYS" => "G",
            "EVENTUALLY" => "F",
            "NEXTSTATE" => "X",
            "REACHABLE" => "EF",
            "INVARIANT" => "AG",
            "IMPOSSIBLE" => "AG!",
            word if !word.is_empty() && word.chars().all(|letter| "AEFGX".contains(letter)) => word,
            word => {
                return Err((
                    token.at,
                    format!("expected a formula or a comparison, found {word:?}"),
                ));
            }
        };
        if letters.contains('X') {
            self.observed.meet(Class::Next);
        }
        // These three bind more loosely than any other operator, and so reach as far as they can.
        let is_loosest = matches!(token.text, "REACHABLE" | "INVARIANT" | "IMPOSSIBLE");
        let operand = self.nested(if is_loosest { Self::formula } else { Self::unary })?;
        Ok(letters.chars().rfold(operand, |shape, letter| match letter {
            '!' => shape.not(),
            'A' => shape.on_all_paths(),
            'E' => shape.on_some_path(),
            'F' => shape.finally(),
            'G' => shape.globally(),
            _ => Shape::Temporal,
        }))
    }

    /// Whether a comparison or an arithmetic sign follows the next word or bracketed group. That
    /// tells `(a + b) > 1` from `(a > 1)`, and a place called `A` from the path quantifier.
    fn starts_term(&self) -> bool {
        let (mut depth, mut after) = (0usize, 0);
        while after < self.tokens.len() && (after == 0 || depth > 0) {
            depth = (depth + usize::from(self.is(after, &["("])))
                .saturating_sub(usize::from(self.is(after, &[")"])));
            after += 1;
        }
        // In `EF -p < 0`, the sign belongs to what follows.
        let is_word = |token: &Token| {
            !token.quoted
                && token.text.chars().all(char::is_alphabetic)
                && !self.names.is_node(token.text)
        };
        if self.is(1, &["-"])
            && self
                .tokens
                .first()
                .is_some_and(|token| is_word(token) && self.names.place(token.text).is_err())
        {
            return false;
        }
        self.is(0, &["-"]) || self.is(after, &COMPARISONS) || self.is(after, &ARITHMETIC)
    }

    fn term(&mut self) -> Result<(), Fault> {
        self.factor()?;
        while self.eat(&ARITHMETIC) {
            self.factor()?;
        }
        Ok(())
    }

    fn factor(&mut self) -> Result<(), Fault> {
        self.eat(&["-"]);
        if self.eat(&["("]) {
            self.nested(Self::term)?;
            return self.expect(")");
        }
        let Token { at, text, quoted } = self.next("a place or a number")?;
        if quoted || !(text == "oo" || text.bytes().all(|byte| byte.is_ascii_digit())) {
            self.observed.places.insert(self.names.place(text).map_err(|message| (at, message))?);
        } else if self.names.is_node(text) {
            // A number that also names a place may mean either. Observing too much is safe.
            self.observed.places.extend(self.names.place(text));
        }
        Ok(())
    }

    fn fireable(&mut self) -> Result<(), Fault> {
        self.expect("(")?;
        loop {
            let Token { at, text, .. } = self.next("a transition")?;
            self.observed
                .transitions
                .insert(self.names.transition(text).map_err(|message| (at, message))?);
            if !self.eat(&[","]) {
                return self.expect(")");
            }
        }
    }
}
