//! GreatSPN's whole-number expressions, over constants.

use crate::Cause;
use crate::error::excerpt;
use crate::number::count;
use crate::text::scanner::Scanner;

/// It keeps the recursion on the stack.
const MOST_DEPTH: usize = 64;

/// The value of an expression with `+ - * /`, brackets, `Min[a,b]` and the like.
pub fn evaluate(
    text: &str,
    constant: &mut dyn FnMut(&str) -> Result<i64, Cause>,
) -> Result<i64, Cause> {
    if text.contains('#') {
        return Err(Cause::Unsupported(format!(
            "counts that depend on the marking ({:?})",
            excerpt(text)
        )));
    }
    let mut parser = Parser { scanner: Scanner::new(text, |_| None), text, constant };
    let value = parser.sum(0)?;
    if parser.scanner.at_end() { Ok(value) } else { Err(parser.fault()) }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    text: &'a str,
    constant: &'a mut dyn FnMut(&str) -> Result<i64, Cause>,
}

impl Parser<'_> {
    fn fault(&self) -> Cause {
        Cause::Number {
            what: "expression",
            text: excerpt(self.text),
            problem: "has no value as a whole number",
        }
    }

    fn sum(&mut self, depth: usize) -> Result<i64, Cause> {
        let mut value = self.product(depth)?;
        while let Some(sign) = ["+", "-"].into_iter().find(|sign| self.scanner.eat(sign)) {
            let join = if sign == "+" { i64::checked_add } else { i64::checked_sub };
            value = join(value, self.product(depth)?).ok_or_else(|| self.fault())?;
        }
        Ok(value)
    }

    fn product(&mut self, depth: usize) -> Result<i64, Cause> {
        let mut value = self.factor(depth)?;
        while let Some(sign) = ["*", "/"].into_iter().find(|sign| self.scanner.eat(sign)) {
            let join = if sign == "*" { i64::checked_mul } else { i64::checked_div };
            value = join(value, self.factor(depth)?).ok_or_else(|| self.fault())?;
        }
        Ok(value)
    }

    fn factor(&mut self, depth: usize) -> Result<i64, Cause> {
        if depth > MOST_DEPTH {
            return Err(Cause::Syntax(format!("the expression nests deeper than {MOST_DEPTH}")));
        }
        if self.scanner.eat("-") {
            return self.factor(depth + 1)?.checked_neg().ok_or_else(|| self.fault());
        }
        if self.scanner.eat("(") {
            let value = self.sum(depth + 1)?;
            return if self.scanner.eat(")") { Ok(value) } else { Err(self.fault()) };
        }
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
        let word = self.scanner.word("a number", in_word).map_err(|_| self.fault())?;
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            return count("count", word)?.try_into().map_err(|_| self.fault());
        }
        if self.scanner.eat("[") { self.call(word, depth + 1) } else { (self.constant)(word) }
    }

    fn call(&mut self, function: &str, depth: usize) -> Result<i64, Cause> {
        let mut arguments = vec![self.sum(depth)?];
        while self.scanner.eat(",") {
            arguments.push(self.sum(depth)?);
        }
        let value = match (function, &arguments[..]) {
            ("Min", _) => arguments.iter().copied().min(),
            ("Max", _) => arguments.iter().copied().max(),
            ("Abs", [value]) => value.checked_abs(),
            ("Mod", &[value, modulus]) => value.checked_rem(modulus),
            ("Pow", &[base, exponent]) => {
                exponent.try_into().ok().and_then(|n| base.checked_pow(n))
            }
            _ => None,
        };
        value.filter(|_| self.scanner.eat("]")).ok_or_else(|| self.fault())
    }
}
