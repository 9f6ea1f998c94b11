//! The grammar of formulas.
//!
//! ```text
//! formula = operand { infix operand }
//! operand = prefix operand | "(" formula ")" | term relation term | term
//!         | "fireable(" names ")" | "max" factor | "deadlock" | "initial" | "true" | "false"
//! ```

use std::ops::Range;

use pnslice_core::PlaceId;

use crate::error::{Fault, NEEDS_A_FORMULA};
use crate::state;
use crate::text::lexer::Form;
use crate::text::symbol::{Dialect, Infix, Symbol, letter};
use crate::text::terms::Terms;
use crate::text::tokens::Tokens;
use crate::tree::{Binary, Relation, Term, Tree, Unary};

/// LoLA has no weak until, and each one is written with its second operand twice. So only so many may
/// nest there, which makes the text at most 256 times as long.
const MOST_WEAK_UNTILS: usize = 8;

/// A chain of operators makes a tree higher without nesting the text. This height keeps the tree, and a
/// condition made of it, within [`Condition::MOST_DEPTH`](pnslice_core::Condition::MOST_DEPTH).
const MOST_HEIGHT: usize = 1_000;

pub struct Parser<'a> {
    pub tokens: Tokens<'a>,
    /// Whether only a linear condition on one marking is allowed.
    pub is_condition: bool,
    /// The places that are called like a number of the formula.
    pub numbered: Vec<PlaceId>,
    /// The parts of the text that were read as if in brackets, where a reader might group otherwise.
    pub groupings: Vec<Range<usize>>,
    /// Whether a `#` was read as "unequal" where it could also start a comment.
    pub has_bare_hash: bool,
    /// Whether an infix operator stood outside all brackets.
    pub has_bare_infix: bool,
    open_brackets: usize,
    /// The height of the tree that was read last.
    height: usize,
    /// The text of the temporal prefix operator, with its operand, that was read last.
    last_prefixed: Range<usize>,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: Tokens<'a>) -> Self {
        Self {
            tokens,
            is_condition: false,
            numbered: Vec::new(),
            groupings: Vec::new(),
            has_bare_hash: false,
            has_bare_infix: false,
            open_brackets: 0,
            height: 0,
            last_prefixed: 0..0,
        }
    }

    pub fn formula(&mut self) -> Result<Tree, Fault> {
        self.binding_from(0)
    }

    fn boolean(&mut self) -> Result<Tree, Fault> {
        self.binding_from(Infix::BOOLEAN)
    }

    fn nested(
        &mut self,
        levels: usize,
        parse: impl FnOnce(&mut Self) -> Result<Tree, Fault>,
    ) -> Result<Tree, Fault> {
        let outer = self.tokens.depth;
        self.tokens.descend(levels)?;
        parse(self).inspect(|_| self.tokens.depth = outer)
    }

    fn infix(&mut self) -> Option<Infix> {
        match self.tokens.symbol(0)? {
            Symbol::Infix(infix) => Some(infix),
            _ => None,
        }
    }

    /// A formula whose infix operators have at least this precedence. Equal ones group to the left.
    fn binding_from(&mut self, loosest: u8) -> Result<Tree, Fault> {
        let start = self.tokens.at();
        let (mut left, mut previous) = (self.operand()?, None);
        while let Some(infix) = self.infix().filter(|it| it.precedence() >= loosest) {
            let (at, left_end, prefixed) =
                (self.tokens.at(), self.tokens.taken_to, self.last_prefixed.clone());
            let is_temporal = infix.precedence() < Infix::BOOLEAN;
            self.refuse_in_condition(is_temporal, at)?;
            self.tokens.take();
            let left_height = self.height;
            self.has_bare_infix |= self.open_brackets == 0;
            let right = self.nested(0, |parser| parser.binding_from(infix.precedence() + 1))?;

            // `EF (a) and EF (b)` is clear, but `EF a and EF b` and `EF (a) and b` are not.
            let is_clear = || self.tokens.source[..left_end].ends_with(')') && right.is_temporal();
            if prefixed.end == left_end && !is_temporal && !is_clear() {
                self.groupings.push(prefixed);
            }
            let is_chained =
                previous.is_some_and(|it: Infix| it.precedence() == infix.precedence());
            if is_chained && (is_temporal || infix == Infix::Implies) {
                self.groupings.push(start..left_end);
            }
            match (&mut left, previous.replace(infix) == Some(infix), infix) {
                (Tree::And(parts), true, Infix::And) | (Tree::Or(parts), true, Infix::Or) => {
                    parts.push(right);
                    self.height = left_height.max(self.height + 1);
                }
                _ => {
                    let is_negating = matches!(infix, Infix::Implies | Infix::Xor);
                    self.height = left_height.max(self.height) + 1 + usize::from(is_negating);
                    left = joined(infix, left, right);
                }
            }
            if self.height > MOST_HEIGHT {
                return Err(Fault::new(at, format!("this nests deeper than {MOST_HEIGHT}")));
            }
            if infix == Infix::WeakUntil && weak_untils(&left) > MOST_WEAK_UNTILS {
                return Err(Fault::new(at, format!("more than {MOST_WEAK_UNTILS} `W` nest here")));
            }
        }
        Ok(left)
    }

    fn refuse_in_condition(&self, is_temporal: bool, at: usize) -> Result<(), Fault> {
        if self.is_condition && is_temporal {
            return Err(Fault::new(at, NEEDS_A_FORMULA));
        }
        Ok(())
    }

    fn operand(&mut self) -> Result<Tree, Fault> {
        self.height = 0;
        if self.starts_term() {
            return self.comparison();
        }
        let unexpected = self.tokens.expected("a place, a number, an operator or `(`");
        let token = self.tokens.take().ok_or_else(|| unexpected.clone())?;
        let (operators, is_wide) = match token.symbol {
            Some(Symbol::Open) => return self.bracketed(),
            Some(Symbol::Constant(holds)) => return Ok(Tree::Constant(holds)),
            Some(Symbol::Deadlock) => return Ok(Tree::Deadlock),
            Some(Symbol::NoDeadlock) => return Ok(Tree::Deadlock.under(Unary::Not)),
            Some(Symbol::Fireable) => return self.fireable(),
            Some(Symbol::Unfireable) => return Ok(self.fireable()?.under(Unary::Not)),
            Some(Symbol::Initial) => {
                return self.refuse_in_condition(true, token.start).map(|()| Tree::Initial);
            }
            Some(Symbol::Max) => {
                self.refuse_in_condition(true, token.start)?;
                return self.terms().factor().map(Tree::Bound);
            }
            Some(Symbol::Not) => {
                let operand = self.nested(1, Self::operand)?;
                self.height += 1;
                return Ok(operand.under(Unary::Not));
            }
            Some(Symbol::Letters) => (token.text.chars().filter_map(letter).collect(), false),
            Some(Symbol::Prefix(operator)) => (vec![operator], false),
            Some(Symbol::WidePrefix(operators)) => (operators.to_vec(), true),
            _ => return Err(unexpected),
        };
        self.refuse_in_condition(true, token.start)?;
        let operand =
            self.nested(operators.len(), if is_wide { Self::boolean } else { Self::operand })?;
        self.height += operators.len();
        self.last_prefixed = token.start..self.tokens.taken_to;
        Ok(operators.into_iter().rfold(operand, Tree::under))
    }

    fn bracketed(&mut self) -> Result<Tree, Fault> {
        self.open_brackets += 1;
        let tree = self.nested(1, Self::formula)?;
        self.open_brackets -= 1;
        self.tokens.expect(Symbol::Close, ")").map(|()| tree)
    }

    fn terms(&mut self) -> Terms<'_, 'a> {
        Terms { tokens: &mut self.tokens, numbered: &mut self.numbered }
    }

    fn comparison(&mut self) -> Result<Tree, Fault> {
        let (start, left) = (self.tokens.at(), self.terms().term()?);
        let (relation, right) = match self.tokens.symbol(0) {
            Some(Symbol::Compare(relation)) => {
                let is_hash = self.tokens.take().is_some_and(|sign| sign.text == "#");
                self.has_bare_hash |= is_hash && self.open_brackets == 0;
                (relation, self.terms().term()?)
            }
            _ if self.tokens.dialect == Dialect::Lola => {
                return Err(self.tokens.expected("a comparison"));
            }
            // Places by themselves ask for a token.
            _ if names_places(&left) => (Relation::Above, Term::Number(0)),
            _ => {
                let mut fault = self.tokens.expected("a comparison after the number");
                let number = self.tokens.source[start..self.tokens.taken_to].trim();
                if self.tokens.names.is_node(number) {
                    fault.message += &format!(
                        "; for the place of that name, write \"{number}\" with the quotes"
                    );
                }
                return Err(fault);
            }
        };
        if self.is_condition && state::comparison(&left, relation, &right).is_none() {
            let is_linear = !multiplies_places(&left) && !multiplies_places(&right);
            let message = if is_linear {
                "a number is too large"
            } else {
                "a place can only be multiplied by a number"
            };
            return Err(Fault::new(start, message));
        }
        Ok(Tree::Compare(left, relation, right))
    }

    /// Whether the next operand is a comparison. This tells `(a + b) > 1` from `(a > 1)`, and a place
    /// called `A` from the path quantifier.
    fn starts_term(&mut self) -> bool {
        match (self.tokens.symbol(0), self.tokens.dialect) {
            (Some(Symbol::Minus), _) => true,
            (Some(Symbol::Open), _) => {
                let after = self.after_brackets();
                self.tokens.symbol(after).is_some_and(Symbol::joins_numbers)
            }
            (_, Dialect::Lola) => self.starts_lola_s_term(),
            (None, Dialect::Own) => self.tokens.peek(0).is_some(),
            (Some(symbol), Dialect::Own) => self.is_place_called_like(symbol),
        }
    }

    /// How many tokens the brackets that come next have, with all inside them.
    fn after_brackets(&mut self) -> usize {
        let (mut open, mut ahead) = (1, 1);
        while open > 0
            && let Some(token) = self.tokens.peek(ahead)
        {
            open += usize::from(token.symbol == Some(Symbol::Open));
            open -= usize::from(token.symbol == Some(Symbol::Close));
            ahead += 1;
        }
        ahead
    }

    fn starts_lola_s_term(&mut self) -> bool {
        let (names, second) = (self.tokens.names, self.tokens.symbol(1));
        // In `EF -p < 0`, the sign belongs to what follows.
        let is_operator = second == Some(Symbol::Minus)
            && self.tokens.peek(0).is_some_and(|first| {
                first.form != Form::Quoted
                    && first.text.chars().all(char::is_alphabetic)
                    && !names.is_node(&first.text)
                    && names.colours(&first.text).is_err()
            });
        !is_operator && second.is_some_and(Symbol::joins_numbers)
    }

    /// A keyword is a place if the net has one of that name and no operand follows it.
    fn is_place_called_like(&mut self, keyword: Symbol) -> bool {
        let starts_operand = self.tokens.peek(1).is_some_and(|next| match next.symbol {
            Some(Symbol::Open | Symbol::Not) => true,
            symbol => next.form != Form::Sign && !matches!(symbol, Some(Symbol::Infix(_))),
        });
        let has_operand = starts_operand && !self.tokens.starts_line(1);
        let names = self.tokens.names;
        self.tokens.peek(0).is_some_and(|word| match keyword {
            _ if word.form == Form::Sign || keyword.is_reserved() => false,
            Symbol::Constant(_) => names.is_node(&word.text),
            // These cannot start a formula, so an unknown place is the likelier mistake.
            Symbol::Infix(_) => true,
            _ => !has_operand && names.places(&word.text).is_ok(),
        })
    }

    fn fireable(&mut self) -> Result<Tree, Fault> {
        self.tokens.expect(Symbol::Open, "(")?;
        let mut transitions = Vec::new();
        loop {
            let name = self.tokens.name("a transition")?;
            let bindings = self.tokens.names.bindings(&name.text);
            transitions.extend(bindings.map_err(|message| Fault::new(name.start, message))?);
            if !self.tokens.eat(Symbol::Comma) {
                return self
                    .tokens
                    .expect(Symbol::Close, ")")
                    .map(|()| Tree::Fireable(transitions));
            }
        }
    }
}

fn joined(infix: Infix, left: Tree, right: Tree) -> Tree {
    let binary = match infix {
        Infix::And => return Tree::And(vec![left, right]),
        Infix::Or => return Tree::Or(vec![left, right]),
        Infix::Implies => return Tree::Or(vec![left.under(Unary::Not), right]),
        Infix::Xor => return joined(Infix::Iff, left, right).under(Unary::Not),
        Infix::Iff => Binary::Iff,
        Infix::Until => Binary::Until,
        Infix::WeakUntil => Binary::WeakUntil,
        Infix::Release => Binary::Release,
    };
    Tree::Binary(binary, Box::new([left, right]))
}

/// The most weak untils that lie each in the second operand of the one before.
fn weak_untils(tree: &Tree) -> usize {
    match tree {
        Tree::Binary(Binary::WeakUntil, pair) => {
            weak_untils(&pair[0]).max(1 + weak_untils(&pair[1]))
        }
        _ => tree.operands().iter().map(weak_untils).max().unwrap_or(0),
    }
}

/// A colour that never occurs is a sum of no places, and still names one.
fn names_places(term: &Term) -> bool {
    match term {
        Term::Number(_) | Term::Infinity => false,
        Term::Tokens(_) => true,
        Term::Negative(term) => names_places(term),
        Term::Sum(terms) | Term::Product(terms) => {
            terms.is_empty() || terms.iter().any(names_places)
        }
    }
}

fn multiplies_places(term: &Term) -> bool {
    match term {
        Term::Negative(term) => multiplies_places(term),
        Term::Product(terms) if terms.iter().filter(|it| names_places(it)).count() > 1 => true,
        Term::Sum(terms) | Term::Product(terms) => terms.iter().any(multiplies_places),
        _ => false,
    }
}
