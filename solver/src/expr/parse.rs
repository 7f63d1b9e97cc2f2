//! Recursive descent from tokens to a postfix program with names.

use super::formula::{Formula, Term};
use super::op::{Binary, Comparison, Measure, Op, Unary};
use super::token::{Kind, ParseError, Token, tokenize};

/// Keeps the recursion far from the end of even a small thread's stack.
const MAX_NESTING: usize = 64;
const MAX_BYTES: usize = 1 << 20;

/// A value in the unit is multiplied by the first number and divided by the second. Whole numbers keep
/// `3 in` at the float nearest 76.2, which multiplying by 25.4 does not.
const UNITS: &[(&[&str], f64, f64)] = &[
    (&["mm", "deg", "degree", "degrees", "°"], 1.0, 1.0),
    (&["um", "µm", "μm"], 1.0, 1000.0),
    (&["cm"], 10.0, 1.0),
    (&["m"], 1000.0, 1.0),
    (&["in", "inch", "inches", "\""], 254.0, 10.0),
    (&["ft"], 3048.0, 10.0),
    (&["rad"], 180.0, std::f64::consts::PI),
];

const FUNCTIONS: &[(&str, Op)] = &[
    ("abs", Op::Unary(Unary::Abs)),
    ("acos", Op::Unary(Unary::Acos)),
    ("asin", Op::Unary(Unary::Asin)),
    ("atan", Op::Unary(Unary::Atan)),
    ("atan2", Op::Binary(Binary::Atan2)),
    ("ceil", Op::Unary(Unary::Ceil)),
    ("cos", Op::Unary(Unary::Cos)),
    ("floor", Op::Unary(Unary::Floor)),
    ("max", Op::Binary(Binary::Max)),
    ("min", Op::Binary(Binary::Min)),
    ("pow", Op::Binary(Binary::Power)),
    ("round", Op::Unary(Unary::Round)),
    ("sin", Op::Unary(Unary::Sin)),
    ("sqrt", Op::Unary(Unary::Sqrt)),
    ("tan", Op::Unary(Unary::Tan)),
];

type Parsed<T = ()> = Result<T, ParseError>;

/// What a piece of text stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Number,
    Truth,
}

pub(super) struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    terms: Vec<Term>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Parsed<Parser<'a>> {
        if text.len() > MAX_BYTES {
            return Err(ParseError::new(format!("the expression is longer than {MAX_BYTES} bytes"), 0..0));
        }
        if text.trim().is_empty() {
            return Err(ParseError::new("the expression is empty", 0..text.len()));
        }
        Ok(Parser { tokens: tokenize(text)?, next: 0, depth: 0, terms: Vec::new() })
    }

    pub fn whole(mut self, wanted: Type) -> Parsed<Formula> {
        let found = self.either()?;
        self.end()?;
        self.require(wanted, found, 0)?;
        Ok(Formula(self.terms))
    }

    pub fn rule(mut self) -> Parsed<(Formula, Comparison, Formula)> {
        self.typed(Type::Number, Self::sum)?;
        let left = Formula(std::mem::take(&mut self.terms));
        let Kind::Compare(comparison) = self.peek(0).kind else {
            return Err(self.unexpected("a comparison such as `=` or `<=`"));
        };
        self.next += 1;
        self.typed(Type::Number, Self::sum)?;
        if matches!(self.peek(0).kind, Kind::Compare(_)) || self.at_keyword() {
            return Err(self.peek(0).error("a rule holds one comparison; write one rule for each"));
        }
        self.end()?;
        Ok((left, comparison, Formula(self.terms)))
    }

    fn token(&self, index: usize) -> Token<'a> {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    fn peek(&self, ahead: usize) -> Token<'a> {
        self.token(self.next + ahead)
    }

    fn eat(&mut self, sign: char) -> bool {
        let found = self.peek(0).kind == Kind::Sign(sign);
        self.next += usize::from(found);
        found
    }

    fn at_keyword(&self) -> bool {
        matches!(self.peek(0).text, "and" | "or" | "not")
    }

    fn emit(&mut self, op: Op) {
        self.terms.push(Term::Op(op));
    }

    fn end(&self) -> Parsed {
        if self.peek(0).kind == Kind::End { Ok(()) } else { Err(self.unexpected("an operator")) }
    }

    fn unexpected(&self, wanted: &str) -> ParseError {
        let token = self.peek(0);
        let after_number = self.next > 0 && matches!(self.token(self.next - 1).kind, Kind::Number(_));
        self.decimal_comma(self.next).unwrap_or_else(|| match token.kind {
            Kind::End => token.error(format!("the expression ends where {wanted} should follow")),
            Kind::Word if after_number && !self.at_keyword() => token.error(format!(
                "`{}` is not a unit (mm, cm, m, um, in, ft, deg, rad); to multiply, write `*`",
                token.text
            )),
            _ => token.error(format!("expected {wanted}, found `{}`", token.text)),
        })
    }

    /// The complaint about the token at `index`, if it is a comma with digits tight on both sides.
    fn decimal_comma(&self, index: usize) -> Option<ParseError> {
        let [before, comma, after] = [index.checked_sub(1)?, index, index + 1].map(|i| self.token(i));
        let kinds = (before.kind, comma.kind, after.kind);
        let tight = before.end() == comma.start && comma.end() == after.start;
        (tight && matches!(kinds, (Kind::Number(_), Kind::Sign(','), Kind::Number(_)))).then(|| {
            let message = format!(
                "`{},{}` has a decimal comma or a thousands separator; write decimals with a point, \
                 and thousands with no separator",
                before.text, after.text
            );
            ParseError::new(message, before.start..after.end())
        })
    }

    fn require(&self, wanted: Type, found: Type, first_token: usize) -> Parsed {
        let span = self.token(first_token).start..self.token(self.next.saturating_sub(1)).end();
        match wanted {
            _ if wanted == found => Ok(()),
            Type::Number => Err(ParseError::new("expected a number, found a comparison", span)),
            Type::Truth => Err(ParseError::new("expected a comparison such as `width > 10`", span)),
        }
    }

    fn typed(&mut self, wanted: Type, part: fn(&mut Self) -> Parsed<Type>) -> Parsed {
        let first = self.next;
        let found = part(self)?;
        self.require(wanted, found, first)
    }

    fn nested(&mut self, part: fn(&mut Self) -> Parsed<Type>) -> Parsed<Type> {
        if self.depth == MAX_NESTING {
            return Err(self.peek(0).error(format!("the expression is nested more than {MAX_NESTING} deep")));
        }
        self.depth += 1;
        let found = part(self);
        self.depth -= 1;
        found
    }

    /// Parts of one type, joined from left to right by the operators that `operator` recognises.
    fn chain(
        &mut self,
        operands: Type,
        part: fn(&mut Self) -> Parsed<Type>,
        operator: fn(Token) -> Option<Binary>,
    ) -> Parsed<Type> {
        let first = self.next;
        let found = part(self)?;
        while let Some(binary) = operator(self.peek(0)) {
            self.require(operands, found, first)?;
            self.next += 1;
            self.typed(operands, part)?;
            self.emit(Op::Binary(binary));
        }
        Ok(found)
    }

    fn either(&mut self) -> Parsed<Type> {
        self.chain(Type::Truth, Self::both, |token| (token.text == "or").then_some(Binary::Or))
    }

    fn both(&mut self) -> Parsed<Type> {
        self.chain(Type::Truth, Self::comparison, |token| (token.text == "and").then_some(Binary::And))
    }

    fn comparison(&mut self) -> Parsed<Type> {
        if self.peek(0).text == "not" {
            self.next += 1;
            self.typed(Type::Truth, |parser| parser.nested(Self::comparison))?;
            self.emit(Op::Unary(Unary::Not));
            return Ok(Type::Truth);
        }
        let first = self.next;
        let found = self.sum()?;
        let Kind::Compare(comparison) = self.peek(0).kind else { return Ok(found) };
        self.require(Type::Number, found, first)?;
        self.next += 1;
        self.typed(Type::Number, Self::sum)?;
        self.emit(Op::Binary(Binary::Compare(comparison)));
        Ok(Type::Truth)
    }

    fn sum(&mut self) -> Parsed<Type> {
        self.chain(Type::Number, Self::product, |token| match token.kind {
            Kind::Sign('+') => Some(Binary::Add),
            Kind::Sign('-') => Some(Binary::Subtract),
            _ => None,
        })
    }

    fn product(&mut self) -> Parsed<Type> {
        self.chain(Type::Number, Self::power, |token| match token.kind {
            Kind::Sign('*') => Some(Binary::Multiply),
            Kind::Sign('/') => Some(Binary::Divide),
            _ => None,
        })
    }

    /// A power binds tighter than a sign on its left, so `-2^2` is -4, and groups to the right.
    fn power(&mut self) -> Parsed<Type> {
        let negated = self.eat('-');
        if negated || self.eat('+') {
            self.typed(Type::Number, |parser| parser.nested(Self::power))?;
            if negated {
                self.emit(Op::Unary(Unary::Negate));
            }
            return Ok(Type::Number);
        }
        let first = self.next;
        let found = self.atom()?;
        if self.eat('^') {
            self.require(Type::Number, found, first)?;
            self.typed(Type::Number, |parser| parser.nested(Self::power))?;
            self.emit(Op::Binary(Binary::Power));
        }
        Ok(found)
    }

    fn atom(&mut self) -> Parsed<Type> {
        let token = self.peek(0);
        match token.kind {
            Kind::Number(number) => {
                self.literal(number);
                self.unit();
            }
            Kind::Sign('(') => {
                self.next += 1;
                let found = self.nested(Self::either)?;
                self.close()?;
                if found == Type::Number {
                    self.unit();
                }
                return Ok(found);
            }
            Kind::Word if self.at_keyword() || matches!(token.text, "°" | "\"") => {
                return Err(self.unexpected("a number or a name"));
            }
            Kind::Word if self.peek(1).kind == Kind::Sign('(') => self.call()?,
            Kind::Word => {
                self.next += 1;
                self.terms.push(Term::Name(token.text.into()));
            }
            _ => return Err(self.unexpected("a number or a name")),
        }
        Ok(Type::Number)
    }

    /// A number, or a fraction before a unit: `1/4 in` is a quarter of an inch, not one over four inches.
    fn literal(&mut self, number: f64) {
        let is_divisor = self.next > 0 && matches!(self.token(self.next - 1).kind, Kind::Sign('/' | '^'));
        self.emit(Op::Number(number));
        self.next += 1;
        if let (Kind::Sign('/'), Kind::Number(denominator)) = (self.peek(0).kind, self.peek(1).kind)
            && !is_divisor
            && unit_of(self.peek(2)).is_some()
        {
            self.next += 2;
            self.emit(Op::Number(denominator));
            self.emit(Op::Binary(Binary::Divide));
        }
    }

    fn unit(&mut self) {
        let Some((times, over)) = unit_of(self.peek(0)) else { return };
        self.next += 1;
        for (factor, binary) in [(times, Binary::Multiply), (over, Binary::Divide)] {
            if factor != 1.0 {
                self.emit(Op::Number(factor));
                self.emit(Op::Binary(binary));
            }
        }
    }

    fn close(&mut self) -> Parsed {
        if self.eat(')') { Ok(()) } else { Err(self.unexpected("`)`")) }
    }

    fn call(&mut self) -> Parsed {
        let name = self.peek(0);
        self.next += 2;
        for (known, what) in [("dist", Measure::Gap), ("offset", Measure::Distance)] {
            if name.text.eq_ignore_ascii_case(known) {
                return self.distance(name, what);
            }
        }
        let Some(&(_, op)) = FUNCTIONS.iter().find(|(known, _)| name.text.eq_ignore_ascii_case(known)) else {
            let known: Vec<&str> = FUNCTIONS.iter().map(|(known, _)| *known).collect();
            let message =
                format!("`{}` is not a function; there are {}, dist and offset", name.text, known.join(", "));
            return Err(name.error(message));
        };
        let mut commas = Vec::new();
        self.typed(Type::Number, |parser| parser.nested(Self::sum))?;
        while self.eat(',') {
            commas.push(self.next - 1);
            self.typed(Type::Number, |parser| parser.nested(Self::sum))?;
            self.emit(op);
        }
        self.close()?;
        let (fits, wanted) = match op {
            Op::Binary(Binary::Min | Binary::Max) => (!commas.is_empty(), "two or more arguments"),
            Op::Binary(_) => (commas.len() == 1, "two arguments"),
            _ => (commas.is_empty(), "one argument"),
        };
        // `max(1,5)` has two arguments, but in `max(x, 1,5)` the writer spaces the commas that separate.
        let spaced = commas.iter().any(|&comma| self.token(comma).end() < self.token(comma + 1).start);
        if (spaced || !fits)
            && let Some(error) = commas.iter().find_map(|&comma| self.decimal_comma(comma))
        {
            return Err(error);
        }
        if !fits {
            return Err(name.error(format!("`{}` takes {wanted}", name.text)));
        }
        if commas.is_empty() {
            self.emit(op);
        }
        Ok(())
    }

    fn distance(&mut self, name: Token, what: Measure) -> Parsed {
        let arguments = [0, 1, 2, 3].map(|ahead| self.peek(ahead));
        if arguments.map(|token| token.kind) != [Kind::Word, Kind::Sign(','), Kind::Word, Kind::Sign(')')] {
            return Err(name.error(format!("`{}` takes the names of two faces, axes or points", name.text)));
        }
        self.next += 4;
        self.terms.push(Term::Distance(what, [arguments[0].text.into(), arguments[2].text.into()]));
        Ok(())
    }
}

fn unit_of(token: Token) -> Option<(f64, f64)> {
    let spelled = |names: &[&str]| names.iter().any(|name| token.text.eq_ignore_ascii_case(name));
    UNITS.iter().find(|unit| token.kind == Kind::Word && spelled(unit.0)).map(|unit| (unit.1, unit.2))
}
